//! The tables and the plot of how fast the compiled programs run.

use std::path::Path;

use toycc::cli::{Bar, bar_chart};

use crate::catalogue::{Kind, Program};
use crate::measure::{self, Times};
use crate::table::{self, milliseconds};

pub struct Timed<'a> {
    program: &'a Program,
    times: Times,
}

/// The columns of a table, after the first.
#[derive(Clone, Copy)]
enum Layout {
    AgainstC,
    AgainstSimulator,
    StepsSkipped,
}

const TABLES: [(&str, &[Kind], Layout); 5] = [
    ("Simple", &[Kind::Simple], Layout::AgainstC),
    ("loops", &[Kind::Loop], Layout::AgainstC),
    ("C's library", &[Kind::Library], Layout::AgainstC),
    (
        "self-modifying",
        &[Kind::SelfModifying, Kind::Overlay, Kind::Loaded],
        Layout::AgainstSimulator,
    ),
    ("closed form", &[Kind::ClosedForm], Layout::StepsSkipped),
];

impl Layout {
    fn columns(self) -> &'static [&'static str] {
        match self {
            Self::AgainstC => &[
                "toycc ms",
                "no counter",
                "best C",
                "built by",
                "unchecked C",
                "toycc / best C",
                "toycc / unchecked",
                "counting",
            ],
            Self::AgainstSimulator => {
                &["toycc ms", "no counter", "C simulator", "simulator / toycc", "counting"]
            }
            Self::StepsSkipped => &["steps", "toycc ms", "best C", "built by"],
        }
    }

    fn cells(self, times: &Times, steps: u64) -> Vec<String> {
        match self {
            Self::AgainstC => vec![
                milliseconds(times.counted),
                milliseconds(times.uncounted),
                time(times.best_c),
                times.best_compiler.to_owned(),
                time(times.unchecked_c),
                ratio(times.against_c()),
                ratio(times.against_unchecked_c()),
                ratio(times.counting()),
            ],
            Self::AgainstSimulator => vec![
                milliseconds(times.counted),
                milliseconds(times.uncounted),
                time(times.simulator),
                ratio(times.lead_over_simulator()),
                ratio(times.counting()),
            ],
            Self::StepsSkipped => vec![
                steps.to_string(),
                milliseconds(times.counted),
                time(times.best_c),
                times.best_compiler.to_owned(),
            ],
        }
    }
}

fn time(seconds: Option<f64>) -> String {
    seconds.map_or(String::new(), milliseconds)
}

fn ratio(ratio: Option<f64>) -> String {
    ratio.map_or(String::new(), |ratio| format!("{ratio:.2}"))
}

/// Times programs that are all of one set, and prints their tables and means.
pub fn tables<'a>(programs: &'a [Program], keep: Option<&Path>) -> Vec<Timed<'a>> {
    println!("\n## benches/{}", programs[0].set.folder());
    let mut all = Vec::new();
    for (title, kinds, layout) in TABLES {
        let in_table = programs.iter().filter(|program| kinds.contains(&program.kind));
        for (index, program) in in_table.enumerate() {
            if index == 0 {
                table::head(&[&[title], layout.columns()].concat());
            }
            let bench = measure::set_up(program, keep);
            let steps = measure::steps(&bench);
            let times = measure::times(&bench, program);
            table::row(&program.name, &layout.cells(&times, steps));
            all.push(Timed { program, times });
        }
    }
    means(&all);
    all
}

type Ratio = fn(&Times) -> Option<f64>;

/// Each mean's title, the programs that it covers, and its ratio.
const MEANS: [(&str, Kind, Ratio); 15] = [
    ("toycc / best C, Simple", Kind::Simple, Times::against_c),
    ("toycc / best C, Toy, SML and sandbox loops", Kind::Loop, Times::against_c),
    ("counting steps / no counter, those loops", Kind::Loop, Times::counting),
    ("C simulator / toycc, self-modifying SML", Kind::SelfModifying, Times::lead_over_simulator),
    ("C simulator / toycc, overlay.sml", Kind::Overlay, Times::lead_over_simulator),
    ("C simulator / toycc, loader.sml", Kind::Loaded, Times::lead_over_simulator),
    ("C simulator / toycc, SML loops", Kind::Loop, Times::lead_over_simulator),
    ("toycc / unchecked C, Simple", Kind::Simple, Times::against_unchecked_c),
    ("toycc / unchecked C, loops", Kind::Loop, Times::against_unchecked_c),
    ("toycc / best C, `printf`, `scanf` and `fmod`", Kind::Library, Times::against_c),
    ("counting steps / no counter, Simple", Kind::Simple, Times::counting),
    ("counting steps / no counter, self-modifying SML", Kind::SelfModifying, Times::counting),
    ("interpreter / toycc", Kind::Loop, |times| Some(times.interpreter? / times.counted)),
    ("interpreter / C simulator", Kind::Loop, |times| Some(times.interpreter? / times.simulator?)),
    ("interpreter at -O0 / C simulator", Kind::Loop, |times| {
        Some(times.unoptimised_interpreter? / times.simulator?)
    }),
];

fn means(all: &[Timed]) {
    let mut has_head = false;
    for (title, kind, ratio_of) in MEANS {
        let of_kind = all.iter().filter(|timed| timed.program.kind == kind);
        let mut ratios: Vec<f64> = of_kind.filter_map(|timed| ratio_of(&timed.times)).collect();
        if ratios.is_empty() {
            continue;
        }
        if !has_head {
            table::head(&["ratio of times", "programs", "geometric mean", "least", "greatest"]);
            has_head = true;
        }
        ratios.sort_by(f64::total_cmp);
        let mut cells = vec![ratios.len().to_string()];
        for figure in [geometric_mean(&ratios), ratios[0], ratios[ratios.len() - 1]] {
            cells.push(format!("{figure:.2}"));
        }
        table::row(title, &cells);
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    let sum_of_logarithms: f64 = values.iter().map(|value| value.ln()).sum();
    (sum_of_logarithms / values.len() as f64).exp()
}

/// A bar for each Simple program and each loop.
pub fn chart(all: &[Timed]) -> String {
    let bar = |label, value: f64, stands_out| Bar {
        label,
        value,
        note: format!("{value:.2}"),
        stands_out,
    };
    let mut bars = vec![bar("C".to_owned(), 1.0, false)];
    for Timed { program, times } in all {
        if matches!(program.kind, Kind::Simple | Kind::Loop)
            && let Some(against_c) = times.against_c()
        {
            bars.push(bar(program.name.clone(), against_c, true));
        }
    }
    bar_chart("Run time against the fastest C compiler (shorter is faster)", &bars)
}
