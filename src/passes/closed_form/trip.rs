//! Describes one trip round a loop in terms of the values at its start, if those terms are linear.
//!
//! A variable that carries a value from one trip to the next must be one of these:
//!
//! * a *counter*, which changes by the same amount each trip;
//! * a *follower*, which ends each trip as some sum of counters, as an accumulator often does;
//! * a *total*, which changes by some sum of counters.

use std::collections::{BTreeMap, BTreeSet};

use super::linear::Linear;
use crate::ir::analysis::{Loop, Loops};
use crate::ir::{
    BinaryOp, Comparison, Condition, Expr, Number, Op, Operand, Program, Terminator, Type, Var,
};

/// A change of `speed` in the next trip, and of `acceleration` more in each trip after.
pub struct Motion {
    pub speed: Linear,
    pub acceleration: Linear,
}

/// A test that keeps execution in the loop: `value` is at least zero, or else is not zero.
pub struct LoopTest {
    pub value: Linear,
    pub is_nonzero: bool,
    pub fall: Motion,
}

pub struct Trip {
    pub moves: Vec<(Var, Motion)>,
    pub tests: Vec<LoopTest>,
    pub steps: u32,
    /// Every variable that the description rests on. It holds while none is huge.
    pub vars: BTreeSet<Var>,
}

impl Trip {
    /// Holds only once a whole trip has run: followers and tests that never change rely on that.
    pub fn of(program: &Program, loops: &Loops, found: &Loop) -> Option<Self> {
        let walk = Walk::round(program, loops, found)?;
        let mut changes = BTreeMap::new();
        let mut ends = BTreeMap::new();
        for &var in &walk.carried {
            ends.insert(
                var,
                walk.values[&var].clone().filter(|_| program.type_of(var) == Type::Int)?,
            );
        }
        let change_of = |var: Var, end: &Linear| end.plus(&Linear::of_var(var), -1);
        let depends_only_on = |sum: &Linear, known: &BTreeMap<Var, Linear>| {
            sum.vars().all(|var| known.contains_key(&var) || !walk.carried.contains(&var))
        };

        let counter = |(&var, end)| {
            Some((var, change_of(var, end).filter(|it| depends_only_on(it, &BTreeMap::new()))?))
        };
        let counters: BTreeMap<Var, Linear> = ends.iter().filter_map(counter).collect();
        let mut followers = BTreeMap::new();
        for (&var, end) in ends
            .iter()
            .filter(|(var, end)| !counters.contains_key(var) && depends_only_on(end, &counters))
        {
            let change = end.change(&counters)?;
            followers.insert(var, end.plus(&change, -1)?);
            changes.insert(var, change);
        }
        for (&var, end) in ends.iter().filter(|(var, _)| !followers.contains_key(var)) {
            let change = change_of(var, &end.substitute(&followers)?)?;
            changes.insert(var, Some(change).filter(|it| depends_only_on(it, &counters))?);
        }

        let motion = |speed: Linear| Some(Motion { acceleration: speed.change(&counters)?, speed });
        let mut tests: Vec<LoopTest> = Vec::new();
        for (value, is_nonzero) in &walk.tests {
            let (value, is_nonzero) = (value.substitute(&followers)?, *is_nonzero);
            let fall = motion(value.change(&changes)?.times(-1)?)?;
            let never_falls =
                fall.speed.as_constant().is_some_and(|it| it == 0 || it < 0 && !is_nonzero);
            if !never_falls {
                tests.push(LoopTest { value, is_nonzero, fall });
            }
        }
        // The loop's own exit is likely the nearest, and has the smallest constant. Test it first.
        tests.sort_by_key(|test| (!test.fall.acceleration.is_zero(), test.value.constant().abs()));
        let moves = changes
            .into_iter()
            .map(|(var, change)| Some((var, motion(change)?)))
            .collect::<Option<_>>()?;
        if tests.is_empty() {
            return None;
        }
        Some(Self { moves, tests, steps: walk.steps, vars: walk.inputs })
    }
}

/// Runs the loop's one path on symbols instead of numbers.
struct Walk<'a> {
    program: &'a Program,
    assigned: BTreeSet<Var>,
    /// Those assigned so far. `None` is a value that is not linear.
    values: BTreeMap<Var, Option<Linear>>,
    /// The variables that are read before they are assigned.
    carried: BTreeSet<Var>,
    /// Those, and the integers that are read and never assigned.
    inputs: BTreeSet<Var>,
    /// A value that must be at least zero, or with `true`, not zero.
    tests: Vec<(Linear, bool)>,
    steps: u32,
}

impl<'a> Walk<'a> {
    fn round(program: &'a Program, loops: &Loops, found: &Loop) -> Option<Self> {
        let blocks = loops.blocks(found);
        let assigned = program.assigned_in(blocks);
        let (values, carried, inputs) = Default::default();
        let mut walk =
            Self { program, assigned, values, carried, inputs, tests: Vec::new(), steps: 0 };
        for (index, &block) in blocks.iter().enumerate() {
            let (data, next) = (&program.blocks[block], blocks[(index + 1) % blocks.len()]);
            data.insts.iter().try_for_each(|inst| walk.op(&inst.op))?;
            match data.end {
                Terminator::Jump(target) if target == next => {}
                Terminator::Branch { when, then, otherwise }
                    if then == next && !loops.contains(found, otherwise) =>
                {
                    walk.require(when, true)?
                }
                Terminator::Branch { when, then, otherwise }
                    if otherwise == next && !loops.contains(found, then) =>
                {
                    walk.require(when, false)?
                }
                _ => return None,
            }
        }
        Some(walk)
    }

    fn op(&mut self, op: &Op) -> Option<()> {
        match *op {
            Op::Assign(_, Expr::Load(_))
            | Op::Call { .. }
            | Op::StepEither { .. }
            | Op::Afford { .. }
            | Op::Fuel(_)
            | Op::Spend(_)
            | Op::Locate(_) => {
                return None;
            }
            Op::Assign(var, expr) => {
                let operands: Vec<Option<Linear>> =
                    op.operands().map(|operand| self.read(operand)).collect();
                self.values.insert(var, linear(expr, &operands));
            }
            // The last trip stores again to the same cell.
            Op::Store { address, value } => _ = (address.constant()?, self.read(value)),
            Op::Check { when, .. } => self.require(when, false)?,
            Op::Step(ref steps) => {
                self.steps = self.steps.checked_add(u32::try_from(steps.len()).ok()?)?
            }
        }
        Some(())
    }

    fn read(&mut self, operand: Operand) -> Option<Linear> {
        match operand {
            Operand::Const(Number::Int(value)) => Linear::of_constant(value),
            Operand::Const(Number::Float(_)) => None,
            Operand::Var(var) => self.values.get(&var).cloned().unwrap_or_else(|| {
                self.carried.extend(self.assigned.get(&var));
                if self.program.type_of(var) != Type::Int {
                    return None;
                }
                self.inputs.insert(var);
                Some(Linear::of_var(var))
            }),
        }
    }

    /// Notes that the loop goes on only if `condition` has this `outcome`.
    fn require(&mut self, condition: Condition, outcome: bool) -> Option<()> {
        let (test, a, b) = match condition {
            Condition::Compare(test, a, b) => (if outcome { test } else { test.negated() }, a, b),
            Condition::Outside(..) if outcome => return None,
            Condition::Outside(a, low, high) => {
                self.require(Comparison::Ge.of(a, low), true)?;
                return self.require(Comparison::Le.of(a, high), true);
            }
        };
        let excess = self.read(a)?.plus(&self.read(b)?, -1)?;
        let at_least =
            |sign, least: i64| Some((Linear::of_constant(-least)?.plus(&excess, sign)?, false));
        match test {
            Comparison::Ne => self.tests.push((excess, true)),
            Comparison::Eq => self.tests.extend([at_least(1, 0)?, at_least(-1, 0)?]),
            Comparison::Ge => self.tests.push(at_least(1, 0)?),
            Comparison::Gt => self.tests.push(at_least(1, 1)?),
            Comparison::Le => self.tests.push(at_least(-1, 0)?),
            Comparison::Lt => self.tests.push(at_least(-1, 1)?),
        }
        Some(())
    }
}

fn linear(expr: Expr, operands: &[Option<Linear>]) -> Option<Linear> {
    match (expr, operands) {
        (Expr::Copy(_), [value]) => value.clone(),
        (Expr::Binary(BinaryOp::Add, ..), [Some(a), Some(b)]) => a.plus(b, 1),
        (Expr::Binary(BinaryOp::Sub, ..), [Some(a), Some(b)]) => a.plus(b, -1),
        (Expr::Binary(BinaryOp::Mul, ..), [Some(a), Some(b)]) => a.times(b.as_constant()?),
        _ => None,
    }
}
