//! Turns blocks of IR into the interpreter's flat code.

use std::collections::HashMap;

use cranelift_entity::EntityRef;

use super::Interpreter;
use super::code::{Call, Code, Label, Slot};
use crate::engine::Settings;
use crate::engine::describe::{self, Describer, Exit};
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Inst, Number, Op, Operand, Position, Program,
    Service, Terminator, Type,
};
use crate::runtime::description::Description;
use crate::runtime::frame;

pub fn flatten(program: &Program, settings: Settings) -> Interpreter {
    let mut flat = Flattener {
        program,
        describer: Describer::new(program),
        code: Vec::new(),
        calls: Vec::new(),
        frame: vec![0; describe::frame_words(program)],
        constants: HashMap::new(),
        labels: vec![0; program.blocks.len()],
        last_label: 0,
        side_exits: Vec::new(),
    };
    let mut pauses = Vec::new();
    for (block, data) in &program.blocks {
        flat.place(block.as_u32());
        for (index, inst) in data.insts.iter().enumerate() {
            flat.inst(inst);
            if matches!(inst.op, Op::Step(_) | Op::StepEither { .. }) {
                pauses.push((flat.code.len(), block, index + 1));
            }
        }
        flat.terminator(&data.end, data.end_at, Block::new(block.index() + 1));
    }
    for (label, exit) in std::mem::take(&mut flat.side_exits) {
        flat.place(label);
        flat.leave(exit);
    }

    let Flattener { describer, mut code, calls, mut frame, labels, .. } = flat;
    for label in code.iter_mut().filter_map(Code::label_mut) {
        *label = labels[*label as usize];
    }
    let description = describer.finish(settings);
    Description(&description).initialise(&mut frame);
    Interpreter { code, calls, description, initial_frame: frame, pauses }
}

struct Flattener<'a> {
    program: &'a Program,
    describer: Describer<'a>,
    /// Until the end, its jumps hold indexes into `labels`.
    code: Vec<Code>,
    calls: Vec<Call>,
    /// Constants are added after the variables.
    frame: Vec<u64>,
    constants: HashMap<u64, Slot>,
    /// The blocks come first.
    labels: Vec<Label>,
    /// Where the latest label was placed.
    last_label: Label,
    side_exits: Vec<(Label, Exit)>,
}

impl Flattener<'_> {
    fn slot(&mut self, operand: impl Into<Operand>) -> Slot {
        match operand.into() {
            Operand::Var(var) => describe::slot(self.program, var) as Slot,
            Operand::Const(number) => {
                *self.constants.entry(number.to_bits()).or_insert_with(|| {
                    self.frame.push(number.to_bits());
                    self.frame.len() as Slot - 1
                })
            }
        }
    }

    fn new_label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        self.last_label = self.code.len() as Label;
        self.labels[label as usize] = self.last_label;
    }

    fn push(&mut self, code: Code) {
        // An instruction that is jumped to must stay its own.
        let is_jumped_to = self.last_label as usize == self.code.len();
        if !is_jumped_to
            && let Some(last) = self.code.last_mut()
            && let Some(both) = last.fused(code)
        {
            *last = both;
        } else {
            self.code.push(code);
        }
    }

    /// An interpreter gains nothing by avoiding a branch.
    fn either(&mut self, when: Condition, then: Option<Code>, otherwise: Option<Code>) {
        let taken = self.new_label();
        let done = self.new_label();
        let jump = self.jump_if(when, taken);
        self.push(jump);
        self.code.extend(otherwise);
        self.code.push(Code::Jump { to: done });
        self.place(taken);
        self.code.extend(then);
        self.place(done);
    }

    fn step(&mut self, steps: &[Position]) -> Code {
        Code::Step { count: steps.len() as u32, exit: self.describer.limit(steps).index }
    }

    fn step_if_any(&mut self, steps: &[Position]) -> Option<Code> {
        if steps.is_empty() { None } else { Some(self.step(steps)) }
    }

    fn side_exit(&mut self, exit: Exit) -> Label {
        let label = self.new_label();
        self.side_exits.push((label, exit));
        label
    }

    fn copy(&mut self, to: usize, from: Operand) -> Code {
        Code::Copy { to: to as Slot, from: self.slot(from) }
    }

    fn leave(&mut self, exit: Exit) {
        for (slot, operand) in exit.stores() {
            let copy = self.copy(slot, operand);
            self.code.push(copy);
        }
        self.code.push(Code::Exit { index: exit.index });
    }

    fn inst(&mut self, inst: &Inst) {
        let code = match inst.op {
            Op::Assign(var, expr) => {
                let to = self.slot(var);
                return self.assign(to, expr);
            }
            Op::Store { address: Operand::Const(Number::Int(address @ 0..)), value } => {
                self.copy(frame::MEMORY + address as usize, value)
            }
            Op::Store { address, value } => {
                Code::Store { address: self.slot(address), from: self.slot(value) }
            }
            Op::Check { when, fault, ref unpaid } => {
                let exit = self.describer.fault(inst.at, fault, unpaid);
                let to = self.side_exit(exit);
                self.jump_if(when, to)
            }
            Op::Step(ref steps) => self.step(steps),
            Op::StepEither { when, ref then, ref otherwise } => {
                let then = self.step_if_any(then);
                let otherwise = self.step_if_any(otherwise);
                return self.either(when, then, otherwise);
            }
            Op::Afford { result, trips, steps_each } => {
                let tally = describe::tally_slot(self.program) as Slot;
                Code::Afford { to: self.slot(result), trips: self.slot(trips), steps_each, tally }
            }
            Op::Fuel(result) => Code::Fuel { to: self.slot(result) },
            Op::Spend(steps) => Code::Spend { steps: self.slot(steps) },
            Op::Locate(position) => self.copy(frame::POSITION, position),
            Op::Call { result, service, ref arguments, accumulator } => {
                let first = match service {
                    Service::PrintText(text) => Some(i64::from(self.describer.text(text)).into()),
                    _ => arguments.first().copied(),
                };
                let operands = [first, arguments.get(1).copied(), accumulator];
                let operands = operands
                    .map(|it| it.unwrap_or(0.into()))
                    .map(|it| (self.slot(it), self.program.type_of(it)));
                let result = result.map_or(0, |var| self.slot(var));
                self.calls.push(Call { service, operands, result });
                let exit = self.describer.service(inst.at, accumulator);
                Code::Call { index: self.calls.len() as u32 - 1, to: self.side_exit(exit) }
            }
        };
        self.push(code);
    }

    fn assign(&mut self, to: Slot, expr: Expr) {
        let code = match expr {
            Expr::Select(when, then, otherwise) => {
                let [then, otherwise] = [then, otherwise].map(|from| self.copy(to as usize, from));
                return self.either(when, Some(then), Some(otherwise));
            }
            Expr::Copy(from) => self.copy(to as usize, from),
            Expr::Unary(op, from) => {
                Code::Unary { op, to, from: self.slot(from), ty: self.program.type_of(from) }
            }
            Expr::Load(address) => Code::Load { to, address: self.slot(address) },
            Expr::Binary(op, a, b) => {
                match (self.program.type_of(a), op, self.slot(a), self.slot(b)) {
                    (Type::Int, BinaryOp::Add, a, b) => Code::AddInt { to, a, b },
                    (Type::Int, BinaryOp::Sub, a, b) => Code::SubInt { to, a, b },
                    (Type::Int, op, a, b) => Code::OtherInt { op, to, a, b },
                    (Type::Float, BinaryOp::Add, a, b) => Code::AddFloat { to, a, b },
                    (Type::Float, BinaryOp::Sub, a, b) => Code::SubFloat { to, a, b },
                    (Type::Float, op, a, b) => Code::OtherFloat { op, to, a, b },
                }
            }
        };
        self.push(code);
    }

    fn jump_if(&mut self, when: Condition, to: Label) -> Code {
        let a = self.slot(when.subject());
        match (self.program.type_of(when.subject()), when) {
            (Type::Int, Condition::Outside(_, low, high)) => {
                Code::JumpIfOutside { a, low, high, to }
            }
            (
                Type::Int,
                Condition::Compare(Comparison::Gt, _, Operand::Const(Number::Int(high))),
            ) => Code::JumpIfOutside { a, low: i64::MIN, high, to },
            (
                Type::Int,
                Condition::Compare(Comparison::Lt, _, Operand::Const(Number::Int(low @ ..0))),
            ) => Code::JumpIfOutside { a, low, high: i64::MAX, to },
            (Type::Float, Condition::Outside(_, low, high)) => {
                Code::JumpIfFloatOutside { a, low: low as f64, high: high as f64, to }
            }
            (Type::Float, Condition::Compare(test, _, b)) => {
                Code::JumpIfFloats { test, a, b: self.slot(b), to }
            }
            (Type::Int, Condition::Compare(test, _, b)) => match (test, self.slot(b)) {
                (Comparison::Eq, b) => Code::JumpIfEqual { a, b, to },
                (Comparison::Ne, b) => Code::JumpIfUnequal { a, b, to },
                (Comparison::Lt, b) => Code::JumpIfLess { a, b, to },
                (Comparison::Le, b) => Code::JumpIfAtMost { a, b, to },
                (Comparison::Gt, b) => Code::JumpIfLess { a: b, b: a, to },
                (Comparison::Ge, b) => Code::JumpIfAtMost { a: b, b: a, to },
            },
        }
    }

    /// `following` is the block that comes next in the code, and needs no jump.
    fn terminator(&mut self, end: &Terminator, at: Position, following: Block) {
        let otherwise = match *end {
            Terminator::Jump(target) => target,
            Terminator::Branch { when, then, otherwise } => {
                let jump = self.jump_if(when, then.as_u32());
                self.code.push(jump);
                otherwise
            }
            Terminator::Switch { value, ref cases, default } => {
                let mut cases = cases.clone();
                cases.sort_unstable();
                return self.search(value, &cases, default);
            }
            Terminator::Halt { accumulator } => {
                let exit = self.describer.halt(at, accumulator);
                return self.leave(exit);
            }
            Terminator::Fault(fault) => {
                let exit = self.describer.fault(at, fault, &[]);
                return self.leave(exit);
            }
        };
        if otherwise != following {
            self.code.push(Code::Jump { to: otherwise.as_u32() });
        }
    }

    /// Writes a switch as a binary search of its sorted cases.
    fn search(&mut self, value: Operand, cases: &[(i64, Block)], default: Block) {
        if cases.len() > 3 {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let label = self.new_label();
            let jump = self.jump_if(Comparison::Ge.of(value, upper[0].0), label);
            self.code.push(jump);
            self.search(value, lower, default);
            self.place(label);
            return self.search(value, upper, default);
        }
        for &(case, target) in cases {
            let jump = self.jump_if(Comparison::Eq.of(value, case), target.as_u32());
            self.code.push(jump);
        }
        self.code.push(Code::Jump { to: default.as_u32() });
    }
}
