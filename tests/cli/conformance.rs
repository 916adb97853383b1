//! The conformance cases, on the one engine that their own `check` script does not know.

use std::process::Command;

use crate::support::{Done, TOYCC, project};

#[derive(serde::Deserialize)]
struct Case {
    file: String,
    #[serde(default)]
    args: Vec<String>,
    #[serde(default)]
    stdin: String,
    status: i32,
    stdout: String,
    /// Standard error must contain each of these.
    #[serde(default)]
    says: Vec<String>,
    #[serde(default)]
    never_says: Vec<String>,
}

#[test]
#[ignore = "needs the conformance cases"]
fn the_plain_engine_passes_the_conformance_cases() {
    let folder = project("../shared/conformance");
    for set in ["cases", "courses", "simple", "advice"] {
        let lines = std::fs::read_to_string(folder.join(format!("{set}.jsonl"))).unwrap();
        assert_ne!(lines.lines().count(), 0, "{set}");
        for line in lines.lines() {
            let case: Case = serde_json::from_str(line).unwrap();
            let mut command = Command::new(TOYCC);
            command.arg("run").arg(folder.join("programs").join(&case.file));
            command.args(["--engine", "plain"]).args(&case.args);
            let done = Done::of(&mut command, &case.stdin);
            assert_eq!((done.status, &done.stdout), (case.status, &case.stdout), "{line}");
            for text in &case.says {
                assert!(done.stderr.contains(text), "{line}\n{}", done.stderr);
            }
            for text in &case.never_says {
                assert!(!done.stderr.contains(text), "{line}\n{}", done.stderr);
            }
        }
        println!("{set}: {} passed", lines.lines().count());
    }
}
