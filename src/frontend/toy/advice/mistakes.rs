//! What beginners write in place of Toy, and the Toy that says the same.
//!
//! Each function here is given text that is wrong or ignored. It gives `None` unless it is sure what
//! was meant, since anything else on a line may be a comment in plain prose.

use crate::frontend::toy::ast::Opcode;
use crate::frontend::toy::line::is_name;
use crate::runtime::number::parse_float;
use crate::source::{Assignment, Cure, Formula, is_quoted};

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

/// Words that English puts between an instruction and its operand.
const FILLERS: [&str; 9] = ["to", "in", "into", "from", "by", "then", "go", "goto", "jump"];

/// The instruction that a word from some other machine stands for.
pub fn opcode_also_called(word: &str) -> Option<Opcode> {
    for (opcode, names) in OTHER_NAMES {
        if names.iter().any(|name| name.eq_ignore_ascii_case(word)) {
            return Some(opcode);
        }
    }
    None
}

/// The cure for `code` that starts with no instruction of Toy's. `is_among_data` tells `x = 5` the
/// starting value from `x = 5` the action.
pub fn unknown_instruction(code: &str, is_among_data: bool) -> Option<Cure> {
    const REASON: &str = "Toy says this another way";
    if let Some(Assignment { target, formula }) = Assignment::parse(code) {
        let is_one_number = formula.rest.is_empty() && !is_name(formula.first);
        if is_among_data && is_one_number {
            let data = format!("{target} {}", formula.first);
            return Some(Cure::rewrite("a data line has no `=`", [data]));
        }
        let mut lines = compute(&formula)?;
        lines.push(format!("store {target}"));
        return Some(Cure::rewrite("a value reaches a cell through the accumulator", lines));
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
    if opcode == Opcode::Print && is_quoted(operand.trim_matches(['(', ')'])) {
        return Some(no_text());
    }
    // If the operand is not all one formula, it is one word with a comment after it.
    let formula = match Formula::parse(operand) {
        Some(formula) if !opcode.is_jump() => formula,
        _ => Formula::parse(operand.split_whitespace().next()?)?,
    };
    Some(Cure::rewrite(REASON, spell_out(opcode, &formula)?))
}

/// The cure for an `if` that tests something other than the accumulator.
pub fn unknown_test(code: &str) -> Option<Cure> {
    const TESTS: [&str; 7] = ["if", "while", "else", "for", "cmp", "ifnotzero", "ifnonzero"];
    let first = code.split([' ', '\t', '(']).next()?.to_lowercase();
    if !TESTS.contains(&first.as_str()) {
        return None;
    }
    Some(Cure::advice(
        "Toy's only tests are `ifzero LABEL`, `ifpos LABEL` and `ifneg LABEL`, on the \
         accumulator; to compare two values, `load` one and `sub` the other",
    ))
}

/// The cure for text that follows a complete instruction, and so is a comment, but looks like code.
/// `is_cell` knows the program's names.
pub fn ignored_code(
    opcode: Opcode,
    operand: &str,
    ignored: &str,
    is_cell: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let is_letter = |text: &str| text.len() == 1 && is_name(text);
    let is_value = |text: &str| parse_float(text).is_some() || is_cell(text) || is_letter(text);

    if matches!(opcode, Opcode::Get | Opcode::Print) {
        return operands_of_get_or_print(opcode, ignored, is_value);
    }
    if !opcode.has_operand() {
        return None;
    }
    if ignored.starts_with(['+', '-', '*', '/', '%']) && !opcode.is_jump() {
        let whole = format!("{operand} {ignored}");
        let formula = Formula::parse(&whole)?;
        if !formula.values().skip(1).all(is_value) {
            return None;
        }
        return Some(arithmetic_in_operand(opcode, &formula));
    }
    if opcode == Opcode::Store
        && let Some(right) = ignored.strip_prefix('=')
    {
        let mut lines = compute(&formula_of_values(right, is_value)?)?;
        lines.push(format!("store {operand}"));
        return Some(Cure::rewrite("`store` copies the accumulator", lines));
    }
    if is_value(ignored) { Some(two_operands(opcode, operand, ignored)) } else { None }
}

/// The cure for `print x` or `get a, b`.
fn operands_of_get_or_print(
    opcode: Opcode,
    ignored: &str,
    is_value: impl Fn(&str) -> bool,
) -> Option<Cure> {
    if is_quoted(ignored) {
        return Some(no_text());
    }
    // In brackets or after a dash, a lone word is as likely to be a remark.
    let is_number = parse_float(ignored).is_some();
    if ignored.starts_with(['(', '-']) && !is_number {
        return None;
    }
    let mut formulas = Vec::new();
    for item in ignored.split(',') {
        formulas.push(formula_of_values(item, &is_value)?);
    }
    if opcode == Opcode::Get && is_number {
        let reason = "`get` reads its number from the input";
        return Some(Cure::rewrite(reason, [format!("load {ignored}")]));
    }

    let reason = format!("`{}` has no operand, and works on the accumulator", opcode.name());
    let mut lines = Vec::new();
    for formula in &formulas {
        match spell_out(opcode, formula) {
            Some(more) => lines.extend(more),
            None => return Some(Cure::advice(reason)),
        }
    }
    Some(Cure::rewrite(reason, lines))
}

/// Parses `text` as a formula, unless it has a word that is no value, and so is probably prose.
fn formula_of_values(text: &str, is_value: impl Fn(&str) -> bool) -> Option<Formula<'_>> {
    let formula = Formula::parse(text)?;
    if formula.values().all(is_value) { Some(formula) } else { None }
}

/// The cure for an operand that names nothing. `text` is the operand with all that follows it.
pub fn odd_operand(opcode: Opcode, text: &str, is_known: impl Fn(&str) -> bool) -> Option<Cure> {
    let operand = text.split_whitespace().next()?;
    let is_value = |text: &str| parse_float(text).is_some() || is_known(text);
    let alone = |value: &str| [format!("{} {value}", opcode.name())];

    let after_fillers = without_fillers(text).split_whitespace().next().unwrap_or_default();
    if after_fillers != operand && is_value(after_fillers) {
        let reason = "the operand comes straight after the instruction";
        return Some(Cure::rewrite(reason, alone(after_fillers)));
    }
    if operand.contains(',')
        && let Some((first, second)) = text.split_once(',')
    {
        let is_one_number =
            parse_float(&operand.replace(',', "")).is_some() && !operand.ends_with(',');
        if is_value(first) && is_value(second.trim()) && !is_one_number {
            return Some(two_operands(opcode, first, second.trim()));
        }
    }
    if operand.contains('[') && is_name(operand) {
        return Some(Cure::advice("Toy has no arrays: give each cell a name of its own"));
    }
    let bare = operand.trim_matches(|c: char| "()[]{}<>\"'$@&=,.:".contains(c));
    if bare != operand && is_value(bare) {
        return Some(Cure::rewrite("an operand has no punctuation", alone(bare)));
    }
    // A name may have a hyphen in it, so that is a minus only between things that have values.
    let formula = Formula::parse(operand)?;
    let has_other_operator = formula.rest.iter().any(|&(operator, _)| operator != '-');
    let subtracts_values = !formula.rest.is_empty() && formula.values().all(is_value);
    if has_other_operator || subtracts_values {
        return Some(arithmetic_in_operand(opcode, &formula));
    }
    None
}

/// The cure for a label such as `x,` or `x=4`, where `name` was meant. `code` is its whole line.
pub fn punctuated_label(name: &str, code: &str) -> Cure {
    let rest =
        code[name.len()..].trim_start_matches(|c: char| c.is_whitespace() || ",=".contains(c));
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

fn without_fillers(mut text: &str) -> &str {
    while let Some((word, rest)) = text.split_once(char::is_whitespace)
        && FILLERS.iter().any(|filler| filler.eq_ignore_ascii_case(word))
    {
        text = rest.trim_start();
    }
    text
}

fn no_text() -> Cure {
    Cure::advice("Toy has only numbers, and no text: remove it, or put `#` before it")
}

fn two_operands(opcode: Opcode, first: &str, second: &str) -> Cure {
    let name = opcode.name();
    let reason = format!("`{name}` has one operand, and works on the accumulator");
    let (load, then) = match opcode {
        // Some machines name the destination first, as in `load x 5`.
        Opcode::Load | Opcode::Store if is_name(first) && !is_name(second) => {
            (second, format!("store {first}"))
        }
        Opcode::Store => (first, format!("store {second}")),
        Opcode::Load | Opcode::Goto => {
            return Cure::rewrite(format!("`{name}` has one operand"), [format!("{name} {first}")]);
        }
        _ if opcode.is_jump() && !is_name(second) => return Cure::advice(reason),
        _ => (first, format!("{name} {second}")),
    };
    Cure::rewrite(reason, [format!("load {load}"), then])
}

fn arithmetic_in_operand(opcode: Opcode, formula: &Formula) -> Cure {
    const REASON: &str = "an operand is one name or number, with no arithmetic";
    match spell_out(opcode, formula) {
        Some(lines) => Cure::rewrite(REASON, lines),
        None if opcode.is_jump() => Cure::advice(format!("{REASON}: label the line to go on at")),
        None if opcode == Opcode::Store => {
            Cure::advice(format!("{REASON}: give each cell a name of its own"))
        }
        None => {
            Cure::advice(format!("{REASON}: work the value out first, and `store` it in a cell"))
        }
    }
}

/// The instructions that do what `opcode` would, if a formula could be its operand.
fn spell_out(opcode: Opcode, formula: &Formula) -> Option<Vec<String>> {
    let name = opcode.name();
    let first = formula.first;
    let is_sum = formula.rest.iter().all(|(operator, _)| matches!(operator, '+' | '-'));
    match opcode {
        Opcode::Load => compute(formula),
        Opcode::Print => {
            let mut lines = compute(formula)?;
            lines.push(name.to_owned());
            Some(lines)
        }
        Opcode::Add if is_sum => {
            let mut lines = compute(formula)?;
            lines[0] = format!("add {first}");
            Some(lines)
        }
        // The other instructions can take only a single value, and some only a name.
        _ if !formula.rest.is_empty() => None,
        _ if !opcode.takes_number() && !is_name(first) => None,
        Opcode::Get => Some(vec![name.to_owned(), format!("store {first}")]),
        _ => Some(vec![format!("{name} {first}")]),
    }
}

/// The instructions that leave the formula's value in the accumulator.
fn compute(formula: &Formula) -> Option<Vec<String>> {
    let mut lines = vec![format!("load {}", formula.first)];
    for &(operator, value) in &formula.rest {
        let opcode = match operator {
            '+' => Opcode::Add,
            '-' => Opcode::Sub,
            '*' => Opcode::Mul,
            '/' => Opcode::Div,
            '%' => Opcode::Mod,
            _ => return None,
        };
        lines.push(format!("{} {value}", opcode.name()));
    }
    Some(lines)
}
