//! The instruction set.
//!
//! A few instructions have a precondition, and whoever emits one must put a check before it: a
//! divisor is not zero, the operands of a division are within its [`Width`], and an address lies in
//! memory. Together with how numbers print, this means that no program can tell -0 from 0.

use std::ops::RangeInclusive;

use super::{Block, MessageId, Number, Position, TextId, Var};
pub use crate::runtime::services::{Request, UNBOUNDED};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Var(Var),
    Const(Number),
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub at: Position,
}

#[derive(Clone, Debug)]
pub enum Op {
    Assign(Var, Expr),
    Store {
        address: Operand,
        value: Operand,
    },
    /// Ends the run with a fault if `when` holds. `unpaid` are steps that have run by now, and whose
    /// `Step` comes later.
    Check {
        when: Condition,
        fault: Fault,
        unpaid: Vec<Position>,
    },
    /// Counts these steps. If the limit falls among them, the run ends at that one.
    Step(Vec<Position>),
    /// Counts one list of steps or the other, without a branch. One may be empty.
    StepEither {
        when: Condition,
        then: Vec<Position>,
        otherwise: Vec<Position>,
    },
    /// Counts as many as the limit allows of `trips` runs of `steps_each` steps, and says how many.
    Afford {
        result: Var,
        trips: Operand,
        steps_each: u32,
    },
    /// Sets what [`Position::LOCATED`] means.
    Locate(Operand),
    /// Asks the runtime for something. That may end the run, with a dump that shows `accumulator`.
    Call {
        result: Option<Var>,
        service: Service,
        arguments: Vec<Operand>,
        accumulator: Option<Operand>,
    },
}

/// A computation with no effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expr {
    Copy(Operand),
    Unary(UnaryOp, Operand),
    Binary(BinaryOp, Operand, Operand),
    Load(Operand),
    /// The first operand if the condition holds, and otherwise the second.
    Select(Condition, Operand, Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Sqrt,
    ToFloat,
    /// Truncates and saturates. NaN gives 0.
    ToInt,
}

/// Both operands and the result have one type. Integers wrap unless said otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div(Width),
    Rem(Width),
    /// Saturates.
    Pow,
    MulSaturating,
    Min,
    Max,
    /// How often `b` can be taken from `a` before that is negative: 0 if it is already, and the
    /// largest integer if it never will be.
    Fits,
}

/// What an integer division is promised about its operands. The less they vary, the faster it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    U31,
    I32,
    U63,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Compare(Comparison, Operand, Operand),
    /// Not within these bounds, both included. NaN is outside.
    Outside(Operand, i64, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub message: MessageId,
    /// What the message quotes.
    pub value: Option<Operand>,
    /// What the dump shows.
    pub accumulator: Option<Operand>,
}

#[derive(Clone, Copy, Debug)]
pub enum Service {
    Read(Request),
    Print,
    PrintRounded,
    PrintText(TextId),
    Newline,
    ClearScreen,
    /// Takes an address, and gives the one after the string.
    ReadString,
    WriteString,
    /// Takes the address and the word of the instruction just run.
    Dump,
}

#[derive(Clone, Debug)]
pub enum Terminator {
    Jump(Block),
    Branch { when: Condition, then: Block, otherwise: Block },
    Switch { value: Operand, cases: Vec<(i64, Block)>, default: Block },
    Halt { accumulator: Option<Operand> },
    Fault(Fault),
}

impl Operand {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(var),
            Self::Const(_) => None,
        }
    }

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

    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::ToFloat => "to_float",
            Self::ToInt => "to_int",
        }
    }

    pub fn of(self, operand: impl Into<Operand>) -> Expr {
        Expr::Unary(self, operand.into())
    }
}

impl BinaryOp {
    pub const DIV: Self = Self::Div(Width::Full);
    pub const REM: Self = Self::Rem(Width::Full);

    pub fn all() -> impl Iterator<Item = Self> {
        use BinaryOp::*;
        let divisions = Width::ALL.into_iter().flat_map(|width| [Div(width), Rem(width)]);
        [Add, Sub, Mul, Pow, MulSaturating, Min, Max, Fits].into_iter().chain(divisions)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Mul => "mul",
            Self::Div(width) => ["div.u31", "div.i32", "div.u63", "div"][width as usize],
            Self::Rem(width) => ["rem.u31", "rem.i32", "rem.u63", "rem"][width as usize],
            Self::Pow => "pow",
            Self::MulSaturating => "mul.sat",
            Self::Min => "min",
            Self::Max => "max",
            Self::Fits => "fits",
        }
    }

    pub fn takes_floats(self) -> bool {
        matches!(self, Self::Add | Self::Sub | Self::Mul | Self::DIV | Self::REM | Self::Pow)
    }

    pub fn of(self, left: impl Into<Operand>, right: impl Into<Operand>) -> Expr {
        Expr::Binary(self, left.into(), right.into())
    }
}

impl Width {
    /// From the fastest to the slowest.
    pub const ALL: [Self; 4] = [Self::U31, Self::I32, Self::U63, Self::Full];

    /// The most negative integer is left out, since it cannot be divided by -1.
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

    pub fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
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
    pub fn new(message: MessageId) -> Self {
        Self { message, value: None, accumulator: None }
    }

    pub fn quoting(self, value: impl Into<Operand>) -> Self {
        Self { value: Some(value.into()), ..self }
    }
}

/// Defines `operands` and `operands_mut` from one `match`, which lists up to four optional operands.
macro_rules! operands {
    ($type:ty, |$this:ident| $list:expr) => {
        impl $type {
            pub fn operands(&self) -> impl Iterator<Item = Operand> {
                let $this = self;
                let list: [Option<&Operand>; 4] = $list;
                list.into_iter().flatten().copied()
            }

            pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
                let $this = self;
                let list: [Option<&mut Operand>; 4] = $list;
                list.into_iter().flatten()
            }
        }
    };
}

macro_rules! condition_operands {
    ($condition:expr, $third:expr, $fourth:expr) => {
        match $condition {
            Condition::Compare(_, a, b) => [Some(a), Some(b), $third, $fourth],
            Condition::Outside(a, ..) => [Some(a), None, $third, $fourth],
        }
    };
}

macro_rules! expr_operands {
    ($expr:expr) => {
        match $expr {
            Expr::Copy(a) | Expr::Unary(_, a) | Expr::Load(a) => [Some(a), None, None, None],
            Expr::Binary(_, a, b) => [Some(a), Some(b), None, None],
            Expr::Select(when, a, b) => condition_operands!(when, Some(a), Some(b)),
        }
    };
}

operands!(Condition, |condition| condition_operands!(condition, None, None));

operands!(Expr, |expr| expr_operands!(expr));

operands!(Op, |op| match op {
    Op::Assign(_, expr) => expr_operands!(expr),
    Op::Store { address, value } => [Some(address), Some(value), None, None],
    Op::Afford { trips: a, .. } | Op::Locate(a) => [Some(a), None, None, None],
    Op::StepEither { when, .. } => condition_operands!(when, None, None),
    Op::Check { when, fault: Fault { value, accumulator, .. }, .. } => {
        condition_operands!(when, value.into(), accumulator.into())
    }
    Op::Step(_) => [None, None, None, None],
    Op::Call { arguments, accumulator, .. } => {
        let mut arguments = IntoIterator::into_iter(arguments);
        [arguments.next(), arguments.next(), accumulator.into(), None]
    }
});

operands!(Terminator, |end| match end {
    Terminator::Jump(_) => [None, None, None, None],
    Terminator::Branch { when, .. } => condition_operands!(when, None, None),
    Terminator::Switch { value, .. } => [Some(value), None, None, None],
    Terminator::Halt { accumulator } => [accumulator.into(), None, None, None],
    Terminator::Fault(Fault { value, accumulator, .. }) =>
        [value.into(), accumulator.into(), None, None],
});

impl Expr {
    pub fn reads(self, var: Var) -> bool {
        self.operands().any(|operand| operand == Operand::Var(var))
    }
}

impl Op {
    pub fn at(self, at: Position) -> Inst {
        Inst { op: self, at }
    }

    /// Whether it counts at least one step, whatever the variables hold.
    pub fn always_steps(&self) -> bool {
        match self {
            Self::StepEither { then, otherwise, .. } => !then.is_empty() && !otherwise.is_empty(),
            _ => matches!(self, Self::Step(_)),
        }
    }

    pub fn result(&self) -> Option<Var> {
        match *self {
            Self::Assign(var, _) | Self::Afford { result: var, .. } => Some(var),
            Self::Call { result, .. } => result,
            Self::Store { .. }
            | Self::Check { .. }
            | Self::Step(_)
            | Self::StepEither { .. }
            | Self::Locate(_) => None,
        }
    }

    /// Every variable that it reads or assigns.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.operands().filter_map(Operand::var).chain(self.result())
    }
}

impl Terminator {
    /// A block is listed once for each way to it.
    pub fn targets(&self) -> impl DoubleEndedIterator<Item = Block> {
        let (cases, others): (&[_], _) = match self {
            Self::Jump(target) => (&[], [Some(*target), None]),
            Self::Branch { then, otherwise, .. } => (&[], [Some(*then), Some(*otherwise)]),
            Self::Switch { cases, default, .. } => (cases, [Some(*default), None]),
            Self::Halt { .. } | Self::Fault(_) => (&[], [None, None]),
        };
        others.into_iter().flatten().chain(cases.iter().map(|&(_, target)| target))
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (cases, others): (&mut [_], _) = match self {
            Self::Jump(target) => (&mut [], [Some(target), None]),
            Self::Branch { then, otherwise, .. } => (&mut [], [Some(then), Some(otherwise)]),
            Self::Switch { cases, default, .. } => (cases, [Some(default), None]),
            Self::Halt { .. } | Self::Fault(_) => (&mut [], [None, None]),
        };
        others.into_iter().flatten().chain(cases.iter_mut().map(|(_, target)| target))
    }

    pub fn redirect(&mut self, from: Block, to: Block) {
        self.targets_mut().filter(|target| **target == from).for_each(|target| *target = to);
    }
}
