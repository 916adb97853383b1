//! SML with names.
//!
//! `line` reads each line alone. `assemble` gives every word and name its place, and makes the same
//! image that a file of words would: from there on, assembly is SML. `print` goes both ways from an
//! image, to words and to mnemonics.

mod assemble;
mod line;
mod mnemonic;
mod number;
mod print;
mod recognise;

use std::collections::BTreeMap;

pub use assemble::assemble;
pub use line::{Token, tokens};
pub use mnemonic::operation;
pub use recognise::{fits, recognises};

use super::{Address, Model};
use crate::frontend::Named;
use crate::source::Source;

/// What the words do not say about the assembly that they came from.
#[derive(Debug, Default)]
pub struct Annotations {
    /// In order of address.
    pub names: Vec<(String, Address)>,
    /// Why a word is there, if no line spells it out.
    pub notes: BTreeMap<Address, String>,
}

impl Annotations {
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
