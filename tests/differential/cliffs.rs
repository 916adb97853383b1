//! An edit that leaves a program's hot loops alone must leave their speed alone too.
//!
//! Each program is built as it is and with every edit that suits it, and callgrind counts the
//! instructions that the two executables run. A loop that lost an optimisation, its registers, or its
//! place in one region would show in that count.

use std::fs;
use std::path::Path;
use std::process::Command;

use toycc::sample_runs;

use crate::generate;

/// Enough that starting a process counts for little.
const STEPS: u64 = 3_000_000;
const MOST_GROWTH: f64 = 1.2;
const UNUSED_ROUTINES: usize = 40;

#[derive(Clone)]
struct Program {
    name: String,
    flags: Vec<String>,
    text: String,
    input: String,
}

/// It changes the program, unless it would change what the program computes.
type Edit = (&'static str, fn(&mut Program));

const SIMPLE_EDITS: [Edit; 5] = [
    ("print other cells", print_other_cells),
    ("call it as a subroutine", call_as_a_subroutine),
    ("move the data", |program| program.put_first("dim moved(4321)\nlet moved(7) = 7\n")),
    ("add a decimal point", add_a_decimal_point),
    ("add code that never runs", add_unused_subroutines),
];
const TOY_EDITS: [Edit; 1] = [("add code that never runs", add_unused_toy_loops)];
const SANDBOX_EDITS: [Edit; 1] = [("add code that never runs", add_unused_sandbox_loops)];

#[test]
#[ignore = "needs valgrind"]
fn no_benchmark_has_a_cliff() {
    let mut cliffs = Vec::new();
    let mut tried = 0;
    for folder in ["benches/programs", "benches/workloads", "benches/tuning"] {
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
            let path = entry.unwrap().path();
            let edits: &[Edit] = match path.extension().unwrap().to_str().unwrap() {
                "simple" => &SIMPLE_EDITS,
                "toy" => &TOY_EDITS,
                "sbx" => &SANDBOX_EDITS,
                _ => continue,
            };
            let source = fs::read_to_string(&path).unwrap();
            let (text, runs) = sample_runs::split(&source);
            let flags = runs.first().and_then(|run| run.flags).unwrap_or_default();
            let program = Program {
                name: path.file_name().unwrap().to_str().unwrap().to_owned(),
                flags: flags.split_whitespace().map(String::from).collect(),
                text: text.to_owned(),
                input: match sample_runs::suggested_input(&source).trim() {
                    "a million numbers" => "1 ".repeat(1_000_000),
                    numbers => numbers.to_owned(),
                },
            };
            cliffs.extend(find_cliff(&program, edits));
            tried += 1;
        }
    }
    assert!(tried > 30 && cliffs.is_empty(), "{}", cliffs.join("\n"));
}

#[test]
#[ignore = "needs valgrind"]
fn no_random_program_has_a_cliff() {
    let mut cliffs = Vec::new();
    let mut tried = 0;
    for seed in crate::seeds(0..40) {
        let case = generate::repeated_array_loops(seed);
        let program = Program {
            name: format!("seed{seed}.simple"),
            flags: if case.machine.float { vec!["--float".into()] } else { Vec::new() },
            text: case.lines.join("\n") + "\n",
            input: case.input.join(" "),
        };
        if program.run("toycc run --engine interp -O0").status.code() == Some(4) {
            cliffs.extend(find_cliff(&program, &SIMPLE_EDITS));
            tried += 1;
        }
    }
    assert!(tried > 0 && cliffs.is_empty(), "{}", cliffs.join("\n"));
}

/// The edits are made all at once. Only if that costs too much is each tried alone, to name the cause.
fn find_cliff(program: &Program, edits: &[Edit]) -> Option<String> {
    let before = program.instructions();
    let edited = program.with(edits);
    let growth = edited.instructions() / before;
    println!("{}: {growth:.2}", program.name);
    if growth <= MOST_GROWTH {
        return None;
    }
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&program.name);
    fs::write(&kept, &edited.text).unwrap();
    let Program { flags, input, .. } = edited;
    let mut report =
        format!("{} {flags:?} < {input:.40}: {growth:.2} times the work", kept.display());
    for edit in edits {
        report += &format!("; {} {:.2}", edit.0, program.with(&[*edit]).instructions() / before);
    }
    Some(report)
}

impl Program {
    fn with(&self, edits: &[Edit]) -> Self {
        let mut edited = self.clone();
        for (_, edit) in edits {
            edit(&mut edited);
        }
        edited
    }

    fn put_first(&mut self, text: &str) {
        self.text.insert_str(0, text);
    }

    /// Runs a command line on the program, in which `toycc` is followed by the program and its flags.
    fn run(&self, line: &str) -> std::process::Output {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(&self.name), &self.text).unwrap();
        fs::write(folder.path().join("input"), &self.input).unwrap();
        let arguments = format!("{} -q --max-steps {STEPS} {}", self.name, self.flags.join(" "));
        let script = format!("toycc() {{ \"$0\" \"$@\" {arguments}; }}; exec < input; {line}");
        let mut shell = Command::new("bash");
        shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_toycc")])
            .current_dir(&folder)
            .output()
            .unwrap()
    }

    fn instructions(&self) -> f64 {
        let done = self.run("toycc build -o built && valgrind --tool=callgrind ./built");
        let report = String::from_utf8(done.stderr).unwrap();
        assert!(matches!(done.status.code(), Some(0 | 4)), "{}\n{report}", self.text);
        let (_, count) = report.split_once("Collected : ").unwrap();
        count.lines().next().unwrap().parse().unwrap()
    }

    fn replace_each_end(&mut self, with: &str) {
        let mut text = String::new();
        for line in self.text.lines() {
            match line.strip_suffix("end") {
                Some(number) if number.trim().chars().all(|it| it.is_ascii_digit()) => {
                    text += &format!("{number}{with}\n");
                }
                _ => text += &format!("{line}\n"),
            }
        }
        assert_ne!(text, self.text);
        self.text = text;
    }
}

fn print_other_cells(program: &mut Program) {
    let mut items = vec!["i".to_owned(), "j".to_owned()];
    for list in program.text.lines().filter_map(|line| line.strip_prefix("dim ")) {
        items.extend(list.split(',').map(String::from));
    }
    program.replace_each_end(&format!("print {}\nend", items.join(",")));
}

fn call_as_a_subroutine(program: &mut Program) {
    program.replace_each_end("return");
    program.put_first(
        "input again\nif again > 0 gosub everything\ngosub everything\nend\neverything:\n",
    );
    program.input.insert_str(0, "0 ");
}

/// With floats, a division no longer truncates.
fn add_a_decimal_point(program: &mut Program) {
    if !program.text.contains('/') {
        program.put_first("let half = 0.5\nprint half\n");
    }
}

fn add_unused_subroutines(program: &mut Program) {
    let mut menu = String::from("input choice\n");
    for job in 1..=UNUSED_ROUTINES {
        menu += &format!("if choice == {job} gosub job{job}\n");
        program.text += &format!(
            "job{job}: for row{job} = 0 to choice
               for column{job} = 0 to choice
                 let grid{job}(column{job}) = grid{job}(row{job}) + total{job} % 7
                 if grid{job}(column{job}) > most{job} then let most{job} = most{job} + choice
               next
               let total{job} = total{job} + most{job}
             next
             print total{job}
             return\n"
        );
    }
    program.put_first(&menu);
    program.input.insert_str(0, "0 ");
}

fn add_unused_toy_loops(program: &mut Program) {
    let mut unused = String::from(" get\n ifzero begin\n");
    for job in 1..=UNUSED_ROUTINES {
        unused += &format!(
            " get\nouter{job} store row{job}\ninner{job} store column{job}\n mod 7\n add row{job}
             store total{job}\n load column{job}\n sub 1\n ifpos inner{job}\n load total{job}\n print
             load row{job}\n sub 1\n ifpos outer{job}\n"
        );
    }
    program.put_first(&(unused + " stop\nbegin\n"));
    program.input.insert_str(0, "0 ");
}

/// The sandbox has no input, so a short loop makes a value that the compiler cannot know.
fn add_unused_sandbox_loops(program: &mut Program) {
    let mut unused = String::from("SET choice 1\nMUL choice choice 1.5\nBLT -2 choice 9\n");
    unused += &format!("BLT {} choice 12\n", 8 * UNUSED_ROUTINES + 1);
    for job in 1..=UNUSED_ROUTINES {
        unused += &format!(
            "SET row{job} 0\nSET column{job} 0\nMUL total{job} row{job} column{job}
             ADD column{job} column{job} 1\nBLT -3 column{job} 500\nPRINT total{job}
             ADD row{job} row{job} 1\nBLT -7 row{job} choice\n"
        );
    }
    program.put_first(&(unused + "exit\n"));
}
