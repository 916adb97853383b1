//! Times one program, as toycc builds it and as its peers run it.

use std::path::Path;

use crate::catalogue::{Kind, Program, Set};
use crate::harness::{Bench, LIMIT, is_toycc_a_debug_build};
use crate::peers::{self, Checks};

const ROUNDS: usize = 7;
/// These first rounds pick the best C, and only that one is raced on.
const HEATS: usize = 3;
/// The simulator and the C for a closed form take ten times as long.
const SLOW_ROUNDS: usize = 3;

/// Each time is in seconds, and is `None` where that contestant was not raced.
#[derive(Default)]
pub struct Times {
    pub counted: f64,
    pub uncounted: f64,
    pub best_c: Option<f64>,
    pub best_compiler: &'static str,
    pub unchecked_c: Option<f64>,
    pub simulator: Option<f64>,
    pub interpreter: Option<f64>,
    pub unoptimised_interpreter: Option<f64>,
}

impl Times {
    pub fn against_c(&self) -> Option<f64> {
        Some(self.counted / self.best_c?)
    }

    pub fn against_unchecked_c(&self) -> Option<f64> {
        Some(self.counted / self.unchecked_c?)
    }

    pub fn counting(&self) -> Option<f64> {
        Some(self.counted / self.uncounted)
    }

    pub fn lead_over_simulator(&self) -> Option<f64> {
        Some(self.simulator? / self.counted)
    }
}

/// Lays out a program with its input and its C, and builds it as `./counted`.
pub fn set_up(program: &Program, keep: Option<&Path>) -> Bench {
    let bench = match keep {
        Some(folder) => Bench::kept_in(&folder.join(program.path())),
        None => Bench::new(),
    };
    bench.write(&program.name, &program.source);
    bench.write("input", program.input());
    if let Some(c) = &program.c {
        peers::write_c(&bench, c);
    }
    build(&bench, program, "counted", LIMIT);
    bench
}

fn build(bench: &Bench, program: &Program, executable: &str, limit: &str) {
    let name = &program.name;
    let flags = program.flags();
    bench.run(&format!("toycc build {name} {flags} -o {executable} --quiet --max-steps {limit}"));
}

/// How many steps `./counted` takes.
pub fn steps(bench: &Bench) -> u64 {
    let messages = bench.run("./counted --stats").messages;
    messages.rsplit("steps: ").next().unwrap().trim().parse().unwrap()
}

pub fn times(bench: &Bench, program: &Program) -> Times {
    build(bench, program, "uncounted", "none");
    let is_c_slow = program.kind == Kind::ClosedForm;
    let mut times = Times::default();
    let mut commands = vec!["./counted".to_owned(), "./uncounted".to_owned()];
    if program.c.is_some() {
        let heats = if is_c_slow { 1 } else { HEATS };
        let best = peers::best_c(bench, Checks::Kept, heats);
        times.best_compiler = best.compiler;
        commands.push(best.command);
    }
    if matches!(program.kind, Kind::Simple | Kind::Loop) {
        commands.push(peers::best_c(bench, Checks::Removed, 1).command);
    }
    let rounds = if is_c_slow { SLOW_ROUNDS } else { ROUNDS };
    let medians = bench.race(rounds, &commands);
    times.counted = medians[0];
    times.uncounted = medians[1];
    times.best_c = medians.get(2).copied();
    times.unchecked_c = medians.get(3).copied();

    // A slow contestant runs beside `./counted`, so that their outputs are compared.
    let race_alone = |rounds, command| Some(bench.race(rounds, &["./counted".into(), command])[1]);
    if program.c.is_none() {
        times.simulator = race_alone(SLOW_ROUNDS, peers::simulator(bench, program));
    }

    // Interpreting takes seconds, so the course exercises are spared it.
    let is_exercise = matches!(program.set, Set::Tuning | Set::Unseen);
    if program.kind == Kind::Loop && !is_exercise {
        if program.suits_simulator() {
            times.simulator = race_alone(1, peers::simulator(bench, program));
        }
        // The interpreter is a part of toycc, so a debug build would take minutes to say nothing.
        if !is_toycc_a_debug_build() {
            let name = &program.name;
            let flags = program.flags();
            let run = format!("toycc run {name} {flags} --engine interp --max-steps none");
            times.interpreter = race_alone(1, format!("{run} -O2"));
            if times.simulator.is_some() {
                times.unoptimised_interpreter = race_alone(1, format!("{run} -O0"));
            }
        }
    }
    times
}
