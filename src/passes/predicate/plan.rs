//! Chooses the tests that can be made before a loop, and says what must hold there.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::analysis::{Induction, Polynomial, Site, Test};
use crate::ir::{Block, Comparison, Condition, Operand, Program, Type};
use crate::passes::ranges::Interval;

/// No bound is further from 0 than about this, so that a few of them can be added without wrapping.
pub const LARGE: i64 = 1 << 60;
const NOT_HUGE: Interval = Interval::new(-LARGE, LARGE);
/// Each costs a few instructions whenever the loop is entered.
const MOST_LIMITS: usize = 24;

/// A value that moves by its `stride` in each trip, and must stay within `allowed`.
#[derive(Clone)]
pub struct Limit {
    /// It has no constant term, so that `a(i - 1)` and `a(i + 1)` share one limit.
    pub value: Polynomial,
    pub stride: Polynomial,
    pub allowed: Interval,
    /// The loop is expected to end by reaching it.
    pub is_exit: bool,
}

#[derive(Clone, Default)]
pub struct Plan {
    /// Conditions that the loop does not change, and how each must come out.
    pub invariants: Vec<(Condition, bool)>,
    pub limits: Vec<Limit>,
    /// The tests that all these stand for, and how each is then sure to come out.
    pub settled: BTreeMap<Site, bool>,
    pub settles_a_check: bool,
}

impl Plan {
    pub fn of(
        program: &Program,
        body: &[Block],
        induction: &Induction,
        on_every_trip: &BTreeSet<Block>,
    ) -> Self {
        let guarded = guarded_blocks(program, body, induction, on_every_trip);
        let mut tests = Vec::new();
        for test in &induction.tests {
            let block = test.site.block;
            let is_optional_exit = test.is_exit && !on_every_trip.contains(&block);
            if !is_optional_exit && !guarded.contains(&block) && !program.blocks[block].cold {
                tests.push(test);
            }
        }
        // The exits come first, as they are the likeliest to show that a loop is too short.
        tests.sort_by_key(|test| !test.is_exit);

        let mut plan = Self::default();
        for test in tests {
            // A test is taken whole or not at all.
            let mut extended = plan.clone();
            if extended.add(program, induction, test).is_some() && extended.can_be_tested() {
                plan = extended;
                plan.settled.insert(test.site, test.usual_outcome);
                plan.settles_a_check |= !test.is_exit;
            }
        }
        plan.limits.sort_by_key(|limit| !limit.is_exit);
        plan
    }

    /// A limit that does not bound the trips is tested in the last one, so some exit must say which
    /// that is.
    fn can_be_tested(&self) -> bool {
        let has_exit = self.limits.iter().any(|limit| limit.is_exit && limit.moves());
        has_exit || self.limits.iter().all(|limit| !limit.moves() || limit.bounds_the_trips())
    }

    /// Whether the number of trips can be bounded before the loop.
    pub fn is_counted(&self) -> bool {
        self.limits.iter().any(Limit::bounds_the_trips)
    }

    fn add(&mut self, program: &Program, induction: &Induction, test: &Test) -> Option<()> {
        if let Some(condition) = as_invariant(induction, test) {
            if !self.invariants.contains(&(condition, test.usual_outcome)) {
                self.invariants.push((condition, test.usual_outcome));
            }
            return Some(());
        }
        if program.type_of(test.condition.subject()) == Type::Float {
            return None;
        }
        let subject = test.values[0].as_ref()?;
        let comparison = match test.condition {
            Condition::Outside(..) if test.usual_outcome => return None,
            Condition::Outside(_, low, high) => {
                return self.keep_within(
                    induction,
                    subject,
                    Interval::new(low, high),
                    test.is_exit,
                );
            }
            Condition::Compare(comparison, ..) if test.usual_outcome => comparison,
            Condition::Compare(comparison, ..) => comparison.negated(),
        };

        // Two values compare as their difference does with 0, so long as neither is huge.
        let other = test.values[1].as_ref()?;
        self.keep_within(induction, subject, NOT_HUGE, false)?;
        self.keep_within(induction, other, NOT_HUGE, false)?;
        let difference = subject.minus(other)?;
        let comparison = match comparison {
            // A loop that counts up to a value is below it. Anything else is guessed to be above.
            Comparison::Ne if test.is_exit => match induction.stride(&difference)?.as_constant()? {
                1.. => Comparison::Lt,
                ..0 => Comparison::Gt,
                0 => return None,
            },
            Comparison::Ne => Comparison::Gt,
            Comparison::Eq => return None,
            _ => comparison,
        };
        let (allowed, _) = Interval::ALL.assuming(comparison, Interval::point(0))?;
        self.keep_within(induction, &difference, allowed, test.is_exit)
    }

    fn keep_within(
        &mut self,
        induction: &Induction,
        value: &Polynomial,
        allowed: Interval,
        is_exit: bool,
    ) -> Option<()> {
        let allowed = allowed.meet(NOT_HUGE)?;
        let constant = Interval::point(value.constant).meet(NOT_HUGE)?;
        if value.as_constant().is_some() {
            return allowed.meet(constant).map(|_| ());
        }
        let allowed = allowed.minus(constant)?;
        let value = Polynomial { constant: 0, ..value.clone() };
        let stride = induction.stride(&value)?;
        Interval::point(stride.constant).meet(NOT_HUGE)?;

        if let Some(limit) = self.limits.iter_mut().find(|limit| limit.value == value) {
            limit.allowed = limit.allowed.meet(allowed)?;
            limit.is_exit |= is_exit;
        } else if self.limits.len() < MOST_LIMITS {
            self.limits.push(Limit { value, stride, allowed, is_exit });
        } else {
            return None;
        }
        Some(())
    }
}

impl Limit {
    pub fn moves(&self) -> bool {
        self.stride.as_constant() != Some(0)
    }

    /// To learn how soon a value reaches its bound takes a division by its stride. That is quick
    /// for a constant, and worth its time for the loop's own exit.
    pub fn bounds_the_trips(&self) -> bool {
        self.moves() && (self.stride.as_constant().is_some() || self.is_exit)
    }
}

/// The test's condition as it can be tested before the loop, if it is on plain invariants.
fn as_invariant(induction: &Induction, test: &Test) -> Option<Condition> {
    let mut condition = test.condition;
    for (operand, value) in condition.operands_mut().zip(&test.values) {
        if operand.var().is_some() {
            let value = value.as_ref()?;
            if !induction.is_invariant(value) {
                return None;
            }
            *operand = Operand::Var(value.as_var()?);
        }
    }
    Some(condition)
}

/// The blocks behind a branch on a counter or an invariant. Such a branch is often there to keep a
/// check from failing, as in `if i > 0 then print a(i - 1)`, so that check would fail before the loop.
fn guarded_blocks(
    program: &Program,
    body: &[Block],
    induction: &Induction,
    on_every_trip: &BTreeSet<Block>,
) -> BTreeSet<Block> {
    let is_regular = |value: &Option<Polynomial>| {
        value.as_ref().is_some_and(|value| induction.stride(value).is_some())
    };
    let mut guarded = BTreeSet::new();
    for &block in body {
        let is_guard = induction
            .forks
            .iter()
            .any(|(fork, values)| *fork == block && values.iter().all(is_regular));
        if is_guard || guarded.contains(&block) {
            let targets = program.blocks[block].end.targets();
            guarded.extend(targets.filter(|target| !on_every_trip.contains(target)));
        }
    }
    guarded
}
