//! The names of instructions: the table's own, and the short ones that courses use.

use crate::frontend::sml::machine::Operation;

const ALIASES: [(&str, &[&str]); 18] = [
    ("load", &["loadm"]),
    ("add", &["addm"]),
    ("subtract", &["sub", "subm"]),
    ("multiply", &["mul", "mulm"]),
    ("divide", &["div", "divm"]),
    ("remainder", &["mod", "modm"]),
    ("exponent", &["pow"]),
    ("subtracti", &["subi"]),
    ("multiplyi", &["muli"]),
    ("dividei", &["divi"]),
    ("remainderi", &["modi"]),
    ("branch", &["jmp", "jump", "goto"]),
    ("branchneg", &["jn", "jmpn"]),
    ("branchzero", &["jz", "jmpz"]),
    ("branchpos", &["jg"]),
    ("branchnonzero", &["jnz"]),
    ("writeacc", &["writea"]),
    ("halt", &["end"]),
];

pub fn operation(mnemonic: &str) -> Option<Operation> {
    let is_alias = |aliases: &[&str]| aliases.iter().any(|it| it.eq_ignore_ascii_case(mnemonic));
    let aliased = ALIASES.iter().find(|(_, aliases)| is_alias(aliases));
    Operation::named(aliased.map_or(mnemonic, |(name, _)| name))
}

pub fn all() -> Vec<&'static str> {
    let aliases = ALIASES.iter().flat_map(|(_, aliases)| aliases.iter().copied());
    Operation::all().map(Operation::name).chain(aliases).collect()
}

/// What a word from Toy, or from another assembly language, is here.
pub fn counterpart(word: &str) -> Option<&'static str> {
    Some(match word.to_lowercase().as_str() {
        "get" | "input" | "in" => "read",
        "print" | "output" | "out" => "write",
        "stop" | "exit" | "hlt" => "halt",
        "ifzero" | "brz" | "bz" | "jumpzero" => "branchzero",
        "ifneg" | "brn" | "bn" | "jumpneg" => "branchneg",
        _ => return None,
    })
}
