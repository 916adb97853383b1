//! Cuts a line into tokens: the words, numbers, quoted texts and symbols that the parser reads.

use super::card::COMMANDS;
use crate::source::{
    Line, Listing, Span, Word, is_among, is_word_character, length_of_quoted, printable,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A command, a label or a variable. No word is reserved, so only the parser can say which.
    Name,
    Number,
    /// With its quotes.
    Text,
    Symbol,
    /// The end of the line. Its text is the comment, if there is one.
    End,
    /// Starts as a number, and goes on as a name: `2O`.
    BadNumber,
    OpenText,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub word: Word<'a>,
}

/// `=>` and `=<` mean nothing, but as one token each they get a better message.
const TWO_CHARACTER_SYMBOLS: [&str; 7] = ["<=", ">=", "==", "!=", "<>", "=>", "=<"];

impl Token<'_> {
    /// Whether it is this word or symbol, in any case.
    pub fn is(self, text: &str) -> bool {
        self.word.text.eq_ignore_ascii_case(text)
    }

    /// Whether it is one of these words or symbols, in any case.
    pub fn is_any(self, texts: &[&str]) -> bool {
        is_among(self.word.text, texts)
    }

    /// Whether it is a word that a statement starts with.
    pub fn is_command(self) -> bool {
        self.is_any(&COMMANDS)
    }

    /// What a [`Kind::Text`] stands for.
    pub fn unquoted(self) -> String {
        let mut characters = self.word.text[1..self.word.text.len() - 1].chars().peekable();
        let mut text = String::new();
        while let Some(character) = characters.next() {
            let escaped =
                characters.next_if(|next| character == '\\' && matches!(next, 'n' | '"' | '\\'));
            text.push(match escaped {
                Some('n') => '\n',
                Some(other) => other,
                None => character,
            });
        }
        text
    }
}

/// A place in a line. A copy of it can look ahead.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    line: Line<'a>,
    next: Token<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(line: Line<'a>) -> Self {
        Self { line, next: first_token(line, line.text) }
    }

    pub fn peek(self) -> Token<'a> {
        self.next
    }

    /// The token after the next.
    pub fn second(mut self) -> Token<'a> {
        self.take();
        self.next
    }

    /// Whether a name and a colon come next.
    pub fn at_label(self) -> bool {
        self.next.kind == Kind::Name && self.second().is(":")
    }

    /// At the end of the line, gives [`Kind::End`] again and again.
    pub fn take(&mut self) -> Token<'a> {
        let token = self.next;
        if token.kind != Kind::End {
            self.next = first_token(self.line, &self.line.text[token.word.span.end as usize..]);
        }
        token
    }

    /// Takes the next token if it is this word or symbol.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.next.is(text);
        if is_next {
            self.take();
        }
        is_next
    }

    /// Takes tokens until it has taken this word or symbol. False if the line has none.
    pub fn find(&mut self, text: &str) -> bool {
        while self.next.kind != Kind::End {
            if self.take().is(text) {
                return true;
            }
        }
        false
    }
}

/// A row for each token that the parser took, with its line, its column and its kind.
pub fn listing<'a>(taken: impl Iterator<Item = (Line<'a>, Span)>) -> Listing {
    let mut listing = Listing::default();
    // A column is counted on from the token before, since a line may be very long.
    let mut previous = Span::default();
    let mut column = 1;
    for (line, span) in taken {
        if span.line != previous.line {
            previous = Span::default();
            column = 1;
        }
        column += line.text[previous.start as usize..span.start as usize].chars().count();
        previous = span;

        let token = first_token(line, &line.text[span.start as usize..]);
        let kind = format!("{:?}", token.kind).to_lowercase();
        let place = format!("{}:{column}", line.number);
        listing.push(
            Some(line.number),
            format!("{place:7} {kind:7} {}", printable(token.word.text, 100)),
        );
    }
    listing
}

fn first_token<'a>(line: Line<'a>, text: &'a str) -> Token<'a> {
    let text = text.trim_start();
    let is_digit = |character: char| character.is_ascii_digit();
    let (kind, length) = match text.chars().next() {
        None | Some(';') => (Kind::End, text.trim_end().len()),
        Some('"') => match length_of_quoted(text) {
            Some(length) => (Kind::Text, length),
            None => (Kind::OpenText, text.trim_end().len()),
        },
        Some(first) if first.is_alphabetic() || first == '_' => {
            (Kind::Name, run_of(text, is_in_name))
        }
        Some(_) if text.strip_prefix('.').unwrap_or(text).starts_with(is_digit) => number(text),
        Some(_) if TWO_CHARACTER_SYMBOLS.iter().any(|pair| text.starts_with(pair)) => {
            (Kind::Symbol, 2)
        }
        Some(first) => (Kind::Symbol, first.len_utf8()),
    };
    Token { kind, word: line.word(&text[..length]) }
}

/// Many scripts write vowels and accents as marks that follow a letter, and a mark is no letter.
fn is_in_name(character: char) -> bool {
    let is_mark = matches!(character, '\u{300}'..='\u{36f}' | '\u{900}'..='\u{e7f}');
    is_word_character(character) || is_mark
}

/// The length of the start of `text` whose characters all belong.
fn run_of(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

fn number(text: &str) -> (Kind, usize) {
    let length = run_of(text, |character| is_in_name(character) || character == '.');
    let (whole, fraction) = text[..length].split_once('.').unwrap_or((&text[..length], ""));
    let is_sound = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    (if is_sound { Kind::Number } else { Kind::BadNumber }, length)
}
