//! `cases.toml`: how an assignment is read and marked. Every mistake in it is an error.

use std::collections::BTreeMap;

use crate::frontend::settings::{Choices, Document, Entry};
use crate::frontend::{Dialect, Language, Named};

pub const FILE_NAME: &str = "cases.toml";
const MOST_POINTS: f64 = 1e6;

#[derive(Default)]
pub struct Rules {
    /// It names no language. [`Rules::dialect_of`] gives it one.
    pub dialect: Dialect,
    /// The languages that a program may be in. If there are none, it may be in any.
    pub languages: Vec<Language>,
    /// The name that students were told to give their program, or a pattern such as `*.sml`.
    pub file: Option<String>,
    every_case: CaseRules,
    by_case: BTreeMap<String, NamedCase>,
}

#[derive(Clone, Copy, Default)]
pub struct CaseRules {
    pub points: Option<f64>,
    pub is_hidden: Option<bool>,
    pub max_steps: Option<u64>,
}

/// A case that has a table of its own.
struct NamedCase {
    rules: CaseRules,
    /// What to say if there is no case of that name.
    if_missing: String,
}

impl Rules {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut rules = Self::default();
        let mut choices = Choices::default();
        for entry in Document::parse(text)?.entries() {
            match entry.key {
                "file" => rules.file = Some(entry.text()?.to_owned()),
                "lang" | "language" => rules.read_languages(entry)?,
                "cases" => rules.read_cases(entry)?,
                "points" | "hidden" => rules.every_case.read(entry)?,
                _ => choices.read(entry, &["file", "cases", "points", "hidden"])?,
            }
        }
        choices.apply(&mut rules.dialect)?;
        rules.every_case.max_steps = choices.max_steps;
        Ok(rules)
    }

    fn read_languages(&mut self, entry: Entry) -> Result<(), String> {
        for name in entry.list().unwrap_or(vec![entry]) {
            self.languages
                .push(Language::named(name.text()?).map_err(|cause| name.mistake(&cause))?);
        }
        if self.languages.is_empty() {
            return Err(entry.mistake("the list of languages is empty"));
        }
        Ok(())
    }

    pub fn dialect_of(&self, language: Option<Language>) -> Dialect {
        Dialect { language, ..self.dialect.clone() }
    }

    /// The two kinds of Toy count as one here, since a file does not show which it is.
    pub fn allows(&self, language: Language) -> bool {
        let is_listed =
            self.languages.iter().any(|listed| listed.extension() == language.extension());
        is_listed || self.languages.is_empty()
    }

    /// Whether a file of this name is what students were told to hand in.
    pub fn asks_for(&self, name: &str) -> bool {
        let Some(asked) = &self.file else { return false };
        let name = name.to_lowercase();
        let asked = asked.to_lowercase();
        match asked.strip_prefix('*') {
            Some(ending) => name.ends_with(ending),
            None => name == asked,
        }
    }

    fn read_cases(&mut self, cases: Entry) -> Result<(), String> {
        const NO_TABLE: &str = "each case has a table of its own, such as `[cases.t1]`";
        for case in cases.table().ok_or_else(|| cases.mistake(NO_TABLE))? {
            let mut rules = CaseRules::default();
            for entry in case.table().ok_or_else(|| case.mistake(NO_TABLE))? {
                rules.read(entry)?;
            }
            let if_missing = case.mistake(&format!("there is no case `{}`", case.key));
            self.by_case.insert(case.key.to_owned(), NamedCase { rules, if_missing });
        }
        Ok(())
    }

    pub fn for_case(&self, name: &str) -> CaseRules {
        let own = self.by_case.get(name).map(|case| case.rules).unwrap_or_default();
        CaseRules {
            points: own.points.or(self.every_case.points),
            is_hidden: own.is_hidden.or(self.every_case.is_hidden),
            max_steps: own.max_steps.or(self.every_case.max_steps),
        }
    }

    /// A misspelt name would leave a hidden case in plain view.
    pub fn check_names(&self, exists: impl Fn(&str) -> bool) -> Result<(), String> {
        for (name, case) in &self.by_case {
            if !exists(name) {
                return Err(case.if_missing.clone());
            }
        }
        Ok(())
    }
}

impl CaseRules {
    pub fn read(&mut self, entry: Entry) -> Result<(), String> {
        match entry.key {
            "hidden" => self.is_hidden = Some(entry.switch()?),
            "max-steps" => self.max_steps = Some(entry.step_limit()?),
            "points" => match entry.number() {
                Some(points @ 0.0..=MOST_POINTS) => self.points = Some(points),
                _ => {
                    let rule = format!("`points` is a number from 0 to {MOST_POINTS}");
                    return Err(entry.mistake(&rule));
                }
            },
            key => {
                return Err(entry.mistake(&format!(
                    "a case has no key `{key}`; its keys are points, hidden, max-steps, \
                     and any other goes above the first table"
                )));
            }
        }
        Ok(())
    }
}
