//! The intermediate representation that every front end lowers to and every engine runs.
//!
//! A program is a graph of basic blocks over typed, mutable variables and one array of memory.
//! It is not in SSA form: that keeps it close to the machines it describes, lets a debugger show a
//! variable by its name, and lets a pass copy a block by cloning it. Cranelift builds SSA later.
//!
//! `docs/ir.md` is the reference for the text form and for what each instruction means.

pub mod analysis;
mod builder;
mod evaluate;
mod instruction;
pub mod print;
pub mod verify;

use std::collections::BTreeMap;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use builder::Builder;
pub use instruction::*;

pub use crate::runtime::dump::Layout;
pub use crate::runtime::number::Number;
pub use crate::runtime::strings::Packing;
use crate::source::Line;

/// The first word of IR text. The format's version follows it.
pub const MAGIC: &str = "toycc-ir";
pub const FORMAT_VERSION: i64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MessageId(u32);
entity_impl!(MessageId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextId(u32);
entity_impl!(TextId);

/// Where in the user's program something is: a line number, or on a word machine an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    /// Wherever the last `locate` instruction said.
    pub const LOCATED: Self = Self(crate::runtime::description::LOCATED);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Float,
}

impl Type {
    pub fn of(number: Number) -> Self {
        match number {
            Number::Int(_) => Self::Int,
            Number::Float(_) => Self::Float,
        }
    }

    pub fn number(self, whole: i64) -> Number {
        match self {
            Self::Int => Number::Int(whole),
            Self::Float => Number::Float(whole as f64),
        }
    }

    pub fn decode(self, bits: u64) -> Number {
        Number::from_bits(bits, self == Self::Float)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Float => "float",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub origin: Origin,
    /// The limit to use when the user names none.
    pub step_limit: Option<u64>,
    pub memory: Memory,
    pub vars: PrimaryMap<Var, Variable>,
    pub messages: PrimaryMap<MessageId, Message>,
    /// What `print_text` prints.
    pub texts: PrimaryMap<TextId, String>,
    /// Execution starts at the first.
    pub blocks: PrimaryMap<Block, BasicBlock>,
}

/// The source, as far as messages and listings quote it.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub file_name: String,
    pub lines: BTreeMap<u32, String>,
    /// The line of each address. If there are any, positions are addresses.
    pub cell_lines: BTreeMap<u32, u32>,
}

#[derive(Clone, Debug)]
pub struct Memory {
    pub ty: Type,
    pub cells: Vec<Number>,
    /// Given for a word machine, which has a dump and its own form of strings.
    pub layout: Option<Layout>,
    pub packing: Packing,
    /// If so, it is one more word after the last cell. It starts at 0, and the dump shows it.
    pub has_index_register: bool,
}

impl Memory {
    /// How many addresses can be loaded and stored.
    pub fn words(&self) -> usize {
        self.cells.len() + usize::from(self.has_index_register)
    }
}

/// Names are for people. They need not differ, as the printer makes them do so.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub initial: Number,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub name: String,
    /// `{}` in it stands for the fault's value.
    pub cause: String,
    pub cure: String,
}

#[derive(Clone, Debug)]
pub struct BasicBlock {
    pub name: String,
    /// Expected to run rarely: it is placed out of the way, and not worth copying.
    pub cold: bool,
    /// What to call the block, if it stands beside the program's main line. Views fold it.
    pub aside: Option<&'static str>,
    pub insts: Vec<Inst>,
    pub end: Terminator,
    pub end_at: Position,
}

impl BasicBlock {
    pub fn new(
        name: impl Into<String>,
        insts: Vec<Inst>,
        end: Terminator,
        end_at: Position,
    ) -> Self {
        Self { name: name.into(), cold: false, aside: None, insts, end, end_at }
    }

    /// What the block counts for in any budget: its instructions, its terminator, and each case of
    /// a switch.
    pub fn size(&self) -> usize {
        let cases = if let Terminator::Switch { cases, .. } = &self.end { cases.len() } else { 0 };
        self.insts.len() + 1 + cases
    }
}

impl Origin {
    pub fn line_at(&self, position: Position) -> Option<u32> {
        if self.cell_lines.is_empty() {
            self.lines.contains_key(&position.0).then_some(position.0)
        } else {
            self.cell_lines.get(&position.0).copied()
        }
    }

    /// The line without its comment.
    pub fn code(&self, line: u32) -> String {
        Line { number: line, text: self.text(line) }.code()
    }

    pub fn text(&self, line: u32) -> &str {
        self.lines.get(&line).map_or("", String::as_str)
    }
}

impl Program {
    pub const ENTRY: Block = Block(0);

    pub fn new(file_name: &str) -> Self {
        Self {
            origin: Origin { file_name: file_name.to_owned(), ..Origin::default() },
            step_limit: None,
            memory: Memory {
                ty: Type::Int,
                cells: Vec::new(),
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

    pub fn add_var(&mut self, name: impl Into<String>, initial: Number) -> Var {
        self.vars.push(Variable { name: name.into(), initial })
    }

    pub fn add_message(&mut self, name: &str, cause: impl Into<String>, cure: &str) -> MessageId {
        self.messages.push(Message { name: name.into(), cause: cause.into(), cure: cure.into() })
    }

    pub fn type_of(&self, operand: impl Into<Operand>) -> Type {
        match operand.into() {
            Operand::Var(var) => Type::of(self.vars[var].initial),
            Operand::Const(number) => Type::of(number),
        }
    }

    /// The sum of each one's [`BasicBlock::size`].
    pub fn size_of(&self, blocks: &[Block]) -> usize {
        blocks.iter().map(|&block| self.blocks[block].size()).sum()
    }

    /// Moves the instructions from `index` on, and the terminator, to a new block that follows.
    pub fn split_block(&mut self, block: Block, index: usize) -> Block {
        let rest = self.blocks.next_key();
        let first = &mut self.blocks[block];
        let insts = first.insts.split_off(index);
        let end = std::mem::replace(&mut first.end, Terminator::Jump(rest));
        let second = BasicBlock { name: first.name.clone(), insts, end, ..*first };
        first.end_at = second.insts.first().map_or(second.end_at, |inst| inst.at);
        self.blocks.push(second)
    }

    /// If `block` ends in a switch of over `most_cases`, makes that a binary search for a small one.
    pub fn split_switch(&mut self, block: Block, most_cases: usize) {
        let mut pending = vec![block];
        while let Some(block) = pending.pop() {
            let data = &mut self.blocks[block];
            let Terminator::Switch { value, ref mut cases, default } = data.end else { continue };
            if cases.len() <= most_cases.max(1) {
                continue;
            }
            cases.sort_unstable();
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let when = Comparison::Lt.of(value, upper[0].0);
            let halves = [lower, upper].map(|half| BasicBlock {
                name: data.name.clone(),
                cold: data.cold,
                aside: data.aside,
                insts: Vec::new(),
                end: Terminator::Switch { value, cases: half.to_vec(), default },
                end_at: data.end_at,
            });
            let [then, otherwise] = halves.map(|half| self.blocks.push(half));
            self.blocks[block].end = Terminator::Branch { when, then, otherwise };
            pending.extend([then, otherwise]);
        }
    }

    /// Makes `from` run `insts` on its way to `to`, and only then.
    pub fn split_edge(&mut self, from: Block, to: Block, insts: Vec<Inst>) -> Block {
        let (source, target) = (&self.blocks[from], &self.blocks[to]);
        let mut between = BasicBlock::new(
            format!("to_{}", target.name),
            insts,
            Terminator::Jump(to),
            source.end_at,
        );
        between.cold = source.cold || target.cold;
        between.aside = source.aside.or(target.aside);
        let between = self.blocks.push(between);
        self.blocks[from].end.redirect(to, between);
        between
    }

    /// Copies `blocks`. The copies jump to each other, and elsewhere to the same places.
    pub fn copy_blocks(&mut self, blocks: &[Block]) -> BTreeMap<Block, Block> {
        let mut copy = |&block: &Block| (block, self.blocks.push(self.blocks[block].clone()));
        let copies: BTreeMap<Block, Block> = blocks.iter().map(&mut copy).collect();
        for &copy in copies.values() {
            for target in self.blocks[copy].end.targets_mut() {
                *target = copies.get(target).copied().unwrap_or(*target);
            }
        }
        copies
    }
}
