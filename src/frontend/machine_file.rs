//! A course's machine as a TOML file, in which each key is one of the SML settings.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Dialect;
use super::settings::{SETTINGS, Setting, Takes};
use crate::source::printable;

pub fn apply(dialect: &mut Dialect, text: &str) -> Result<(), String> {
    for (key, value) in parse(text)?.get_ref() {
        apply_key(dialect, key.get_ref(), value.get_ref())
            .map_err(|cause| at(text, key.span().start, &cause))?;
    }
    Ok(())
}

pub fn parse(text: &str) -> Result<Spanned<DeTable<'_>>, String> {
    DeTable::parse(text).map_err(|error| {
        at(
            text,
            error.span().map_or(0, |span| span.start),
            &format!("this is not TOML: {}", error.message()),
        )
    })
}

/// A mistake, with the number of the line that has this offset.
pub fn at(text: &str, offset: usize, cause: &str) -> String {
    let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    format!("line {line}: {}", printable(cause, 1000))
}

pub fn keys() -> impl Iterator<Item = &'static Setting> {
    SETTINGS
        .iter()
        .filter(|setting| setting.is_for_sml() && !matches!(setting.takes, Takes::File(_)))
}

pub fn apply_key(dialect: &mut Dialect, key: &str, value: &DeValue) -> Result<(), String> {
    let Some(setting) = keys().find(|setting| setting.name == key) else {
        let names: Vec<_> = keys().map(|setting| setting.name).collect();
        return Err(format!("there is no key `{key}`; the keys are {}", names.join(", ")));
    };
    match (&setting.takes, value) {
        (Takes::Nothing, DeValue::Boolean(true)) => (setting.apply)(dialect, ""),
        (Takes::Nothing, DeValue::Boolean(false)) => Ok(()),
        (Takes::Nothing, _) => Err(format!("`{key}` is either true or false")),
        (_, DeValue::Table(numbers)) if key == "opcodes" => {
            let mut items = Vec::new();
            for (name, number) in numbers {
                let name = name.get_ref();
                if keys().any(|setting| setting.name == name) {
                    return Err(format!("`{name}` must come before the table `[opcodes]`"));
                }
                items.push(format!("{name}={}", opcode_digits(name, number.get_ref())?));
            }
            if items.is_empty() { Ok(()) } else { (setting.apply)(dialect, &items.join(",")) }
        }
        _ => (setting.apply)(dialect, &as_text(key, value)?),
    }
}

/// The hexadecimal machine's opcodes keep their digits, so `0x1B` is `1B` and not 27.
fn opcode_digits(name: &str, value: &DeValue) -> Result<String, String> {
    match value {
        DeValue::Integer(number) if number.radix() == 16 => Ok(number.as_str().to_owned()),
        _ => as_text(name, value),
    }
}

/// The value as it would follow the flag.
fn as_text(key: &str, value: &DeValue) -> Result<String, String> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
            .map(|whole| whole.to_string())
            .map_err(|_| format!("the number for `{key}` is too large")),
        _ => Err(format!("`{key}` takes a whole number or a text in quotes")),
    }
}
