//! The measurements, and the forms they are shown in.

use std::fmt::Write;

use super::plot::{Bar, bar_chart};
use crate::api::OptLevel;
use crate::runtime::report::{Outcome, Status};
use crate::source::{counted, printable};
use crate::tools::escape;

/// The row that the others are compared with: the bytecode interpreter at its best.
const BASELINE: usize = 1;
const NOTABLE_PERCENT: f64 = 5.0;

#[derive(serde::Serialize)]
pub struct Report {
    file: String,
    steps: u64,
    /// The exit status that the program ended with.
    status: u8,
    ending: &'static str,
    engines: Vec<Timing>,
    fallback: Option<Fallback>,
}

/// The part of a run that a self-modifying program spent in its fetch-and-decode loop.
#[derive(serde::Serialize)]
pub struct Fallback {
    pub(super) steps: u64,
    /// Where it left native code for most of them.
    pub(super) line: Option<u64>,
}

impl Fallback {
    /// Empty unless it is enough of `all_steps` to show in the time.
    fn note(&self, all_steps: u64) -> String {
        let percent = 100.0 * self.steps as f64 / all_steps as f64;
        if percent < NOTABLE_PERCENT {
            return String::new();
        }
        let place = self.line.map_or("its start".into(), |line| format!("line {line}"));
        format!(
            "{percent:.0}% of the steps were not native: they ran in a fetch-and-decode loop, after\n\
             the program left native code at {place} for a word that was not foreseen.\n"
        )
    }
}

/// The rows of a report are in this order, on which readers of the JSON and CSV may rely.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    #[default]
    Interpreter,
    Native,
    Plain,
}

impl Engine {
    fn name(self) -> &'static str {
        match self {
            Self::Interpreter => "interpreter",
            Self::Native => "native",
            Self::Plain => "plain",
        }
    }
}

#[derive(Default, serde::Serialize)]
pub struct Timing {
    engine: Engine,
    level: u8,
    compile_seconds: f64,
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
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Timing {
    pub(super) fn new(engine: Engine, level: OptLevel, compile_seconds: f64) -> Self {
        Self {
            engine,
            level: if level == OptLevel::O0 { 0 } else { 2 },
            compile_seconds,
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

    pub(super) fn label(&self) -> String {
        format!("{} -O{}", self.engine.name(), self.level)
    }

    /// Its row of the table.
    fn cells(&self) -> [String; 7] {
        let pays = match self.break_even_steps {
            Some(steps @ ..1000) => counted(steps, "step"),
            Some(steps) => format!("{} steps", count(steps as f64)),
            None if self.engine == Engine::Native => "never".into(),
            None => String::new(),
        };
        [
            self.label(),
            seconds(self.median_seconds),
            format!("±{:.1}%", 100.0 * self.spread),
            count(self.steps_per_second),
            seconds(self.compile_seconds),
            format!("{}x", three_figures(self.speedup)),
            pays,
        ]
    }
}

impl Report {
    pub(super) fn new(
        file: &str,
        outcome: Outcome,
        mut engines: Vec<Timing>,
        fallback: Option<Fallback>,
    ) -> Self {
        let steps = outcome.steps.unwrap_or(0);
        engines.sort_by_key(|timing| (timing.engine, timing.level));
        let Timing { median_seconds: base_run, compile_seconds: base_start, .. } =
            engines[BASELINE];
        for timing in &mut engines {
            timing.steps_per_second = steps as f64 / timing.median_seconds;
            timing.speedup = base_run / timing.median_seconds;
            let saved_per_step = (base_run - timing.median_seconds) / steps as f64;
            let pays = timing.engine == Engine::Native && saved_per_step > 0.0 && steps > 0;
            if pays {
                let extra_start = timing.compile_seconds - base_start;
                timing.break_even_steps = Some((extra_start / saved_per_step) as u64);
            }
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
        }
    }

    /// Fits a terminal of 80 columns.
    pub fn table(&self) -> String {
        let file = printable(&self.file, 200);
        let steps = counted(self.steps, "step");
        let ending = format!("{} after {steps}; all engines agree.", self.ending);
        let fits_one_line = file.chars().count() + ending.len() < 80;
        let mut text = format!("{file}{}{ending}\n", if fits_one_line { ' ' } else { '\n' });
        if self.status == Status::StepLimit.code() {
            text += "Only those steps are timed; `--max-steps N` sets how many.\n";
        } else if self.status == Status::Fault.code() {
            text +=
                "`toycc run` shows the fault. If the program reads input, use `--input FILE`.\n";
        }
        text.extend(self.fallback.as_ref().map(|fallback| fallback.note(self.steps)));
        let headings =
            ["engine", "median", "spread", "steps/s", "compile", "speed-up", "pays off after"];
        text += "\n";
        for cells in
            [headings.map(String::from)].into_iter().chain(self.engines.iter().map(Timing::cells))
        {
            let [engine, median, spread, rate, compile, speedup, pays] = cells;
            let row = format!(
                "{engine:16}{median:>9}{spread:>8}{rate:>9}{compile:>10}{speedup:>10}{pays:>16}"
            );
            let _ = writeln!(text, "{}", row.trim_end());
        }
        text + "\n" + &self.bars()
    }

    /// Each engine's speed, as a bar.
    fn bars(&self) -> String {
        const LONGEST: f64 = 60.0;
        let fastest = self.engines.iter().map(|timing| timing.speedup).fold(0.0, f64::max);
        let bar = |timing: &Timing| {
            let length = (LONGEST * timing.speedup / fastest).ceil() as usize;
            format!("{:18}{}\n", timing.label(), "█".repeat(length))
        };
        "speed (longer is faster)\n".to_owned() + &self.engines.iter().map(bar).collect::<String>()
    }

    pub fn csv(&self) -> String {
        let header = "file,engine,level,steps,status,median_seconds,min_seconds,max_seconds,spread,runs,\
                      steps_per_second,compile_seconds,speedup,break_even_steps\n";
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
            ])
        };
        header.to_owned() + &self.engines.iter().map(row).collect::<String>()
    }

    pub fn plot(&self) -> String {
        let bar = |it: &Timing| Bar {
            label: it.label(),
            value: it.median_seconds,
            note: format!("{} ({}x)", seconds(it.median_seconds), three_figures(it.speedup)),
            stands_out: it.engine == Engine::Native,
        };
        let title = format!(
            "{}: time for {} (shorter is faster)",
            printable(&self.file, 40),
            counted(self.steps, "step")
        );
        bar_chart(&title, &self.engines.iter().map(bar).collect::<Vec<_>>())
    }
}

fn three_figures(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

/// `value` in the first of `units` that leaves it under a thousand. Each is 1000 times the last.
fn scaled(value: f64, units: &[&str]) -> String {
    let steps =
        (0..units.len() - 1).take_while(|&step| value >= 999.5 * 1000f64.powi(step as i32)).count();
    format!("{}{}", three_figures(value / 1000f64.powi(steps as i32)), units[steps])
}

fn seconds(value: f64) -> String {
    scaled(value * 1e9, &[" ns", " µs", " ms", " s"])
}

fn count(value: f64) -> String {
    scaled(value, &["", "k", "M", "G", "T", "P", "E"])
}
