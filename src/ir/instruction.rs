//! The instruction set.
//!
//! A block is a list of [`Inst`]s, which run in order, and one [`Terminator`], which says where to go
//! next. An instruction is an [`Op`] with its position in the source. The commonest assigns an
//! [`Expr`] to a variable. Expressions do not nest: each [`Operand`] is a variable or a constant, so
//! this is what textbooks call *three-address code*. The comments give each one's text form.
//!
//! A *step* is one instruction of the user's program, however many it takes here. A run may be limited
//! to so many steps, and the *fuel* is how many it has left. A *fault* is an error that ends a run.
//!
//! A few instructions have a precondition, and whoever emits one must put a check before it: a
//! divisor is not zero, the operands of a division are within its [`Width`], and an address lies in
//! memory. Together with how numbers print, this means that no program can tell -0 from 0.

use std::ops::RangeInclusive;

use super::{Block, MessageId, Number, Position, TextId, Var};
pub use crate::runtime::services::{Request, UNBOUNDED};

/// A value that an instruction reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Var(Var),
    Const(Number),
}

/// An instruction: what to do, and where in the source it comes from.
#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub at: Position,
}

/// What an instruction does. A front end needs only `Assign`, `Store`, `Check`, `Step` and `Call`.
#[derive(Clone, Debug)]
pub enum Op {
    /// `x = add a, b`: computes a value, and keeps it in a variable.
    Assign(Var, Expr),
    /// `[address] = value`: writes a cell of memory.
    Store { address: Operand, value: Operand },
    /// `if a == 0 fault NAME`: ends the run with a fault if `when` holds.
    Check {
        when: Condition,
        fault: Fault,
        /// The steps that have run by now, but whose `Step` a pass has moved to later on. If the
        /// limit falls among them, the run ended there, and the fault is not reported.
        unpaid: Vec<Position>,
    },
    /// `step`: counts one step for each position. If the fuel runs out, the run ends at that one.
    Step(Vec<Position>),
    /// `step if a < b then 1 2 else 3`: counts one list of steps or the other, without a branch. One
    /// of the lists may be empty.
    StepEither { when: Condition, then: Vec<Position>, otherwise: Vec<Position> },
    /// `x = afford trips, 5`: counts the steps of many trips round a loop at once. If there is not
    /// enough fuel for them all, it counts as many whole trips as it can. `result` says how many.
    Afford { result: Var, trips: Operand, steps_each: u32 },
    /// `x = fuel left`: gives a number of steps that are sure to be allowed. There may be more.
    Fuel(Var),
    /// `spend 5`: counts so many steps, without testing the fuel. It has a precondition: `Fuel` has
    /// shown that there is enough.
    Spend(Operand),
    /// `locate a`: sets what [`Position::LOCATED`] means, for code that learns only as it runs which
    /// instruction of the user's it is carrying out.
    Locate(Operand),
    /// `print a`, `x = read int` and so on: asks the runtime for a service.
    Call {
        result: Option<Var>,
        service: Service,
        arguments: Vec<Operand>,
        /// A call may end the run, as on bad input. The dump then shows this as the accumulator.
        accumulator: Option<Operand>,
    },
}

/// A computation that gives a value, and has no other effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expr {
    /// `a`: the operand itself.
    Copy(Operand),
    /// `sqrt a` and the like.
    Unary(UnaryOp, Operand),
    /// `add a, b` and the like.
    Binary(BinaryOp, Operand, Operand),
    /// `[address]`: the value in a cell of memory.
    Load(Operand),
    /// `if x < y then a else b`: the first operand if the condition holds, and otherwise the second.
    Select(Condition, Operand, Operand),
}

/// An operation on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Sqrt,
    ToFloat,
    /// Drops the fraction. A float that is too large gives the nearest integer, and NaN gives 0.
    ToInt,
}

/// An operation on two values. Both of them and the result have one type.
///
/// An integer result that is too large *wraps* round, unless the operation is said to *saturate*,
/// which is to stop at the largest or smallest integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// On integers, it drops the fraction.
    Div(Width),
    /// The remainder has the sign of the first operand.
    Rem(Width),
    /// Raises `a` to the power `b`. On integers, it saturates.
    Pow,
    MulSaturating,
    Min,
    Max,
    /// How often `b` can be taken from `a` before that is negative: 0 if it is already, and the
    /// largest integer if it never will be.
    Fits,
}

/// What an integer division is promised about its operands. The less they vary, the faster it is.
///
/// `U31` means unsigned and within 31 bits, and so on. [`Width::operands`] gives the exact ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    U31,
    I32,
    U63,
    Full,
}

/// A test. It is never a value: it stands only in an instruction that acts on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    /// `a < b` and the like.
    Compare(Comparison, Operand, Operand),
    /// `a outside 0 to 99`: holds if `a` is below the first bound, above the second, or NaN.
    Outside(Operand, i64, i64),
}

/// The six ways to compare two numbers: `==`, `!=`, `<`, `<=`, `>` and `>=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// What to tell the user when a run ends in an error.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub message: MessageId,
    /// The value that the message quotes.
    pub value: Option<Operand>,
    /// The value that the dump shows as the accumulator.
    pub accumulator: Option<Operand>,
}

/// Something that the runtime does for a program. All input and output is here.
#[derive(Clone, Copy, Debug)]
pub enum Service {
    /// Gives the next number of the input.
    Read(Request),
    /// Prints a number with all its digits, on a line of its own.
    Print,
    /// Prints a float as the sandbox does, rounded.
    PrintRounded,
    /// Prints one of [`Program::texts`](super::Program::texts), on a line of its own.
    PrintText(TextId),
    Newline,
    ClearScreen,
    /// Reads a string into memory at an address, and gives the address after the string.
    ReadString,
    /// Prints the string that is in memory at an address.
    WriteString,
    /// Prints the whole machine. It takes the address and the word of the instruction just run.
    Dump,
}

/// How a block ends: it goes on to another block, or it ends the run.
#[derive(Clone, Debug)]
pub enum Terminator {
    /// `goto top`
    Jump(Block),
    /// `if a < b goto top else done`
    Branch { when: Condition, then: Block, otherwise: Block },
    /// `switch a, 1: one, 2: two, else other`
    Switch { value: Operand, cases: Vec<(i64, Block)>, default: Block },
    /// `halt`: ends the run with success. A dump, if one was asked for, shows `accumulator`.
    Halt { accumulator: Option<Operand> },
    /// `fault NAME`: ends the run with an error.
    Fault(Fault),
}

impl Operand {
    /// The variable, unless it is a constant.
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(var),
            Self::Const(_) => None,
        }
    }

    /// The constant, unless it is a variable.
    pub fn constant(self) -> Option<Number> {
        match self {
            Self::Var(_) => None,
            Self::Const(number) => Some(number),
        }
    }
}

impl From<Var> for Operand {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl From<Number> for Operand {
    fn from(number: Number) -> Self {
        Self::Const(number)
    }
}

impl From<i64> for Operand {
    fn from(value: i64) -> Self {
        Self::Const(Number::Int(value))
    }
}

impl From<f64> for Operand {
    fn from(value: f64) -> Self {
        Self::Const(Number::Float(value))
    }
}

impl UnaryOp {
    pub const ALL: [Self; 3] = [Self::Sqrt, Self::ToFloat, Self::ToInt];

    /// Its name in IR text.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::ToFloat => "to_float",
            Self::ToInt => "to_int",
        }
    }

    /// The expression that applies this operation to `operand`.
    pub fn of(self, operand: impl Into<Operand>) -> Expr {
        Expr::Unary(self, operand.into())
    }
}

impl BinaryOp {
    /// Division with no promise about the size of its operands, as a front end emits it.
    pub const DIV: Self = Self::Div(Width::Full);
    /// The remainder of such a division.
    pub const REM: Self = Self::Rem(Width::Full);

    /// Every operation, with the divisions in each of their widths.
    pub fn all() -> impl Iterator<Item = Self> {
        use BinaryOp::*;
        let divisions = Width::ALL.into_iter().flat_map(|width| [Div(width), Rem(width)]);
        [Add, Sub, Mul, Pow, MulSaturating, Min, Max, Fits].into_iter().chain(divisions)
    }

    /// Its name in IR text.
    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Mul => "mul",
            Self::Div(Width::U31) => "div.u31",
            Self::Div(Width::I32) => "div.i32",
            Self::Div(Width::U63) => "div.u63",
            Self::Div(Width::Full) => "div",
            Self::Rem(Width::U31) => "rem.u31",
            Self::Rem(Width::I32) => "rem.i32",
            Self::Rem(Width::U63) => "rem.u63",
            Self::Rem(Width::Full) => "rem",
            Self::Pow => "pow",
            Self::MulSaturating => "mul.sat",
            Self::Min => "min",
            Self::Max => "max",
            Self::Fits => "fits",
        }
    }

    /// Whether it works on floats. Every operation works on integers.
    pub fn takes_floats(self) -> bool {
        matches!(self, Self::Add | Self::Sub | Self::Mul | Self::DIV | Self::REM | Self::Pow)
    }

    /// The expression that applies this operation to two operands, as in `BinaryOp::Add.of(x, 1)`.
    pub fn of(self, left: impl Into<Operand>, right: impl Into<Operand>) -> Expr {
        Expr::Binary(self, left.into(), right.into())
    }
}

impl Width {
    /// The widths, from the fastest to the slowest.
    pub const ALL: [Self; 4] = [Self::U31, Self::I32, Self::U63, Self::Full];

    /// The range that both operands must lie in. The most negative integer is in none, since it cannot
    /// be divided by -1.
    pub fn operands(self) -> RangeInclusive<i64> {
        const HALF: i64 = i32::MAX as i64;
        match self {
            Self::U31 => 0..=HALF,
            Self::I32 => -HALF..=HALF,
            Self::U63 => 0..=i64::MAX,
            Self::Full => -i64::MAX..=i64::MAX,
        }
    }
}

impl Comparison {
    pub const ALL: [Self; 6] = [Self::Eq, Self::Ne, Self::Lt, Self::Le, Self::Gt, Self::Ge];

    /// How it is written in IR text.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        }
    }

    /// The opposite test, for integers. For floats there is none, because of NaN.
    pub fn negated(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
        }
    }

    /// The same test, for operands that have changed places.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Eq | Self::Ne => self,
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
        }
    }

    /// The condition that compares two operands in this way, as in `Comparison::Lt.of(x, 0)`.
    pub fn of(self, left: impl Into<Operand>, right: impl Into<Operand>) -> Condition {
        Condition::Compare(self, left.into(), right.into())
    }
}

impl Service {
    /// All but `Read` and `PrintText`, whose text has more to it than a name.
    pub const NAMED: [Self; 7] = [
        Self::Print,
        Self::PrintRounded,
        Self::Newline,
        Self::ClearScreen,
        Self::ReadString,
        Self::WriteString,
        Self::Dump,
    ];

    /// Its name in IR text.
    pub fn name(self) -> &'static str {
        match self {
            Self::Read(_) => "read",
            Self::Print => "print",
            Self::PrintRounded => "print_rounded",
            Self::PrintText(_) => "print_text",
            Self::Newline => "newline",
            Self::ClearScreen => "clear_screen",
            Self::ReadString => "read_string",
            Self::WriteString => "write_string",
            Self::Dump => "dump",
        }
    }
}

impl Fault {
    /// A fault with this message, which quotes no value.
    pub fn new(message: MessageId) -> Self {
        Self { message, value: None, accumulator: None }
    }

    /// The same fault, with `value` in place of the `{}` in its message.
    pub fn quoting(self, value: impl Into<Operand>) -> Self {
        Self { value: Some(value.into()), ..self }
    }
}

impl Op {
    /// Makes an instruction of this operation, at a position in the source.
    pub fn at(self, at: Position) -> Inst {
        Inst { op: self, at }
    }

    /// Whether any cell may be different after it.
    pub fn changes_memory(&self) -> bool {
        matches!(self, Self::Store { .. } | Self::Call { service: Service::ReadString, .. })
    }

    /// Whether it counts at least one step, whatever the variables hold.
    pub fn always_steps(&self) -> bool {
        match self {
            Self::StepEither { then, otherwise, .. } => !then.is_empty() && !otherwise.is_empty(),
            _ => matches!(self, Self::Step(_)),
        }
    }
}
