//! `cases.toml`: how an assignment is read and marked. Every mistake in it is an error.

use std::collections::BTreeMap;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::frontend::settings::Named;
use crate::frontend::{Dialect, Language, machine_file};
use crate::runtime::options::parse_limit;

pub const FILE_NAME: &str = "cases.toml";

#[derive(Default)]
pub struct Rules {
    pub dialect: Dialect,
    /// The name that students were told to give their program.
    pub file: Option<String>,
    every_case: CaseRules,
    /// Each with the offset of its name in the text.
    by_case: BTreeMap<String, (usize, CaseRules)>,
}

#[derive(Clone, Copy, Default)]
pub struct CaseRules {
    pub points: Option<f64>,
    pub is_hidden: Option<bool>,
    pub max_steps: Option<u64>,
}

impl Rules {
    pub fn parse(text: &str) -> Result<Self, String> {
        let at = |offset, cause: String| machine_file::at(text, offset, &cause);
        let table = machine_file::parse(text)?;
        let mut rules = Self::default();
        for (key, value) in table.get_ref() {
            match (&**key.get_ref(), value.get_ref()) {
                ("cases", DeValue::Table(cases)) => {
                    for (name, table) in cases {
                        let own = CaseRules::of_table(table)
                            .map_err(|(offset, cause)| at(offset, cause))?;
                        rules.by_case.insert(name.get_ref().to_string(), (name.span().start, own));
                    }
                }
                (name, value) => {
                    rules.set(name, value).map_err(|cause| at(key.span().start, cause))?
                }
            }
        }
        Ok(rules)
    }

    fn set(&mut self, key: &str, value: &DeValue) -> Result<(), String> {
        let text = || value.as_str().ok_or(format!("`{key}` takes a text in quotes"));
        match key {
            "lang" | "language" => self.dialect.language = Some(Language::named(text()?)?),
            "file" => self.file = Some(text()?.to_owned()),
            "precise" => self.dialect.precise = switch(key, value)?,
            "cases" => return Err("each case has a table of its own, such as `[cases.t1]`".into()),
            _ if CaseRules::KEYS.contains(&key) => self.every_case.set(key, value)?,
            _ if machine_file::keys().any(|known| known.name == key) => {
                machine_file::apply_key(&mut self.dialect, key, value)?;
            }
            _ => {
                let own = ["lang", "file", "precise", "cases"].into_iter().chain(CaseRules::KEYS);
                let keys: Vec<_> =
                    own.chain(machine_file::keys().map(|setting| setting.name)).collect();
                return Err(format!("there is no key `{key}`; the keys are {}", keys.join(", ")));
            }
        }
        Ok(())
    }

    pub fn for_case(&self, name: &str) -> CaseRules {
        let (own, usual) =
            (self.by_case.get(name).map(|entry| entry.1).unwrap_or_default(), self.every_case);
        CaseRules {
            points: own.points.or(usual.points),
            is_hidden: own.is_hidden.or(usual.is_hidden),
            max_steps: own.max_steps.or(usual.max_steps),
        }
    }

    /// A misspelt name would leave a hidden case in plain view.
    pub fn check_names(&self, text: &str, exists: impl Fn(&str) -> bool) -> Result<(), String> {
        match self.by_case.iter().find(|(name, _)| !exists(name)) {
            Some((name, (offset, _))) => {
                Err(machine_file::at(text, *offset, &format!("there is no case `{name}`")))
            }
            None => Ok(()),
        }
    }
}

impl CaseRules {
    const KEYS: [&str; 3] = ["points", "hidden", "max-steps"];

    /// An error comes with its offset in the text.
    fn of_table(table: &Spanned<DeValue>) -> Result<Self, (usize, String)> {
        let not_a_table =
            || (table.span().start, "a case is a table, such as `[cases.t1]`".to_owned());
        let keys: &DeTable = table.get_ref().as_table().ok_or_else(not_a_table)?;
        let mut rules = Self::default();
        for (key, value) in keys {
            rules.set(key.get_ref(), value.get_ref()).map_err(|cause| (key.span().start, cause))?;
        }
        Ok(rules)
    }

    fn set(&mut self, key: &str, value: &DeValue) -> Result<(), String> {
        const MOST_POINTS: f64 = 1e6;
        let digits = match value {
            DeValue::Integer(number) if number.radix() == 10 => number.as_str(),
            DeValue::Float(number) => number.as_str(),
            _ => "",
        };
        match key {
            "hidden" => self.is_hidden = Some(switch(key, value)?),
            "points" => {
                let points =
                    digits.parse().ok().filter(|points| (0.0..=MOST_POINTS).contains(points));
                self.points =
                    Some(points.ok_or(format!("`points` is a number from 0 to {MOST_POINTS}"))?);
            }
            "max-steps" => {
                let limit = parse_limit(digits).ok().flatten();
                self.max_steps =
                    Some(limit.ok_or("`max-steps` is a whole number: grading always has a limit")?);
            }
            _ => {
                return Err(format!(
                    "a case has no key `{key}`; its keys are {}, and any other goes above the first table",
                    Self::KEYS.join(", ")
                ));
            }
        }
        Ok(())
    }
}

fn switch(key: &str, value: &DeValue) -> Result<bool, String> {
    value.as_bool().ok_or(format!("`{key}` is either true or false"))
}
