//! The program that a request is about, and how its language is settled.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Refusal, wording};
use crate::api::{Options, Parsed, Rejected, StepLimit, parse};

use crate::frontend::sml::Model;
use crate::frontend::{Dialect, Language, Named, detect, settings};
use crate::source::{Diagnostic, Source};

/// A diagnostic, as an editor takes it.
pub type Record = serde_json::Value;

/// The value of each setting that is given, by the name of its flag.
pub type Settings = BTreeMap<String, String>;

#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Subject {
    /// Of its file. The extension may be missing.
    pub name: Option<String>,
    pub source: String,
    pub language: Option<Language>,
    pub settings: Settings,
    /// The step limit, if it is not the language's own.
    pub limit: Option<u64>,
    /// The older way to give that one setting.
    #[serde(skip_serializing)]
    pub machine: Option<String>,
}

/// There is no result if the program was rejected.
#[derive(Serialize)]
pub struct Answer<Result> {
    pub diagnostics: Vec<Record>,
    pub result: Option<Result>,
}

/// A subject that has been through a front end.
pub struct Examined {
    pub source: Source,
    pub dialect: Dialect,
    pub language: Option<Language>,
    /// One that suits the text better than the language that was asked for.
    pub better_language: Option<Language>,
    pub outcome: Result<Parsed, Vec<Diagnostic>>,
}

impl Subject {
    pub fn options(&self) -> Options {
        let max_steps = self.limit.map_or(StepLimit::Default, StepLimit::Steps);
        Options { max_steps, ..Options::default() }
    }

    /// Fails if a setting is unknown, or has a value that it does not take.
    pub fn dialect(&self) -> Result<Dialect, String> {
        for name in self.settings.keys() {
            settings::named(name)?;
        }
        let mut dialect = Dialect { language: self.language, ..Dialect::default() };
        for setting in settings::all() {
            if let Some(value) = self.settings.get(setting.name) {
                (setting.apply)(&mut dialect, value)
                    .map_err(|cause| format!("in `--{}`, {cause}", setting.name))?;
            }
        }
        Ok(dialect)
    }

    /// Reads it as the command would read its file. But people paste one program over another and
    /// keep the name, so where the command would refuse the extension, the text decides.
    pub fn examine(&self) -> Result<Examined, Refusal> {
        let machine = self.machine.as_deref().map(Model::named).transpose();
        let machine = machine.map_err(Refusal::because)?;
        let name = self.name.as_deref().unwrap_or("program");
        let source = match Source::new(name, &self.source) {
            Ok(source) => source,
            Err(error) => return Ok(self.unreadable(name, error)),
        };
        let mut dialect = match self.dialect() {
            Ok(dialect) => dialect,
            Err(cause) => return Ok(self.unreadable(name, Diagnostic::error(cause))),
        };
        dialect.sml.machine = machine.or(dialect.sml.machine);

        let as_named = self.read(source, dialect.clone());
        if as_named.outcome.is_ok() {
            return Ok(as_named);
        }
        let unnamed = renamed(&as_named.source, stem(name).replace('.', "-"));
        let by_content = self.read(unnamed, Dialect { language: None, ..dialect });
        let is_other = by_content.language.is_some() && by_content.language != as_named.language;
        Ok(if is_other && as_named.language.is_none() {
            by_content
        } else if is_other && by_content.errors() < as_named.errors() {
            Examined { better_language: by_content.language, ..as_named }
        } else {
            as_named
        })
    }

    /// A name with no extension gets its language's, so that Save and the messages agree.
    fn read(&self, mut source: Source, dialect: Dialect) -> Examined {
        let language = dialect.language.or_else(|| detect(&source, &dialect).ok());
        let lacks_extension = self.name.is_some() && Path::new(source.name()).extension().is_none();
        if let Some(language) = language.filter(|_| lacks_extension) {
            source = renamed(&source, format!("{}.{}", source.name(), language.extension()));
        }
        let diagnostics = |rejected: Rejected| rejected.diagnostics().to_vec();
        let outcome = parse(&source, &dialect).map_err(diagnostics);
        Examined { source, dialect, language, better_language: None, outcome }
    }

    fn unreadable(&self, name: &str, error: Diagnostic) -> Examined {
        Examined {
            source: Source::new(name, "").expect("nothing is text"),
            dialect: Dialect::default(),
            language: self.language,
            better_language: None,
            outcome: Err(vec![error]),
        }
    }

    /// The program's diagnostics, and if it was accepted, what `action` makes of it.
    pub fn answer<Product>(
        &self,
        action: impl FnOnce(&Parsed, &Examined) -> Result<Product, Refusal>,
    ) -> Result<Answer<Product>, Refusal> {
        let examined = self.examine()?;
        let result = examined.outcome.as_ref().ok().map(|parsed| action(parsed, &examined));
        Ok(Answer { diagnostics: examined.records(), result: result.transpose()? })
    }
}

impl Examined {
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.outcome.as_ref().map_or_else(Vec::as_slice, Parsed::warnings)
    }

    fn errors(&self) -> usize {
        self.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    pub fn records(&self) -> Vec<Record> {
        let lines: Vec<&str> = self.source.lines().map(|line| line.text).collect();
        let record = |diagnostic: &Diagnostic| {
            let line =
                diagnostic.line().and_then(|number| lines.get(number.checked_sub(1)? as usize));
            let reworded = |text: &str| wording::for_page(text, line.unwrap_or(&""));
            let diagnostic = Diagnostic {
                message: reworded(&diagnostic.message),
                help: diagnostic.help.as_deref().map(reworded),
                ..*diagnostic
            };
            json!(diagnostic.record(self.source.name(), Some(&self.source)))
        };
        self.diagnostics().iter().map(record).collect()
    }
}

fn renamed(source: &Source, name: String) -> Source {
    Source::new(name, source.text()).unwrap_or_else(|_| source.clone())
}

/// A file's name without its extension.
pub fn stem(name: &str) -> &str {
    Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or("program")
}
