//! The names that a program declares.

use std::collections::HashMap;

use super::ast::{Cell, CellId, Opcode};
use super::line::fold_case;
use crate::source::Word;

/// The symbol table: the cell that each name stands for. Upper and lower case are the same.
#[derive(Default)]
pub struct Names {
    pub cells: Vec<Cell>,
    ids: HashMap<String, CellId>,
}

impl Names {
    /// The cell called `name`, if there is one.
    pub fn find(&self, name: &str) -> Option<CellId> {
        self.ids.get(&fold_case(name)).copied()
    }

    /// Whether there is a cell called `name`.
    pub fn contains(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// The cells that can be the operand of `opcode`. Labels suit every opcode, and are declared first.
    pub fn suited_to(&self, opcode: Opcode) -> &[Cell] {
        &self.cells[..self.cells.partition_point(|cell| cell.suits(opcode))]
    }

    /// Adds a cell called `name`. `labels` is the statement that the name stands before, if any.
    pub fn declare(&mut self, name: Word, initial: f64, labels: Option<usize>) {
        self.ids.insert(fold_case(name.text), self.cells.len());
        self.cells.push(Cell { name: name.text.to_owned(), span: name.span, initial, labels });
    }
}
