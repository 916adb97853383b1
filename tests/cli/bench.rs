//! `toycc bench`. Nothing here asserts a time.

use crate::support::Folder;

fn json(folder: &Folder, arguments: &str) -> serde_json::Value {
    let output = folder.run(&format!("toycc bench {arguments} --format json")).succeeds();
    serde_json::from_str(&output).unwrap()
}

fn table(folder: &Folder, arguments: &str) -> String {
    let table = folder.run(&format!("toycc bench {arguments}")).succeeds();
    assert!(table.lines().all(|line| line.chars().count() <= 80), "{table}");
    table
}

/// Whether the table gives each engine a rate and a speed-up, in the order of its rows.
fn rows_with_speed(table: &str) -> Vec<bool> {
    let rows = table.lines().filter(|line| line.contains('±'));
    rows.map(|row| !row.contains(" - ") && row.contains('x')).collect()
}

#[test]
fn json_has_every_engine_and_the_step_count() {
    let report = json(Folder::new().write("in", "3 4 0"), "sum.toy --input in");
    assert_eq!((&report["steps"], &report["status"]), (&15.into(), &0.into()));
    let engines = report["engines"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["engine"], it["level"]));
    assert_eq!(
        engines.collect::<Vec<_>>(),
        ["\"interpreter\" 0", "\"interpreter\" 2", "\"native\" 0", "\"native\" 2", "\"plain\" 0"]
    );
}

#[test]
fn an_endless_program_is_cut_short() {
    let table = table(Folder::new().write("forever.sml", "+1100\n+4000\n"), "forever.sml");
    assert!(table.contains("was stopped by the step limit") && table.contains('█'), "{table}");
    assert_eq!(rows_with_speed(&table), [true; 5], "{table}");
    assert!(!table.contains("skipped") && !table.contains("input"), "{table}");
}

#[test]
fn one_step_is_singular() {
    let table = Folder::new().write("p.toy", " stop\n").run("toycc bench p.toy").succeeds();
    assert!(table.starts_with("p.toy halted after 1 step;"), "{table}");
}

#[test]
fn a_file_name_stays_text_in_csv_and_svg() {
    let folder = Folder::new();
    folder.write("=a,<b>.toy", " stop\n");
    let csv = folder.run("toycc bench '=a,<b>.toy' --format csv --plot p.svg").succeeds();
    assert_eq!(csv.lines().filter(|line| line.starts_with("\"'=a,<b>.toy\",")).count(), 5);
    assert!(csv.lines().last().unwrap().contains(",plain,0,1,0,"), "{csv}");
    assert!(String::from_utf8(folder.read("p.svg")).unwrap().contains("=a,&#60;b&#62;.toy"));
}

#[test]
fn a_skipped_loop_is_named_and_gets_no_speed() {
    let folder = Folder::new();
    folder.write("in", "6 100000000");
    let arguments = "multiply.toy --input in --max-steps 100000";
    let table = table(&folder, &format!("{arguments} --plot p.svg"));
    assert_eq!(rows_with_speed(&table), [true, false, true, false, true], "{table}");
    assert!(table.contains("speed against interpreter -O0"), "{table}");
    assert_eq!(table.lines().filter(|line| line.contains('█')).count(), 3, "{table}");
    let plot = String::from_utf8(folder.read("p.svg")).unwrap();
    assert_eq!(plot.matches("and skipped the rest").count(), 2, "{plot}");

    let engines = &json(&folder, arguments)["engines"];
    let skipped = engines[1]["skipped_steps"].as_u64().unwrap();
    assert!((99_000..100_000).contains(&skipped), "{skipped}");
    let note =
        format!("At -O2, {skipped} of the steps were skipped, and {} ran", 100_000 - skipped);
    assert!(table.contains(&note), "{table}");
    for (row, expected) in [0, skipped, 0, skipped, 0].into_iter().enumerate() {
        assert_eq!(engines[row]["skipped_steps"], expected);
        assert_eq!(engines[row]["shows_speed"], expected == 0);
    }
}

#[test]
fn skipped_steps_are_counted_exactly() {
    let folder = Folder::new();
    // Each trip runs two steps, and skips three times five.
    let trip =
        "again:\n step\n x = afford 3, 5\n step\n n = sub n, 1\n if n > 0 goto again else end";
    folder.write("p.ir", format!("toycc-ir 1\nvar n int = 1000\nvar x int\n{trip}\nend:\n halt\n"));
    let table = table(&folder, "p.ir");
    assert!(table.contains("At -O0, 15000 of the steps were skipped, and 2000 ran"), "{table}");
    assert_eq!(rows_with_speed(&table), [true; 5], "{table}");
    // The limit leaves room for only one of the second trip's three.
    assert_eq!(json(&folder, "p.ir --max-steps 25")["engines"][0]["skipped_steps"], 20);
}

#[test]
fn a_programs_own_input_is_taken_unless_another_is_given() {
    let folder = Folder::new();
    let table = table(&folder, "multiply.toy");
    assert!(table.contains("The input is from its own `input:` comment: 6 7\n"), "{table}");
    let own = json(&folder, "multiply.toy");
    assert_eq!((&own["steps"], &own["input"]["source"]), (&65.into(), &"comment".into()));
    let given = json(folder.write("in", ""), "multiply.toy --input in");
    assert_eq!((&given["steps"], &given["input"]["source"]), (&1.into(), &"given".into()));
}

#[test]
fn a_fault_on_a_comments_input_names_the_flags_that_go_with_it() {
    let folder = Folder::new();
    let advice = "It may need the flags in its `run:` comment: --machine indexed\n";
    let without = table(&folder, "sieve.sml");
    assert!(without.contains(advice) && !without.contains("not native"), "{without}");
    assert!(!table(&folder, "sieve.sml --machine indexed").contains(advice));
}

#[test]
fn a_short_run_says_why_it_ended_and_compares_nothing() {
    let folder = Folder::new();
    folder.write("reads.toy", " get\n get\n stop\n").write("reads.sml", "+1009\n+4300\n");
    folder.write("faults.toy", " get\n div 0\n stop\n").write("one", "5").write("two", "5 6");
    for (arguments, cause) in [
        ("reads.toy", "It ended for want of input"),
        ("reads.sml", "It ended for want of input"),
        ("reads.toy --input one", "It ended because it wanted more input"),
        ("reads.toy --input two", "The run is too short"),
        ("faults.toy --input one", "Only the steps up to the fault"),
        ("pi.sbx --max-steps 0", "It had not ended"),
    ] {
        let table = table(&folder, &format!("{arguments} --plot p.svg"));
        assert!(table.lines().nth(1).unwrap().starts_with(cause), "{table}");
        assert!(table.contains("too short") && !table.contains('█'), "{table}");
        assert_eq!(rows_with_speed(&table), [false; 5], "{table}");
        let plot = String::from_utf8(folder.read("p.svg")).unwrap();
        assert!(plot.contains("too few to compare") && !plot.contains("x)"), "{plot}");
    }
}
