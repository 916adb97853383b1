//! Simple: its translation to SML, its limits, and the tools on it.

use crate::support::{Folder, project};

const COUNTDOWN: &str =
    "10 input n\n20 if n <= 0 goto 60\n30 print n\n40 let n = n - 1\n50 goto 20\n60 end\n";

/// Each row that is a word, as `address word`.
fn words(folder: &Folder, flags: &str) -> String {
    let listing = folder.run(&format!("toycc emit words -q p.simple {flags}")).succeeds();
    let code = listing.lines().map(|row| row.split(';').next().unwrap().trim());
    code.filter(|code| !code.is_empty()).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_words_are_the_textbooks() {
    let folder = Folder::new();
    folder.write("p.simple", COUNTDOWN);
    assert_eq!(
        words(&folder, "-O0"),
        "00 +1099, 01 +2099, 02 +3198, 03 +4112, 04 +4212, 05 +1199, 06 +2099, 07 +3197, 08 +2196, \
         09 +2096, 10 +2199, 11 +4001, 12 +4300, 96 +0000, 97 +0001, 98 +0000, 99 +0000"
    );
    assert_eq!(
        words(&folder, "-O2"),
        "00 +1099, 01 +2099, 02 +3198, 03 +4110, 04 +4210, 05 +1199, 06 +2099, 07 +3197, 08 +2199, \
         09 +4001, 10 +4300, 97 +0001, 98 +0000, 99 +0000"
    );
    folder.feed("toycc emit mnemonics p.simple > p.sasm && toycc run p.sasm", "2").prints("2\n1\n");

    // The target of `let` comes first, a sign's 0 where the sign stands, and a halt is added.
    folder
        .write("p.simple", "top: let y = -x * -2\nif y + 1 > y - 1 goto top\nif y != 0 goto top\n");
    assert_eq!(
        words(&folder, "-O2"),
        "00 +2098, 01 +3197, 02 +3396, 03 +2199, 04 +2099, 05 +3095, 06 +2194, 07 +2099, 08 +3195, \
         09 +3194, 10 +4100, 11 +2099, 12 +3198, 13 +4215, 14 +4000, 15 +4300, \
         94 +0000, 95 +0001, 96 -0002, 97 +0000, 98 +0000, 99 +0000"
    );
}

#[test]
#[ignore = "needs the conformance cases"]
fn the_words_are_those_of_the_conformance_cases() {
    let cases = std::fs::read_to_string(project("../shared/conformance/simple-translations.jsonl"))
        .unwrap();
    assert_ne!(cases.lines().count(), 0);
    let folder = Folder::new();
    for case in cases.lines() {
        let case: serde_json::Value = serde_json::from_str(case).unwrap();
        folder.write("p.simple", case["source"].as_str().unwrap());
        for (level, key) in [("-O0", "words"), ("-O2", "optimised_words")] {
            let mut cells = vec![0; 100];
            for row in words(&folder, level).split(", ") {
                // A sentinel has no address.
                if let Some((address, word)) = row.split_once(' ') {
                    cells[address.parse::<usize>().unwrap()] = word.parse().unwrap();
                }
            }
            assert_eq!(serde_json::json!(cells), case[key], "{} at {level}", case["source"]);
        }
    }
}

#[test]
fn what_the_textbook_cannot_translate_is_named() {
    let folder = Folder::new();
    for (line, cause) in [
        ("gosub 10", "subroutines"),
        ("let a(1) = 2", "arrays"),
        ("print 1, \"x\"", "strings"),
        ("print", "of nothing"),
        ("if 1 < 2 end", "anything but `goto`"),
        ("print 1.5", "floats"),
        ("data 1", "`data`"),
        (&format!("print 1{}", " + 1".repeat(100)), "--machine large"),
    ] {
        folder.write("p.simple", format!("10 rem\n{line}\nend\n"));
        folder.run("toycc emit words p.simple").fails(1, cause).fails(1, "p.simple:2");
    }
    folder
        .run("toycc emit words p.simple --machine large > p.sml && toycc run p.sml")
        .prints("101\n");
    folder.write("p.simple", "print 7 % 4\nend\n");
    folder.run("toycc emit words p.simple --machine indexed").fails(1, "--opcodes remainder=");
}

#[test]
fn huge_programs_are_refused_or_run() {
    let folder = Folder::new();
    let check = |text: String| {
        folder.write("p.simple", text).run("ulimit -v 2000000; toycc check p.simple")
    };
    for (open, close) in [("(", ")"), ("-", ""), ("1^", ""), ("a(", ")")] {
        let nested =
            |depth| format!("let a(0) = {}1{}\nend\n", open.repeat(depth), close.repeat(depth));
        check(nested(100)).prints("");
        check(nested(101)).fails(1, "more than 100 deep");
        check(nested(500_000)).fails(1, "more than 100 deep");
    }
    check("goto a\n".repeat(100_001)).fails(1, "100,000 instructions");
    check(format!("print 1{}\n", "+1".repeat(600_000))).fails(1, "1,000,000 words");
    check("dim a(10000)\nend\n".into()).fails(1, "from 0 to 9999");
    let arrays = |count| {
        (0..count).map(|n| format!("dim a{n}(9999)\n")).collect::<String>()
            + "let a99(9999) = 7\nprint a99(9999)\nend\n"
    };
    check(arrays(101)).fails(1, "1,000,000 elements");
    folder
        .write("p.simple", arrays(100))
        .run("toycc build p.simple --run && toycc emit ir p.simple | toycc run -")
        .prints("7\n7\n");

    // A long sum is a deep tree, and nothing may walk it by recursion.
    folder.write("p.simple", format!("print 0{}\nend\n", "+0".repeat(30_000)));
    folder.run("ulimit -s 1024; toycc emit ast p.simple > /dev/null && toycc run p.simple -O0 --engine interp").prints("0\n");
}

#[test]
fn it_is_told_by_its_content_but_its_lookalikes_are_not() {
    let folder = Folder::new();
    for (text, language) in [
        ("print 1\nlet x = 2\n", "let"),
        ("10 print 1\n20 end\n", "end"),
        ("a:\n; c\nif 1 < 2 goto b\nb: print 1\n", "if <"),
        ("1102 print it\n4300 end\n0001 input\n", "write"),
        ("SET a 1\nPRINT a\nPRINT a\n", "1  a = 1"),
    ] {
        let listing = folder.write("p.txt", text).run("toycc emit ast -q p.txt").succeeds();
        assert!(listing.to_lowercase().contains(language), "{text}: {listing}");
    }
    folder.write("p.sml", COUNTDOWN).run("toycc run p.sml").fails(1, "--lang simple");
}

#[test]
fn the_debugger_and_the_trace_use_its_names() {
    let folder = Folder::new();
    folder.write("p.simple", "10 dim a(5)\n20 sinput Who\n30 gosub 60\n40 print a(2)\n50 end\n60 let a(2) = 7\n70 return\n");
    let commands = "break 40\ncontinue\nprint\nset A(2) 9\nset who 1\nprint a(6)\ncontinue\n";
    let session =
        folder.write("in", "Ada").feed("toycc debug p.simple --input in", commands).succeeds();
    for part in [
        "a(2) = 7\nwho = \"Ada\"\n",
        "a(2) = 9\n",
        "a string cannot be set",
        "`a(6)` is no variable",
        "output: 9\n",
    ] {
        assert!(session.contains(part), "{part}: {session}");
    }
    folder
        .feed("toycc run p.simple --trace", "Ada")
        .fails(0, "who: \"\" -> \"Ada\"\n")
        .fails(0, "gosub 60\n")
        .fails(0, "a(2): 0 -> 7\n");
}

#[test]
fn explain_links_the_tree_and_both_passes() {
    let folder = Folder::new();
    let opening = |name| crate::explain::Page::of(&folder, name).opening().to_string();
    let page = opening("countdown.simple");
    for part in [
        "\"id\":\"tree\"",
        "; postfix: n 1 -",
        "+4100 ; branchneg forward",
        "+4110 ; branchneg to 10",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(opening("hanoi.simple").contains("no SML for arrays"));
}
