//! Looks for an input on which a program behaves differently from a reference.
//!
//! Read it in this order:
//!
//! 1. `input`: what an input is, and the range of its numbers.
//! 2. `pair`: what it means for two programs to differ. It runs each on a `probe`.
//! 3. `search`: which inputs to try.
//! 4. `shrink`, `confirm` and `report`: what becomes of an input on which they differ.
//!
//! Nothing here looks at a clock. Budgets are in units of *work*, which the probe counts, and every
//! random choice follows from a seed. So the same comparison always has the same result.

mod confirm;
mod input;
mod lines;
mod pair;
mod probe;
pub mod report;
mod search;
mod shrink;

use serde::Serialize;

pub use confirm::Difference;
use confirm::{Plain, confirm};
pub use input::Range;
use input::{Input, entries_in};
use pair::{Pair, limits_of};
use probe::{Ending, Nobody, Probe};
use search::{Bounds, Search};
use shrink::Shrinker;

use crate::api::{OptLevel, Options, Parsed, StepLimit};
use crate::ir::Program;

/// The work of a search at an effort of 1. It takes about a second.
const BUDGET: f64 = 400e6;
const SHRINKING_BUDGET: u64 = 50_000_000;
/// A smaller input may take the reference longer.
const SPARE_STEPS_IN_SHRINKING: u64 = 1000;
/// The work of the search that picks the inputs for the score.
const SURVEY_BUDGET: u64 = 2_000_000;
const MOST_SCORED_INPUTS: usize = 100;
/// A run of more steps than this would outweigh the others in a score.
const LONGEST_SCORED_RUN: u64 = 10_000;
/// This is for a reference that reads no number, since the program still might.
const ANY_WORD: Range = Range { low: -9999.0, high: 9999.0, has_fractions: false };

/// How to search.
pub struct Settings {
    /// If `None`, the numbers are all those that the reference can read.
    pub range: Option<Range>,
    /// The reference counts as not halting if it takes more steps than this.
    pub max_steps: u64,
    /// How many times the usual work a search may do.
    pub effort: f64,
    pub seed: u64,
}

/// A right program, ready for any number of others to be compared with it.
pub struct Reference {
    program: Program,
    bounds: Bounds,
    /// The inputs on which instructions are counted. Every search tries these first.
    scored: Vec<Input>,
    /// How many IR instructions the reference executes on them.
    instructions: u64,
    /// The indexes of the cases that are not used, since the reference does not halt on them.
    pub unused_cases: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Verdict {
    /// Every input was tried.
    #[serde(rename = "proved")]
    Proved,
    #[serde(rename = "none found")]
    NoneFound,
    #[serde(rename = "different")]
    Different,
    /// The reference halted on no input, so there was nothing to compare.
    #[serde(rename = "untested")]
    Untested,
    /// The program was rejected, or was not found.
    #[serde(rename = "not compared")]
    NotCompared,
}

/// What came of comparing one program with the reference.
#[derive(Serialize)]
pub struct Comparison {
    pub verdict: Verdict,
    pub difference: Option<Difference>,
    /// How many inputs were tried, and on how many of those the reference halted.
    pub inputs: u64,
    pub compared: u64,
    /// How many runs the two programs made in all.
    pub runs: u64,
    /// If every input was tried: on how many the reference was still running at its limit.
    pub undecided: Option<u64>,
    /// The lines that no input reached. They are listed only if no difference was found.
    pub unreached: Vec<u32>,
    pub reference_unreached: Vec<u32>,
    /// The IR instructions executed on the scored inputs. A program that differs has no score.
    pub instructions: Option<u64>,
    /// The file whose lines `unreached` counts. IR may name a source of its own.
    pub source: String,
    #[serde(skip)]
    is_input_read: bool,
    /// What the program can read, if it was given an input that it cannot.
    #[serde(skip)]
    narrower_range: Option<Range>,
}

/// No pass is run, so that a score is that of the program as it was written. Its steps are kept.
fn lower(parsed: &Parsed) -> Program {
    let options =
        Options { level: OptLevel::O0, max_steps: StepLimit::None, stats: true, dump: false };
    parsed.lower(&options).ir
}

impl Reference {
    /// `cases` holds the input of each case. Fails if the range has no number that it can read.
    pub fn new(parsed: &Parsed, settings: &Settings, cases: &[String]) -> Result<Self, String> {
        let program = lower(parsed);
        let range = match (Range::read_by(&program), settings.range) {
            (Some(readable), Some(asked)) => asked.within(readable).ok_or_else(|| {
                format!("the reference can read no number in {asked}: it reads {readable}")
            })?,
            (readable, asked) => readable.or(asked).unwrap_or(ANY_WORD),
        };
        let budget = (settings.effort * BUDGET) as u64;
        let bounds = Bounds { range, max_steps: settings.max_steps, budget, seed: settings.seed };

        let mut scored = Vec::new();
        let mut unused_cases = Vec::new();
        let mut probe = Probe::new(&program);
        let limits = limits_of(bounds.max_steps);
        for (index, case) in cases.iter().enumerate() {
            let mut input = entries_in(case);
            if probe.run(&mut input, limits, &mut Nobody).ending == Ending::Halted {
                scored.push(input);
            } else {
                unused_cases.push(index);
            }
        }
        if scored.is_empty() {
            scored = survey(&program, bounds);
        }
        let plain = Plain::new(&program);
        let instructions = scored.iter().map(|input| plain.run(input, limits).instructions).sum();
        Ok(Self { program, bounds, scored, instructions, unused_cases })
    }

    /// Compares a program with this one. `progress` is told what share of the budget has been spent.
    pub fn compare(&self, parsed: &Parsed, progress: &mut dyn FnMut(f64)) -> Comparison {
        let program = lower(parsed);
        let mut search = Search::new(&self.program, &program, self.bounds);
        let mut given = self.scored.iter();
        let mut difference = None;
        let mut has_false_alarm = false;
        while difference.is_none() {
            match given.next() {
                Some(input) => search.try_given(input),
                None if search.is_over() => break,
                None => search.take_turn(),
            }
            progress((search.pair.work as f64 / self.bounds.budget as f64).min(1.0));
            if let Some(suspect) = search.suspect.take() {
                difference = self.look_into(&mut search.pair, suspect);
                has_false_alarm |= difference.is_none();
            }
        }

        let counts = search.counts;
        let has_tried_all = search.has_tried_all() && !has_false_alarm;
        let mut comparison = Comparison {
            inputs: counts.inputs,
            compared: counts.compared,
            runs: search.pair.runs,
            undecided: if has_tried_all { Some(counts.undecided) } else { None },
            source: program.origin.file_name.clone(),
            is_input_read: search.is_input_read(),
            ..Comparison::not_made()
        };
        if let Some(difference) = difference {
            comparison.verdict = Verdict::Different;
            comparison.narrower_range = self.range_to_suggest(&program, &difference);
            comparison.difference = Some(difference);
        } else if counts.compared == 0 {
            comparison.verdict = Verdict::Untested;
        } else {
            let is_proved = comparison.undecided == Some(0);
            comparison.verdict = if is_proved { Verdict::Proved } else { Verdict::NoneFound };
            (comparison.reference_unreached, comparison.unreached) = search.lines_missed();
            comparison.instructions = self.score(&mut search.pair);
        }
        comparison
    }

    /// Shrinks an input on which the probes differ, if the plain interpreter bears them out.
    fn look_into(&self, pair: &mut Pair, suspect: Input) -> Option<Difference> {
        let Bounds { range, max_steps, budget, .. } = self.bounds;
        let Some(found) = confirm(pair, suspect.clone(), max_steps) else {
            // Confirming is slow, so a program must not be able to ask for it without end.
            pair.work += budget / 20;
            return None;
        };
        let steps = (4 * found.reference_steps + SPARE_STEPS_IN_SHRINKING).min(max_steps);
        let most_work = pair.work + SHRINKING_BUDGET;
        let smaller = Shrinker { pair, range, steps, most_work, best: suspect.clone() }.shrink();
        if smaller == suspect {
            return Some(found);
        }
        confirm(pair, smaller, max_steps).or(Some(found))
    }

    /// Programs in two languages may differ only because one cannot read all that the other can.
    fn range_to_suggest(&self, program: &Program, difference: &Difference) -> Option<Range> {
        let readable = Range::read_by(program)?;
        if readable.admits(&entries_in(&difference.input)) {
            return None;
        }
        self.bounds.range.within(readable)
    }

    /// Counts the IR instructions that the program executes on the scored inputs.
    fn score(&self, pair: &mut Pair) -> Option<u64> {
        let plain = Plain::new(pair.program.program());
        let mut total = None;
        for input in &self.scored {
            let trial = pair.try_input(&mut input.clone(), self.bounds.max_steps);
            if trial.differs {
                return None;
            }
            let run = plain.run(input, pair.allowance(trial.reference));
            if !run.has_halted() {
                return None;
            }
            *total.get_or_insert(0) += run.instructions;
        }
        total
    }
}

impl Comparison {
    /// Stands for a program that could not be compared.
    pub fn not_made() -> Self {
        Self {
            verdict: Verdict::NotCompared,
            difference: None,
            inputs: 0,
            compared: 0,
            runs: 0,
            undecided: None,
            unreached: Vec::new(),
            reference_unreached: Vec::new(),
            instructions: None,
            source: String::new(),
            is_input_read: false,
            narrower_range: None,
        }
    }

    /// Whether the program was tried, and no difference was found.
    pub fn has_passed(&self) -> bool {
        matches!(self.verdict, Verdict::Proved | Verdict::NoneFound)
    }
}

/// Picks inputs that take the reference down its different paths, by comparing it with itself. The
/// effort and the seed play no part, so that a longer search gives the same score.
fn survey(reference: &Program, bounds: Bounds) -> Vec<Input> {
    let bounds = Bounds { budget: SURVEY_BUDGET, seed: 0, ..bounds };
    let mut search = Search::new(reference, reference, bounds);
    while !search.is_over() && search.suspect.is_none() {
        search.take_turn();
    }
    let shortest = search.samples().iter().map(|sample| sample.steps).min().unwrap_or(0);
    let longest = LONGEST_SCORED_RUN.max(4 * shortest);
    let fitting: Vec<_> = search.samples().iter().filter(|it| it.steps <= longest).collect();
    let stride = fitting.len().div_ceil(MOST_SCORED_INPUTS).max(1);
    fitting.iter().step_by(stride).map(|sample| sample.input.clone()).collect()
}
