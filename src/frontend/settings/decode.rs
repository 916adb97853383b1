//! The one decoder of the files that a teacher writes: a machine file, `cases.toml` and
//! `playground.toml`.
//!
//! A [`Document`] is a list of [entries](Entry). A file's reader takes the keys that are its own, and
//! hands the rest to [`Choices`], so that a key that the files share means the same in each of them.
//! Every mistake comes with its line.

use toml::de::{DeTable, DeValue};

use super::table::{Setting, TABLE, Takes};
use crate::frontend::{Dialect, Language, Named};
use crate::source::printable;

/// A file of TOML.
pub struct Document<'a> {
    text: &'a str,
    table: DeTable<'a>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        match DeTable::parse(text) {
            Ok(table) => Ok(Self { text, table: table.into_inner() }),
            Err(error) => {
                let offset = error.span().map_or(0, |span| span.start);
                Err(mistake_at(text, offset, &format!("this is not TOML: {}", error.message())))
            }
        }
    }

    pub fn entries(&self) -> Vec<Entry<'_>> {
        entries_of(self.text, &self.table)
    }
}

fn entries_of<'a>(text: &'a str, table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut entries = Vec::new();
    for (key, value) in table {
        let offset = key.span().start;
        entries.push(Entry { key: key.get_ref(), value: value.get_ref(), text, offset });
    }
    entries
}

fn mistake_at(text: &str, offset: usize, cause: &str) -> String {
    let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    format!("line {line}: {}", printable(cause, 1000))
}

/// A key with its value.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub key: &'a str,
    value: &'a DeValue<'a>,
    /// The text of the whole file, and the offset of the key in it.
    text: &'a str,
    offset: usize,
}

impl<'a> Entry<'a> {
    /// `cause`, after the number of the entry's line.
    pub fn mistake(self, cause: &str) -> String {
        mistake_at(self.text, self.offset, cause)
    }

    pub fn unknown_key(self, known: impl IntoIterator<Item = &'static str>) -> String {
        let known = Vec::from_iter(known).join(", ");
        self.mistake(&format!("there is no key `{}`; the keys are {known}", self.key))
    }

    fn wrong_kind(self, rule: &str) -> String {
        self.mistake(&format!("`{}` {rule}", self.key))
    }

    pub fn text(self) -> Result<&'a str, String> {
        self.value.as_str().ok_or_else(|| self.wrong_kind("takes a text in quotes"))
    }

    pub fn switch(self) -> Result<bool, String> {
        self.value.as_bool().ok_or_else(|| self.wrong_kind("is either true or false"))
    }

    fn whole_number(self) -> Option<i64> {
        let number = self.value.as_integer()?;
        i64::from_str_radix(number.as_str(), number.radix()).ok()
    }

    /// The value, if it is a number with or without a fraction.
    pub fn number(self) -> Option<f64> {
        match self.value {
            DeValue::Float(number) => number.as_str().parse().ok(),
            _ => Some(self.whole_number()? as f64),
        }
    }

    pub fn step_limit(self) -> Result<u64, String> {
        match self.whole_number() {
            Some(limit @ 0..) => Ok(limit as u64),
            _ => Err(self.wrong_kind("is a whole number from 0 up: a run here always has a limit")),
        }
    }

    /// The entries under a heading such as `[options]`, if the value is a table.
    pub fn table(self) -> Option<Vec<Self>> {
        Some(entries_of(self.text, self.value.as_table()?))
    }

    /// One entry for each heading such as `[[example]]`, if the value is a list.
    pub fn list(self) -> Option<Vec<Self>> {
        let mut members = Vec::new();
        for member in self.value.as_array()?.iter() {
            members.push(Self { value: member.get_ref(), offset: member.span().start, ..self });
        }
        Some(members)
    }

    /// The value as it would follow a flag.
    fn as_argument(self) -> Result<String, String> {
        match (self.value, self.whole_number()) {
            (DeValue::String(text), _) => Ok(text.to_string()),
            (_, Some(number)) => Ok(number.to_string()),
            (DeValue::Integer(_), None) => Err(self.wrong_kind("has too large a number")),
            _ => Err(self.wrong_kind("takes a whole number or a text in quotes")),
        }
    }
}

/// What one table of a file says about how a program is read and run.
#[derive(Default)]
pub struct Choices {
    pub language: Option<Language>,
    pub max_steps: Option<u64>,
    /// Each setting that is mentioned, with what would follow its flag. A switch that is turned off
    /// has `None`.
    pub settings: Vec<(&'static Setting, Option<String>)>,
}

impl Choices {
    /// Takes an entry whose key is none of the file's `own_keys`, which a mistake lists too.
    pub fn read(&mut self, entry: Entry, own_keys: &[&'static str]) -> Result<(), String> {
        match entry.key {
            "lang" | "language" => {
                let language = Language::named(entry.text()?);
                self.language = Some(language.map_err(|cause| entry.mistake(&cause))?);
            }
            "max-steps" | "limit" if self.max_steps.is_some() => {
                return Err(entry.mistake("`limit` is another name for `max-steps`; give only one"));
            }
            "max-steps" | "limit" => self.max_steps = Some(entry.step_limit()?),
            key => {
                let Some(setting) = TABLE.iter().find(|setting| setting.name == key) else {
                    let settings = TABLE.iter().map(|setting| setting.name);
                    let keys = [own_keys, &["lang", "max-steps"]].concat();
                    return Err(entry.unknown_key(keys.into_iter().chain(settings)));
                };
                self.read_setting(setting, entry)?;
            }
        }
        Ok(())
    }

    /// Takes the value of `entry` as that of `setting`, if it is one that the flag would take.
    pub fn read_setting(&mut self, setting: &'static Setting, entry: Entry) -> Result<(), String> {
        let value = match (&setting.takes, entry.table()) {
            (Takes::Nothing, _) if entry.switch()? => Some("true".to_owned()),
            (Takes::Nothing, _) => None,
            (Takes::OneOf(_), _) => Some(entry.as_argument()?.to_ascii_lowercase()),
            (_, Some(numbers)) if setting.name == "opcodes" => opcode_list(&numbers)?,
            (Takes::Text(_) | Takes::File(_), _) => Some(entry.as_argument()?),
        };
        if let Some(value) = &value
            && let Err(cause) = (setting.apply)(&mut Dialect::default(), value)
        {
            return Err(entry.mistake(&format!("in `{}`, {cause}", entry.key)));
        }
        self.settings.push((setting, value));
        Ok(())
    }

    pub fn mentions(&self, setting: &Setting) -> bool {
        self.settings.iter().any(|(mentioned, _)| mentioned.name == setting.name)
    }

    pub fn apply(&self, dialect: &mut Dialect) -> Result<(), String> {
        dialect.language = self.language.or(dialect.language);
        for (setting, value) in &self.settings {
            if let Some(value) = value {
                (setting.apply)(dialect, value)?;
            }
        }
        Ok(())
    }
}

/// The table `[opcodes]` as the flag's list, or `None` if it is empty.
fn opcode_list(numbers: &[Entry]) -> Result<Option<String>, String> {
    let mut items = Vec::new();
    for entry in numbers {
        let name = entry.key;
        if TABLE.iter().any(|setting| setting.name == name) {
            return Err(entry.wrong_kind("must come before the table `[opcodes]`"));
        }
        let digits = match entry.value {
            // The hexadecimal machine's opcodes keep their digits, so `0x1B` is `1B` and not 27.
            DeValue::Integer(number) if number.radix() == 16 => number.as_str().to_owned(),
            _ => entry.as_argument()?,
        };
        items.push(format!("{name}={digits}"));
    }
    if items.is_empty() {
        return Ok(None);
    }
    Ok(Some(items.join(",")))
}
