//! Cures for what follows an instruction: a wrong operand, or more text that looks like code.

use super::spell::{arithmetic_in_operand, compute, spell_out, through_accumulator, two_operands};
use crate::frontend::advice::{Formula, is_group_of_digits, is_number, is_quoted, number_called};
use crate::frontend::toy::ast::Opcode;
use crate::frontend::toy::line::is_name;
use crate::source::{Cure, is_among};

/// Words that English puts between an instruction and its operand.
const FILLERS: [&str; 9] = ["to", "in", "into", "from", "by", "then", "go", "goto", "jump"];

/// Words that English puts between two operands.
const PREPOSITIONS: [&str; 5] = ["to", "from", "by", "in", "into"];

/// The cure for an operand that names nothing. `text` is the operand with all that follows it.
pub fn odd_operand(opcode: Opcode, text: &str, is_known: impl Fn(&str) -> bool) -> Option<Cure> {
    let operand = text.split_whitespace().next()?;
    let is_value = |text: &str| is_number(text) || is_known(text);
    let alone = |value: &str| [format!("{} {value}", opcode.name())];

    if let Some(number) = number_called(operand)
        && opcode.takes_number()
        && operand == text
    {
        return Some(Cure::rewrite("a number is written in digits", alone(&number)));
    }
    if opcode == Opcode::Store && !is_name(operand) && text != operand {
        return in_plain_english(opcode, text, |word| is_value(word) || is_name(word));
    }
    let after_fillers = without_fillers(text).split_whitespace().next().unwrap_or_default();
    if after_fillers != operand && is_value(after_fillers) {
        let reason = "the operand comes straight after the instruction";
        return Some(Cure::rewrite(reason, alone(after_fillers)));
    }
    if operand.contains(',')
        && let Some((first, second)) = text.split_once(',')
    {
        let is_one_number = is_number(&operand.replace(',', "")) && !operand.ends_with(',');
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

/// The cure for text that follows a complete instruction, and so is a comment, but looks like code.
/// `is_cell` knows the program's names.
pub fn ignored_code(
    opcode: Opcode,
    operand: &str,
    ignored: &str,
    is_cell: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let is_letter = |text: &str| text.len() == 1 && is_name(text);
    let is_value = |text: &str| is_number(text) || is_cell(text) || is_letter(text);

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
    if let Some(cure) = number_with_spaces(opcode, operand, ignored) {
        return Some(cure);
    }
    if let [word, value] = words_of(ignored)[..]
        && is_among(word, &PREPOSITIONS)
        && is_value(value)
        && !opcode.is_jump()
    {
        let cure = in_plain_english(opcode, &format!("{operand} {ignored}"), is_value);
        let name = opcode.name();
        let advice = format!("`{name}` has one operand, and works on the accumulator");
        return Some(cure.unwrap_or(Cure::advice(advice)));
    }
    if let [left, right] = words_of(ignored)[..]
        && is_value(left)
        && is_value(right)
        && !ignored.contains('=')
        && opcode.takes_number()
        && opcode != Opcode::Load
    {
        let name = opcode.name();
        return Some(Cure::advice(format!(
            "`{name}` has one operand, and works on the accumulator: `load` the first value, `{name}` each other one, and `store` the result"
        )));
    }
    if is_value(ignored) { Some(two_operands(opcode, operand, ignored)) } else { None }
}

/// The cure for `load 1 000`, where `rest` is all but the first group of digits.
fn number_with_spaces(opcode: Opcode, first: &str, rest: &str) -> Option<Cure> {
    let groups: Vec<&str> = rest.split_whitespace().collect();
    let number = format!("{first}{}", groups.concat());
    let are_thousands = groups.iter().all(|group| is_group_of_digits(group));
    if !are_thousands || !is_number(first) || !is_number(&number) {
        return None;
    }
    let name = opcode.name();
    // Nobody writes `000` as a number by itself, but `add 1 500` may have two.
    if groups.iter().any(|group| group.starts_with('0')) {
        return Some(Cure::rewrite("a number has no spaces in it", [format!("{name} {number}")]));
    }
    Some(Cure::advice(format!(
        "a number has no spaces in it, and `{name}` has one operand: if these are separate numbers, give each an instruction of its own"
    )))
}

/// The cure for the `2 + 3` of a data line.
pub fn arithmetic_in_data(text: &str) -> Option<Cure> {
    let formula = formula_of_values(text, is_number)?;
    if formula.rest.is_empty() {
        return None;
    }
    Some(Cure::advice("a data line has one number, with no arithmetic: put the result there"))
}

/// The instructions in `print; stop`, if there are several and nothing else.
pub fn several_instructions(text: &str) -> Option<Vec<String>> {
    const MOST: usize = 20;
    let mut lines = Vec::new();
    for piece in text.split(';') {
        whole_instruction(piece, is_name)?;
        lines.push(piece.trim().to_owned());
    }
    if (2..=MOST).contains(&lines.len()) { Some(lines) } else { None }
}

/// The instruction that `text` is, if it is exactly one, whose operand is a number or a cell.
pub fn whole_instruction(text: &str, is_cell: impl Fn(&str) -> bool) -> Option<Opcode> {
    let words: Vec<&str> = text.split_whitespace().take(3).collect();
    let opcode = Opcode::named(words.first()?)?;
    let is_whole = match words[1..] {
        [] => !opcode.has_operand(),
        [operand] => opcode.has_operand() && (is_cell(operand) || is_number(operand)),
        _ => false,
    };
    if is_whole { Some(opcode) } else { None }
}

/// The cure for `print x` or `get a, b`.
pub fn operands_of_get_or_print(
    opcode: Opcode,
    ignored: &str,
    is_value: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let after_text = ignored.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let labels_value =
        after_text.is_some_and(|(_, rest)| is_value(rest.trim_matches([' ', ',', '+'])));
    if is_quoted(ignored) || labels_value {
        return Some(no_text());
    }
    // In brackets or after a dash, a lone word is as likely to be a remark.
    if ignored.starts_with(['(', '-']) && !is_number(ignored) {
        return None;
    }
    let mut formulas = Vec::new();
    for item in ignored.split(',') {
        formulas.push(formula_of_values(item, &is_value)?);
    }
    if opcode == Opcode::Get && is_number(ignored) {
        let reason = "`get` reads its number from the input";
        return Some(Cure::rewrite(reason, [format!("load {ignored}")]));
    }

    let reason = match opcode {
        Opcode::Print => "`print` alone prints the accumulator, so any other value is loaded first",
        _ => "`get` has no operand, and works on the accumulator",
    };
    let mut lines = Vec::new();
    for formula in &formulas {
        match spell_out(opcode, formula) {
            Some(more) => lines.extend(more),
            None => return Some(Cure::advice(reason)),
        }
    }
    Some(Cure::rewrite(reason, lines))
}

/// The cure for operands such as those of `subtract 2 from x` and `divide x by 2`.
pub fn in_plain_english(
    opcode: Opcode,
    operands: &str,
    is_value: impl Fn(&str) -> bool,
) -> Option<Cure> {
    let operands = operands.to_lowercase();
    let (first, second) = match (opcode, &words_of(&operands)[..]) {
        (Opcode::Add, &[amount, "to", cell])
            if is_name(cell) && is_value(cell) && is_value(amount) =>
        {
            let lines = vec![format!("load {cell}"), format!("add {amount}")];
            return Some(through_accumulator(lines, cell));
        }
        (Opcode::Sub, &[amount, "from", value]) => (value, amount),
        (Opcode::Store, &[value, "in" | "into" | "to", cell]) => (value, cell),
        (Opcode::Load | Opcode::Get | Opcode::Print, _) => return None,
        (_, &[first, second] | &[first, "by" | "and" | "to", second]) => (first, second),
        _ => return None,
    };
    if is_value(first) && is_value(second) {
        Some(two_operands(opcode, first, second))
    } else {
        None
    }
}

/// Parses `text` as a formula, unless it has a word that is no value, and so is probably prose.
fn formula_of_values(text: &str, is_value: impl Fn(&str) -> bool) -> Option<Formula<'_>> {
    let formula = Formula::parse(text)?;
    if formula.values().all(is_value) { Some(formula) } else { None }
}

/// The words of `code`, with commas and `=` taken as spaces.
pub fn words_of(code: &str) -> Vec<&str> {
    code.split([' ', '\t', ',', '=']).filter(|word| !word.is_empty()).take(8).collect()
}

pub fn without_fillers(mut text: &str) -> &str {
    while let Some((word, rest)) = text.split_once(char::is_whitespace)
        && is_among(word, &FILLERS)
    {
        text = rest.trim_start();
    }
    text
}

pub fn no_text() -> Cure {
    Cure::advice(
        "Toy has only numbers, and no text: `load` a value, and then `print` alone prints it",
    )
}
