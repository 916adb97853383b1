//! Writes the words of an SML program, one after another.

pub const READ: usize = 10;
pub const WRITE: usize = 11;
pub const LOAD: usize = 20;
pub const STORE: usize = 21;
pub const ADD: usize = 30;
pub const SUBTRACT: usize = 31;
pub const DIVIDE: usize = 32;
pub const BRANCH: usize = 40;
pub const BRANCH_ZERO: usize = 42;
pub const HALT: usize = 43;

pub struct Words {
    address_digits: usize,
    lines: Vec<String>,
}

impl Words {
    /// For the machine of 1,000 cells.
    pub fn large() -> Self {
        Self { address_digits: 3, lines: Vec::new() }
    }

    /// For the machine of 10,000 cells.
    pub fn wide() -> Self {
        Self { address_digits: 4, lines: Vec::new() }
    }

    pub fn next_address(&self) -> usize {
        self.lines.len()
    }

    pub fn instruction(&mut self, opcode: usize, address: usize) {
        let digits = self.address_digits;
        self.lines.push(format!("+{opcode}{address:0digits$}\n"));
    }

    pub fn number(&mut self, value: usize) {
        let digits = self.address_digits + 2;
        self.lines.push(format!("+{value:0digits$}\n"));
    }

    /// The program's text, under a line of comment.
    pub fn source(&self, comment: &str) -> String {
        format!("{comment}\n{}", self.lines.concat())
    }
}
