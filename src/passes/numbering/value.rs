//! Gives two computations the same number if they are sure to have the same result.

use std::collections::HashMap;

use crate::ir::{BinaryOp, Comparison, Number, UnaryOp};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Int(i64),
    /// By its bits.
    Float(u64),
    /// Whatever has this number, plus `offset`. So `i + 1` is seen to be near `i`, and yet not `i`.
    Numbered {
        number: u32,
        offset: i64,
    },
}

/// A condition on values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Test {
    Compare(Comparison, Value, Value),
    Outside(Value, i64, i64),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Computation {
    Unary(UnaryOp, Value),
    Binary(BinaryOp, Value, Value),
    Select(Test, Value, Value),
}

#[derive(Default)]
pub struct Table {
    numbers: HashMap<Computation, Value>,
    count: u32,
}

impl Value {
    pub fn of(number: Number) -> Self {
        match number {
            Number::Int(value) => Self::Int(value),
            Number::Float(value) => Self::Float(value.to_bits()),
        }
    }

    pub fn constant(self) -> Option<Number> {
        match self {
            Self::Int(value) => Some(Number::Int(value)),
            Self::Float(bits) => Some(Number::Float(f64::from_bits(bits))),
            Self::Numbered { .. } => None,
        }
    }

    /// An integer as the sum of its unknown part, or else 0, and a constant.
    pub fn split(self) -> (Self, i64) {
        match self {
            Self::Int(value) => (Self::Int(0), value),
            Self::Float(_) => (self, 0),
            Self::Numbered { number, offset } => (Self::Numbered { number, offset: 0 }, offset),
        }
    }

    fn plus(self, more: i64) -> Self {
        match self {
            Self::Int(value) => Self::Int(value.wrapping_add(more)),
            Self::Float(_) => self,
            Self::Numbered { number, offset } => {
                Self::Numbered { number, offset: offset.wrapping_add(more) }
            }
        }
    }
}

impl Table {
    /// A value that is not known to equal any other.
    pub fn fresh(&mut self) -> Value {
        self.count += 1;
        Value::Numbered { number: self.count, offset: 0 }
    }

    pub fn number(&mut self, computation: Computation) -> Value {
        // The order of a sum or a product does not matter, nor does a division's promise of speed.
        let computation = match computation {
            Computation::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), a, b) => {
                Computation::Binary(op, a.min(b), a.max(b))
            }
            Computation::Binary(BinaryOp::Div(_), a, b) => Computation::Binary(BinaryOp::DIV, a, b),
            Computation::Binary(BinaryOp::Rem(_), a, b) => Computation::Binary(BinaryOp::REM, a, b),
            _ => computation,
        };
        if let Some(&value) = self.numbers.get(&computation) {
            return value;
        }
        let value = self.fresh();
        self.numbers.insert(computation, value);
        value
    }

    /// Integers wrap, so the constants in a sum can be gathered in any order.
    pub fn on_integers(&mut self, op: BinaryOp, a: Value, b: Value) -> Value {
        let zero = Value::Int(0);
        let (left, left_offset) = a.split();
        let (right, right_offset) = b.split();
        let unknown_part = match op {
            BinaryOp::Add | BinaryOp::Sub if right == zero => left,
            BinaryOp::Add if left == zero => right,
            BinaryOp::Sub if left == right => zero,
            BinaryOp::Add | BinaryOp::Sub => self.number(Computation::Binary(op, left, right)),
            _ => return self.number(Computation::Binary(op, a, b)),
        };
        unknown_part.plus(op.on_ints(left_offset, right_offset))
    }
}
