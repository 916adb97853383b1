//! Turns each of our instructions into a few of Cranelift's.
//!
//! The arms here match those of `engine/plain.rs`. Where that file does a thing, this one writes
//! the code that will do it.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::arithmetic::{divide_unsigned, float_test, int_test};
use super::{Storage, Translator};
use crate::ir::{Condition, Expr, Inst, Op, Type, UnaryOp};
use crate::runtime::frame;

impl<Extra> Translator<'_, '_, Extra>
where
    Self: Storage,
{
    /// Translates one instruction.
    pub fn instruction(&mut self, inst: &Inst) {
        match inst.op {
            Op::Assign(var, expr) => {
                let value = self.expression(expr, self.program.type_of(var));
                self.assign(var, value);
            }
            Op::Store { address, value } => {
                let value = self.operand(value);
                let cell = self.cell_address(address);
                self.store(cell, value);
            }
            Op::Check { when, fault, ref unpaid } => {
                let fails = self.condition(when);
                let exit = self.shared.describer.fault(inst.at, fault, unpaid);
                self.exit_if(fails, exit);
            }
            Op::Step(ref steps) => {
                if self.shared.options.marks_lines {
                    self.mark_line();
                }
                self.count_steps(steps);
            }
            Op::StepEither { when, ref then, ref otherwise } => {
                let holds = self.condition(when);
                self.count_either(holds, then, otherwise);
            }
            Op::Afford { result, trips, steps_each } => {
                let afforded = self.afford(trips, steps_each, divide_unsigned);
                self.assign(result, afforded);
            }
            Op::Fuel(result) => {
                let fuel = self.fuel_left();
                self.assign(result, fuel);
            }
            Op::Spend(steps) => {
                let cost = self.operand(steps);
                let fuel = self.fuel_left();
                let fuel = self.builder.ins().isub(fuel, cost);
                self.builder.def_var(self.fuel, fuel);
            }
            Op::Locate(position) => {
                let position = self.operand(position);
                self.store_slot(frame::POSITION, position);
            }
            Op::Call { result, service, ref arguments, accumulator } => {
                let has_stopped = self.call_service(service, arguments, accumulator);
                let exit = self.shared.describer.service(inst.at, accumulator);
                self.exit_if(has_stopped, exit);
                if let Some(var) = result {
                    let answer = self.load_slot(self.program.type_of(var), frame::VALUE);
                    self.assign(var, answer);
                }
            }
        }
    }

    /// Computes the right-hand side of an assignment to a variable of type `ty`.
    fn expression(&mut self, expr: Expr, ty: Type) -> Value {
        match expr {
            Expr::Copy(a) => self.operand(a),
            Expr::Unary(op, a) => {
                let a = self.operand(a);
                match op {
                    UnaryOp::Sqrt => self.builder.ins().sqrt(a),
                    UnaryOp::ToFloat => self.builder.ins().fcvt_from_sint(F64, a),
                    UnaryOp::ToInt => self.builder.ins().fcvt_to_sint_sat(I64, a),
                }
            }
            Expr::Binary(op, left, right) => {
                let a = self.operand(left);
                let b = self.operand(right);
                match self.program.type_of(left) {
                    Type::Int => self.int_arithmetic(op, a, b),
                    Type::Float => self.float_arithmetic(op, a, b),
                }
            }
            Expr::Load(address) => {
                let cell = self.cell_address(address);
                self.load(ty, cell)
            }
            Expr::Select(when, then, otherwise) => {
                let then = self.operand(then);
                let otherwise = self.operand(otherwise);
                let holds = self.condition(when);
                self.builder.ins().select(holds, then, otherwise)
            }
        }
    }

    /// Gives a value that is 1 if the condition holds, and 0 if it does not.
    pub fn condition(&mut self, condition: Condition) -> Value {
        let ty = self.program.type_of(condition.subject());
        let a = self.operand(condition.subject());
        match (condition, ty) {
            (Condition::Compare(comparison, _, b), Type::Int) => {
                let b = self.operand(b);
                self.builder.ins().icmp(int_test(comparison), a, b)
            }
            (Condition::Compare(comparison, _, b), Type::Float) => {
                let b = self.operand(b);
                self.builder.ins().fcmp(float_test(comparison), a, b)
            }
            (Condition::Outside(_, low, high), Type::Int) => {
                let low = self.int(low);
                let high = self.int(high);
                let is_below = self.builder.ins().icmp(IntCC::SignedLessThan, a, low);
                let is_above = self.builder.ins().icmp(IntCC::SignedGreaterThan, a, high);
                self.builder.ins().bor(is_below, is_above)
            }
            (Condition::Outside(_, low, high), Type::Float) => {
                // NaN fails every such test, and must count as outside. So we ask for "not inside".
                let low = self.builder.ins().f64const(low as f64);
                let high = self.builder.ins().f64const(high as f64);
                let is_high_enough = self.builder.ins().fcmp(FloatCC::GreaterThanOrEqual, a, low);
                let is_low_enough = self.builder.ins().fcmp(FloatCC::LessThanOrEqual, a, high);
                let is_inside = self.builder.ins().band(is_high_enough, is_low_enough);
                let one = self.builder.ins().iconst(I8, 1);
                self.builder.ins().bxor(is_inside, one)
            }
        }
    }
}
