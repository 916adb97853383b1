//! Cures for a line that starts with no instruction of Toy's.

use super::operands::{
    in_plain_english, no_text, operands_of_get_or_print, without_fillers, words_of,
};
use super::spell::{compute, spell_out, through_accumulator};
use crate::frontend::advice::{
    Assignment, Formula, is_declaration, is_number, is_plain_name, is_quoted,
};
use crate::frontend::toy::ast::Opcode;
use crate::frontend::toy::line::is_name;
use crate::source::{Cure, is_among};

/// Other machines' words for Toy's instructions, and plain English. Longer phrases come first.
const OTHER_NAMES: [(Opcode, &[&str]); 14] = [
    (Opcode::Get, &["read", "input", "inp", "scan"]),
    (Opcode::Print, &["write", "output", "out", "display", "show", "put", "println", "printf"]),
    (Opcode::Load, &["lda", "ld", "fetch"]),
    (Opcode::Store, &["sta", "sto", "st", "save"]),
    (Opcode::Add, &["plus"]),
    (Opcode::Sub, &["subtract", "substract", "minus"]),
    (Opcode::Mul, &["multiply", "mult", "times"]),
    (Opcode::Div, &["divide"]),
    (Opcode::Mod, &["remainder", "modulo", "modulus", "rem"]),
    (Opcode::IfZero, &["if zero", "if 0", "branchzero", "ifz", "jz", "brz"]),
    (Opcode::IfPos, &["if pos", "if positive", "ifpositive", "branchpos", "brp"]),
    (Opcode::IfNeg, &["if neg", "if negative", "ifnegative", "branchneg", "jn", "brn"]),
    (Opcode::Goto, &["go", "jump", "jmp", "branch", "bra"]),
    (Opcode::Stop, &["halt", "hlt", "end", "exit", "quit"]),
];

/// The instruction that a word from some other machine stands for.
pub fn opcode_also_called(word: &str) -> Option<Opcode> {
    for (opcode, names) in OTHER_NAMES {
        if is_among(word, names) {
            return Some(opcode);
        }
    }
    None
}

/// The cure for `code` that starts with no instruction of Toy's. `is_among_data` tells `x = 5` the
/// starting value from `x = 5` the action.
pub fn unknown_instruction(
    code: &str,
    is_among_data: bool,
    is_cell: impl Fn(&str) -> bool,
) -> Option<Cure> {
    const REASON: &str = "Toy says this another way";
    if let Some(cure) = data_line(code, is_among_data).or_else(|| change_to_cell(code)) {
        return Some(cure);
    }
    if let Some(Assignment { target, formula }) = Assignment::parse(code) {
        return Some(through_accumulator(compute(&formula)?, target));
    }
    if let Some((opcode, number)) = without_its_space(code) {
        return Some(Cure::rewrite(
            "a space comes before the operand",
            [format!("{} {number}", opcode.name())],
        ));
    }

    let (opcode, rest) = instruction_meant(code)?;
    let name = opcode.name();
    // More words after `end` or `exit` are probably prose.
    if opcode == Opcode::Stop && !rest.is_empty() {
        return None;
    }
    let operand = without_fillers(rest);
    if operand.is_empty() && opcode.has_operand() {
        return Some(Cure::advice(format!("in Toy it is `{name}`, and needs an operand")));
    }
    if operand.is_empty() {
        return Some(Cure::rewrite(REASON, [name.to_owned()]));
    }
    if opcode == Opcode::Print && has_text(operand) {
        return Some(no_text());
    }
    let is_value = |text: &str| is_number(text) || is_cell(text);
    if matches!(opcode, Opcode::Get | Opcode::Print) && operand.contains(',') {
        return operands_of_get_or_print(opcode, operand.trim_matches(['(', ')']), is_value);
    }
    if let Some(cure) = in_plain_english(opcode, operand, is_value) {
        return Some(cure);
    }
    // If the operand is not all one formula, it is one word with a comment after it.
    let formula = match Formula::parse(operand) {
        Some(formula) if !opcode.is_jump() => formula,
        _ => Formula::parse(operand.split_whitespace().next()?)?,
    };
    let reason = match opcode {
        Opcode::IfPos => "Toy has `ifpos`, which jumps on 0 too, unless `--lang toy2005` is given",
        _ => REASON,
    };
    Some(Cure::rewrite(reason, spell_out(opcode, &formula)?))
}

/// The cure for a cell that is declared in another language's way: `x = 5`, `var x 5`, `.word 5`.
pub fn data_line(code: &str, is_among_data: bool) -> Option<Cure> {
    const DIRECTIVES: [&str; 7] = [".word", "word", ".data", "data", "dat", "db", "dw"];
    let (name, value) = match words_of(code)[..] {
        [directive, value]
            if DIRECTIVES.contains(&&*directive.to_lowercase()) && !code.contains('=') =>
        {
            ("", value)
        }
        _ if !is_among_data => return None,
        [keyword, name] if is_declaration(keyword) && is_plain_name(name) => (name, "0"),
        [keyword, name, value] if is_declaration(keyword) && is_plain_name(name) => (name, value),
        [name, value] if code.contains('=') && is_plain_name(name) => (name, value),
        _ => return None,
    };
    if !is_number(value) {
        return None;
    }
    let line = format!("{name} {value}").trim_start().to_owned();
    Some(Cure::rewrite("a data line is only a name and its value", [line]))
}

/// The cure for other machines' ways to change a cell: `inc x`, `mov x, 5`, `x = input()`.
fn change_to_cell(code: &str) -> Option<Cure> {
    let mut words = words_of(code);
    words.retain(|word| !word.eq_ignore_ascii_case("to"));
    let (first, operands) = words.split_first()?;
    let step = if first.to_lowercase().starts_with("inc") { "add 1" } else { "sub 1" };
    match (first.to_lowercase().as_str(), operands) {
        (_, ["input()" | "int(input())" | "float(input())" | "get"]) if code.contains('=') => {
            Some(through_accumulator(vec!["get".into()], first))
        }
        _ if code.contains('=') => None,
        ("inc" | "increment" | "dec" | "decrement", []) => {
            Some(Cure::rewrite("Toy says this another way", [step.to_owned()]))
        }
        ("inc" | "increment" | "dec" | "decrement", &[cell]) if is_name(cell) => {
            Some(through_accumulator(vec![format!("load {cell}"), step.into()], cell))
        }
        ("mov" | "move" | "set" | "copy", &[cell, value] | &[value, cell])
            if is_name(cell) && is_number(value) =>
        {
            Some(through_accumulator(vec![format!("load {value}")], cell))
        }
        ("mov" | "move" | "set" | "copy", [_, _]) => {
            Some(Cure::advice("to copy a value, `load` it, and then `store` it in the other cell"))
        }
        _ => None,
    }
}

/// The instruction and the number in `add5`.
pub fn without_its_space(code: &str) -> Option<(Opcode, &str)> {
    let (name, number) = code.split_at(code.find(|c: char| c.is_ascii_digit())?);
    let opcode = Opcode::named(name)?;
    if opcode.takes_number() && is_number(number) { Some((opcode, number)) } else { None }
}

/// Whether there is quoted text in `text`.
fn has_text(text: &str) -> bool {
    is_quoted(text.trim_matches(['(', ')'])) || text.contains(['"', '“'])
}

/// What Toy has instead, for `code` that no few instructions can simply replace.
pub fn missing_feature(code: &str) -> Option<Cure> {
    #[rustfmt::skip]
    const TESTS: [&str; 24] = [
        "if", "while", "else", "for", "repeat", "until", "endif", "cmp", "compare",
        "ifnotzero", "ifnonzero", "ifnzero", "ifnz",
        "jnz", "jne", "je", "jg", "jge", "jl", "jle", "beq", "bne", "bgt", "blt",
    ];
    let first = code.split([' ', '\t', '(']).next()?.to_lowercase();
    if code.starts_with(['+', '*', '/', '%']) && Formula::parse(&code[1..]).is_some() {
        return Some(Cure::advice("Toy's arithmetic is `add`, `sub`, `mul`, `div` and `mod`"));
    }
    if code.starts_with(['/', '*', '\'', '%']) {
        return Some(Cure::advice("if this line is a comment, start it with `#`"));
    }
    if !TESTS.contains(&first.as_str()) {
        let advice = "Toy has no formulas: `load` a value, work on it with `add`, `sub`, `mul`, `div` \
                      and `mod`, and `store` each part that is needed later in a cell";
        return if code.contains('=') { Some(Cure::advice(advice)) } else { None };
    }
    Some(Cure::advice(
        "Toy's only tests are `ifzero LABEL`, `ifpos LABEL` and `ifneg LABEL`, on the \
         accumulator; to compare two values, `load` one and `sub` the other, and to jump \
         unless it is 0, let an `ifzero` jump over a `goto`",
    ))
}

/// The cure for a label such as `x,` or `x=4`, where `name` was meant. `code` is its whole line.
pub fn punctuated_label(name: &str, code: &str) -> Cure {
    let rest =
        code[name.len()..].trim_start_matches(|c: char| c.is_whitespace() || ",=".contains(c));
    let first_word = rest.split_whitespace().next().unwrap_or_default();
    if is_name(first_word) && Opcode::named(first_word).is_none() {
        return Cure::advice(
            "each cell has a line of its own, with its name, a space and its value",
        );
    }
    let line = format!("{name} {}", rest.strip_prefix(". ").unwrap_or(rest));
    Cure::rewrite(
        "only a space or a colon ends a label",
        [line.trim_end_matches([' ', '.']).to_owned()],
    )
}

/// The instruction that `code` starts with under another name or before a bracket, and the rest.
fn instruction_meant(code: &str) -> Option<(Opcode, &str)> {
    for (opcode, names) in OTHER_NAMES {
        for name in names {
            if let Some(rest) = after_phrase(code, name) {
                return Some((opcode, rest));
            }
        }
    }
    for (opcode, name) in Opcode::ALL {
        if let Some(rest) = after_phrase(code, name) {
            return Some((opcode, rest));
        }
    }
    None
}

/// If `code` starts with the words of `phrase`, gives what follows them. Empty brackets count as
/// nothing.
fn after_phrase<'a>(mut code: &'a str, phrase: &str) -> Option<&'a str> {
    for word in phrase.split(' ') {
        let (start, rest) = code.split_at_checked(word.len())?;
        let ends_word = rest.is_empty() || rest.starts_with([' ', '\t', '(']);
        if !start.eq_ignore_ascii_case(word) || !ends_word {
            return None;
        }
        code = rest.trim_start();
    }
    Some(if code == "()" { "" } else { code })
}
