//! `playground.toml`, the file in which a teacher sets the site up for a course. See `docs/hosting.md`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::examples::{self, Example};
use super::run::MOST_STEPS;
use super::subject::{Settings, Subject};
use crate::frontend::Language;
use crate::frontend::settings::{Named, SETTINGS, Takes};
use crate::source::Source;

#[derive(Serialize)]
pub struct Course {
    title: Option<String>,
    /// What a new program starts as.
    blank: Example,
    /// The example that a first visit opens, if not a new program.
    first: Option<String>,
    examples: Vec<Example>,
}

type Options = BTreeMap<String, toml::Value>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct CourseFile {
    title: Option<String>,
    language: Option<String>,
    machine: Option<String>,
    limit: Option<u64>,
    built_in_examples: Option<bool>,
    #[serde(default)]
    options: Options,
    #[serde(default)]
    example: Vec<ExampleTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ExampleTable {
    name: String,
    source: String,
    #[serde(default)]
    input: String,
    language: Option<String>,
    limit: Option<u64>,
    #[serde(default)]
    options: Options,
}

impl Course {
    /// The playground of a site with no such file.
    pub fn usual() -> Self {
        let examples: Vec<_> = examples::built_in().collect();
        let first = examples.first().and_then(|example| example.subject.name.clone());
        Self { title: None, blank: Example::default(), first, examples }
    }

    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let text = Source::new("", bytes).map_err(|error| error.to_string())?;
        let mut file: CourseFile = toml::from_str(text.text()).map_err(|error| {
            let before = text.text().get(..error.span().map_or(0, |span| span.start));
            let line = before.unwrap_or_default().matches('\n').count() + 1;
            format!("line {line}: {}", error.message())
        })?;
        file.options.extend(file.machine.map(|machine| ("machine".into(), machine.into())));
        let blank = configured(Subject::default(), file.language, file.limit, &file.options)?;

        let mut examples: Vec<Example> = Vec::new();
        for ExampleTable { name, source, input, language, limit, options } in file.example {
            let is_repeated =
                examples.iter().any(|other| other.subject.name.as_ref() == Some(&name));
            if is_repeated || name.trim().is_empty() {
                return Err(format!(
                    "each example needs a name of its own, and `{name}` is not one"
                ));
            }
            let subject = Subject { name: Some(name.clone()), source, ..blank.clone() };
            let subject = configured(subject, language, limit, &options)
                .map_err(|mistake| format!("the example `{name}`: {mistake}"))?;
            examples.push(Example { subject, input });
        }

        // Our examples are for their own machines, so a course's students should not start on one.
        let own_first = examples.first().and_then(|example| example.subject.name.clone());
        let is_usual_machine = blank.language.is_none() && blank.settings.is_empty();
        let shows_built_in = file.built_in_examples.unwrap_or(true);
        let usual = Self::usual();
        let first = own_first.or(usual.first.filter(|_| is_usual_machine && shows_built_in));
        for mut example in usual.examples.into_iter().filter(|_| shows_built_in) {
            example.subject.limit = example.subject.limit.or(blank.limit);
            if examples.iter().all(|own| own.subject.name != example.subject.name) {
                examples.push(example);
            }
        }
        let blank = Example { subject: blank, input: String::new() };
        Ok(Self { title: file.title, blank, first, examples })
    }
}

/// `subject`, with what one table of the file says of it.
fn configured(
    mut subject: Subject,
    language: Option<String>,
    limit: Option<u64>,
    options: &Options,
) -> Result<Subject, String> {
    if let Some(language) = language {
        subject.language =
            Some(Language::named(&language).map_err(|cause| format!("the language {cause}"))?);
    }
    if limit.is_some_and(|limit| limit > MOST_STEPS) {
        return Err(format!("the limit can be at most {MOST_STEPS}"));
    }
    subject.limit = limit.or(subject.limit);
    for (name, value) in options {
        set_option(&mut subject.settings, name, value)?;
    }
    subject.dialect().map(|_| subject)
}

fn set_option(settings: &mut Settings, name: &str, value: &toml::Value) -> Result<(), String> {
    let takes = SETTINGS.iter().find(|setting| setting.name == name).map(|setting| &setting.takes);
    let text = match (takes, value) {
        // Making the dialect refuses it, and lists the names.
        (None, _) => String::new(),
        (Some(Takes::Nothing), toml::Value::Boolean(true)) => "true".into(),
        (Some(Takes::Nothing), toml::Value::Boolean(false)) => {
            settings.remove(name);
            return Ok(());
        }
        (Some(Takes::Nothing), _) => return Err(format!("the option `{name}` is true or false")),
        (Some(Takes::OneOf(_)), toml::Value::String(choice)) => choice.to_lowercase(),
        (_, toml::Value::String(text)) => text.clone(),
        (_, toml::Value::Integer(number)) => number.to_string(),
        _ => return Err(format!("the option `{name}` takes a text in quotes, or a whole number")),
    };
    settings.insert(name.into(), text);
    Ok(())
}
