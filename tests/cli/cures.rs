//! Beginners' mistakes. Each is reported, and doing as the message says leaves a program that has no
//! messages and prints what was meant.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;
use toycc::{Dialect, Source};

use crate::support::{Folder, quoted};

/// Each message's line, the columns that it marks, and its help.
fn helps(folder: &Folder, name: &str, text: &str) -> Vec<(usize, Range<usize>, String)> {
    let report = folder.write(name, text).run(&format!("toycc check {name} --format json"));
    assert!(report.status < 2, "{}", report.stderr);
    let report: Vec<serde_json::Value> = serde_json::from_str(&report.stdout).unwrap();
    let mut helps = Vec::new();
    for message in report {
        let place = ["line", "column", "end_column"].map(|key| message[key].as_u64());
        if let ([Some(line), Some(start), Some(end)], Some(help)) =
            (place, message["help"].as_str())
        {
            helps.push((line as usize - 1, start as usize - 1..end as usize - 1, help.to_owned()));
        }
    }
    helps
}

/// The lines that a help gives in place of the text that its message marks.
fn rewrite(help: &str) -> Option<Vec<&str>> {
    if help.ends_with("; remove it") {
        return Some(Vec::new());
    }
    let lines = match help.split_once("; write ") {
        Some((_, lines)) => lines,
        None => help.strip_prefix("did you mean ")?,
    };
    let lines = quoted(lines.split(", and after the block").next()?);
    if lines.is_empty() { None } else { Some(lines) }
}

/// `text` with the first cure for each line applied to the letter. `rem foot` marks a block's end.
#[track_caller]
fn cured(folder: &Folder, name: &str, text: &str) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    let mut changed = HashSet::new();
    for (line, marked, help) in helps(folder, name, text) {
        let Some(new) = rewrite(&help) else { continue };
        if !changed.insert(line) {
            continue;
        }
        let indent = if help.ends_with("indent it") { " " } else { "" };
        let offset = |column| lines[line].chars().take(column).map(char::len_utf8).sum::<usize>();
        let marked = offset(marked.start)..offset(marked.end);
        lines[line].replace_range(marked, &(indent.to_owned() + &new.join("\n ")));
        for change in help.split("change the distance on line ").skip(1) {
            let words: Vec<&str> = change.split([' ', ',']).collect();
            let branch = words[0].parse::<usize>().unwrap() - 1;
            lines[branch] = lines[branch].replacen(words[2], words[4], 1);
        }
        if let Some((_, foot)) = help.split_once("last statement put ") {
            let end = lines.iter().position(|line| line == "rem foot").unwrap();
            lines[end] = quoted(foot).join("\n");
        }
    }
    assert!(!changed.is_empty(), "{text}\nhas no cure: {}", messages(name, text));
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
        (" get store x\n load x", "9"),
        (" load 1; add x", "6"),
        (" get; print; add x", "9 14"),
        (" sub x from 12", "7"),
        (" add 1 to x\n load x", "6"),
        (" div 10 by x", "2"),
        (" add 1 add 2", "103"),
        (" load 1 000", "1000"),
        (" ifzero top else done\ntop load 1\ndone", "100"),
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
        ("subtract 2 from x", "3"),
        ("divide x by 2", "2.5"),
        ("multiply x total", "35"),
        ("inc", "101"),
        ("dec x\n load x", "4"),
        ("mov x, 3\n load x", "3"),
        ("let x = 3\n load x", "3"),
        ("x = input()\n load x", "9"),
        ("x = total + 2 * x", "17"),
        ("x = (x + 1) * 2", "12"),
        ("x = x^2", "25"),
        ("x = x + 1 // count", "6"),
        ("add5", "105"),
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
        (" add one", "101"),
        (" store 3 in x\n load x", "3"),
        ("2 load 8", "8"),
        (" store in x\n load x", "100"),
        (" ifpos goto done\n load 1\ndone", "100"),
        (" ifpos done:\n load 1\ndone:", "100"),
    ];
    check_cures("p.toy", TOY, &cases);
    let cases =
        ["x, 4", "x,4", "x=4", "x = 4", " x = 4", "var x 4", "x: .word 4"].map(|line| (line, "4"));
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
        ("ADD a 1", "6"),
        ("ADD 1 to a", "6"),
        ("DIV a by 2", "2.5"),
        ("ADD 1 2 a", "3"),
        ("ADD a = b + 2", "9"),
        ("MUL a b 2 3", "42"),
        ("SET 4 a", "4"),
        ("SET a to 4", "4"),
        ("LOAD a 4", "4"),
        ("int a = 4;", "4"),
        ("SET a 4 ; four", "4"),
        ("SET a 4; PRINT b", "7 4"),
        ("SET a 4\nSQRT a", "2"),
        ("a = sqrt(b + 2)", "3"),
        ("a = a + b * 2", "19"),
        ("PRINT a b", "5 7 5"),
        ("PRINT $b", "7 5"),
        ("top: SUB a a 2\nBGT top a 0", "-1"),
        ("SUB a a 2\nBGT a 0 -2", "-1"),
        ("SUB a a 2\nBGT -2 a > 0", "-1"),
        ("a = a * 2 - 6\nBGT -2 a 0", "-2"),
        ("BLT 1 a b\na = b * 2 + 1", "5"),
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
        ("p.sbx", "GOTO top\n", "how many lines to skip"),
        ("p.sbx", "INPUT a\n", "no input"),
        ("p.toy", " print \"x:\" x\n stop\nx 0\n", "no text"),
        ("p.toy", " add x x 2\n stop\nx 0\n", "each other one"),
        ("p.toy", " add acc\n stop\n", "has no name"),
        ("p.toy", " get\n store n1\n add n3\n stop\nn1 0\n", "and then its value"),
        ("p.toy", " sum x\n stop\nx 0\n", "Toy has only"),
        ("p.toy", " mov x, y\n stop\n", "to copy a value"),
        ("p.toy", " + 2\n stop\n", "arithmetic is `add`"),
        ("p.toy", "top get\n jnz top\n stop\n", "jump over a `goto`"),
        ("p.toy", " ifzero stop\n stop\n", "not an instruction"),
        ("p.toy", "x = x * x + x * x\n stop\n", "no formulas"),
        ("p.toy", " load x\n stop\nx, y 5\n", "a line of its own"),
        ("p.toy", " load my total\n stop\nmy total 5\n", "no spaces"),
        ("p.sbx", "SET a 1\nADD a a c\nPRINT c\n", "the result comes first"),
        ("p.sbx", "SET a 1\nPRINT 2a\n", "a `MUL` of its own"),
        ("p.sbx", "SET a 1\nPRINT a\nBGT 2 a 0\n", "does nothing"),
        ("p.sbx", "SET a 1\nSTORE a b\n", "destination first"),
        ("p.sbx", "PRINT pi\n", "3.14159"),
        ("p.sbx", "PRINT hello\n", "no text"),
        ("p.sbx", "CMP a 5\n", "compares two values itself"),
        ("p.sbx", "EXP b a\n", "has only ADD"),
        ("p.sbx", "b = a % 2\n", "no remainder"),
        ("p.toy", " get\n store x\n y = x // 2\n stop\nx 0\n", "does not divide"),
        ("p.toy", " print x // x + 1 # half\n stop\nx 1\n", "does not divide"),
        ("p.sasm", "read x\ny = x // 2\nwrite y\nhalt\n", "does not divide"),
        ("p.sbx", "SET n 8\ny = (n + 1) // n\n", "does not divide"),
        ("p.toy", " load x\n stop\nx 2 + 3\n", "only a comment"),
        ("p.toy", " load 1 500\n stop\n", "no spaces"),
        ("p.toy", " load 1 into x\n stop\nx 1\n", "only a comment"),
        ("p.sbx", "SET n 2\nPRINT n\nIF n > 0 GOTO 20\n", "how many lines to skip"),
        ("p.sbx", "SET n 2\nPRINT n\nSUB n n 1\nBGT 2 n 0\n", "to line 2, make it -3"),
        ("p.sbx", "SET n 2\nwhile n > 0\nSUB n n 1\nend\n", "no blocks"),
    ] {
        let said = messages(name, text);
        let is_harmful = [" 0`\n", "a value first", "did you mean", "; write `"]
            .iter()
            .any(|it| said.contains(it));
        assert!(said.contains(advice) && !is_harmful, "{said}");
    }
    let fault = Folder::new().write("p.sbx", "SET a 1\nSET b a+1\n").run("toycc run -q p.sbx");
    assert!(!fault.fails(3, "no arithmetic").stderr.contains("SET a+1"));
}

#[test]
fn a_jump_to_a_basic_line_number_reaches_that_line() {
    let text = "10 SET n 2\n20 PRINT n\n30 SUB n n 1\n40 IF n > 0 GOTO 20\n";
    let said = messages("p.sbx", text);
    assert!(said.contains("write `BGT -3 n 0`"), "{said}");
}

const SIMPLE: &str = "10 let x = 5\n20 let y = 7\n30 ?\n40 print x\n50 end\n";

#[test]
fn simple_assignments_and_arithmetic() {
    let cases = [
        ("let x = 2(x+1)", "12"),
        ("let x = 2x + 3y", "31"),
        ("let x = (x + 1)(x - 1)", "24"),
        ("x = y mod 4", "3"),
        ("let x = x ** 2 × 2", "50"),
        ("x *= y - 5", "10"),
        ("let x -= 1", "4"),
        ("x =+ 1", "6"),
        ("x++", "6"),
        ("--x", "4"),
        ("let x == 1", "1"),
        ("x := 1", "1"),
        ("set x to 1", "1"),
        ("int x = 1;", "1"),
        ("let x = 1,000", "1000"),
        ("let y = 1, x = y + 1", "2"),
        ("y = 1 : x = y + 1", "2"),
        ("let x = 1; print y", "7 1"),
        ("x = 1 // the first", "1"),
        ("# let x = 1", "5"),
        ("data = 2 : x = data", "2"),
    ];
    check_cures("p.simple", SIMPLE, &cases);
    check_cures("p.simple", "let a = 3\n?\nend\n", &[("print a x 4", "12")]);
    let numbers =
        ["10. print 1", "10: print 1", "10) print 1", "10print 1"].map(|line| (line, "1"));
    check_cures("p.simple", "goto 10\n?\nend\n", &numbers);
}

#[test]
fn simple_input_and_output() {
    let cases = [
        ("print x y", "5 7 5"),
        ("print y, 1,000", "7 1000 5"),
        ("print \"x is \" + x + \"!\"", "x is 5 ! 5"),
        ("print \"sum\" x + y", "sum 12 5"),
        ("print \"y\"; y", "y 7 5"),
        ("print(\"y\", y)", "y 7 5"),
        ("print 'a  b'", "a b 5"),
        ("print hello world", "hello world 5"),
        ("printy", "7 5"),
        ("prnt y", "7 5"),
        ("display y", "7 5"),
        ("input y x\ndata 1, 2", "2"),
        ("input \"n\"; x", "n 9"),
        ("x = int(input(\"n\"))", "n 9"),
        ("input n$\nprint \"hi \" + n$, y", "hi 9 7 5"),
        ("sinput s\nprint \"hi\" s", "hi 9 5"),
    ];
    check_cures("p.simple", SIMPLE, &cases);
}

#[test]
fn simple_choices_and_loops() {
    let cases = [
        ("go to line 40\nprint y", "5"),
        ("if x => 5 goto40\nprint y", "5"),
        ("if (x < y) 40\nprint y", "5"),
        ("if x goto 40\nprint y", "5"),
        ("if 1 < y < x goto 40\nprint y", "7 5"),
        ("if x > y then print 1 : print 2", "5"),
        ("if x mod 2 = 1 then x = 1 else x = 0", "1"),
        ("if x > y then\nprint 1\nelseif x > 1 then\nprint 2\nelse\nprint 3\nend if", "2 5"),
        ("if (x < y) {\nif (x > y) {\nprint 1\n}\nprint 2\n} else {\nprint 3\n}", "2 5"),
        ("if x < y:\n      print(1)\n else:\n      print(2)\nrem foot", "1 5"),
        ("while x < y\nprint x\nx += 1\nwend", "5 6 7"),
        ("while x < y:\n    x += 1\nrem foot", "7"),
        ("do\nx -= 2\nloop until x < 0", "-1"),
        ("for i in range(3):\nprint i\nnext", "0 1 2 5"),
        ("for i in range(y, x, -1)\nprint i\nendfor", "7 6 5"),
        ("for (int i = 0; i < x; i += 2) {\nprint i\n}", "0 2 4 5"),
        ("for (i = 2; i >= 1; i--)\n{\nprint i\n}", "2 1 5"),
        ("for i = 1 to 2\nfor j = 3 to 4\nprint i * j\nnext j, i", "3 4 6 8 5"),
        ("for i = 1 to 2 : print i : next", "1 2 5"),
    ];
    check_cures("p.simple", SIMPLE, &cases);
}

#[test]
fn what_simple_cannot_be_sure_of_is_explained_and_never_rewritten() {
    for (mistake, advice) in [
        ("print 1/2x", "needs its `*`"),
        ("let x = y x 2", "need an operator"),
        ("print 2O", "only digits"),
        ("if x == 1 or 2 goto 40", "its own `if`"),
        ("print x // 2", "drops the fraction"),
        ("print(f\"x is {x}\")", "commas separate"),
        ("printf(\"%d\", x)", "no formats"),
        ("print \"x is %d\", x", "no formats"),
        ("float x = 5", "`--float`"),
        ("let n$ = \"Ada\"", "only be read by `sinput`"),
        ("let my total = 4", "no spaces"),
        ("let x, y = 1, 2", "one variable"),
        ("print sqrt(x)", "`x ^ 0.5`"),
        ("print max(x, y)", "no functions"),
        ("print area(x)", "no functions"),
        ("print |x|", "takes the sign off"),
        ("print xy", "`x * y`"),
        ("print x³", "`x ^ 3`"),
        ("print x(y + 1)", "to multiply"),
        ("dim a(3, 3)", "one index"),
        ("return x", "returns no values"),
        ("wend", "a loop is"),
        ("break", "to leave a loop"),
        ("if x > y print 1\nelse: print 2", "only a label"),
        ("sinput s\nprint s", "`sprint s`"),
        ("sprint x", "`print` goes with"),
        ("for i = 3 to 1\nnext", "`step -1`"),
        ("for i = 1 to 3\nfor i = 1 to 2\nnext\nnext", "a variable of its own"),
        (&format!("x = 1{}", " + 1".repeat(40)), "starts with `let`"),
    ] {
        let said = messages("p.simple", &SIMPLE.replace('?', mistake));
        let is_harmful =
            ["; write `", "did you mean", "give it a value"].iter().any(|it| said.contains(it));
        assert!(said.contains(advice) && !is_harmful, "{said}");
    }
    for sound in [
        "let x = 1 ; print y",
        "print 100,200, 1, 000",
        "print \"5%discount, 5% d\", x, \"%d\"",
        "let x = 1; print it later",
        "for x = 1 to 2\nnext\nfor x = 1 to 2\nnext",
    ] {
        assert_eq!(messages("p.simple", &SIMPLE.replace('?', sound)), "");
    }
}

/// A condition on x = 5 and y = 7, and whether it holds.
fn condition(random: &mut Rng, depth: u32) -> (String, bool) {
    if depth == 0 {
        let (name, value) = random.choice([("x", 5), ("y", 7)]).unwrap();
        let other = random.i32(5..8);
        let tests = [
            ("<", value < other),
            (">=", value >= other),
            ("=", value == other),
            ("<>", value != other),
        ];
        let (symbol, holds) = random.choice(tests).unwrap();
        return (format!("{name} {symbol} {other}"), holds);
    }
    let (left, left_holds) = condition(random, depth - 1);
    let (right, right_holds) = condition(random, depth - 1);
    match random.u32(..3) {
        0 => (format!("not ({left})"), !left_holds),
        1 => (format!("({left} or {right})"), left_holds || right_holds),
        _ => (format!("{left} && {right}"), left_holds && right_holds),
    }
}

#[test]
fn a_condition_turned_into_jumps_holds_when_it_did() {
    let mut random = Rng::with_seed(1);
    let mut program = String::new();
    let mut meant = String::new();
    for index in 0..200 {
        let (test, holds) = condition(&mut random, 1 + index % 3);
        program += &match index % 4 {
            0 => format!("if {test} then print 1 else print 0\n"),
            1 => format!("if {test} then\nprint 1\nelse\nprint 0\nend if\n"),
            2 => format!("let z = 1\nif {test} goto l{index}\nlet z = 0\nl{index}: print z\n"),
            _ => format!("let z = 0\nif {test} let z = 1\nprint z\n"),
        };
        meant += if holds { "1 " } else { "0 " };
    }
    check_cures("p.simple", SIMPLE, &[(&program, &(meant + "5"))]);
}

#[test]
fn whatever_is_typed_no_cure_panics_and_simples_all_parse() {
    let words = "let if for next print input goto else while then to in range and not mod int dim data \
                 load store add mov inc SET ADD PRINT BGT x y n 1 2x 000 é \"a\" \" ' “ ( ) [ ] { } , : ; $ \
                 = += < > + - * / // # ! . ^ top:";
    let words: Vec<&str> = words.split_whitespace().collect();
    let folder = Folder::new();
    let mut random = Rng::with_seed(2);
    let mut offered = Vec::new();
    for name in ["p.simple", "p.toy", "p.sbx"].repeat(4) {
        let mut text = String::new();
        for _ in 0..900 {
            text += words[random.usize(..32)];
            for _ in 0..random.u32(..7) {
                text += random.choice([" ", " ", ""]).unwrap();
                text += random.choice(&words).unwrap();
            }
            text += "\n";
        }
        for (_, _, help) in helps(&folder, name, &text) {
            let is_about_number = help.contains("a line's number");
            if name == "p.simple" && help.contains("; write ") && !is_about_number {
                offered.extend(rewrite(&help).unwrap().into_iter().map(String::from));
            }
        }
    }
    assert!(offered.len() > 50, "{offered:?}");
    let said = messages("p.simple", &offered.join("\n"));
    assert!(!said.contains("error: expected") && !said.contains("error: unknown"), "{said}");
}

#[test]
fn a_function_that_faults_is_not_told_to_be_a_larger_array() {
    let done = Folder::new().write("p.simple", "print abs(-9)\nend\n").run("toycc run -q p.simple");
    assert!(!done.fails(3, "no functions").stderr.contains("dim"));
}

/// The quoted strings of each test in this file that has a program called `name`. Most are mistakes.
fn mistakes_tested_in(name: &str) -> Vec<String> {
    let mut mistakes = Vec::new();
    for test in include_str!("cures.rs").split("#[test]").filter(|test| test.contains(name)) {
        for line in test.replace("\\\"", "\0").lines() {
            for string in line.split('"').skip(1).step_by(2) {
                if string.contains([' ', '(', '=']) {
                    mistakes.push(string.replace('\0', "\"").replace("\\n", "\n"));
                }
            }
        }
    }
    mistakes
}

/// Drops, swaps or splices in a few of the tokens of `text`, or of its characters.
fn spoiled(random: &mut Rng, text: &str, donor: &str) -> String {
    const ODD: &str = "éİß²×“”’\u{a0}\u{2003}\u{301}😀\t\n \"\\(){}:;,.=-#/%09";
    let by_character = random.bool();
    let ends_piece = |c: char| by_character || !c.is_alphanumeric();
    let mut pieces: Vec<&str> = text.split_inclusive(ends_piece).collect();
    let mut spare: Vec<&str> = donor.split_inclusive(ends_piece).collect();
    spare.extend(["//", "9223372036854775807", "-9223372036854775808"]);
    for _ in 0..random.u32(1..4) {
        let place = random.usize(..pieces.len());
        let other = random.usize(..pieces.len());
        match random.u32(..5) {
            0 => pieces[place] = "",
            1 => pieces.swap(place, other),
            2 => pieces.truncate(place + 1),
            3 => pieces.insert(place, spare[random.usize(..spare.len())]),
            _ => {
                let odd: Vec<&str> = ODD.split_inclusive(|_| true).collect();
                pieces.insert(place + random.usize(..2), odd[random.usize(..odd.len())]);
            }
        }
    }
    pieces.concat()
}

#[test]
fn no_spoiled_mistake_makes_a_message_panic() {
    let mut random = Rng::with_seed(3);
    let sandbox = "SET a 5\nSET b 7\n?\nPRINT a\n";
    let mut panics = Vec::new();
    for (name, frame) in [("p.toy", TOY), ("p.simple", SIMPLE), ("p.sbx", sandbox)] {
        let mistakes = mistakes_tested_in(name);
        let mut with_cures = 0;
        for _ in 0..2000 {
            let [mistake, donor] = [(); 2].map(|()| random.choice(&mistakes).unwrap());
            let frame = random.choice([frame, frame, "?"]).unwrap();
            let text = frame.replace('?', &spoiled(&mut random, mistake, donor));
            match std::panic::catch_unwind(|| messages(name, &text)) {
                Ok(said) => with_cures += usize::from(said.contains("; write ")),
                Err(_) => panics.push((name, text)),
            }
        }
        assert!(with_cures > 100, "only {with_cures} programs like {name} reached a cure");
    }
    assert!(panics.is_empty(), "{panics:#?}");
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
        " add 1 to the total",
        " add x add 5",
        " add 1; add x; and so on",
        " add x (total)",
        " add x ; + 1",
        " store total total = total + x",
        " sub 1 -- count down",
        " load x print",
        " store x store x",
        " add x ; stop",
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
