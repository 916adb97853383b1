//! Other courses' Simpletrons: their flags, their files, and the advice that leads to them.

use crate::support::{Done, ENGINES, Folder, project};

fn run(words: &str, flags: &str, input: &str) -> Done {
    let folder = Folder::new();
    folder.write("p.sml", words.replace(' ', "\n")).feed(&format!("toycc run p.sml {flags}"), input)
}

/// The first flags that each message offers.
fn flags_offered(messages: &str) -> Vec<&str> {
    let offers = messages.split("use `").skip(1);
    offers.filter_map(|rest| rest.split('`').next()).collect()
}

#[test]
fn the_warning_and_the_fault_give_flags_that_make_the_program_run() {
    let branches = "--opcodes branch=50,branchneg=51,branchzero=52,halt=53";
    let programs = [
        ("+1009 +1109 +4500", "--opcodes halt=45", "7\n"),
        ("+1009 +1109 +5000", "--opcodes halt=50", "7\n"),
        ("+1009 +1109 +0000", "--opcodes halt=0", "7\n"),
        ("+1009 +1600 +1109 +4500", "--opcodes halt=45,newline=16", "\n7\n"),
        ("+1309 +1409 +4300", "--opcodes newline=12,readstring=13,writestring=14", "7\n"),
        ("+1009 +2009 +5205 +1109 +5005 +5300", branches, "7\n"),
        ("+100009 +220009 +380000 +430000 +250009 +110009 +450000", "--machine indexed", "8\n"),
    ];
    for (words, flags, output) in programs {
        let warned = run(words, "--deny-warnings", "");
        assert_eq!(flags_offered(&warned.stderr), [flags], "{warned:#?}");
        assert_eq!(run(words, flags, "7").prints(output).stderr, "");
    }
    let faulted = run("+1009 +1109 +4500", "--quiet", "7").fails(3, "unknown opcode 45");
    assert_eq!(flags_offered(&faulted.stderr), ["--opcodes halt=45"]);
}

#[test]
fn a_missing_halt_is_blamed_on_the_last_instruction_and_offered_no_flag() {
    let folder = Folder::new();
    for (name, text, place, cure) in [
        ("p.sml", "+1009\n+1109\n", "p.sml:2", "add the halt +4300 after line 2\n"),
        ("p.sml", "+1102\n+1103\n+0005\n+0006\n", "p.sml:2", "add 1 to each operand from 02 to 03"),
        ("p.sasm", "read x\nload x\nwrite x\n", "p.sasm:3", "add `halt` after line 3\n"),
        ("p.sasm", "x: 0\nread x\nwrite x\nhalt\n", "p.sasm:1", "move the data on line 1 below"),
    ] {
        folder.write(name, text);
        let warned = folder.run(&format!("toycc check --deny-warnings {name}")).fails(1, cure);
        assert_eq!(warned.stderr.matches("-->").count(), 1, "{warned:#?}");
        let said = warned.fails(1, place).stderr;
        assert!(!said.contains("--opcodes") && !said.contains("--zero-is-nop"), "{said}");
        // The fault shows the word that it met, if that has a line of its own.
        let place = if text.contains("+0005") { "p.sml:3" } else { place };
        for engine in ENGINES {
            folder.feed(&format!("{engine} -q {name}"), "7").fails(3, place).fails(3, cure);
        }
    }
    run("+1007 +2007 +3101 +2107 +1107", "--deny-warnings", "").fails(1, "p.sml:3");
}

#[test]
fn a_program_that_reaches_no_halt_is_given_its_flags() {
    let words = "+1009 +2009 +4001 +5204 +5300";
    run(words, "--deny-warnings", "").fails(1, "addi=40");
}

#[test]
fn advice_keeps_the_users_own_numbers() {
    let words = "+1009 +6000 +4500";
    run(words, "--opcodes nop=60", "1").fails(3, "`--opcodes nop=60,halt=45`");
}

#[test]
fn an_opcode_that_no_course_uses_is_named_beside_the_machines_own() {
    let done =
        run("+7700 +4300", "", "").fails(3, "unknown opcode 77: this machine has 10-11, 20-21");
    assert!(done.stderr.contains("unknown opcode 77 in cell 00"));
    assert!(flags_offered(&done.stderr).is_empty());
    run("1A00 4300", "-q --machine hex", "").fails(3, "unknown opcode 1A:");
}

#[test]
fn an_instruction_used_as_a_number_gets_a_cure_that_works() {
    let mistaken = "+1009 +2009 +3001 +2109 +1109 +4300";
    let cure = "put +0001 in a free cell such as 06 (after the last word), and write +3006";
    run(mistaken, "--deny-warnings", "").fails(1, "p.sml:3").fails(1, cure);
    run("+1009 +2009 +3006 +2109 +1109 +4300 +0001", "--deny-warnings", "7").prints("8\n");
    run(mistaken, "--deny-warnings --opcodes addi=36", "").fails(1, "`addi`, which is +3601");
}

/// Each is a mistake, a part of its cure, the program with that cure applied, and what was meant for 3 4.
#[rustfmt::skip]
const MISTAKES: [(&str, &str, &str, &str); 21] = [
    ("1004 1005 1104 1105", "add 1 to each operand from 04 to 05", "1005 1006 1105 1106 4300", "3\n4"),
    ("1009 2009 3005 2109 1109 1000", "after line 5; that moves the data down a cell, so add 1 to each operand 05", "1009 2009 3006 2109 1109 4300 1000", "1003"),
    ("1009 1109 43", "write +4300 in cell 02", "1009 1109 4300", "3"),
    ("1009 1109 3400", "write +4300 on line 3", "1009 1109 4300", "3"),
    ("1009 119 4300", "write +1109 in cell 01", "1009 1109 4300", "3"),
    ("1009 0911 4300", "write +1109 in cell 01", "1009 1109 4300", "3"),
    ("1009 -1109 4300", "write +1109 in cell 01", "1009 1109 4300", "3"),
    ("1009 11.09 4300", "write +1109 in cell 01", "1009 1109 4300", "3"),
    ("1009 11009 4300", "look for an extra digit", "1009 1109 4300", "3"),
    ("1009 1209 4300", "help: correct the word in cell 01", "1009 1109 4300", "3"),
    ("0005 1100 4300", "such as 03 (after the last word), change the operands that name cell 00, and put the branch +4001", "4001 1103 4300 0005", "5"),
    ("1009 2009 3050 2109 1109 4300", "put +0050 in a free cell such as 06 (after the last word), and write +3006", "1009 2009 3006 2109 1109 4300 0050", "53"),
    ("1020 2020 3001 3302 2120 1120 4300", "`@08` puts the next word there), and write +3308", "1020 2020 3007 3308 2120 1120 4300 0001 @08 0002", "8"),
    ("1008 1009 2008 3009 1100 4300", "replace this word with +2107 and +1107\n", "1008 1009 2008 3009 2107 1107 4300", "7"),
    ("1006 1007 2006 3007 1108 4300 0 0 0", "+2110 and +1110; that moves the later words down a cell, so add 1 to each operand from 05 to 08", "1007 1008 2007 3008 2110 1110 4300 0 0 0", "7"),
    ("2006 3107 2109 1109 4300 0009 0004", "take 1 from each operand from 06 to 07", "2005 3106 2109 1109 4300 0009 0004", "5"),
    ("1009 2009 3005 2109 1109 4300 0100", "if you mean that, write +3006", "1009 2009 3006 2109 1109 4300 0100", "103"),
    ("1009 1109 2009 4205 4300", "the halt is in cell 04", "1009 1109 2009 4204 4300", "3"),
    ("1009 4300 1109 4300", "remove that halt", "1009 1109 4300", "3"),
    ("1009 1109 4300 99999", "put a minus before it", "1009 1109 4300 -99999", "3"),
    ("1102 4300 -99999 0005", "move the sentinel below them", "1102 4300 0005 -99999", "5"),
];

#[test]
fn a_beginners_mistake_gets_a_cure_that_gives_what_was_meant() {
    for (mistake, cure, cured, meant) in MISTAKES {
        let said = run(mistake, "--deny-warnings", "").fails(1, cure).stderr;
        assert!(!said.contains("another course"), "{said}");
        run(cured, "--deny-warnings --engine plain", "3 4").prints(&format!("{meant}\n"));
    }
}

#[test]
fn no_numbering_is_offered_that_makes_nonsense() {
    let programs = [
        // It would halt at once.
        "+5020 +5021 +2020 +5321 +2122 +5122 +4300",
        // It would print a string before it has read it.
        "+1420 +1320 +4300",
        // It would print an accumulator that nothing has set, or ignore the name of a variable.
        "+1009 +1209 +4300",
    ];
    for words in programs {
        let said = run(words, "--deny-warnings", "").fails(1, "p.sml").stderr;
        assert!(flags_offered(&said).is_empty(), "{said}");
    }
}

#[test]
fn an_offer_shows_each_meaning_and_what_it_cannot_know() {
    let said = run("+1009 +2009 +3309 +1200 +2109 +1109 +4300", "--deny-warnings", "").stderr;
    for part in [
        "a guess",
        "+1200 is `newline`",
        "+1200 is `writeacc`",
        "cannot know that 33 is `multiply`",
    ] {
        assert!(said.contains(part), "{said}");
    }
    let flags = "--opcodes newline=12,readstring=13,writestring=14 --strings unpacked";
    let words = "+1402 +4300 +0002 +0072 +0105";
    run(words, "--deny-warnings", "").fails(1, &format!("use `{flags}`"));
    run(words, flags, "").prints("Hi\n");
}

#[test]
fn code_that_is_calculated_or_loaded_gets_no_warning() {
    let programs = [
        // Reads its own third instruction.
        ("+1002 +2005 +0000 +4300 +0000 +0077", "1105", "77\n"),
        // Multiplies an opcode by 100.
        ("+2005 +3306 +2103 +0000 +4300 +0011 +0100", "", "2005\n"),
        // Carries from "branch 99" into "branchneg 00".
        ("+2006 +3007 +2103 +0000 +1107 +4300 +4099 +0001", "", "1\n"),
        // Loads two words to cell 20, and runs them.
        ("+1020 +2000 +3007 +2100 +3108 +4220 +4000 +0001 +1022", "1107 4300", "1\n"),
    ];
    for (words, input, output) in programs {
        run(words, "--deny-warnings", input).prints(output);
    }
    let faults = run("+2005 +3006 +2103 +0000 +0000 +4099 +0001", "", "").fails(3, "address 04");
    assert!(!faults.stderr.contains("for ever"));
}

#[test]
fn a_machine_file_holds_the_flags_and_flags_win() {
    let folder = Folder::new();
    folder.write("p.sml", "+2005\n+3205\n+1200\n+1600\n+4500\n+0123\n").write(
        "course.toml",
        "machine = 'classic'\nmemory = 20\nfloat = false\noverflow = 'wrap'\n\
         [opcodes]\nmultiply = 32\nwriteacc = 12\nnop = 16\nhalt = 45\n",
    );
    let run = |flags| folder.run(&format!("toycc run p.sml {flags} --machine-file course.toml"));
    run("").prints("5129\n");
    run("--opcodes newline=16").prints("5129\n\n");
    run("--overflow fault").fails(3, "--overflow wrap");

    folder
        .write("hex.sml", "1B00\n4300\n")
        .write("hex.toml", "machine='hex'\nopcodes.newline=0x1B");
    folder.run("toycc run hex.sml --machine-file hex.toml").prints("\n");
}

#[test]
fn a_machine_file_in_the_released_spellings_opens_whole() {
    let folder = Folder::new();
    folder.write("m.toml", include_str!("../released/machine.toml"));
    // It skips a 0, prints the wrapped square of 1001 hex, an empty line and a string's second cell.
    folder.write("p.sml", "0000\n2008\n3308\n1C00\n1B00\n5110\n1112\n4500\n1001\n");
    folder.feed("toycc run p.sml --machine-file m.toml", "Hi").prints("8193\n\n105\n");
    folder.write("far.sml", "1120\n4500\n");
    folder.run("toycc run far.sml --machine-file m.toml").fails(3, "32 cells");
}

#[test]
fn a_wrong_machine_file_is_refused_at_its_line() {
    let folder = Folder::new();
    let mistakes = [
        ("float = true\nmemroy = 5", "`m.toml`, line 2: there is no key `memroy`"),
        ("machine-file = 'm.toml'", "there is no key `machine-file`"),
        ("float = 'yes'", "either true or false"),
        ("memory = 0", "from 1 to 10000"),
        ("overflow = 'clamp'", "neither fault nor wrap"),
        ("[opcodes]\njump = 40", "there is no instruction `jump`"),
        ("[opcodes]\nhalt = 45\nmemory = 50", "`memory` must come before"),
        ("machine = wide", "this is not TOML"),
    ];
    for (text, cause) in mistakes {
        let done = folder.write("m.toml", text).run("toycc check larger.sml --machine-file m.toml");
        assert!(done.status != 0 && done.stderr.contains(cause), "{done:#?}");
    }
}

#[test]
fn unpacked_strings_keep_their_case() {
    let done = run("+5110 +5210 +1110 +1112 +4300", "--strings unpacked", "Hi there");
    done.prints("Hi there\n8\n105\n");
}

#[test]
fn the_manual_has_every_instruction_that_the_help_has() {
    let help = Folder::new().run("toycc run --help").succeeds();
    let rows = help.lines().skip_while(|line| !line.contains("in the textbook:")).skip(1);
    let names: Vec<_> = rows.map_while(|row| row.split_whitespace().next()).collect();
    assert!(names.contains(&"read") && names.contains(&"nop"), "{help}");
    let pages = ["docs/sml.md", "docs/sml-machines.md"];
    let manual = pages.map(|page| std::fs::read_to_string(project(page)).unwrap()).concat();
    for name in names {
        assert!(manual.contains(&format!("`{name}`")), "{name}");
    }
}

/// There are more powers here than share one routine.
#[test]
fn many_wrapped_powers_each_keep_their_low_digits() {
    let mut source = "; machine: large\nread exponent\n".to_owned();
    let mut expected = String::new();
    for base in -40_i64..40 {
        source += &format!("load #{base}\npow exponent\nwritea\n");
        expected += &format!("{}\n", (0..37).fold(1, |power, _| power * base % 100_000));
    }
    let folder = Folder::new();
    folder.write("powers.sasm", source + "halt\n");
    folder.feed("toycc run powers.sasm --overflow wrap", "37\n").prints(&expected);
}
