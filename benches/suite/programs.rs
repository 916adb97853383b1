//! How fast the compiled programs run.

use std::fs;
use std::process::Command;

use toycc::cli::{Bar, bar_chart};

use crate::harness::{Bench, LIMIT, geometric_mean, milliseconds, project_file, table_head};
use crate::to_c;

const ROUNDS: usize = 9;
/// For the simulator and the interpreters, which take ten times as long.
const SLOW_ROUNDS: usize = 3;

/// Seconds.
struct Times {
    name: String,
    counted: f64,
    uncounted: f64,
    /// gcc's, and clang's if it is installed. None for a program that rewrites itself.
    c: Vec<f64>,
    /// At -O2 and at -O0.
    interpreter: (f64, f64),
    /// For SML.
    simulator: Option<f64>,
}

impl Times {
    fn against_c(&self) -> Option<f64> {
        Some(self.counted / self.c.iter().copied().reduce(f64::min)?)
    }
}

pub fn run(wanted: impl Fn(&str) -> bool, plot: Option<&str>) {
    let entries = fs::read_dir(project_file("benches/programs")).unwrap();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter(|name| wanted(name))
        .collect();
    names.sort_by_key(|name| (name.rsplit('.').next().map(str::to_owned), name.clone()));
    let (closed, ordinary): (Vec<_>, Vec<_>) =
        names.into_iter().partition(|name| name.starts_with("closed-"));

    if !ordinary.is_empty() {
        table_head(&[
            "program",
            "toycc ms",
            "no counter",
            "gcc",
            "clang",
            "toycc / best C",
            "interpreter",
            "at -O0",
            "C simulator",
            "simulator / toycc",
        ]);
        let all: Vec<Times> =
            ordinary.iter().map(|name| measure(name)).inspect(print_row).collect();
        summarise(&all);
        let bar = |times: &Times| {
            times.against_c().map(|ratio| Bar {
                label: times.name.clone(),
                value: ratio,
                note: format!("{ratio:.2}"),
                stands_out: true,
            })
        };
        let c = Bar { label: "C".into(), value: 1.0, note: "1.00".into(), stands_out: false };
        let bars: Vec<Bar> = [c].into_iter().chain(all.iter().filter_map(bar)).collect();
        if let Some(path) = plot {
            fs::write(
                path,
                bar_chart(
                    "Run time against the faster of gcc -O2 and clang -O2 (shorter is faster)",
                    &bars,
                ),
            )
            .unwrap();
        }
    }
    if !closed.is_empty() {
        table_head(&["closed form", "steps", "toycc ms", "gcc", "clang"]);
        closed.iter().for_each(|name| measure_closed_form(name));
    }
}

/// Builds `./counted`, `./uncounted`, and if there is C for it, `./gcc` and `./clang`.
fn build(name: &str) -> (Bench, String, Vec<String>) {
    let (bench, source) =
        (Bench::new(), fs::read_to_string(project_file("benches/programs").join(name)).unwrap());
    bench.write(name, &source);
    bench.write(
        "input",
        &match source.lines().find_map(|line| line.strip_prefix("# input: ")) {
            Some("a million numbers") => {
                (0..1_000_000u64)
                    .map(|n| format!("{}\n", 1 + n * 7919 % 99_991))
                    .collect::<String>()
                    + "0\n"
            }
            input => input.unwrap_or_default().to_owned(),
        },
    );
    bench.run(&format!("toycc build {name} -o counted --max-steps {LIMIT}"));
    bench.run(&format!("toycc build {name} -o uncounted --max-steps none"));
    let mut commands = vec!["./counted".to_owned(), "./uncounted".to_owned()];
    if let Some(c) = to_c::translate(name, &source) {
        bench.write("program.c", &c);
        let is_installed = |name: &&str| Command::new(name).arg("--version").output().is_ok();
        for compiler in ["gcc", "clang"].into_iter().filter(is_installed) {
            bench.run(&format!("{compiler} -O2 -w program.c -o {compiler} -lm"));
            commands.push(format!("./{compiler} {LIMIT}"));
        }
    }
    (bench, source, commands)
}

fn measure(name: &str) -> Times {
    let (bench, source, commands) = build(name);
    let fast = bench.race(ROUNDS, &commands);

    let interpreter =
        |level| format!("toycc run {name} --engine interp --max-steps none -O{level}");
    let mut commands = vec!["./counted".to_owned(), interpreter(2), interpreter(0)];
    if name.ends_with(".sml") {
        bench.write("simulator.c", include_str!("simulator.c"));
        bench.run(&format!("gcc -O3 -DCELLS={} simulator.c -o simulator", to_c::cells(&source)));
        commands.push(format!("./simulator {name}"));
    }
    let slow = bench.race(SLOW_ROUNDS, &commands);
    let c = fast[2..].to_vec();
    Times {
        name: name.to_owned(),
        counted: fast[0],
        uncounted: fast[1],
        c,
        interpreter: (slow[1], slow[2]),
        simulator: slow.get(3).copied(),
    }
}

fn print_row(times: &Times) {
    let time = |seconds: Option<f64>| seconds.map_or(String::new(), milliseconds);
    let cells = [
        times.name.clone(),
        milliseconds(times.counted),
        milliseconds(times.uncounted),
        time(times.c.first().copied()),
        time(times.c.get(1).copied()),
        times.against_c().map_or(String::new(), |ratio| format!("{ratio:.2}")),
        milliseconds(times.interpreter.0),
        milliseconds(times.interpreter.1),
        time(times.simulator),
        times
            .simulator
            .map_or(String::new(), |simulator| format!("{:.1}", simulator / times.counted)),
    ];
    println!("| {} |", cells.join(" | "));
}

fn summarise(all: &[Times]) {
    table_head(&["ratio of times", "geometric mean", "least", "greatest"]);
    let row = |what: &str, ratio: &dyn Fn(&Times) -> Option<f64>| {
        let mut ratios: Vec<f64> = all.iter().filter_map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        if let (Some(least), Some(greatest)) = (ratios.first(), ratios.last()) {
            println!("| {what} | {:.2} | {least:.2} | {greatest:.2} |", geometric_mean(&ratios));
        }
    };
    let speed_up = |times: &Times| Some(times.simulator? / times.counted);
    let leans_on_libc = |times: &Times| {
        ["print.toy", "read.toy", "euclid.toy", "hailstone.toy"].contains(&&*times.name)
    };
    row("toycc / best C", &Times::against_c);
    row("the same, without the programs in which C waits on `printf`, `scanf` or `fmod`", &|it| {
        it.against_c().filter(|_| !leans_on_libc(it))
    });
    row("C simulator / toycc, plain SML", &|it| speed_up(it).filter(|_| !it.c.is_empty()));
    row("C simulator / toycc, self-modifying SML", &|it| speed_up(it).filter(|_| it.c.is_empty()));
    row("counting steps / no counter", &|it| Some(it.counted / it.uncounted));
    row("interpreter / toycc", &|it| Some(it.interpreter.0 / it.counted));
    row("interpreter / C simulator", &|it| Some(it.interpreter.0 / it.simulator?));
    row("interpreter at -O0 / C simulator", &|it| Some(it.interpreter.1 / it.simulator?));
}

fn measure_closed_form(name: &str) {
    let (bench, _, commands) = build(name);
    bench.write("count.sh", "./counted --stats 2>&1");
    let steps = bench.run("sh count.sh").0.rsplit("steps: ").next().unwrap().trim().to_owned();
    let times: Vec<String> =
        bench.race(SLOW_ROUNDS, &commands).into_iter().map(milliseconds).collect();
    println!("| {name} | {steps} | {} | {} |", times[0], times[2..].join(" | "));
}
