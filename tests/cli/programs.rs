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

use crate::support::{Done, ENGINES, Folder, expect_file, files_in};

const KEYS: [&str; 5] = ["run:", "input:", "output:", "stderr:", "status:"];

/// The comment marker of the test at a program's foot, and where the test starts.
fn foot(text: &str) -> (char, usize) {
    let start =
        |marker| KEYS.iter().filter_map(|key| text.find(&format!("\n{marker} {key}"))).min();
    let found = ['#', ';'].into_iter().find_map(|marker| Some((marker, start(marker)? + 1)));
    found.expect("a test has an expectation")
}

#[derive(Default)]
pub struct Case<'a> {
    pub flags: Option<&'a str>,
    pub input: String,
}

/// The program, and its cases.
pub fn split(text: &str) -> (&str, Vec<Case<'_>>) {
    let (marker, start) = foot(text);
    let mut cases = Vec::<Case>::new();
    for line in text[start..].lines().map(|line| line.trim_start_matches(marker)) {
        let flags = line.strip_prefix(" run:");
        if flags.is_some() || cases.is_empty() {
            cases.push(Case { flags, input: String::new() });
        }
        if let Some(input) = line.strip_prefix(" input:") {
            cases.last_mut().unwrap().input += &format!("{}\n", input.trim());
        }
    }
    (&text[..start], cases)
}

fn expectation(marker: char, case: &Case, done: &Done) -> String {
    let mut lines = Vec::from_iter(case.flags.map(|flags| format!("run:{flags}")));
    lines.extend(case.input.lines().map(|line| format!("input: {line}")));
    lines.extend(
        (!done.stdout.is_empty())
            .then(|| format!("output: {}", done.stdout.lines().collect::<Vec<_>>().join(", "))),
    );
    lines.extend(done.stderr.trim_end().lines().map(|line| format!("stderr: {line}")));
    lines.extend((done.status != 0).then(|| format!("status: {}", done.status)));
    lines.iter().map(|line| format!("{marker} {}\n", line.trim_end())).collect()
}

fn run_all(tests: &str) {
    let folder = Folder::new();
    for path in files_in(tests) {
        let (name, text) = (folder.copy(&path), fs::read_to_string(&path).unwrap());
        let (program, cases) = split(&text);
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
            expectations.push(expectation(foot(&text).0, &case, &reference));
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
