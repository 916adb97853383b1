//! Turns each of our instructions into a few of WebAssembly's.
//!
//! The arms here match those of `engine/plain.rs`. Where that file does a thing, this one writes
//! the code that will do it.

use wasm_encoder::ValType::{F64, I32, I64};

use super::code::Instruction::{Const32, Else, End, Get, If, Load, Set, Store};
use super::code::{FRAME, FUEL, SPARE_INT, WORD_BYTES, int, op, value_type};
use super::writer::Writer;
use crate::engine::describe::{self, Exit};
use crate::ir::{BinaryOp, Expr, Inst, Number, Op, Operand, Position, Service, Type, UnaryOp};
use crate::runtime::frame;

impl Writer<'_> {
    /// Translates one instruction. The stack is empty before it and after it.
    pub fn instruction(&mut self, inst: &Inst) {
        match inst.op {
            Op::Assign(var, expr) => {
                let ty = self.program.type_of(var);
                self.assign(var, |writer| writer.expression(expr, ty));
            }
            Op::Store { address, value } => {
                let slot = self.push_cell(address);
                self.push(&[value]);
                self.write([Store(self.program.type_of(value), slot)]);
            }
            Op::Check { when, fault, ref unpaid } => {
                self.condition(when);
                let exit = self.describer.fault(inst.at, fault, unpaid);
                self.exit_if(exit);
            }
            Op::Step(ref steps) => self.count_steps(steps),
            Op::StepEither { when, ref then, ref otherwise } => {
                self.condition(when);
                self.write([If]);
                self.count_steps(then);
                if !otherwise.is_empty() {
                    self.write([Else]);
                    self.count_steps(otherwise);
                }
                self.write([End]);
            }
            Op::Afford { result, trips, steps_each } => {
                self.afford(trips, i64::from(steps_each));
                self.assign(result, |writer| writer.write([Get(SPARE_INT)]));
            }
            Op::Fuel(result) => self.assign(result, |writer| writer.write([Get(FUEL)])),
            Op::Spend(steps) => self.spend(steps),
            Op::Locate(position) => self.store_slot(frame::POSITION, position),
            Op::Call { result, service, ref arguments, accumulator } => {
                self.call_service(service, arguments, accumulator);
                let exit = self.describer.service(inst.at, accumulator);
                self.exit_if(exit);
                if let Some(var) = result {
                    let answer = [Get(FRAME), Load(self.program.type_of(var), frame::VALUE)];
                    self.assign(var, |writer| writer.write(answer));
                }
            }
        }
    }

    /// Pushes the right-hand side of an assignment to a variable of type `ty`.
    fn expression(&mut self, expr: Expr, ty: Type) {
        match expr {
            Expr::Copy(a) => self.push(&[a]),
            Expr::Unary(op, a) => {
                self.push(&[a]);
                self.write([match op {
                    UnaryOp::Sqrt => op!(f64_sqrt),
                    UnaryOp::ToFloat => op!(f64_convert_i64_s),
                    // Without `sat`, a NaN or a huge float would stop the program with a *trap*.
                    UnaryOp::ToInt => op!(i64_trunc_sat_f64_s),
                }]);
            }
            Expr::Binary(op, a, b) => match ty {
                Type::Int => self.int_arithmetic(op, a, b),
                Type::Float => self.float_arithmetic(op, a, b),
            },
            Expr::Load(address) => {
                let slot = self.push_cell(address);
                self.write([Load(ty, slot)]);
            }
            Expr::Select(when, then, otherwise) => self.select(when, then, otherwise),
        }
    }

    /// Pushes an address, and returns how many slots after it the program's cell lies.
    fn push_cell(&mut self, address: Operand) -> usize {
        self.write([Get(FRAME)]);
        if let Operand::Const(Number::Int(cell)) = address
            && (0..self.program.memory.words() as i64).contains(&cell)
        {
            return frame::MEMORY + cell as usize;
        }
        self.push(&[address]);
        self.write([op!(i32_wrap_i64), Const32(WORD_BYTES as i32), op!(i32_mul), op!(i32_add)]);
        frame::MEMORY
    }

    /// Calls a service. That leaves 1 on the stack if the run must stop, and otherwise 0.
    fn call_service(
        &mut self,
        service: Service,
        arguments: &[Operand],
        accumulator: Option<Operand>,
    ) {
        let mut arguments = arguments.to_vec();
        let name = match service {
            Service::Read(request) => {
                let is_float = i64::from(request.is_float);
                let end_halts = i64::from(request.end_halts);
                arguments = vec![is_float.into(), request.largest.into(), end_halts.into()];
                "toycc_read"
            }
            Service::Print => match self.program.type_of(arguments[0]) {
                Type::Int => "toycc_print_int",
                Type::Float => "toycc_print_float",
            },
            Service::PrintRounded => "toycc_print_rounded",
            Service::PrintText(text) => {
                arguments = vec![i64::from(self.describer.text(text)).into()];
                "toycc_print_text"
            }
            Service::Newline => "toycc_newline",
            Service::ClearScreen => "toycc_clear_screen",
            Service::ReadString => "toycc_read_string",
            Service::WriteString => "toycc_write_string",
            Service::Dump => {
                self.write([Get(FRAME)]);
                self.push(&[arguments[0]]);
                // It takes floats, whichever type the machine's words have.
                self.push_as_float(arguments[1]);
                self.push_as_float(accumulator.unwrap_or(0.into()));
                return self.call("toycc_dump", &[I32, I64, F64, F64], I32);
            }
        };
        let mut parameters = vec![I32];
        for &argument in &arguments {
            parameters.push(value_type(self.program.type_of(argument)));
        }
        self.write([Get(FRAME)]);
        self.push(&arguments);
        self.call(name, &parameters, I32);
    }

    /// Ends the run. The runtime learns from the fuel how many steps have run.
    pub fn exit(&mut self, exit: Exit) {
        for (slot, operand) in exit.stores() {
            self.store_slot(slot, operand);
        }
        if self.settings.fuel.is_some() {
            self.write([Get(FRAME), Get(FUEL), Store(Type::Int, frame::FUEL)]);
        }
        self.write([Const32(exit.index as i32), op!(return_)]);
    }

    /// Pops a condition, and ends the run unless it is zero.
    fn exit_if(&mut self, exit: Exit) {
        self.write([If]);
        self.note.is_way_out = true;
        self.exit(exit);
        self.note.is_way_out = false;
        self.write([End]);
    }

    /// Pays for all of `steps` at once. If that leaves the fuel below zero the run ends, and the
    /// runtime works out which of them was one too many.
    fn count_steps(&mut self, steps: &[Position]) {
        if self.settings.fuel.is_none() || steps.is_empty() {
            return;
        }
        self.spend((steps.len() as i64).into());
        self.write([Get(FUEL), int(0), op!(i64_lt_s)]);
        let exit = self.describer.limit(steps);
        self.exit_if(exit);
    }

    fn spend(&mut self, steps: Operand) {
        self.write([Get(FUEL)]);
        self.push(&[steps]);
        self.write([op!(i64_sub), Set(FUEL)]);
    }

    /// Counts the steps of as many whole trips as the limit allows, and leaves the number of those
    /// in the spare local.
    fn afford(&mut self, wanted: Operand, steps_each: i64) {
        let tally_slot = describe::tally_slot(self.program);
        let tally = || [Get(FRAME), Load(Type::Int, tally_slot)];
        let trips = || Get(SPARE_INT);
        let cost = || [trips(), int(steps_each), op!(i64_mul)];
        self.int_arithmetic(BinaryOp::Max, wanted, 0.into());
        self.write([Set(SPARE_INT)]);

        // In a run with a limit, the tally is zero and the fuel pays for what it can.
        let affordable = || [Get(FUEL), int(steps_each), op!(i64_div_u)];
        self.write(tally());
        self.write([op!(i64_eqz), If]);
        self.write(affordable());
        self.write([trips(), op!(i64_lt_u), If]);
        self.write(affordable());
        self.write([Set(SPARE_INT), End, Get(FUEL)]);
        self.write(cost());
        self.write([op!(i64_sub), Set(FUEL), Else]);

        // In a run with none, the tally becomes `tally + cost` if there is room for that, and
        // otherwise the largest unsigned number. The room is `largest - tally`.
        let largest = || int(u64::MAX as i64);
        self.write([Get(FRAME)]);
        self.write(tally());
        self.write(cost());
        self.write([op!(i64_add), largest(), trips(), largest()]);
        self.write(tally());
        self.write([op!(i64_sub), int(steps_each), op!(i64_div_u), op!(i64_le_u), op!(select)]);
        self.write([Store(Type::Int, tally_slot), End]);
    }
}
