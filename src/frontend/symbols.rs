//! The user's names for things, which is what a debugger or a console needs beyond the IR.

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

impl Symbols {
    pub fn of_every_variable(program: &Program) -> Self {
        let symbol = |(value, variable): (Var, &crate::ir::Variable)| Symbol {
            name: variable.name.clone(),
            value,
            stamp: None,
        };
        Self { variables: program.vars.iter().map(symbol).collect(), ..Self::default() }
    }
}
