//! Powers on a machine that keeps only the low digits. This file is optional reading.
//!
//! A large power does not fit in 64 bits, so it is worked out by squaring and multiplying, and the
//! high digits are dropped on the way. For a constant exponent that takes a few instructions. For any
//! other it takes many, so neighbouring powers call one routine.

use super::instruction::{Emitter, PowerRoutine};
use crate::ir::{BinaryOp, Comparison, Expr, Fault, Number, Operand, Terminator, UnaryOp, Var};

/// A routine returns through a switch, and should lie near its callers, so it has only so many.
const MOST_CALLERS: usize = 64;

/// A variable, with the largest size that its value can have.
#[derive(Clone, Copy)]
struct Bounded {
    var: Var,
    largest: i64,
}

impl Emitter<'_> {
    /// A large power of floats has lost its low digits, so one of whole numbers is worked out again.
    pub fn wrap_float_power(&mut self, base: Operand, exponent: Operand, fault: Fault) {
        let [inexact, done] = ["inexact", "wrapped"].map(|name| self.builder.cold_block(name));
        let [base, exponent] = [("base", base), ("exponent", exponent)].map(|(name, word)| {
            let (whole, has_fraction) = self.whole(word);
            if let Some(has_fraction) = has_fraction {
                self.builder.leave_if(has_fraction, inexact);
            }
            let copy = self.integer(name);
            self.builder.copy(copy, whole);
            copy
        });
        let power = self.integer("power");
        self.low_digits_of_power(base.into(), exponent.into(), power);
        self.builder.assign(self.registers.result, UnaryOp::ToFloat.of(power));
        self.builder.jump(done);
        self.builder.switch_to(inexact);
        self.keep_low_digits(fault);
        self.builder.jump(done);
        self.builder.switch_to(done);
    }

    /// Sets `power` to the sign and low digits of `base` to the `exponent`, which are integer words.
    pub fn low_digits_of_power(&mut self, base: Operand, exponent: Operand, power: Var) {
        match exponent {
            Operand::Const(Number::Int(exponent @ 1..)) => {
                self.constant_power(base, exponent, power)
            }
            _ => self.call_power_routine(base, exponent, power),
        }
    }

    /// Goes through the exponent's bits from the highest. Digits are dropped only when they must be.
    fn constant_power(&mut self, base: Operand, exponent: i64, power: Var) {
        let word = self.machine.layout.largest_word();
        let mut so_far = Bounded { var: power, largest: word };
        self.builder.copy(power, base);
        for bit in (0..exponent.ilog2()).rev() {
            self.make_room(&mut so_far, None);
            self.builder.assign(power, BinaryOp::Mul.of(power, power));
            so_far.largest *= so_far.largest;
            if (exponent >> bit) % 2 == 1 {
                self.make_room(&mut so_far, Some(word));
                self.builder.assign(power, BinaryOp::Mul.of(power, base));
                so_far.largest *= word;
            }
        }
        self.drop_high_digits(power);
    }

    /// Makes sure that `value` times `factor`, or else times itself, fits in 64 bits.
    fn make_room(&mut self, value: &mut Bounded, factor: Option<i64>) {
        if value.largest.checked_mul(factor.unwrap_or(value.largest)).is_none() {
            self.drop_high_digits(value.var);
            value.largest = self.machine.layout.largest_word();
        }
    }

    fn drop_high_digits(&mut self, var: Var) {
        self.builder.assign(var, BinaryOp::REM.of(var, self.modulus()));
    }

    fn call_power_routine(&mut self, base: Operand, exponent: Operand, power: Var) {
        let mut routine = self.power_routine.take().unwrap_or_else(|| PowerRoutine {
            start: self.builder.block("power"),
            base: self.integer("base"),
            exponent: self.integer("exponent"),
            power: self.integer("power"),
            caller: self.integer("caller"),
            returns: Vec::new(),
        });
        let back = self.builder.block("powered");
        self.builder.copy(routine.base, base);
        self.builder.copy(routine.exponent, exponent);
        self.builder.copy(routine.caller, routine.returns.len() as i64);
        self.builder.jump(routine.start);
        self.builder.switch_to(back);
        self.builder.copy(power, routine.power);
        routine.returns.push(back);

        let is_full = routine.returns.len() == MOST_CALLERS;
        self.power_routine = Some(routine);
        if is_full {
            self.finish_power_routine();
        }
    }

    /// Emits the routine, if any power has called it. Later powers get another.
    ///
    /// It has a round for each bit that a word can have, and leaves after the exponent's highest. It is
    /// no loop, because IR that is read back from text has a step counted in every loop.
    pub fn finish_power_routine(&mut self) {
        let Some(routine) = self.power_routine.take() else { return };
        let PowerRoutine { start, base, exponent, power, caller, returns } = routine;
        let current = self.builder.current();
        let [bit, factor] = ["bit", "factor"].map(|name| self.integer(name));
        let negative = self.builder.cold_block("reciprocal");
        let done = self.builder.block("power_found");

        self.builder.switch_to(start);
        self.builder.leave_if(Comparison::Lt.of(exponent, 0), negative);
        self.builder.copy(power, 1);
        for _ in 0..=self.modulus().ilog2() {
            self.builder.assign(bit, BinaryOp::REM.of(exponent, 2));
            let is_set = Comparison::Ne.of(bit, 0);
            self.builder.assign(factor, Expr::Select(is_set, base.into(), 1.into()));
            self.builder.assign(power, BinaryOp::Mul.of(power, factor));
            self.drop_high_digits(power);
            self.builder.leave_if(Comparison::Lt.of(exponent, 2), done);
            self.builder.assign(exponent, BinaryOp::DIV.of(exponent, 2));
            self.builder.assign(base, BinaryOp::Mul.of(base, base));
            self.drop_high_digits(base);
        }
        self.builder.jump(done);

        self.builder.switch_to(negative);
        self.builder.assign(power, BinaryOp::Pow.of(base, exponent));
        self.builder.jump(done);

        self.builder.switch_to(done);
        if let [only] = returns[..] {
            self.builder.jump(only);
        } else {
            let cases = (0..).zip(returns.iter().copied()).skip(1).collect();
            self.builder.end(Terminator::Switch {
                value: caller.into(),
                cases,
                default: returns[0],
            });
        }
        self.builder.switch_to(current);
    }

    fn integer(&mut self, name: &str) -> Var {
        self.builder.program.add_var(name, Number::Int(0))
    }
}
