//! What a test tells about its operands, on each of its ways out.
//!
//! The functions here give `None` when what they are asked to assume cannot be so.

use super::interval::Interval;
use super::range::Range;
use super::relations::{Kind, Relation};
use super::state::State;
use crate::ir::{Block, Comparison, Condition, Operand, Terminator, Type, Var};

impl State {
    /// Whether `condition` holds, if it can only come out one way.
    pub fn outcome(&self, condition: Condition) -> Option<bool> {
        if self.clone().assume(condition, true).is_none() {
            Some(false)
        } else if self.clone().assume(condition, false).is_none() {
            Some(true)
        } else {
            None
        }
    }

    /// The state along each edge that can be taken.
    pub fn successors(self, end: &Terminator) -> Vec<(Block, Self)> {
        let mut successors = Vec::new();
        let mut go_if = |target, mut state: Self, when, outcome| {
            if state.assume(when, outcome).is_some() {
                successors.push((target, state));
            }
        };
        match *end {
            Terminator::Jump(target) => successors.push((target, self)),
            Terminator::Branch { when, then, otherwise } => {
                go_if(then, self.clone(), when, true);
                go_if(otherwise, self, when, false);
            }
            Terminator::Switch { value, ref cases, default } => {
                for &(case, target) in cases {
                    go_if(target, self.clone(), Condition::Outside(value, case, case), false);
                }
                successors.push((default, self));
            }
            Terminator::Halt { .. } | Terminator::Fault(_) => {}
        }
        successors
    }

    /// Narrows the state to where `condition` has this `outcome`.
    pub fn assume(&mut self, condition: Condition, outcome: bool) -> Option<()> {
        match condition {
            Condition::Compare(test, a, b) => {
                let test = if outcome { test } else { test.negated() };
                if self.is_whole(a) && self.is_whole(b) {
                    self.compare_wholes(test, a, b)?;
                } else {
                    self.compare_reals(test, a, b)?;
                }
            }
            Condition::Outside(a, low, high) if self.is_whole(a) => {
                let bounds = match self.type_of(a) {
                    Type::Int => Interval::new(low, high),
                    // A float is compared with the floats nearest to its bounds.
                    Type::Float => Interval::new(low as f64 as i64, high as f64 as i64),
                };
                let allowed = if outcome { self.interval(a).outside(bounds)? } else { bounds };
                self.narrow(a, allowed)?;
            }
            Condition::Outside(a, low, high) => {
                if !outcome {
                    self.set(a, self.range(a).between(low as f64, high as f64)?);
                } else if Range::real(low as f64, high as f64).contains(self.range(a)) {
                    return None;
                }
            }
        }
        self.follow_relations(condition)
    }

    fn compare_wholes(&mut self, test: Comparison, a: Operand, b: Operand) -> Option<()> {
        if a == b {
            return if test.holds(0, 0) { Some(()) } else { None };
        }
        let (left, right) = self.interval(a).assuming(test, self.interval(b))?;
        self.narrow(a, left)?;
        self.narrow(b, right)?;

        let Operand::Var(first) = a else { return Some(()) };
        if test == Comparison::Ne && b == 0.0.into() {
            self.relations.remember(Relation { var: first, kind: Kind::NotZero, a: b, b });
        }
        // The test also says something of `a - b`, whether that was computed already or is yet to be.
        let Operand::Var(second) = b else { return Some(()) };
        if let Some(difference) = self.relations.result_of(Kind::Difference, a, b) {
            let (allowed, _) =
                self.interval(difference.into()).assuming(test, Interval::point(0))?;
            self.narrow(difference.into(), allowed)?;
        }
        let (var, smaller, gap) = match test {
            Comparison::Gt => (first, b, 1),
            Comparison::Ge => (first, b, 0),
            Comparison::Lt => (second, a, 1),
            Comparison::Le => (second, a, 0),
            Comparison::Eq | Comparison::Ne => return Some(()),
        };
        self.relations.remember(Relation { var, kind: Kind::AtLeast, a: smaller, b: gap.into() });
        Some(())
    }

    fn compare_reals(&mut self, test: Comparison, a: Operand, b: Operand) -> Option<()> {
        let may_be_nan = self.range(a) == Range::ANY_FLOAT || self.range(b) == Range::ANY_FLOAT;
        if may_be_nan {
            return Some(());
        }
        match test {
            Comparison::Lt => self.at_most(a, b, true),
            Comparison::Le => self.at_most(a, b, false),
            Comparison::Gt => self.at_most(b, a, true),
            Comparison::Ge => self.at_most(b, a, false),
            Comparison::Eq => {
                self.at_most(a, b, false)?;
                self.at_most(b, a, false)
            }
            Comparison::Ne => {
                let folded = test.of(self.constant_or(a), self.constant_or(b)).constant();
                if folded == Some(false) { None } else { Some(()) }
            }
        }
    }

    fn at_most(&mut self, smaller: Operand, larger: Operand, is_strict: bool) -> Option<()> {
        let (least, _) = self.range(smaller).bounds();
        let (_, most) = self.range(larger).bounds();
        if is_strict && least == most {
            return None;
        }
        self.set(smaller, self.range(smaller).between(least, most)?);
        self.set(larger, self.range(larger).between(least, most)?);
        Some(())
    }

    /// Narrows an operand that is whole.
    fn narrow(&mut self, operand: Operand, allowed: Interval) -> Option<()> {
        self.set(operand, Range::Whole(self.interval(operand).meet(allowed)?));
        Some(())
    }

    /// Passes what a test has shown of a result back to its operands, newest first, and then forward again.
    fn follow_relations(&mut self, tested: Condition) -> Option<()> {
        let count = self.relations.0.len();
        if count == 0 {
            return Some(());
        }
        let mut narrowed: Vec<Var> = tested.operands().filter_map(Operand::var).collect();
        for index in (0..count).rev().chain(0..count) {
            let Relation { var, kind, a, b } = self.relations.0[index];
            let terms = match kind {
                Kind::Sum => [var.into(), a, b],
                Kind::Difference => [a, var.into(), b],
                Kind::Quotient | Kind::Multiple | Kind::AtLeast | Kind::NotZero => continue,
            };
            if terms.iter().any(|term| term.var().is_some_and(|var| narrowed.contains(&var))) {
                self.follow_sum(terms, &mut narrowed)?;
            }
        }
        Some(())
    }

    /// The first of `terms` is the sum of the other two. Any that gets narrower is added to `narrowed`.
    fn follow_sum(&mut self, terms: [Operand; 3], narrowed: &mut Vec<Var>) -> Option<()> {
        let [sum, a, b] = terms.map(|term| self.interval(term));
        let allowed = [a.plus(b), sum.minus(b), sum.minus(a)];
        for (index, known) in [sum, a, b].into_iter().enumerate() {
            if let Some(allowed) = allowed[index]
                && !allowed.contains(known)
            {
                self.narrow(terms[index], allowed)?;
                narrowed.extend(terms[index].var());
            }
        }
        Some(())
    }
}
