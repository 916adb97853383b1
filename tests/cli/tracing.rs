//! `--trace` and `--profile`.

use crate::support::Folder;

#[test]
fn a_trace_fits_eighty_columns_and_loses_nothing() {
    let folder = Folder::new();
    folder.write("wide.sml", "+100009\n+200009\n+210003\n+000000\n+430000\n");
    for (program, input, change) in [
        ("sort.sml", "2 9 1", "(rewritten; was"),
        ("greet.sml", "Ada", "-> +6865"),
        ("wide.sml --machine wide", "110009", "[0003]: +000000 -> +110009"),
    ] {
        let trace =
            folder.feed(&format!("toycc run -q --trace {program}"), input).fails(0, change).stderr;
        assert!(trace.lines().all(|row| row.chars().count() <= 80), "{trace}");
    }
}

#[test]
fn a_trace_shows_what_is_set_and_unset() {
    let folder = Folder::new();
    let done = folder
        .write("p.sbx", "SET a 1\nSET b 2\nSET a 1\nCLEARMEM\n")
        .run("toycc run --trace p.sbx");
    let changes: Vec<_> = done.stderr.lines().map(|row| row.get(43..).unwrap_or("")).collect();
    assert_eq!(changes, ["a: unset -> 1", "b: unset -> 2", "", "a: 1 -> unset, b: 2 -> unset"]);
}

#[test]
fn watching_a_run_does_not_change_what_it_can_afford() {
    let folder = Folder::new();
    folder
        .write("p.ir", "toycc-ir 1\nvar x int\nstart:\n step\n x = afford 5, 2\n print x\n halt\n");
    for (limit, afforded, steps) in [(50, "5\n", "steps: 11\n"), (6, "2\n", "steps: 5\n")] {
        for flag in ["", "--trace", "--profile"] {
            folder
                .run(&format!("toycc run p.ir --stats --max-steps {limit} {flag}"))
                .prints(afforded)
                .fails(0, steps);
        }
    }
}
