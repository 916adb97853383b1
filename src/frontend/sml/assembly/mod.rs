//! SML with names.
//!
//! `line` reads each line alone. `assemble` gives every word and name its place, and makes the same
//! image that a file of words would: from there on, assembly is SML. `print` goes both ways from an
//! image, to words and to mnemonics, and `names` keeps the program's names for the debugger.
//! `advice` and `lint` are for the mistakes of beginners.

mod advice;
mod assemble;
mod line;
mod lint;
mod mnemonic;
mod names;
mod number;
mod print;
mod recognise;

use std::collections::{BTreeMap, BTreeSet};

pub use assemble::assemble;
pub use line::{Token, tokens};
pub use lint::lint;
pub use mnemonic::operation;
pub use recognise::{fits, recognises};

use super::{Address, Model, Operation};
use crate::frontend::{Named, Symbols};
use crate::source::{Source, Span};

/// What the words do not say about the assembly that they came from.
#[derive(Debug, Default)]
pub struct Annotations {
    /// In order of address.
    pub names: Vec<(String, Address)>,
    /// Why a word is there, if no line spells it out.
    pub notes: BTreeMap<Address, String>,
    /// The cells that are written as instructions.
    pub instructions: BTreeSet<Address>,
    /// How each instruction's operand is written, if it is an address.
    pub operands: BTreeMap<Address, WrittenOperand>,
    /// Each instruction whose operand is the address of a name, as in `load #table`.
    pub addresses_taken: Vec<AddressTaken>,
    /// The cells from here on are placed by the assembler.
    pub first_variable: Address,
    /// The cells from here on have no line of their own, and borrow the one that first needs them.
    pub first_implied: Address,
    pub constants: BTreeSet<Address>,
    /// The variables that are declared with no starting value.
    pub without_value: BTreeSet<Address>,
    /// The names that stand alone on a line, and so are cells, though only branches use them.
    pub labels_without_colon: BTreeMap<Address, String>,
    /// The variables that are never declared, and are only stored or read into.
    pub unused: Vec<UnusedName>,
    /// The other names that are not those of instructions.
    pub used_variables: Vec<String>,
    /// What each cell is called.
    pub symbols: Symbols,
}

#[derive(Debug)]
pub struct WrittenOperand {
    /// It is `None` for a number.
    pub name: Option<String>,
    pub has_offset: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct AddressTaken {
    pub name: String,
    /// The instruction that would take the name's value instead.
    pub on_cell: Operation,
    pub span: Span,
}

#[derive(Debug)]
pub struct UnusedName {
    pub name: String,
    pub span: Span,
    pub is_input: bool,
}

impl Annotations {
    pub fn has_named_operand(&self, instruction: Address) -> bool {
        self.operands.get(&instruction).is_some_and(|operand| operand.name.is_some())
    }

    pub fn name_of(&self, address: Address) -> Option<&str> {
        let first = self.names.partition_point(|&(_, named)| named < address);
        self.names.get(first).filter(|&&(_, named)| named == address).map(|(name, _)| name.as_str())
    }
}

/// A first line that starts so names the machine, as the first word does in a file of words.
const MACHINE_COMMENT: &str = "; machine:";

fn machine_named_in(text: &str) -> Option<Model> {
    Model::named(text.trim().strip_prefix(MACHINE_COMMENT)?.trim()).ok()
}

fn machine_of(source: &Source) -> Option<Model> {
    machine_named_in(source.text().trim_start().lines().next()?)
}
