//! Programs that rewrite themselves must stay in native code. `toycc bench` counts the steps that do
//! not, so nothing here depends on a time.

use std::fs;

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Folder, files_in, project};

const STEPS: u64 = 30_000;

fn bench(source: &str, input: &str, options: &str) -> String {
    let line = format!("toycc bench program.sml --input in --max-steps {STEPS} {options}");
    Folder::new().write("program.sml", source).write("in", input).run(&line).succeeds()
}

fn fallback(source: &str, input: &str) -> Value {
    let report: Value = serde_json::from_str(&bench(source, input, "--format json")).unwrap();
    assert_eq!(report["steps"], STEPS, "it ended early:\n{source}");
    report["fallback"].clone()
}

/// Requires that all but a hundredth of the steps of a program in assembly are native.
fn assert_stays_native(assembly: &str, input: &str) {
    let line = "toycc emit words program.sasm --quiet";
    let words = Folder::new().write("program.sasm", assembly).run(line).succeeds();
    let fallback = fallback(&words, &input.replace(' ', "\n"));
    assert!(fallback["steps"].as_u64() < Some(STEPS / 100), "{fallback} on {input}:\n{assembly}");
}

/// Counts for ever, and on each trip runs the word that it has read. Cell 11 is the count.
const RUNS_ITS_INPUT: &str = "+1003\n+2011\n+3010\n+0000\n+3412\n+2113\n+1111\n+4001\n\
                              +0000\n+0000\n+0001\n+0000\n+0007\n+0000\n";

#[test]
fn the_benchmarks_that_rewrite_themselves_stay_native() {
    let mut tried = 0;
    for path in files_in("benches/programs") {
        if path.file_name().unwrap().to_string_lossy().starts_with("idiom-") {
            let source = fs::read_to_string(&path).unwrap();
            let input = toycc::sample_runs::suggested_input(&source);
            assert_ne!(input, "", "{path:?}");
            let fallback = fallback(&source, &input.replace(' ', "\n"));
            assert!(fallback["steps"].as_u64() < Some(STEPS / 100), "{path:?}: {fallback}");
            tried += 1;
        }
    }
    assert!(tried > 0);
}

/// A change to a program that leaves its hot loop alone.
#[derive(Clone, Copy)]
enum Edit {
    PrintElements,
    LoadElementsInOuterLoop,
    AddCodeThatNeverRuns,
    MoveTheData,
    CallAsSubroutine,
}

const EDITS: [Edit; 5] = [
    Edit::PrintElements,
    Edit::LoadElementsInOuterLoop,
    Edit::AddCodeThatNeverRuns,
    Edit::MoveTheData,
    Edit::CallAsSubroutine,
];

/// A program with one `halt` and an array, whose first label is at a `load` in its outermost loop.
struct Exercise {
    lines: Vec<String>,
    /// Two neighbouring elements of the array, as operands.
    elements: [String; 2],
}

impl Exercise {
    fn new(assembly: &str, array: &str, index: usize) -> Self {
        let mut lines = Vec::new();
        for line in assembly.lines().filter(|line| !line.starts_with('#')) {
            // A comment goes, unless it is the first line, which names the machine.
            let end = line.find(" ;").unwrap_or(line.len());
            lines.extend(line[..end].split_inclusive(':').map(|part| part.trim().to_owned()));
        }
        Self { lines, elements: [index, index + 1].map(|index| format!("{array}+{index}")) }
    }

    fn find(&self, is_wanted: impl Fn(&str) -> bool) -> usize {
        self.lines.iter().position(|line| is_wanted(line)).unwrap()
    }

    fn edit(&mut self, edit: Edit) {
        let [first, second] = &self.elements;
        let start = self.find(|line| line.starts_with("read"));
        let halt = self.find(|line| line.starts_with("halt"));
        let (place, text) = match edit {
            Edit::PrintElements => (halt, format!("write {first}\nwrite {second}")),
            Edit::LoadElementsInOuterLoop => {
                let label = self.find(|line| line.starts_with("at"));
                (label + 1, format!("load {first}\nload {second}"))
            }
            Edit::AddCodeThatNeverRuns => {
                (start, format!("jz begin\nstore {first}\nstore {second}\nbegin:"))
            }
            Edit::MoveTheData => (halt + 1, "0\n0\n0".to_owned()),
            Edit::CallAsSubroutine => {
                self.lines.insert(halt, "return: 0\nafter:".to_owned());
                (start, "load back\nstore return\njmp body\nback: jmp after\nbody:".to_owned())
            }
        };
        self.lines.insert(place, text);
    }

    fn assembly(&self) -> String {
        self.lines.join("\n").replace("machine:\n", "machine: ")
    }
}

#[test]
fn edits_beside_the_hot_loop_keep_the_benchmarks_native() {
    // Each has its array's name, and an element that it stores to within the steps that are run.
    let benchmarks = [
        ("programs/sieve.sml", "cell060", 850),
        ("programs/sort.sml", "cell064", 20),
        ("tuning/bubble.sml", "cell100", 290),
        ("tuning/dice-histogram.sml", "cell0100", 8),
        ("tuning/pascal.sml", "cell100", 200),
        ("workloads/table-last-two.sml", "cell200", 400),
    ];
    for (path, array, index) in benchmarks {
        let source = fs::read_to_string(project("benches").join(path)).unwrap();
        let line = "toycc emit mnemonics program.sml";
        let assembly = Folder::new().write("program.sml", &source).run(line).succeeds();
        let mut exercise = Exercise::new(&assembly, array, index);
        if !assembly.starts_with("; machine") {
            exercise.lines.insert(0, "; machine: large".to_owned());
        }
        let input = toycc::sample_runs::suggested_input(&source);
        let (first_edits, other_edits) = EDITS.split_at(1);
        for edits in [first_edits, other_edits] {
            for &edit in edits {
                exercise.edit(edit);
            }
            assert_stays_native(&exercise.assembly(), &input);
        }
    }
}

/// It counts in an array whose size is its first input. The array is before, amid or after the code.
fn random_exercise(random: &mut Rng, size: usize) -> Exercise {
    let indexes = [
        "load seed|mul #21|add #1|mod #4001|store seed|mod size",
        "load i|add #1|mod size",
        "load i|add size|sub #1|mod size",
        "load size|sub #1",
    ];
    let index = random.choice(indexes).unwrap();
    let mut gaps = [(); 4].map(|()| String::new());
    gaps[random.usize(..4)] = format!("table: {}", "0|".repeat(size));
    let [before, amid, after, last] = gaps;
    let assembly = format!(
        "; machine: large|jmp main|{before}main:|read size|read rounds|\
         atround: load #100|store left|trip: {index}|store i|jmp count|{amid}\
         count: add put|store b|load i|add get|store a|a: 0|add #1|b: 0|\
         load left|sub #1|store left|jg trip|load rounds|sub #1|store rounds|jg atround|halt|\
         {after}seed: 7|i: 0|get: load table|put: store table|{last}"
    );
    Exercise::new(&assembly.replace('|', "\n"), "table", size - 2)
}

#[test]
fn random_exercises_with_arrays_stay_native() {
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let size = random.choice([4, 40, 150, 600]).unwrap();
        let mut exercise = random_exercise(&mut random, size);
        for edit in EDITS {
            if random.bool() {
                exercise.edit(edit);
            }
        }
        assert_stays_native(&exercise.assembly(), &format!("{size} 900"));
    }
}

#[test]
fn a_routine_that_the_input_picks_is_native_where_it_is_copied() {
    let source = fs::read_to_string(project("benches/workloads/overlay.sml")).unwrap();
    assert_eq!(fallback(&source, "100\n1200\n"), Value::Null);
}

#[test]
fn a_miss_costs_one_step_and_is_blamed_on_its_line() {
    assert_eq!(fallback(RUNS_ITS_INPUT, "3310"), Value::Null);
    let missed = fallback(RUNS_ITS_INPUT, "1113");
    assert_eq!((&missed["steps"], &missed["line"]), (&(STEPS / 7 + 1).into(), &4.into()));
}

#[test]
fn bench_tells_where_a_loader_leaves_native_code() {
    let loader = "+1008\n+2008\n+4150\n+2150\n+2003\n+3009\n+2103\n+4000\n+0000\n+0001\n";
    let table = bench(loader, "2009\n4050\n-1\n", "");
    assert!(table.contains("100% of the steps were not native"), "{table}");
    assert!(table.contains("left native code at line 3"), "{table}");
}
