//! Gives WebAssembly's instructions for each operator and each test. Most have exactly one.
//!
//! An integer has no sign of its own there. An instruction that cares ends in `_s` to take it as
//! signed, or in `_u` to take it as unsigned.

use wasm_encoder::ValType::{F64, I64};

use super::code::Instruction::{self, Const, Get, Set};
use super::code::{SPARE_FLOAT, SPARE_INT, int, op};
use super::writer::Writer;
use crate::ir::{BinaryOp, Comparison, Condition, Number, Operand, Type, Width};

impl Writer<'_> {
    /// Pushes the result of an operation on integers. A division cannot trap, since the IR has a
    /// check before it. Numbers that fit in 32 bits are divided as such, which is much quicker.
    pub fn int_arithmetic(&mut self, op: BinaryOp, a: Operand, b: Operand) {
        match op {
            BinaryOp::Add => self.apply(a, b, op!(i64_add)),
            BinaryOp::Sub => self.apply(a, b, op!(i64_sub)),
            BinaryOp::Mul => self.apply(a, b, op!(i64_mul)),
            BinaryOp::Div(Width::U31) => self.apply_in_32_bits(a, b, op!(i32_div_u)),
            BinaryOp::Div(Width::I32) => self.apply_in_32_bits(a, b, op!(i32_div_s)),
            BinaryOp::Div(Width::U63) => self.apply(a, b, op!(i64_div_u)),
            BinaryOp::Div(Width::Full) => self.apply(a, b, op!(i64_div_s)),
            BinaryOp::Rem(Width::U31) => self.apply_in_32_bits(a, b, op!(i32_rem_u)),
            BinaryOp::Rem(Width::I32) => self.apply_in_32_bits(a, b, op!(i32_rem_s)),
            BinaryOp::Rem(Width::U63) => self.apply(a, b, op!(i64_rem_u)),
            BinaryOp::Rem(Width::Full) => self.apply(a, b, op!(i64_rem_s)),
            BinaryOp::Pow => {
                self.push(&[a, b]);
                self.call("toycc_power_int", &[I64, I64], I64);
            }
            BinaryOp::MulSaturating => self.multiply_saturating(a, b),
            BinaryOp::Min => self.select(Comparison::Lt.of(a, b), a, b),
            BinaryOp::Max => self.select(Comparison::Gt.of(a, b), a, b),
            BinaryOp::Fits => self.fits(a, b),
        }
    }

    /// WebAssembly has no instruction for a remainder or a power, so the runtime computes those.
    pub fn float_arithmetic(&mut self, op: BinaryOp, a: Operand, b: Operand) {
        self.push(&[a, b]);
        match op {
            BinaryOp::Add => self.write([op!(f64_add)]),
            BinaryOp::Sub => self.write([op!(f64_sub)]),
            BinaryOp::Mul => self.write([op!(f64_mul)]),
            BinaryOp::Div(_) => self.write([op!(f64_div)]),
            BinaryOp::Rem(_) => self.call("toycc_remainder_float", &[F64, F64], F64),
            BinaryOp::Pow => self.call("toycc_power_float", &[F64, F64], F64),
            BinaryOp::MulSaturating | BinaryOp::Min | BinaryOp::Max | BinaryOp::Fits => {
                unreachable!("the verifier allows these on integers only")
            }
        }
    }

    /// Pushes 1 if the condition holds, and 0 if it does not.
    pub fn condition(&mut self, condition: Condition) {
        let ty = self.program.type_of(condition.subject());
        match (condition, ty) {
            (Condition::Compare(comparison, a, b), _) => self.apply(a, b, test(comparison, ty)),
            (Condition::Outside(_, low, high), Type::Int) if low > high => {
                self.write([Instruction::Const32(1)]);
            }
            (Condition::Outside(a, low, high), Type::Int) => {
                // One test does for both ends: a number below `low` wraps round to a huge one.
                self.apply(a, low.into(), op!(i64_sub));
                self.write([int(high.wrapping_sub(low)), op!(i64_gt_u)]);
            }
            (Condition::Outside(a, low, high), Type::Float) => {
                // NaN fails every such test, and must count as outside. So we ask for "not inside".
                self.apply(a, (low as f64).into(), op!(f64_ge));
                self.apply(a, (high as f64).into(), op!(f64_le));
                self.write([op!(i32_and), op!(i32_eqz)]);
            }
        }
    }

    /// Pushes `then` if the condition holds, and `otherwise` if it does not.
    pub fn select(&mut self, when: Condition, then: Operand, otherwise: Operand) {
        self.push(&[then, otherwise]);
        self.condition(when);
        self.write([op!(select)]);
    }

    pub fn push_as_float(&mut self, a: Operand) {
        self.push(&[a]);
        if self.program.type_of(a) == Type::Int {
            self.write([op!(f64_convert_i64_s)]);
        }
    }

    pub fn apply(&mut self, a: Operand, b: Operand, operation: Instruction) {
        self.push(&[a, b]);
        self.write([operation]);
    }

    fn apply_in_32_bits(&mut self, a: Operand, b: Operand, operation: Instruction) {
        for operand in [a, b] {
            self.push(&[operand]);
            self.write([op!(i32_wrap_i64)]);
        }
        self.write([operation, op!(i64_extend_i32_s)]);
    }

    /// WebAssembly does not say when a product overflows. But the product of floats is nearly
    /// right, and a product that has wrapped is wrong by at least 2 to the power 64.
    fn multiply_saturating(&mut self, a: Operand, b: Operand) {
        self.apply(a, b, op!(i64_mul));
        self.write([Set(SPARE_INT)]);
        self.push_as_float(a);
        self.push_as_float(b);
        self.write([op!(f64_mul), Get(SPARE_INT), op!(f64_convert_i64_s), op!(f64_sub)]);
        self.write([Set(SPARE_FLOAT)]);

        // Such an error has the sign of the true product, and saturates when it is made an integer.
        self.write([Get(SPARE_FLOAT), op!(i64_trunc_sat_f64_s), Get(SPARE_INT)]);
        self.write([Get(SPARE_FLOAT), op!(f64_abs), Const(Number::Float(1e18)), op!(f64_gt)]);
        self.write([op!(select)]);
    }

    /// Computes `if a < 0 { 0 } else if b <= 0 { i64::MAX } else { a / b }`.
    fn fits(&mut self, a: Operand, b: Operand) {
        self.push(&[0.into(), i64::MAX.into(), a]);
        // The division runs even when its result is not chosen, so its divisor must never be zero.
        self.int_arithmetic(BinaryOp::Max, b, 1.into());
        self.write([op!(i64_div_s)]);
        self.apply(b, 0.into(), op!(i64_le_s));
        self.write([op!(select)]);
        self.apply(a, 0.into(), op!(i64_lt_s));
        self.write([op!(select)]);
    }
}

fn test(comparison: Comparison, ty: Type) -> Instruction {
    match (ty, comparison) {
        (Type::Int, Comparison::Eq) => op!(i64_eq),
        (Type::Int, Comparison::Ne) => op!(i64_ne),
        (Type::Int, Comparison::Lt) => op!(i64_lt_s),
        (Type::Int, Comparison::Le) => op!(i64_le_s),
        (Type::Int, Comparison::Gt) => op!(i64_gt_s),
        (Type::Int, Comparison::Ge) => op!(i64_ge_s),
        (Type::Float, Comparison::Eq) => op!(f64_eq),
        (Type::Float, Comparison::Ne) => op!(f64_ne),
        (Type::Float, Comparison::Lt) => op!(f64_lt),
        (Type::Float, Comparison::Le) => op!(f64_le),
        (Type::Float, Comparison::Gt) => op!(f64_gt),
        (Type::Float, Comparison::Ge) => op!(f64_ge),
    }
}
