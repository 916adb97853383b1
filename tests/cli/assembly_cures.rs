//! Beginners' mistakes in assembly. Each cure is applied as it is worded, and the program must then
//! print what its author meant.

use serde_json::Value;

use crate::support::{self, Folder};

/// No program here has more mistakes than this.
const MOST_CURES: usize = 20;

/// The first message about the program, if there is one.
fn first_message(folder: &Folder, lines: &[String]) -> Option<Value> {
    let done = folder.write("p.sasm", lines.join("\n")).run("toycc check --format json p.sasm");
    done.json().get(0).cloned()
}

/// Does what a message says, and nothing that it does not say.
fn obey(message: &Value, lines: &mut Vec<String>) {
    let help = message["help"].as_str().unwrap_or_default();
    let index = |field: &str| message[field].as_u64().unwrap() as usize - 1;
    let quoted = |text: &str| support::quoted(text).into_iter().map(str::to_owned).collect();
    let named_lines: Vec<usize> =
        help.split([' ', ',']).filter_map(|word| word.parse().ok()).collect();
    let line = index("line");

    let mut replacement: Vec<String> = Vec::new();
    if let Some((_, rewrite)) = help.split_once("; write ") {
        replacement = quoted(rewrite);
    } else if help.starts_with("did you mean") {
        replacement = quoted(help.split('?').next().unwrap());
    } else if help.ends_with("remove this line") {
        lines.remove(line);
    } else if help.starts_with("add `halt` after line") {
        lines.insert(named_lines[0], "halt".into());
    } else if help.ends_with("before this") {
        lines.insert(line, quoted(help).remove(0));
    } else if help.starts_with("move the data on line") {
        let data: Vec<String> =
            lines.drain(named_lines[0] - 1..*named_lines.last().unwrap()).collect();
        lines.extend(data);
    } else if help.starts_with("on line") {
        lines[named_lines[0] - 1] = quoted(help).remove(0);
    } else {
        panic!("this cure cannot be followed in {lines:?}: {message}");
    }
    if !replacement.is_empty() {
        lines[line].replace_range(index("column")..index("end_column"), &replacement.join("\n"));
        *lines = lines.join("\n").lines().map(str::to_owned).collect();
    }
}

/// Each case is a program with `|` between its lines, its input, and the output that was meant.
fn assert_cured(cases: &[(&str, &str, &str)]) {
    let folder = Folder::new();
    for (program, input, meant) in cases {
        let mut lines: Vec<String> = program.split('|').map(str::to_owned).collect();
        let mut cures = 0;
        while let Some(message) = first_message(&folder, &lines) {
            obey(&message, &mut lines);
            cures += 1;
            assert!(cures < MOST_CURES, "{program} is never cured: {message}");
        }
        assert!(cures > 0, "{program} gets no message");
        let output = folder.feed("toycc run --engine interp --max-steps 999 p.sasm", input);
        let output = output.succeeds().replace('\n', " ");
        assert_eq!(output.trim(), *meant, "{program} became {lines:#?}");
    }
}

#[test]
fn x86_is_translated() {
    assert_cured(&[
        ("read x|inc x|write x|halt", "4", "5"),
        ("read x|load x|dec|store x|write x|halt", "4", "3"),
        ("read x|mov y, x|write y|halt", "4", "4"),
        ("mov eax, 5|mov ebx, 7|add eax, ebx|mov [sum], eax|write sum|halt", "", "12"),
        ("read a|read b|cmp a, b|je same|write a|same: write b|halt", "3 3", "3"),
        ("read a|load a|cmp 10|jge big|write #0|halt|big: write #1|halt", "10", "1"),
        ("read a|cmp a, 0|jle end|write a|end: halt", "0", ""),
        ("read n|top: write n|dec n|jne top|halt", "2", "2 1"),
        ("read x|neg x|write x|halt", "4", "-4"),
        ("xor ecx, ecx|add ecx, 3|imul ecx, 4|write ecx|halt", "", "12"),
        ("section .data|x dd 5|section .text|global _start|_start:|write x|hlt", "", "5"),
        ("read x|load [x]|add [x]|writea|halt", "4", "8"),
        ("read x|load r1, x|add r1, #2|store r1, y|write y|halt", "4", "6"),
        ("read x|load x|div x, 2|write x|halt", "4", "2"),
        ("MAX equ 10|load MAX|writea|halt", "", "10"),
    ]);
}

#[test]
fn mips_is_translated() {
    assert_cured(&[
        (".data|n: .word 6|.text|main:|lw $t0, n|addi $t0, $t0, 1|sw $t0, n|write n|halt", "", "7"),
        ("li $t0, 3|li $t1, 4|mul $t2, $t0, $t1|write $t2|halt", "", "12"),
        ("read a|read b|blt a, b, less|write b|j done|less: write a|done: halt", "2 9", "2"),
        ("read n|loop: beqz n, done|write n|sub n, n, 1|b loop|done: halt", "2", "2 1"),
        ("write t+2|halt|t: .word 4, 5, 6", "", "6"),
        ("read x|load x|bgez x, p|halt|p: write x|halt", "0", "0"),
    ]);
}

#[test]
fn the_little_man_computer_and_toy_are_translated() {
    assert_cured(&[
        ("INP|STA a|INP|ADD a|OUT|HLT|a DAT", "3 4", "7"),
        ("INP|loop OUT|SUB one|BRP loop|HLT|one DAT 1", "2", "2 1 0"),
        ("INP|BRZ zero|LDA five|OUT|BRA done|zero OUT|done HLT|five DAT 5", "1", "5"),
        ("read x|write x|halt|x: dat", "4", "4"),
        ("read x|print x|stop", "4", "4"),
        ("loop read x|load x|jnz loop|halt", "0", ""),
    ]);
}

#[test]
fn a_name_or_a_number_becomes_what_was_meant() {
    assert_cured(&[
        ("read x|load x|add one|store x|write x|halt", "4", "5"),
        ("read x|load x|add one|jz done|writea|done: halt", "4", "5"),
        ("read count|load count|add #1|store cuont|write count|halt", "4", "5"),
        ("read x|load x|add 50|writea|halt", "4", "54"),
        ("read x|load x|mul 6|store x|write x|halt", "4", "24"),
        ("read x|load x|mul #2|write acc|halt", "4", "8"),
        ("read x|read y|load x|writea y|halt", "1 2", "2"),
        ("read x|load x|add $5|writea|halt", "4", "9"),
        ("read x|load x|addi x|writea|halt", "4", "8"),
        ("read x|load #x|writea|halt", "4", "4"),
        ("read x|load x|mul -1|writea|halt", "4", "-4"),
        ("load 5|store x|write x|halt", "", "5"),
    ]);
}

#[test]
fn slips_and_extra_operands_are_mended() {
    assert_cured(&[
        ("read a|read b|add a b|write a|halt", "3 4", "7"),
        ("read a, b|load a|add b|writea|halt", "3 4", "7"),
        ("read x|load x|mul #2|write|halt", "4", "8"),
        ("read n|load n|jumpz done|write n|done: halt", "4", "4"),
        ("read x|x = x * 2 + 1|write x|halt", "4", "9"),
        ("read x|if x > 0 goto pos|halt|pos: write x|halt", "4", "4"),
        ("read x|lod x|ad x|stoer x|wirte x|hlat", "4", "8"),
        ("read x|load x|brnz on|halt|on: write x|halt", "4", "4"),
        ("read x|load x|branchz off|write x|off: halt", "4", "4"),
        ("read x|load x|branch zero off|write x|off: halt", "4", "4"),
        ("read x|load x|jz x, off|write x|off: halt", "4", "4"),
        ("read x|jmp off:|off: write x|halt", "4", "4"),
        ("read x|x++|write x|halt", "4", "5"),
        ("read x|load x|sub #1 store x|write x|halt", "4", "3"),
    ]);
}

#[test]
fn what_is_read_is_loaded_before_it_is_used() {
    assert_cured(&[
        ("read x|store x|write x|halt", "4", "4"),
        ("read n|store x|write x|halt", "4", "4"),
        ("read x|jz e|write x|e: halt", "4", "4"),
        ("read x|writea|halt", "4", "4"),
    ]);
}

#[test]
fn a_short_program_gets_its_lines_and_its_halt() {
    assert_cured(&[
        ("read x; write x; halt", "4", "4"),
        ("read x|write x; halt;", "4", "4"),
        ("read x; load x; add x|writea|halt", "4", "8"),
        ("read x", "4", ""),
        ("read x|read y|write y", "4 5", "5"),
    ]);
}

#[test]
fn a_sentence_becomes_its_instructions() {
    assert_cured(&[
        ("read x|load x|multiply by 2|writea|halt", "4", "8"),
        ("read x|add 1 to x|subtract 3 from x|divide x by 2|write x|halt", "8", "3"),
        ("read into x|store x in y|write y|halt", "4", "4"),
        ("read x|load x|jz zero|go to done|zero: write x|done: halt", "4", ""),
    ]);
}

#[test]
fn data_is_put_out_of_the_way_of_the_code() {
    assert_cured(&[
        ("read n|loop|write n|load n|sub #1|store n|jg loop|halt", "2", "2 1"),
        ("sum 0|read x|load sum|add x|store sum|write sum|halt", "4", "4"),
        ("limit: 2000|read x|load x|add limit|writea|halt", "4", "2004"),
        ("a: 5|b: 6|load a|add b|writea|halt", "", "11"),
        ("read x|load x|add #2050|store x|write x", "4", "2054"),
        ("var x = 5|write x|halt", "", "5"),
        ("int total = 3|write total|halt", "", "3"),
        ("var a, b|read a|read b|write b|write a|halt", "1 2", "2 1"),
        ("read x|load x|add #1|store x|write x", "4", "5"),
        ("read x|load x|add ten|writea|halt|ten: #10", "4", "14"),
        ("var n #7|write n|halt", "", "7"),
        ("x: 0|read x|write x|halt", "4", "4"),
    ]);
}

#[test]
fn where_the_meaning_is_not_plain_nothing_is_guessed() {
    let folder = Folder::new();
    for (program, advice) in [
        ("read n1|load n1|add n2|halt", "`var n2 VALUE`"),
        ("var one|load #4|add one|halt", "`var one 1`"),
        ("read x|load x+1|halt", "count cells"),
        ("read a|read b|load a + b|halt", "an instruction of its own"),
        ("read i|load t[i]|halt|t: 1", "one fixed cell"),
        ("sum: load #1|add sum|halt", "a name of its own"),
        ("load #1|store kept|halt", "add `write kept`"),
        ("load #5|and #1|halt", "no operations on bits"),
        ("call show|show: halt", "no calls"),
        ("jp done|done: halt", "the instructions include"),
        ("read x|mov ax, [bx]|halt", "the instructions include"),
        ("write \"Hello\"|halt", "cannot be text"),
        ("read x|load x|add #1|write x|halt", "`store` it afterwards"),
        ("read eax|read ebx|div ebx|write eax|halt", "`load` it first"),
        ("load #4|sqrt|writea|halt", "the instructions include"),
        ("read|store x|write x|halt", "`load` that variable next"),
        ("read a|read b|add a b c|write c|halt", "`a = b + c` or `c = a + b`"),
        ("read x|load x|write 0|halt", "use `writea`"),
        ("jz end|end", "`end: halt`"),
        ("read x|halt|write x", "remove that halt"),
    ] {
        let lines: Vec<String> = program.split('|').map(str::to_owned).collect();
        let message = first_message(&folder, &lines).unwrap_or_default();
        let help = message["help"].as_str().unwrap_or_default();
        let is_guess = help.contains("did you mean") || help.contains("comment");
        assert!(help.contains(advice) && !is_guess, "{program}: {message}");
    }
}
