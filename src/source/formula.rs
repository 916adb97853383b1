//! Arithmetic as it is written in algebra. No language here has it, but beginners try, and a message
//! can then spell the same thing out in instructions.

use crate::runtime::number::parse_float;

/// Longer text is never looked into, so that a message which quotes it stays short.
const LONGEST: usize = 80;

/// Such as `total + 1`. A value is a name or a number, as written.
pub struct Formula<'a> {
    pub first: &'a str,
    /// Each of `+ - * / % ^`, with the value after it.
    pub rest: Vec<(char, &'a str)>,
}

/// Such as `total = total + 1`, `total += 1` or `total++`.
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
        let (first, mut unread) = value(text).or(text.starts_with('-').then_some(("0", text)))?;
        let mut rest = Vec::new();
        let mut weakest_so_far = u8::MAX;
        while let Some(operator) = unread.trim_start().chars().next() {
            let strength = strength(operator).filter(|&strength| strength <= weakest_so_far)?;
            let (operand, after) = value(&unread.trim_start()[1..])?;
            rest.push((operator, operand));
            (unread, weakest_so_far) = (after, strength);
        }
        Some(Self { first, rest })
    }

    pub fn values(&self) -> impl Iterator<Item = &'a str> {
        std::iter::once(self.first).chain(self.rest.iter().map(|&(_, value)| value))
    }
}

impl<'a> Assignment<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (target, rest) = value(text).filter(|_| text.len() <= LONGEST)?;
        let rest = rest.trim();
        let update = |operator, operand| Formula { first: target, rest: vec![(operator, operand)] };
        let formula = match rest {
            _ if !target.starts_with(char::is_alphabetic) => return None,
            "++" => update('+', "1"),
            "--" => update('-', "1"),
            _ => match rest.split_once('=')? {
                ("" | ":", right) => Formula::parse(right)?,
                (operator @ ("+" | "-" | "*" | "/" | "%"), right) => {
                    let right = Formula::parse(right).filter(|right| right.rest.is_empty())?;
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
fn strength(operator: char) -> Option<u8> {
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
    (is_name || parse_float(value).is_some()).then_some((value, rest))
}
