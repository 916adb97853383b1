//! Grades one submission. All that goes in or comes out is plain data, and each event is told as it
//! happens, so that this can run in a process that is killed if it takes too long.

use serde::{Deserialize, Serialize};

use super::cases::Case;
use super::class::{File, choose};
use super::mark::{Candidate, Mark, Work};
use super::rules::Rules;

use crate::frontend::{Dialect, Language, settings};
use crate::source::{Diagnostic, Source};
use crate::tools::check::{Checked, Strictness};

/// Of one program's errors, and of its warnings. `toycc check` shows them all.
const MESSAGES_SHOWN: usize = 3;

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
    /// The one file was named as a program, so there is nothing to choose.
    pub is_named: bool,
    /// The cases before this one have their marks already.
    pub first_case: usize,
}

#[derive(Serialize, Deserialize)]
pub enum Event {
    /// It is not clear which file is the program, or there is none. No other event follows.
    Unclear {
        reason: String,
    },
    Chosen {
        file: String,
        note: String,
    },
    /// No other event follows.
    Rejected {
        errors: String,
    },
    Read {
        warnings: String,
    },
    Began(Work),
    /// One for each case.
    Marked(Mark),
}

impl Assignment {
    /// The rules, with the command line's choices in their dialect.
    pub fn rules(&self) -> Result<Rules, String> {
        let mut rules = Rules::parse(&self.rules)?;
        rules.dialect.language = self.language.or(rules.dialect.language);
        for (name, value) in &self.settings {
            (settings::named(name)?.apply)(&mut rules.dialect, value)?;
        }
        Ok(rules)
    }

    pub fn examine(&self, rules: &Rules, job: Job, tell: &mut dyn FnMut(Event)) {
        let chosen = match <[File; 1]>::try_from(job.files) {
            Ok([file]) if job.is_named => Ok((file, String::new())),
            other => choose(other.map_or_else(|files| files, Vec::from), rules),
        };
        let (file, note) = match chosen {
            Ok(chosen) => chosen,
            Err(reason) => return tell(Event::Unclear { reason }),
        };
        tell(Event::Chosen { file: file.name.clone(), note });

        let mut checked = self.check(&file, &rules.dialect);
        let Some(parsed) = checked.parsed.take() else {
            return tell(Event::Rejected { errors: messages(&checked, true) });
        };
        tell(Event::Read { warnings: messages(&checked, false) });
        let mut candidate = Candidate::new(parsed);
        tell(Event::Began(Work::Running));
        for case in &self.cases[job.first_case..] {
            let mark = candidate.mark(case, &mut |work| tell(Event::Began(work)));
            tell(Event::Marked(mark));
        }
    }

    fn check(&self, file: &File, dialect: &Dialect) -> Checked {
        let source = match &file.trouble {
            Some(trouble) => Err(Diagnostic::error(trouble)),
            None => Source::new(&file.name, &file.bytes),
        };
        Checked::of(file.name.clone(), source, dialect, self.strictness)
    }
}

/// The first few errors, or the first few warnings.
fn messages(checked: &Checked, errors: bool) -> String {
    let wanted = checked.diagnostics.iter().filter(|message| message.is_error() == errors);
    let render =
        |message: &Diagnostic| message.render_for(&checked.name, checked.source.as_ref(), false);
    wanted.take(MESSAGES_SHOWN).map(render).collect::<String>().trim_end().to_owned()
}
