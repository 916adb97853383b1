//! A Toy program, with its names resolved: its *abstract syntax tree*.
//!
//! Nothing in Toy nests, so the tree is only a list of statements and a list of cells.

use crate::ir::Number;
use crate::source::{Listing, Span};

/// Which instruction a statement is. `docs/toy.md` says what each does.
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
    /// Every opcode with its name, in the order in which they are declared.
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

    /// The opcode that `word` names, in upper or lower case.
    pub fn named(word: &str) -> Option<Self> {
        for (opcode, name) in Self::ALL {
            if name.eq_ignore_ascii_case(word) {
                return Some(opcode);
            }
        }
        None
    }

    /// The names of all the instructions.
    pub fn names() -> impl ExactSizeIterator<Item = &'static str> {
        Self::ALL.iter().map(|&(_, name)| name)
    }

    /// Its name in a program.
    pub fn name(self) -> &'static str {
        let (_, name) = Self::ALL[self as usize];
        name
    }

    /// Whether a name or a number must follow it.
    pub fn has_operand(self) -> bool {
        !matches!(self, Self::Get | Self::Print | Self::Stop)
    }

    /// Whether its operand is a label, at which execution may go on.
    pub fn is_jump(self) -> bool {
        matches!(self, Self::Goto | Self::IfZero | Self::IfPos | Self::IfNeg)
    }

    /// Whether its operand may be a number, as well as a name.
    pub fn takes_number(self) -> bool {
        matches!(self, Self::Load | Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Mod)
    }
}

/// An index into [`Ast::cells`].
pub type CellId = usize;

/// A whole program. It has at least one statement.
#[derive(Debug)]
pub struct Ast {
    pub statements: Vec<Statement>,
    pub cells: Vec<Cell>,
    /// Whether `ifpos` jumps when the accumulator is zero. It does, except under the 2005 rules.
    pub ifpos_takes_zero: bool,
}

/// A line that holds an instruction or a value. The span says where it is in the source.
#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: Kind,
}

/// What a statement is.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// A line such as `add one`.
    Instruction(Opcode, Operand),
    /// A line such as `one 1`, which gives a cell its starting value. Running into it is a fault.
    Data(CellId),
}

/// What follows an opcode.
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
    /// The index of the statement that it labels, which may be one past the last. A cell that is
    /// declared only by a `store` to it labels nothing.
    pub labels: Option<usize>,
}

impl Statement {
    /// Whether it is an instruction, and not data.
    pub fn is_instruction(&self) -> bool {
        matches!(self.kind, Kind::Instruction(..))
    }
}

impl Operand {
    /// The cell that it names, if it is a name.
    pub fn cell(self) -> Option<CellId> {
        match self {
            Self::Cell(id) => Some(id),
            Self::None | Self::Number(_) => None,
        }
    }
}

impl Cell {
    /// Whether it can be the operand of `opcode`. Only a label can be jumped to.
    pub fn suits(&self, opcode: Opcode) -> bool {
        self.labels.is_some() || !opcode.is_jump()
    }
}

impl Ast {
    /// The statement that `cell` labels, if there is one.
    pub fn labelled_by(&self, cell: &Cell) -> Option<&Statement> {
        self.statements.get(cell.labels?)
    }

    /// The index of the statement that this one may jump to.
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

    /// The program as it was understood, which `toycc emit ast` prints.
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
            let label = match label {
                Some(name) => format!("{name}:"),
                None => String::new(),
            };
            let line = statement.span.line;
            listing.push(Some(line), format!("{line:3}  {label:10} {text}"));
        }
        listing
    }
}
