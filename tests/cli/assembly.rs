//! SML assembly, and the way to it from words and back.

use std::collections::BTreeMap;

use crate::support::{Done, Folder, files_in};

/// `lines` are divided by `|`.
fn toycc(command: &str, lines: &str, input: &str) -> Done {
    let folder = Folder::new();
    folder.write("p.sasm", lines.replace('|', "\n")).feed(&format!("toycc {command} p.sasm"), input)
}

/// The words of a listing that are not 0, by address.
fn words_in(listing: &str) -> BTreeMap<&str, &str> {
    let rows = listing.lines().filter_map(|row| row.split(" ;").next()?.split_once(' '));
    let rows = rows.map(|(address, word)| (address, word.trim_end_matches(".0")));
    rows.filter(|(_, word)| !word[1..].bytes().all(|digit| digit == b'0')).collect()
}

fn assembled(flags: &str, lines: &str) -> String {
    let listing = toycc(&format!("emit words {flags}"), lines, "").succeeds();
    let words: Vec<_> = listing.lines().filter_map(|row| row.split(' ').nth(1)).collect();
    words.join(" ")
}

#[test]
fn memory_holds_the_lines_then_variables_then_constants() {
    assert_eq!(
        assembled("", "var b 7|READ a|load #5|Add B|addi 5|writea|end"),
        "+1008 +2009 +3007 +3009 +2110 +1110 +4300 +0007 +0000 +0005 +0000"
    );
}

#[test]
fn the_machines_own_instructions_are_used_where_it_has_them() {
    let program = "top: load #-5|add #3|add #100|jg top|jnz top|writea|halt";
    assert_eq!(
        assembled("", program),
        "+2011 +3012 +3013 +4106 +4206 +4000 +4208 +4000 +2114 +1114 +4300 -0005 +0003 +0100 +0000"
    );
    assert_eq!(
        assembled("--opcodes loadi=22,addi=23,branchpos=45,branchnonzero=46,writeacc=12", program),
        "-2205 +2303 +3007 +4500 +4600 +1200 +4300 +0100"
    );
}

#[test]
fn no_word_is_reserved() {
    let program = "jmp end|add: 4|var|:end|load add # four|store var|write var // it|end #1 of 1";
    assert_eq!(assembled("", program), "+4003 +0004 +0000 +2001 +2102 +1102 +4300");
}

#[test]
fn operands_can_be_offsets_and_addresses() {
    let program = "; machine: indexed|setx #table+1|loadx|add table + 2|store 20|write 20|halt|@9|table: 1|20|300";
    toycc("run --deny-warnings", program, "").prints("320\n");
    toycc("run --deny-warnings", "load #1|div #4.0|writea|halt", "").prints("0.25\n");
    toycc("run --deny-warnings --machine hex", "load #1A|store 0FF|write 0FF|halt", "")
        .prints("26\n");
}

#[test]
fn each_mistake_is_named_and_its_cure_works() {
    let mistakes = [
        ("read n|write m|halt", "2:7", "`m` is never defined", "read n|write m|halt|var m 5"),
        (
            "read total|write totl|halt",
            "2:7",
            "did you mean `total`",
            "read total|write total|halt",
        ),
        ("reed n|halt", "1:1", "did you mean `read`", "read n|halt"),
        ("read n|print n|halt", "2:1", "write `write n`", "read n|write n|halt"),
        ("top read n|load n|jz top|halt", "1:1", "write `top:`", "top: read n|load n|jz top|halt"),
        ("a: halt|a: 5", "2:1", "defined twice", "a: halt|b: 5"),
        ("load|halt", "1:1", "needs an operand", "load #5|halt"),
        ("read a first|halt", "1:8", "put `;` before", "read a ; first|halt"),
        ("store #5|halt", "1:7", "name the variable", "store n|write n|halt"),
        ("load -5|halt", "1:6", "`#-5`", "load #-5|halt"),
        ("load 250|halt", "1:6", "put `#` before it", "load #250|halt"),
        ("load #5|add 1|halt", "2:1", "put `#` before it", "load #5|add #1|halt"),
        ("halt|12345", "2:1", "`--machine large`", "; machine: large|halt|12345"),
        ("halt|-99999", "2:1", "no sentinel", "halt"),
        ("incx|halt", "1:1", "`--machine indexed`", "; machine: indexed|incx|halt"),
        ("readstring s|load #1|halt", "1:12", "the address 05", "readstring 05|load #1|halt"),
        ("halt|0|@1|5", "3:2", "first free address is 02", "halt|0|@2|5"),
    ];
    for (program, place, advice, cured) in mistakes {
        let done = toycc("check --deny-warnings", program, "").fails(1, advice);
        let places: Vec<_> =
            done.stderr.lines().filter_map(|line| line.split("p.sasm:").nth(1)).collect();
        assert_eq!(places, [place], "{done:#?}");
        toycc("check --deny-warnings", cured, "").succeeds();
    }
    toycc("check", "nop|halt", "").fails(1, "`--opcodes nop=60`");
    toycc("check --opcodes nop=60", "nop|halt", "").succeeds();
}

#[test]
fn a_program_may_fill_memory_but_no_more() {
    let program = "load #1|".repeat(98) + "halt";
    toycc("run", &program, "").prints("");
    toycc("run", &(program.clone() + "|0"), "")
        .fails(1, "takes 101 cells")
        .fails(1, "--machine large");
    toycc("run --machine large", &(program + "|0"), "").prints("");
}

#[test]
fn a_fault_is_at_the_line_of_assembly() {
    toycc("run", "; first||load #1|div zero|halt|var zero", "")
        .fails(3, "p.sasm:4")
        .fails(3, "MEMORY");
}

#[test]
fn assembly_is_told_by_its_content() {
    let folder = Folder::new();
    let files = [
        ("READ 20\nWRITE 20\nHALT\n", "7\n"),
        ("read n\nwrite t\nhalt\nt:\n1001\n1002\n1003\n1004\n", "1001\n"),
        (" get\n goto end\nend\n print\n stop\n", "7\n"),
        ("Read input\n+1009\n+1109\n+4300\nend\n", "7\n"),
    ];
    for (text, output) in files {
        folder.write("p.txt", text).feed("toycc run p.txt", "7").prints(output);
    }
    folder.write("p.txt", "READ n\nWRTE n\nHALT\n").run("toycc run p.txt").fails(1, "`write`");
    folder
        .write("p.sml", "write n\nhalt\nn:\n5\n")
        .run("toycc run p.sml --lang sml")
        .fails(1, "--lang sml-asm");
    folder.run("toycc run p.sml").prints("5\n");
    folder.write("p.sml", "READ n\nWRTE n\nHALT\n").run("toycc run p.sml").fails(1, "`write`");
    // These are words, with comments that happen to be assembly.
    for name in ["p.sml", "p.txt"] {
        folder.write(name, "1009 read a\n1109 write a\n1109 write a\n4300 halt\n");
        folder.feed(&format!("toycc run {name}"), "7").prints("7\n7\n");
    }
}

#[test]
fn four_letters_will_do_and_a_halt_may_name_anything() {
    assert_eq!(
        assembled(
            "",
            "a: STOR 20|WRIT 20|MULT 20|SUBT 20|BRNG a|BRZR a|BRAN b|b: Halt stop|halt 7"
        ),
        "+2120 +1120 +3320 +3120 +4100 +4200 +4007 +4300 +4307"
    );
}

#[test]
fn addresses_are_on_every_line_and_are_those_of_the_words() {
    let program =
        "00 read k|top:|01: load k|02 add 06|03 store k|04 write k|05 halt|06 0010|@20|20 k: 0";
    toycc("run --deny-warnings", program, "4").prints("14\n");
    let folder = Folder::new();
    for name in ["p.sml", "p.txt"] {
        folder.write(name, program.replace('|', "\n"));
        folder.feed(&format!("toycc run {name}"), "4").prints("14\n");
    }
    for (program, place, advice) in [
        ("1 read k|2 write k|3 halt", "1:1", "count from 0"),
        ("0 read k|write k|2 halt", "2:1", "this is cell 01"),
        ("0 write 9|1 halt|9 42", "3:1", "`@9`"),
        ("0 read k|0 halt", "2:1", "goes in cell 01"),
        ("0 top: jg top|1 halt", "2:1", "several cells"),
        ("0 write k|1 halt|5 var k 1", "3:1", "goes in cell 02"),
    ] {
        let done = toycc("check --format short", program, "").fails(1, advice);
        assert!(done.stderr.starts_with(&format!("p.sasm:{place}: ")), "{done:#?}");
        assert_eq!(done.stderr.lines().count(), 1, "{done:#?}");
    }
}

#[test]
fn a_run_is_shown_in_the_programs_names() {
    let program = "read n|again: load n|sub #1|store n|store t+1|jg again|div n|halt|t: 0|0";
    let traced = toycc("run --trace", program, "2").fails(3, "`t` is cell 10, `n` is cell 12");
    for text in ["again: load n", "subtract #1", "n: +0002 -> +0001", "t+1: +0000 -> +0001"] {
        assert!(traced.stderr.contains(text), "{text}: {}", traced.stderr);
    }
    let debug = |commands| toycc("debug --input <(echo 2)", program, commands).succeeds();
    assert!(debug("s\np\n").ends_with("acc = +0000\nt = +0000\nn = +0002\n"));
    assert!(debug("watch t+1\nc\n").contains("stopped by watch 1, on t+1"));
    assert!(debug("s\nlist\n").contains("now n = +0002"));
    // The line of `jg` has three words, and stops a run once each time that it comes there.
    assert!(
        debug("b 6\nc\nc\n")
            .ends_with("step 13, line 6: 05  +4108  branchneg 08 (part 1 of 3 of jg)\n")
    );
}

#[test]
fn the_debugger_knows_the_names_and_the_index_register() {
    let program = "; machine: indexed|read total|incx|done: halt";
    let done = toycc(
        "debug --input <(echo 42)",
        program,
        "break done\ncontinue\nprint TOTAL\nprint x\ndump\n",
    );
    let said = done.stdout + &done.stderr;
    for text in ["+000042", "x = +000001", "indexRegister        +000001"] {
        assert!(said.contains(text), "{said}");
    }
}

/// Checks both ways, and returns the assembly.
fn round_trip(folder: &Folder, name: &str, flags: &str) -> String {
    let emit =
        |stage, name| folder.run(&format!("toycc emit {stage} {name} -q {flags}")).succeeds();
    let (words, assembly) = (emit("words", name), emit("mnemonics", name));
    folder.write("again.sasm", &assembly).write("again.sml", &words);
    for again in ["again.sasm", "again.sml"] {
        assert_eq!(
            words_in(&emit("words", again)),
            words_in(&words),
            "{flags}\n{words}\n{assembly}"
        );
    }
    assembly
}

#[test]
fn random_words_come_back_the_same() {
    let machines = [
        ("", 10, 100),
        ("", 10, 1000),
        ("--zero-is-nop --memory 40", 10, 100),
        ("--float", 10, 100),
        ("--opcodes halt=0,loadi=22,addi=23,branchpos=45,nop=46,writeacc=12,storex=26", 10, 100),
        ("--machine indexed", 10, 10_000),
        ("--machine hex --opcodes loadi=2A", 16, 256),
    ];
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    for (flags, radix, addresses) in machines.into_iter().cycle().take(21) {
        let largest: i64 = radix * radix * addresses - 1;
        let digits = |value: i64, largest: i64| {
            let width = largest.ilog(radix) as usize + 1;
            if radix == 16 { format!("{value:0width$X}") } else { format!("{value:0width$}") }
        };
        let (mut text, mut given) = (String::new(), BTreeMap::new());
        for address in 0..40 {
            let operand = if random.bool() { random.i64(0..45) } else { random.i64(0..addresses) };
            let instruction = (random.i64(1..5) * radix + random.i64(0..4)) * addresses + operand;
            let (sign, size, fraction) = match random.u32(..if address == 0 { 1 } else { 16 }) {
                0..8 => ('+', instruction, ""),
                8 | 9 => continue,
                10 => ('-', instruction, ""),
                11 => ('-', largest, ""),
                12 if flags == "--float" => ('+', operand, ".125"),
                _ => ('+', random.i64(1..=largest), ""),
            };
            let (address, word) = (
                digits(address, addresses - 1),
                format!("{sign}{}{fraction}", digits(size, largest)),
            );
            text += &format!("{address} {word}\n");
            given.insert(address, word);
        }
        folder.write("random.sml", text + "-9999999\n");
        round_trip(&folder, "random.sml", flags);
        let back = folder.run(&format!("toycc emit words again.sasm -q {flags}")).succeeds();
        let unpadded = |word: &str| {
            (word.starts_with('-'), word.trim_start_matches(['+', '-', '0']).to_owned())
        };
        assert!(
            words_in(&back)
                .into_values()
                .map(unpadded)
                .eq(given.values().map(|word| unpadded(word)))
        );
    }
}

#[test]
fn a_line_can_be_inserted_into_any_example() {
    let folder = Folder::new();
    for path in files_in("examples").iter().filter(|path| path.extension().unwrap() == "sml") {
        let (name, text) = (folder.copy(path), std::fs::read_to_string(path).unwrap());
        let case = toycc::sample_runs::split(&text).1.remove(0);
        let flags = case.flags.unwrap_or("");
        let run =
            |name: &str| folder.feed(&format!("toycc run {name} {flags}"), &case.input).succeeds();
        let assembly = round_trip(&folder, &name, flags);
        folder.write("longer.sasm", format!("jmp start\nstart:\n{assembly}"));
        assert_eq!(run("longer.sasm"), run(&name), "{assembly}");
    }
}
