//! Chooses the instructions for arithmetic, and above all avoids the slow ones for division.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData, Opcode, Value};
use cranelift_frontend::FunctionBuilder;

use crate::ir::{BinaryOp, Number, Width};

fn int(b: &mut FunctionBuilder, value: i64) -> Value {
    b.ins().iconst(I64, value)
}

/// `known` is `y`, if that is a constant. A power or a remainder is the runtime's job.
pub fn on_floats(
    b: &mut FunctionBuilder,
    op: BinaryOp,
    x: Value,
    y: Value,
    known: Option<Number>,
) -> Value {
    // Only a power of two has an exact reciprocal.
    let is_power_of_two =
        |it: &f64| it.to_bits() << 12 == 0 && it.is_normal() && it.recip().is_normal();
    match (op, known.map(Number::as_float)) {
        (BinaryOp::Add, _) => b.ins().fadd(x, y),
        (BinaryOp::Sub, _) => b.ins().fsub(x, y),
        (BinaryOp::Mul, Some(2.0)) => b.ins().fadd(x, x),
        (BinaryOp::Mul, _) => b.ins().fmul(x, y),
        (_, Some(divisor)) if is_power_of_two(&divisor) => {
            let reciprocal = b.ins().f64const(divisor.recip());
            b.ins().fmul(x, reciprocal)
        }
        _ => b.ins().fdiv(x, y),
    }
}

/// x86 has no conditional move for floats, and Cranelift's `select` would be a branch again.
pub fn blend_floats(b: &mut FunctionBuilder, holds: Value, then: Value, otherwise: Value) -> Value {
    let bit = b.ins().uextend(I64, holds);
    let ones = b.ins().ineg(bit);
    let mask = b.ins().bitcast(F64, MemFlagsData::new(), ones);
    b.ins().bitselect(mask, then, otherwise)
}

fn definition(b: &FunctionBuilder, value: Value) -> Option<InstructionData> {
    b.func.dfg.value_def(value).inst().map(|inst| b.func.dfg.insts[inst])
}

/// Hides where `x` came from, at no cost. Cranelift would make one slow `lea` of two sums in a row,
/// and would load a constant afresh at each use.
pub fn opaque(b: &mut FunctionBuilder, x: Value) -> Value {
    let ty = b.func.dfg.value_type(x);
    b.ins().bitcast(ty, MemFlagsData::new(), x)
}

/// Adding a constant twice is adding their sum once, so an unrolled counter waits for no other copy.
pub fn add_constant(b: &mut FunctionBuilder, x: Value, constant: i64) -> Value {
    if let Some(InstructionData::Binary { opcode: Opcode::Iadd, args: [base, added] }) =
        definition(b, x)
        && let Some(InstructionData::UnaryImm { imm, .. }) = definition(b, added)
    {
        let both = int(b, imm.bits().wrapping_add(constant));
        return b.ins().iadd(base, both);
    }
    if constant == 0 {
        return x;
    }
    let (x, constant) = (opaque(b, x), int(b, constant));
    b.ins().iadd(x, constant)
}

/// True if whether `x` is outside the bounds is `outcome`.
pub fn float_outside(
    b: &mut FunctionBuilder,
    x: Value,
    (low, high): (f64, f64),
    outcome: bool,
    can_complement: bool,
) -> Value {
    let upper = b.ins().f64const(high);
    if low == -high && can_complement {
        let (size, within) = (b.ins().fabs(x), FloatCC::LessThanOrEqual);
        return b.ins().fcmp(if outcome { within.complement() } else { within }, size, upper);
    }
    let lower = b.ins().f64const(low);
    let (above, below) = (
        b.ins().fcmp(FloatCC::GreaterThanOrEqual, x, lower),
        b.ins().fcmp(FloatCC::LessThanOrEqual, x, upper),
    );
    let (within, flip) = (b.ins().band(above, below), b.ins().iconst(I8, i64::from(outcome)));
    b.ins().bxor(within, flip)
}

/// `known` is `y`, if that is a constant. A power is the runtime's job.
pub fn on_ints(
    b: &mut FunctionBuilder,
    op: BinaryOp,
    x: Value,
    y: Value,
    known: Option<i64>,
) -> Value {
    match (op, known) {
        (BinaryOp::Add, Some(constant)) => add_constant(b, x, constant),
        (BinaryOp::Add, None) => b.ins().iadd(x, y),
        // As a sum, it can go to another register without a move.
        (BinaryOp::Sub, Some(constant)) => add_constant(b, x, constant.wrapping_neg()),
        (BinaryOp::Sub, None) => b.ins().isub(x, y),
        (BinaryOp::Mul, Some(factor)) => multiply(b, x, factor),
        (BinaryOp::Mul | BinaryOp::Pow, _) => b.ins().imul(x, y),
        (BinaryOp::Min, _) => b.ins().smin(x, y),
        (BinaryOp::Max, _) => b.ins().smax(x, y),
        (BinaryOp::MulSaturating, _) => multiply_saturating(b, x, y),
        (BinaryOp::Fits, _) => fits(b, x, y, known),
        (BinaryOp::Div(width), Some(divisor @ 1..)) => divide_by_constant(b, x, divisor, width),
        (BinaryOp::Rem(Width::U31 | Width::U63), Some(divisor @ 1..))
            if divisor.count_ones() == 1 =>
        {
            let mask = int(b, divisor - 1);
            b.ins().band(x, mask)
        }
        (BinaryOp::Rem(width), Some(divisor @ 1..)) => {
            let quotient = divide_by_constant(b, x, divisor, width);
            let multiple = multiply(b, quotient, divisor);
            b.ins().isub(x, multiple)
        }
        (BinaryOp::Div(width), _) => divide(b, x, y, width, false),
        (BinaryOp::Rem(width), _) => divide(b, x, y, width, true),
    }
}

fn shift_left(b: &mut FunctionBuilder, x: Value, places: u32) -> Value {
    let places = int(b, places.into());
    b.ins().ishl(x, places)
}

/// Keeps the sign if `signed`.
fn shift_right(b: &mut FunctionBuilder, x: Value, places: u32, signed: bool) -> Value {
    let count = int(b, places.into());
    match (places, signed) {
        (0, _) => x,
        (_, true) => b.ins().sshr(x, count),
        (_, false) => b.ins().ushr(x, count),
    }
}

fn multiply(b: &mut FunctionBuilder, x: Value, factor: i64) -> Value {
    match factor {
        1.. if factor.count_ones() == 1 => shift_left(b, x, factor.ilog2()),
        3 | 5 | 9 => {
            let shifted = shift_left(b, x, factor.ilog2());
            b.ins().iadd(x, shifted)
        }
        _ => {
            let factor = int(b, factor);
            b.ins().imul(x, factor)
        }
    }
}

/// Multiplies by the divisor's reciprocal, scaled up and rounded up (Granlund and Montgomery).
fn divide_by_constant(b: &mut FunctionBuilder, x: Value, divisor: i64, width: Width) -> Value {
    let signed = matches!(width, Width::I32 | Width::Full);
    let places = (divisor as u64).next_power_of_two().ilog2();
    if divisor.count_ones() == 1 {
        if !signed || places == 0 {
            return shift_right(b, x, places, false);
        }
        // A shift rounds down, so a negative number is first moved up by `divisor - 1`.
        let sign = if places == 1 { x } else { shift_right(b, x, 63, true) };
        let bias = shift_right(b, sign, 64 - places, false);
        let biased = b.ins().iadd(x, bias);
        return shift_right(b, biased, places, true);
    }

    let reciprocal = |scale: u32| ((1u128 << scale) / divisor as u128 + 1) as i64;
    let floor = if matches!(width, Width::U31 | Width::I32) && places <= 31 {
        let product = multiply(b, x, reciprocal(31 + places));
        shift_right(b, product, 31 + places, true)
    } else {
        // The reciprocal has 64 bits. Taken as signed it is 2⁶⁴ too small, which adding `x` makes up.
        let reciprocal = int(b, reciprocal(63 + places));
        let high = if signed {
            let high = b.ins().smulhi(x, reciprocal);
            b.ins().iadd(high, x)
        } else {
            b.ins().umulhi(x, reciprocal)
        };
        shift_right(b, high, places - 1, true)
    };
    if !signed {
        return floor;
    }
    let is_negative = shift_right(b, x, 63, false);
    b.ins().iadd(floor, is_negative)
}

/// A 64-bit division takes up to three times as long as a 32-bit one, so it first looks at its operands.
fn divide(
    b: &mut FunctionBuilder,
    x: Value,
    y: Value,
    width: Width,
    wants_remainder: bool,
) -> Value {
    let instruction = |b: &mut FunctionBuilder, x, y, signed| match (signed, wants_remainder) {
        (true, false) => b.ins().sdiv(x, y),
        (true, true) => b.ins().srem(x, y),
        (false, false) => b.ins().udiv(x, y),
        (false, true) => b.ins().urem(x, y),
    };
    let narrow = |b: &mut FunctionBuilder, signed| {
        let (x, y) = (b.ins().ireduce(I32, x), b.ins().ireduce(I32, y));
        let result = instruction(b, x, y, signed);
        if signed { b.ins().sextend(I64, result) } else { b.ins().uextend(I64, result) }
    };
    match width {
        Width::U31 => narrow(b, false),
        Width::I32 => narrow(b, true),
        Width::U63 | Width::Full => {
            let either = b.ins().bor(x, y);
            let is_wide = shift_right(b, either, 32, false);
            choose(b, is_wide, |b| instruction(b, x, y, width == Width::Full), |b| narrow(b, false))
        }
    }
}

/// `if is_rare { rare } else { usual }`, with the rare case out of the way.
fn choose(
    b: &mut FunctionBuilder,
    is_rare: Value,
    rare: impl FnOnce(&mut FunctionBuilder) -> Value,
    usual: impl FnOnce(&mut FunctionBuilder) -> Value,
) -> Value {
    let [rare_block, usual_block, done] = [(); 3].map(|()| b.create_block());
    let is_cold = b.current_block().is_some_and(|block| b.func.layout.is_cold(block));
    [rare_block, usual_block, done]
        .into_iter()
        .filter(|&it| is_cold || it == rare_block)
        .for_each(|it| b.set_cold_block(it));
    b.ins().brif(is_rare, rare_block, &[], usual_block, &[]);
    b.seal_block(rare_block);
    b.switch_to_block(rare_block);
    let value = rare(b);
    b.ins().jump(done, &[value.into()]);
    b.seal_block(usual_block);
    b.switch_to_block(usual_block);
    let value = usual(b);
    b.ins().jump(done, &[value.into()]);
    let result = b.append_block_param(done, I64);
    b.seal_block(done);
    b.switch_to_block(done);
    result
}

fn multiply_saturating(b: &mut FunctionBuilder, x: Value, y: Value) -> Value {
    let (product, high) = (b.ins().imul(x, y), b.ins().smulhi(x, y));
    let sign = shift_right(b, product, 63, true);
    let overflowed = b.ins().icmp(IntCC::NotEqual, high, sign);
    saturate(b, x, y, product, overflowed)
}

/// The `product` of `x` and `y`, or if that `overflowed`, the nearest integer to it.
pub fn saturate(
    b: &mut FunctionBuilder,
    x: Value,
    y: Value,
    product: Value,
    overflowed: Value,
) -> Value {
    let extreme = |b: &mut FunctionBuilder| {
        let (signs, largest) = (b.ins().bxor(x, y), int(b, i64::MAX));
        let all_sign = shift_right(b, signs, 63, true);
        b.ins().bxor(all_sign, largest)
    };
    choose(b, overflowed, extreme, |_| product)
}

fn fits(b: &mut FunctionBuilder, x: Value, y: Value, known: Option<i64>) -> Value {
    let zero = int(b, 0);
    let room = b.ins().smax(x, zero);
    if let Some(divisor @ 1..) = known {
        return divide_by_constant(b, room, divisor, Width::U63);
    }
    let never_falls = b.ins().icmp(IntCC::SignedLessThanOrEqual, y, zero);
    let unlimited = |b: &mut FunctionBuilder| {
        let (is_negative, largest) =
            (b.ins().icmp(IntCC::SignedLessThan, x, zero), int(b, i64::MAX));
        b.ins().select(is_negative, zero, largest)
    };
    choose(b, never_falls, unlimited, |b| b.ins().udiv(room, y))
}

/// Returns the trips that are paid for, and the new fuel and tally. The fuel pays if the tally is 0.
pub fn afford(
    b: &mut FunctionBuilder,
    trips: Value,
    steps_each: i64,
    fuel: Value,
    tally: Value,
) -> [Value; 3] {
    let [zero, each, largest] = [0, steps_each, -1].map(|value| int(b, value));
    let wanted = b.ins().smax(trips, zero);
    let affordable = divide_by_constant(b, fuel, steps_each, Width::U63);
    let within_limit = b.ins().smin(wanted, affordable);
    let afforded = b.ins().select(tally, wanted, within_limit);
    let (cost, high_half) = (b.ins().imul(afforded, each), b.ins().umulhi(afforded, each));

    let (fuel_left, sum) = (b.ins().isub(fuel, cost), b.ins().iadd(tally, cost));
    let carried = b.ins().icmp(IntCC::UnsignedLessThan, sum, tally);
    let sum = b.ins().select(carried, largest, sum);
    let sum = b.ins().select(high_half, largest, sum);
    [afforded, b.ins().select(tally, fuel, fuel_left), b.ins().select(tally, sum, zero)]
}
