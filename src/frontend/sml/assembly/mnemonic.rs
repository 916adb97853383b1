//! The names of instructions: the table's own, and the short ones that courses use.

use crate::frontend::sml::Machine;
use crate::frontend::sml::machine::{Effect, OperandKind, Operation};
use crate::source::is_among;

const ALIASES: [(&str, &[&str]); 20] = [
    ("write", &["writ"]),
    ("load", &["loadm"]),
    ("store", &["stor"]),
    ("add", &["addm"]),
    ("subtract", &["sub", "subm", "subt"]),
    ("multiply", &["mul", "mulm", "mult"]),
    ("divide", &["div", "divm"]),
    ("remainder", &["mod", "modm"]),
    ("exponent", &["pow"]),
    ("subtracti", &["subi"]),
    ("multiplyi", &["muli"]),
    ("dividei", &["divi"]),
    ("remainderi", &["modi"]),
    ("branch", &["jmp", "jump", "goto", "bran"]),
    ("branchneg", &["jn", "jmpn", "brng"]),
    ("branchzero", &["jz", "jmpz", "brzr"]),
    ("branchpos", &["jg"]),
    ("branchnonzero", &["jnz"]),
    ("writeacc", &["writea"]),
    ("halt", &["end"]),
];

pub fn operation(mnemonic: &str) -> Option<Operation> {
    let aliased = ALIASES.iter().find(|(_, aliases)| is_among(mnemonic, aliases));
    Operation::named(aliased.map_or(mnemonic, |(name, _)| name))
}

/// The mnemonics that `word` may be a slip for. One that would do something else is left out.
pub fn look_alikes(word: &str, machine: &Machine) -> Vec<&'static str> {
    let word = word.to_lowercase();
    let aliases = ALIASES.iter().flat_map(|(_, aliases)| aliases.iter().copied());
    let mut found = Vec::new();
    for name in Operation::all().map(Operation::name).chain(aliases) {
        let Some(operation) = operation(name) else { continue };
        // With another letter, a short word is another instruction: `and` is not `add`.
        let has_other_letter = word.chars().any(|letter| !name.contains(letter));
        let is_another_word = has_other_letter && (word.len() <= 3 || operation.is_branch());
        let is_too_short = word.len() <= 2 && operation.is_branch();
        if can_assemble(operation, machine) && !is_another_word && !is_too_short {
            found.push(name);
        }
    }
    found
}

/// Whether the machine has the operation, or the assembler can make do without it.
fn can_assemble(operation: Operation, machine: &Machine) -> bool {
    let is_made_up = matches!(operation.operand(), OperandKind::Value | OperandKind::Accumulator)
        || matches!(operation.effect(), Effect::Branch(_));
    machine.opcode(operation).is_some() || is_made_up
}
