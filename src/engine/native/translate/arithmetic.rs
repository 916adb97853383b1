//! Gives Cranelift's instructions for each operator. Most operators have exactly one.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use super::{Storage, Translator};
use crate::engine::native::imports;
use crate::ir::{BinaryOp, Comparison};

impl<Extra> Translator<'_, '_, Extra>
where
    Self: Storage,
{
    /// A division needs no test here, since the IR has a check before it.
    pub fn int_arithmetic(&mut self, op: BinaryOp, a: Value, b: Value) -> Value {
        match op {
            BinaryOp::Add => self.builder.ins().iadd(a, b),
            BinaryOp::Sub => self.builder.ins().isub(a, b),
            BinaryOp::Mul => self.builder.ins().imul(a, b),
            BinaryOp::Div(_) => self.builder.ins().sdiv(a, b),
            BinaryOp::Rem(_) => self.builder.ins().srem(a, b),
            BinaryOp::Pow => self.call(imports::POWER_INT, &[a, b]),
            BinaryOp::MulSaturating => self.multiply_saturating(a, b),
            BinaryOp::Min => self.builder.ins().smin(a, b),
            BinaryOp::Max => self.builder.ins().smax(a, b),
            BinaryOp::Fits => self.fits(a, b),
        }
    }

    /// Processors have no instruction for a remainder or a power, so the runtime computes those.
    pub fn float_arithmetic(&mut self, op: BinaryOp, a: Value, b: Value) -> Value {
        match op {
            BinaryOp::Add => self.builder.ins().fadd(a, b),
            BinaryOp::Sub => self.builder.ins().fsub(a, b),
            BinaryOp::Mul => self.builder.ins().fmul(a, b),
            BinaryOp::Div(_) => self.builder.ins().fdiv(a, b),
            BinaryOp::Rem(_) => self.call(imports::REMAINDER_FLOAT, &[a, b]),
            BinaryOp::Pow => self.call(imports::POWER_FLOAT, &[a, b]),
            BinaryOp::MulSaturating | BinaryOp::Min | BinaryOp::Max | BinaryOp::Fits => {
                unreachable!("the verifier allows these on integers only")
            }
        }
    }

    fn multiply_saturating(&mut self, a: Value, b: Value) -> Value {
        // The whole product has 128 bits. It fits in the low half if the high half only repeats
        // the low half's sign.
        let low_half = self.builder.ins().imul(a, b);
        let high_half = self.builder.ins().smulhi(a, b);
        let sign_bit = self.int(63);
        let sign = self.builder.ins().sshr(low_half, sign_bit);
        let has_overflowed = self.builder.ins().icmp(IntCC::NotEqual, high_half, sign);

        let zero = self.int(0);
        let smallest = self.int(i64::MIN);
        let largest = self.int(i64::MAX);
        let is_negative = self.builder.ins().icmp(IntCC::SignedLessThan, high_half, zero);
        let nearest = self.builder.ins().select(is_negative, smallest, largest);
        self.builder.ins().select(has_overflowed, nearest, low_half)
    }

    /// Computes `if a < 0 { 0 } else if b <= 0 { i64::MAX } else { a / b }`.
    fn fits(&mut self, a: Value, b: Value) -> Value {
        let zero = self.int(0);
        let one = self.int(1);
        let largest = self.int(i64::MAX);
        // The division runs even when its result is not chosen, so its divisor must never be zero.
        let divisor = self.builder.ins().smax(b, one);
        let quotient = self.builder.ins().sdiv(a, divisor);
        let never_falls = self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, b, zero);
        let times = self.builder.ins().select(never_falls, largest, quotient);
        let is_negative = self.builder.ins().icmp(IntCC::SignedLessThan, a, zero);
        self.builder.ins().select(is_negative, zero, times)
    }
}

/// Divides a number that is not negative by a positive constant.
pub fn divide_unsigned(builder: &mut FunctionBuilder, dividend: Value, divisor: i64) -> Value {
    let divisor = builder.ins().iconst(I64, divisor);
    builder.ins().udiv(dividend, divisor)
}

/// Gives Cranelift's name for a comparison of integers.
pub fn int_test(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Eq => IntCC::Equal,
        Comparison::Ne => IntCC::NotEqual,
        Comparison::Lt => IntCC::SignedLessThan,
        Comparison::Le => IntCC::SignedLessThanOrEqual,
        Comparison::Gt => IntCC::SignedGreaterThan,
        Comparison::Ge => IntCC::SignedGreaterThanOrEqual,
    }
}

/// Gives Cranelift's name for a comparison of floats.
pub fn float_test(comparison: Comparison) -> FloatCC {
    match comparison {
        Comparison::Eq => FloatCC::Equal,
        Comparison::Ne => FloatCC::NotEqual,
        Comparison::Lt => FloatCC::LessThan,
        Comparison::Le => FloatCC::LessThanOrEqual,
        Comparison::Gt => FloatCC::GreaterThan,
        Comparison::Ge => FloatCC::GreaterThanOrEqual,
    }
}
