//! Each setting that a [`Dialect`] has, as a row of one table.

use crate::frontend::named::{Choice, Named};
use crate::frontend::sml::{MAX_CELLS, Model, Opcodes, SmlOptions, opcodes_help};
use crate::frontend::{Dialect, Language};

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

pub const SML: &[Language] = &[Language::Sml, Language::SmlAsm];
/// Simple has the values of a Simpletron, and can be translated for one.
const SML_AND_SIMPLE: &[Language] = &[Language::Sml, Language::SmlAsm, Language::Simple];

pub const TABLE: &[Setting] = &[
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
    if name.eq_ignore_ascii_case(on.name) {
        *switch = true;
    } else if name.eq_ignore_ascii_case(off.name) {
        *switch = false;
    } else {
        return Err(format!("`{name}` is neither {} nor {}", off.name, on.name));
    }
    Ok(())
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
    match text.parse() {
        Ok(cells) if (1..=MAX_CELLS).contains(&usize::from(cells)) => Ok(cells),
        _ => Err(format!("memory has from 1 to {MAX_CELLS} cells")),
    }
}
