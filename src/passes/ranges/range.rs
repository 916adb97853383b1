//! What is known about one value, whether it is an integer or a float.

use super::interval::Interval;
use crate::ir::{BinaryOp, Number, Type, UNBOUNDED};
use crate::runtime::number::EXACT_LIMIT;

/// The whole floats between these bounds add, subtract and multiply exactly as integers do.
pub const EXACT: Interval = Interval::new(-EXACT_LIMIT, EXACT_LIMIT);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    /// An integer, or a float that is sure to be whole and within [`EXACT`].
    Whole(Interval),
    /// Any other float. Both bounds are finite, except in [`Range::ANY_FLOAT`].
    Real { low: f64, high: f64 },
}

impl Range {
    /// The only range that holds the infinities and NaN.
    pub const ANY_FLOAT: Self = Self::Real { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// Every value of a type.
    pub fn any(ty: Type) -> Self {
        match ty {
            Type::Int => Self::Whole(Interval::ALL),
            Type::Float => Self::ANY_FLOAT,
        }
    }

    /// One number alone.
    pub fn of(number: Number) -> Self {
        match number.whole() {
            Some(whole) => Self::Whole(Interval::point(whole)),
            None => Self::real(number.as_float(), number.as_float()),
        }
    }

    /// All the floats from `low` to `high`.
    pub fn real(low: f64, high: f64) -> Self {
        if low.is_finite() && high.is_finite() { Self::Real { low, high } } else { Self::ANY_FLOAT }
    }

    /// All the values of a type from `-largest` to `largest`.
    pub fn within(largest: i64, ty: Type) -> Self {
        match ty {
            Type::Int => Self::Whole(Interval::new(-largest, largest)),
            Type::Float if largest == UNBOUNDED => Self::ANY_FLOAT,
            Type::Float => Self::real(-largest as f64, largest as f64),
        }
    }

    /// The same values, as a variable of type `ty` would hold them.
    pub fn held_as(self, ty: Type) -> Self {
        match (self, ty) {
            (Self::Real { .. }, Type::Int) => Self::any(Type::Int),
            (Self::Whole(interval), Type::Float) if !EXACT.contains(interval) => {
                Self::real(interval.low as f64, interval.high as f64)
            }
            _ => self,
        }
    }

    /// The interval, if every value is whole.
    pub fn whole(self) -> Option<Interval> {
        match self {
            Self::Whole(interval) => Some(interval),
            Self::Real { .. } => None,
        }
    }

    /// The value, if there is only one.
    pub fn as_number(self, ty: Type) -> Option<Number> {
        match self {
            Self::Whole(interval) => Some(ty.number(interval.as_point()?)),
            Self::Real { low, high } if low == high => Some(Number::Float(low)),
            Self::Real { .. } => None,
        }
    }

    /// The least and the greatest value, as floats.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Whole(interval) => (interval.low as f64, interval.high as f64),
            Self::Real { low, high } => (low, high),
        }
    }

    pub fn contains(self, other: Self) -> bool {
        match (self, other) {
            (Self::Whole(outer), Self::Whole(inner)) => outer.contains(inner),
            (Self::Whole(_), Self::Real { .. }) => false,
            (Self::Real { low, high }, _) => low <= other.bounds().0 && other.bounds().1 <= high,
        }
    }

    /// The smallest range that holds both.
    pub fn hull(self, other: Self) -> Self {
        if let (Self::Whole(first), Self::Whole(second)) = (self, other) {
            return Self::Whole(first.hull(second));
        }
        let (low, high) = self.bounds();
        let (other_low, other_high) = other.bounds();
        Self::real(low.min(other_low), high.max(other_high))
    }

    /// Like `hull`, but a bound that moves goes on to the next threshold, or else all the way.
    pub fn widen(self, other: Self, thresholds: &[i64], ty: Type) -> Self {
        let widened = self.rounded_outwards().widen(other.rounded_outwards(), thresholds);
        let is_whole = self.whole().is_some() && other.whole().is_some();
        let holds_floats = ty == Type::Float || !is_whole;
        if holds_floats && !EXACT.contains(widened) {
            Self::ANY_FLOAT
        } else if is_whole {
            Self::Whole(widened)
        } else {
            Self::real(widened.low as f64, widened.high as f64)
        }
    }

    fn rounded_outwards(self) -> Interval {
        match self {
            Self::Whole(interval) => interval,
            Self::Real { low, high } => Interval::new(low.floor() as i64, high.ceil() as i64),
        }
    }

    /// The part of a float's range from `least` to `most`. `None` if there is none.
    pub fn between(self, least: f64, most: f64) -> Option<Self> {
        match self {
            Self::Whole(interval) => {
                let allowed = Interval::new(least.ceil() as i64, most.floor() as i64);
                Some(Self::Whole(interval.meet(allowed)?))
            }
            Self::Real { low, high } if low.max(least) <= high.min(most) => {
                Some(Self::real(low.max(least), high.min(most)))
            }
            Self::Real { .. } => None,
        }
    }

    /// The range of `self op other` on floats, taking no account of whether they are whole.
    /// Rounding never changes which of two results is the larger, so the corners are the extremes.
    pub fn on_reals(self, op: BinaryOp, other: Self) -> Self {
        if self == Self::ANY_FLOAT || other == Self::ANY_FLOAT {
            return Self::ANY_FLOAT;
        }
        let (low, high) = self.bounds();
        let (other_low, other_high) = other.bounds();
        let other_may_be_zero = other_low <= 0.0 && 0.0 <= other_high;
        match op {
            BinaryOp::Add => Self::real(low + other_low, high + other_high),
            BinaryOp::Sub => Self::real(low - other_high, high - other_low),
            BinaryOp::Mul => Self::around([
                low * other_low,
                low * other_high,
                high * other_low,
                high * other_high,
            ]),
            BinaryOp::Div(_) if !other_may_be_zero => Self::around([
                low / other_low,
                low / other_high,
                high / other_low,
                high / other_high,
            ]),
            BinaryOp::Rem(_) if !other_may_be_zero => {
                let largest = other_low.abs().max(other_high.abs());
                Self::real(low.clamp(-largest, 0.0), high.clamp(0.0, largest))
            }
            _ => Self::ANY_FLOAT,
        }
    }

    fn around(corners: [f64; 4]) -> Self {
        let [a, b, c, d] = corners;
        Self::real(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }
}
