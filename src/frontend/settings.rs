//! The choices that make up a [`Dialect`], as one table.
//!
//! The command's flags and the playground's controls are both made from it, so a new row is a new
//! flag and a new control.

use super::sml::{MAX_CELLS, Model};
use super::{Dialect, Language};

/// One of a fixed set of values that people choose by name.
pub trait Named: Copy + 'static {
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    /// One line of help.
    fn about(self) -> &'static str;

    fn named(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|it| it.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|it| it.name()).collect();
            format!("`{name}` is not one of {}", names.join(", "))
        })
    }

    fn choices() -> Vec<Choice> {
        Self::ALL.iter().map(|it| Choice { name: it.name(), about: it.about() }).collect()
    }
}

pub struct Choice {
    pub name: &'static str,
    pub about: &'static str,
}

/// What follows a setting's name.
pub enum Takes {
    /// It is a switch.
    Nothing,
    OneOf(fn() -> Vec<Choice>),
    /// Text, with what help calls it.
    Text(&'static str),
}

pub struct Setting {
    /// The flag, without its dashes.
    pub name: &'static str,
    pub help: &'static str,
    pub takes: Takes,
    /// The languages that it matters to.
    pub languages: &'static [Language],
    /// Fails if the value is none that it takes. A switch ignores the value.
    pub apply: fn(&mut Dialect, &str) -> Result<(), String>,
}

const SML: &[Language] = &[Language::Sml];

/// In the order in which they are applied.
pub const SETTINGS: &[Setting] = &[
    Setting {
        name: "machine",
        help: "SML: the machine [default: told from the first word]",
        takes: Takes::OneOf(Model::choices),
        languages: SML,
        apply: |dialect, name| Model::named(name).map(|it| dialect.sml.machine = Some(it)),
    },
    Setting {
        name: "memory",
        help: "SML: another number of cells, up to 10000",
        takes: Takes::Text("N"),
        languages: SML,
        apply: |dialect, cells| cell_count(cells).map(|it| dialect.sml.memory = Some(it)),
    },
    Setting {
        name: "float",
        help: "SML: words are floats",
        takes: Takes::Nothing,
        languages: SML,
        apply: |dialect, _| switch_on(&mut dialect.sml.float),
    },
    Setting {
        name: "opcodes",
        help: "SML: renumber instructions, as in divide=33,multiply=32",
        takes: Takes::Text("LIST"),
        languages: SML,
        apply: |dialect, list| list.parse().map(|it| dialect.sml.opcodes = Some(it)),
    },
    Setting {
        name: "zero-is-nop",
        help: "SML: skip words whose opcode is 0, and halt at the end of memory",
        takes: Takes::Nothing,
        languages: SML,
        apply: |dialect, _| switch_on(&mut dialect.sml.zero_is_nop),
    },
    Setting {
        name: "precise",
        help: "Sandbox: print every digit",
        takes: Takes::Nothing,
        languages: &[Language::Sandbox],
        apply: |dialect, _| switch_on(&mut dialect.precise),
    },
];

fn switch_on(switch: &mut bool) -> Result<(), String> {
    *switch = true;
    Ok(())
}

fn cell_count(text: &str) -> Result<u16, String> {
    let fits = |cells: &u16| (1..=MAX_CELLS).contains(&usize::from(*cells));
    text.parse().ok().filter(fits).ok_or(format!("memory has from 1 to {MAX_CELLS} cells"))
}
