//! One file is one test: a program, then in comments its input and what it must do.
//!
//! ```text
//! # run: --max-steps 5      starts a case, with these flags; the first case may do without
//! # input: 3 4              a line of input
//! # output: 7, 12           the lines of output
//! # stderr: ...             a line of standard error
//! # status: 3               if it is not 0
//! ```
//!
//! In Simple, where `#` starts no comment, the lines start with `;`. Each case runs on every engine at every level.

use std::fs;

use toycc::sample_runs::{SampleRun, split};

use crate::support::{Done, ENGINES, Folder, expect_file, files_in};
use crate::{wasm, wasm_engine};

/// The comments that describe a case, and say that it did what `done` holds.
fn expectation(case: &SampleRun, done: &Done) -> String {
    let mut lines = Vec::new();
    if let Some(flags) = case.flags {
        lines.push(format!("run: {flags}"));
    }
    lines.extend(case.input.lines().map(|line| format!("input: {line}")));
    if !done.stdout.is_empty() {
        lines.push(format!("output: {}", done.stdout.lines().collect::<Vec<_>>().join(", ")));
    }
    lines.extend(done.stderr.trim_end().lines().map(|line| format!("stderr: {line}")));
    if done.status != 0 {
        lines.push(format!("status: {}", done.status));
    }
    lines.iter().map(|line| format!("{} {}\n", case.marker, line.trim_end())).collect()
}

/// Gives what `toycc run` would, if it had a WebAssembly engine.
fn run_as_wasm(folder: &Folder, arguments: &str, input: &str) -> Done {
    let emitted = folder.run(&format!("toycc emit wasm -o built.wasm {arguments}"));
    if emitted.status != 0 {
        return emitted;
    }
    let done = wasm::run(&wasm_engine::runner(&folder.read("built.wasm")), input);
    Done { stderr: emitted.stderr + &done.stderr, ..done }
}

fn run_all(tests: &str) {
    let folder = Folder::new();
    for path in files_in(tests) {
        let (name, text) = (folder.copy(&path), fs::read_to_string(&path).unwrap());
        let (program, cases) = split(&text);
        assert!(!cases.is_empty(), "{name} has no expectation");
        let mut expectations = Vec::new();
        for case in cases {
            let run = |engine, level| {
                folder.feed(
                    &format!("{engine} {name} -O{level} {}", case.flags.unwrap_or("")),
                    &case.input,
                )
            };
            let reference = run(ENGINES[0], 0);
            // A rejected program never reaches an engine.
            for (engine, level) in ENGINES
                .iter()
                .flat_map(|&it| [(it, 0), (it, 2)])
                .skip(1)
                .filter(|_| reference.status != 1)
            {
                assert_eq!(run(engine, level), reference, "{name} on `{engine} -O{level}`");
            }
            for level in [0, 2] {
                let arguments = format!("{name} -O{level} {}", case.flags.unwrap_or(""));
                let done = run_as_wasm(&folder, &arguments, &case.input);
                assert_eq!(done, reference, "{arguments} as WebAssembly");
            }
            expectations.push(expectation(&case, &reference));
        }
        expect_file(&path, &format!("{program}{}", expectations.join("\n")));
    }
}

#[test]
fn examples() {
    run_all("examples");
}

macro_rules! folders {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            run_all(concat!("tests/programs/", stringify!($name)));
        }
    )*};
}

folders!(toy, sml, layouts, sandbox, simple, ir, messages);
