//! The measurements, and the forms they are shown in.

use std::fmt::Write;

use super::plot::{Bar, bar_chart};
use crate::api::OptLevel;
use crate::runtime::report::{Outcome, Status};
use crate::source::printable;
use crate::tools::escape;

/// The row that the others are compared with: the interpreter at its best.
const BASELINE: usize = 1;

#[derive(serde::Serialize)]
pub struct Report {
    file: String,
    steps: u64,
    /// The exit status that the program ended with.
    status: u8,
    ending: &'static str,
    engines: Vec<Timing>,
}

#[derive(Default, serde::Serialize)]
pub struct Timing {
    engine: &'static str,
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
    pub(super) fn new(is_native: bool, level: OptLevel, compile_seconds: f64) -> Self {
        let engine = if is_native { "native" } else { "interpreter" };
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
        format!("{} -O{}", self.engine, self.level)
    }
}

impl Report {
    pub(super) fn new(file: &str, outcome: Outcome, mut engines: Vec<Timing>) -> Self {
        let steps = outcome.steps.unwrap_or(0);
        let Timing { median_seconds: base_run, compile_seconds: base_start, .. } =
            engines[BASELINE];
        for timing in &mut engines {
            timing.steps_per_second = steps as f64 / timing.median_seconds;
            timing.speedup = base_run / timing.median_seconds;
            let saved_per_step = (base_run - timing.median_seconds) / steps as f64;
            let pays = timing.engine == "native" && saved_per_step > 0.0 && steps > 0;
            timing.break_even_steps =
                pays.then(|| ((timing.compile_seconds - base_start) / saved_per_step) as u64);
        }
        let ending = match outcome.status {
            Status::StepLimit => "was stopped by the step limit",
            Status::Fault | Status::StreamFailed => "ended in a fault",
            Status::Halted => "halted",
        };
        Self { file: file.to_owned(), steps, status: outcome.status.code(), ending, engines }
    }

    pub fn table(&self) -> String {
        const BAR: f64 = 24.0;
        let mut text = format!(
            "{} {} after {} steps; all engines agree.\n",
            printable(&self.file, 200),
            self.ending,
            self.steps
        );
        if self.status == Status::StepLimit.code() {
            text += "Only those steps are timed; `--max-steps N` sets how many.\n";
        } else if self.status == Status::Fault.code() {
            text += "`toycc run` shows the fault. If the program reads input, give it `--input FILE`.\n";
        }
        let row = |[a, b, c, d, e, f, g, h]: [&str; 8]| {
            format!("{a:16}{b:>9}{c:>8}{d:>9}{e:>10}{f:>10}{g:>15}  {h}").trim_end().to_owned()
        };
        let _ = writeln!(
            text,
            "\n{}",
            row([
                "engine",
                "median",
                "spread",
                "steps/s",
                "compile",
                "speed-up",
                "pays off after",
                "speed"
            ])
        );
        let fastest = self.engines.iter().map(|it| it.speedup).fold(0.0, f64::max);
        for it in &self.engines {
            let never = if it.engine == "native" { "never" } else { "" };
            let pays = it
                .break_even_steps
                .map_or(never.into(), |steps| format!("{} steps", count(steps as f64)));
            let bar = "█".repeat((BAR * it.speedup / fastest).ceil() as usize);
            let (spread, speedup) =
                (format!("±{:.1}%", 100.0 * it.spread), format!("{}x", three_figures(it.speedup)));
            let (median, compile) = (seconds(it.median_seconds), seconds(it.compile_seconds));
            let _ = writeln!(
                text,
                "{}",
                row([
                    &it.label(),
                    &median,
                    &spread,
                    &count(it.steps_per_second),
                    &compile,
                    &speedup,
                    &pays,
                    &bar
                ])
            );
        }
        text
    }

    pub fn csv(&self) -> String {
        let header = "file,engine,level,steps,status,median_seconds,min_seconds,max_seconds,spread,runs,\
                      steps_per_second,compile_seconds,speedup,break_even_steps\n";
        let row = |it: &Timing| {
            let (steps, runs) = (self.steps.to_string(), it.runs.to_string());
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
            let (level, status) = (it.level.to_string(), self.status.to_string());
            escape::csv_row(&[
                &self.file, it.engine, &level, &steps, &status, &median, &min, &max, &spread,
                &runs, &rate, &compile, &speedup, &pays,
            ])
        };
        header.to_owned() + &self.engines.iter().map(row).collect::<String>()
    }

    pub fn plot(&self) -> String {
        let bar = |it: &Timing| Bar {
            label: it.label(),
            value: it.median_seconds,
            note: format!("{} ({}x)", seconds(it.median_seconds), three_figures(it.speedup)),
            stands_out: it.engine == "native",
        };
        let title = format!(
            "{}: time for {} steps (shorter is faster)",
            printable(&self.file, 40),
            self.steps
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
