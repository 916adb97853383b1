//! Steers an input to the other side of a test, by Newton's method.
//!
//! A run's *path* is the list of its tests, each with the way that it went. One of them is the
//! *target*. To learn how its gap depends on the input, the program is run again with one number
//! changed, and is *forced* down the same path. That gives the slope of every gap on the path. The
//! slopes make a linear equation, whose solution brings the target's gap to the value wanted.
//!
//! The new input may send an earlier test the other way, and so never reach the target. That test is
//! then *pinned*: it adds an equation of its own, and all are solved together. In this way nested
//! conditions such as `a + b == 100`, `a - b == 38` and `c == a * b` are met one inside the other.

use fastrand::Rng;

use crate::tools::compare::input::{Entry, Input, Range};
use crate::tools::compare::pair::limits_of;
use crate::tools::compare::probe::{Observer, Probe, Site};

const LONGEST_PATH: usize = 5000;
/// How many numbers of the input may be changed.
const MOST_UNKNOWNS: usize = 6;
const MOST_ROUNDS: usize = 10;

#[derive(Clone, Copy)]
struct Test {
    site: Site,
    gap: f64,
    holds: bool,
}

/// Writes down a run's tests. For as long as there is a path to follow, it forces the run down that.
struct Tracer<'a> {
    path: &'a [Test],
    length: usize,
    tests: Vec<Test>,
}

impl Observer for Tracer<'_> {
    fn test(&mut self, site: Site, gap: f64, holds: bool) -> bool {
        let forced = self.path.get(self.tests.len());
        if self.tests.len() < self.length {
            self.tests.push(Test { site, gap, holds });
        }
        forced.map_or(holds, |test| test.holds)
    }

    fn has_seen_enough(&self) -> bool {
        self.tests.len() == self.length
    }
}

/// A test on the path, by its index, and the gap that it is to have.
struct Goal {
    index: usize,
    gap: f64,
}

/// The changes to the unknowns, each times its slope, must add up to the `total`.
struct Equation {
    slopes: Vec<f64>,
    total: f64,
}

pub struct Steering<'a, 'program> {
    pub probe: &'a mut Probe<'program>,
    pub rng: &'a mut Rng,
    pub range: Range,
    /// How many steps a run may take.
    pub steps: u64,
    /// How many runs this has made, and the work that those took.
    pub runs: u64,
    pub work: u64,
}

impl Steering<'_, '_> {
    /// Aims at a test of `site`, or at any test if the input reaches none. Gives each input that it
    /// came to on the way.
    pub fn aim(&mut self, mut input: Input, site: Site) -> Vec<Input> {
        let mut path = self.trace(&mut input, &[]);
        let at_site = (0..path.len()).filter(|&index| path[index].site == site);
        let mut targets: Vec<usize> = at_site.collect();
        if targets.is_empty() {
            targets.extend(0..path.len());
        }
        let Some(target) = self.rng.choice(targets) else { return Vec::new() };
        path.truncate(target + 1);
        let wanted = if path[target].gap != 0.0 && self.rng.bool() { 0.0 } else { self.one_off() };
        let mut goals = vec![Goal { index: target, gap: wanted }];

        let mut unknowns: Vec<usize> =
            (0..input.len()).filter(|&index| input[index].number().is_some()).collect();
        self.rng.shuffle(&mut unknowns);
        unknowns.truncate(MOST_UNKNOWNS);
        // A division drops its fraction, so that its slope shows only over a longer stride.
        let stride = [1.0, 1.0, 1.0, 10.0, 100.0, 1000.0][self.rng.usize(..6)];

        let mut found = Vec::new();
        let mut tests = path.clone();
        while found.len() < MOST_ROUNDS {
            let Some(equations) =
                self.equations(&mut input, &unknowns, stride, &goals, &path, &tests)
            else {
                break;
            };
            let mut moved = input.clone();
            let mut still_free = Vec::new();
            for (&index, change) in unknowns.iter().zip(solve(equations, unknowns.len())) {
                let number = tidied(number_at(&input, index) + change);
                moved[index] = Entry::Number(self.range.nearest(number));
                // One that has come to the edge of the range leaves the rest to the others.
                if self.range.low <= number && number <= self.range.high {
                    still_free.push(index);
                }
            }
            if moved == input && still_free == unknowns {
                break;
            }
            input = moved;
            unknowns = still_free;
            found.push(input.clone());

            tests = self.trace(&mut input, &path);
            if tests.len() < path.len() {
                break;
            }
            let is_pinned = |index: usize| goals.iter().any(|goal| goal.index == index);
            let has_strayed = |index: usize| tests[index].holds != path[index].holds;
            if let Some(index) = (0..target).find(|&it| has_strayed(it) && !is_pinned(it)) {
                // The least gap with the old sign sends the test its old way.
                goals.push(Goal { index, gap: path[index].gap.clamp(-1.0, 1.0) });
            } else if goals.iter().all(|goal| tests[goal.index].gap == goal.gap) {
                break;
            }
        }
        found
    }

    fn one_off(&mut self) -> f64 {
        if self.rng.bool() { 1.0 } else { -1.0 }
    }

    /// Makes an equation for each goal. `tests` is what `input` gives when forced down the `path`.
    fn equations(
        &mut self,
        input: &mut Input,
        unknowns: &[usize],
        stride: f64,
        goals: &[Goal],
        path: &[Test],
        tests: &[Test],
    ) -> Option<Vec<Equation>> {
        let mut equations = Vec::new();
        for goal in goals {
            equations
                .push(Equation { slopes: Vec::new(), total: goal.gap - tests[goal.index].gap });
        }
        for &index in unknowns {
            let number = number_at(input, index);
            let stride = if number + stride <= self.range.high { stride } else { -stride };
            input[index] = Entry::Number(number + stride);
            let changed = self.trace(input, path);
            input[index] = Entry::Number(number);
            for (goal, equation) in goals.iter().zip(&mut equations) {
                let rise = changed.get(goal.index)?.gap - tests[goal.index].gap;
                equation.slopes.push(rise / stride);
            }
        }
        Some(equations)
    }

    /// Runs the program down `path`, or if that is empty, wherever it goes by itself.
    fn trace(&mut self, input: &mut Input, path: &[Test]) -> Vec<Test> {
        let length = if path.is_empty() { LONGEST_PATH } else { path.len() };
        let mut tracer = Tracer { path, length, tests: Vec::with_capacity(path.len()) };
        let run = self.probe.run(input, limits_of(self.steps), &mut tracer);
        self.runs += 1;
        // Making the lists and the equations is work too.
        self.work += 2 * run.work + input.len() as u64;
        tracer.tests
    }
}

/// Rounding errors in the slopes would turn a whole solution into a fraction.
fn tidied(number: f64) -> f64 {
    if (number - number.round()).abs() < 1e-9 { number.round() } else { number }
}

fn number_at(input: &[Entry], index: usize) -> f64 {
    input[index].number().expect("only numbers are unknowns")
}

/// Solves by Gauss-Jordan elimination. An unknown that is not needed stays at 0, and an equation that
/// contradicts the earlier ones is left out.
fn solve(mut equations: Vec<Equation>, unknowns: usize) -> Vec<f64> {
    let mut pivots = Vec::new();
    for row in 0..equations.len() {
        let is_usable = |slope: &f64| slope.abs() > 1e-9 && slope.is_finite();
        let Some(column) = equations[row].slopes.iter().position(is_usable) else { continue };
        pivots.push((row, column));
        for other in 0..equations.len() {
            if other == row {
                continue;
            }
            let factor = equations[other].slopes[column] / equations[row].slopes[column];
            for unknown in 0..unknowns {
                equations[other].slopes[unknown] -= factor * equations[row].slopes[unknown];
            }
            equations[other].total -= factor * equations[row].total;
        }
    }
    let mut changes = vec![0.0; unknowns];
    for (row, column) in pivots {
        changes[column] = equations[row].total / equations[row].slopes[column];
    }
    changes
}
