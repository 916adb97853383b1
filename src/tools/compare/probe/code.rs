//! The flat code that a probe runs, and how it is made from the IR.
//!
//! It is not the fast interpreter's code, which fuses instructions and reshapes tests to save time. Here
//! each test stays as it was written and has a number, so that an observer can watch it and steer it.

use crate::ir::{
    BinaryOp, Comparison, Condition, Expr, Inst, Op, Operand, Position, Program, Request, Service,
    Terminator, TextId, Type, UnaryOp,
};

/// An index into a probe's variables, after which come its constants.
pub type Slot = u32;
/// The number of a place where a run can go two ways: a test, or a read that may find no input.
pub type Site = u32;
/// An index into [`Flat::labels`].
type Label = u32;

/// A test costs more than other code, since an observer takes note of it.
const WORK_OF_A_TEST: u32 = 4;

#[derive(Clone, Copy)]
pub enum Code {
    /// Starts a *stretch*: code that runs to its end unless it faults. This pays for all of it.
    Enter {
        stretch: u32,
        steps: u32,
        work: u32,
    },
    Copy {
        to: Slot,
        from: Slot,
    },
    Int {
        op: BinaryOp,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    Float {
        op: BinaryOp,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    Unary {
        op: UnaryOp,
        to: Slot,
        from: Slot,
        ty: Type,
    },
    Load {
        to: Slot,
        address: Slot,
    },
    Store {
        address: Slot,
        from: Slot,
    },
    Jump(Label),
    /// Jumps if the comparison holds.
    Compare {
        site: Site,
        comparison: Comparison,
        ty: Type,
        a: Slot,
        b: Slot,
        then: Label,
    },
    /// Jumps if `a` is outside the bounds, which have its type.
    Outside {
        site: Site,
        ty: Type,
        a: Slot,
        low: Slot,
        high: Slot,
        then: Label,
    },
    Afford {
        to: Slot,
        trips: Slot,
        steps_each: u32,
    },
    Locate(Slot),
    Read {
        site: Site,
        to: Slot,
        request: Request,
    },
    ReadString {
        site: Site,
        to: Slot,
        address: Slot,
    },
    Print {
        what: Printed,
        at: Position,
    },
    Halt,
    Fault,
}

#[derive(Clone, Copy)]
pub enum Printed {
    Number(Slot, Type),
    Rounded(Slot),
    Text(TextId),
    /// The slot holds its address.
    String(Slot),
    Nothing,
}

/// A program whose blocks have been laid end to end.
#[derive(Default)]
pub struct Flat {
    pub code: Vec<Code>,
    /// The index in the code of each label. The first labels are the blocks'.
    pub labels: Vec<u32>,
    /// What each slot holds at the start.
    pub slots: Vec<u64>,
    pub sites: u32,
    /// The positions in the source that each stretch carries out.
    pub stretches: Vec<Vec<Position>>,
}

pub fn flatten(program: &Program) -> Flat {
    let flat = Flat {
        labels: vec![0; program.blocks.len()],
        slots: program.vars.values().map(|variable| variable.initial.to_bits()).collect(),
        ..Flat::default()
    };
    let mut flattener = Flattener { program, flat, fault: 0, entered_at: 0 };
    flattener.fault = flattener.new_label();
    for (block, data) in &program.blocks {
        flattener.place(block.as_u32());
        for inst in &data.insts {
            flattener.instruction(inst);
        }
        flattener.terminator(&data.end, data.end_at);
    }
    flattener.place(flattener.fault);
    flattener.emit(Code::Fault);
    flattener.flat
}

struct Flattener<'a> {
    program: &'a Program,
    flat: Flat,
    /// All faults are alike to a probe, so every check jumps to this one label.
    fault: Label,
    /// The index of the `Enter` of the stretch that is being made.
    entered_at: usize,
}

impl Flattener<'_> {
    fn instruction(&mut self, inst: &Inst) {
        self.carries_out(inst.at);
        match inst.op {
            Op::Assign(var, expr) => self.assign(var.as_u32(), expr),
            Op::Store { address, value } => {
                let code = Code::Store { address: self.slot(address), from: self.slot(value) };
                self.emit(code);
            }
            Op::Check { when, .. } => self.jump_if(when, self.fault),
            Op::Step(ref steps) => self.count(steps),
            Op::StepEither { when, ref then, ref otherwise } => {
                self.choose(when, |this, holds| this.count(if holds { then } else { otherwise }));
            }
            Op::Afford { result, trips, steps_each } => {
                let trips = self.slot(trips);
                self.emit(Code::Afford { to: result.as_u32(), trips, steps_each });
            }
            Op::Fuel(_) | Op::Spend(_) => unreachable!("only passes make these, and none has run"),
            Op::Locate(position) => {
                let position = self.slot(position);
                self.emit(Code::Locate(position));
            }
            Op::Call { result, service, ref arguments, .. } => {
                self.call(result.map(Operand::Var), service, arguments, inst.at);
            }
        }
    }

    fn assign(&mut self, to: Slot, expr: Expr) {
        let code = match expr {
            Expr::Copy(a) => Code::Copy { to, from: self.slot(a) },
            Expr::Unary(op, a) => {
                Code::Unary { op, to, from: self.slot(a), ty: self.program.type_of(a) }
            }
            Expr::Binary(op, a, b) => match self.program.type_of(a) {
                Type::Int => Code::Int { op, to, a: self.slot(a), b: self.slot(b) },
                Type::Float => Code::Float { op, to, a: self.slot(a), b: self.slot(b) },
            },
            Expr::Load(address) => Code::Load { to, address: self.slot(address) },
            Expr::Select(when, then, otherwise) => {
                return self.choose(when, |this, holds| {
                    this.assign(to, Expr::Copy(if holds { then } else { otherwise }));
                });
            }
        };
        self.emit(code);
    }

    fn call(
        &mut self,
        result: Option<Operand>,
        service: Service,
        arguments: &[Operand],
        at: Position,
    ) {
        // With no result or no argument, these are slots that nothing reads.
        let to = self.slot(result.unwrap_or(0.into()));
        let argument = arguments.first().copied().unwrap_or(0.into());
        let from = self.slot(argument);
        let print = |what| Code::Print { what, at };
        let code = match service {
            Service::Read(request) => Code::Read { site: self.new_site(), to, request },
            Service::ReadString => Code::ReadString { site: self.new_site(), to, address: from },
            Service::Print => print(Printed::Number(from, self.program.type_of(argument))),
            Service::PrintRounded => print(Printed::Rounded(from)),
            Service::PrintText(text) => print(Printed::Text(text)),
            Service::WriteString => print(Printed::String(from)),
            Service::Newline => print(Printed::Nothing),
            // Neither writes to an output that is not a terminal.
            Service::ClearScreen | Service::Dump => return,
        };
        self.emit(code);
        if let Service::Read(_) = service {
            // The program may halt here, so what follows must not be paid for yet.
            self.start_stretch();
        }
    }

    fn terminator(&mut self, end: &Terminator, at: Position) {
        self.carries_out(at);
        match *end {
            Terminator::Jump(target) => self.emit(Code::Jump(target.as_u32())),
            Terminator::Branch { when, then, otherwise } => {
                self.jump_if(when, then.as_u32());
                self.emit(Code::Jump(otherwise.as_u32()));
            }
            Terminator::Switch { value, ref cases, default } => {
                for &(case, target) in cases {
                    self.jump_if(Comparison::Eq.of(value, case), target.as_u32());
                }
                self.emit(Code::Jump(default.as_u32()));
            }
            Terminator::Halt { .. } => self.emit(Code::Halt),
            Terminator::Fault(_) => self.emit(Code::Fault),
        }
    }

    /// Makes an `if` with an `else`. `arm` emits each way, and is told whether the condition held.
    fn choose(&mut self, when: Condition, arm: impl Fn(&mut Self, bool)) {
        let then = self.new_label();
        let join = self.new_label();
        self.jump_if(when, then);
        self.start_stretch();
        arm(self, false);
        self.emit(Code::Jump(join));
        self.place(then);
        arm(self, true);
        self.place(join);
    }

    fn jump_if(&mut self, when: Condition, then: Label) {
        let site = self.new_site();
        let ty = self.program.type_of(when.subject());
        let a = self.slot(when.subject());
        let code = match when {
            Condition::Compare(comparison, _, b) => {
                Code::Compare { site, comparison, ty, a, b: self.slot(b), then }
            }
            Condition::Outside(_, low, high) => {
                let low = self.slot(ty.number(low).into());
                let high = self.slot(ty.number(high).into());
                Code::Outside { site, ty, a, low, high, then }
            }
        };
        self.emit(code);
        self.charge(0, WORK_OF_A_TEST - 1);
    }

    fn count(&mut self, steps: &[Position]) {
        self.charge(steps.len() as u32, 0);
        for &at in steps {
            self.carries_out(at);
        }
    }

    fn slot(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Var(var) => var.as_u32(),
            Operand::Const(number) => {
                self.flat.slots.push(number.to_bits());
                self.flat.slots.len() as Slot - 1
            }
        }
    }

    fn new_site(&mut self) -> Site {
        self.flat.sites += 1;
        self.flat.sites - 1
    }

    fn new_label(&mut self) -> Label {
        self.flat.labels.push(0);
        self.flat.labels.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        self.flat.labels[label as usize] = self.flat.code.len() as u32;
        self.start_stretch();
    }

    fn start_stretch(&mut self) {
        let stretch = self.flat.stretches.len() as u32;
        self.flat.stretches.push(Vec::new());
        self.entered_at = self.flat.code.len();
        self.flat.code.push(Code::Enter { stretch, steps: 0, work: 1 });
    }

    fn emit(&mut self, code: Code) {
        self.flat.code.push(code);
        self.charge(0, 1);
    }

    /// Adds to what the present stretch costs.
    fn charge(&mut self, more_steps: u32, more_work: u32) {
        if let Code::Enter { steps, work, .. } = &mut self.flat.code[self.entered_at] {
            *steps += more_steps;
            *work += more_work;
        }
    }

    fn carries_out(&mut self, at: Position) {
        let positions = self.flat.stretches.last_mut().expect("each block starts a stretch");
        if positions.last() != Some(&at) {
            positions.push(at);
        }
    }
}
