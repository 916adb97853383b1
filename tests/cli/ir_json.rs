//! The IR as JSON: `emit --format json`, and reading that back.

use serde_json::{Value, json};
use toycc::{Dialect, Language, Options, Source, StepLimit, Streams};

use crate::support::{Folder, files_in};

const RELEASED: &str = include_str!("../released/ir-1.json");

#[test]
fn json_reads_back_and_runs_the_same() {
    let folder = Folder::new();
    for path in [files_in("examples"), files_in("tests/programs/ir")].concat() {
        let name = folder.copy(&path);
        let input = toycc::sample_runs::suggested_input(&std::fs::read_to_string(&path).unwrap());
        let flags = "--stats --dump --max-steps 3000";
        let run =
            |file| folder.feed(&format!("toycc run {file} -O0 --engine interp {flags}"), &input);
        let expected = run(name.as_str());
        for stage in ["ir", "opt"] {
            let json =
                folder.run(&format!("toycc emit {stage} {name} {flags} --format json")).succeeds();
            assert!(json.is_ascii() && serde_json::from_str::<Value>(&json).is_ok(), "{json}");
            folder.write("stage.json", json);
            assert_eq!(run("stage.json"), expected, "{stage} of {name}");
        }
    }
}

#[test]
fn json_in_the_released_spellings_opens_whole() {
    let folder = Folder::new();
    folder.write("p.json", RELEASED);
    let done = folder.feed("toycc run p.json --stats", "7 4\nhi\n");
    assert!(done.prints("93\n2.667\nHI\n\n9\ncafé\n").stderr.ends_with("steps: 193\n"));
    folder.feed("toycc run p.json", "51 4").fails(3, "51 is too big\n --> tour.src:7");
}

#[test]
fn no_name_and_no_constant_is_changed_on_the_way() {
    let folder = Folder::new();
    let text = "toycc-ir 1\nsource \"s\"\nmemory 2 float and 3 int\ncell 1 = -inf\n\
                message fault \"\\u2028 \\ud83d\\ude00\"\n\
                var if int = -9223372036854775808\nvar step int\nvar read float = 1e300\n\
                var inf float = +nan\nvar showing int\nvar outside int\nvar größe float = 5e-324\n\
                else:\nstep = if\ninf = read\nread = read float\ngröße = add inf, 1.0\n\
                if = if if == outside then step else showing\nprint showing showing showing\n\
                if outside outside 0 to 1 fault fault(if)\nswitch if, -1: goto, else goto\n\
                goto: cold\nhalt\n";
    folder.write("p.ir", text);
    let expected = folder.run("toycc emit ir p.ir").succeeds();
    folder.run("toycc emit ir p.ir --format json | toycc emit ir -").prints(&expected);

    folder.write(
        "p.ir",
        "toycc-ir 1\nmemory 9 int\nmachine radix 16 digits 2 2 unpacked indexed\na:\nhalt",
    );
    let expected = folder.run("toycc emit ir p.ir").succeeds();
    folder.run("toycc emit ir p.ir --format json | toycc emit ir -").prints(&expected);
}

#[test]
fn the_checks_that_reading_adds_are_not_written() {
    let folder = Folder::new();
    folder.write("p.ir", "toycc-ir 1\nvar n int\na:\nn = read int\nn = div 9, n\nprint n\nhalt\n");
    folder.run("toycc emit ir p.ir --format json > p.json").prints("");
    assert_eq!(
        folder.feed("toycc run p.json --count", "2").prints("4\n").stderr,
        "instructions: 4\n"
    );
    folder.feed("toycc run p.json", "0").fails(3, "division by zero");
}

/// A program on one line, with these instructions and then a halt.
fn program_with(instructions: &str) -> String {
    let vars = json!([{"name": "x", "type": "float"}]);
    let blocks = format!(r#"[{{"name": "a", "instrs": [{instructions}, {{"op": "halt"}}]}}]"#);
    format!(r#"{{"toycc-ir": 1, "vars": {vars}, "blocks": {blocks}}}"#)
}

#[test]
fn what_python_writes_is_read() {
    let folder = Folder::new();
    let prints = r#"{"op": "print", "args": [-Infinity], "showing": null}, {"op": "print", "args": [NaN]},
                    {"op": "div", "dest": "x", "args": ["1.0", "x"]}"#;
    folder.write("p.txt", program_with(prints));
    let done = folder.run("toycc run p.txt").fails(3, "x = div 1.0, x ; blocks[0].instrs[2]");
    assert_eq!(done.stdout, "-Infinity\nNaN\n");
}

#[test]
fn an_error_gives_the_path_to_its_mistake_and_marks_it() {
    let folder = Folder::new();
    let first = |instruction, path, cause, marked| {
        (program_with(instruction), format!("blocks[0].instrs[0]{path}: {cause}"), marked)
    };
    let whole = |text: &str, message: &str, marked| (text.to_owned(), message.to_owned(), marked);
    let mistyped = r#"{"op": "add", "dest": "x", "args": ["x", 1]}"#;
    for (text, message, marked) in [
        first(r#"{"op": "ad"}"#, ".op", "expected the name of an instruction", "\"ad\""),
        first(r#"{"op": "print"}"#, "", "`print` needs the field `args`", r#"{"op": "print"}"#),
        first(r#"{"op": "print", "arg": [1]}"#, ".arg", "`print` has no such field", "\"arg\""),
        first(r#"{"op": "print", "args": 1}"#, ".args", "expected a list, found `1`", "1"),
        first(r#"{"op": "print", "args": []}"#, ".args", "`print` needs more items", "[]"),
        first(r#"{"op": "print", "args": [1, 2]}"#, ".args[1]", "`print` takes only 1 item", "2"),
        first(r#"{"op": "print", "args": ["y"]}"#, ".args[0]", "there is no variable `y`", "\"y\""),
        first(
            r#"{"op": "print", "args": ["x, x"]}"#,
            ".args[0]",
            "expected a variable",
            "\"x, x\"",
        ),
        first(r#"{"op": "print", "args": [true]}"#, ".args[0]", "expected a variable", "true"),
        first(
            r#"{"op": "spend", "args": [9223372036854775808]}"#,
            ".args[0]",
            "this integer",
            "9223372036854775808",
        ),
        first(r#"{"op": "goto", "labels": ["b"]}"#, ".labels[0]", "there is no block `b`", "\"b\""),
        first(r#"{"op": "step", "at": -1}"#, ".at", "expected a number from 0", "-1"),
        first(r#"{"op": "step", "at": 1, "at": 2}"#, ".at", "this field is given twice", "\"at\""),
        first(mistyped, "", "the second operand must be float, but is int", mistyped),
        whole(r#"{"toycc-ir": 2, "new": 0}"#, "toycc-ir: this is IR version 2", "2"),
        whole(r#"{"blocks": []}"#, "the program needs the field `toycc-ir`", r#"{"blocks": []}"#),
        whole("{'toycc-ir': 1}", "expected a field's name in double quotes", "'"),
        whole(r#"done {"toycc-ir": 1}"#, "expected a value, found `done`", "done"),
        whole(r#"{"toycc-ir": 1, "blocks": ["#, "expected a value, but the file ends", "["),
        whole(&format!(r#"{{"blocks": {}"#, "[".repeat(100_000)), "this is nested too deeply", "["),
    ] {
        let done = folder.write("p.json", &text).run("toycc check p.json --format json");
        let error = &done.json()[0];
        assert!(error["message"].as_str().unwrap().starts_with(&message), "{message}: {error}");
        let [start, end] =
            ["column", "end_column"].map(|it| error[it].as_u64().unwrap() as usize - 1);
        assert_eq!((done.status, &text[start..end]), (1, marked));
    }
}

#[test]
fn the_column_is_right_far_along_a_line() {
    let text = program_with(&format!("{}7", r#"{"op": "step"}, "#.repeat(500)));
    let place = format!("--> p.json:1:{}\n", text.find('7').unwrap() + 1);
    let done = Folder::new().write("p.json", text).run("toycc run p.json").fails(1, &place);
    assert!(done.stderr.starts_with("error: blocks[0].instrs[500]: expected an object"));
}

#[test]
fn sml_in_a_json_file_is_still_sml() {
    let folder = Folder::new();
    folder.write("p.json", "[1003, 1103, 4300]").feed("toycc run p.json", "5").prints("5\n");
    folder.run("toycc emit asm sum.toy --format json").fails(2, "`ir` and `opt`");
}

/// Each copy has one of its words replaced by another of them, or by something awkward.
#[test]
fn mangled_json_is_refused_or_runs() {
    let words: Vec<&str> = RELEASED.split_inclusive([' ', ',', ':', '[', ']', '{', '}']).collect();
    let words: Vec<&str> = words.into_iter().filter(|word| !word.trim().is_empty()).collect();
    let awkward =
        ["", "null", "-1", "0", "1e999", "4294967295", "\"\"", "\"é;\"", "[]", "{}", "\"\\ud800\""];
    let mut dialect = Dialect::default();
    dialect.language = Some(Language::Ir);
    let mut options = Options::default();
    options.level = toycc::OptLevel::O0;
    options.max_steps = StepLimit::Steps(500);
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    const COPIES: usize = 600;
    for _ in 0..COPIES {
        let index = random.usize(..words.len());
        let (_, separator) = words[index].split_at(words[index].len() - 1);
        let other = words[random.usize(..words.len())];
        let new =
            if random.bool() { &other[..other.len() - 1] } else { random.choice(awkward).unwrap() };
        let text = [&words[..index], &[new, separator], &words[index + 1..]].concat().concat();
        let source = Source::new("p.json", text).unwrap();
        match toycc::parse(&source, &dialect) {
            Ok(parsed) => {
                let (mut output, mut messages) = (Vec::new(), Vec::new());
                let mut input = &b"7 4\nhi\n"[..];
                parsed.lower(&options).interpret(Streams::new(
                    &mut input,
                    &mut output,
                    &mut messages,
                ));
                accepted += 1;
            }
            Err(rejected) => assert!(rejected.diagnostics()[0].render(&source).contains("p.json:")),
        }
    }
    assert!((10..COPIES / 2).contains(&accepted), "{accepted}");
}
