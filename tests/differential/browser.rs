//! The WebAssembly backend in a real engine: the test programs and random ones go through the static
//! site in Chromium. `tests/browser/compiled.js` drives it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use toycc::sample_runs;

use crate::{Case, compare, generate, seeds};

fn test_programs(project: &Path) -> Vec<Value> {
    let mut programs = Vec::new();
    for folder in fs::read_dir(project.join("tests/programs")).unwrap() {
        for file in fs::read_dir(folder.unwrap().path()).unwrap() {
            let path = file.unwrap().path();
            let name = path.file_name().unwrap().to_str().unwrap();
            let source = fs::read_to_string(&path).unwrap();
            // Some of them are there to be rejected.
            let is_valid = !source.contains("status: 1");
            for run in sample_runs::split(&source).1 {
                programs.push(json!({
                    "name": name, "source": source, "flags": run.flags.unwrap_or(""),
                    "input": run.input, "is_valid": is_valid,
                }));
            }
        }
    }
    programs
}

fn random_program(name: &str, case: &Case) -> Value {
    let flags = format!("{} --max-steps={}", compare::flags(case).join(" "), case.most_steps);
    json!({
        "name": name, "source": case.lines.join("\n"), "flags": flags,
        "input": case.input.join("\n"), "is_valid": true,
    })
}

#[test]
#[ignore = "needs a release, Chromium, and `npm ci` in tests/browser"]
fn compiled_code_agrees_with_the_plain_interpreter_in_a_browser() {
    std::env::var("TOYCC_RELEASE").expect("TOYCC_RELEASE names the folder that .ci/release wrote");
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut programs = test_programs(project);
    for seed in seeds(0..80) {
        for (generator, case) in [
            ("program", generate::program(seed)),
            ("simple", generate::simple(seed)),
            ("array_loops", generate::array_loops(seed)),
            ("self_modifying_program", generate::self_modifying_program(seed)),
            ("raw_ir", generate::raw_ir(seed)),
        ] {
            programs.push(random_program(&format!("{generator}-{seed}"), &case));
        }
    }
    programs.push(random_program("large_program", &generate::large_program(0)));

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, Value::Array(programs).to_string()).unwrap();
    let mut node = Command::new("node");
    node.arg(project.join("tests/browser/compiled.js")).arg(file.path());
    assert!(node.status().unwrap().success());
}
