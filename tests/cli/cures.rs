//! Beginners' mistakes. Each is reported, and doing as the message says leaves a program that has no
//! messages and prints what was meant.

use toycc::{Dialect, Source};

use crate::support::Folder;

/// `text` with the first message's cure applied: the lines after "write" replace what it marks.
#[track_caller]
fn cured(folder: &Folder, name: &str, text: &str) -> String {
    let report = folder.write(name, text).run(&format!("toycc check {name} --format json")).stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    let rewrite = |message: &serde_json::Value| {
        let (_, lines) = message["help"].as_str()?.split_once("; write ")?;
        let indent = if lines.ends_with("indent it") { " " } else { "" };
        let lines: Vec<&str> = lines.split('`').skip(1).step_by(2).collect();
        let place =
            ["line", "column", "end_column"].map(|key| message[key].as_u64().unwrap() as usize - 1);
        Some((indent.to_owned() + &lines.join("\n "), place))
    };
    let found = report.as_array().unwrap().iter().find_map(rewrite);
    let (cure, [line, start, end]) =
        found.unwrap_or_else(|| panic!("{text}\nhas no cure: {report:#}"));
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    lines[line].replace_range(start..end, &cure);
    lines.join("\n")
}

/// Each case is a mistake to put in the place of `?`, and the output of the cured program.
fn check_cures(name: &str, frame: &str, cases: &[(&str, &str)]) {
    let folder = Folder::new();
    for (mistake, output) in cases {
        let text = cured(&folder, name, &frame.replace('?', mistake));
        let done = folder
            .write(name, &text)
            .feed(&format!("toycc run {name} --deny-warnings --engine interp"), "9");
        let printed = done.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(
            (done.status, &*printed),
            (0, *output),
            "{mistake} became\n{text}\n{}",
            done.stderr
        );
    }
}

fn messages(name: &str, text: &str) -> String {
    let source = Source::new(name, text).unwrap();
    let diagnostics = match toycc::parse(&source, &Dialect::default()) {
        Ok(parsed) => parsed.warnings().to_vec(),
        Err(rejected) => rejected.diagnostics().to_vec(),
    };
    diagnostics.iter().map(|diagnostic| diagnostic.render(&source)).collect()
}

const TOY: &str = " load 100\n?\n print\n stop\nx 5\ntotal 7\n";

#[test]
fn toy_code_that_would_be_a_comment() {
    let cases = [
        (" print x", "5 5"),
        (" print 3", "3 3"),
        (" print x, total", "5 7 7"),
        (" print x + 1", "6 6"),
        (" get x\n load x", "9"),
        (" get 4", "4"),
        (" add x total", "12"),
        (" sub total 1", "6"),
        (" load x + 1", "6"),
        (" load x * total - 1", "34"),
        (" load x -1", "4"),
        (" add x + 1", "106"),
        (" store x 3\n load x", "3"),
        (" store x = total + 1", "8"),
        (" ifzero x done\n load 1\ndone", "1"),
    ];
    check_cures("p.toy", TOY, &cases);
}

#[test]
fn toy_in_other_words() {
    let cases = [
        ("subtract 1", "99"),
        ("multiply by x", "500"),
        ("DIVIDE 4", "25"),
        ("input", "9"),
        ("read x", "9"),
        ("output total", "7 7"),
        ("print(x)", "5 5"),
        ("go to next\nnext sub 1", "99"),
        ("if zero done\n load 1\ndone", "1"),
        ("if positive go to done\n load 1\ndone", "100"),
        ("x = x + 1", "6"),
        ("total += 2", "9"),
        ("x++", "6"),
        ("x=3", "3"),
    ];
    check_cures("p.toy", &TOY.replace('?', " ?"), &cases);
    check_cures("p.toy", "load 100\n?\nprint\nstop\nx 5\ntotal 7\n", &cases);
    check_cures("p.toy", " load 1\n print\n?\n", &[(" halt", "1"), ("HALT", "1"), ("end", "1")]);
}

#[test]
fn toy_operands_and_labels_with_punctuation() {
    let cases = [
        (" load x+1", "6"),
        (" load total-x", "2"),
        (" load -x", "-5"),
        (" add x, total", "12"),
        (" add x,1", "6"),
        (" load [x]", "5"),
        (" load #8", "8"),
        (" store in x\n load x", "100"),
        (" ifpos goto done\n load 1\ndone", "100"),
        (" ifpos done:\n load 1\ndone:", "100"),
    ];
    check_cures("p.toy", TOY, &cases);
    let cases = ["x, 4", "x,4", "x=4", "x = 4", " x = 4"].map(|line| (line, "4"));
    check_cures("p.toy", " load x\n print\n stop\n?\n", &cases);
}

#[test]
fn sandbox_in_other_words() {
    let cases = [
        ("ADD a, a, 1", "6"),
        ("ADD a,a,1", "6"),
        ("MUL a, 2, 3", "6"),
        ("PRINT a, b", "5 7 5"),
        ("SET a b+1", "8"),
        ("SET a b * 2 + 1", "15"),
        ("SET a -b", "-7"),
        ("SET a = 1", "1"),
        ("PRINT a+b", "12 5"),
        ("PRINT(b)", "7 5"),
        ("a = 1", "1"),
        ("a = a * b", "35"),
        ("a++", "6"),
        ("LET a = b - 1", "6"),
        ("MOV a, b", "7"),
        ("GOTO 4", "5"),
        ("IF a < b GOTO 5\nPRINT b", "5"),
        ("IF a >= b THEN GOTO 5\nPRINT b", "7 5"),
    ];
    check_cures("p.sbx", "SET a 5\nSET b 7\n?\nPRINT a\n", &cases);
    check_cures("p.sbx", "PRINT 1\n?\n", &[("HALT", "1"), ("quit", "1")]);
}

#[test]
fn what_cannot_be_written_is_explained_and_never_declared() {
    for (name, text, advice) in [
        ("p.toy", " print \"hello\"\n stop\n", "no text"),
        ("p.toy", " load x[1]\n stop\nx 0\n", "no arrays"),
        ("p.toy", " store x+1\n stop\nx 0\n", "no arithmetic"),
        ("p.toy", "top get\n if x > 0 goto top\n stop\n", "only tests"),
        ("p.sbx", "PRINT \"hello\"\n", "no text"),
        ("p.sbx", "PRINT \"hello, world\"\n", "no text"),
        ("p.sbx", "SET a 1\nADD a a+1 2\n", "no arithmetic"),
        ("p.sbx", "SET a 1e3\n", "in digits"),
        ("p.sbx", "top:\nGOTO top\n", "no labels"),
        ("p.sbx", "INPUT a\n", "no input"),
    ] {
        let said = messages(name, text);
        let is_harmful = said.contains("declare it") || said.contains("a value first");
        assert!(said.contains(advice) && !is_harmful, "{said}");
    }
    let fault = Folder::new().write("p.sbx", "SET a 1\nSET b a+1\n").run("toycc run -q p.sbx");
    assert!(!fault.fails(3, "no arithmetic").stderr.contains("SET a+1"));
}

#[test]
fn comments_in_plain_prose_get_no_warning() {
    for line in [
        " get a number",
        " get input",
        " get (x)",
        " print it",
        " print result",
        " print the total",
        " print total so far",
        " print - total",
        " print \"x\" is what they asked for",
        " print # x",
        " load x again",
        " load x - the first number",
        " load x x is 5",
        " add 1 to x",
        " add x (total)",
        " add x ; + 1",
        " store total total = total + x",
        " sub 1 -- count down",
        "read get",
        "output:",
        "start",
    ] {
        assert_eq!(messages("p.toy", &TOY.replace('?', line)), "", "{line}");
    }
    assert_eq!(messages("p.toy", " load my-total\n stop\nmy-total 1\ninput 0\nend\n"), "");
    assert_eq!(messages("p.sbx", "SET a+b 1\nPRINT a+b # a, and b\n"), "");
}

#[test]
fn a_file_under_another_languages_extension() {
    let folder = Folder::new();
    let programs = [
        ("toy", "toy", " load 7\n print\n stop\n"),
        ("sml", "sml", "+1102\n+4300\n+0007\n"),
        ("sandbox", "sbx", "SET a 7\nPRINT a\n"),
    ];
    for (language, own, text) in programs {
        for (_, other, _) in programs.iter().filter(|(_, other, _)| *other != own) {
            let flag = format!("--lang {language}");
            let done =
                folder.write(&format!("p.{other}"), text).run(&format!("toycc run p.{other}"));
            assert_eq!(done.fails(1, &flag).stderr.matches("error").count(), 1);
            folder.run(&format!("toycc run p.{other} {flag} --deny-warnings")).prints("7\n");
        }
    }
}

#[test]
fn faults_show_their_values_on_every_engine() {
    let folder = Folder::new();
    let countdown = "top load 60\n mod n\n load n\n sub 1\n store n\n goto top\nn 40\n";
    for (name, text, cause) in [
        ("p.toy", countdown, "60 is divided by `n`, which is 0"),
        ("p.toy", " get\n div 0\n stop\n", "2.5 is divided by 0"),
        (
            "p.sbx",
            "SET a 9\nSUB a a 1\nADD b a 4\nDIV c b a\nBEQ -4 0 0\n",
            "4 is divided by `a`, which is 0",
        ),
        ("p.sbx", "SET a 2\nSUB a a 3\nPOW c a 0.5\nBEQ -3 0 0\n", "-1 to the power 0.5"),
        ("p.sbx", "SET a 3\nSUB a a 1\nPOW c a -2\nBEQ -3 0 0\n", "0 to a negative power, -2,"),
    ] {
        for engine in crate::support::ENGINES {
            for level in [0, 2] {
                let command = format!("{engine} -q {name} -O{level}");
                folder.write(name, text).feed(&command, "2.5").fails(3, cause);
            }
        }
    }
}
