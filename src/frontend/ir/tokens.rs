//! A cursor over one line of IR text.

use std::ops::RangeInclusive;

use crate::ir::print::is_name_character;
use crate::ir::{Number, Type};
use crate::source::{Diagnostic, Line, Word, length_of_quoted};

pub type Parse<T> = Result<T, Diagnostic>;

#[derive(Clone)]
pub struct Tokens<'a> {
    pub line: Line<'a>,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(line: Line<'a>) -> Self {
        Self { line, rest: line.text }
    }

    /// The next token, which is empty at the end of the line or at a comment.
    pub fn peek(&self) -> Word<'a> {
        let rest = self.rest.trim_start();
        let length = match rest.chars().next() {
            None | Some(';' | '#') => 0,
            Some('"') => length_of_quoted(rest).unwrap_or(rest.len()),
            Some('=' | '!' | '<' | '>') => 1 + usize::from(rest[1..].starts_with('=')),
            Some(c) if is_name_character(c) || c == '+' || c == '-' => {
                rest.find(|c| !is_name_character(c) && c != '+' && c != '-').unwrap_or(rest.len())
            }
            Some(c) => c.len_utf8(),
        };
        self.line.word(&rest[..length])
    }

    pub fn take(&mut self) -> Word<'a> {
        let token = self.peek();
        self.rest = &self.line.text[token.span.end as usize..];
        token
    }

    pub fn second(&self) -> &'a str {
        let mut ahead = self.clone();
        ahead.take();
        ahead.peek().text
    }

    pub fn at_end(&self) -> bool {
        self.peek().text.is_empty()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        if is_next {
            self.take();
        }
        is_next
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = self.peek();
        let message = match found.text {
            "" => format!("expected {what}, but the line ends"),
            _ => format!("expected {what}, found {found}"),
        };
        Diagnostic::error(message).at(found.span)
    }

    /// Takes the next token if `read` makes something of it.
    pub fn read<T>(&mut self, what: &str, read: impl FnOnce(&'a str) -> Option<T>) -> Parse<T> {
        let value = read(self.peek().text).ok_or_else(|| self.expected(what))?;
        self.take();
        Ok(value)
    }

    pub fn expect(&mut self, text: &str) -> Parse<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn finish(&self) -> Parse<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn at_name(&self) -> bool {
        self.peek().text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    pub fn name(&mut self) -> Parse<Word<'a>> {
        if self.at_name() { Ok(self.take()) } else { Err(self.expected("a name")) }
    }

    pub fn string(&mut self) -> Parse<String> {
        self.read("a string in double quotes", |text| serde_json::from_str(text).ok())
    }

    pub fn integer(&mut self) -> Parse<i64> {
        self.read("an integer", |text| text.parse().ok())
    }

    pub fn count(&mut self, range: RangeInclusive<u32>) -> Parse<u32> {
        let count = self.peek().text.parse().ok().filter(|count| range.contains(count));
        let count = count.ok_or_else(|| {
            self.expected(&format!("a number from {} to {}", range.start(), range.end()))
        })?;
        self.take();
        Ok(count)
    }

    /// A float has a point or an exponent, or is `+inf`, `-inf` or `+nan`.
    pub fn number(&mut self) -> Parse<Number> {
        self.read("a number", |text| {
            if text.contains(['.', 'e', 'E', 'n']) {
                text.parse().ok().map(Number::Float)
            } else {
                text.parse().ok().map(Number::Int)
            }
        })
    }

    pub fn number_of(&mut self, ty: Type) -> Parse<Number> {
        let wrong_type =
            self.expected(if ty == Type::Int { "an integer" } else { "a float, such as `1.0`" });
        self.number()
            .and_then(|number| if Type::of(number) == ty { Ok(number) } else { Err(wrong_type) })
    }

    pub fn ty(&mut self) -> Parse<Type> {
        self.read("`int` or `float`", |text| {
            [Type::Int, Type::Float].into_iter().find(|ty| ty.name() == text)
        })
    }
}
