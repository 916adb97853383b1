//! One line of assembly: `[address] [label] [mnemonic [operand] | number] [comment]`.

use super::mnemonic;
use crate::frontend::sml::machine::{Effect, Operation};
use crate::source::{Diagnostic, Line, Span, Word, is_word_character};

pub struct Statement<'a> {
    pub address: Option<Word<'a>>,
    pub labels: Vec<Word<'a>>,
    pub body: Result<Body<'a>, Mistake<'a>>,
    /// Of the body, or of the labels if there is none.
    pub span: Span,
    /// All that stands between the labels and the comment, whether or not it could be read.
    pub text: Word<'a>,
}

impl Statement<'_> {
    pub fn operation(&self) -> Option<Operation> {
        match self.body {
            Ok(Body::Instruction { operation, .. }) => Some(operation),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Empty,
    Instruction {
        mnemonic: Word<'a>,
        operation: Operation,
        operand: Option<Operand<'a>>,
    },
    Number(Word<'a>),
    Var {
        name: Word<'a>,
        value: Option<Word<'a>>,
    },
    /// A cell, if some operand has this name.
    Name(Word<'a>),
    /// `@20`: the next word's address.
    Origin(Word<'a>),
}

#[derive(Clone, Copy)]
pub struct Operand<'a> {
    /// It is written with `#`.
    pub is_constant: bool,
    /// A name or a number.
    pub base: Word<'a>,
    pub offset: Option<Offset<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Offset<'a> {
    pub is_negative: bool,
    pub size: Word<'a>,
}

pub enum Mistake<'a> {
    /// With the word after it.
    UnknownMnemonic(Word<'a>, Option<Word<'a>>),
    Other(Diagnostic),
}

/// What a piece of a line is, for colouring.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Label,
    Mnemonic,
    Name,
    Number,
    Comment,
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_in_word)
}

fn is_number(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['+', '-']).trim_start_matches('.');
    let is_signed_hex = text.starts_with(['+', '-']) && !unsigned.is_empty();
    is_signed_hex || unsigned.starts_with(|c: char| c.is_ascii_digit())
}

fn is_in_word(c: char) -> bool {
    is_word_character(c) || c == '.'
}

pub fn statement(line: Line<'_>) -> Statement<'_> {
    let mut reader = Reader::new(line);
    let address = reader.address();
    let labels = reader.labels();
    let start = reader.here();
    let text = line.word(before_comment(reader.rest));
    let body = reader.body();
    let span = match (reader.tokens.last(), labels.first()) {
        (Some(&(last, Token::Label)), Some(first)) => first.span.to(last),
        (Some(&(last, _)), _) if last.end > start.start => start.to(last),
        _ => start,
    };
    Statement { address, labels, body, span, text }
}

/// In a line that may be unreadable, a `#` is taken to start a comment unless a number touches it.
fn before_comment(text: &str) -> &str {
    for (index, _) in text.match_indices([';', '/', '#']) {
        let rest = &text[index..];
        let is_constant = rest[1..].starts_with(|c: char| c.is_ascii_digit() || c == '-');
        if rest.starts_with(';') || rest.starts_with("//") || rest.starts_with('#') && !is_constant
        {
            return text[..index].trim_end();
        }
    }
    text.trim_end()
}

/// As much of the line as can be told, even if it has a mistake.
pub fn tokens(line: Line) -> Vec<(Span, Token)> {
    let mut reader = Reader::new(line);
    reader.address();
    reader.labels();
    let is_sound = reader.body().is_ok();
    let comment = if is_sound { Some(0) } else { reader.rest.find([';', '#']) };
    let comment = comment.map(|start| reader.rest[start..].trim_end()).filter(|it| !it.is_empty());
    reader.tokens.extend(comment.map(|text| (line.word(text).span, Token::Comment)));
    reader.tokens
}

struct Reader<'a> {
    line: Line<'a>,
    /// Never starts with a space.
    rest: &'a str,
    tokens: Vec<(Span, Token)>,
}

impl<'a> Reader<'a> {
    fn new(line: Line<'a>) -> Self {
        Self { line, rest: line.text.trim_start(), tokens: Vec::new() }
    }

    fn here(&self) -> Span {
        self.line.word(&self.rest[..0]).span
    }

    fn at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with([';', '#']) || self.rest.starts_with("//")
    }

    /// The name or number that comes next, or else one character.
    fn peek(&self) -> Word<'a> {
        let first = self.rest.chars().next().map_or(0, char::len_utf8);
        let goes_on = self.rest.starts_with(|c| is_in_word(c) || c == '+' || c == '-');
        let after = &self.rest[first..];
        let more = if goes_on { after.find(|c| !is_in_word(c)).unwrap_or(after.len()) } else { 0 };
        self.line.word(&self.rest[..first + more])
    }

    fn skip(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
    }

    fn take(&mut self, token: Token) -> Word<'a> {
        let word = self.peek();
        self.tokens.push((word.span, token));
        self.skip(word.text.len());
        word
    }

    fn eat(&mut self, symbol: char) -> bool {
        let is_there = self.rest.starts_with(symbol);
        self.skip(if is_there { symbol.len_utf8() } else { 0 });
        is_there
    }

    /// A number with no sign is the line's address, if anything follows it.
    fn address(&mut self) -> Option<Word<'a>> {
        let before = self.rest;
        let number = self.peek();
        let is_unsigned = number.text.starts_with(|c: char| c.is_ascii_digit());
        if !is_unsigned || !number.text.chars().all(|c| c.is_ascii_hexdigit()) {
            return None;
        }
        self.skip(number.text.len());
        if before[number.text.len()..].starts_with(':') {
            self.eat(':');
        }
        if self.at_end() || self.rest.starts_with(',') {
            self.rest = before;
            return None;
        }
        self.tokens.push((number.span, Token::Number));
        Some(number)
    }

    fn labels(&mut self) -> Vec<Word<'a>> {
        let mut labels = Vec::new();
        loop {
            let before = self.rest;
            let colon_is_first = self.eat(':');
            let name = self.peek().text;
            let colon_follows = self.rest[name.len()..].trim_start().starts_with(':');
            if !is_name(name) || !(colon_is_first || colon_follows) {
                self.rest = before;
                return labels;
            }
            labels.push(self.take(Token::Label));
            if !colon_is_first {
                self.eat(':');
            }
        }
    }

    fn body(&mut self) -> Result<Body<'a>, Mistake<'a>> {
        if self.at_end() {
            return Ok(Body::Empty);
        }
        let first = self.peek();
        let body = if self.eat('@') {
            Body::Origin(self.number("an address")?)
        } else if is_number(first.text) {
            let number = self.take(Token::Number);
            if !self.at_end() {
                let help = "each word has a line of its own, and a comment starts with `;`";
                return Err(mistake(
                    format!("a line with the number {number} holds nothing else"),
                    self.peek(),
                    help,
                ));
            }
            Body::Number(number)
        } else if let Some(operation) = mnemonic::operation(first.text) {
            let mnemonic = self.take(Token::Mnemonic);
            Body::Instruction { mnemonic, operation, operand: self.operand(mnemonic, operation)? }
        } else if is_name(first.text) {
            self.declaration()?
        } else {
            let cause = format!("expected a mnemonic, a number or a label, but found {first}");
            let help = "a name starts with a letter, and a comment with `;`";
            return Err(mistake(cause, first, help));
        };
        if self.at_end() {
            return Ok(body);
        }
        let help = if self.rest.starts_with(',') {
            "a line holds one value, or one instruction with at most one operand"
        } else {
            "an instruction has at most one operand; put `;` before a comment"
        };
        Err(mistake(format!("the line is complete before {}", self.peek()), self.peek(), help))
    }

    fn declaration(&mut self) -> Result<Body<'a>, Mistake<'a>> {
        let is_var = self.peek().text.eq_ignore_ascii_case("var");
        let first = self.take(if is_var { Token::Mnemonic } else { Token::Name });
        if self.at_end() {
            return Ok(Body::Name(first));
        } else if !is_var {
            return Err(Mistake::UnknownMnemonic(first, Some(self.peek())));
        } else if !is_name(self.peek().text) {
            return Err(self.expected("the variable's name"));
        }
        let name = self.take(Token::Label);
        let value = if self.at_end() { None } else { Some(self.number("its first value")?) };
        Ok(Body::Var { name, value })
    }

    fn operand(
        &mut self,
        mnemonic: Word,
        operation: Operation,
    ) -> Result<Option<Operand<'a>>, Mistake<'a>> {
        let start = self.here();
        let touches_value =
            |after: &str| after.starts_with(|c| is_in_word(c) || c == '+' || c == '-');
        let is_constant =
            !operation.ignores_operand() && self.rest.strip_prefix('#').is_some_and(touches_value);
        if is_constant {
            self.eat('#');
        } else if self.at_end() && operation.ignores_operand() {
            return Ok(None);
        } else if self.at_end() {
            let help = if operation.is_branch() {
                "give it the label of the line to go to"
            } else if operation.effect() == Effect::Read {
                "give it the name of the variable to set; to have the number in the accumulator, `load` that variable next"
            } else if operation.writes_memory() {
                "give it the name of the variable to set"
            } else {
                "give it a name, an address, or a constant such as `#5`, with no space after the `#`"
            };
            return Err(mistake(format!("{mnemonic} needs an operand"), mnemonic, help));
        }
        let (base, offset) = if is_name(self.peek().text) {
            (self.take(Token::Name), self.offset()?)
        } else {
            (self.number("a name or a number")?, None)
        };
        let span = start.to(offset.map_or(base.span, |offset| offset.size.span));
        Ok(Some(Operand { is_constant, base, offset, span }))
    }

    fn offset(&mut self) -> Result<Option<Offset<'a>>, Mistake<'a>> {
        let is_negative = self.eat('-');
        if !is_negative && !self.eat('+') {
            return Ok(None);
        }
        Ok(Some(Offset { is_negative, size: self.number("a number of cells")? }))
    }

    fn number(&mut self, what: &str) -> Result<Word<'a>, Mistake<'a>> {
        if is_number(self.peek().text) {
            Ok(self.take(Token::Number))
        } else {
            Err(self.expected(what))
        }
    }

    fn expected(&self, what: &str) -> Mistake<'a> {
        let found =
            if self.at_end() { "the end of the line".into() } else { self.peek().to_string() };
        let error = Diagnostic::error(format!("expected {what}, but found {found}"));
        Mistake::Other(error.at(self.peek().span))
    }
}

fn mistake<'a>(cause: String, word: Word, help: &str) -> Mistake<'a> {
    Mistake::Other(Diagnostic::error(cause).at(word.span).help(help))
}
