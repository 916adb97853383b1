//! Beginners' mistakes in SML, and programs that are nothing but mistakes.

use std::panic::catch_unwind;

use fastrand::Rng;
use toycc::{Dialect, Language, Model, Source};

use crate::support::{Folder, seeds};

/// Each case is a program with `|` between its lines, words from its only message, the program that
/// those words lead to, and what that prints for the input 3 and 4.
#[test]
fn each_cure_gives_the_program_that_was_meant() {
    let folder = Folder::new();
    for (program, advice, cured, meant) in [
        ("10 1009|20 1109|30 4300", "line numbers", "1009|1109|4300", "3"),
        ("10 1102|20 4300|30 0042", "remove them", "1102|4300|0042", "42"),
        ("1009|2009|1100|4300", "with +2105 and +1105", "1009|2009|2105|1105|4300", "3"),
        (
            "1009|1009|2009|3008|2107|1107|4300",
            "if cell 08 is the right one, an earlier `read`",
            "1009|1008|2009|3008|2107|1107|4300",
            "7",
        ),
        (
            "1009|1008|2009|2008|3000|2107|1107|4300",
            "keep the variable in a cell after the last instruction",
            "1009|1008|2009|3008|2110|1110|4300",
            "7",
        ),
        ("1009|2109|1109|4300", "put +2009 before this\n", "1009|2009|2109|1109|4300", "3"),
        (
            "1009|4203|1109|4300",
            "put +2009 before this; that moves the later words down a cell, so add 1 to each operand from 01 to 03",
            "1009|2009|4204|1109|4300",
            "3",
        ),
        ("1009|4300|1109", "unreachable code", "1009|1109|4300", "3"),
    ] {
        let said =
            folder.write("p.sml", program.replace('|', "\n")).run("toycc check p.sml").stderr;
        assert!(said.contains(advice) && said.matches("-->").count() == 1, "{program}: {said}");
        folder.write("p.sml", cured.replace('|', "\n"));
        let done = folder.feed("toycc run --deny-warnings p.sml", "3 4");
        assert_eq!(done.succeeds().trim(), meant, "{cured}");
    }
}

#[test]
fn sound_programs_that_look_like_those_mistakes_get_no_message() {
    let folder = Folder::new();
    for (file, program) in [
        ("p.sml", "1009|2108|1108|1109|4300"),
        ("p.sml", "1009|2009|1008|4205|1108|4300"),
        ("p.sml", "1009|1109|4300|1109"),
        ("p.sml", "10 1009|11 1009|43 0000"),
        ("p.sasm", "read x ; read x|write x; end|halt"),
    ] {
        folder.write(file, program.replace('|', "\n"));
        folder.run(&format!("toycc check --deny-warnings {file}")).succeeds();
    }
}

/// Whether `text` is accepted. Either way, reading it must not panic.
fn is_accepted(text: &str, language: Language, model: Model, random: &mut Rng) -> bool {
    let mut dialect = Dialect::default();
    dialect.language = Some(language);
    dialect.sml.machine = Some(model);
    // In a small memory, the last cell is never far away.
    dialect.sml.memory = Some(if random.bool() { 100 } else { random.u16(1..12) });
    dialect.sml.zero_is_nop = random.u8(..8) == 0;
    dialect.sml.float = random.u8(..8) == 0;
    let parse = || toycc::parse(&Source::new("p", text).unwrap(), &dialect).is_ok();
    catch_unwind(parse).unwrap_or_else(|_| panic!("{dialect:?}\n{text}"))
}

#[test]
fn a_rewritten_halt_may_lead_to_the_last_cell() {
    let folder = Folder::new();
    folder.write("p.sml", "1004\n2004\n3001\n2104\n4300\n");
    let done = folder.run("toycc check p.sml");
    assert!(done.status == 0 && done.stderr.contains("overlaps the code"), "{}", done.stderr);
}

#[test]
fn random_words_never_cause_a_panic() {
    const COMMON: [u32; 12] = [10, 11, 20, 20, 21, 21, 30, 31, 40, 41, 42, 43];
    let machines = [(Model::Classic, 2), (Model::Large, 3), (Model::Indexed, 4), (Model::Hex, 2)];
    let mut accepted = 0;
    for seed in seeds(4000) {
        let random = &mut Rng::with_seed(seed);
        let (model, digits) = random.choice(machines).unwrap();
        let length = random.usize(1..9);
        let mut text = String::new();
        for _ in 0..length {
            let is_common = random.u8(..4) > 0;
            let opcode = if is_common { random.choice(COMMON).unwrap() } else { random.u32(..56) };
            let operand = if random.u8(..12) == 0 { 99 } else { random.usize(..length + 2) };
            text += &format!("+{opcode:02}{operand:0digits$}\n");
        }
        accepted += u64::from(is_accepted(&text, Language::Sml, model, random));
    }
    assert!(2 * accepted > seeds(4000).end, "only {accepted} were accepted");
}

#[test]
fn random_assembly_never_causes_a_panic() {
    let mnemonics = "read write load load store store add sub mul jmp jz jn jg writestring";
    let mnemonics: Vec<&str> = mnemonics.split(' ').collect();
    let operands = ["a", "a", "a", "b", "a+1", "b-1", "#1", "#a", "0", "3", "99", "a b", ""];
    let whole_lines = ["halt", "halt", "writea", "0", "4300", "var c", "@9", "loadx", "read a; b"];
    let mut accepted = 0;
    for seed in seeds(4000) {
        let random = &mut Rng::with_seed(seed);
        let mut lines = Vec::new();
        for _ in 0..random.usize(1..7) {
            lines.push(if random.u8(..4) == 0 {
                random.choice(whole_lines).unwrap().to_owned()
            } else {
                let mnemonic = random.choice(&mnemonics).unwrap();
                format!("{mnemonic} {}", random.choice(operands).unwrap())
            });
        }
        for label in ["a: ", "b: "] {
            if random.u8(..4) > 0 {
                let line = random.usize(..lines.len());
                lines[line].insert_str(0, label);
            }
        }
        let model = random.choice([Model::Classic, Model::Indexed, Model::Hex]).unwrap();
        accepted += u64::from(is_accepted(&lines.join("\n"), Language::SmlAsm, model, random));
    }
    assert!(10 * accepted > seeds(4000).end, "only {accepted} were accepted");
}
