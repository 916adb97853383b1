//! A calculation, and what becomes of a result that does not fit in a word.

use super::instruction::Emitter;
use crate::frontend::sml::machine::Arithmetic;
use crate::ir::{BinaryOp, Comparison, Condition, Fault, Number, Operand, Type, UnaryOp, Var};

impl Emitter<'_> {
    /// Leaves the answer in the register `result`, since a faulting instruction changes nothing.
    pub fn calculate(&mut self, arithmetic: Arithmetic, left: Var, right: Operand) {
        let result = self.registers.result;
        let is_float = self.machine.word_type == Type::Float;
        self.check_for_division_by_zero(arithmetic, left, right);
        let (op, may_overflow) = match arithmetic {
            Arithmetic::Add => (BinaryOp::Add, true),
            Arithmetic::Subtract => (BinaryOp::Sub, true),
            Arithmetic::Multiply => (BinaryOp::Mul, true),
            Arithmetic::Divide => (BinaryOp::DIV, is_float),
            Arithmetic::Remainder => (BinaryOp::REM, false),
            Arithmetic::Exponent => (BinaryOp::Pow, true),
        };
        self.builder.assign(result, op.of(left, right));
        if !may_overflow {
            return;
        }

        let largest = self.machine.layout.largest_word();
        let overflows = Condition::Outside(result.into(), -largest, largest);
        let is_power = arithmetic == Arithmetic::Exponent;
        let fault = if is_power {
            Fault::new(self.messages.bad_power)
        } else {
            Fault::new(self.messages.overflow).quoting(result)
        };
        if !self.machine.overflow_wraps {
            self.builder.fault_if(overflows, fault);
        } else if is_power {
            self.rarely("wrap", overflows, |this| this.wrap_power(left.into(), right, fault));
        } else {
            self.rarely("wrap", overflows, |this| this.keep_low_digits(fault));
        }
    }

    fn check_for_division_by_zero(&mut self, arithmetic: Arithmetic, left: Var, right: Operand) {
        let zero = self.machine.word_type.number(0);
        let by_zero = Fault::new(self.messages.by_zero);
        match arithmetic {
            Arithmetic::Divide | Arithmetic::Remainder => {
                self.builder.fault_if(Comparison::Eq.of(right, zero), by_zero)
            }
            Arithmetic::Exponent => {
                self.rarely("zero_base", Comparison::Eq.of(left, zero), |this| {
                    this.builder.fault_if(Comparison::Lt.of(right, zero), by_zero)
                })
            }
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => {}
        }
    }

    /// One more than the largest word.
    fn modulus(&self) -> i64 {
        self.machine.layout.largest_word() + 1
    }

    /// Only a whole result can wrap. For any other, this is the `fault`.
    fn keep_low_digits(&mut self, fault: Fault) {
        let result = self.registers.result;
        let word_type = self.machine.word_type;
        let low_digits = self.builder.program.add_var("low_digits", word_type.number(0));
        self.builder.assign(low_digits, BinaryOp::REM.of(result, word_type.number(self.modulus())));
        if let (_, Some(has_fraction)) = self.whole(low_digits.into()) {
            self.builder.fault_if(has_fraction, fault);
        }
        self.builder.copy(result, low_digits);
    }

    /// A large power has lost its low digits, so one of whole numbers is worked out again.
    fn wrap_power(&mut self, base: Operand, exponent: Operand, fault: Fault) {
        let [inexact, done] = ["inexact", "wrapped"].map(|name| self.builder.cold_block(name));
        let [base, exponent] = [("base", base), ("exponent", exponent)].map(|(name, word)| {
            let (whole, has_fraction) = self.whole(word);
            if let Some(has_fraction) = has_fraction {
                self.builder.leave_if(has_fraction, inexact);
            }
            let copy = self.builder.program.add_var(name, Number::Int(0));
            self.builder.copy(copy, whole);
            copy
        });
        let power = self.low_digits_of_power(base, exponent);
        let result = self.registers.result;
        match self.machine.word_type {
            Type::Int => self.builder.copy(result, power),
            Type::Float => self.builder.assign(result, UnaryOp::ToFloat.of(power)),
        }
        self.builder.jump(done);
        self.builder.switch_to(inexact);
        self.keep_low_digits(fault);
        self.builder.jump(done);
        self.builder.switch_to(done);
    }

    /// Squares and multiplies, once for each bit that a word can have. It is no loop, because IR
    /// that is read back from text has a step counted in every loop.
    fn low_digits_of_power(&mut self, base: Var, exponent: Var) -> Var {
        let modulus = self.modulus();
        let builder = &mut self.builder;
        let [power, bit, factor] =
            ["power", "bit", "factor"].map(|name| builder.program.add_var(name, Number::Int(0)));
        builder.copy(power, 1);
        for _ in 0..=modulus.ilog2() {
            // The factor is the base if the bit is set, and otherwise 1.
            builder.assign(bit, BinaryOp::REM.of(exponent, 2));
            builder.assign(factor, BinaryOp::Sub.of(base, 1));
            builder.assign(factor, BinaryOp::Mul.of(factor, bit));
            builder.assign(factor, BinaryOp::Add.of(factor, 1));
            for (product, by) in [(power, factor), (base, base)] {
                builder.assign(product, BinaryOp::Mul.of(product, by));
                builder.assign(product, BinaryOp::REM.of(product, modulus));
            }
            builder.assign(exponent, BinaryOp::DIV.of(exponent, 2));
        }
        power
    }
}
