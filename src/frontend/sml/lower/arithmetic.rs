//! A calculation, and what becomes of a result that does not fit in a word.

use super::instruction::{Contents, Emitter};
use crate::frontend::sml::machine::Arithmetic;
use crate::ir::{BinaryOp, Comparison, Condition, Fault, Operand, Type, Var};

impl Emitter<'_> {
    /// Calculates with the accumulator and `value`. To divide by a constant, or to wrap a constant
    /// power, is so much quicker that a likely value is worth a test.
    pub fn calculate_knowing(&mut self, arithmetic: Arithmetic, value: Operand, known: Contents) {
        let accumulator = self.registers.accumulator;
        let divides = matches!(arithmetic, Arithmetic::Divide | Arithmetic::Remainder);
        let wraps_power = arithmetic == Arithmetic::Exponent && self.machine.overflow_wraps;
        match known {
            Contents::Certain(constant) if wraps_power => {
                self.calculate(arithmetic, accumulator, constant.into())
            }
            Contents::Likely(constant @ 1..) if divides || wraps_power => {
                let other = self.builder.cold_block("changed");
                let done = self.builder.block("calculated");
                self.builder.leave_if(Comparison::Ne.of(value, constant), other);
                self.calculate(arithmetic, accumulator, constant.into());
                self.builder.jump(done);
                self.builder.switch_to(other);
                self.calculate(arithmetic, accumulator, value);
                self.builder.jump(done);
                self.builder.switch_to(done);
            }
            _ => self.calculate(arithmetic, accumulator, value),
        }
    }

    /// Leaves the answer in the register `result`, since a faulting instruction changes nothing.
    pub fn calculate(&mut self, arithmetic: Arithmetic, left: Var, right: Operand) {
        let result = self.registers.result;
        let is_float = self.machine.word_type == Type::Float;
        self.check_for_division_by_zero(arithmetic, left, right);
        let is_power = arithmetic == Arithmetic::Exponent;
        if is_power && self.machine.overflow_wraps && !is_float {
            return self.low_digits_of_power(left.into(), right, result);
        }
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
        let fault = if is_power {
            Fault::new(self.messages.bad_power)
        } else {
            Fault::new(self.messages.overflow).quoting(result)
        };
        if !self.machine.overflow_wraps {
            self.builder.fault_if(overflows, fault);
        } else if is_power {
            self.rarely("wrap", overflows, |this| this.wrap_float_power(left.into(), right, fault));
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
    pub fn modulus(&self) -> i64 {
        self.machine.layout.largest_word() + 1
    }

    /// Only a whole result can wrap. For any other, this is the `fault`.
    pub fn keep_low_digits(&mut self, fault: Fault) {
        let result = self.registers.result;
        let word_type = self.machine.word_type;
        let low_digits = self.builder.program.add_var("low_digits", word_type.number(0));
        self.builder.assign(low_digits, BinaryOp::REM.of(result, word_type.number(self.modulus())));
        if let (_, Some(has_fraction)) = self.whole(low_digits.into()) {
            self.builder.fault_if(has_fraction, fault);
        }
        self.builder.copy(result, low_digits);
    }
}
