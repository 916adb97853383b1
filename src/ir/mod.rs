//! The intermediate representation (IR) that every front end lowers to and every engine runs.
//!
//! A [`Program`] is a graph of *basic blocks*: lists of instructions that are entered only at the top
//! and left only at the bottom. They work on typed variables and on one array of memory.
//!
//! A variable may be assigned any number of times, so this is not static single assignment (SSA) form.
//! That keeps it close to the machines it describes, lets a debugger show a variable by its name, and
//! lets a pass copy a block by cloning it. Cranelift builds SSA later.
//!
//! A program keeps its variables, blocks and messages in tables, and everything else refers to them by
//! index. So a [`Block`] is only a number, and `program.blocks[block]` is the [`BasicBlock`] itself. A
//! `PrimaryMap` is a `Vec` with such a typed index. A `SecondaryMap` holds something more about each
//! entry of one, and gives a default for those that it has not been told of.
//!
//! Read `instruction.rs` next. `docs/ir.md` is the reference for the text form.

pub mod analysis;
mod builder;
mod edit;
mod evaluate;
mod instruction;
mod operands;
pub mod print;
pub mod verify;

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use builder::Builder;
pub use instruction::*;

pub use crate::runtime::dump::Layout;
pub use crate::runtime::number::Number;
pub use crate::runtime::strings::Packing;
use crate::source::Line;

/// The first word of IR text. The format's version follows it.
pub const MAGIC: &str = "toycc-ir";
/// The version of IR text that toycc writes.
pub const FORMAT_VERSION: i64 = 1;

/// The index of a variable in [`Program::vars`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var);

/// The index of a basic block in [`Program::blocks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block);

/// The index of a fault's message in [`Program::messages`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MessageId(u32);
entity_impl!(MessageId);

/// The index of a text in [`Program::texts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextId(u32);
entity_impl!(TextId);

/// Where in the user's program something is: a line number, or on a word machine an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    /// Stands for whichever position the last `locate` instruction gave.
    pub const LOCATED: Self = Self(crate::runtime::description::LOCATED);
}

/// The type of a value. Both have 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Float,
}

impl Type {
    /// The type of `number`.
    pub fn of(number: Number) -> Self {
        match number {
            Number::Int(_) => Self::Int,
            Number::Float(_) => Self::Float,
        }
    }

    /// The value of this type that equals `whole`.
    pub fn number(self, whole: i64) -> Number {
        match self {
            Self::Int => Number::Int(whole),
            Self::Float => Number::Float(whole as f64),
        }
    }

    /// The value of this type that is stored as `bits`.
    pub fn decode(self, bits: u64) -> Number {
        Number::from_bits(bits, self == Self::Float)
    }

    /// Its name in IR text.
    pub fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Float => "float",
        }
    }
}

/// A whole program. It has no functions: its blocks make one control-flow graph.
#[derive(Clone, Debug)]
pub struct Program {
    pub origin: Origin,
    /// The limit to use when the user names none.
    pub step_limit: Option<u64>,
    pub memory: Memory,
    pub vars: PrimaryMap<Var, Variable>,
    /// What its faults say.
    pub messages: PrimaryMap<MessageId, Message>,
    /// What `print_text` prints.
    pub texts: PrimaryMap<TextId, String>,
    /// Execution starts at the first block, [`Program::ENTRY`].
    pub blocks: PrimaryMap<Block, BasicBlock>,
}

/// The source, as far as messages and listings quote it.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub file_name: String,
    /// The text of each line that has code, by its number.
    pub lines: BTreeMap<u32, String>,
    /// The line of each address. If there are any, positions are addresses.
    pub cell_lines: BTreeMap<u32, u32>,
}

/// The one array that `Load` and `Store` work on. It is empty in a language with only variables.
#[derive(Clone, Debug)]
pub struct Memory {
    /// The type of the `cells`.
    pub ty: Type,
    /// What each cell holds at the start.
    pub cells: Vec<Number>,
    /// How many cells for integers follow those, in a memory of floats. They start at 0. A load or a
    /// store must be to a cell of its own type.
    pub int_cells: usize,
    /// How a word is written. Only a word machine, such as the Simpletron, has a layout and a dump.
    pub layout: Option<Layout>,
    /// How a string is laid out in cells.
    pub packing: Packing,
    /// An index register is one more word after the last cell. It starts at 0, and the dump shows it.
    pub has_index_register: bool,
}

impl Memory {
    /// How many addresses can be loaded and stored.
    pub fn words(&self) -> usize {
        self.cells.len() + usize::from(self.has_index_register) + self.int_cells
    }

    /// The addresses at which a value of type `ty` can be loaded and stored.
    pub fn addresses(&self, ty: Type) -> Range<i64> {
        let end = self.words() as i64;
        let first_int_cell = end - self.int_cells as i64;
        if ty == self.ty { 0..first_int_cell } else { first_int_cell..end }
    }
}

/// A variable's declaration.
#[derive(Clone, Debug)]
pub struct Variable {
    /// The name is only for people. Two may be the same, since the printer tells them apart.
    pub name: String,
    /// The value at the start, which also gives the variable its type.
    pub initial: Number,
}

impl Variable {
    /// Whether it holds integers or floats.
    pub fn ty(&self) -> Type {
        Type::of(self.initial)
    }
}

/// The text of a fault.
#[derive(Clone, Debug)]
pub struct Message {
    /// What IR text calls it.
    pub name: String,
    /// What went wrong. A `{}` in it stands for the fault's value.
    pub cause: String,
    /// What the user can do about it. It may be empty.
    pub cure: String,
    /// It belongs to the checks that toycc adds to IR from a file, and the file's author never saw.
    pub is_implicit: bool,
}

/// Instructions that always run together, from the first to the last.
#[derive(Clone, Debug)]
pub struct BasicBlock {
    pub name: String,
    /// A cold block is expected to run rarely. It is placed out of the way, and is not worth copying.
    pub cold: bool,
    /// This is the header of a loop that a pass has finished with, and that no other should copy.
    pub is_settled: bool,
    /// A title for a block that a first reading can skip, such as a copy made by a pass. The pages
    /// that show the IR fold it away under this title. It has no effect on the code.
    pub aside: Option<&'static str>,
    pub insts: Vec<Inst>,
    pub end: Terminator,
    /// The position of the terminator.
    pub end_at: Position,
}

impl BasicBlock {
    /// An ordinary block: neither cold nor set aside.
    pub fn new(
        name: impl Into<String>,
        insts: Vec<Inst>,
        end: Terminator,
        end_at: Position,
    ) -> Self {
        Self { name: name.into(), cold: false, is_settled: false, aside: None, insts, end, end_at }
    }

    /// A measure of the block's code, for passes that limit how much they copy. Each instruction
    /// counts as one, and so do the terminator and each case of a switch.
    pub fn size(&self) -> usize {
        let mut size = self.insts.len() + 1;
        if let Terminator::Switch { cases, .. } = &self.end {
            size += cases.len();
        }
        size
    }
}

impl Origin {
    /// The number of the source line that `position` is on, if it is on one.
    pub fn line_at(&self, position: Position) -> Option<u32> {
        let positions_are_addresses = !self.cell_lines.is_empty();
        if positions_are_addresses {
            self.cell_lines.get(&position.0).copied()
        } else if self.lines.contains_key(&position.0) {
            Some(position.0)
        } else {
            None
        }
    }

    /// The line without its comment.
    pub fn code(&self, line: u32) -> String {
        Line { number: line, text: self.text(line) }.code()
    }

    /// The line as it was written. It is empty if there is no such line.
    pub fn text(&self, line: u32) -> &str {
        self.lines.get(&line).map_or("", String::as_str)
    }
}

impl Program {
    /// The block at which execution starts.
    pub const ENTRY: Block = Block(0);

    /// A program with nothing in it yet. A [`Builder`] gives it its blocks.
    pub fn new(file_name: &str) -> Self {
        Self {
            origin: Origin { file_name: file_name.to_owned(), ..Origin::default() },
            step_limit: None,
            memory: Memory {
                ty: Type::Int,
                cells: Vec::new(),
                int_cells: 0,
                layout: None,
                packing: Packing::Packed,
                has_index_register: false,
            },
            vars: PrimaryMap::new(),
            messages: PrimaryMap::new(),
            texts: PrimaryMap::new(),
            blocks: PrimaryMap::new(),
        }
    }

    /// Declares a variable, whose type is that of its `initial` value.
    pub fn add_var(&mut self, name: impl Into<String>, initial: Number) -> Var {
        self.vars.push(Variable { name: name.into(), initial })
    }

    /// Declares a message for faults to use.
    pub fn add_message(&mut self, name: &str, cause: impl Into<String>, cure: &str) -> MessageId {
        let message = Message {
            name: name.into(),
            cause: cause.into(),
            cure: cure.into(),
            is_implicit: false,
        };
        self.messages.push(message)
    }

    /// Whether `op` adds to the count of instructions executed, which is a pass's score. What toycc
    /// adds to a file's IR is free. So is every `step`, or a pass could gain by deleting them.
    pub fn is_scored(&self, op: &Op) -> bool {
        match op {
            Op::Step(_) | Op::StepEither { .. } => false,
            _ => !self.is_implicit_check(op),
        }
    }

    /// Whether `op` is a check that toycc added when it read the program from a file of IR.
    pub fn is_implicit_check(&self, op: &Op) -> bool {
        matches!(op, Op::Check { fault, .. } if self.messages[fault.message].is_implicit)
    }

    /// The type of a variable or a constant.
    pub fn type_of(&self, operand: impl Into<Operand>) -> Type {
        match operand.into() {
            Operand::Var(var) => self.vars[var].ty(),
            Operand::Const(number) => Type::of(number),
        }
    }

    /// The sum of each one's [`BasicBlock::size`].
    pub fn size_of(&self, blocks: &[Block]) -> usize {
        blocks.iter().map(|&block| self.blocks[block].size()).sum()
    }
}
