//! Grades one submission. All that goes in or comes out is plain data, and each event is told as it
//! happens, so that this can run in a process that is killed if it takes too long.

use serde::{Deserialize, Serialize};

use super::cases::Case;
use super::download::{Kind, PassedOver};
use super::mark::{Candidate, Mark, Work};
use super::rules::Rules;
use super::work::{Choice, Chosen, Content, Doubt, File, choose, read_program, wrong_language};
use crate::frontend::{Language, settings};
use crate::source::{Diagnostic, Source};
use crate::tools::check::{Checked, Strictness};

/// Of one program's errors, and of its warnings. `toycc check` shows them all.
pub const MESSAGES_SHOWN: usize = 3;
/// Those that are shown are picked from this many warnings, once the faults are known.
const WARNINGS_KEPT: usize = 50;

/// What is the same for every submission.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Assignment {
    pub cases: Vec<Case>,
    /// The text of `cases.toml`.
    pub rules: String,
    /// These two are from the command line, and win over the rules.
    pub language: Option<Language>,
    pub settings: Vec<(String, String)>,
    pub strictness: Strictness,
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub files: Vec<File>,
    /// The kind of download that they are from.
    pub kind: Kind,
    /// The one file was named as a program, so there is nothing to choose.
    pub is_named: bool,
    /// The cases before this one have their marks already.
    pub first_case: usize,
}

#[derive(Serialize, Deserialize)]
pub enum Event {
    PassedOver(Vec<PassedOver>),
    /// It is not clear which file is the program, or there is none. No other event follows.
    Unclear {
        reason: String,
    },
    Chosen {
        file: String,
        doubt: Option<Doubt>,
    },
    /// No other event follows.
    Rejected {
        errors: String,
    },
    Read {
        warnings: Vec<Warning>,
    },
    Began(Work),
    /// One for each case.
    Marked(Mark),
}

#[derive(Serialize, Deserialize)]
pub struct Warning {
    pub line: Option<u32>,
    /// As `toycc check` shows it.
    pub text: String,
}

impl Assignment {
    /// The rules, with the command line's choices in them.
    pub fn rules(&self) -> Result<Rules, String> {
        let mut rules = Rules::parse(&self.rules)?;
        if let Some(language) = self.language {
            rules.languages = vec![language];
        }
        for (name, value) in &self.settings {
            (settings::named(name)?.apply)(&mut rules.dialect, value)?;
        }
        Ok(rules)
    }

    pub fn examine(&self, rules: &Rules, job: Job, tell: &mut dyn FnMut(Event)) {
        let first_case = job.first_case;
        let Some(mut checked) = self.find_program(rules, job, tell) else { return };
        let Some(parsed) = checked.parsed.take() else {
            return tell(Event::Rejected { errors: errors_of(&checked, rules) });
        };
        let mut warnings = Vec::new();
        for warning in checked.diagnostics.iter().take(WARNINGS_KEPT) {
            warnings.push(Warning { line: warning.line(), text: rendered(warning, &checked) });
        }
        tell(Event::Read { warnings });

        let mut candidate = Candidate::new(parsed);
        tell(Event::Began(Work::Running));
        for case in &self.cases[first_case..] {
            let mark = candidate.mark(case, &mut |work| tell(Event::Began(work)));
            tell(Event::Marked(mark));
        }
    }

    /// Tells which file is the program, and reads it. If there is none, it tells why.
    pub fn find_program(
        &self,
        rules: &Rules,
        job: Job,
        tell: &mut dyn FnMut(Event),
    ) -> Option<Checked> {
        let (name, source, doubt, checked) = match &job.files[..] {
            [file] if job.is_named => (file.name.clone(), source_of(file), None, None),
            _ => {
                let Choice { program, passed_over } = choose(job.files, rules, job.kind);
                tell(Event::PassedOver(passed_over));
                match program {
                    Ok(Chosen { source, doubt, checked }) => {
                        (source.name().to_owned(), Ok(source), doubt, checked)
                    }
                    Err(reason) => {
                        tell(Event::Unclear { reason });
                        return None;
                    }
                }
            }
        };
        tell(Event::Chosen { file: name.clone(), doubt });
        Some(checked.unwrap_or_else(|| read_program(&name, source, rules)).under(self.strictness))
    }
}

fn source_of(file: &File) -> Result<Source, Diagnostic> {
    match &file.content {
        Content::Bytes(bytes) => Source::new(&file.name, bytes),
        Content::Unreadable(reason) | Content::Irrelevant(reason) => Err(Diagnostic::error(reason)),
    }
}

/// The first few errors. Those of a program in another language would only mislead.
pub fn errors_of(checked: &Checked, rules: &Rules) -> String {
    if let Some(source) = &checked.source
        && let Some(complaint) = wrong_language(source, rules)
    {
        return format!("error: {complaint}");
    }
    let errors = checked.diagnostics.iter().filter(|message| message.is_error());
    let texts: Vec<String> = errors.take(MESSAGES_SHOWN).map(|it| rendered(it, checked)).collect();
    texts.join("\n")
}

fn rendered(message: &Diagnostic, checked: &Checked) -> String {
    message.render_for(&checked.name, checked.source.as_ref(), false).trim_end().to_owned()
}
