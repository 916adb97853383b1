//! What each computation gives. The passes fold constants with this, and the bytecode interpreter
//! runs with it.
//!
//! Where a precondition is broken the answer is arbitrary, but there is one, since a pass may fold
//! code that a failing check keeps from ever running.

use super::{BinaryOp, Comparison, Condition, Expr, Number, Operand, UnaryOp};
use crate::runtime::math;

impl UnaryOp {
    /// The result of the operation on `operand`.
    pub fn apply(self, operand: Number) -> Number {
        match self {
            Self::Sqrt => Number::Float(operand.as_float().sqrt()),
            Self::ToFloat => Number::Float(operand.as_float()),
            Self::ToInt => Number::Int(operand.as_float() as i64),
        }
    }
}

impl BinaryOp {
    /// The result of the operation on two integers.
    #[inline]
    pub fn on_ints(self, a: i64, b: i64) -> i64 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Div(_) => a.checked_div(b).unwrap_or(0),
            Self::Rem(_) => a.checked_rem(b).unwrap_or(0),
            Self::Pow => math::power_int(a, b),
            Self::MulSaturating => a.saturating_mul(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Fits if a < 0 => 0,
            Self::Fits if b <= 0 => i64::MAX,
            Self::Fits => a / b,
        }
    }

    /// The result of the operation on two floats.
    #[inline]
    pub fn on_floats(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div(_) => a / b,
            Self::Rem(_) => math::remainder_float(a, b),
            Self::Pow => math::power_float(a, b),
            // The verifier allows these on integers only.
            Self::MulSaturating | Self::Min | Self::Max | Self::Fits => f64::NAN,
        }
    }
}

impl Comparison {
    /// Whether `a` and `b` compare in this way. With a NaN, only `!=` holds.
    #[inline]
    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Self::Eq => a == b,
            Self::Ne => a != b,
            Self::Lt => a < b,
            Self::Le => a <= b,
            Self::Gt => a > b,
            Self::Ge => a >= b,
        }
    }
}

impl Expr {
    /// The value, if the operands are constants.
    pub fn constant(self) -> Option<Number> {
        match self {
            Self::Copy(a) => a.constant(),
            Self::Unary(op, a) => Some(op.apply(a.constant()?)),
            Self::Binary(op, a, b) => match (a.constant()?, b.constant()?) {
                (Number::Int(a), Number::Int(b)) => Some(Number::Int(op.on_ints(a, b))),
                (a, b) => Some(Number::Float(op.on_floats(a.as_float(), b.as_float()))),
            },
            Self::Load(_) => None,
            Self::Select(when, a, b) => {
                let chosen = if when.constant()? { a } else { b };
                chosen.constant()
            }
        }
    }
}

impl Condition {
    /// Whether it holds, if the operands are constants.
    pub fn constant(self) -> Option<bool> {
        let holds = match self {
            Self::Compare(comparison, a, b) => match (a.constant()?, b.constant()?) {
                (Number::Int(a), Number::Int(b)) => comparison.holds(a, b),
                (a, b) => comparison.holds(a.as_float(), b.as_float()),
            },
            Self::Outside(a, low, high) => match a.constant()? {
                Number::Int(a) => !(low..=high).contains(&a),
                Number::Float(a) => !(low as f64..=high as f64).contains(&a),
            },
        };
        Some(holds)
    }

    /// The first operand, whose type is that of the whole test.
    pub fn subject(self) -> Operand {
        match self {
            Self::Compare(_, subject, _) | Self::Outside(subject, ..) => subject,
        }
    }
}
