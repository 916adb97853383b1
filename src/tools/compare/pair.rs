//! Runs the reference and a program on one input, and says whether they differ.

use super::input::Input;
use super::probe::{Ending, Limits, Nobody, Observer, Probe, Run, Supply};
use crate::ir::Program;
use crate::tools::capture::lines_to_compare;

/// A program runs *far longer* than the reference if it takes this many times the reference's steps,
/// and `SPARE_STEPS` more.
const SLOWER: u64 = 100;
const SPARE_STEPS: u64 = 100_000;
/// IR text can put any amount of work in one step, so the work has a limit too.
const SPARE_WORK: u64 = 5_000_000;
const MOST_WORK_IN_A_STEP: u64 = 1000;
/// These two are in bytes.
const MOST_OUTPUT: usize = 16 << 20;
const SPARE_OUTPUT: usize = 64 << 10;

pub struct Pair<'a> {
    pub reference: Probe<'a>,
    pub program: Probe<'a>,
    /// How many runs the two have made, and the work that those took.
    pub runs: u64,
    pub work: u64,
}

/// What the pair did with one input.
#[derive(Clone, Copy)]
pub struct Trial {
    pub reference: Run,
    /// The program is run only if the reference halts.
    pub program: Option<Run>,
    pub differs: bool,
}

impl Trial {
    pub fn work(&self) -> u64 {
        self.reference.work + self.program.map_or(0, |run| run.work)
    }

    /// Whether either of the two met the end of the input.
    pub fn wants_more(&self) -> bool {
        self.reference.wants_more || self.program.is_some_and(|run| run.wants_more)
    }
}

impl<'a> Pair<'a> {
    pub fn new(reference: &'a Program, program: &'a Program) -> Self {
        Self { reference: Probe::new(reference), program: Probe::new(program), runs: 0, work: 0 }
    }

    /// Tries exactly this input. The reference may take `steps`.
    pub fn try_input(&mut self, input: &mut Input, steps: u64) -> Trial {
        self.try_observed(input, &mut |_, _| None, steps, &mut Nobody, &mut Nobody)
    }

    /// Tries an input, which `supply` may lengthen for the reference. What neither of the two reads
    /// is then cut off its end.
    pub fn try_observed<Watcher: Observer>(
        &mut self,
        input: &mut Input,
        supply: Supply,
        steps: u64,
        of_reference: &mut Watcher,
        of_program: &mut Watcher,
    ) -> Trial {
        let reference = self.reference.run_supplied(input, supply, limits_of(steps), of_reference);
        let mut trial = Trial { reference, program: None, differs: false };
        let mut read = reference.read;
        self.runs += 1;
        if reference.ending == Ending::Halted {
            let program = self.program.run(input, self.allowance(reference), of_program);
            trial.program = Some(program);
            trial.differs = program.ending != Ending::Halted
                || first_difference(&self.reference.output, &self.program.output).is_some();
            read = read.max(program.read);
            self.runs += 1;
        }
        input.truncate(read);
        self.work += trial.work();
        trial
    }

    /// What the program may take, where the reference has just made this run.
    pub fn allowance(&self, reference: Run) -> Limits {
        Limits {
            steps: SLOWER * reference.steps + SPARE_STEPS,
            work: SLOWER * reference.work + SPARE_WORK,
            output: self.reference.output.len() + SPARE_OUTPUT,
        }
    }
}

/// The limits of a run that may take so many steps.
pub fn limits_of(steps: u64) -> Limits {
    Limits { steps, work: steps * MOST_WORK_IN_A_STEP + SPARE_WORK, output: MOST_OUTPUT }
}

/// The index of the first line at which two outputs differ, by the same rule as in grading.
pub fn first_difference(expected: &[u8], printed: &[u8]) -> Option<usize> {
    if expected == printed {
        return None;
    }
    let expected = String::from_utf8_lossy(expected);
    let printed = String::from_utf8_lossy(printed);
    let mut expected = lines_to_compare(&expected);
    let mut printed = lines_to_compare(&printed);
    let mut index = 0;
    loop {
        match (expected.next(), printed.next()) {
            (None, None) => return None,
            (one, other) if one != other => return Some(index),
            _ => index += 1,
        }
    }
}
