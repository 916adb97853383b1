//! A Toy program, with its names resolved.

use crate::ir::Number;
use crate::source::{Listing, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    Get,
    Print,
    Load,
    Store,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Goto,
    IfZero,
    IfPos,
    IfNeg,
    Stop,
}

impl Opcode {
    pub const ALL: [(Self, &str); 14] = [
        (Self::Get, "get"),
        (Self::Print, "print"),
        (Self::Load, "load"),
        (Self::Store, "store"),
        (Self::Add, "add"),
        (Self::Sub, "sub"),
        (Self::Mul, "mul"),
        (Self::Div, "div"),
        (Self::Mod, "mod"),
        (Self::Goto, "goto"),
        (Self::IfZero, "ifzero"),
        (Self::IfPos, "ifpos"),
        (Self::IfNeg, "ifneg"),
        (Self::Stop, "stop"),
    ];

    pub fn named(word: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .find(|(_, name)| name.eq_ignore_ascii_case(word))
            .map(|&(opcode, _)| opcode)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|&(_, name)| name)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn has_operand(self) -> bool {
        !matches!(self, Self::Get | Self::Print | Self::Stop)
    }

    pub fn is_jump(self) -> bool {
        matches!(self, Self::Goto | Self::IfZero | Self::IfPos | Self::IfNeg)
    }
}

/// An index into [`Ast::cells`].
pub type CellId = usize;

#[derive(Debug)]
pub struct Ast {
    pub statements: Vec<Statement>,
    pub cells: Vec<Cell>,
    /// False under the 2005 rules.
    pub ifpos_takes_zero: bool,
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Instruction(Opcode, Operand),
    Data(CellId),
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    None,
    Number(f64),
    Cell(CellId),
}

/// Every name is a cell, and a declared one is a label as well.
#[derive(Debug)]
pub struct Cell {
    pub name: String,
    pub span: Span,
    pub initial: f64,
    /// The statement that it labels, which may be one past the last.
    pub labels: Option<usize>,
}

impl Ast {
    /// The statement that this one may jump to.
    pub fn target(&self, statement: &Statement) -> Option<usize> {
        match statement.kind {
            Kind::Instruction(opcode, Operand::Cell(cell)) if opcode.is_jump() => {
                self.cells[cell].labels
            }
            Kind::Instruction(..) | Kind::Data(_) => None,
        }
    }

    /// The first label of each statement, and of the place past the last.
    pub fn labels(&self) -> Vec<Option<&str>> {
        let mut labels = vec![None; self.statements.len() + 1];
        for cell in self.cells.iter().rev() {
            if let Some(statement) = cell.labels {
                labels[statement] = Some(cell.name.as_str());
            }
        }
        labels
    }

    pub fn listing(&self) -> Listing {
        let mut listing = Listing::default();
        for (statement, label) in self.statements.iter().zip(self.labels()) {
            let text = match statement.kind {
                Kind::Data(cell) => format!("data   {}", Number::Float(self.cells[cell].initial)),
                Kind::Instruction(opcode, Operand::None) => opcode.name().to_owned(),
                Kind::Instruction(opcode, Operand::Number(value)) => {
                    format!("{:6} number {}", opcode.name(), Number::Float(value))
                }
                Kind::Instruction(opcode, Operand::Cell(cell)) => {
                    let role = if opcode.is_jump() { "label" } else { "cell" };
                    format!("{:6} {role} {}", opcode.name(), self.cells[cell].name)
                }
            };
            let (line, label) =
                (statement.span.line, label.map_or(String::new(), |it| format!("{it}:")));
            listing.push(Some(line), format!("{line:3}  {label:10} {text}"));
        }
        listing
    }
}
