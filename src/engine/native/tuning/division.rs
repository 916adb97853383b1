//! Avoids the processor's division, which is by far its slowest arithmetic, or at least narrows it.
//!
//! Each division in the IR has a [`Width`], which promises how small its operands are.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use super::Tuner;
use super::integers::{int, multiply_by_constant, shift_right_signed, shift_right_unsigned};
use crate::ir::{BinaryOp, Block, Expr, Op, Program, Width};

/// A remainder and a quotient share a division only if they are this near, in instructions.
const SOON: usize = 32;

/// The quotients that have been worked out, by their dividend and divisor.
#[derive(Default)]
pub struct Quotients {
    here: Vec<(Value, Divisor, Value)>,
    at_end_of: BTreeMap<Block, Vec<(Value, Divisor, Value)>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Divisor {
    Positive(i64),
    Unknown(Value),
}

#[derive(Clone, Copy)]
enum Wanted {
    Quotient,
    Remainder,
}

impl Tuner<'_, '_> {
    pub(super) fn quotient(&mut self, dividend: Value, divisor: Divisor, width: Width) -> Value {
        if let Some(quotient) = self.known_quotient(dividend, divisor) {
            return quotient;
        }
        let quotient = match divisor {
            Divisor::Positive(by) => divide_by_constant(&mut self.builder, dividend, by, width),
            Divisor::Unknown(by) => self.divide(dividend, by, width, Wanted::Quotient),
        };
        self.extra.quotients.here.push((dividend, divisor, quotient));
        quotient
    }

    /// A program that takes a number's digits wants the quotient too, and one division gives both.
    pub(super) fn remainder(&mut self, dividend: Value, divisor: Divisor, width: Width) -> Value {
        let multiple = match divisor {
            Divisor::Positive(by) if !is_signed(width) && by.count_ones() == 1 => {
                let low_bits = self.int(by - 1);
                return self.builder.ins().band(dividend, low_bits);
            }
            Divisor::Positive(by) => {
                let quotient = self.quotient(dividend, divisor, width);
                multiply_by_constant(&mut self.builder, quotient, by)
            }
            Divisor::Unknown(by) => {
                if self.known_quotient(dividend, divisor).is_none() && !self.quotient_follows() {
                    return self.divide(dividend, by, width, Wanted::Remainder);
                }
                let quotient = self.quotient(dividend, divisor, width);
                self.builder.ins().imul(quotient, by)
            }
        };
        self.builder.ins().isub(dividend, multiple)
    }

    fn known_quotient(&self, dividend: Value, divisor: Divisor) -> Option<Value> {
        let mut recent = self.extra.quotients.here.iter().rev().take(SOON);
        let known = recent.find(|it| it.0 == dividend && it.1 == divisor);
        known.map(|&(_, _, quotient)| quotient)
    }

    /// Whether the remainder that is being translated is soon followed by a division of the same operands.
    fn quotient_follows(&self) -> bool {
        let Some(here) = self.note.instruction else { return false };
        let insts = &self.program.blocks[here.block].insts[here.index..];
        let mut soon: Vec<_> = insts.iter().take(SOON).collect();
        // The checks between the two may have become branches.
        let mut block = here.block;
        for _ in 0..SOON {
            let Some(next) = self.only_way_on(block) else { break };
            soon.extend(self.program.blocks[next].insts.iter().take(SOON - soon.len()));
            block = next;
        }
        soon.iter().any(|later| {
            matches!(later.op, Op::Assign(_, Expr::Binary(BinaryOp::Div(_), ..)))
                && later.op.operands().eq(insts[0].op.operands())
        })
    }

    /// The block that follows `block`, if all the others that do are cold.
    fn only_way_on(&self, block: Block) -> Option<Block> {
        let blocks = &self.program.blocks;
        let hot: Vec<_> = blocks[block].end.targets().filter(|&next| !blocks[next].cold).collect();
        match hot[..] {
            [next] if self.shared.regions.flow.predecessors[next].len() == 1 => Some(next),
            _ => None,
        }
    }

    /// A block with one way in can use what the block before it worked out.
    pub(super) fn inherit_quotients(&mut self, block: Block) {
        let quotients = &mut self.extra.quotients;
        quotients.here = match self.shared.regions.flow.predecessors[block][..] {
            [from] if block != Program::ENTRY => {
                quotients.at_end_of.get(&from).cloned().unwrap_or_default()
            }
            _ => Vec::new(),
        };
    }

    pub(super) fn bequeath_quotients(&mut self, block: Block) {
        let Quotients { here, at_end_of } = &mut self.extra.quotients;
        // A block with vectors is translated twice, and neither copy has what the other worked out.
        if at_end_of.contains_key(&block) {
            here.clear();
        }
        at_end_of.insert(block, here.split_off(here.len().saturating_sub(SOON)));
    }

    /// A 64-bit division takes up to three times as long as a 32-bit one, so it first looks at its
    /// operands.
    fn divide(&mut self, a: Value, b: Value, width: Width, wanted: Wanted) -> Value {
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

/// Multiplies by the divisor's reciprocal, scaled up and rounded up (Granlund and Montgomery). The
/// divisor must be positive.
fn divide_by_constant(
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
