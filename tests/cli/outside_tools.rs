//! What only another program can judge: gdb, profilers, Graphviz and a browser.

use std::process::Command;

use serde_json::{Value, json};
use toycc::sample_runs;

use crate::support::{Folder, files_in, project};

#[test]
#[ignore = "needs gdb"]
fn gdb_breaks_steps_and_lists_in_every_language() {
    let folder = Folder::new();
    folder.write("in", "12 18 0");
    let cases = [
        ("sum.toy", [5, 6, 7, 3, 4]),
        ("gcd.sml", [7, 8, 9, 10, 14]),
        ("countdown.sbx", [4, 5, 6, 4, 5]),
    ];
    for ((name, lines), linker) in
        cases.into_iter().flat_map(|case| [(case, ""), (case, "--linker cc")])
    {
        let commands = format!(
            "-ex 'break {name}:{}' -ex 'run < in > out' -ex next -ex step -ex next -ex next -ex 'list {name}:1,1'",
            lines[0]
        );
        let session = folder
            .run(&format!("toycc build -g {name} -o p {linker} && gdb -nx -batch {commands} p"))
            .succeeds();
        let source = String::from_utf8(folder.read(name)).unwrap();
        let expected = lines
            .into_iter()
            .chain([1])
            .map(|line| format!("{line}\t{}", source.lines().nth(line - 1).unwrap()));
        let shown: Vec<&str> =
            session.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).collect();
        assert_eq!(shown, expected.collect::<Vec<_>>(), "{session}");
    }
}

#[test]
#[ignore = "needs gdb"]
fn a_breakpoint_is_hit_once_each_time_its_line_runs() {
    let folder = Folder::new();
    folder.write("in", "12 18 0");
    for (line, flags, hits) in [(3, "", 3), (4, "--max-steps none", 3), (7, "", 2), (5, "-O2", 2)] {
        let commands =
            format!("-ex 'break sum.toy:{line}' -ex 'ignore 1 99' -ex 'run < in' -ex 'info break'");
        let session = folder
            .run(&format!("toycc build -g sum.toy {flags} && gdb -nx -batch {commands} sum"))
            .succeeds();
        assert!(session.contains(&format!("already hit {hits} times")), "line {line}: {session}");
    }
}

#[test]
#[ignore = "needs gdb"]
fn gdb_starts_and_lists_at_the_programs_first_line() {
    for linker in ["", "--linker cc"] {
        let commands = "-ex list -ex 'start < /dev/null'";
        let line = format!("toycc build -g sum.toy {linker} && gdb -nx -batch {commands} sum");
        let session = Folder::new().run(&line).succeeds();
        assert!(session.starts_with("1\t# Adds up"), "{session}");
        assert!(session.contains("Temporary breakpoint 1, main () at sum.toy:3"), "{session}");
    }
}

#[test]
#[ignore = "needs valgrind"]
fn callgrind_counts_by_source_line() {
    let folder = Folder::new();
    let profile = "valgrind -q --tool=callgrind --callgrind-out-file=counts ./sum";
    folder.feed(&format!("toycc build -g sum.toy && {profile}"), "1 2 0").prints("3\n");
    let report = folder.run("callgrind_annotate --threshold=100 --auto=yes counts").succeeds();
    let row = report.lines().find(|row| row.contains("add total")).expect(&report);
    assert!(row.trim_start().starts_with(|it: char| it.is_ascii_digit()), "{row}");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_program_text_as_text() {
    let folder = Folder::new();
    folder.write("a\"b.toy", "top get \"]; x -> y \\N &lt; <b>\\\n ifzero top\n stop\n");
    let svg = folder.run("toycc emit cfg a?b.toy | dot -Tsvg").succeeds();
    assert!(
        svg.contains("&quot;]; x &#45;&gt; y \\N &amp;lt; &lt;b&gt;\\</text>")
            && svg.contains("a&quot;b.toy"),
        "{svg}"
    );
}

/// From each folder of test programs, the first case of a few that are evenly spread.
fn sample_of_cases() -> Value {
    const SAMPLE_SIZE: usize = 5;
    let mut cases = Vec::new();
    for kind in std::fs::read_dir(project("tests/programs")).unwrap() {
        let paths = files_in(kind.unwrap().path().to_str().unwrap());
        for path in paths.iter().step_by(paths.len().div_ceil(SAMPLE_SIZE)) {
            let text = std::fs::read_to_string(path).unwrap();
            let (_, runs) = sample_runs::split(&text);
            let flags = runs[0].flags.unwrap_or("");
            cases.push(json!({ "path": path, "flags": flags, "input": runs[0].input }));
        }
    }
    cases.sort_by_key(|case| case["path"].to_string());
    Value::Array(cases)
}

#[test]
#[ignore = "needs a release, Chromium, and `npm ci` in tests/browser"]
fn the_pages_work_in_a_browser() {
    // The suite tries the site only if it has one.
    let release = std::env::var("TOYCC_RELEASE")
        .expect("TOYCC_RELEASE names the folder that .ci/release wrote");
    let mut npm = Command::new("npm");
    npm.arg("test").current_dir(project("tests/browser"));
    npm.env("TOYCC", format!("{release}/toycc-x86_64-unknown-linux-gnu/toycc"));
    npm.env("TOYCC_CASES", sample_of_cases().to_string());
    assert!(npm.status().unwrap().success());
}
