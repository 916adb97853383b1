//! Arithmetic on intervals of integers.

#[cfg(test)]
mod tests;

use crate::ir::{BinaryOp, Comparison};

/// From `low` to `high`, both included. Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    pub const ALL: Self = Self::new(i64::MIN, i64::MAX);
    pub const NATURAL: Self = Self::new(0, i64::MAX);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub fn point(value: i64) -> Self {
        Self::new(value, value)
    }

    pub fn as_point(self) -> Option<i64> {
        if self.low == self.high { Some(self.low) } else { None }
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        Some(Self::new(self.low.max(other.low), self.high.min(other.high)))
            .filter(|it| it.low <= it.high)
    }

    /// Like `hull`, but a bound that moves goes on to the next threshold or its negative.
    pub fn widen(self, other: Self, thresholds: &[i64]) -> Self {
        let rising = || thresholds.iter().rev().map(|&it| -it).chain(thresholds.iter().copied());
        let below = || rising().rfind(|&it| it <= other.low).unwrap_or(i64::MIN);
        let above = || rising().find(|&it| it >= other.high).unwrap_or(i64::MAX);
        Self::new(
            if other.low < self.low { below() } else { self.low },
            if other.high > self.high { above() } else { self.high },
        )
    }

    /// This and the next two give `None` if the result may wrap.
    pub fn plus(self, other: Self) -> Option<Self> {
        Some(Self::new(self.low.checked_add(other.low)?, self.high.checked_add(other.high)?))
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        Some(Self::new(self.low.checked_sub(other.high)?, self.high.checked_sub(other.low)?))
    }

    pub fn times(self, other: Self) -> Option<Self> {
        self.over_corners(other, i64::checked_mul)
    }

    /// For an operation that is monotonic in each operand.
    fn over_corners(self, other: Self, op: impl Fn(i64, i64) -> Option<i64>) -> Option<Self> {
        let corner = |a, b| op(a, b).map(Self::point);
        let side = |a| Some(corner(a, other.low)?.hull(corner(a, other.high)?));
        Some(side(self.low)?.hull(side(self.high)?))
    }

    fn divided_by(self, divisor: Self) -> Option<Self> {
        let by =
            |part: Self| divisor.meet(part).map(|part| self.over_corners(part, i64::checked_div));
        match (by(Self::new(i64::MIN, -1)), by(Self::new(1, i64::MAX))) {
            (Some(negative), Some(positive)) => Some(negative?.hull(positive?)),
            (negative, positive) => negative.or(positive)?,
        }
    }

    /// It has the sign of `self`, and is smaller than the divisor.
    pub fn remainder(self, divisor: Self) -> Self {
        let largest =
            divisor.low.unsigned_abs().max(divisor.high.unsigned_abs()).saturating_sub(1) as i64;
        Self::new(self.low.clamp(-largest, 0), self.high.clamp(0, largest))
    }

    pub fn apply(self, op: BinaryOp, other: Self) -> Self {
        let result = match op {
            BinaryOp::Add => self.plus(other),
            BinaryOp::Sub => self.minus(other),
            BinaryOp::Mul => self.times(other),
            BinaryOp::Div(_) => self.divided_by(other),
            BinaryOp::Rem(_) => Some(self.remainder(other)),
            BinaryOp::MulSaturating | BinaryOp::Min | BinaryOp::Max => {
                self.over_corners(other, |a, b| Some(op.on_ints(a, b)))
            }
            BinaryOp::Fits if other.low > 0 => Some(Self::new(0, self.high.max(0) / other.low)),
            BinaryOp::Fits => Some(Self::NATURAL),
            BinaryOp::Pow if self.low >= 0 => Some(Self::NATURAL),
            BinaryOp::Pow => None,
        };
        result.unwrap_or(Self::ALL)
    }

    /// What is left of both operands if `self test other` holds. `None` if it cannot.
    pub fn assuming(self, test: Comparison, other: Self) -> Option<(Self, Self)> {
        let at_most = |a: Self, b: Self, gap: i64| {
            let a_left = a.meet(Self::new(i64::MIN, b.high.checked_sub(gap)?))?;
            Some((a_left, b.meet(Self::new(a.low.checked_add(gap)?, i64::MAX))?))
        };
        match test {
            Comparison::Eq => self.meet(other).map(|both| (both, both)),
            Comparison::Ne => Some((self.without(other)?, other.without(self)?)),
            Comparison::Lt => at_most(self, other, 1),
            Comparison::Le => at_most(self, other, 0),
            Comparison::Gt => at_most(other, self, 1).map(|(b, a)| (a, b)),
            Comparison::Ge => at_most(other, self, 0).map(|(b, a)| (a, b)),
        }
    }

    fn without(self, other: Self) -> Option<Self> {
        match other.as_point() {
            Some(_) if self == other => None,
            Some(point) if point == self.low => Some(Self::new(point + 1, self.high)),
            Some(point) if point == self.high => Some(Self::new(self.low, point - 1)),
            _ => Some(self),
        }
    }

    /// What is left outside `bounds`, or an interval around that. `None` if nothing is.
    pub fn outside(self, bounds: Self) -> Option<Self> {
        match (self.low < bounds.low, self.high > bounds.high) {
            (true, true) => Some(self),
            (true, false) => Some(Self::new(self.low, self.high.min(bounds.low - 1))),
            (false, true) => Some(Self::new(self.low.max(bounds.high + 1), self.high)),
            (false, false) => None,
        }
    }
}
