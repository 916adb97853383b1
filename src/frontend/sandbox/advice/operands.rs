//! Cures for operands that are written in some other language's way.

use super::{COMPARISONS, OPERATORS, OTHER_NAMES, Survey, is_branch};
use crate::frontend::advice::{Formula, is_number, is_plain_name, is_quoted};
use crate::runtime::number::parse_int;
use crate::source::Cure;

const NO_ARITHMETIC: &str = "an operand is one variable or number, with no arithmetic";
const NO_TEXT: &str = "the sandbox has only numbers, and no text";
const NO_SEMICOLON: &str = "`;` ends nothing here, and a comment starts with `#`";
const RESULT_FIRST: &str = "an instruction names its result first, and then each value";

impl Survey<'_> {
    /// For the `operands` of the instruction `name`, if they are written in some other language's way.
    pub fn odd_operands(&self, name: &str, operands: &str, line: u32) -> Option<Cure> {
        let name = name.to_uppercase();
        if name == "PRINT" && (is_quoted(operands) || operands.contains('"')) {
            return Some(Cure::advice(format!(
                "{NO_TEXT}, so `PRINT` takes one variable or number"
            )));
        }
        if let Some((operands, rest)) = operands.split_once(';') {
            return Some(self.semicolon(format!("{name} {}", operands.trim()), rest.trim()));
        }
        let words: Vec<&str> = operands.split_whitespace().collect();
        match (&*name, &words[..]) {
            (
                "SET" | "CP",
                &[value, target]
                | &[value, "to" | "in" | "into", target]
                | &[target, "to" | "TO", value],
            ) if is_plain_name(target) && is_number(value) => {
                Some(Cure::rewrite(RESULT_FIRST, [format!("{name} {target} {value}")]))
            }
            ("SET" | "CP", _) => {
                self.assignment(operands).or_else(|| self.formula_operand(operands))
            }
            ("SQRT", &[value]) if is_plain_name(value) => {
                Some(Cure::rewrite(RESULT_FIRST, [format!("SQRT {value} {value}")]))
            }
            ("PRINT", [_, _, ..]) if words.iter().all(|word| self.is_value(word)) => {
                let lines = words.iter().map(|word| format!("PRINT {word}"));
                Some(Cure::rewrite("`PRINT` prints one value", lines))
            }
            ("PRINT", _) => {
                let formula =
                    Formula::parse(operands).filter(|formula| !formula.rest.is_empty())?;
                let result = self.unused("result");
                let mut lines = self.compute(&result, &formula)?;
                lines.push(format!("PRINT {result}"));
                Some(Cure::rewrite(NO_ARITHMETIC, lines))
            }
            _ if is_branch(&name) => self.branch_operands(&name, &words, line),
            _ => self.arithmetic_operands(&name, operands, &words),
        }
    }

    /// For `code` with a `;` after it, and `rest` after that.
    fn semicolon(&self, code: String, rest: &str) -> Cure {
        let mut words = rest.split([' ', ';']).filter(|word| !word.is_empty());
        let first = words.next().unwrap_or_default();
        let is_own = OTHER_NAMES.iter().any(|(own, _)| own.eq_ignore_ascii_case(first));
        let is_operand = |word: &str| self.is_value(word) || word.len() == 1;
        let is_instruction = (is_own || is_branch(first)) && words.take(3).all(is_operand);
        let lines = match rest {
            "" => vec![code],
            _ if is_instruction => vec![code, rest.to_owned()],
            _ => vec![format!("{code} # {rest}")],
        };
        Cure::rewrite(NO_SEMICOLON, lines)
    }

    /// For `ADD a 1`, `ADD 1 to a`, `ADD c a + 2` and `ADD c a 2 3`.
    fn arithmetic_operands(&self, name: &str, operands: &str, words: &[&str]) -> Option<Cure> {
        let &(operator, _) = OPERATORS.iter().find(|&&(_, own)| own == name)?;
        let may_be_formula = words.len() != 2 || !self.is_value(words[1]);
        if operands.contains(operator)
            && may_be_formula
            && let Some(cure) = self.assignment(operands).or_else(|| self.formula_operand(operands))
        {
            return Some(cure);
        }
        let (target, values) = match (operator, words) {
            ('+', &[value, "to" | "TO", target])
            | ('-', &[value, "from" | "FROM", target])
            | ('*' | '/', &[target, "by" | "BY", value])
            | (_, &[target, value]) => (target, vec![target, value]),
            (_, &[left, right, target]) if is_number(left) => (target, vec![left, right]),
            ('+' | '*', &[target, _, _, _, ..]) => (target, words[1..].to_vec()),
            _ => return None,
        };
        if !is_plain_name(target)
            || values.len() > 6
            || !values.iter().all(|value| self.is_value(value))
        {
            return None;
        }
        let rest = values[1..].iter().map(|&value| (operator, value)).collect();
        let lines = self.compute(target, &Formula { first: values[0], rest })?;
        Some(Cure::rewrite(format!("{RESULT_FIRST}, so this changes `{target}`"), lines))
    }

    /// For `BGT top n 0`, `BGT n 0 -3` and `BGT -3 n > 0`.
    fn branch_operands(&self, name: &str, words: &[&str], line: u32) -> Option<Cure> {
        const REASON: &str = "a branch has its distance, and then the two values";
        match *words {
            [label, left, right] | [left, right, label] if self.labels.contains_key(label) => {
                self.branch(name, left, right, label, line)
            }
            // A number above 0 might be meant as a line's.
            [left, right, distance] if is_plain_name(left) && parse_int(distance)? < 0 => {
                Some(Cure::rewrite(REASON, [format!("{name} {distance} {left} {right}")]))
            }
            [distance, left, sign, right] if COMPARISONS.contains(&(sign, name)) => {
                Some(Cure::rewrite(REASON, [format!("{name} {distance} {left} {right}")]))
            }
            _ => None,
        }
    }

    /// For the operands of `SET a b + 1`.
    fn formula_operand(&self, operands: &str) -> Option<Cure> {
        let (target, value) = operands.split_once(char::is_whitespace)?;
        let formula = Formula::parse(value).filter(|formula| !formula.rest.is_empty())?;
        if is_plain_name(target) {
            Some(Cure::rewrite(NO_ARITHMETIC, self.compute(target, &formula)?))
        } else {
            None
        }
    }

    fn is_value(&self, word: &str) -> bool {
        is_number(word) || self.results.contains(word)
    }
}

/// Any word with a letter in it is a variable. If this one was surely not meant as one, why it is
/// not what it seems. To give it a value would only hide the mistake.
pub fn not_meant_as_variable(name: &str) -> Option<&'static str> {
    if name.contains(',') {
        Some("operands are separated by spaces, with no commas")
    } else if name.contains(';') {
        Some(NO_SEMICOLON)
    } else if name.eq_ignore_ascii_case("by") {
        Some(RESULT_FIRST)
    } else if name.contains(['"', '\'', '“', '”']) {
        Some(NO_TEXT)
    } else if is_number(name) {
        Some("a word with a letter in it is a variable, so write the number out in digits")
    } else if name.contains('[') {
        Some("the sandbox has no arrays: give each value a variable of its own")
    } else if name.contains(['+', '*', '/', '%', '^', '(', ')', '=', '<', '>']) || has_minus(name) {
        Some(NO_ARITHMETIC)
    } else {
        None
    }
}

/// `a-1`, `a-b` and `-a` have one, while `my-total` has a hyphen.
fn has_minus(name: &str) -> bool {
    let is_short_or_number = |part: &str| part.len() < 2 || is_number(part);
    name.contains('-') && name.split('-').any(is_short_or_number)
}
