//! The user's names for things, which is what a debugger or a console needs beyond the IR.

use std::ops::Range;

use super::sml::Machine;
use crate::ir::{Program, Var};

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    pub accumulator: Option<Var>,
    pub variables: Vec<Symbol>,
    /// Each label's line.
    pub labels: Vec<(String, u32)>,
    /// The cells of memory that have names, with their addresses.
    pub cells: Vec<(String, usize)>,
    /// If given, memory is no concern of the user's, but for these parts of it.
    pub regions: Option<Vec<Region>>,
    /// No value is larger than this, nor below its negative.
    pub largest: Option<i64>,
    pub ignores_case: bool,
    /// See [`Symbol::stamp`].
    pub epoch: Option<Var>,
    /// For spelling out the words in memory.
    pub machine: Option<Machine>,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub value: Var,
    /// If there is one, the variable is set only while this equals [`Symbols::epoch`].
    pub stamp: Option<Var>,
}

/// An array, or a string: its length and then its characters.
#[derive(Clone, Debug)]
pub struct Region {
    pub name: String,
    pub cells: Range<usize>,
    pub is_string: bool,
}

impl Symbols {
    /// In the order of their addresses.
    pub fn regions(&self) -> &[Region] {
        self.regions.as_deref().unwrap_or_default()
    }

    pub fn of_every_variable(program: &Program) -> Self {
        let symbol = |(value, variable): (Var, &crate::ir::Variable)| Symbol {
            name: variable.name.clone(),
            value,
            stamp: None,
        };
        Self { variables: program.vars.iter().map(symbol).collect(), ..Self::default() }
    }
}
