//! A program as the machine sees it: a word in each cell of memory.
//!
//! Nothing marks a word as code or as data. `+1007` is the instruction "read into cell 07" if
//! execution comes to its cell, and the number 1007 if an instruction names that cell. Execution starts
//! at cell 0, and a cell that the source leaves out holds 0.

use super::Address;
use super::machine::{Instruction, Machine};
use crate::ir::Number;
use crate::source::Span;

/// A machine with a program loaded.
#[derive(Clone, Debug)]
pub struct Image {
    pub machine: Machine,
    pub cells: Vec<Number>,
    /// Where the source gives each cell, if it does.
    pub spans: Vec<Option<Span>>,
    /// Where the file has -9999, if that was taken as the end of the program, and the cell that it would
    /// have filled as a word. It is kept only for a warning.
    pub short_sentinel: Option<(Address, Span)>,
    /// The reader has warned that it may have missed a word, which is enough to explain an empty cell.
    pub may_lack_words: bool,
}

impl Image {
    /// A machine whose cells all hold 0.
    pub fn empty(machine: Machine) -> Self {
        let cells = vec![machine.word_type.number(0); machine.cells];
        let spans = vec![None; machine.cells];
        Self { machine, cells, spans, short_sentinel: None, may_lack_words: false }
    }

    /// The word in a cell, as a file would spell it.
    pub fn word_in(&self, cell: Address) -> String {
        self.machine.layout.word(self.cells[cell]).to_string()
    }

    /// The word in a cell taken apart, if it is an instruction.
    pub fn instruction_in(&self, cell: Address) -> Option<Instruction> {
        self.machine.decode(self.cells[cell])
    }

    /// Whether the word in a cell has an opcode other than 0, and can be run.
    pub fn looks_like_code(&self, cell: Address) -> bool {
        self.machine.deliberate(self.cells[cell]).is_some()
    }

    /// Whether the word in a cell is a halt.
    pub fn halts_at(&self, cell: Address) -> bool {
        self.instruction_in(cell).is_some_and(|instruction| instruction.operation.halts())
    }

    /// The last cell that the source gives.
    pub fn last_given(&self) -> Option<Address> {
        self.spans.iter().rposition(Option::is_some)
    }

    /// For each cell, whether any word, read as an instruction, uses it as data.
    pub fn operands(&self) -> Vec<bool> {
        let mut is_operand = vec![false; self.cells.len()];
        for instruction in self.cells.iter().filter_map(|&word| self.machine.deliberate(word)) {
            if instruction.operation.uses_cell() {
                is_operand[instruction.operand] = true;
            }
        }
        is_operand
    }

    /// Whether it starts with an instruction, and has another.
    pub fn holds_program(&self) -> bool {
        let is_instruction = |word: &Number| self.machine.decode(*word).is_some();
        is_instruction(&self.cells[0]) && self.cells[1..].iter().any(is_instruction)
    }
}
