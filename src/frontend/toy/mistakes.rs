//! What beginners write in place of Toy, and the Toy that says the same.
//!
//! Each function here is given text that is wrong or ignored. It gives `None` unless it is sure what
//! was meant, since anything else on a line may be a comment in plain prose.

use super::ast::Opcode;
use super::line::is_name;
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
    let is_word = |name: &&str| name.eq_ignore_ascii_case(word);
    OTHER_NAMES.iter().find(|(_, names)| names.iter().any(is_word)).map(|&(opcode, _)| opcode)
}

/// For `code` that starts with no instruction of Toy's. `is_among_data` tells `x = 5` the starting
/// value from `x = 5` the action.
pub fn unknown_instruction(code: &str, is_among_data: bool) -> Option<Cure> {
    if let Some(Assignment { target, formula }) = Assignment::parse(code) {
        if is_among_data && formula.rest.is_empty() && !is_name(formula.first) {
            let data = format!("{target} {}", formula.first);
            return Some(Cure::rewrite("a data line has no `=`", [data]));
        }
        let lines = compute(&formula)?.into_iter().chain([format!("store {target}")]);
        return Some(Cure::rewrite("a value reaches a cell through the accumulator", lines));
    }
    let (opcode, rest) = instruction_meant(code)?;
    let operand = without_fillers(rest);
    let lines = match opcode {
        Opcode::Stop if !rest.is_empty() => return None,
        _ if operand.is_empty() && opcode.has_operand() => {
            return Some(Cure::advice(format!(
                "in Toy it is `{}`, and needs an operand",
                opcode.name()
            )));
        }
        _ if operand.is_empty() => vec![opcode.name().to_owned()],
        Opcode::Print if is_quoted(operand.trim_matches(['(', ')'])) => return Some(no_text()),
        _ => spell_out(
            opcode,
            &Formula::parse(operand)
                .filter(|_| !opcode.is_jump())
                .or_else(|| Formula::parse(operand.split_whitespace().next()?))?,
        )?,
    };
    Some(Cure::rewrite("Toy says this another way", lines))
}

/// For an `if` that tests something other than the accumulator.
pub fn unknown_test(code: &str) -> Option<Cure> {
    let first = code.split([' ', '\t', '(']).next()?.to_lowercase();
    ["if", "while", "else", "for", "cmp", "ifnotzero", "ifnonzero"].contains(&&*first).then(|| {
        Cure::advice(
            "Toy's only tests are `ifzero LABEL`, `ifpos LABEL` and `ifneg LABEL`, on the \
             accumulator; to compare two values, `load` one and `sub` the other",
        )
    })
}

/// For the text after a complete instruction, which is a comment. `is_cell` knows the program's names.
pub fn ignored_code(
    opcode: Opcode,
    operand: &str,
    ignored: &str,
    is_cell: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let is_letter = |text: &str| text.len() == 1 && is_name(text);
    let is_value = |text: &str| parse_float(text).is_some() || is_cell(text) || is_letter(text);
    let is_code = |formula: &Formula| formula.values().all(is_value);
    let name = opcode.name();

    if matches!(opcode, Opcode::Get | Opcode::Print) {
        // In brackets, a lone word is as likely a remark.
        if is_quoted(ignored) {
            return Some(no_text());
        } else if ignored.starts_with(['(', '-']) && parse_float(ignored).is_none() {
            return None;
        }
        let formulas = ignored.split(',').map(|item| Formula::parse(item).filter(is_code));
        let formulas: Vec<Formula> = formulas.collect::<Option<_>>()?;
        let lines = formulas.iter().map(|formula| spell_out(opcode, formula));
        let reason = format!("`{name}` has no operand, and works on the accumulator");
        return Some(match lines.collect::<Option<Vec<_>>>() {
            Some(lines) => Cure::rewrite(reason, lines.concat()),
            None if opcode == Opcode::Get && parse_float(ignored).is_some() => {
                Cure::rewrite("`get` reads its number from the input", [format!("load {ignored}")])
            }
            None => Cure::advice(reason),
        });
    }
    if !opcode.has_operand() {
        return None;
    }
    if ignored.starts_with(['+', '-', '*', '/', '%']) && !opcode.is_jump() {
        let whole = format!("{operand} {ignored}");
        let formula =
            Formula::parse(&whole).filter(|formula| formula.values().skip(1).all(is_value))?;
        return Some(arithmetic_in_operand(opcode, &formula));
    }
    if let (Opcode::Store, Some(right)) = (opcode, ignored.strip_prefix('=')) {
        let lines = compute(&Formula::parse(right).filter(is_code)?)?;
        let lines = lines.into_iter().chain([format!("store {operand}")]);
        return Some(Cure::rewrite("`store` copies the accumulator", lines));
    }
    is_value(ignored).then(|| two_operands(opcode, operand, ignored))
}

/// For an operand that names nothing. `text` is the operand with all that follows it.
pub fn odd_operand(opcode: Opcode, text: &str, is_known: impl Fn(&str) -> bool) -> Option<Cure> {
    let operand = text.split_whitespace().next()?;
    let is_value = |text: &str| parse_float(text).is_some() || is_known(text);
    let alone = |value: &str| [format!("{} {value}", opcode.name())];

    let after_fillers = without_fillers(text).split_whitespace().next().unwrap_or_default();
    if after_fillers != operand && is_value(after_fillers) {
        let reason = "the operand comes straight after the instruction";
        return Some(Cure::rewrite(reason, alone(after_fillers)));
    }
    if let Some((first, second)) = text.split_once(',').filter(|_| operand.contains(',')) {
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
    let formula = Formula::parse(operand).filter(|formula| !formula.rest.is_empty())?;
    let is_arithmetic =
        formula.values().all(is_value) || formula.rest.iter().any(|&(operator, _)| operator != '-');
    is_arithmetic.then(|| arithmetic_in_operand(opcode, &formula))
}

/// For a label such as `x,` or `x=4`, where `name` was meant. `code` is its whole line.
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
    let after = |phrase: &str| {
        phrase.split(' ').try_fold(code, |rest, word| {
            let (start, rest) = rest.split_at_checked(word.len())?;
            let ends_word = rest.is_empty() || rest.starts_with([' ', '\t', '(']);
            (start.eq_ignore_ascii_case(word) && ends_word).then_some(rest.trim_start())
        })
    };
    let others = OTHER_NAMES
        .iter()
        .flat_map(|&(opcode, names)| names.iter().map(move |&name| (opcode, name)));
    let (opcode, rest) =
        others.chain(Opcode::ALL).find_map(|(opcode, name)| Some((opcode, after(name)?)))?;
    Some((opcode, if rest == "()" { "" } else { rest }))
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
        // As on machines that name the destination first.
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
    let (name, first) = (opcode.name(), formula.first);
    let is_sum = formula.rest.iter().all(|(operator, _)| matches!(operator, '+' | '-'));
    match opcode {
        Opcode::Load => compute(formula),
        Opcode::Print => Some([compute(formula)?, vec![name.to_owned()]].concat()),
        Opcode::Add if is_sum => {
            let mut lines = compute(formula)?;
            lines[0] = format!("add {first}");
            Some(lines)
        }
        _ if !formula.rest.is_empty() => None,
        Opcode::Get => is_name(first).then(|| vec![name.to_owned(), format!("store {first}")]),
        _ if opcode.is_jump() || opcode == Opcode::Store => {
            is_name(first).then(|| vec![format!("{name} {first}")])
        }
        _ => Some(vec![format!("{name} {first}")]),
    }
}

/// The instructions that leave the formula's value in the accumulator.
fn compute(formula: &Formula) -> Option<Vec<String>> {
    let step = |&(operator, value): &(char, &str)| {
        let opcode = match operator {
            '+' => Opcode::Add,
            '-' => Opcode::Sub,
            '*' => Opcode::Mul,
            '/' => Opcode::Div,
            '%' => Opcode::Mod,
            _ => return None,
        };
        Some(format!("{} {value}", opcode.name()))
    };
    let load = Some(format!("load {}", formula.first));
    std::iter::once(load).chain(formula.rest.iter().map(step)).collect()
}
