//! Programs that rewrite themselves must stay in native code. `toycc bench` counts the steps that do
//! not, so nothing here depends on a time.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, files_in};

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
