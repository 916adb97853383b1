//! What a word means.
//!
//! A word is an opcode followed by an operand: on the textbook's machine, `+2007` is opcode 20, "load",
//! with the operand 07. [`Machine::decode`] takes a word apart. `operation` is the table of what
//! instructions do, and `successors` says which can run next.
//!
//! Courses differ in the size of a word (`model`) and in how they number the instructions (`opcodes`).
//! All such differences are in a [`Machine`], which the rest of the front end only reads.

mod model;
mod opcodes;
mod operation;
mod successors;

use std::fmt;

pub use model::Model;
pub use opcodes::{Opcodes, opcodes_help};
pub use operation::{Arithmetic, Effect, OperandKind, Operation, When};
pub use successors::Successor;

use super::Address;
use crate::frontend::Named;
use crate::ir::{Layout, Number, Packing, Type};
use crate::source::counted;

pub const MAX_CELLS: usize = 10_000;

/// Which Simpletron to use. The default takes the machine from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SmlOptions {
    /// If `None`, the first word decides.
    pub machine: Option<Model>,
    /// Another number of cells than the machine's own, up to 10000.
    pub memory: Option<u16>,
    /// Words are floats.
    pub float: bool,
    /// The course's own numbers for instructions.
    pub opcodes: Option<Opcodes>,
    /// Skip words whose opcode is 0, and halt at the end of memory.
    pub zero_is_nop: bool,
    /// A whole result that is out of range keeps its sign and low digits, and is no fault.
    pub overflow_wraps: bool,
    /// A string has a cell for each character, not for each two.
    pub unpacked_strings: bool,
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub model: Model,
    pub layout: Layout,
    pub cells: usize,
    pub word_type: Type,
    pub zero_is_nop: bool,
    pub overflow_wraps: bool,
    pub packing: Packing,
    /// Each opcode with its operation, in rising order.
    pub opcodes: Vec<(i64, Operation)>,
}

/// A word taken apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instruction {
    pub operation: Operation,
    pub operand: Address,
}

/// An instruction, as a reference card shows it.
#[derive(Clone, Debug, serde::Serialize)]
pub struct CardRow {
    pub opcode: String,
    pub name: &'static str,
    pub about: &'static str,
}

impl Machine {
    /// Fails if the options do not suit the model.
    pub fn new(model: Model, options: &SmlOptions) -> Result<Self, String> {
        let layout = model.layout();
        let numbering = options.opcodes.clone().unwrap_or_default().over(&model.opcodes());
        let mut opcodes = Vec::new();
        for entry in numbering.entries() {
            let fits = |opcode: &i64| opcode * layout.addresses() <= layout.largest_word();
            let Some(opcode) = i64::from_str_radix(&entry.digits, layout.radix).ok().filter(fits)
            else {
                return Err(format!(
                    "`--opcodes` gives {}, which is no opcode on the {} machine",
                    entry.digits,
                    model.name()
                ));
            };
            opcodes.push((opcode, entry.operation));
        }
        if options.zero_is_nop {
            if opcodes.iter().any(|&(opcode, _)| opcode == 0) {
                return Err("`--opcodes` gives 0 a meaning, but `--zero-is-nop` skips it".into());
            }
            opcodes.push((0, Operation::SKIPPED));
        }
        opcodes.sort();
        let cells = options.memory.map_or(model.cells(), usize::from);
        if !(1..=MAX_CELLS).contains(&cells) {
            return Err(format!("memory has from 1 to {MAX_CELLS} cells"));
        }
        Ok(Self {
            model,
            layout,
            cells,
            word_type: if options.float { Type::Float } else { Type::Int },
            zero_is_nop: options.zero_is_nop,
            overflow_wraps: options.overflow_wraps,
            packing: if options.unpacked_strings { Packing::Unpacked } else { Packing::Packed },
            opcodes,
        })
    }

    /// The word that has this value, which must be whole unless words are floats.
    pub fn word_of(&self, value: f64) -> Number {
        match self.word_type {
            Type::Int => Number::Int(value as i64),
            Type::Float => Number::Float(value),
        }
    }

    /// How many cells an instruction can name.
    pub fn addressable(&self) -> usize {
        self.cells.min(self.layout.addresses() as usize)
    }

    pub fn has_index_register(&self) -> bool {
        self.opcodes.iter().any(|(_, operation)| operation.needs_index_register())
    }

    /// What an opcode does, if the machine has it.
    pub fn operation(&self, opcode: i64) -> Option<Operation> {
        let index = self.opcodes.binary_search_by_key(&opcode, |&(number, _)| number).ok()?;
        Some(self.opcodes[index].1)
    }

    /// The number of an operation, if the machine has it.
    pub fn opcode(&self, operation: Operation) -> Option<i64> {
        let numbered = match operation {
            Operation::LOAD_NEGATED => Operation::with(Effect::Load, OperandKind::Value)?,
            _ => operation,
        };
        self.opcodes.iter().find(|&&(_, owner)| owner == numbered).map(|&(opcode, _)| opcode)
    }

    /// Takes a word apart, or gives `None` if it is no instruction.
    pub fn decode(&self, word: Number) -> Option<Instruction> {
        let word = word.whole()?;
        let opcode = (word / self.layout.addresses()).abs();
        let operand = (word % self.layout.addresses()).unsigned_abs() as Address;
        let operation = if word >= 0 {
            self.operation(opcode)?
        } else if self.opcode(Operation::LOAD_NEGATED) == Some(opcode) {
            Operation::LOAD_NEGATED
        } else {
            return None;
        };
        Some(Instruction { operation, operand })
    }

    /// Like [`Machine::decode`], but `None` also for an address beyond memory.
    pub fn runnable(&self, word: Number) -> Option<Instruction> {
        let instruction = self.decode(word)?;
        if instruction.operation.takes_address() && instruction.operand >= self.cells {
            return None;
        }
        Some(instruction)
    }

    /// Like [`Machine::runnable`], but `None` also for opcode 0, which every small number has.
    pub fn deliberate(&self, word: Number) -> Option<Instruction> {
        let has_opcode = word.as_float().abs() >= self.layout.addresses() as f64;
        if has_opcode { self.runnable(word) } else { None }
    }

    /// The word for one of the machine's own instructions.
    pub fn encode(&self, Instruction { operation, operand }: Instruction) -> i64 {
        let size = self.opcode(operation).unwrap_or(0) * self.layout.addresses() + operand as i64;
        if operation.operand() == OperandKind::NegatedValue { -size } else { size }
    }

    /// The word, as a file would spell it, for the machine's usual instruction with this effect.
    pub fn spell(&self, effect: Effect, operand: Address) -> Option<String> {
        let operation = Operation::all().find(|operation| operation.effect() == effect)?;
        self.opcode(operation)?;
        let word = self.encode(Instruction { operation, operand });
        Some(self.layout.word(Number::Int(word)).to_string())
    }

    /// The word for `operation` with operand 0.
    pub fn first_word(&self, operation: Operation) -> i64 {
        self.encode(Instruction { operation, operand: 0 })
    }

    pub fn disassemble(&self, word: Number) -> Option<String> {
        let Instruction { operation, operand } = self.decode(word)?;
        let name = operation.name();
        let digits = self.address_text(operand);
        Some(match operation.operand() {
            _ if operation.ignores_operand() => name.to_owned(),
            OperandKind::NegatedValue => format!("{name} -{digits}"),
            _ => format!("{name} {digits}"),
        })
    }

    /// An address, as a file would spell it.
    pub fn address_text(&self, address: Address) -> String {
        self.layout.address(address as u32).to_string()
    }

    /// The words that it can hold, as a message gives them.
    pub fn range_text(&self) -> String {
        let largest = self.layout.digits(self.layout.largest_word() as u64, 0);
        format!("the range -{largest} to +{largest} of the {} machine", self.model.name())
    }

    pub fn opcode_text(&self, opcode: i64) -> String {
        self.layout.digits(opcode as u64, self.layout.opcode_digits).to_string()
    }

    pub fn card(&self) -> Vec<CardRow> {
        let row = |&(opcode, operation): &(i64, Operation)| CardRow {
            opcode: self.opcode_text(opcode),
            name: operation.name(),
            about: operation.about(),
        };
        self.opcodes.iter().map(row).collect()
    }

    /// The opcodes that it has, written as `10-11, 20-21, 30-35`.
    pub fn opcode_ranges(&self) -> String {
        let card = self.card();
        let mut rows = card.as_slice();
        let mut ranges = Vec::new();
        for run in self.opcodes.chunk_by(|lower, higher| lower.0 + 1 == higher.0) {
            let first = &rows[0].opcode;
            let last = &rows[run.len() - 1].opcode;
            ranges.push(if run.len() == 1 { first.clone() } else { format!("{first}-{last}") });
            rows = &rows[run.len()..];
        }
        ranges.join(", ")
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let floats = if self.word_type == Type::Float { " of floats" } else { "" };
        write!(f, "the {} machine, with {}{floats}", self.model.name(), counted(self.cells, "cell"))
    }
}
