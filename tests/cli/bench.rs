//! `toycc bench`. Nothing here asserts a time.

use crate::support::Folder;

#[test]
fn json_has_every_engine_and_the_step_count() {
    let output = Folder::new()
        .write("in", "3 4 0")
        .run("toycc bench sum.toy --input in --format json")
        .succeeds();
    let report: serde_json::Value = serde_json::from_str(&output).unwrap();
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
    let table = Folder::new()
        .write("forever.sml", "+1100\n+4000\n")
        .run("toycc bench forever.sml")
        .succeeds();
    assert!(table.contains("was stopped by the step limit") && table.contains('█'), "{table}");
    assert!(table.lines().all(|line| line.chars().count() <= 80), "{table}");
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
