//! The grammar of one line: `[label[:]] [body] [any text]`.
//!
//! The *body* is an instruction, such as `add one`, or a cell's starting value. Whatever follows it is
//! a comment, with or without a marker. So only the first three words of a line can matter.
//!
//! Instruction names are not reserved and indentation is optional, so whether the first word is a
//! label can depend on whether some other line uses it as an operand.

use super::ast::Opcode;
use crate::runtime::number::parse_float;
use crate::source::{COMMENT_MARKERS, Line, Span, Word};

/// The words of a line that can matter. The rest is comment.
pub struct Words<'a> {
    line: Line<'a>,
    pub indented: bool,
    first: Word<'a>,
    /// Whether a colon follows the first word.
    has_colon: bool,
    second: Option<Word<'a>>,
    third: Option<Word<'a>>,
}

/// What a line holds after its label.
#[derive(Clone, Copy)]
pub enum Body<'a> {
    Nothing,
    Instruction(Instruction<'a>),
    /// A cell's starting value. The 2005 simulator has `init` before it.
    Value {
        value: f64,
        word: Word<'a>,
        after_init: bool,
    },
    /// A word that is neither an instruction nor a number.
    Unknown(Word<'a>),
}

/// An instruction as it is written, before its operand is looked up.
#[derive(Clone, Copy)]
pub struct Instruction<'a> {
    pub opcode: Opcode,
    /// The word that names the opcode.
    pub name: Word<'a>,
    pub operand: Option<Word<'a>>,
}

/// A line that has been split into its label and its body.
#[derive(Clone, Copy)]
pub struct Parsed<'a> {
    line: Line<'a>,
    pub label: Option<Word<'a>>,
    pub body: Body<'a>,
}

/// A name starts with a letter.
pub fn is_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
}

/// The spelling under which names are compared, so that `Total` and `total` are the same.
pub fn fold_case(name: &str) -> String {
    // Lower-casing gives Turkish İ an extra dot, and Greek Σ a second form at the end of a word.
    name.to_lowercase().replace("i\u{307}", "i").replace('ς', "σ")
}

impl<'a> Words<'a> {
    /// Finds the first three words of a line. Gives `None` for a blank line or a comment.
    pub fn of(line: Line<'a>) -> Option<Self> {
        let code = line.before(&COMMENT_MARKERS);
        let indented = code.starts_with(char::is_whitespace);
        let code = code.trim_start();
        let mut first = code.split_whitespace().next()?;

        // A dash starts a comment too, unless it is the sign of an indented number.
        if first.starts_with('-') {
            let is_value = indented && parse_float(first).is_some();
            if !is_value {
                return None;
            }
        }
        // A colon ends a label, even with no space after it.
        if let Some((label, _)) = first.split_once(':')
            && !label.is_empty()
        {
            first = label;
        }
        let rest = code[first.len()..].trim_start();
        let has_colon = rest.starts_with(':');
        let mut words = rest.strip_prefix(':').unwrap_or(rest).split_whitespace();
        let second = words.next().map(|word| line.word(word));
        let third = words.next().map(|word| line.word(word));
        Some(Self { line, indented, first: line.word(first), has_colon, second, third })
    }

    /// Splits the line into label and body. `is_operand` says whether any line uses a name as one.
    pub fn parse(&self, is_operand: impl Fn(&str) -> bool) -> Parsed<'a> {
        if self.starts_with_label(is_operand) {
            Parsed { line: self.line, label: Some(self.first), body: body(self.second, self.third) }
        } else {
            Parsed { line: self.line, label: None, body: body(Some(self.first), self.second) }
        }
    }

    fn starts_with_label(&self, is_operand: impl Fn(&str) -> bool) -> bool {
        let word = self.first.text;
        if !is_name(word) {
            return false;
        }
        if self.has_colon {
            return true;
        }
        // An instruction's name is a label only in column one, and only if something refers to it.
        if Opcode::named(word).is_some() {
            return !self.indented && is_operand(word);
        }
        if !self.indented {
            return true;
        }
        // Any other indented word is a label only if there is some sign of that.
        let precedes_instruction = self.second.is_some_and(|it| Opcode::named(it.text).is_some());
        precedes_instruction || is_operand(word)
    }
}

impl Instruction<'_> {
    /// Where it stands, from its name to the end of its operand.
    pub fn span(self) -> Span {
        self.name.span.to(self.operand.unwrap_or(self.name).span)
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
        let label = self.label?;
        let has_colon = self.after(label).text.starts_with(':');
        if has_colon { None } else { Some(label) }
    }

    /// The comment in `load 5; print`, whose `;` touches `word` as if it ended a statement.
    pub fn after_semicolon(&self, word: Word) -> Option<Word<'a>> {
        let comment = self.line.text[word.span.end as usize..].strip_prefix(';')?;
        Some(self.line.word(comment.trim().trim_end_matches(';')))
    }

    /// The number in `load #5`, as other machines write a constant. Here it is a comment.
    pub fn constant_in_comment(&self) -> Option<Word<'a>> {
        let code = self.line.before(&COMMENT_MARKERS);
        let comment = self.line.text[code.len()..].strip_prefix('#')?;
        let number = comment.split([' ', '\t', ';']).next()?;
        if parse_float(number).is_some() { Some(self.line.word(number)) } else { None }
    }
}

/// The instructions among `lines`.
pub fn instructions<'a>(lines: &[Parsed<'a>]) -> impl Iterator<Item = Instruction<'a>> {
    lines.iter().filter_map(|line| match line.body {
        Body::Instruction(instruction) => Some(instruction),
        Body::Nothing | Body::Value { .. } | Body::Unknown(_) => None,
    })
}

/// Reads a body from its first two words.
fn body<'a>(first: Option<Word<'a>>, second: Option<Word<'a>>) -> Body<'a> {
    let Some(first) = first else { return Body::Nothing };
    if let Some(opcode) = Opcode::named(first.text) {
        let operand = if opcode.has_operand() { second } else { None };
        return Body::Instruction(Instruction { opcode, name: first, operand });
    }
    let after_init = first.text.eq_ignore_ascii_case("init");
    let word = if after_init { second.unwrap_or(first) } else { first };
    // A row of dashes marks a cell whose starting value does not matter.
    let is_dashes = word.text.len() > 1 && word.text.bytes().all(|byte| byte == b'-');
    match parse_float(word.text) {
        Some(value) => Body::Value { value, word, after_init },
        None if is_dashes => Body::Value { value: 0.0, word, after_init },
        None => Body::Unknown(word),
    }
}

/// Whether the line, taken alone, looks like Toy. This helps to tell the language of a file.
pub fn fits(line: Line) -> bool {
    let Some(words) = Words::of(line) else { return false };
    let parsed = words.parse(|_| false);
    match parsed.body {
        Body::Instruction(Instruction { opcode, operand, .. }) => {
            operand.is_some() == opcode.has_operand()
        }
        Body::Value { after_init, .. } => {
            // With more text after them, a word and a number are as likely to be a title.
            parsed.label.is_some() && (after_init || words.third.is_none())
        }
        Body::Nothing | Body::Unknown(_) => false,
    }
}
