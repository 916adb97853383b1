//! Each instruction of the IR, as Cranelift instructions.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_module::Linkage;
use target_lexicon::Architecture;

use super::{Translated, Translator, arithmetic, clif_type};
use crate::engine::describe;
use crate::engine::native::BackendError;
use crate::engine::native::imports::{self, Import, signature};
use crate::ir::{
    BinaryOp, Comparison, Condition, Expr, Inst, Number, Op, Operand, Service, Type, UnaryOp,
};
use crate::runtime::frame;

impl Translator<'_, '_, '_> {
    pub(super) fn inst(&mut self, inst: &Inst) -> Translated {
        match inst.op {
            Op::Assign(var, expr) => {
                let value = self.expr(expr)?;
                self.assign(var, value);
            }
            Op::Store { address, value } => {
                let (value, (base, offset)) = (self.operand(value), self.cell(address));
                self.b.ins().store(MemFlagsData::trusted(), value, base, offset);
            }
            Op::Check { when, fault, ref unpaid } => {
                let exit = self.shared.describer.fault(inst.at, fault, unpaid);
                self.check(when, exit);
            }
            Op::Step(ref steps) => {
                if self.shared.usage.marks_lines {
                    self.mark_line();
                }
                if self.shared.counts_steps {
                    let (is_spent, exit) = self.step(steps, IntCC::SignedLessThan);
                    self.exit_if(is_spent, exit);
                }
            }
            Op::StepEither { when, ref then, ref otherwise } => {
                if self.shared.counts_steps {
                    self.step_either(when, then, otherwise);
                }
            }
            Op::Afford { result, trips, steps_each } => {
                let (trips, fuel) = (self.operand(trips), self.b.use_var(self.fuel));
                let tally_slot = describe::tally_slot(self.program);
                let tally = self.load(I64, tally_slot);
                let [afforded, fuel, tally] =
                    arithmetic::afford(&mut self.b, trips, steps_each.into(), fuel, tally);
                self.store(tally, tally_slot);
                self.b.def_var(self.fuel, fuel);
                self.assign(result, afforded);
            }
            Op::Locate(position) => {
                let position = self.operand(position);
                self.store(position, frame::POSITION);
            }
            Op::Call { result, service, ref arguments, accumulator } => {
                let stopped = self.service(service, arguments, accumulator)?;
                let exit = self.shared.describer.service(inst.at, accumulator);
                self.exit_if(stopped, exit);
                if let Some(result) = result {
                    let value = self.load(clif_type(self.program.type_of(result)), frame::VALUE);
                    self.assign(result, value);
                }
            }
        }
        Ok(())
    }

    fn expr(&mut self, expr: Expr) -> Result<Value, BackendError> {
        Ok(match expr {
            Expr::Copy(a) => self.operand(a),
            Expr::Load(address) => {
                let (base, offset) = self.cell(address);
                self.b.ins().load(
                    clif_type(self.program.memory.ty),
                    MemFlagsData::trusted(),
                    base,
                    offset,
                )
            }
            Expr::Select(when, then, otherwise) => {
                let is_float = self.program.type_of(then) == Type::Float;
                let (then, otherwise) = (self.operand(then), self.operand(otherwise));
                let holds = self.condition(when, true);
                if is_float && self.is_x86() {
                    arithmetic::blend_floats(&mut self.b, holds, then, otherwise)
                } else {
                    self.b.ins().select(holds, then, otherwise)
                }
            }
            Expr::Unary(op, a) => match (op, self.operand(a)) {
                (UnaryOp::Sqrt, a) => self.b.ins().sqrt(a),
                (UnaryOp::ToFloat, a) => self.b.ins().fcvt_from_sint(F64, a),
                (UnaryOp::ToInt, a) => self.b.ins().fcvt_to_sint_sat(I64, a),
            },
            Expr::Binary(op, left, right) => {
                match (
                    self.program.type_of(left),
                    op,
                    self.operand(left),
                    self.second_operand(right),
                ) {
                    (Type::Int, BinaryOp::Pow, a, b) => self.call(imports::POWER_INT, &[a, b])?,
                    (Type::Float, BinaryOp::Pow, a, b) => {
                        self.call(imports::POWER_FLOAT, &[a, b])?
                    }
                    (Type::Float, BinaryOp::Rem(_), a, b) => {
                        self.call(imports::REMAINDER_FLOAT, &[a, b])?
                    }
                    (Type::Float, op, a, b) => {
                        arithmetic::on_floats(&mut self.b, op, a, b, right.constant())
                    }
                    // Cranelift has no `smul_overflow` for RISC-V.
                    (Type::Int, BinaryOp::MulSaturating, a, b) if self.is_x86() => {
                        let (product, overflowed) = self.b.ins().smul_overflow(a, b);
                        arithmetic::saturate(&mut self.b, a, b, product, overflowed)
                    }
                    (Type::Int, op, a, b) => arithmetic::on_ints(
                        &mut self.b,
                        op,
                        a,
                        b,
                        right.constant().and_then(Number::whole),
                    ),
                }
            }
        })
    }

    /// True where `condition` has this `outcome`.
    pub(super) fn condition(&mut self, condition: Condition, outcome: bool) -> Value {
        let subject = self.operand(condition.subject());
        let int_test = |test: IntCC| if outcome { test } else { test.complement() };
        match (self.program.type_of(condition.subject()), condition) {
            (Type::Int, Condition::Compare(test, _, other)) => {
                let other = self.bound(other);
                self.b.ins().icmp(int_test(condition_codes(test).0), subject, other)
            }
            (Type::Float, Condition::Compare(test, _, other)) => {
                // x86 tests for "less" by swapping the operands.
                let is_swapped = matches!(test, Comparison::Lt | Comparison::Le);
                let other =
                    if is_swapped { self.operand(other) } else { self.second_operand(other) };
                let test = condition_codes(test).1;
                self.b.ins().fcmp(if outcome { test } else { test.complement() }, subject, other)
            }
            // Below the lower bound, the unsigned distance from it is huge.
            (Type::Int, Condition::Outside(_, low, high)) => {
                let distance = match self.constants.bound(low.wrapping_neg()) {
                    Some(shift) => {
                        let subject = arithmetic::opaque(&mut self.b, subject);
                        self.b.ins().iadd(subject, shift)
                    }
                    None => arithmetic::add_constant(&mut self.b, subject, low.wrapping_neg()),
                };
                let span = self.bound(high.wrapping_sub(low).into());
                self.b.ins().icmp(int_test(IntCC::UnsignedGreaterThan), distance, span)
            }
            (Type::Float, Condition::Outside(_, low, high)) => {
                let can_complement = self.can_complement(condition);
                arithmetic::float_outside(
                    &mut self.b,
                    subject,
                    (low as f64, high as f64),
                    outcome,
                    can_complement,
                )
            }
        }
    }

    /// Only x86 has a test for "this, or else NaN".
    pub(super) fn can_complement(&self, condition: Condition) -> bool {
        self.program.type_of(condition.subject()) == Type::Int || self.is_x86()
    }

    pub(super) fn is_x86(&self) -> bool {
        self.module.isa().triple().architecture == Architecture::X86_64
    }

    /// Returns whether the service stopped the run.
    fn service(
        &mut self,
        service: Service,
        arguments: &[Operand],
        accumulator: Option<Operand>,
    ) -> Result<Value, BackendError> {
        let (import, arguments) = match service {
            Service::Read(it) => (
                imports::READ,
                [it.is_float.into(), it.largest, it.end_halts.into()].map(Operand::from).to_vec(),
            ),
            Service::Print if self.program.type_of(arguments[0]) == Type::Int => {
                (imports::PRINT_INT, arguments.to_vec())
            }
            Service::Print => (imports::PRINT_FLOAT, arguments.to_vec()),
            Service::PrintRounded => (imports::PRINT_ROUNDED, arguments.to_vec()),
            Service::PrintText(text) => {
                (imports::PRINT_TEXT, vec![i64::from(self.shared.describer.text(text)).into()])
            }
            Service::Newline => (imports::NEWLINE, Vec::new()),
            Service::ClearScreen => (imports::CLEAR_SCREEN, Vec::new()),
            Service::ReadString => (imports::READ_STRING, arguments.to_vec()),
            Service::WriteString => (imports::WRITE_STRING, arguments.to_vec()),
            Service::Dump => {
                (imports::DUMP, [arguments, &[accumulator.unwrap_or(0.into())]].concat())
            }
        };
        let mut values = vec![self.frame()];
        for (argument, &wanted) in arguments.into_iter().zip(&import.parameters[1..]) {
            let value = self.operand(argument);
            let is_converted = wanted == F64 && self.program.type_of(argument) == Type::Int;
            values.push(if is_converted { self.b.ins().fcvt_from_sint(F64, value) } else { value });
        }
        self.call(import, &values)
    }

    fn call(&mut self, import: Import, arguments: &[Value]) -> Result<Value, BackendError> {
        if !self.functions.contains_key(import.name) {
            let signature = signature(self.module, import.parameters, import.result);
            let id = self.module.declare_function(import.name, Linkage::Import, &signature)?;
            let function = self.module.declare_func_in_func(id, self.b.func);
            self.b.func.dfg.ext_funcs[function].colocated = self.shared.usage.runtime_is_near;
            self.functions.insert(import.name, function);
        }
        let call = self.b.ins().call(self.functions[import.name], arguments);
        Ok(self.b.inst_results(call)[0])
    }
}

fn condition_codes(test: Comparison) -> (IntCC, FloatCC) {
    match test {
        Comparison::Eq => (IntCC::Equal, FloatCC::Equal),
        Comparison::Ne => (IntCC::NotEqual, FloatCC::NotEqual),
        Comparison::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
        Comparison::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Comparison::Gt => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Comparison::Ge => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
    }
}
