//! Arithmetic as it is written in algebra. Toy, the sandbox and assembly lack it, but beginners try, and a
//! message can then spell the same thing out in instructions.

use super::words::{is_declaration, is_number};
use crate::source::is_word_character;

/// Longer text is never looked into, so that a message which quotes it stays short.
const LONGEST: usize = 80;

/// A formula such as `total + 1`, to be worked from left to right. A value is a name or a number, as written.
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
    /// Gives `None` unless all of `text` is a formula that needs only one running result. So
    /// `a + b * c` becomes `b`, times `c`, plus `a`, but `a * b + c * d` is refused.
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut unread = text.trim();
        if unread.len() > LONGEST {
            return None;
        }
        let formula = Self::expression(&mut unread, 1)?;
        if unread.is_empty() { Some(formula) } else { None }
    }

    /// Reads operands and operators, up to an operator that binds less tightly than `weakest`.
    fn expression(unread: &mut &'a str, weakest: u8) -> Option<Self> {
        let mut formula = Self::operand(unread)?;
        while let Some((operator, strength, after)) = operator(unread)
            && strength >= weakest
        {
            // In `-2^2` the power comes first, and in `a^b^c` the right one does.
            if operator == '^' && formula.first.starts_with('-') {
                return None;
            }
            *unread = after;
            let right =
                Self::expression(unread, if operator == '^' { strength } else { strength + 1 })?;
            formula = formula.join(operator, right)?;
        }
        Some(formula)
    }

    fn operand(unread: &mut &'a str) -> Option<Self> {
        let text = unread.trim_start();
        let root = text.strip_prefix("sqrt(").or(text.strip_prefix("SQRT("));
        if let Some(inner) = root.or(text.strip_prefix('(')) {
            *unread = inner;
            let formula = Self::expression(unread, 1)?;
            *unread = unread.trim_start().strip_prefix(')')?;
            return if root.is_some() { formula.join('^', Self::of("0.5")) } else { Some(formula) };
        }
        if let Some((value, after)) = value(text) {
            *unread = after;
            return Some(Self::of(value));
        }
        // Minus a name is 0 minus that name.
        *unread = text.strip_prefix('-')?;
        let (name, after) = value(unread)?;
        *unread = after;
        let is_raised = matches!(operator(after), Some(('^', ..)));
        if is_raised { None } else { Self::of("0").join('-', Self::of(name)) }
    }

    fn of(value: &'a str) -> Self {
        Self { first: value, rest: Vec::new() }
    }

    /// One side must be a single value. It can be the left one only if the sides may be swapped.
    fn join(mut self, operator: char, mut right: Self) -> Option<Self> {
        if right.rest.is_empty() {
            self.rest.push((operator, right.first));
            Some(self)
        } else if self.rest.is_empty() && matches!(operator, '+' | '*') {
            right.rest.push((operator, self.first));
            Some(right)
        } else {
            None
        }
    }

    /// Its names and numbers, from left to right.
    pub fn values(&self) -> impl Iterator<Item = &'a str> {
        std::iter::once(self.first).chain(self.rest.iter().map(|&(_, value)| value))
    }
}

impl<'a> Assignment<'a> {
    /// Gives `None` unless all of `text` is an assignment. A word such as `let` may come first.
    pub fn parse(text: &'a str) -> Option<Self> {
        let text = match text.split_once(' ') {
            Some((word, rest)) if is_declaration(word) && value(rest).is_some() => rest,
            _ => text,
        };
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
                    Formula::of(target).join(operator.chars().next()?, Formula::parse(right)?)?
                }
                _ => return None,
            },
        };
        Some(Self { target, formula })
    }
}

/// The operator that `text` starts with, how tightly it binds, and what follows it.
pub(super) fn operator(text: &str) -> Option<(char, u8, &str)> {
    let text = text.trim_start();
    if let Some(after) = text.strip_prefix("**") {
        return Some(('^', 3, after));
    }
    let symbol = text.chars().next()?;
    let strength = match symbol {
        '+' | '-' => 1,
        '*' | '/' | '%' => 2,
        '^' => 3,
        _ => return None,
    };
    Some((symbol, strength, &text[1..]))
}

/// The name or number that `text` starts with, and what follows it.
pub(super) fn value(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let rest = unsigned.trim_start_matches(|c| is_word_character(c) || c == '.');
    let value = &text[..text.len() - rest.len()];
    let is_name = value.starts_with(char::is_alphabetic) && !value.ends_with('.');
    if is_name || is_number(value) { Some((value, rest)) } else { None }
}
