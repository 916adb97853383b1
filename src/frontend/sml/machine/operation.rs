//! Every instruction that some course's Simpletron has, as one table.
//!
//! A row says what the operand means and what is done with it. Native code, the general loop, the
//! warnings, the listings, the assembler and the help all work from those two and never from a name,
//! so an instruction that pairs them in a new way is a new row and nothing else.

use std::fmt;

/// What an instruction works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    /// The cell whose address is the operand.
    Cell,
    /// The operand is where to go on.
    Target,
    /// The operand itself.
    Value,
    /// Minus the operand. Such an instruction is written as a negative word.
    NegatedValue,
    /// The cell whose address is in the index register. This and the rest ignore the operand.
    AtIndex,
    Accumulator,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Read,
    Write,
    Load,
    Store,
    Calculate(Arithmetic),
    Branch(When),
    Halt,
    Debug,
    Newline,
    ReadString,
    WriteString,
    SetIndex,
    /// Adds this to the index register.
    StepIndex(i64),
    SwapIndex,
    Pass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Divide,
    Multiply,
    Remainder,
    Exponent,
}

/// What the accumulator must be for a branch to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    Negative,
    Zero,
    Positive,
    NotZero,
}

struct Row {
    name: &'static str,
    operand: OperandKind,
    effect: Effect,
    about: &'static str,
}

#[rustfmt::skip]
const TABLE: &[Row] = {
    use {Arithmetic::*, Effect::*, OperandKind::*, When::*};
    const fn row(name: &'static str, operand: OperandKind, effect: Effect, about: &'static str) -> Row {
        Row { name, operand, effect, about }
    }
    &[
        row("read",          Cell,         Read,                 "Read a number into the cell"),
        row("write",         Cell,         Write,                "Print the cell"),
        row("load",          Cell,         Load,                 "Copy the cell to the accumulator"),
        row("store",         Cell,         Store,                "Copy the accumulator to the cell"),
        row("add",           Cell,         Calculate(Add),       "Add the cell to the accumulator"),
        row("subtract",      Cell,         Calculate(Subtract),  "Take the cell from the accumulator"),
        row("divide",        Cell,         Calculate(Divide),    "Divide the accumulator by the cell"),
        row("multiply",      Cell,         Calculate(Multiply),  "Multiply the accumulator by the cell"),
        row("remainder",     Cell,         Calculate(Remainder), "Divide by the cell, and keep what is left over"),
        row("exponent",      Cell,         Calculate(Exponent),  "Raise the accumulator to the power in the cell"),
        row("branch",        Target,       Branch(Always),       "Go to the address"),
        row("branchneg",     Target,       Branch(Negative),     "Go there if the accumulator is below 0"),
        row("branchzero",    Target,       Branch(Zero),         "Go there if the accumulator is 0"),
        row("halt",          Nothing,      Halt,                 "End the program"),
        row("debug",         Value,        Debug,                "Dump after every instruction; with operand 0, stop that"),
        row("newline",       Nothing,      Newline,              "Print an empty line"),
        row("readstring",    Cell,         ReadString,           "Read a line of text, and store it from the cell on"),
        row("writestring",   Cell,         WriteString,          "Print the text stored from the cell on"),
        row("loadi",         Value,        Load,                 "Put the operand itself in the accumulator"),
        row("addi",          Value,        Calculate(Add),       "Add the operand itself"),
        row("subtracti",     Value,        Calculate(Subtract),  "Subtract the operand itself"),
        row("multiplyi",     Value,        Calculate(Multiply),  "Multiply by the operand itself"),
        row("dividei",       Value,        Calculate(Divide),    "Divide by the operand itself"),
        row("remainderi",    Value,        Calculate(Remainder), "Divide by the operand itself, and keep what is left over"),
        row("setx",          Cell,         SetIndex,             "Copy the cell to the index register, x"),
        row("incx",          Nothing,      StepIndex(1),         "Add 1 to x"),
        row("decx",          Nothing,      StepIndex(-1),        "Take 1 from x"),
        row("swap",          Nothing,      SwapIndex,            "Exchange x and the accumulator"),
        row("loadx",         AtIndex,      Load,                 "Load the cell whose address is in x"),
        row("storex",        AtIndex,      Store,                "Store to the cell whose address is in x"),
        row("addx",          AtIndex,      Calculate(Add),       "Add the cell whose address is in x"),
        row("subtractx",     AtIndex,      Calculate(Subtract),  "Subtract the cell whose address is in x"),
        row("multiplyx",     AtIndex,      Calculate(Multiply),  "Multiply by the cell whose address is in x"),
        row("dividex",       AtIndex,      Calculate(Divide),    "Divide by the cell whose address is in x"),
        row("branchpos",     Target,       Branch(Positive),     "Go there if the accumulator is above 0"),
        row("branchnonzero", Target,       Branch(NotZero),      "Go there if the accumulator is not 0"),
        row("writeacc",      Accumulator,  Write,                "Print the accumulator"),
        row("nop",           Nothing,      Pass,                 "Do nothing"),
        // These two cannot be given numbers. See the constants below.
        row("loadi",         NegatedValue, Load,                 "Put minus the operand in the accumulator"),
        row("nop",           Nothing,      Pass,                 "Do nothing"),
    ]
};

/// A row of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Operation(usize);

impl Operation {
    /// A negative word with the opcode of `loadi`.
    pub const LOAD_NEGATED: Self = Self(TABLE.len() - 2);
    /// Opcode 0 under `--zero-is-nop`.
    pub const SKIPPED: Self = Self(TABLE.len() - 1);

    /// Those that can be given a number.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::LOAD_NEGATED.0).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|operation| operation.name().eq_ignore_ascii_case(name))
    }

    /// The one that has this effect on this kind of operand.
    pub fn with(effect: Effect, operand: OperandKind) -> Option<Self> {
        Self::all().find(|operation| (operation.effect(), operation.operand()) == (effect, operand))
    }

    pub fn name(self) -> &'static str {
        TABLE[self.0].name
    }

    pub fn operand(self) -> OperandKind {
        TABLE[self.0].operand
    }

    pub fn effect(self) -> Effect {
        TABLE[self.0].effect
    }

    /// One line of help.
    pub fn about(self) -> &'static str {
        TABLE[self.0].about
    }

    pub fn is_branch(self) -> bool {
        self.operand() == OperandKind::Target
    }

    pub fn halts(self) -> bool {
        self.effect() == Effect::Halt
    }

    /// Whether execution can go on to the next cell.
    pub fn falls_through(self) -> bool {
        !matches!(self.effect(), Effect::Branch(When::Always) | Effect::Halt)
    }

    /// Whether its operand is an address, which must then lie in memory.
    pub fn takes_address(self) -> bool {
        self.uses_cell() || self.is_branch()
    }

    pub fn ignores_operand(self) -> bool {
        use OperandKind::{Accumulator, AtIndex, Nothing};
        matches!(self.operand(), AtIndex | Accumulator | Nothing)
    }

    /// Whether it works on the cell that its operand names.
    pub fn uses_cell(self) -> bool {
        self.operand() == OperandKind::Cell
    }

    pub fn reads_cell(self) -> bool {
        self.uses_cell() && !self.writes_memory()
    }

    pub fn writes_cell(self) -> bool {
        self.uses_cell() && self.writes_memory()
    }

    pub fn writes_at_index(self) -> bool {
        self.operand() == OperandKind::AtIndex && self.writes_memory()
    }

    pub fn writes_memory(self) -> bool {
        matches!(self.effect(), Effect::Read | Effect::Store | Effect::ReadString)
    }

    pub fn needs_index_register(self) -> bool {
        self.operand() == OperandKind::AtIndex
            || matches!(self.effect(), Effect::SetIndex | Effect::StepIndex(_) | Effect::SwapIndex)
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
