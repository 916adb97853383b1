//! The sentences with which the pages explain instructions. Each is written once: toycc's IR in its
//! reference, SML in the machine's table of operations, and the rest in `glossary.md`.

use serde::Serialize;

use crate::frontend::sml::Machine;
use crate::ir::Number;
use crate::tools::stages::Architecture;

const IR_REFERENCE: &str = include_str!("../../../docs/ir.md");
const TABLES: &str = include_str!("glossary.md");

/// The ways in which an instruction is written, and what it does. The first entry that fits is taken.
#[derive(Clone, Serialize)]
pub struct Entry {
    /// Each is in backticks.
    forms: String,
    meaning: String,
}

pub fn ir() -> Vec<Entry> {
    entries(IR_REFERENCE, "Instructions")
}

pub fn cranelift_ir() -> Vec<Entry> {
    entries(TABLES, "Cranelift IR")
}

pub fn webassembly() -> Vec<Entry> {
    entries(TABLES, "WebAssembly")
}

pub fn machine_code(architecture: Architecture) -> Vec<Entry> {
    let title = match architecture {
        Architecture::X86_64 => "x86-64",
        Architecture::AArch64 => "AArch64",
        Architecture::RiscV => "RISC-V",
    };
    [entries(TABLES, title), entries(TABLES, "Every processor")].concat()
}

/// For rows such as `00 +1007 ; read 07`.
pub fn loaded_words(machine: &Machine) -> Vec<Entry> {
    words(machine, "The operand is `OPERAND`")
}

/// For rows such as `00 +1099 ; read n`.
pub fn compiled_words(machine: &Machine) -> Vec<Entry> {
    // This comes first, since a variable may have the name of an instruction.
    let variable = Entry {
        forms: format!("`CELL {} ; NAME`", machine.layout.word(Number::Int(0))),
        meaning: "Cell `CELL` is set aside for `NAME`".into(),
    };
    [vec![variable], words(machine, "That cell holds `OPERAND`")].concat()
}

fn words(machine: &Machine, about_operand: &str) -> Vec<Entry> {
    let mut glossary = Vec::new();
    for row in machine.card() {
        for (operand, note) in
            [("", ""), (" to OPERAND", "The address is `OPERAND`"), (" OPERAND", about_operand)]
        {
            let forms = format!("`CELL WORD ; {}{operand}`", row.name);
            let meaning =
                if note.is_empty() { row.about.into() } else { format!("{}. {note}", row.about) };
            glossary.push(Entry { forms, meaning });
        }
    }
    glossary.extend(entries(TABLES, "SML"));
    glossary
}

/// The rows of the tables in one section of a page of Markdown.
fn entries(page: &str, title: &str) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut is_in_section = false;
    for line in page.lines() {
        if let Some(heading) = line.strip_prefix("## ") {
            is_in_section = heading == title;
        }
        let mut cells = line.split('|').skip(1).map(str::trim);
        if is_in_section
            && let (Some(forms), Some(meaning)) = (cells.next(), cells.next())
            && forms.starts_with('`')
        {
            entries.push(Entry { forms: forms.into(), meaning: meaning.into() });
        }
    }
    entries
}
