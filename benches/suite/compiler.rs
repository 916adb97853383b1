//! How fast toycc itself is, and how its executables start.

use crate::catalogue::{Kind, Program, Set};
use crate::generated::tangled;
use crate::harness::{Bench, LIMIT};
use crate::table::{self, milliseconds};
use crate::{peers, to_c};

pub fn build() {
    table::head(&["source to executable", "lines", "toycc ms", "gcc -O2", "gcc / toycc"]);
    for (set, name) in [
        (Set::Programs, "gcd.sml"),
        (Set::Programs, "collatz.sml"),
        (Set::Programs, "coprime.toy"),
        (Set::Programs, "hailstone.toy"),
        (Set::Programs, "closed-multiply.toy"),
        (Set::Programs, "mandelbrot.sbx"),
        (Set::Programs, "sort.simple"),
        (Set::Tuning, "hashing.simple"),
        (Set::Tuning, "dijkstra.simple"),
        (Set::Tuning, "gauss.simple"),
    ] {
        let bench = Bench::new();
        let source = set.read(name).unwrap();
        let c = set.read(&format!("{name}.c")).or_else(|| to_c::translate(name, &source));
        bench.write(name, &source);
        peers::write_c(&bench, &c.unwrap());
        let times = bench.race(
            21,
            &[
                format!("toycc build {name} -o a --max-steps {LIMIT}"),
                "gcc -O2 -w program.c -o b -lm".into(),
            ],
        );
        println!(
            "| {name} | {} | {} | {} | {:.1} |",
            source.lines().count(),
            milliseconds(times[0]),
            milliseconds(times[1]),
            times[1] / times[0]
        );
    }
}

/// Programs full of computed branches, any of which might land anywhere.
pub fn hard_to_compile(programs: &[Program]) {
    let hard = programs.iter().filter(|program| program.kind == Kind::HardToCompile);
    for (index, Program { name, source, .. }) in hard.enumerate() {
        if index == 0 {
            table::head(&["computed branches", "words", "build ms", "ms for 1,000 words", "MiB"]);
        }
        let bench = Bench::new();
        bench.write(name, source);
        let command = format!("toycc build {name} -o a --quiet --max-steps {LIMIT}");
        let words = to_c::words(source).len();
        let memory = bench.peak_memory(&command);
        let seconds = bench.race(3, &[command])[0];
        let times = [seconds, seconds * 1000.0 / words as f64].map(milliseconds);
        table::row(name, &[&[words.to_string()][..], &times, &[format!("{memory:.0}")]].concat());
    }
}

pub fn start() {
    let bench = Bench::new();
    bench.write("stop.toy", " stop\n");
    bench.write("empty.c", "int main(void) { return 0; }\n");
    bench.run("toycc build stop.toy");
    bench.run("gcc -O2 empty.c -o empty");
    let times = bench.race(1001, &["./stop".into(), "./empty".into()]);
    table::head(&["an executable's start", "ms", "ratio", "MiB of memory", "KiB on disk"]);
    for (title, name, time) in [("toycc", "stop", times[0]), ("empty C", "empty", times[1])] {
        let memory = bench.peak_memory(&format!("./{name}"));
        let size = bench.size_of(name) / 1024;
        println!(
            "| {title} | {} | {:.2} | {memory:.1} | {size} |",
            milliseconds(time),
            time / times[1]
        );
    }
}

pub fn scale() {
    table::head(&[
        "language",
        "instructions",
        "build ms",
        "times the size before",
        "MiB",
        "times the size before",
    ]);
    for (language, sizes) in [
        ("toy", &[1000, 10_000, 100_000][..]),
        ("sbx", &[1000, 10_000, 100_000]),
        ("sml", &[1000, 10_000]),
    ] {
        let bench = Bench::new();
        let command = |size: &usize| {
            bench.write(&format!("{size}.{language}"), tangled::program(language, *size));
            format!("toycc build {size}.{language} -o a --quiet --max-steps {LIMIT}")
        };
        let commands: Vec<String> = sizes.iter().map(command).collect();
        let times = bench.race(3, &commands);
        let memory: Vec<f64> = commands.iter().map(|it| bench.peak_memory(it)).collect();
        for (index, size) in sizes.iter().enumerate() {
            let growth = |of: &[f64]| {
                index
                    .checked_sub(1)
                    .map_or(String::new(), |before| format!("{:.1}", of[index] / of[before]))
            };
            println!(
                "| {language} | {size} | {} | {} | {:.0} | {} |",
                milliseconds(times[index]),
                growth(&times),
                memory[index],
                growth(&memory)
            );
        }
    }
}

/// A class as Canvas gives it, of two sizes. Every student's program is compiled and passes.
pub fn grading() {
    let bench = Bench::new();
    let source = Set::Programs.read("gcd.sml").unwrap();
    bench.write("reference.sml", &source);
    for case in 1..=20 {
        bench.write(&format!("cases/{case}.in"), case.to_string());
    }
    table::head(&["students, by 20 cases", "ms", "times the size before"]);
    let mut before = None;
    for students in [1000, 10_000] {
        let mut class = rawzip::ZipArchiveWriter::new(Vec::new());
        for id in 1..=students {
            let name = format!("student_{id}_{id}_gcd.sml");
            let (mut entry, config) = class.new_file(&*name).start().unwrap();
            let mut contents = config.wrap(&mut entry);
            std::io::Write::write_all(&mut contents, source.as_bytes()).unwrap();
            let (_, descriptor) = contents.finish().unwrap();
            entry.finish(descriptor).unwrap();
        }
        bench.write("class.zip", class.finish().unwrap());
        let grade =
            "toycc test --class class.zip --cases cases --reference reference.sml --format marks";
        let time = bench.race(if before.is_none() { 3 } else { 1 }, &[grade.into()])[0];
        let growth =
            before.replace(time).map_or(String::new(), |before| format!("{:.1}", time / before));
        table::row(&students.to_string(), &[milliseconds(time), growth]);
    }
}
