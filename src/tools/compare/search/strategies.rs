//! What each strategy does in its turn. Each makes an input and tries it, or gives false if it has none
//! to try.

use std::rc::Rc;

use super::Search;
use super::coverage::{Coverage, Sample};
use super::steer::Steering;
use crate::tools::compare::input::Entry;
use crate::tools::compare::pair::Trial;
use crate::tools::compare::probe::Ending;

/// The reference always gets this many steps. It gets more where there is a sign that it needs them,
/// since each input on which it never halts wastes all that it is given.
const FEWEST_STEPS: u64 = 400;
/// It gets this many for each entry of a list that is meant to be long.
const STEPS_FOR_AN_ENTRY: u64 = 30;

/// Whose coverage an input is taken from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Reference,
    Program,
    Failures,
}

impl Search<'_> {
    pub(super) fn enumerate(&mut self) -> bool {
        let Some(node) = self.enumerator.next() else {
            self.is_enumerated = true;
            return false;
        };
        self.enumerator.spell(node, &mut self.input);
        let max_steps = self.bounds.max_steps;
        let steps = if node.is_postponed { max_steps } else { self.steps_in_order() };
        let trial = self.try_in_order(steps, false);
        match trial.reference.ending {
            Ending::CutOff if steps < max_steps => self.enumerator.postpone(node),
            Ending::CutOff => self.counts.undecided += 1,
            _ if trial.wants_more() => self.enumerator.open(node),
            _ => {}
        }
        true
    }

    pub(super) fn sweep(&mut self, index: usize, distance: i64) -> bool {
        let number = self.bounds.range.origin() + distance as f64;
        let Some(base) = &self.sweep_bases[index] else { return false };
        if !self.bounds.range.contains(number) {
            return false;
        }
        self.input.clone_from(&base.input);
        self.input[index] = Entry::Number(number);
        self.generator.restyle();
        self.try_in_order(self.steps_in_order(), true);
        true
    }

    /// The reference gets at least `steps`.
    pub(super) fn invent(&mut self, steps: u64) -> bool {
        self.input.clear();
        let length = self.generator.start_afresh() as u64;
        self.try_input(self.steps_for(steps.max(length * STEPS_FOR_AN_ENTRY)), true);
        true
    }

    /// The reference gets at least `steps`.
    pub(super) fn mutate(&mut self, steps: u64) -> bool {
        let source = self.pick_source();
        let Some(parent) = self.pick_parent(source) else { return false };
        let Some(other) = self.pick_parent(source) else { return false };
        self.input.clone_from(&parent.input);
        self.generator.mutate(&mut self.input, &other.input);
        self.try_input(self.steps_after(&parent, source).max(self.steps_for(steps)), true);
        true
    }

    pub(super) fn wait(&mut self) -> bool {
        // Each doubling of the steps is half as likely, so that each gets as much of the work.
        let doublings = 2 + self.generator.rng.u64(..).trailing_zeros().min(30);
        let steps = (FEWEST_STEPS << doublings).min(self.bounds.budget / 100);
        if self.generator.rng.bool() { self.invent(steps) } else { self.mutate(steps) }
    }

    pub(super) fn steer(&mut self) -> bool {
        let source = self.pick_source();
        let mut rng = self.generator.rng.fork();
        let Some((site, mut parent)) = self.coverage(source).pick_site(&mut rng) else {
            return false;
        };
        // The closest input may be a dead end, so some attempts start from elsewhere.
        if rng.u32(..3) == 0 {
            parent = self.coverage(source).pick_sample(&mut rng).unwrap_or(parent);
        }
        let mut input = parent.input.clone();
        if rng.u32(..3) == 0 {
            self.generator.mutate(&mut input, &parent.input);
        }
        let steps = self.steps_after(&parent, source);
        let pair = &mut self.pair;
        let probe = if source == Source::Program { &mut pair.program } else { &mut pair.reference };
        let range = self.bounds.range;
        // A step of the reference may be many of the program.
        let mut steering =
            Steering { probe, rng: &mut rng, range, steps: 10 * steps, runs: 0, work: 0 };
        let found = steering.aim(input, site);
        pair.runs += steering.runs;
        pair.work += steering.work;
        for input in found {
            self.input = input;
            self.generator.restyle();
            if self.try_input(steps, true).differs {
                break;
            }
        }
        true
    }

    fn pick_source(&mut self) -> Source {
        match self.generator.rng.u32(..8) {
            _ if self.shortest_run.is_none() => Source::Failures,
            0 => Source::Failures,
            1..4 => Source::Reference,
            _ => Source::Program,
        }
    }

    fn coverage(&mut self, source: Source) -> &mut Coverage {
        match source {
            Source::Reference => &mut self.reference.coverage,
            Source::Program => &mut self.program.coverage,
            Source::Failures => &mut self.failures,
        }
    }

    fn pick_parent(&mut self, source: Source) -> Option<Rc<Sample>> {
        let mut rng = self.generator.rng.fork();
        let coverage = self.coverage(source);
        if rng.bool()
            && let Some((_, closest)) = coverage.pick_site(&mut rng)
        {
            return Some(closest);
        }
        coverage.pick_sample(&mut rng).or_else(|| self.reference.coverage.pick_sample(&mut rng))
    }

    /// How many steps the reference gets, where there is a sign that it needs `wanted`.
    fn steps_for(&self, wanted: u64) -> u64 {
        let usual = match self.shortest_run {
            Some(shortest) => 4 * shortest,
            // It may be that every run is a long one.
            None => self.pair.work / 64,
        };
        wanted.max(usual).max(FEWEST_STEPS).min(self.bounds.max_steps)
    }

    fn steps_after(&self, parent: &Sample, source: Source) -> u64 {
        self.steps_for(if source == Source::Failures { 0 } else { 2 * parent.steps })
    }

    fn steps_in_order(&self) -> u64 {
        self.steps_for(2 * self.longest_orderly_run)
    }

    /// Tries an input that is only a little larger than those before it.
    fn try_in_order(&mut self, steps: u64, may_grow: bool) -> Trial {
        let trial = self.try_input(steps, may_grow);
        if trial.reference.ending == Ending::Halted {
            self.longest_orderly_run = self.longest_orderly_run.max(trial.reference.steps);
        }
        trial
    }
}
