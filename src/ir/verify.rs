//! The rules that every program keeps, whether a front end, a pass or a person wrote it.
//!
//! - Types agree. Nothing converts by itself, and an address, a position or a count is an integer.
//! - Only a program that declares memory loads or stores, and only a word machine dumps.
//! - A call has the operands that its service takes, and assigns a result just if there is one.
//! - A `step` counts at least one step.
//! - Every jump goes to a block that exists, and no switch has the same case twice.
//!
//! A debug build verifies the program after every pass, so a broken pass is caught where it breaks.

use std::collections::HashSet;

use super::{
    Block, Condition, Expr, Op, Operand, Program, Service, Terminator, Type, UnaryOp, Var,
};

/// A broken rule, and the instruction that breaks it.
#[derive(Debug)]
pub struct Violation {
    pub block: Block,
    /// The instruction's index in its block. The terminator comes after the last instruction.
    pub index: usize,
    pub rule: String,
}

/// An error is the rule that was broken, in words.
type Verdict = Result<(), String>;

/// Finds each instruction that breaks a rule. A sound program gives an empty list.
pub fn verify(program: &Program) -> Vec<Violation> {
    let verifier = Verifier { program };
    let mut violations = Vec::new();
    for (block, data) in &program.blocks {
        for (index, inst) in data.insts.iter().enumerate() {
            if let Err(rule) = verifier.op(&inst.op) {
                violations.push(Violation { block, index, rule });
            }
        }
        if let Err(rule) = verifier.terminator(&data.end) {
            violations.push(Violation { block, index: data.insts.len(), rule });
        }
    }
    violations
}

fn require(holds: bool, rule: &str) -> Verdict {
    if holds { Ok(()) } else { Err(rule.to_owned()) }
}

struct Verifier<'a> {
    program: &'a Program,
}

impl Verifier<'_> {
    /// `role` is what the message calls the operand.
    fn typed(&self, operand: impl Into<Operand>, wanted: Type, role: &str) -> Verdict {
        let found = self.program.type_of(operand);
        if found != wanted {
            return Err(format!("{role} must be {}, but is {}", wanted.name(), found.name()));
        }
        Ok(())
    }

    fn address(&self, address: Operand) -> Verdict {
        require(!self.program.memory.cells.is_empty(), "the program declares no memory")?;
        self.typed(address, Type::Int, "an address")
    }

    /// Checks an expression, and gives its type.
    fn expr(&self, expr: Expr) -> Result<Type, String> {
        match expr {
            Expr::Copy(a) => Ok(self.program.type_of(a)),
            Expr::Unary(op, a) => {
                let (takes, gives) = match op {
                    UnaryOp::Sqrt => (Type::Float, Type::Float),
                    UnaryOp::ToFloat => (Type::Int, Type::Float),
                    UnaryOp::ToInt => (Type::Float, Type::Int),
                };
                self.typed(a, takes, "the operand")?;
                Ok(gives)
            }
            Expr::Binary(op, a, b) => {
                let ty = if op.takes_floats() { self.program.type_of(a) } else { Type::Int };
                self.typed(a, ty, "the first operand")?;
                self.typed(b, ty, "the second operand")?;
                Ok(ty)
            }
            Expr::Load(address) => {
                self.address(address)?;
                Ok(self.program.memory.ty)
            }
            Expr::Select(when, a, b) => {
                self.condition(when)?;
                let ty = self.program.type_of(a);
                self.typed(b, ty, "the second choice")?;
                Ok(ty)
            }
        }
    }

    fn condition(&self, condition: Condition) -> Verdict {
        match condition {
            Condition::Compare(_, a, b) => {
                self.typed(b, self.program.type_of(a), "the second operand")
            }
            Condition::Outside(_, low, high) => require(low <= high, "the lower bound comes first"),
        }
    }

    fn op(&self, op: &Op) -> Verdict {
        match op {
            // A memory that has cells of both types can be loaded and stored as either.
            Op::Assign(_, Expr::Load(address)) | Op::Store { address, .. }
                if self.program.memory.int_cells > 0 =>
            {
                self.address(*address)
            }
            Op::Assign(var, expr) => {
                let ty = self.expr(*expr)?;
                self.typed(*var, ty, "the variable assigned")
            }
            Op::Store { address, value } => {
                self.address(*address)?;
                self.typed(*value, self.program.memory.ty, "the value stored")
            }
            Op::Check { when, .. } => self.condition(*when),
            Op::StepEither { when, then, otherwise } => {
                require(then.len() + otherwise.len() > 0, "`step` counts at least one step")?;
                self.condition(*when)
            }
            Op::Step(steps) => require(!steps.is_empty(), "`step` counts at least one step"),
            Op::Afford { result, trips, steps_each } => {
                require(*steps_each > 0, "a trip has at least one step")?;
                self.typed(*trips, Type::Int, "the number of trips")?;
                self.typed(*result, Type::Int, "the variable assigned")
            }
            Op::Fuel(result) => self.typed(*result, Type::Int, "the variable assigned"),
            Op::Spend(steps) => self.typed(*steps, Type::Int, "the number of steps"),
            Op::Locate(position) => self.typed(*position, Type::Int, "a position"),
            Op::Call { result, service, arguments, .. } => self.call(*result, *service, arguments),
        }
    }

    fn call(&self, result: Option<Var>, service: Service, arguments: &[Operand]) -> Verdict {
        let (count, gives) = match service {
            Service::Read(request) if request.is_float => (0, Some(Type::Float)),
            Service::Read(_) => (0, Some(Type::Int)),
            Service::PrintText(_) | Service::Newline | Service::ClearScreen => (0, None),
            Service::Print | Service::PrintRounded | Service::WriteString => (1, None),
            Service::ReadString => (1, Some(Type::Int)),
            Service::Dump => (2, None),
        };
        let name = service.name();
        if arguments.len() != count {
            return Err(format!("`{name}` takes {count} operands, not {}", arguments.len()));
        }
        match service {
            Service::Read(request) => require(request.largest >= 0, "a bound cannot be negative")?,
            Service::PrintRounded => self.typed(arguments[0], Type::Float, "the operand")?,
            Service::PrintText(text) => {
                require(self.program.texts.is_valid(text), "the text is missing")?
            }
            Service::ReadString | Service::WriteString => self.address(arguments[0])?,
            Service::Dump => {
                require(self.program.memory.layout.is_some(), "the program declares no machine")?;
                self.address(arguments[0])?;
            }
            Service::Print | Service::Newline | Service::ClearScreen => {}
        }
        match (result, gives) {
            (None, None) => Ok(()),
            (Some(result), Some(ty)) => self.typed(result, ty, "the variable assigned"),
            (None, Some(_)) => Err(format!("the result of `{name}` must be assigned")),
            (Some(_), None) => Err(format!("`{name}` has no result")),
        }
    }

    fn terminator(&self, end: &Terminator) -> Verdict {
        for target in end.targets() {
            require(self.program.blocks.is_valid(target), "a target is missing")?;
        }
        match end {
            Terminator::Branch { when, .. } => self.condition(*when),
            Terminator::Switch { value, cases, .. } => {
                let mut seen = HashSet::new();
                for &(case, _) in cases {
                    let is_new = seen.insert(case);
                    require(is_new, "a case is given twice")?;
                }
                self.typed(*value, Type::Int, "the value switched on")
            }
            Terminator::Jump(_) | Terminator::Halt { .. } | Terminator::Fault(_) => Ok(()),
        }
    }
}
