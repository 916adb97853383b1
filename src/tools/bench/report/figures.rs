//! The table, the bars and the plot. An engine that really ran too few of the steps keeps its time,
//! which is true, but gets no figure or bar that would pass for its speed.

use std::fmt::Write;

use super::{BASELINE, Engine, Report, Timing};
use crate::source::{counted, printable};
use crate::tools::bench::plot::{Bar, bar_chart};

/// The row of the interpreter at `-O0`.
const SPARE_BASELINE: usize = 0;
const HEADINGS: [&str; 7] =
    ["engine", "median", "spread", "steps/s", "compile", "speed-up", "pays off after"];
/// In characters.
const LONGEST_BAR: f64 = 60.0;

impl Report {
    /// Fits a terminal of 80 columns.
    pub fn table(&self) -> String {
        let mut text = self.notes() + "\n" + &row(HEADINGS.map(String::from));
        for timing in &self.engines {
            text += &row(self.cells(timing));
        }
        if self.baseline().shows_speed {
            let baseline = self.baseline().label();
            let _ = write!(text, "\nspeed against {baseline} (longer is faster)\n{}", self.bars());
        }
        text
    }

    /// The engine that people see the others compared with. It must have run the steps itself.
    fn baseline(&self) -> &Timing {
        let usual = &self.engines[BASELINE];
        if usual.shows_speed { usual } else { &self.engines[SPARE_BASELINE] }
    }

    /// Gives `None` where the times do not compare two engines' speeds.
    fn speedup(&self, timing: &Timing) -> Option<f64> {
        let baseline = self.baseline();
        if timing.shows_speed && baseline.shows_speed {
            Some(timing.speedup_over(baseline))
        } else {
            None
        }
    }

    /// One engine's row of the table.
    fn cells(&self, timing: &Timing) -> [String; 7] {
        let [rate, speedup, pays] = match self.speedup(timing) {
            Some(speedup) => {
                let rate = timing.steps_run(self.steps) as f64 / timing.median_seconds;
                [count(rate), ratio(speedup), self.pays_off_after(timing)]
            }
            None => ["-", "-", "-"].map(String::from),
        };
        [
            timing.label(),
            seconds(timing.median_seconds),
            format!("±{:.1}%", 100.0 * timing.spread),
            rate,
            seconds(timing.compile_seconds),
            speedup,
            if timing.engine == Engine::Native { pays } else { String::new() },
        ]
    }

    fn pays_off_after(&self, timing: &Timing) -> String {
        match timing.break_even_with(self.baseline(), self.steps) {
            Some(steps @ ..1000) => counted(steps, "step"),
            Some(steps) => format!("{} steps", count(steps as f64)),
            None => "never".into(),
        }
    }

    /// Each engine's speed, as a bar.
    fn bars(&self) -> String {
        let speedups = self.engines.iter().filter_map(|timing| self.speedup(timing));
        let fastest = speedups.fold(0.0, f64::max);
        let mut text = String::new();
        for timing in &self.engines {
            let bar = match self.speedup(timing) {
                Some(speedup) => "█".repeat((LONGEST_BAR * speedup / fastest).ceil() as usize),
                None => format!("({})", self.why_no_speed(timing)),
            };
            let _ = writeln!(text, "{:18}{bar}", timing.label());
        }
        text
    }

    fn why_no_speed(&self, timing: &Timing) -> String {
        if self.is_too_short() {
            return "the run is too short to show its speed".into();
        }
        let steps_run = counted(timing.steps_run(self.steps), "step");
        format!("ran {steps_run}, and skipped the rest")
    }

    pub fn plot(&self) -> String {
        let mut bars = Vec::new();
        for timing in &self.engines {
            let time = seconds(timing.median_seconds);
            let (value, note) = match self.speedup(timing) {
                Some(speedup) => (timing.median_seconds, format!("{time} ({})", ratio(speedup))),
                None => (0.0, format!("{time} ({})", self.why_no_speed(timing))),
            };
            let stands_out = timing.engine == Engine::Native;
            bars.push(Bar { label: timing.label(), value, note, stands_out });
        }
        let file = printable(&self.file, 40);
        let steps = counted(self.steps, "step");
        let skipped = self.engines[BASELINE].skipped_steps;
        let remark = if skipped > 0 {
            format!("{skipped} skipped at -O2")
        } else if self.is_too_short() {
            "too few to compare".into()
        } else {
            "shorter is faster".into()
        };
        bar_chart(&format!("{file}: time for {steps} ({remark})"), &bars)
    }
}

fn row([engine, median, spread, rate, compile, speedup, pays]: [String; 7]) -> String {
    let row =
        format!("{engine:16}{median:>9}{spread:>8}{rate:>9}{compile:>10}{speedup:>10}{pays:>16}");
    format!("{}\n", row.trim_end())
}

/// A small ratio gets more decimals, so that it never reads as zero.
fn ratio(value: f64) -> String {
    if value >= 0.1 {
        return format!("{}x", three_figures(value));
    }
    let decimals = 1 + (-value.log10()).ceil().min(6.0) as usize;
    format!("{value:.decimals$}x")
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_small_ratio_keeps_two_figures() {
        let shown = [123.4, 1.0, 0.25, 0.043, 0.00021].map(super::ratio);
        assert_eq!(shown, ["123x", "1.00x", "0.25x", "0.043x", "0.00021x"]);
    }
}
