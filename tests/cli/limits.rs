//! Things that are too large, endless, closed or full.

#![cfg(target_os = "linux")]

use crate::support::{ENGINES, Folder};

/// Under a cap of 1 GB, and killed long before a test would seem to hang.
const CAPPED: &str = "ulimit -v 1000000; timeout 120";

#[test]
fn oversized_and_endless_sources_are_refused() {
    let folder = Folder::new();
    for (name, line) in
        [("p.toy", " add 1\n"), ("p.sbx", "SET a 1\n"), ("p.sml", "+2000\n"), ("p.txt", "+2000 ")]
    {
        folder
            .write(name, line.repeat(100_001))
            .run(&format!("{CAPPED} toycc check {name}"))
            .fails(1, "100,000 instructions");
    }
    folder
        .write("p.sbx", "SET a 1\n".repeat(100_000))
        .run(&format!("{CAPPED} toycc check p.sbx"))
        .prints("");
    for stream in ["yes ' add 1'", "yes | tr -d '\\n'", "cat /dev/zero"] {
        folder.run(&format!("{stream} | ({CAPPED} toycc run -)")).fails(1, "16 MiB");
    }
    folder.run(&format!("{CAPPED} toycc check /dev/zero")).fails(1, "16 MiB");
    folder
        .run(&format!("cat /dev/zero | ({CAPPED} toycc console --lang sandbox)"))
        .fails(1, "1 MiB");
}

#[test]
fn the_cases_of_a_switch_count_as_lines() {
    let cases: String = (0..1_000_000).map(|case| format!("{case}: a, ")).collect();
    Folder::new()
        .write("p.ir", format!("toycc-ir 1\na:\n switch 0, {cases}else a\n"))
        .run(&format!("{CAPPED} toycc check p.ir"))
        .fails(1, "limit of 1,000,000 lines");
}

#[test]
fn a_huge_line_gets_a_short_message() {
    let folder = Folder::new();
    for name in ["p.toy", "p.sml", "p.sbx", "p.ir"] {
        let done = folder
            .write(name, format!(" 1{}\n", "é".repeat(500_000)))
            .run(&format!("{CAPPED} toycc check {name}"));
        assert!(done.fails(1, "error").stderr.len() < 2000);
    }
}

#[test]
fn an_endless_entry_is_a_fault() {
    for (engine, program) in ENGINES.into_iter().zip(["sum.toy", "sum.toy", "gcd.sml", "greet.sml"])
    {
        Folder::new()
            .run(&format!("yes 1 | tr -d '\\n' | ({CAPPED} {engine} {program})"))
            .fails(3, "limit of 1024 bytes");
    }
}

#[test]
fn closed_and_full_streams() {
    let folder = Folder::new();
    folder.write("forever.sml", "+1100\n+4000\n");
    for engine in ENGINES {
        let done = folder.run(&format!(
            "timeout 120 {engine} -q forever.sml | head -1; exit ${{PIPESTATUS[0]}}"
        ));
        assert_eq!(done.prints("1100\n").stderr, "");
        for program in ["forever.sml", "primes.sml"] {
            folder
                .run(&format!("{engine} -q {program} > /dev/full"))
                .fails(1, "cannot write the output: No space left");
        }
        folder.run(&format!("{engine} sum.toy <&-")).prints("");
        folder.run(&format!("{engine} gcd.sml <&-")).fails(3, "the input has ended");
        folder.run(&format!("{engine} gcd.sml < .")).fails(1, "cannot read the input");
    }
    folder.run("./built <&-").fails(3, "the input has ended");
    folder.run("toycc emit ir sum.toy > /dev/full").fails(1, "cannot write the output");
}
