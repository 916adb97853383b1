//! Looks for an input on which a pair differ.
//!
//! No one way to pick inputs finds every mistake, so several *strategies* take turns, and each has a
//! fixed share of the work. What one of them finds, the others build on, through the `coverage`.
//! This file shares out the turns and learns from each run, and `strategies` makes the inputs.

mod coverage;
mod enumerate;
mod generate;
mod steer;
mod strategies;

use std::rc::Rc;

pub use coverage::Sample;
use coverage::{Coverage, Footprint};
use enumerate::Enumerator;
use generate::Generator;

use super::input::{Entry, Input, Range};
use super::lines::Reached;
use super::pair::{Pair, Trial};
use super::probe::{Probe, Wanted};
use crate::ir::{Op, Program, Service};

/// A strategy's turn lasts for this much work.
const TURN: u64 = 10_000;
/// Making an input and taking in its footprints take about this much work.
const WORK_OF_AN_INPUT: u64 = 60;
/// How many of an input's first entries are swept.
const SWEPT: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    /// Tries every input, from the smallest on.
    Enumerate,
    /// Tries each whole number in turn at one index of a short input, upwards or downwards.
    Sweep { index: usize, direction: i64 },
    /// Makes up an input as the reference reads it.
    Invent,
    /// Changes an input that was kept.
    Mutate,
    /// Invents or mutates, and lets the reference run for far longer.
    Wait,
    /// Changes an input so that a test goes another way.
    Steer,
}

/// Each strategy, with its share of the work in parts of 100.
const SHARES: [(Strategy, u64); 10] = [
    (Strategy::Enumerate, 14),
    (Strategy::Sweep { index: 0, direction: 1 }, 10),
    (Strategy::Sweep { index: 0, direction: -1 }, 2),
    (Strategy::Sweep { index: 1, direction: 1 }, 4),
    (Strategy::Sweep { index: 1, direction: -1 }, 1),
    (Strategy::Sweep { index: 2, direction: 1 }, 2),
    (Strategy::Invent, 15),
    (Strategy::Mutate, 28),
    (Strategy::Wait, 6),
    (Strategy::Steer, 18),
];

/// What a search may try.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub range: Range,
    /// The reference counts as not halting if it takes more steps than this.
    pub max_steps: u64,
    /// How much work the search may do.
    pub budget: u64,
    pub seed: u64,
}

/// How much has been tried. An input that comes up twice is counted twice.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub inputs: u64,
    /// The inputs on which the reference halted.
    pub compared: u64,
    /// The inputs of the enumeration on which the reference was still running at its limit.
    pub undecided: u64,
}

/// What the search knows of one of the two programs.
struct Side {
    footprint: Footprint,
    /// This and `reached` are only of inputs on which the reference halted.
    coverage: Coverage,
    reached: Reached,
}

impl Side {
    fn of(probe: &Probe) -> Self {
        Self {
            footprint: Footprint::for_runs_of(probe),
            coverage: Coverage::for_runs_of(probe),
            reached: Reached::nothing_of(probe),
        }
    }
}

pub struct Search<'a> {
    pub pair: Pair<'a>,
    pub counts: Counts,
    /// The input on which the pair were last seen to differ.
    pub suspect: Option<Input>,
    bounds: Bounds,
    reference: Side,
    program: Side,
    /// The reference's runs that did not halt. Their inputs may be a step towards one that does.
    failures: Coverage,
    generator: Generator,
    enumerator: Enumerator,
    is_enumerated: bool,
    /// Whether the enumeration lists all that can be read, which it cannot for fractions or texts.
    can_list_all: bool,
    /// For each strategy: the work that it has done, and how many inputs it has made.
    spent: [(u64, u64); SHARES.len()],
    /// For each index that is swept, the cheapest input that has an entry there.
    sweep_bases: [Option<Rc<Sample>>; SWEPT],
    /// The steps of the reference's shortest run that halted.
    shortest_run: Option<u64>,
    /// The steps of its longest, among the inputs that are tried in order of size.
    longest_orderly_run: u64,
    /// The most entries of any input on which it halted.
    longest_input: usize,
    /// The input that is being tried. It is kept here only so that its memory is used again.
    input: Input,
}

impl<'a> Search<'a> {
    pub fn new(reference: &'a Program, program: &'a Program, bounds: Bounds) -> Self {
        let pair = Pair::new(reference, program);
        let reads_text = reads_text(reference) || reads_text(program);
        Self {
            counts: Counts::default(),
            suspect: None,
            bounds,
            reference: Side::of(&pair.reference),
            program: Side::of(&pair.program),
            failures: Coverage::for_runs_of(&pair.reference),
            generator: Generator::new([reference, program], bounds.range, bounds.seed),
            enumerator: Enumerator::new(bounds.range),
            is_enumerated: false,
            can_list_all: !bounds.range.has_fractions && !reads_text,
            spent: Default::default(),
            sweep_bases: Default::default(),
            shortest_run: None,
            longest_orderly_run: 0,
            longest_input: 0,
            input: Input::new(),
            pair,
        }
    }

    /// Tries an input that the search did not make.
    pub fn try_given(&mut self, input: &[Entry]) {
        self.input = input.to_vec();
        self.try_input(self.bounds.max_steps, false);
    }

    /// Whether every input has been tried.
    pub fn has_tried_all(&self) -> bool {
        let is_listed = self.can_list_all || !self.enumerator.is_input_read();
        self.is_enumerated && is_listed && !self.enumerator.has_dropped_some()
    }

    pub fn is_over(&self) -> bool {
        self.pair.work >= self.bounds.budget || self.has_tried_all()
    }

    /// Whether any run has asked for input.
    pub fn is_input_read(&self) -> bool {
        self.enumerator.is_input_read()
    }

    /// The inputs on which the reference halted and did something new.
    pub fn samples(&self) -> &[Rc<Sample>] {
        &self.reference.coverage.samples
    }

    /// The lines that no input has reached: those of the reference, and those of the program.
    pub fn lines_missed(&self) -> (Vec<u32>, Vec<u32>) {
        (
            self.reference.reached.lines_missed(&self.pair.reference),
            self.program.reached.lines_missed(&self.pair.program),
        )
    }

    /// Gives a turn to the strategy that is furthest behind its share. A suspect ends the turn.
    pub fn take_turn(&mut self) {
        let usage = |turn: &usize| self.spent[*turn].0 / SHARES[*turn].1;
        let behind = (0..SHARES.len()).min_by_key(usage).expect("there are strategies");
        // The enumeration is the first of the strategies.
        let turn = if self.is_proof_in_reach() { 0 } else { behind };
        let start = self.pair.work;
        while self.pair.work - start < TURN && self.suspect.is_none() {
            let has_tried = match SHARES[turn].0 {
                Strategy::Enumerate => self.enumerate(),
                Strategy::Sweep { index, direction } => {
                    self.sweep(index, direction * self.spent[turn].1 as i64)
                }
                Strategy::Invent => self.invent(0),
                Strategy::Mutate => self.mutate(0),
                Strategy::Wait => self.wait(),
                Strategy::Steer => self.steer(),
            };
            if !has_tried {
                break;
            }
            self.spent[turn].1 += 1;
        }
        // A strategy with nothing to try loses its turn.
        self.spent[turn].0 += TURN.max(self.pair.work - start);
    }

    /// Whether the enumeration looks set to end within the budget, if it has all the turns.
    fn is_proof_in_reach(&self) -> bool {
        if self.is_enumerated {
            return false;
        }
        if !self.enumerator.is_input_read() {
            return true;
        }
        let (work, listed) = self.spent[0];
        let all = (self.bounds.range.count() as f64).powi(self.longest_input.min(64) as i32);
        let to_come = self.enumerator.waiting().max(all - listed as f64);
        let work_left = self.bounds.budget.saturating_sub(self.pair.work);
        // The others have the first turns in any case, to show how long an input can be.
        let has_looked_round = self.pair.work > 20 * TURN;
        let fits = to_come * (work as f64 / listed as f64) < work_left as f64;
        self.can_list_all && has_looked_round && fits
    }

    /// Tries `self.input`, and learns from it. If it `may_grow`, the reference gets more when it asks.
    fn try_input(&mut self, steps: u64, may_grow: bool) -> Trial {
        let Self { pair, input, generator, reference, program, .. } = self;
        reference.footprint.clear();
        program.footprint.clear();
        let supply = &mut |input: &[Entry], wanted: Wanted| {
            if may_grow { generator.supply(input, wanted) } else { None }
        };
        let trial = pair.try_observed(
            input,
            supply,
            steps,
            &mut reference.footprint,
            &mut program.footprint,
        );
        pair.work += WORK_OF_AN_INPUT + 2 * input.len() as u64;
        self.counts.inputs += 1;
        if trial.program.is_some() {
            self.counts.compared += 1;
        }
        if trial.differs {
            self.suspect = Some(self.input.clone());
        } else if may_grow || self.bounds.range.admits(&self.input) {
            self.learn_from(trial);
        } else if trial.program.is_some() {
            // This is a case with numbers outside the range, which must not be handed on.
            self.note_lines(steps);
        }
        trial
    }

    fn learn_from(&mut self, trial: Trial) {
        let Self { input, reference, program, .. } = self;
        let steps = trial.reference.steps;
        let work = trial.work();
        if trial.program.is_none() {
            self.failures.add(&reference.footprint, input, steps, work);
            return;
        }
        self.shortest_run = Some(self.shortest_run.unwrap_or(steps).min(steps));
        self.longest_input = self.longest_input.max(input.len());
        let is_new_to_reference = reference.coverage.add(&reference.footprint, input, steps, work);
        let is_new_to_program = program.coverage.add(&program.footprint, input, steps, work);
        if !is_new_to_reference && !is_new_to_program {
            return;
        }
        self.generator.learn_from(input);
        for base in self.sweep_bases.iter_mut().take(input.len()) {
            if base.as_ref().is_none_or(|base| work < base.work) {
                *base = Some(Rc::new(Sample { input: input.clone(), steps, work }));
            }
        }
        // Only a run that fills a new bucket can reach a new line, so only those are looked into.
        self.note_lines(steps);
    }

    /// Runs the pair on `self.input` once more, to see which lines they reach.
    fn note_lines(&mut self, steps: u64) {
        let Self { pair, input, reference, program, .. } = self;
        let (of_reference, of_program) = (&mut reference.reached, &mut program.reached);
        pair.try_observed(input, &mut |_, _| None, steps, of_reference, of_program);
    }
}

fn reads_text(program: &Program) -> bool {
    let mut insts = program.blocks.values().flat_map(|block| &block.insts);
    insts.any(|inst| matches!(inst.op, Op::Call { service: Service::ReadString, .. }))
}
