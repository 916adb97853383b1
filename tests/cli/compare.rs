//! `toycc compare`. A search gets a small part of its usual effort, since the tests' toycc is slow.

use serde_json::{Value, json};

use crate::support::{Folder, files_in, project};

/// Gives the result for the first program.
fn compare(folder: &Folder, arguments: &str) -> Value {
    let done = folder.run(&format!("toycc compare --format json {arguments}"));
    let report = done.json();
    assert_eq!(done.status, i32::from(report["passed"] == false), "{done:#?}");
    report["programs"][0].clone()
}

/// Gives the numbers on which the two differ.
#[track_caller]
fn difference(folder: &Folder, arguments: &str) -> Vec<f64> {
    let result = compare(folder, arguments);
    let input = result["difference"]["input"].as_str().unwrap_or_else(|| panic!("{result}"));
    input.lines().map(|line| line.parse().unwrap()).collect()
}

/// Writes a source that has a `|` between its lines.
fn write(folder: &Folder, name: &str, lines: &str) {
    folder.write(name, lines.replace('|', "\n") + "\n");
}

/// Writes one program twice, with `right` and with `wrong` in the place of its `?`. The two are then
/// compared in their own language, and Simple also as SML. Gives each input that is found.
#[track_caller]
fn inputs_found(
    extension: &str,
    program: &str,
    right: &str,
    wrong: &str,
    flags: &str,
) -> Vec<Vec<f64>> {
    let folder = Folder::new();
    let mut extensions = vec![extension];
    for (name, part) in [("right", right), ("wrong", wrong)] {
        write(&folder, &format!("{name}.{extension}"), &program.replace('?', part));
    }
    if extension == "simple" {
        folder.run("for p in right wrong; do toycc emit words $p.simple > $p.sml; done").succeeds();
        extensions.push("sml");
    }
    let search = |it| difference(&folder, &format!("right.{it} wrong.{it} {flags}"));
    extensions.into_iter().map(search).collect()
}

#[test]
fn a_mistake_that_shows_only_when_a_sum_is_4711() {
    // No constant of the program is the sum, and in the narrow range it takes a long list to reach it.
    let simple = "top: input x|if x == 0 goto done|let s = s + x|goto top|\
                  done: if s - 4000 != 711 goto show|let s = s + ?|show: print s";
    let toy = "top get| ifzero done| add s| store s| goto top|done load s| sub 4000| sub 711|\
               ifzero odd| load s| print| stop|odd load s| add ?| print| stop|s 0";
    for (extension, program) in [("simple", simple), ("toy", toy)] {
        for input in inputs_found(extension, program, "0", "1", "--effort 0.1") {
            assert_eq!(input, [4711.0, 0.0]);
        }
        for input in inputs_found(extension, program, "0", "1", "--effort 0.1 --range 0..100") {
            assert_eq!(input.iter().sum::<f64>(), 4711.0);
            assert_eq!(input.len(), 49, "48 numbers are the fewest, and a 0 ends them");
        }
    }
}

#[test]
fn a_mistake_that_shows_only_on_the_square_of_a_prime_above_80() {
    // From 81 on, the wrong one stops before the divisor whose square is n.
    let simple = "input n|let d = 2|top: let m = n|if d <= 80 goto try|let m = n - ?|\
                  try: if d * d > m goto prime|if n % d == 0 goto other|let d = d + 1|goto top|\
                  prime: print 1|end|other: print 0";
    let toy = " get| store n|top load n| store m| load 80| sub d| ifpos try| load n| sub ?| store m|\
               try load d| mul d| store square| load m| sub square| ifneg prime| load n| mod d|\
               ifzero show| load d| add 1| store d| goto top|prime load 1|show print| stop|\
               n 0|m 0|d 2|square 0";
    for (extension, program) in [("simple", simple), ("toy", toy)] {
        for input in inputs_found(extension, program, "0", "1", "--effort 0.3") {
            let root = input[0].sqrt() as u32;
            assert_eq!(input, [f64::from(root * root)]);
            assert!(root > 80 && (2..root).all(|divisor| !root.is_multiple_of(divisor)), "{root}");
        }
    }
}

#[test]
fn a_mistake_that_shows_only_under_three_nested_conditions() {
    // Each condition is on several numbers, so that to meet one is to upset another.
    let simple = "input a, b, c|if a + b != 1234 goto done|if b - c != 567 goto done|\
                  if a + 3 * c != 1001 goto done|print ?|done: print 0";
    let toy = " get| store a| get| store b| get| store c| load a| add b| sub 1234| ifzero two| stop|\
               two load b| sub c| sub 567| ifzero three| stop|three load c| mul 3| add a| sub 1001|\
               ifzero deep| stop|deep load ?| print| stop|a 0|b 0|c 0";
    for (extension, program) in [("simple", simple), ("toy", toy)] {
        for input in inputs_found(extension, program, "1", "2", "--effort 0.1") {
            assert_eq!(input, [500.0, 734.0, 167.0]);
        }
    }
}

#[test]
fn mistakes_at_an_edge_in_a_long_list_and_on_a_fraction() {
    let edge = "input x|print x - ? + ?";
    assert_eq!(inputs_found("simple", edge, "0", "1", "--effort 0.1")[0], [-9999.0]);

    let list = "input n|top: input x|let c = c + 1|if c <= 200 goto on|let t = ?|\
                on: if c < n goto top|print t";
    for input in inputs_found("simple", list, "0", "1", "--effort 0.1") {
        assert_eq!(input, [vec![201.0], vec![0.0; 201]].concat());
    }

    let found = inputs_found("toy", " get| ?| print| stop", "mul 0", "mod 1", "--range=-5.0..5.0");
    assert!(found[0][0].fract() != 0.0);
}

#[test]
fn a_mistake_on_a_text() {
    let folder = Folder::new();
    // One keeps the name just after the greeting, and the other where a long name has no room.
    folder.run("sed 's/+5120/+5113/; s/+5220/+5213/' greet.sml > same.sml").succeeds();
    folder.run("sed 's/+5120/+5198/; s/+5220/+5298/' greet.sml > short.sml").succeeds();
    assert_eq!(compare(&folder, "greet.sml same.sml --effort 0.01")["verdict"], "none found");
    let result = compare(&folder, "greet.sml short.sml --effort 0.01");
    assert_eq!(result["difference"]["kind"], "fault");
    assert_eq!(result["difference"]["input"].as_str().unwrap().trim().len(), 4);
}

#[test]
fn other_output_names_the_line_that_printed_it() {
    let folder = Folder::new();
    write(&folder, "right.simple", "input x|print 1|print x|print 2");
    write(&folder, "wrong.simple", "input x|print 1|if x > 70 print 70|if x <= 70 print x|print 2");
    write(&folder, "short.simple", "input x|print 1|print x");
    let done = folder.run("toycc compare right.simple wrong.simple short.simple");
    let expected = "\
wrong.simple: its output differs from that of right.simple
  input:    71
  expected: 1, 71, 2
  printed:  1, 70, 2
  line 2 of the output is the first to differ, and is from
    wrong.simple:3: if x > 70 print 70
short.simple: its output differs from that of right.simple
  input:    0
  expected: 1, 0, 2
  printed:  1, 0
  it halted without line 3, which the reference prints at
    right.simple:4: print 2

2 different, 0 with no difference found, 0 not compared
";
    assert_eq!((done.status, &*done.stdout), (1, expected));
}

#[test]
fn a_fault_and_a_far_longer_run_are_differences() {
    let folder = Folder::new();
    write(&folder, "right.simple", "input x|print x");
    for (program, kind, input, message) in [
        ("input x|print x|let y = 1 / (x - 37)", "fault", "37\n", "division by zero"),
        ("input x|print x|input y", "fault", "0\n", "input has ended"),
        ("input x|print x|stuck: if x == -12 goto stuck", "too long", "-12\n", "wrong.simple:3"),
    ] {
        write(&folder, "wrong.simple", program);
        let found = &compare(&folder, "right.simple wrong.simple")["difference"];
        assert_eq!((&found["kind"], &found["input"]), (&json!(kind), &json!(input)));
        assert!(found["message"].as_str().unwrap().contains(message), "{found}");
    }
}

#[test]
fn only_inputs_on_which_the_reference_halts_count() {
    let folder = Folder::new();
    write(&folder, "right.simple", "input x|stuck: if x == 3 goto stuck|print 12 / x");
    write(&folder, "other.simple", "input x|if x == 0 end|if x == 3 end|print 12 / x");
    assert_eq!(compare(&folder, "right.simple other.simple --range -9..9")["verdict"], "proved");
    assert_eq!(difference(&folder, "other.simple right.simple --range 1..9"), [3.0]);

    let result = compare(&folder, "right.simple other.simple --range 3..3");
    assert_eq!(result["verdict"], "untested");
}

#[test]
fn a_proof_is_claimed_only_when_every_input_was_tried() {
    let folder = Folder::new();
    let verdict =
        |arguments| compare(&folder, &format!("{arguments} --effort 0.01"))["verdict"].clone();
    assert_eq!(verdict("gcd.sml gcd.toy --range 1..20"), "proved");
    assert_eq!(verdict("primes.sml primes.sml"), "proved");
    assert_eq!(verdict("gcd.sml gcd.toy --range 1..2000"), "none found");
    // There is no end to fractions, to texts, or to lists.
    assert_eq!(verdict("gcd.toy gcd.toy --range 1.0..3.0"), "none found");
    assert_eq!(verdict("greet.sml greet.sml --range 1..2"), "none found");
    assert_eq!(verdict("sum.toy sum.toy --range 0..1"), "none found");

    // The reference halts on 2 in the end, and there the two differ.
    let slow = "input x|if x == 1 end|for i = 1 to 5000|next|print ?";
    write(&folder, "right.simple", &slow.replace('?', "1"));
    write(&folder, "wrong.simple", &slow.replace('?', "2"));
    let result = compare(&folder, "right.simple wrong.simple --range 1..2 --max-steps 100");
    assert_eq!((&result["verdict"], &result["undecided"]), (&json!("none found"), &json!(1)));
    assert_eq!(difference(&folder, "right.simple wrong.simple --range 1..2"), [2.0]);

    // A program that halts at the end of the input may do more with a longer one.
    write(&folder, "one.toy", " get| print| stop");
    write(&folder, "two.toy", " get| print| get| print| stop");
    assert_eq!(difference(&folder, "one.toy two.toy --range 0..1"), [0.0, 0.0]);
}

#[test]
fn lines_that_no_input_reached_are_listed() {
    let folder = Folder::new();
    write(&folder, "right.simple", "input x|if x < 50 goto show|let x = 50|show: print x");
    write(&folder, "other.simple", "input x|print x|if x < 20 end|print 1|print 2");
    let text = folder.run("toycc compare right.simple other.simple --range 0..9").succeeds();
    assert!(text.contains("no input reached lines 4-5 of other.simple\n"), "{text}");
    assert!(text.contains("no input reached line 3 of right.simple\n"), "{text}");
}

#[test]
fn the_same_command_gives_the_same_result() {
    let folder = Folder::new();
    let search =
        |seed| compare(&folder, &format!("sort.sml sort.sasm --effort 0.01 --seed {seed}"));
    assert_eq!(search(0), search(0));
    assert_ne!(search(0)["inputs"], search(1)["inputs"]);
}

#[test]
fn saved_cases_catch_the_mistake_and_replace_no_file() {
    let folder = Folder::new();
    write(&folder, "right.simple", "input x|print x");
    write(&folder, "wrong.simple", "input x|if x == 321 let x = 0|print x");
    folder.write("cases/found-1.in", "5\n").write("cases/found-1.out", "5\n");
    folder.write("cases/found-2.out", "");
    for _ in 0..2 {
        let result = compare(&folder, "right.simple wrong.simple wrong.simple --save cases");
        assert_eq!(result["saved"], "cases/found-3.in");
    }
    folder.run("rm cases/found-2.out && cat cases/*").prints("5\n5\n321\n321\n");
    folder.run("toycc test right.simple --cases cases").succeeds();
    assert_eq!(folder.run("toycc test wrong.simple --cases cases").status, 1);
}

#[test]
fn cases_are_tried_first_and_instructions_are_counted_on_them() {
    let folder = Folder::new();
    folder
        .write("cases/a.in", "12 18")
        .write("cases/b.in", "35\r\n14\r\n")
        .write("cases/c.in", "0 1");
    let count = |program: &str| {
        let count_on = |case| {
            let messages =
                folder.run(&format!("toycc run --count {program} < cases/{case}.in")).stderr;
            messages.trim().strip_prefix("instructions: ").unwrap().parse::<u64>().unwrap()
        };
        count_on("a") + count_on("b")
    };
    let done = folder.run("toycc compare gcd.sml gcd.toy --range 1..3 --cases cases --format json");
    assert!(done.stderr.contains("does not halt on `cases/c.in`"), "{done:#?}");
    let report: Value = serde_json::from_str(&done.succeeds()).unwrap();
    assert_eq!(report["scored_inputs"], 2);
    assert_eq!(report["reference_instructions"], count("gcd.sml"));
    assert_eq!(report["programs"][0]["instructions"], count("gcd.toy"));

    write(
        &folder,
        "wrong.simple",
        "input a, b|if a == 35 end|if a == 12 print 6|if a != 12 print 1",
    );
    assert_eq!(difference(&folder, "gcd.sml wrong.simple --range 1..1 --cases cases"), [35.0, 1.0]);
}

#[test]
fn a_score_depends_on_neither_the_search_nor_the_other_programs() {
    let folder = Folder::new();
    folder.run("toycc emit opt sum.toy > better.ir").succeeds();
    let scores = |arguments: &str| {
        let text =
            folder.run(&format!("toycc compare sum.toy {arguments} --format json")).succeeds();
        let report: Value = serde_json::from_str(&text).unwrap();
        [&report["programs"][0]["instructions"], &report["reference_instructions"]]
            .map(|count| count.as_u64().unwrap())
    };
    let [better, reference] = scores("better.ir --effort 0.002");
    assert!(better < reference);
    assert_eq!(scores("better.ir sum.toy --effort 0.005 --seed 9"), [better, reference]);
    assert_eq!(scores("sum.toy --effort 0.002"), [reference, reference]);
}

#[test]
fn a_class_is_read_as_for_grading_and_no_student_can_stall_it() {
    let folder = Folder::new();
    folder.run(&format!("cp -r '{}'/* .", project("examples/assignment").display())).succeeds();
    let ir = "toycc-ir 1|var n int|start:";
    let heavy = "    n = add n, 1|".repeat(5000);
    write(&folder, "class/e_105_1_heavy.ir", &format!("{ir}|{heavy}    goto start"));
    write(
        &folder,
        "class/f_106_2_flood.ir",
        &format!("{ir}|    print_text \"{}\"|    goto start", "x".repeat(9999)),
    );
    write(&folder, "class/g_107_3_dumps.sml", "+4401|+4001");
    write(&folder, "class/h_108_4_broken.toy", " lod 5| print| stop");
    let done =
        folder.run("toycc compare reference.simple --class class --range -9..9 --format json");
    let report = done.json();
    let mut found = Vec::new();
    for row in report["programs"].as_array().unwrap() {
        let what = row["difference"]["kind"].as_str().or(row["verdict"].as_str()).unwrap();
        found.push(format!("{} {what}", row["program"].as_str().unwrap()));
    }
    let expected = [
        "astudent (101) proved",
        "bstudent (102) fault",
        "cstudent (103) proved",
        "dstudent (104) not compared",
        "e (105) too long",
        "f (106) output",
        "g (107) output",
        "h (108) not compared",
    ];
    assert_eq!((done.status, found), (1, expected.map(String::from).to_vec()));
    assert!(report["programs"][3]["reason"].as_str().unwrap().contains("link.html"));
    assert!(report["programs"][7]["reason"].as_str().unwrap().contains("`lod`"));
}

#[test]
fn a_student_is_not_blamed_for_a_file_that_may_not_be_their_program() {
    let folder = Folder::new();
    let right = folder.read("larger.sml");
    let starter = "+4300\n";
    folder.write("class/ann/larger.sml", starter).write("class/ann/mine.txt", &right);
    folder.write("class/bob/larger.sml", &right).write("class/bob/old.txt", "+1100\n+4300\n");
    let command = "toycc compare larger.sml --class class --range -3..3";
    let doubt = "`mine.txt` may be the program instead";

    let done = folder.run(&format!("{command} --save found"));
    assert!(done.stdout.starts_with("ann, larger.sml: not compared\n"), "{done:#?}");
    assert!(
        done.stdout.contains(&format!("note: {doubt}\nbob, larger.sml: the same")),
        "{done:#?}"
    );
    assert!(done.status == 1 && !done.stdout.contains("old.txt") && !folder.path("found").exists());

    // The very file that was asked for is judged, but the doubt is still told.
    folder.write("cases/a.in", "1 2").write("cases/cases.toml", "file = 'larger.sml'");
    let report = folder.run(&format!("{command} --cases cases --format json")).json();
    let [ann, bob] = [0, 1].map(|index| &report["programs"][index]);
    assert_eq!((&ann["verdict"], &ann["doubt"]), (&json!("different"), &json!(doubt)));
    assert_eq!((&bob["verdict"], &bob["doubt"]), (&json!("proved"), &Value::Null));
}

#[test]
fn mistakes_on_the_command_line_are_named() {
    let folder = Folder::new();
    folder.write("empty/notes.txt", "");
    for (arguments, status, cause) in [
        ("gcd.sml", 2, "PROGRAMS"),
        ("gcd.sml gcd.toy --range 5", 2, "LOW..HIGH"),
        ("gcd.sml gcd.toy --range 1...5", 2, "LOW..HIGH"),
        ("gcd.sml gcd.toy --range 9..1", 2, "lower end"),
        ("gcd.sml gcd.toy --range 20000..30000", 2, "it reads -9999..9999"),
        ("gcd.sml gcd.toy --effort 0", 2, "from 0.001"),
        ("gcd.sml gcd.toy --cases empty", 1, "no inputs"),
        ("gcd.sml missing.toy", 1, "cannot read `missing.toy`"),
        ("missing.sml gcd.toy", 1, "cannot read `missing.sml`"),
        ("gcd.sml larger.sml --save gcd.toy", 1, "cannot make the folder"),
    ] {
        folder.run(&format!("toycc compare {arguments}")).fails(status, cause);
    }
}

/// This tests the optimiser, and also that the search's own interpreter can run every example.
#[test]
fn every_example_is_the_same_as_its_optimised_ir() {
    let folder = Folder::new();
    for path in files_in("examples") {
        let name = folder.copy(&path);
        let text = std::fs::read_to_string(&path).unwrap();
        let (_, runs) = toycc::sample_runs::split(&text);
        let flags = runs.first().and_then(|run| run.flags).unwrap_or_default();
        let flags = if flags.contains("--machine") { flags } else { "" };
        for counting in ["--stats", "--max-steps none"] {
            folder.run(&format!("toycc emit opt {name} {flags} {counting} > opt.ir")).succeeds();
            let result = compare(&folder, &format!("{name} opt.ir {flags} --effort 0.01"));
            assert!(result["instructions"].is_u64(), "{name} {counting}: {result}");
        }
    }
}
