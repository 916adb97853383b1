//! The grammar of one line: `[label[:]] [instruction] [any text]`.
//!
//! Instruction names are not reserved and indentation is optional, so whether the first word is a
//! label can depend on whether some other line uses it as an operand.

use super::ast::Opcode;
use crate::runtime::number::parse_float;
use crate::source::{COMMENT_MARKERS, Line, Word};

/// The words of a line that can matter. The rest is comment.
pub struct Words<'a> {
    line: Line<'a>,
    pub indented: bool,
    first: Word<'a>,
    has_colon: bool,
    second: Option<Word<'a>>,
    third: Option<Word<'a>>,
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Nothing,
    Instruction { opcode: Opcode, name: Word<'a>, operand: Option<Word<'a>> },
    Value { value: f64, word: Word<'a>, after_init: bool },
    Unknown(Word<'a>),
}

#[derive(Clone, Copy)]
pub struct Parsed<'a> {
    line: Line<'a>,
    pub label: Option<Word<'a>>,
    pub body: Body<'a>,
}

pub fn is_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
}

/// The spelling under which names are compared.
pub fn fold(name: &str) -> String {
    // Lower-casing gives Turkish İ an extra dot, and Greek Σ a second form at the end of a word.
    name.to_lowercase().replace("i\u{307}", "i").replace('ς', "σ")
}

impl<'a> Words<'a> {
    /// Gives `None` for a blank or comment line.
    pub fn of(line: Line<'a>) -> Option<Self> {
        let code = line.before(&COMMENT_MARKERS);
        let indented = code.starts_with(char::is_whitespace);
        let code = code.trim_start();
        let first = code.split_whitespace().next()?;
        if first.starts_with('-') && !(indented && parse_float(first).is_some()) {
            return None;
        }
        let first = first.split(':').next().filter(|it| !it.is_empty()).unwrap_or(first);
        let rest = code[first.len()..].trim_start();
        let mut rest_words = rest.strip_prefix(':').unwrap_or(rest).split_whitespace();
        let mut next = || rest_words.next().map(|word| line.word(word));
        let (first, has_colon) = (line.word(first), rest.starts_with(':'));
        Some(Self { line, indented, first, has_colon, second: next(), third: next() })
    }

    pub fn parse(&self, is_operand: impl Fn(&str) -> bool) -> Parsed<'a> {
        if self.starts_with_label(is_operand) {
            Parsed { line: self.line, label: Some(self.first), body: body(self.second, self.third) }
        } else {
            Parsed { line: self.line, label: None, body: body(Some(self.first), self.second) }
        }
    }

    fn starts_with_label(&self, is_operand: impl Fn(&str) -> bool) -> bool {
        let word = self.first.text;
        let before_instruction = || self.second.is_some_and(|it| Opcode::named(it.text).is_some());
        match (Opcode::named(word), self.indented) {
            _ if !is_name(word) => false,
            _ if self.has_colon => true,
            (Some(_), true) => false,
            (Some(_), false) => is_operand(word),
            (None, true) => before_instruction() || is_operand(word),
            (None, false) => true,
        }
    }
}

impl<'a> Parsed<'a> {
    /// The line from `word` to its end, or to its marked comment.
    pub fn onwards_from(&self, word: Word) -> Word<'a> {
        self.line.onwards_from(word, &COMMENT_MARKERS)
    }

    /// The unmarked text after `word`.
    pub fn after(&self, word: Word) -> Word<'a> {
        self.line.word(self.onwards_from(word).text[word.text.len()..].trim_start())
    }

    /// The label, unless a colon shows that it is meant as one.
    pub fn doubtful_label(&self) -> Option<Word<'a>> {
        self.label.filter(|&label| !self.after(label).text.starts_with(':'))
    }

    /// The number in `load #5`, as other machines write a constant. Here it is a comment.
    pub fn constant_in_comment(&self) -> Option<Word<'a>> {
        let comment =
            self.line.text[self.line.before(&COMMENT_MARKERS).len()..].strip_prefix('#')?;
        let number = comment.split([' ', '\t', ';']).next()?;
        parse_float(number).map(|_| self.line.word(number))
    }
}

/// Each instruction's opcode, name and operand.
pub fn instructions<'a>(
    lines: &[Parsed<'a>],
) -> impl Iterator<Item = (Opcode, Word<'a>, Option<Word<'a>>)> {
    lines.iter().filter_map(|line| match line.body {
        Body::Instruction { opcode, name, operand } => Some((opcode, name, operand)),
        Body::Nothing | Body::Value { .. } | Body::Unknown(_) => None,
    })
}

fn body<'a>(first: Option<Word<'a>>, second: Option<Word<'a>>) -> Body<'a> {
    let Some(first) = first else { return Body::Nothing };
    if let Some(opcode) = Opcode::named(first.text) {
        return Body::Instruction {
            opcode,
            name: first,
            operand: second.filter(|_| opcode.has_operand()),
        };
    }
    let after_init = first.text.eq_ignore_ascii_case("init");
    let word = second.filter(|_| after_init).unwrap_or(first);
    let is_dashes = word.text.len() > 1 && word.text.bytes().all(|byte| byte == b'-');
    match parse_float(word.text).or(is_dashes.then_some(0.0)) {
        Some(value) => Body::Value { value, word, after_init },
        None => Body::Unknown(word),
    }
}

/// Whether the line, taken alone, looks like Toy.
pub fn fits(line: Line) -> bool {
    Words::of(line).is_some_and(|words| match words.parse(|_| false) {
        Parsed { body: Body::Instruction { opcode, operand, .. }, .. } => {
            operand.is_some() == opcode.has_operand()
        }
        // With text after it, a word and a number are as likely a title.
        Parsed { label: Some(_), body: Body::Value { after_init, .. }, .. } => {
            after_init || words.third.is_none()
        }
        Parsed { .. } => false,
    })
}
