//! What people call each language and its files. One that is not listed goes by its flag.

use crate::frontend::Language;
use crate::frontend::settings::Named;

/// By the language's name in `--lang`: its title, and its extension.
const NAMES: [(&str, &str, &str); 6] = [
    ("toy", "Toy", "toy"),
    ("toy2005", "Toy (2005)", "toy"),
    ("sml", "SML", "sml"),
    ("sml-asm", "SML assembly", "sasm"),
    ("sandbox", "Sandbox", "sbx"),
    ("ir", "toycc IR", "ir"),
];

fn names(language: Language) -> (&'static str, &'static str) {
    let listed = NAMES.iter().find(|(name, ..)| *name == language.name());
    listed.map_or((language.name(), "txt"), |&(_, title, extension)| (title, extension))
}

pub fn title(language: Language) -> &'static str {
    names(language).0
}

pub fn extension(language: Language) -> &'static str {
    names(language).1
}
