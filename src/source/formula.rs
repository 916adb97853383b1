//! Arithmetic as it is written in algebra. No language here has it, but beginners try, and a message
//! can then spell the same thing out in instructions.

use crate::runtime::number::parse_float;

/// Longer text is never looked into, so that a message which quotes it stays short.
const LONGEST: usize = 80;

/// A formula such as `total + 1`. A value is a name or a number, as written.
pub struct Formula<'a> {
    pub first: &'a str,
    /// Each of `+ - * / % ^`, with the value after it.
    pub rest: Vec<(char, &'a str)>,
}

/// An assignment such as `total = total + 1`, `total += 1` or `total++`.
pub struct Assignment<'a> {
    pub target: &'a str,
    pub formula: Formula<'a>,
}

impl<'a> Formula<'a> {
    /// Gives `None` unless all of `text` is a formula that can be worked from left to right.
    pub fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim();
        let text = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(text);
        if text.len() > LONGEST {
            return None;
        }
        // Minus a name is 0 minus that name.
        let (first, mut unread) = match value(text) {
            Some(found) => found,
            None if text.starts_with('-') => ("0", text),
            None => return None,
        };
        let mut rest = Vec::new();
        let mut weakest_so_far = u8::MAX;
        while let Some(operator) = unread.trim_start().chars().next() {
            // In `a + b * c` the product comes first, so that cannot be worked from left to right.
            let precedence = precedence(operator)?;
            if precedence > weakest_so_far {
                return None;
            }
            let (operand, after) = value(&unread.trim_start()[1..])?;
            rest.push((operator, operand));
            unread = after;
            weakest_so_far = precedence;
        }
        Some(Self { first, rest })
    }

    /// Its names and numbers, from left to right.
    pub fn values(&self) -> impl Iterator<Item = &'a str> {
        std::iter::once(self.first).chain(self.rest.iter().map(|&(_, value)| value))
    }
}

impl<'a> Assignment<'a> {
    /// Gives `None` unless all of `text` is an assignment.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (target, rest) = value(text)?;
        let is_name = target.starts_with(char::is_alphabetic);
        if !is_name || text.len() > LONGEST {
            return None;
        }
        let rest = rest.trim();
        let update = |operator, operand| Formula { first: target, rest: vec![(operator, operand)] };
        let formula = match rest {
            "++" => update('+', "1"),
            "--" => update('-', "1"),
            _ => match rest.split_once('=')? {
                ("" | ":", right) => Formula::parse(right)?,
                (operator @ ("+" | "-" | "*" | "/" | "%"), right) => {
                    let right = Formula::parse(right)?;
                    if !right.rest.is_empty() {
                        return None;
                    }
                    update(operator.chars().next()?, right.first)
                }
                _ => return None,
            },
        };
        Some(Self { target, formula })
    }
}

/// Whether `text` is all one piece of quoted text.
pub fn is_quoted(text: &str) -> bool {
    const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
    text.strip_prefix(QUOTES).is_some_and(|rest| rest.ends_with(QUOTES))
}

/// How tightly an operator binds.
fn precedence(operator: char) -> Option<u8> {
    match operator {
        '+' | '-' => Some(1),
        '*' | '/' | '%' => Some(2),
        '^' => Some(3),
        _ => None,
    }
}

/// The name or number that `text` starts with, and what follows it.
fn value(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let rest = unsigned.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '.'));
    let value = &text[..text.len() - rest.len()];
    let is_name = value.starts_with(char::is_alphabetic) && !value.ends_with('.');
    let is_number = parse_float(value).is_some();
    if is_name || is_number { Some((value, rest)) } else { None }
}
