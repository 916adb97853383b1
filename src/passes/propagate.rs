//! Copy propagation, constant folding and common subexpressions, in one walk.
//!
//! It carries a short list of facts: "this variable holds that expression" and "that test came out
//! this way". A fact lasts until one of its variables is assigned, and passes to any block that can
//! be entered from nowhere else. The copies that this makes needless are left for `dead_code`.

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{
    BinaryOp, Block, Condition, Expr, Number, Op, Operand, Program, Service, Terminator, Var,
};

/// The oldest facts are forgotten first.
const MOST_FACTS: usize = 32;

#[derive(Clone, Copy)]
enum Fact {
    Holds(Var, Expr),
    Tested(Condition, bool),
}

#[derive(Clone, Default)]
struct Facts(Vec<Fact>);

pub fn propagate(program: &mut Program) {
    let flow = Flow::of(program);
    let mut on_entry = SecondaryMap::<Block, Facts>::new();
    for &block in &flow.order {
        let mut facts = std::mem::take(&mut on_entry[block]);
        let data = &mut program.blocks[block];
        data.insts.retain_mut(|inst| facts.rewrite(&mut inst.op));

        data.end.operands_mut().for_each(|operand| *operand = facts.original(*operand));
        if let Terminator::Branch { when, then, otherwise } = data.end
            && let Some(taken) = facts.outcome(when)
        {
            data.end = Terminator::Jump(if taken { then } else { otherwise });
        }
        for target in data.end.targets().filter(|&target| !flow.is_join(target)) {
            on_entry[target] = facts.clone();
            if let Terminator::Branch { when, then, .. } = data.end {
                on_entry[target].learn(Fact::Tested(when, target == then));
            }
        }
    }
}

impl Facts {
    /// Returns false if the instruction does nothing, and can go.
    fn rewrite(&mut self, op: &mut Op) -> bool {
        op.operands_mut().for_each(|operand| *operand = self.original(*operand));
        match op {
            Op::Assign(var, expr) => {
                *expr = simplified(*expr);
                if let Some(holder) = self.holder(*expr).filter(|_| !matches!(expr, Expr::Copy(_)))
                {
                    *expr = Expr::Copy(self.original(holder.into()));
                }
                if *expr == Expr::Copy((*var).into()) {
                    return false;
                }
                self.forget(*var);
                if !expr.reads(*var) {
                    self.learn(Fact::Holds(*var, *expr));
                }
            }
            Op::Check { when, .. } => {
                if self.outcome(*when) == Some(false) {
                    return false;
                }
                self.learn(Fact::Tested(*when, false));
            }
            Op::Store { address, value } => {
                self.forget_memory(address.constant());
                value
                    .var()
                    .into_iter()
                    .for_each(|var| self.learn(Fact::Holds(var, Expr::Load(*address))));
            }
            Op::Call { result, service, .. } => {
                if matches!(service, Service::ReadString) {
                    self.forget_memory(None);
                }
                result.iter().for_each(|&var| self.forget(var));
            }
            Op::Afford { result, .. } => self.forget(*result),
            Op::Step(_) | Op::Locate(_) => {}
        }
        true
    }

    /// What `operand` is a copy of.
    fn original(&self, operand: Operand) -> Operand {
        let source = |fact: &Fact| match *fact {
            Fact::Holds(var, Expr::Copy(source)) if operand == var.into() => Some(source),
            _ => None,
        };
        self.0.iter().find_map(source).unwrap_or(operand)
    }

    fn holder(&self, wanted: Expr) -> Option<Var> {
        self.0.iter().find_map(|fact| match *fact {
            Fact::Holds(var, expr) if expr == wanted => Some(var),
            _ => None,
        })
    }

    fn outcome(&self, wanted: Condition) -> Option<bool> {
        let remembered = |fact: &Fact| match *fact {
            Fact::Tested(condition, outcome) if condition == wanted => Some(outcome),
            _ => None,
        };
        wanted.constant().or_else(|| self.0.iter().find_map(remembered))
    }

    fn learn(&mut self, fact: Fact) {
        if self.0.len() == MOST_FACTS {
            self.0.remove(0);
        }
        self.0.push(fact);
    }

    fn forget(&mut self, assigned: Var) {
        self.0.retain(|fact| match *fact {
            Fact::Holds(var, expr) => var != assigned && !expr.reads(assigned),
            Fact::Tested(Condition::Compare(_, a, b), _) => ![a, b].contains(&assigned.into()),
            Fact::Tested(Condition::Outside(a, ..), _) => a != assigned.into(),
        });
    }

    /// After a store to `address`, or to who knows where.
    fn forget_memory(&mut self, address: Option<Number>) {
        self.0.retain(|fact| match *fact {
            Fact::Holds(_, Expr::Load(other)) => {
                other.constant().zip(address).is_some_and(|(a, b)| a != b)
            }
            _ => true,
        });
    }
}

/// Only rules that are exact for floats too.
fn simplified(expr: Expr) -> Expr {
    if let Some(value) = expr.constant() {
        return Expr::Copy(value.into());
    }
    let Expr::Binary(op, a, b) = expr else { return expr };
    let whole = |operand: Operand| operand.constant().and_then(Number::whole);
    match (op, whole(a), whole(b), b) {
        (BinaryOp::Add, Some(0), ..) | (BinaryOp::Mul, Some(1), ..) => Expr::Copy(b),
        (BinaryOp::Add | BinaryOp::Sub, _, Some(0), _)
        | (BinaryOp::Mul | BinaryOp::Div(_), _, Some(1), _) => Expr::Copy(a),
        (BinaryOp::Pow, _, _, Operand::Const(Number::Float(2.0))) => BinaryOp::Mul.of(a, a),
        // Constants go on the right, so that the same sum is always written the same way.
        (BinaryOp::Add | BinaryOp::Mul, ..) if a.constant().is_some() => op.of(b, a),
        _ => expr,
    }
}
