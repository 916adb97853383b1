//! The choices that make up a [`Dialect`].
//!
//! The command's flags, the playground's controls and the keys of the TOML files are all made from
//! `table`, so a new row there is a new flag, control and key. `decode` reads them from TOML.

mod decode;
mod table;

pub use decode::{Choices, Document, Entry};
pub use table::{Setting, Takes};

use super::Dialect;

/// The one setting that stands for others.
const MACHINE_FILE: Setting = Setting {
    name: "machine-file",
    help: "SML: a course's machine, as a TOML file whose keys are the flags below",
    more_help: None,
    takes: Takes::File("FILE"),
    languages: table::SML,
    apply: apply_machine_file,
};

/// Every setting, in the order in which they are applied, so that the others win over a machine file.
pub fn all() -> impl Iterator<Item = &'static Setting> {
    [&MACHINE_FILE].into_iter().chain(table::TABLE)
}

/// The setting whose flag has this name.
pub fn named(name: &str) -> Result<&'static Setting, String> {
    all().find(|setting| setting.name == name).ok_or_else(|| {
        let names: Vec<_> = all().map(|setting| setting.name).collect();
        format!("there is no option `{name}`; there are {}", names.join(", "))
    })
}

/// A machine file has the settings of SML as its keys, and no others.
fn apply_machine_file(dialect: &mut Dialect, text: &str) -> Result<(), String> {
    let keys = || table::TABLE.iter().filter(|setting| setting.is_for_sml());
    let mut choices = Choices::default();
    for entry in Document::parse(text)?.entries() {
        match keys().find(|setting| setting.name == entry.key) {
            Some(setting) => choices.read_setting(setting, entry)?,
            None => return Err(entry.unknown_key(keys().map(|setting| setting.name))),
        }
    }
    choices.apply(dialect)
}
