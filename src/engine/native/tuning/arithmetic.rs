//! Chooses quicker instructions for arithmetic, mostly where an operand is a constant. The textbook
//! calls this *strength reduction*.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;

use super::Tuner;
use super::division::Divisor;
use super::integers::{add_constant, int, multiply_by_constant, shift_right_signed};
use crate::engine::native::translate::Storage;
use crate::ir::{BinaryOp, Condition, Number, Operand, Type};

impl Tuner<'_, '_> {
    pub(super) fn tuned_binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Value {
        let a = self.operand(left);
        let b = self.second_operand(right);
        let constant = right.constant();
        match self.program.type_of(left) {
            Type::Int => self.tuned_int_arithmetic(op, a, b, constant.and_then(Number::whole)),
            Type::Float => self.tuned_float_arithmetic(op, a, b, constant.map(Number::as_float)),
        }
    }

    /// If `b` is a constant, `known` is its value.
    fn tuned_int_arithmetic(
        &mut self,
        op: BinaryOp,
        a: Value,
        b: Value,
        known: Option<i64>,
    ) -> Value {
        let divisor = match known {
            Some(constant @ 1..) => Divisor::Positive(constant),
            _ => Divisor::Unknown(b),
        };
        let builder = &mut self.builder;
        match (op, known) {
            (BinaryOp::Add, Some(constant)) => add_constant(builder, a, constant),
            // As a sum, it can go to another register without a move.
            (BinaryOp::Sub, Some(constant)) => add_constant(builder, a, constant.wrapping_neg()),
            (BinaryOp::Mul, Some(factor)) => multiply_by_constant(builder, a, factor),
            (BinaryOp::Div(width), _) => self.quotient(a, divisor, width),
            (BinaryOp::Rem(width), _) => self.remainder(a, divisor, width),
            (BinaryOp::Fits, _) => self.tuned_fits(a, b, known),
            (BinaryOp::MulSaturating, _) => self.tuned_multiply_saturating(a, b),
            _ => self.int_arithmetic(op, a, b),
        }
    }

    /// If `b` is a constant, `known` is its value.
    fn tuned_float_arithmetic(
        &mut self,
        op: BinaryOp,
        a: Value,
        b: Value,
        known: Option<f64>,
    ) -> Value {
        match (op, known) {
            (BinaryOp::Mul, Some(2.0)) => self.builder.ins().fadd(a, a),
            (BinaryOp::Div(_), Some(divisor)) if has_exact_reciprocal(divisor) => {
                let reciprocal = self.builder.ins().f64const(divisor.recip());
                self.builder.ins().fmul(a, reciprocal)
            }
            _ => self.float_arithmetic(op, a, b),
        }
    }

    /// x86 has no conditional move for floats, and Cranelift's `select` would be a branch again. So
    /// there the two floats are blended by a mask.
    pub(super) fn tuned_select(
        &mut self,
        when: Condition,
        then: Operand,
        otherwise: Operand,
    ) -> Value {
        let needs_mask = self.program.type_of(then) == Type::Float && self.is_x86();
        let then = self.operand(then);
        let otherwise = self.operand(otherwise);
        let holds = self.tuned_condition(when);
        if !needs_mask {
            return self.builder.ins().select(holds, then, otherwise);
        }
        let zero_or_one = self.builder.ins().uextend(I64, holds);
        let zeros_or_ones = self.builder.ins().ineg(zero_or_one);
        let mask = self.builder.ins().bitcast(F64, MemFlagsData::new(), zeros_or_ones);
        self.builder.ins().bitselect(mask, then, otherwise)
    }

    /// An overflow is rare, so the code for it is put out of the way.
    fn tuned_multiply_saturating(&mut self, a: Value, b: Value) -> Value {
        let (product, has_overflowed) = self.multiply_and_test(a, b);
        let nearest_integer = |builder: &mut FunctionBuilder| {
            let signs = builder.ins().bxor(a, b);
            let largest = int(builder, i64::MAX);
            let ones_if_negative = shift_right_signed(builder, signs, 63);
            builder.ins().bxor(ones_if_negative, largest)
        };
        self.choose(has_overflowed, nearest_integer, |_| product)
    }

    /// Returns the product, and whether it overflowed. Cranelift has no `smul_overflow` for RISC-V.
    fn multiply_and_test(&mut self, a: Value, b: Value) -> (Value, Value) {
        if self.is_x86() {
            return self.builder.ins().smul_overflow(a, b);
        }
        let low_half = self.builder.ins().imul(a, b);
        let high_half = self.builder.ins().smulhi(a, b);
        let sign = shift_right_signed(&mut self.builder, low_half, 63);
        (low_half, self.builder.ins().icmp(IntCC::NotEqual, high_half, sign))
    }
}

/// Only a power of two has one. Such a float has nothing after its 12 bits of sign and exponent.
fn has_exact_reciprocal(value: f64) -> bool {
    let is_power_of_two = value.to_bits() << 12 == 0;
    is_power_of_two && value.is_normal() && value.recip().is_normal()
}
