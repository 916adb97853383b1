//! The choices that make up a [`Dialect`], as one table.
//!
//! The command's flags and the playground's controls are both made from it, so a new row is a new
//! flag and a new control.

use super::sml::{MAX_CELLS, Model, Opcodes, SmlOptions, opcodes_help};
use super::{Dialect, Language, machine_file};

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
    /// The name of a file, with what help calls it. It is the file's text that is applied.
    File(&'static str),
}

pub struct Setting {
    /// The flag, without its dashes.
    pub name: &'static str,
    pub help: &'static str,
    /// What the long help adds.
    pub more_help: Option<fn() -> String>,
    pub takes: Takes,
    /// The languages that it matters to.
    pub languages: &'static [Language],
    /// Fails if the value is none that it takes. A switch ignores the value.
    pub apply: fn(&mut Dialect, &str) -> Result<(), String>,
}

impl Setting {
    pub fn is_for_sml(&self) -> bool {
        self.languages.contains(&Language::Sml)
    }
}

const SML: &[Language] = &[Language::Sml, Language::SmlAsm];
/// Simple has the values of a Simpletron, and can be translated for one.
const SML_AND_SIMPLE: &[Language] = &[Language::Sml, Language::SmlAsm, Language::Simple];

/// In the order in which they are applied, so that the others win over a machine file.
pub const SETTINGS: &[Setting] = &[
    Setting {
        name: "machine-file",
        help: "SML: a course's machine, as a TOML file whose keys are the flags below",
        more_help: None,
        takes: Takes::File("FILE"),
        languages: SML,
        apply: machine_file::apply,
    },
    Setting {
        name: "machine",
        help: "SML and Simple: the machine [default: told from the first word]",
        more_help: None,
        takes: Takes::OneOf(Model::choices),
        languages: SML_AND_SIMPLE,
        apply: |dialect, name| Model::named(name).map(|it| dialect.sml.machine = Some(it)),
    },
    Setting {
        name: "memory",
        help: "SML: another number of cells, up to 10000",
        more_help: None,
        takes: Takes::Text("N"),
        languages: SML,
        apply: |dialect, cells| cell_count(cells).map(|it| dialect.sml.memory = Some(it)),
    },
    Setting {
        name: "float",
        help: "SML and Simple: words are floats",
        more_help: None,
        takes: Takes::Nothing,
        languages: SML_AND_SIMPLE,
        apply: |dialect, _| switch_on(&mut dialect.sml.float),
    },
    Setting {
        name: "opcodes",
        help: "SML: renumber instructions, as in divide=33,multiply=32",
        more_help: Some(opcodes_help),
        takes: Takes::Text("LIST"),
        languages: SML,
        apply: |dialect, list| renumber(&mut dialect.sml, list),
    },
    Setting {
        name: "zero-is-nop",
        help: "SML: skip words whose opcode is 0, and halt at the end of memory",
        more_help: None,
        takes: Takes::Nothing,
        languages: SML,
        apply: |dialect, _| switch_on(&mut dialect.sml.zero_is_nop),
    },
    Setting {
        name: "overflow",
        help: "SML: what a result that is out of range does [default: fault]",
        more_help: None,
        takes: Takes::OneOf(|| OVERFLOWS.into()),
        languages: SML,
        apply: |dialect, name| choose(&mut dialect.sml.overflow_wraps, OVERFLOWS, name),
    },
    Setting {
        name: "strings",
        help: "SML: how a string is stored [default: packed]",
        more_help: None,
        takes: Takes::OneOf(|| PACKINGS.into()),
        languages: SML,
        apply: |dialect, name| choose(&mut dialect.sml.unpacked_strings, PACKINGS, name),
    },
    Setting {
        name: "precise",
        help: "Sandbox: print every digit",
        more_help: None,
        takes: Takes::Nothing,
        languages: &[Language::Sandbox],
        apply: |dialect, _| switch_on(&mut dialect.precise),
    },
];

const OVERFLOWS: [Choice; 2] = [
    Choice { name: "fault", about: "It ends the run" },
    Choice { name: "wrap", about: "It keeps its sign and low digits, as in UVSim" },
];

const PACKINGS: [Choice; 2] = [
    Choice { name: "packed", about: "Two characters a cell" },
    Choice { name: "unpacked", about: "One character a cell, in the case it was typed" },
];

/// Sets a switch whose two positions have names.
fn choose(switch: &mut bool, [off, on]: [Choice; 2], name: &str) -> Result<(), String> {
    *switch = name.eq_ignore_ascii_case(on.name);
    if *switch || name.eq_ignore_ascii_case(off.name) {
        Ok(())
    } else {
        Err(format!("`{name}` is neither {} nor {}", off.name, on.name))
    }
}

/// What a machine file has numbered stays, but for the names and numbers that `list` takes.
fn renumber(options: &mut SmlOptions, list: &str) -> Result<(), String> {
    let opcodes: Opcodes = list.parse()?;
    options.opcodes = Some(opcodes.over(&options.opcodes.take().unwrap_or_default()));
    Ok(())
}

fn switch_on(switch: &mut bool) -> Result<(), String> {
    *switch = true;
    Ok(())
}

fn cell_count(text: &str) -> Result<u16, String> {
    let fits = |cells: &u16| (1..=MAX_CELLS).contains(&usize::from(*cells));
    text.parse().ok().filter(fits).ok_or(format!("memory has from 1 to {MAX_CELLS} cells"))
}
