//! `toycc test`.

use crate::support::Folder;

fn class() -> Folder {
    let folder = Folder::new();
    folder
        .write("cases/a.in", "1 2")
        .write("cases/a.out", "\u{feff}2  \r\n\r\n")
        .write("cases/b.in", "9 4\r\n")
        .write("cases/b.out", "9");
    folder
        .write("=wrong<&>.toy", " get\n print\n stop\n")
        .write("fault.sbx", "DIV a 1 0\n")
        .write("broken.toy", " lod 1\n");
    folder
        .write("endless.sml", "+4000\n")
        .write("flood.sml", "+1100\n+4000\n")
        .write("dumps.sml", "+4401\n+4001\n");
    folder.write("unlimited.ir", "toycc-ir 1\nlimit 9000000000000000000\nstart:\ngoto start\n");
    folder
}

#[test]
fn each_verdict_is_told_apart() {
    let done = class().run("toycc test larger.sml =* fault.sbx broken.toy missing endless.sml flood.sml dumps.sml unlimited.ir --cases cases --format json");
    let report: serde_json::Value = serde_json::from_str(&done.fails(1, "").stdout).unwrap();
    let first_case = |program: &serde_json::Value| {
        (
            program["cases"][0]["verdict"].as_str().unwrap().to_owned(),
            program["cases"][0]["steps"].as_u64(),
        )
    };
    let marks: Vec<_> = report["programs"].as_array().unwrap().iter().map(first_case).collect();
    let verdicts = [
        "passed",
        "wrong output",
        "fault",
        "did not compile",
        "did not compile",
        "step limit",
        "wrong output",
        "wrong output",
        "step limit",
    ];
    assert_eq!(marks.iter().map(|it| &it.0).collect::<Vec<_>>(), verdicts);
    assert_eq!(
        [0, 3, 5, 8].map(|index| marks[index].1),
        [Some(7), None, Some(10_000_000), Some(10_000_000)]
    );
    assert_eq!((&report["passed"], &report["failed"]), (&3.into(), &15.into()));
}

#[test]
fn the_formats_keep_names_as_text() {
    let folder = class();
    assert!(
        folder
            .run("toycc test larger.sml --cases cases")
            .succeeds()
            .ends_with("2 passed, 0 failed\n")
    );
    let report = |format| {
        folder.run(&format!("toycc test =* --cases cases --format {format}")).fails(1, "").stdout
    };
    assert!(report("text").contains(
        "a: wrong output, 3 steps\n      at line 1 (- expected, + printed):\n      - 2\n      + 1\n"
    ));
    assert!(report("csv").ends_with("\n'=wrong<&>.toy,b,passed,3,\n"));
    assert!(
        report("junit")
            .contains("<testsuite name=\"=wrong&#60;&#38;&#62;.toy\" tests=\"2\" failures=\"1\">")
    );
}

#[test]
fn mistakes_in_the_cases_stop_everything() {
    let folder = class();
    folder.run("toycc test sum.toy --cases cases --max-steps none").fails(2, "always has a limit");
    folder.run("toycc test sum.toy --cases .").fails(1, "there are no cases");
    folder.run("toycc test sum.toy --cases nowhere").fails(1, "cannot read the cases");
    folder
        .write("cases/c.in", "")
        .run("toycc test sum.toy --cases cases")
        .fails(1, "`c.in` has no `c.out`");
}
