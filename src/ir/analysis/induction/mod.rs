//! Runs one trip of a loop on symbols, to find its counters and what each of its tests looks at.
//!
//! A *counter* is an integer that changes by the same amount, its *stride*, in every trip. Each value
//! is written as a polynomial in the values that the variables had when the trip began.

mod polynomial;

use std::collections::{BTreeMap, BTreeSet};

use super::Site;
use crate::ir::{
    BinaryOp, Block, Condition, Expr, Number, Op, Operand, Program, Terminator, Type, Var,
};
pub use polynomial::Polynomial;

/// The variables assigned so far in the trip. `None` is a value that is no polynomial.
type Values = BTreeMap<Var, Option<Polynomial>>;

/// A check, or a branch of which one way leaves the loop or is cold.
pub struct Test {
    /// A branch's index is that after its block's last instruction.
    pub site: Site,
    pub condition: Condition,
    /// How it comes out while the loop goes on as usual.
    pub usual_outcome: bool,
    /// Of the condition's operands.
    pub values: Vec<Option<Polynomial>>,
    /// It is a way for the loop to end, and not a rare event.
    pub is_exit: bool,
}

pub struct Induction {
    pub assigned: BTreeSet<Var>,
    strides: BTreeMap<Var, Polynomial>,
    pub tests: Vec<Test>,
    /// Where each load and store is to, if that is a polynomial.
    pub addresses: BTreeMap<Site, Polynomial>,
    /// The branches with both ways in the loop, and the values that they compare.
    pub forks: Vec<(Block, Vec<Option<Polynomial>>)>,
}

impl Induction {
    /// Each edge within `body` must go to a later block, or to the header.
    pub fn of(program: &Program, body: &[Block]) -> Self {
        let mut induction = Self {
            assigned: program.assigned_in(body),
            strides: BTreeMap::new(),
            tests: Vec::new(),
            addresses: BTreeMap::new(),
            forks: Vec::new(),
        };
        let mut on_entry = BTreeMap::<Block, Values>::new();
        for &block in body {
            let mut values = on_entry.remove(&block).unwrap_or_default();
            induction.walk(program, body, block, &mut values);
            for target in program.blocks[block].end.targets().filter(|it| body.contains(it)) {
                match on_entry.get_mut(&target) {
                    Some(known) => keep_common(known, &values),
                    None => _ = on_entry.insert(target, values.clone()),
                }
            }
        }

        for (var, at_end) in on_entry.remove(&body[0]).unwrap_or_default() {
            let change = at_end.and_then(|value| value.minus(&Polynomial::of_var(var)));
            if let Some(change) = change
                && program.type_of(var) == Type::Int
                && induction.is_invariant(&change)
            {
                induction.strides.insert(var, change);
            }
        }
        induction
    }

    fn walk(&mut self, program: &Program, body: &[Block], block: Block, values: &mut Values) {
        let data = &program.blocks[block];
        for (index, inst) in data.insts.iter().enumerate() {
            if let Op::Store { address, .. } | Op::Assign(_, Expr::Load(address)) = inst.op
                && let Some(address) = value_of(address, values)
            {
                self.addresses.insert(Site { block, index }, address);
            }
            if let Op::Check { when, .. } = inst.op {
                self.tests.push(Test {
                    site: Site { block, index },
                    condition: when,
                    usual_outcome: false,
                    values: operand_values(when, values),
                    is_exit: false,
                });
            } else if let Op::Assign(var, expr) = inst.op {
                values.insert(var, evaluate(program, expr, values));
            } else if let Some(var) = inst.op.result() {
                values.insert(var, None);
            }
        }

        let Terminator::Branch { when, then, otherwise } = data.end else { return };
        let is_usual = |target: Block| body.contains(&target) && !program.blocks[target].cold;
        if is_usual(then) == is_usual(otherwise) {
            self.forks.push((block, operand_values(when, values)));
            return;
        }
        let other_way = if is_usual(then) { otherwise } else { then };
        self.tests.push(Test {
            site: Site { block, index: data.insts.len() },
            condition: when,
            usual_outcome: is_usual(then),
            values: operand_values(when, values),
            is_exit: !program.blocks[other_way].cold,
        });
    }

    pub fn is_invariant(&self, value: &Polynomial) -> bool {
        value.vars().all(|var| !self.assigned.contains(&var))
    }

    /// By how much `value` changes from one trip to the next, if that is always the same.
    pub fn stride(&self, value: &Polynomial) -> Option<Polynomial> {
        let mut stride = Polynomial::default();
        for (&(first, second), &factor) in &value.factors {
            let mut change = Polynomial::of_constant(factor);
            let mut counters = 0;
            for var in [Some(first), second].into_iter().flatten() {
                if self.assigned.contains(&var) {
                    counters += 1;
                    change = change.times(self.strides.get(&var)?)?;
                } else {
                    change = change.times(&Polynomial::of_var(var))?;
                }
            }
            match counters {
                0 => {}
                1 => stride = stride.plus(&change)?,
                _ => return None,
            }
        }
        Some(stride)
    }
}

/// A float variable's value is followed only through copies.
fn value_of(operand: Operand, values: &Values) -> Option<Polynomial> {
    match operand {
        Operand::Const(Number::Int(constant)) => Some(Polynomial::of_constant(constant)),
        Operand::Const(Number::Float(_)) => None,
        Operand::Var(var) => values.get(&var).cloned().unwrap_or(Some(Polynomial::of_var(var))),
    }
}

fn operand_values(condition: Condition, values: &Values) -> Vec<Option<Polynomial>> {
    condition.operands().map(|operand| value_of(operand, values)).collect()
}

fn evaluate(program: &Program, expr: Expr, values: &Values) -> Option<Polynomial> {
    match expr {
        Expr::Copy(a) => value_of(a, values),
        Expr::Binary(op, a, b) if program.type_of(a) == Type::Int => {
            let left = value_of(a, values)?;
            let right = value_of(b, values)?;
            match op {
                BinaryOp::Add => left.plus(&right),
                BinaryOp::Sub => left.minus(&right),
                BinaryOp::Mul => left.times(&right),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Where two paths meet, a value is known only if it is the same on both.
fn keep_common(known: &mut Values, other: &Values) {
    let vars: BTreeSet<Var> = known.keys().chain(other.keys()).copied().collect();
    for var in vars {
        if value_of(var.into(), known) != value_of(var.into(), other) {
            known.insert(var, None);
        }
    }
}
