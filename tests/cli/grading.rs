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
    let report = done.fails(1, "").json();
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
    assert!(report("junit").contains(
        "<testsuite name=\"=wrong&#60;&#38;&#62;.toy\" tests=\"2\" failures=\"1\" errors=\"0\">"
    ));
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

#[test]
fn a_failure_shows_its_input_and_the_programs_warnings() {
    let folder = class();
    folder
        .write("cases/t10.out", "")
        .write("cases/t2.out", "")
        .write("p.toy", " get\n print x\n stop\n");
    let report = folder.run("toycc test p.toy --cases cases").fails(1, "").stdout;
    assert!(
        report.contains("      + 1\n      input: 1 2\n") && report.contains("  warning: "),
        "{report}"
    );
    assert!(report.find("t2:") < report.find("t10:"));
}

#[test]
fn the_reference_gives_what_a_case_lacks() {
    let folder = class();
    folder.write("cases/c.in", "3 70");
    folder.run("toycc test larger.sml --cases cases --reference larger.sml").succeeds();
    let done = folder
        .run("toycc test larger.sml --cases cases --reference =*")
        .fails(1, "fails the case `a`");
    assert!(done.stdout.contains("- 3\n      + 70\n"));
    folder
        .run("toycc test larger.sml --cases cases --reference fault.sbx")
        .fails(1, "does not halt on the case `c`");
    assert_eq!(
        folder
            .run("toycc test larger.sml --cases cases --reference broken.toy")
            .fails(1, "`lod`")
            .stdout,
        ""
    );
}

#[test]
fn cases_toml_sets_the_rules_and_flags_win() {
    let folder = class();
    let swapped = String::from_utf8(folder.read("larger.sml")).unwrap().replace("+4300", "+4500");
    let rules =
        "lang = 'sml'\npoints = 0.5\n[opcodes]\nhalt = 45\n[cases.b]\npoints = 3\nmax-steps = 2\n";
    folder.write("p.toy", swapped).write("cases/cases.toml", rules);
    let first_line = |flags| {
        folder
            .run(&format!("toycc test p.toy --cases cases {flags}"))
            .stdout
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(first_line(""), "p.toy: 1 of 2 passed, 0.5 of 3.5 points");
    assert_eq!(
        first_line("--max-steps 50 --out-of 100"),
        "p.toy: 2 of 2 passed, 100 of 100 points"
    );
    assert_eq!(first_line("--opcodes halt=43"), "p.toy: 0 of 2 passed, 0 of 3.5 points");

    for (rules, cause) in [
        ("points =", "line 1: this is not TOML"),
        ("\npionts = 2", "line 2: there is no key `pionts`"),
        ("points = -1", "from 0 to"),
        ("lang = 'basic'", "`basic` is not one of"),
        ("machine = 'huge'", "`huge` is not one of"),
        ("max-steps = 'none'", "always has a limit"),
        ("[cases.a]\nhidden = 'yes'", "line 2: `hidden` is either true or false"),
        ("[cases.a]\nmachine = 'large'", "above the first table"),
        ("[cases.z]\nhidden = true", "there is no case `z`"),
    ] {
        let done =
            folder.write("cases/cases.toml", rules).run("toycc test larger.sml --cases cases");
        assert_eq!(done.fails(1, cause).stdout, "");
    }
}

#[test]
fn cases_toml_in_the_released_spellings_opens_whole() {
    let folder = class();
    let swapped = String::from_utf8(folder.read("larger.sml")).unwrap().replace("+4300", "+4500");
    folder
        .write("p.toy", swapped)
        .write("cases/cases.toml", include_str!("../released/cases.toml"));
    let report = folder.run("toycc test p.toy --cases cases").stdout;
    assert!(report.starts_with("p.toy: 1 of 2 passed, 0.5 of 3.5 points"), "{report}");
    assert!(report.contains("hidden"), "{report}");
}

#[test]
fn a_hidden_case_stays_hidden_in_every_report() {
    let folder = class();
    folder
        .write("cases/h.in", "7351 x8642")
        .write("cases/h.out", "9753")
        .write("cases/cases.toml", "cases.h.hidden = true");
    // They would leak it by their output, by a fault's message, and by their number of steps.
    folder.write("spy/a.toy", " get\n print\n stop\n").write("spy/b.toy", " get\n get\n stop\n");
    folder.write("spy/c.simple", "input n\nfor i = 3 to n - 1\nnext\nend\n");
    let leaks = |line: &str| {
        let done = folder.run(&format!("{line} 2>&1"));
        assert!(
            ["wrong output", "fault", "total"].iter().any(|sign| done.stdout.contains(sign)),
            "{done:?}"
        );
        ["7351", "8642", "9753"].iter().any(|secret| done.stdout.contains(secret))
    };
    for format in ["text", "json", "csv", "junit", "marks"] {
        assert!(
            !leaks(&format!("toycc test --class spy --cases cases --format {format}")),
            "{format}"
        );
    }
    for spy in ["a.toy", "b.toy", "c.simple"] {
        assert!(leaks(&format!("toycc test spy/{spy} --cases cases --show-hidden")));
        assert!(!leaks(&format!(
            "toycc test spy/{spy} --cases cases --show-hidden --format gradescope"
        )));
        assert!(!leaks(&format!(
            "toycc test spy/{spy} --cases cases --show-hidden --feedback out > /dev/null; cat out/*"
        )));
    }
}

#[test]
fn a_slow_or_greedy_program_gets_its_own_verdict() {
    let folder = class();
    let verdicts = |line: &str| {
        let done = folder
            .run(&format!("toycc test {line} larger.sml --cases cases --format csv"))
            .fails(1, "To look at by hand");
        done.stdout
            .lines()
            .skip(1)
            .map(|row| row.split(',').nth(2).unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    // It is stuck on the first case only, and the second is still tried.
    folder.write("stuck.simple", "input a\nwait: let n = (n * 7 + 1) % 1000\nif n + a * 1000 < 2000 goto wait\nprint a\nend\n");
    let flags = "--time-limit 8 --max-steps 9000000000000000000";
    assert_eq!(
        verdicts(&format!("{flags} stuck.simple")),
        ["time limit", "passed", "passed", "passed"]
    );

    if cfg!(target_os = "linux") {
        folder.write("greedy.simple", format!("print 1{}\nend\n", "+1".repeat(400_000)));
        let flags = "--memory-limit 40 --time-limit 200";
        assert_eq!(
            verdicts(&format!("{flags} greedy.simple")),
            ["memory limit", "memory limit", "passed", "passed"]
        );
    }
}

#[test]
fn a_run_that_outlasts_the_interpreter_starts_again_and_is_counted_once() {
    let folder = Folder::new();
    folder.write("down.toy", " get\n print\ntop sub 1\n ifpos top\n stop\n");
    for (case, trips) in [100_000, 100_001, 100_002, 7, 2_000_000].into_iter().enumerate() {
        ["in", "out"]
            .iter()
            .for_each(|end| _ = folder.write(&format!("cases/{case}.{end}"), trips.to_string()));
    }
    let done = folder
        .run("toycc test down.toy --cases cases --max-steps 3000000 --format csv")
        .fails(1, "");
    let rows = done.stdout.lines().filter_map(|row| row.strip_prefix("down.toy,"));
    let marks: Vec<_> =
        rows.map(|row| row.split(',').skip(1).take(2).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        marks,
        ["passed 200005", "passed 200007", "passed 200009", "passed 19", "step limit 3000000"]
    );
}

#[test]
fn a_machine_file_may_come_from_a_pipe() {
    let folder = class();
    let renumbered =
        String::from_utf8(folder.read("larger.sml")).unwrap().replace("+4300", "+4500");
    folder.write("p.sml", renumbered).run("toycc test p.sml --cases cases").fails(1, "");
    folder.feed("toycc test p.sml --cases cases --machine-file -", "opcodes.halt = 45").succeeds();
    if cfg!(unix) {
        let feed = "mkfifo named; echo 'opcodes.halt = 45' > named &";
        folder
            .run(&format!("{feed} toycc test p.sml --cases cases --machine-file named"))
            .succeeds();
    }
}

#[test]
fn a_program_in_another_language_is_called_that_and_lang_may_list_several() {
    let folder = class();
    let assembly = folder.run("toycc emit mnemonics larger.sml").succeeds();
    folder.write("class/a/larger.sasm", &assembly).write("class/b/larger.sml", &assembly);
    folder.write("class/c/p.txt", &assembly).write("class/d/larger.sml", folder.read("larger.sml"));
    folder.write("class/e/starter.sml", "+4300\n").write("class/e/mine.sasm", &assembly);
    let complaint = "it is SML assembly, and the assignment asks for SML";
    folder.write("cases/cases.toml", "lang = 'sml'\nfile = 'larger.sml'");
    let report = folder.run("toycc test --class class --cases cases --format marks").stdout;
    let rows: Vec<_> =
        report.lines().skip(1).map(|row| (&row[..4], row.contains(complaint))).collect();
    assert_eq!(
        rows,
        [("a,,,", true), ("b,,,", true), ("c,,,", true), ("d,,2", false), ("e,,,", true)]
    );
    assert!(folder.run("toycc test class/a/larger.sasm --cases cases").stdout.contains(complaint));

    folder.write("cases/cases.toml", "lang = ['sml', 'sml-asm']\nfile = 'larger.sml'");
    folder.run("rm -r class/e; toycc test --class class --cases cases").succeeds();
    folder.run("toycc test --class class --cases cases --lang sml").fails(1, "");
    for (list, cause) in
        [("[]", "is empty"), ("['sml', 'basic']", "`basic` is not one of"), ("[1]", "takes a text")]
    {
        folder
            .write("cases/cases.toml", format!("lang = {list}"))
            .run("toycc test larger.sml --cases cases")
            .fails(1, cause);
    }
}

#[test]
fn the_teacher_is_told_which_cases_fail_everybody_and_why() {
    let folder = class();
    folder.write("cases/b.out", "+0009").write("cases/c.in", "1 2").write("cases/c.out", "3");
    folder
        .write("cases/h.in", "7351 2")
        .write("cases/h.out", "7351.0")
        .write("cases/cases.toml", "cases.h.hidden = true");
    let done = folder.run(
        "toycc test larger.sml =* broken.toy --cases cases --reference larger.sml --format json",
    );
    let done = done
        .fails(1, "the reference fails the case `b`, only by how the numbers are written")
        .fails(1, "  a: 1 of 2\n  b: 0 of 2; nobody passed, so check the case itself\n")
        .fails(1, "has them:\n  b: 2 failed for that alone; it starts `+0009`\n  h: 2 failed for that alone\n");
    let report = done.json();
    assert_eq!(report["pass_rates"][0], serde_json::json!({"case": "a", "passed": 1, "tried": 2}));
}

#[test]
fn feedback_starts_with_the_warning_at_the_fault_and_gives_that_fault_once() {
    let folder = class();
    folder.write("p.toy", " goto a\n stop\na goto b\n stop\nb goto c\n stop\nc get\n print\n");
    folder.run("toycc test p.toy --cases cases --feedback out").fails(1, "");
    let feedback = folder.run("cat out/*").succeeds();
    assert!(
        feedback.lines().nth(1).unwrap().contains("warning: execution can run off the end"),
        "{feedback}"
    );
    assert_eq!(feedback.matches("error: ").count(), 1, "{feedback}");
    assert!(feedback.ends_with("the same as in `a`\n      input: 9 4\n"), "{feedback}");
}
