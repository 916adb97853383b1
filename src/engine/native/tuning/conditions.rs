//! Tests a condition with one comparison where it can. It can also test for the opposite, so that a
//! branch is free to swap its targets.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use super::Tuner;
use super::integers::{add_constant, opaque};
use crate::engine::native::translate::{Storage, float_test, int_test};
use crate::ir::{Comparison, Condition, Type};

/// Which outcome of a condition is to give 1.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Holds,
    Fails,
}

impl Outcome {
    /// Turns the test of whether a condition holds into the test for this outcome.
    fn test<Test: CondCode>(self, holds: Test) -> Test {
        match self {
            Self::Holds => holds,
            Self::Fails => holds.complement(),
        }
    }
}

impl Tuner<'_, '_> {
    /// Gives 1 if the condition holds, and 0 if it does not.
    pub(super) fn tuned_condition(&mut self, condition: Condition) -> Value {
        self.test_for(Outcome::Holds, condition)
    }

    /// Gives 0 if the condition holds, and 1 if it does not. Ask [`Self::can_negate`] first.
    pub(super) fn negated_condition(&mut self, condition: Condition) -> Value {
        self.test_for(Outcome::Fails, condition)
    }

    /// The opposite of a test of floats is "the other way, or else NaN", which only x86 has.
    pub(super) fn can_negate(&self, condition: Condition) -> bool {
        self.program.type_of(condition.subject()) == Type::Int || self.is_x86()
    }

    fn test_for(&mut self, outcome: Outcome, condition: Condition) -> Value {
        let ty = self.program.type_of(condition.subject());
        let a = self.operand(condition.subject());
        match (condition, ty) {
            (Condition::Compare(comparison, _, b), Type::Int) => {
                let b = self.bound(b);
                self.builder.ins().icmp(outcome.test(int_test(comparison)), a, b)
            }
            (Condition::Compare(comparison, _, b), Type::Float) => {
                // x86 tests for "less" by swapping the operands.
                let is_swapped = matches!(comparison, Comparison::Lt | Comparison::Le);
                let b = if is_swapped { self.operand(b) } else { self.second_operand(b) };
                self.builder.ins().fcmp(outcome.test(float_test(comparison)), a, b)
            }
            (Condition::Outside(_, low, high), Type::Int) => {
                self.int_outside(outcome, a, low, high)
            }
            (Condition::Outside(_, low, high), Type::Float) => {
                self.float_outside(outcome, a, low as f64, high as f64)
            }
        }
    }

    /// Taken as unsigned, the distance from the lower bound is huge for a value below it. So one
    /// comparison tests both bounds.
    fn int_outside(&mut self, outcome: Outcome, value: Value, low: i64, high: i64) -> Value {
        let distance = match self.extra.constants.bound(low.wrapping_neg()) {
            Some(minus_low) => {
                let value = opaque(&mut self.builder, value);
                self.builder.ins().iadd(value, minus_low)
            }
            None => add_constant(&mut self.builder, value, low.wrapping_neg()),
        };
        let span = self.bound(high.wrapping_sub(low).into());
        self.builder.ins().icmp(outcome.test(IntCC::UnsignedGreaterThan), distance, span)
    }

    /// If the bounds differ only in sign, one comparison of the value's size tests both. Taken as
    /// an unsigned integer, a float with its sign shifted out grows with its size, and NaN is greatest.
    fn float_outside(&mut self, outcome: Outcome, value: Value, low: f64, high: f64) -> Value {
        if low == -high {
            let bits = self.builder.ins().bitcast(I64, MemFlagsData::new(), value);
            let size = self.builder.ins().iadd(bits, bits);
            let largest = self.bound(size_in_bits(high).into());
            return self.builder.ins().icmp(
                outcome.test(IntCC::UnsignedGreaterThan),
                size,
                largest,
            );
        }
        let upper = self.builder.ins().f64const(high);
        let lower = self.builder.ins().f64const(low);
        let is_high_enough = self.builder.ins().fcmp(FloatCC::GreaterThanOrEqual, value, lower);
        let is_low_enough = self.builder.ins().fcmp(FloatCC::LessThanOrEqual, value, upper);
        let is_inside = self.builder.ins().band(is_high_enough, is_low_enough);
        let flip = self.builder.ins().iconst(I8, i64::from(outcome == Outcome::Holds));
        self.builder.ins().bxor(is_inside, flip)
    }
}

/// A float's bits, with the sign shifted out.
pub fn size_in_bits(value: f64) -> i64 {
    (value.to_bits() << 1) as i64
}
