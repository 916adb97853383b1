//! Beginners' mistakes in SML, and programs that are nothing but mistakes.

use std::panic::catch_unwind;

use fastrand::Rng;
use toycc::{Dialect, Language, Model, Source};

use crate::support::{Folder, seeds};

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
