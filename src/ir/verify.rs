//! The rules that every program keeps, whether a front end, a pass or a person wrote it.

use std::collections::HashSet;

use super::{
    Block, Condition, Expr, Op, Operand, Program, Service, Terminator, Type, UnaryOp, Var,
};

#[derive(Debug)]
pub struct Violation {
    pub block: Block,
    /// Of the instruction. The terminator comes after the last.
    pub index: usize,
    pub rule: String,
}

type Verdict = Result<(), String>;

pub fn verify(program: &Program) -> Vec<Violation> {
    let rules = Rules(program);
    let mut violations = Vec::new();
    for (block, data) in &program.blocks {
        let verdicts = data.insts.iter().map(|inst| rules.op(&inst.op));
        for (index, verdict) in verdicts.chain([rules.terminator(&data.end)]).enumerate() {
            violations.extend(verdict.err().map(|rule| Violation { block, index, rule }));
        }
    }
    violations
}

fn require(holds: bool, rule: &str) -> Verdict {
    if holds { Ok(()) } else { Err(rule.to_owned()) }
}

struct Rules<'a>(&'a Program);

impl Rules<'_> {
    fn typed(&self, operand: impl Into<Operand>, wanted: Type, role: &str) -> Verdict {
        match self.0.type_of(operand) {
            found if found == wanted => Ok(()),
            found => Err(format!("{role} must be {}, but is {}", wanted.name(), found.name())),
        }
    }

    fn address(&self, address: Operand) -> Verdict {
        require(!self.0.memory.cells.is_empty(), "the program declares no memory")?;
        self.typed(address, Type::Int, "an address")
    }

    fn expr(&self, expr: Expr) -> Result<Type, String> {
        match expr {
            Expr::Copy(a) => Ok(self.0.type_of(a)),
            Expr::Unary(op, a) => {
                let (from, to) = match op {
                    UnaryOp::Sqrt => (Type::Float, Type::Float),
                    UnaryOp::ToFloat => (Type::Int, Type::Float),
                    UnaryOp::ToInt => (Type::Float, Type::Int),
                };
                self.typed(a, from, "the operand").map(|()| to)
            }
            Expr::Binary(op, a, b) => {
                let ty = if op.takes_floats() { self.0.type_of(a) } else { Type::Int };
                self.typed(a, ty, "the first operand")?;
                self.typed(b, ty, "the second operand").map(|()| ty)
            }
            Expr::Load(address) => self.address(address).map(|()| self.0.memory.ty),
            Expr::Select(when, a, b) => {
                self.condition(when)?;
                self.typed(b, self.0.type_of(a), "the second choice").map(|()| self.0.type_of(a))
            }
        }
    }

    fn condition(&self, condition: Condition) -> Verdict {
        match condition {
            Condition::Compare(_, a, b) => self.typed(b, self.0.type_of(a), "the second operand"),
            Condition::Outside(_, low, high) => require(low <= high, "the lower bound comes first"),
        }
    }

    fn op(&self, op: &Op) -> Verdict {
        match op {
            Op::Assign(var, expr) => self.typed(*var, self.expr(*expr)?, "the variable assigned"),
            Op::Store { address, value } => {
                self.address(*address)?;
                self.typed(*value, self.0.memory.ty, "the value stored")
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
            Op::Locate(position) => self.typed(*position, Type::Int, "a position"),
            Op::Call { result, service, arguments, .. } => self.call(*result, *service, arguments),
        }
    }

    fn call(&self, result: Option<Var>, service: Service, arguments: &[Operand]) -> Verdict {
        let (count, gives) = match service {
            Service::Read(request) => {
                (0, Some(if request.is_float { Type::Float } else { Type::Int }))
            }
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
                require(self.0.texts.is_valid(text), "the text is missing")?
            }
            Service::ReadString | Service::WriteString => self.address(arguments[0])?,
            Service::Dump => {
                require(self.0.memory.layout.is_some(), "the program declares no machine")?;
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
        require(end.targets().all(|target| self.0.blocks.is_valid(target)), "a target is missing")?;
        match end {
            Terminator::Branch { when, .. } => self.condition(*when),
            Terminator::Switch { value, cases, .. } => {
                let mut seen = HashSet::new();
                require(cases.iter().all(|case| seen.insert(case.0)), "a case is given twice")?;
                self.typed(*value, Type::Int, "the value switched on")
            }
            Terminator::Jump(_) | Terminator::Halt { .. } | Terminator::Fault(_) => Ok(()),
        }
    }
}
