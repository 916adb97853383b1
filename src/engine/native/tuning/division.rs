//! Avoids the processor's division, which is by far its slowest arithmetic, or at least narrows it.
//!
//! Each division in the IR has a [`Width`], which promises how small its operands are.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use super::Tuner;
use super::integers::{int, multiply_by_constant, shift_right_signed, shift_right_unsigned};
use crate::ir::Width;

#[derive(Clone, Copy)]
pub enum Wanted {
    Quotient,
    Remainder,
}

impl Tuner<'_, '_> {
    /// A 64-bit division takes up to three times as long as a 32-bit one, so it first looks at its
    /// operands.
    pub(super) fn divide(&mut self, a: Value, b: Value, width: Width, wanted: Wanted) -> Value {
        match width {
            Width::U31 | Width::I32 => divide_in_32_bits(&mut self.builder, a, b, width, wanted),
            Width::U63 | Width::Full => {
                let either = self.builder.ins().bor(a, b);
                let is_wide = shift_right_unsigned(&mut self.builder, either, 32);
                self.choose(
                    is_wide,
                    |builder| division_instruction(builder, a, b, width, wanted),
                    |builder| divide_in_32_bits(builder, a, b, Width::U31, wanted),
                )
            }
        }
    }

    /// If `b` is a constant, `known` is its value.
    pub(super) fn tuned_fits(&mut self, a: Value, b: Value, known: Option<i64>) -> Value {
        let zero = self.int(0);
        let room = self.builder.ins().smax(a, zero);
        if let Some(divisor @ 1..) = known {
            return divide_unsigned(&mut self.builder, room, divisor);
        }
        let never_falls = self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, b, zero);
        let unlimited = |builder: &mut FunctionBuilder| {
            let is_negative = builder.ins().icmp(IntCC::SignedLessThan, a, zero);
            let largest = int(builder, i64::MAX);
            builder.ins().select(is_negative, zero, largest)
        };
        self.choose(never_falls, unlimited, |builder| builder.ins().udiv(room, b))
    }
}

fn is_signed(width: Width) -> bool {
    matches!(width, Width::I32 | Width::Full)
}

fn division_instruction(
    builder: &mut FunctionBuilder,
    a: Value,
    b: Value,
    width: Width,
    wanted: Wanted,
) -> Value {
    match wanted {
        Wanted::Quotient if is_signed(width) => builder.ins().sdiv(a, b),
        Wanted::Quotient => builder.ins().udiv(a, b),
        Wanted::Remainder if is_signed(width) => builder.ins().srem(a, b),
        Wanted::Remainder => builder.ins().urem(a, b),
    }
}

fn divide_in_32_bits(
    builder: &mut FunctionBuilder,
    a: Value,
    b: Value,
    width: Width,
    wanted: Wanted,
) -> Value {
    let a = builder.ins().ireduce(I32, a);
    let b = builder.ins().ireduce(I32, b);
    let result = division_instruction(builder, a, b, width, wanted);
    if is_signed(width) {
        builder.ins().sextend(I64, result)
    } else {
        builder.ins().uextend(I64, result)
    }
}

/// Divides a number that is not negative by a positive constant.
pub fn divide_unsigned(builder: &mut FunctionBuilder, dividend: Value, divisor: i64) -> Value {
    divide_by_constant(builder, dividend, divisor, Width::U63)
}

/// The divisor must be positive.
pub fn remainder_by_constant(
    builder: &mut FunctionBuilder,
    dividend: Value,
    divisor: i64,
    width: Width,
) -> Value {
    if !is_signed(width) && divisor.count_ones() == 1 {
        let low_bits = int(builder, divisor - 1);
        return builder.ins().band(dividend, low_bits);
    }
    let quotient = divide_by_constant(builder, dividend, divisor, width);
    let multiple = multiply_by_constant(builder, quotient, divisor);
    builder.ins().isub(dividend, multiple)
}

/// Multiplies by the divisor's reciprocal, scaled up and rounded up (Granlund and Montgomery). The
/// divisor must be positive.
pub fn divide_by_constant(
    builder: &mut FunctionBuilder,
    dividend: Value,
    divisor: i64,
    width: Width,
) -> Value {
    let places = (divisor as u64).next_power_of_two().ilog2();
    if divisor.count_ones() == 1 {
        return divide_by_power_of_two(builder, dividend, places, width);
    }

    let reciprocal = |scale: u32| ((1u128 << scale) / divisor as u128 + 1) as i64;
    let product_fits_64_bits = matches!(width, Width::U31 | Width::I32) && places <= 31;
    let floor = if product_fits_64_bits {
        let product = multiply_by_constant(builder, dividend, reciprocal(31 + places));
        shift_right_signed(builder, product, 31 + places)
    } else {
        let reciprocal = int(builder, reciprocal(63 + places));
        let high_half = if is_signed(width) {
            // The reciprocal has 64 bits. Taken as signed it is 2⁶⁴ too small, which the sum makes
            // up.
            let high_half = builder.ins().smulhi(dividend, reciprocal);
            builder.ins().iadd(high_half, dividend)
        } else {
            builder.ins().umulhi(dividend, reciprocal)
        };
        shift_right_signed(builder, high_half, places - 1)
    };
    if !is_signed(width) {
        return floor;
    }
    // A division rounds toward zero, so a negative quotient is one more than the floor.
    let is_negative = shift_right_unsigned(builder, dividend, 63);
    builder.ins().iadd(floor, is_negative)
}

fn divide_by_power_of_two(
    builder: &mut FunctionBuilder,
    dividend: Value,
    places: u32,
    width: Width,
) -> Value {
    if !is_signed(width) || places == 0 {
        return shift_right_unsigned(builder, dividend, places);
    }
    // A shift rounds down, so a negative number is first moved up by one less than the divisor.
    let sign = if places == 1 { dividend } else { shift_right_signed(builder, dividend, 63) };
    let bias = shift_right_unsigned(builder, sign, 64 - places);
    let biased = builder.ins().iadd(dividend, bias);
    shift_right_signed(builder, biased, places)
}
