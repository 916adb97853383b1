//! The user's names for things, which is what a debugger or a console needs beyond the IR.

use std::ops::Range;

use crate::ir::{Program, Var};

/// What a front end tells a debugger about a program. Each language fills in the parts that it has.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    pub accumulator: Option<Var>,
    pub variables: Vec<Symbol>,
    /// Each label, with the number of its line.
    pub labels: Vec<(String, u32)>,
    /// The cells of memory that have names, with their addresses.
    pub cells: Vec<(String, usize)>,
    /// The arrays and strings, in a language that has them. The user then sees no other part of memory.
    pub regions: Option<Vec<Region>>,
    /// No value is larger than this, nor below its negative.
    pub largest: Option<i64>,
    /// Whether `Total` and `total` are one name.
    pub ignores_case: bool,
    /// In the sandbox, `clearmem` unsets every variable at once, by adding one to this counter.
    pub epoch: Option<Var>,
}

/// One of the user's variables, and the IR variable that holds its value.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub value: Var,
    /// The [`Symbols::epoch`] in which the variable was last assigned. It is set only while the two are
    /// equal. A variable with no stamp is always set.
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
    /// The arrays and strings, in the order of their addresses.
    pub fn regions(&self) -> &[Region] {
        self.regions.as_deref().unwrap_or_default()
    }

    /// The symbols of a program that was written as IR, where the user's names are the IR's own.
    pub fn of_every_variable(program: &Program) -> Self {
        let mut variables = Vec::new();
        for (value, variable) in &program.vars {
            variables.push(Symbol { name: variable.name.clone(), value, stamp: None });
        }
        Self { variables, ..Self::default() }
    }
}
