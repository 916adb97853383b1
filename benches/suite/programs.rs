//! How fast the compiled programs run.

use std::fs;
use std::process::Command;

use toycc::cli::{Bar, bar_chart};

use crate::catalogue::{Kind, Program};
use crate::harness::{Bench, LIMIT, geometric_mean, milliseconds, table_head, table_row};
use crate::to_c;

const ROUNDS: usize = 9;
/// The simulator and the interpreters take ten times as long.
const SIMULATOR_ROUNDS: usize = 3;
const INTERPRETER_ROUNDS: usize = 1;

/// Each is raced if it is installed.
const PEERS: [&str; 3] = ["gcc -O2", "clang -O2", "clang-22 -O3"];

/// Seconds.
struct Times<'a> {
    program: &'a Program,
    counted: f64,
    uncounted: f64,
    /// For each of [`PEERS`].
    c: [Option<f64>; PEERS.len()],
    /// At -O2 and at -O0.
    interpreter: Option<[f64; 2]>,
    simulator: Option<f64>,
}

impl Times<'_> {
    fn against_c(&self) -> Option<f64> {
        Some(self.counted / self.c.into_iter().flatten().reduce(f64::min)?)
    }

    fn counting(&self) -> Option<f64> {
        Some(self.counted / self.uncounted)
    }

    fn against_simulator(&self) -> Option<f64> {
        Some(self.simulator? / self.counted)
    }

    fn cells_against_c(&self) -> Vec<String> {
        let mut cells = vec![time(Some(self.counted)), time(Some(self.uncounted))];
        cells.extend(self.c.map(time));
        cells.extend([self.against_c(), self.counting()].map(ratio));
        cells
    }

    fn cells_against_simulator(&self) -> Vec<String> {
        let times = [Some(self.counted), Some(self.uncounted), self.simulator].map(time);
        let ratios = [self.against_simulator(), self.counting()].map(ratio);
        times.into_iter().chain(ratios).collect()
    }
}

fn time(seconds: Option<f64>) -> String {
    seconds.map_or(String::new(), milliseconds)
}

fn ratio(ratio: Option<f64>) -> String {
    ratio.map_or(String::new(), |ratio| format!("{ratio:.2}"))
}

pub fn run(programs: &[Program], plot: Option<&str>) {
    let own = ["toycc ms", "no counter"];
    let against_c = [&own[..], &PEERS, &["toycc / best C", "counting"]].concat();
    let against_simulator = [&own[..], &["C simulator", "simulator / toycc", "counting"]].concat();
    let table = |title, kinds: &[Kind], columns: &[&str], cells: fn(&Times) -> Vec<String>| {
        let mut all = Vec::new();
        for program in programs.iter().filter(|program| kinds.contains(&program.kind)) {
            if all.is_empty() {
                table_head(&[&[title], columns].concat());
            }
            let times = measure(program);
            table_row(&program.name, &cells(&times));
            all.push(times);
        }
        all
    };

    let mut all = table("computation", &[Kind::Computation], &against_c, |it| it.cells_against_c());
    if let Some(path) = plot {
        fs::write(path, chart(&all)).unwrap();
    }
    all.extend(table("Simple", &[Kind::Simple], &against_c, |it| it.cells_against_c()));
    all.extend(table("C's library", &[Kind::Library], &against_c, |it| it.cells_against_c()));
    let rewriting = [Kind::SelfModifying, Kind::Loaded];
    all.extend(table("self-modifying", &rewriting, &against_simulator, |it| {
        it.cells_against_simulator()
    }));
    closed_forms(programs);
    if !all.is_empty() {
        summarise(&all);
    }
}

/// Builds `./counted` and `./uncounted`, and gives the command that runs each peer's executable.
fn build(program: &Program) -> (Bench, [Option<String>; PEERS.len()]) {
    let (bench, name) = (Bench::new(), &program.name);
    bench.write(name, &program.source);
    bench.write("input", program.input());
    bench.run(&format!("toycc build {name} -o counted --quiet --max-steps {LIMIT}"));
    bench.run(&format!("toycc build {name} -o uncounted --quiet --max-steps none"));
    let peers = PEERS.map(|peer| {
        bench.write("program.c", program.c.as_ref()?);
        bench.write("simple.h", include_str!("simple.h"));
        let (compiler, _) = peer.split_once(' ')?;
        Command::new(compiler).arg("--version").output().ok()?;
        bench.run(&format!("{peer} -w program.c -o {compiler} -lm"));
        Some(format!("./{compiler} {LIMIT}"))
    });
    (bench, peers)
}

/// The seconds of `./counted`, of `./uncounted`, and of each peer.
fn race_peers(
    bench: &Bench,
    rounds: usize,
    peers: [Option<String>; PEERS.len()],
) -> (f64, f64, [Option<f64>; PEERS.len()]) {
    let mut commands = vec!["./counted".to_owned(), "./uncounted".to_owned()];
    commands.extend(peers.iter().flatten().cloned());
    let times = bench.race(rounds, &commands);
    let mut of_peers = times[2..].iter().copied();
    (times[0], times[1], peers.map(|peer| peer.and_then(|_| of_peers.next())))
}

fn measure(program: &Program) -> Times<'_> {
    let (name, (bench, peers)) = (&program.name, build(program));
    let (counted, uncounted, c) = race_peers(&bench, ROUNDS, peers);
    // Beside `./counted`, so that the outputs are compared.
    let race_alone = |rounds, command| bench.race(rounds, &["./counted".into(), command])[1];

    let simulator = (program.language() == "sml").then(|| {
        bench.write("simulator.c", include_str!("simulator.c"));
        let cells = to_c::cells(&program.source);
        bench.run(&format!("gcc -O3 -DCELLS={cells} simulator.c -o simulator"));
        race_alone(SIMULATOR_ROUNDS, format!("./simulator {name}"))
    });
    // The interpreter is a part of toycc, so a debug build would take minutes to say nothing.
    let is_interpreted = program.kind == Kind::Computation && !cfg!(debug_assertions);
    let interpreter = is_interpreted.then(|| {
        let run = format!("toycc run {name} --engine interp --max-steps none");
        [2, 0].map(|level| race_alone(INTERPRETER_ROUNDS, format!("{run} -O{level}")))
    });
    Times { program, counted, uncounted, c, interpreter, simulator }
}

fn closed_forms(programs: &[Program]) {
    let closed = programs.iter().filter(|program| program.kind == Kind::ClosedForm);
    for (index, program) in closed.enumerate() {
        if index == 0 {
            table_head(&[&["closed form", "steps", "toycc ms"][..], &PEERS].concat());
        }
        let (bench, peers) = build(program);
        bench.write("count.sh", "./counted --stats 2>&1");
        let (report, _) = bench.run("sh count.sh");
        let steps = report.rsplit("steps: ").next().unwrap().trim().to_owned();
        let (counted, _, c) = race_peers(&bench, SIMULATOR_ROUNDS, peers);
        table_row(&program.name, &[&[steps, milliseconds(counted)][..], &c.map(time)].concat());
    }
}

fn summarise(all: &[Times]) {
    table_head(&["ratio of times", "geometric mean", "least", "greatest"]);
    let row = |what: &str, kind: Kind, ratio_of: fn(&Times) -> Option<f64>| {
        let of_kind = all.iter().filter(|times| times.program.kind == kind);
        let mut ratios: Vec<f64> = of_kind.filter_map(ratio_of).collect();
        ratios.sort_by(f64::total_cmp);
        if let (Some(&least), Some(&greatest)) = (ratios.first(), ratios.last()) {
            table_row(what, &[geometric_mean(&ratios), least, greatest].map(Some).map(ratio));
        }
    };
    row("toycc / best C, computation", Kind::Computation, |it| it.against_c());
    row("toycc / best C, Simple", Kind::Simple, |it| it.against_c());
    row("toycc / best C, `printf`, `scanf` and `fmod`", Kind::Library, |it| it.against_c());
    row("counting steps / no counter, computation", Kind::Computation, |it| it.counting());
    row("counting steps / no counter, self-modifying", Kind::SelfModifying, |it| it.counting());
    row("C simulator / toycc, plain SML", Kind::Computation, |it| it.against_simulator());
    row("C simulator / toycc, self-modifying", Kind::SelfModifying, |it| it.against_simulator());
    row("C simulator / toycc, a loaded loop", Kind::Loaded, |it| it.against_simulator());
    row("interpreter / toycc", Kind::Computation, |it| Some(it.interpreter?[0] / it.counted));
    row("interpreter / C simulator", Kind::Computation, |it| {
        Some(it.interpreter?[0] / it.simulator?)
    });
    row("interpreter at -O0 / C simulator", Kind::Computation, |it| {
        Some(it.interpreter?[1] / it.simulator?)
    });
}

fn chart(all: &[Times]) -> String {
    let bar = |label: &str, value: f64, stands_out| Bar {
        label: label.to_owned(),
        value,
        note: format!("{value:.2}"),
        stands_out,
    };
    let programs =
        all.iter().filter_map(|times| Some(bar(&times.program.name, times.against_c()?, true)));
    let bars: Vec<Bar> = [bar("C", 1.0, false)].into_iter().chain(programs).collect();
    bar_chart("Computation: run time against the fastest C compiler (shorter is faster)", &bars)
}
