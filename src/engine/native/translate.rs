//! One region of IR to one function of Cranelift IR.
//!
//! Variables become Cranelift variables, which its SSA builder turns into values. Every way to stop is
//! a cold block that fills in the frame and returns the exit's index.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self as clif, FuncRef, InstBuilder, MemFlagsData, SourceLoc, Value};
use cranelift_frontend::{FunctionBuilder, Switch, Variable};
use cranelift_module::{Linkage, Module};
use target_lexicon::Architecture;

use super::imports::{self, Import};
use super::module::{Usage, signature};
use super::regions::{Region, Regions};
use super::{BackendError, arithmetic};
use crate::engine::describe::{self, Describer, Exit};
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Inst, Number, Op, Operand, Position, Program,
    Service, Terminator, Type, UnaryOp, Var,
};
use crate::runtime::frame;

/// Where a Cranelift instruction came from.
#[derive(Clone, Copy, Default)]
pub struct Note {
    /// The block, and the index of the instruction in it. The terminator comes after the last.
    pub place: Option<(Block, usize)>,
    pub line: Option<u32>,
    pub role: Role,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Plain,
    /// The instruction that a debugger stops at for this line.
    LineMark,
    /// The cold path by which the instruction ends the run.
    Exit,
}

impl Note {
    /// For code that belongs to no instruction.
    pub fn none() -> SourceLoc {
        SourceLoc::new(0)
    }
}

/// What the regions of one program have in common.
pub struct Shared<'a> {
    pub regions: &'a Regions<'a>,
    pub describer: Describer<'a>,
    pub usage: Usage,
    pub counts_steps: bool,
    pub notes: Vec<Note>,
}

struct Translator<'f, 's, 'a> {
    b: FunctionBuilder<'f>,
    module: &'f mut dyn Module,
    shared: &'s mut Shared<'a>,
    program: &'a Program,
    frame: Value,
    fuel: Variable,
    variables: BTreeMap<Var, Variable>,
    blocks: BTreeMap<Block, clif::Block>,
    /// Floats take several instructions to make, so each is made once, at the start.
    floats: HashMap<u64, Value>,
    functions: HashMap<&'static str, FuncRef>,
    /// Takes what the function is to return.
    leave: clif::Block,
    note: Note,
}

type Translated = Result<(), BackendError>;

pub fn translate<'f>(
    mut b: FunctionBuilder<'f>,
    module: &'f mut dyn Module,
    shared: &mut Shared,
    index: usize,
) -> Translated {
    let (regions, start, leave) = (shared.regions, b.create_block(), b.create_block());
    let (program, region) = (&*regions.program, &regions.all[index]);
    b.set_srcloc(Note::none());
    b.append_block_params_for_function_params(start);
    b.append_block_params_for_function_returns(leave);
    b.set_cold_block(leave);
    b.switch_to_block(start);
    b.seal_block(start);
    let (frame, fuel) = (b.block_params(start)[0], b.declare_var(I64));
    let variables = region
        .in_registers
        .iter()
        .map(|&var| (var, b.declare_var(clif_type(program.type_of(var)))))
        .collect();
    let blocks = region.blocks.iter().map(|&block| (block, b.create_block())).collect();
    let (floats, functions, note) = Default::default();
    let mut t = Translator {
        b,
        module,
        shared,
        program,
        frame,
        fuel,
        variables,
        blocks,
        floats,
        functions,
        leave,
        note,
    };

    t.start(region, start);
    region.blocks.iter().try_for_each(|&block| t.block(block))?;
    t.b.set_srcloc(Note::none());
    t.hand_over(region, index);
    t.b.switch_to_block(leave);
    let result = t.b.block_params(leave)[0];
    t.b.ins().return_(&[result]);
    t.b.seal_all_blocks();
    t.b.finalize(t.module.target_config());
    Ok(())
}

fn clif_type(ty: Type) -> clif::Type {
    if ty == Type::Float { F64 } else { I64 }
}

impl Translator<'_, '_, '_> {
    fn start(&mut self, region: &Region, start: clif::Block) {
        let is_alone = self.shared.regions.all.len() == 1;
        if self.shared.counts_steps || self.shared.usage.marks_lines {
            let fuel = self.load(I64, frame::FUEL);
            self.b.def_var(self.fuel, fuel);
        }
        for &var in &region.in_registers {
            let value = if is_alone {
                self.operand(self.program.vars[var].initial.into())
            } else {
                self.load_var(var)
            };
            self.b.def_var(self.variables[&var], value);
        }
        for &block in
            region.blocks.iter().filter(|&&block| self.shared.regions.loops.depth[block] > 0)
        {
            let data = &self.program.blocks[block];
            for operand in
                data.insts.iter().flat_map(|inst| inst.op.operands()).chain(data.end.operands())
            {
                if let (Operand::Const(Number::Float(value)), true) =
                    (operand, self.floats.len() < 32)
                {
                    self.floats
                        .entry(value.to_bits())
                        .or_insert_with(|| self.b.ins().f64const(value));
                }
            }
        }
        let mut switch = Switch::new();
        (1..)
            .zip(&region.entries[1..])
            .for_each(|(index, block)| switch.set_entry(index, self.blocks[block]));
        match self.b.block_params(start) {
            &[_, entry] if region.entries.len() > 1 => {
                switch.emit(&mut self.b, entry, self.blocks[&region.entries[0]])
            }
            _ => _ = self.b.ins().jump(self.blocks[&region.entries[0]], &[]),
        }
    }

    /// Fills in the stand-ins for other regions' blocks: they save the registers and return a ticket.
    fn hand_over(&mut self, region: &Region, index: usize) {
        let regions = self.shared.regions;
        let foreign: Vec<_> = self
            .blocks
            .iter()
            .filter(|it| regions.region_of[*it.0] != index)
            .map(|(&a, &b)| (a, b))
            .collect();
        if foreign.is_empty() {
            return;
        }
        let save = self.b.create_block();
        let ticket = self.b.append_block_param(save, I64);
        for (block, stand_in) in foreign {
            self.b.switch_to_block(stand_in);
            let ticket = self.b.ins().iconst(I64, regions.ticket(block));
            self.b.ins().jump(save, &[ticket.into()]);
        }
        self.b.switch_to_block(save);
        let insts = region.blocks.iter().flat_map(|&block| &self.program.blocks[block].insts);
        for var in insts.filter_map(|inst| inst.op.result()).collect::<BTreeSet<_>>() {
            if let Some(&variable) = self.variables.get(&var) {
                let value = self.b.use_var(variable);
                self.store(value, describe::slot(self.program, var));
            }
        }
        self.save_fuel();
        self.b.ins().jump(self.leave, &[ticket.into()]);
    }

    fn target(&mut self, block: Block) -> clif::Block {
        *self.blocks.entry(block).or_insert_with(|| self.b.create_block())
    }

    fn block(&mut self, block: Block) -> Translated {
        let data = &self.program.blocks[block];
        self.b.switch_to_block(self.blocks[&block]);
        if data.cold {
            self.b.set_cold_block(self.blocks[&block]);
        }
        for (index, inst) in data.insts.iter().enumerate() {
            self.annotate(block, index, inst.at);
            match (&inst.op, &data.end) {
                (Op::Step(steps), &Terminator::Jump(header))
                    if index + 1 == data.insts.len()
                        && self.shared.regions.flow.goes_back(block, header)
                        && !self.shared.usage.marks_lines =>
                {
                    self.step_and_loop(steps, header, data.cold);
                    return Ok(());
                }
                _ => self.inst(inst)?,
            }
        }
        self.annotate(block, data.insts.len(), data.end_at);
        self.terminator(block);
        Ok(())
    }

    fn annotate(&mut self, block: Block, index: usize, at: Position) {
        let line = self.program.origin.line_at(at);
        self.note = Note { place: Some((block, index)), line, role: Role::Plain };
        self.set_role(Role::Plain);
    }

    /// Any store will do, and nothing reads this slot before an exit has written it.
    fn mark_line(&mut self) {
        self.set_role(Role::LineMark);
        let zero = self.b.ins().iconst(I64, 0);
        self.store(zero, frame::ACCUMULATOR);
        self.set_role(Role::Plain);
    }

    fn set_role(&mut self, role: Role) {
        self.b.set_srcloc(SourceLoc::new(self.shared.notes.len() as u32));
        self.shared.notes.push(Note { role, ..self.note });
    }

    fn load(&mut self, ty: clif::Type, slot: usize) -> Value {
        self.b.ins().load(ty, MemFlagsData::trusted(), self.frame, slot as i32 * 8)
    }

    fn store(&mut self, value: Value, slot: usize) {
        self.b.ins().store(MemFlagsData::trusted(), value, self.frame, slot as i32 * 8);
    }

    fn load_var(&mut self, var: Var) -> Value {
        self.load(clif_type(self.program.type_of(var)), describe::slot(self.program, var))
    }

    fn save_fuel(&mut self) {
        if self.shared.counts_steps {
            let fuel = self.b.use_var(self.fuel);
            self.store(fuel, frame::FUEL);
        }
    }

    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(Number::Int(value)) => self.b.ins().iconst(I64, value),
            Operand::Const(Number::Float(value)) => self
                .floats
                .get(&value.to_bits())
                .copied()
                .unwrap_or_else(|| self.b.ins().f64const(value)),
            Operand::Var(var) => match self.variables.get(&var) {
                Some(&variable) => self.b.use_var(variable),
                None => self.load_var(var),
            },
        }
    }

    fn assign(&mut self, var: Var, value: Value) {
        match self.variables.get(&var) {
            Some(&variable) => self.b.def_var(variable, value),
            None => self.store(value, describe::slot(self.program, var)),
        }
    }

    /// A base and an offset for the cell at `address`.
    fn cell(&mut self, address: Operand) -> (Value, i32) {
        let (base, cell) = match address {
            Operand::Const(Number::Int(cell))
                if (0..self.program.memory.cells.len() as i64).contains(&cell) =>
            {
                (self.frame, cell)
            }
            _ => {
                let (index, shift) = (self.operand(address), self.b.ins().iconst(I64, 3));
                let offset = self.b.ins().ishl(index, shift);
                (self.b.ins().iadd(self.frame, offset), 0)
            }
        };
        (base, (frame::MEMORY as i32 + cell as i32) * 8)
    }

    fn inst(&mut self, inst: &Inst) -> Translated {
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
                let (fails, exit) = (
                    self.condition(when, true),
                    self.shared.describer.fault(inst.at, fault, unpaid),
                );
                self.exit_if(fails, exit);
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
            Op::Afford { result, trips, steps_each } => {
                let (trips, fuel) = (self.operand(trips), self.b.use_var(self.fuel));
                let (afforded, fuel) =
                    arithmetic::afford(&mut self.b, trips, fuel, steps_each.into());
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
            Expr::Unary(op, a) => match (op, self.operand(a)) {
                (UnaryOp::Sqrt, a) => self.b.ins().sqrt(a),
                (UnaryOp::ToFloat, a) => self.b.ins().fcvt_from_sint(F64, a),
                (UnaryOp::ToInt, a) => self.b.ins().fcvt_to_sint_sat(I64, a),
            },
            Expr::Binary(op, left, right) => {
                match (self.program.type_of(left), op, self.operand(left), self.operand(right)) {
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
    fn condition(&mut self, condition: Condition, outcome: bool) -> Value {
        let subject = self.operand(condition.subject());
        let int_test = |test: IntCC| if outcome { test } else { test.complement() };
        match (self.program.type_of(condition.subject()), condition) {
            (Type::Int, Condition::Compare(test, _, other)) => {
                let other = self.operand(other);
                self.b.ins().icmp(int_test(condition_codes(test).0), subject, other)
            }
            (Type::Float, Condition::Compare(test, _, other)) => {
                let (other, test) = (self.operand(other), condition_codes(test).1);
                self.b.ins().fcmp(if outcome { test } else { test.complement() }, subject, other)
            }
            // Below the lower bound, the unsigned distance from it is huge.
            (Type::Int, Condition::Outside(_, low, high)) => {
                let (shift, span) = (
                    self.operand(low.wrapping_neg().into()),
                    self.operand(high.wrapping_sub(low).into()),
                );
                let distance = if low == 0 { subject } else { self.b.ins().iadd(subject, shift) };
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
    fn can_complement(&self, condition: Condition) -> bool {
        self.program.type_of(condition.subject()) == Type::Int
            || self.module.isa().triple().architecture == Architecture::X86_64
    }

    /// Takes the steps from the fuel, and compares what is left with zero.
    fn step(&mut self, steps: &[Position], test: IntCC) -> (Value, Exit) {
        let (fuel, cost, zero) = (
            self.b.use_var(self.fuel),
            self.operand((steps.len() as i64).into()),
            self.operand(0.into()),
        );
        let fuel = self.b.ins().isub(fuel, cost);
        self.b.def_var(self.fuel, fuel);
        (self.b.ins().icmp(test, fuel, zero), self.shared.describer.limit(steps))
    }

    /// Were the exit cold here, a trip would end in a branch not taken and a jump, not in one branch.
    fn step_and_loop(&mut self, steps: &[Position], header: Block, is_cold: bool) {
        let (has_fuel, exit) = self.step(steps, IntCC::SignedGreaterThanOrEqual);
        let (header, spent) = (self.target(header), self.b.create_block());
        self.b.ins().brif(has_fuel, header, &[], spent, &[]);
        self.enter(spent, is_cold);
        self.set_role(Role::Exit);
        self.exit(exit);
    }

    fn enter(&mut self, block: clif::Block, is_cold: bool) {
        self.b.seal_block(block);
        self.b.switch_to_block(block);
        if is_cold {
            self.b.set_cold_block(block);
        }
    }

    fn exit_if(&mut self, condition: Value, exit: Exit) {
        let is_cold = self.b.current_block().is_some_and(|block| self.b.func.layout.is_cold(block));
        let (way_out, rest) = (self.b.create_block(), self.b.create_block());
        self.b.ins().brif(condition, way_out, &[], rest, &[]);
        self.enter(way_out, true);
        self.set_role(Role::Exit);
        self.exit(exit);
        self.enter(rest, is_cold);
        self.set_role(Role::Plain);
    }

    fn exit(&mut self, exit: Exit) {
        for (operand, slot) in [(exit.value, frame::VALUE), (exit.accumulator, frame::ACCUMULATOR)]
        {
            if let Some(operand) = operand {
                let value = self.operand(operand);
                self.store(value, slot);
            }
        }
        self.save_fuel();
        let ty = if self.shared.regions.all.len() == 1 { I32 } else { I64 };
        let index = self.b.ins().iconst(ty, i64::from(exit.index));
        self.b.ins().jump(self.leave, &[index.into()]);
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
            Service::Newline => (imports::NEWLINE, Vec::new()),
            Service::ClearScreen => (imports::CLEAR_SCREEN, Vec::new()),
            Service::ReadString => (imports::READ_STRING, arguments.to_vec()),
            Service::WriteString => (imports::WRITE_STRING, arguments.to_vec()),
            Service::Dump => {
                (imports::DUMP, [arguments, &[accumulator.unwrap_or(0.into())]].concat())
            }
        };
        let mut values = vec![self.frame];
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

    fn terminator(&mut self, block: Block) {
        let data = &self.program.blocks[block];
        match data.end {
            Terminator::Jump(target) => {
                let target = self.target(target);
                self.b.ins().jump(target, &[]);
            }
            Terminator::Branch { when, then, otherwise } => {
                // Cranelift lays out the second target next, so that should be the likelier one.
                let Regions { flow, loops, .. } = self.shared.regions;
                let claim = |to: Block| {
                    (!self.program.blocks[to].cold, !flow.goes_back(block, to), loops.depth[to])
                };
                let is_swapped = claim(then) > claim(otherwise) && self.can_complement(when);
                let (away, next) = if is_swapped { (otherwise, then) } else { (then, otherwise) };
                let (condition, away, next) =
                    (self.condition(when, !is_swapped), self.target(away), self.target(next));
                self.b.ins().brif(condition, away, &[], next, &[]);
            }
            Terminator::Switch { value, ref cases, default } => {
                let mut switch = Switch::new();
                cases.iter().for_each(|&(case, target)| {
                    switch.set_entry((case as u64).into(), self.target(target))
                });
                let (value, default) = (self.operand(value), self.target(default));
                switch.emit(&mut self.b, value, default);
            }
            Terminator::Halt { accumulator } => {
                let exit = self.shared.describer.halt(data.end_at, accumulator);
                self.exit(exit);
            }
            Terminator::Fault(fault) => {
                let exit = self.shared.describer.fault(data.end_at, fault, &[]);
                self.exit(exit);
            }
        }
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
