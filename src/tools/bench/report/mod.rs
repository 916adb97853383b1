//! The measurements, as data for JSON and CSV. `figures` shows them to people, and `notes` says what
//! happened in the run.

mod figures;
mod notes;

use super::input::Input;
use crate::api::OptLevel;
use crate::runtime::report::{Outcome, Status};
use crate::tools::escape;

/// The row of the command's table that the others are compared with: the bytecode interpreter at its best.
const BASELINE: usize = 1;
/// The time of a run with fewer steps than this is largely that of starting and ending it.
const FEWEST_STEPS: u64 = 1000;
/// An engine that really runs less than one step in this many is not doing the others' job.
const MOST_STEPS_FOR_EACH_RUN: u64 = 10;

#[derive(serde::Serialize)]
pub struct Report {
    file: String,
    steps: u64,
    /// The exit status that the program ended with.
    status: u8,
    ending: &'static str,
    engines: Vec<Timing>,
    fallback: Option<Fallback>,
    input: Input,
}

/// The part of a run that a self-modifying program spent in its fetch-and-decode loop.
#[derive(serde::Serialize)]
pub struct Fallback {
    pub(super) steps: u64,
    /// Where it left native code for most of them.
    pub(super) line: Option<u64>,
}

/// The rows of a report are in this order, on which readers of the JSON and CSV may rely.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    #[default]
    Interpreter,
    Native,
    Plain,
    /// Only the playground has this one, in a browser.
    Wasm,
}

impl Engine {
    fn name(self) -> &'static str {
        match self {
            Self::Interpreter => "interpreter",
            Self::Native => "native",
            Self::Plain => "plain",
            Self::Wasm => "wasm",
        }
    }
}

#[derive(Clone, Copy, Default, serde::Serialize)]
pub struct Timing {
    pub(super) engine: Engine,
    level: u8,
    pub(super) compile_seconds: f64,
    /// The part of that which goes on making the IR and running the passes.
    lowering_seconds: f64,
    /// The part of it which a browser spends on WebAssembly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) browser_seconds: Option<f64>,
    /// The first run of WebAssembly is slower than those that the other figures are from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) first_seconds: Option<f64>,
    median_seconds: f64,
    min_seconds: f64,
    max_seconds: f64,
    /// The median distance from the median, as a fraction of it.
    spread: f64,
    runs: usize,
    steps_per_second: f64,
    speedup: f64,
    /// From how many steps on, compiling and running beats interpreting.
    break_even_steps: Option<u64>,
    /// These are among the report's steps, but a closed form gave their result without running them.
    skipped_steps: u64,
    /// Whether it really ran enough of the steps for its time to show the engine's speed.
    shows_speed: bool,
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Timing {
    pub(super) fn new(engine: Engine, level: OptLevel, lowering_seconds: f64) -> Self {
        Self {
            engine,
            level: if level == OptLevel::O0 { 0 } else { 2 },
            lowering_seconds,
            ..Self::default()
        }
    }

    pub(super) fn with_samples(self, samples: Vec<f64>, repeats: u32) -> Self {
        let median_seconds = median(samples.clone());
        Self {
            median_seconds,
            min_seconds: samples.iter().copied().fold(f64::INFINITY, f64::min),
            max_seconds: samples.iter().copied().fold(0.0, f64::max),
            spread: median(samples.iter().map(|it| (it - median_seconds).abs()).collect())
                / median_seconds,
            runs: samples.len() * repeats as usize,
            ..self
        }
    }

    pub(super) fn skipping(self, skipped_steps: u64) -> Self {
        Self { skipped_steps, ..self }
    }

    pub(super) fn label(&self) -> String {
        format!("{} -O{}", self.engine.name(), self.level)
    }

    /// How many of a run's `steps` it did not skip.
    fn steps_run(&self, steps: u64) -> u64 {
        steps.saturating_sub(self.skipped_steps)
    }

    fn speedup_over(&self, baseline: &Timing) -> f64 {
        baseline.median_seconds / self.median_seconds
    }

    /// From how many steps on compiled code has won back the time to compile it, if it ever does.
    fn break_even_with(&self, baseline: &Timing, steps: u64) -> Option<u64> {
        let saved = baseline.median_seconds - self.median_seconds;
        let is_compiled = matches!(self.engine, Engine::Native | Engine::Wasm);
        if !is_compiled || saved <= 0.0 || steps == 0 {
            return None;
        }
        let extra_start = self.compile_seconds - baseline.compile_seconds;
        Some((extra_start / saved * steps as f64) as u64)
    }
}

impl Report {
    pub(super) fn new(
        file: &str,
        input: Input,
        outcome: Outcome,
        mut engines: Vec<Timing>,
        fallback: Option<Fallback>,
    ) -> Self {
        let steps = outcome.steps.unwrap_or(0);
        engines.sort_by_key(|timing| (timing.engine, timing.level));
        let is_bytecode = |timing: &&Timing| timing.engine == Engine::Interpreter;
        let baseline = *engines.iter().rfind(is_bytecode).expect("the interpreter always runs");
        for timing in &mut engines {
            timing.steps_per_second = steps as f64 / timing.median_seconds;
            timing.speedup = timing.speedup_over(&baseline);
            timing.break_even_steps = timing.break_even_with(&baseline, steps);
            let steps_run = timing.steps_run(steps);
            timing.shows_speed =
                steps_run >= FEWEST_STEPS && steps_run >= steps / MOST_STEPS_FOR_EACH_RUN;
        }
        let ending = match outcome.status {
            Status::StepLimit => "was stopped by the step limit",
            Status::Fault | Status::StreamFailed => "ended in a fault",
            Status::Halted => "halted",
        };
        Self {
            file: file.to_owned(),
            steps,
            status: outcome.status.code(),
            ending,
            engines,
            fallback,
            input,
        }
    }

    fn is_too_short(&self) -> bool {
        self.steps < FEWEST_STEPS
    }

    pub fn csv(&self) -> String {
        let header = "file,engine,level,steps,status,median_seconds,min_seconds,max_seconds,spread,runs,\
                      steps_per_second,compile_seconds,speedup,break_even_steps,\
                      skipped_steps,shows_speed,input_source,input_ran_out\n";
        let row = |it: &Timing| {
            let steps = self.steps.to_string();
            let runs = it.runs.to_string();
            let [median, min, max, spread, rate, compile, speedup] = [
                it.median_seconds,
                it.min_seconds,
                it.max_seconds,
                it.spread,
                it.steps_per_second,
                it.compile_seconds,
                it.speedup,
            ]
            .map(|it| format!("{it:.4e}"));
            let pays = it.break_even_steps.map_or(String::new(), |steps| steps.to_string());
            let level = it.level.to_string();
            let status = self.status.to_string();
            escape::csv_row(&[
                &self.file,
                it.engine.name(),
                &level,
                &steps,
                &status,
                &median,
                &min,
                &max,
                &spread,
                &runs,
                &rate,
                &compile,
                &speedup,
                &pays,
                &it.skipped_steps.to_string(),
                &it.shows_speed.to_string(),
                self.input.source.name(),
                &self.input.ran_out.to_string(),
            ])
        };
        header.to_owned() + &self.engines.iter().map(row).collect::<String>()
    }
}
