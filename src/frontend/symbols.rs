//! The user's names for things, which is what a debugger or a console needs beyond the IR.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::ir::{Program, Var};

/// What a front end tells a debugger about a program. Each language fills in the parts that it has.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    pub accumulator: Option<Var>,
    pub registers: Option<ControlRegisters>,
    pub variables: Vec<Symbol>,
    /// The positions of the instructions, on a machine that keeps its program in memory.
    pub code: BTreeSet<u32>,
    /// The addresses that those instructions name as data.
    pub data: BTreeSet<u32>,
    /// Each line as far as it was read, in a language that ignores the rest.
    pub lines_as_read: BTreeMap<u32, String>,
    /// Each label, with the number of its line.
    pub labels: Vec<(String, u32)>,
    /// The cells of memory that have names, in the order of their addresses.
    pub cells: Vec<NamedCell>,
    /// For each word that is one of several made from a line, which part of that line it is.
    pub notes: BTreeMap<usize, String>,
    pub subroutines: Subroutines,
    /// The arrays and strings, in a language that has them. The user then sees no other part of memory.
    pub regions: Option<Vec<Region>>,
    /// No value is larger than this, nor below its negative.
    pub largest: Option<i64>,
    /// Whether `Total` and `total` are one name.
    pub ignores_case: bool,
    /// In the sandbox, `clearmem` unsets every variable at once, by adding one to this counter.
    pub epoch: Option<Var>,
}

/// The variables of a loop that fetches and decodes words.
#[derive(Clone, Copy, Debug)]
pub struct ControlRegisters {
    pub counter: Var,
    pub instruction: Var,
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

/// A cell of a program in assembly, and what it is called.
#[derive(Clone, Debug)]
pub struct NamedCell {
    pub name: String,
    pub address: usize,
    pub kind: CellKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellKind {
    /// An instruction with a label.
    Label,
    Variable,
    /// A cell that is known by the variable before it, as `table+2` is.
    Element,
    /// A cell that the assembler made for `#5`.
    Constant,
}

/// How a debugger can tell that a subroutine has returned.
#[derive(Clone, Debug, Default)]
pub enum Subroutines {
    /// The language has none.
    #[default]
    None,
    /// This variable counts the calls that are waiting to return.
    Counted(Var),
    Linked(Linkage),
}

/// The subroutines of a program that calls and returns with ordinary branches.
#[derive(Clone, Debug)]
pub struct Linkage {
    /// The addresses of the branches that call.
    pub calls: BTreeSet<usize>,
    /// The addresses of the branches that return.
    pub returns: BTreeSet<usize>,
    /// For each address, whether it is part of a subroutine.
    pub is_inside: Vec<bool>,
}

impl Symbols {
    /// The first name of the cell at `address`.
    pub fn cell_at(&self, address: usize) -> Option<&NamedCell> {
        let cell = self.cells.get(self.cells.partition_point(|cell| cell.address < address))?;
        if cell.address == address { Some(cell) } else { None }
    }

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
