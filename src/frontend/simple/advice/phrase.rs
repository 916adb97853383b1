//! Runs of tokens, as the repairs cut them up and put them together.

use super::LONGEST;
use crate::frontend::simple::token::{Kind, Token, Tokens};
use crate::source::{Line, Word};

/// Each is one symbol in some other language.
const FOREIGN_SYMBOLS: [&str; 15] =
    ["&&", "||", "**", "//", "/*", ":=", "===", "!==", "><", "+=", "-=", "*=", "/=", "%=", "^="];

/// A line's statement as it was written, without its number and its label.
pub struct Written<'a> {
    pub tokens: Vec<Token<'a>>,
    pub code: Word<'a>,
    pub with_comment: Word<'a>,
    /// How far it stands from the line's number, or else from the margin.
    pub indentation: u32,
}

impl<'a> Written<'a> {
    pub fn of(line: Line<'a>) -> Self {
        let mut tokens = tokens_of(line);
        let mut margin = 0;
        if tokens.first().is_some_and(|first| first.kind == Kind::Number) {
            margin = tokens.remove(0).word.span.end;
        }
        // To the parser `else:` is a label, but it was not meant as one.
        if let [label, colon, ..] = tokens[..]
            && label.kind == Kind::Name
            && colon.is(":")
            && !label.is("else")
        {
            tokens.drain(..2);
        }
        let start = tokens.first().map_or(margin, |first| first.word.span.start);
        let end = tokens.last().map_or(start, |last| last.word.span.end);
        let code = line.word(&line.text[start as usize..end as usize]);
        let with_comment = line.word(line.text[start as usize..].trim_end());
        Self { tokens, code, with_comment, indentation: start - margin }
    }

    /// What follows the `;`, if there is one.
    pub fn comment(&self) -> Option<&'a str> {
        self.with_comment.text.get(self.code.text.len()..)?.trim_start().strip_prefix(';')
    }
}

/// The tokens of `text`, up to its comment.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    tokens_of(Line::alone(text))
}

fn tokens_of(line: Line<'_>) -> Vec<Token<'_>> {
    let mut unread = Tokens::new(line);
    let mut tokens: Vec<Token> = Vec::new();
    while unread.peek().kind != Kind::End && tokens.len() <= LONGEST {
        let token = unread.take();
        if let Some(last) = tokens.last_mut() {
            let both = &line.text[last.word.span.start as usize..token.word.span.end as usize];
            if FOREIGN_SYMBOLS.contains(&both) {
                last.word = line.word(both);
                continue;
            }
        }
        tokens.push(token);
    }
    tokens
}

/// The tokens, spaced as they were.
pub fn text(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 {
            let gap = token.word.span.start - tokens[index - 1].word.span.end;
            text.push_str(&" ".repeat(gap as usize));
        }
        text.push_str(token.word.text);
    }
    text
}

/// The tokens with `count` of them replaced, from the index `at`.
pub fn replaced(tokens: &[Token], at: usize, count: usize, new: &str) -> String {
    format!("{} {new} {}", text(&tokens[..at]), text(&tokens[at + count..])).trim().to_owned()
}

/// `code` with `separator` for each `;` that is outside quotes and has something after it.
pub fn with_semicolons_as(mut code: &str, separator: &str) -> String {
    let mut parts = Vec::new();
    loop {
        let end = tokens(code).last().map_or(0, |last| last.word.span.end as usize);
        if end > 0 {
            parts.push(&code[..end]);
        }
        match code[end..].trim_start().strip_prefix(';') {
            Some(rest) => code = rest,
            None => return parts.join(separator),
        }
    }
}

/// The indices of the tokens that no bracket surrounds. An outermost bracket is among them.
pub fn outermost(tokens: &[Token]) -> Vec<usize> {
    let mut indices = Vec::new();
    let mut depth = 0usize;
    for (index, &token) in tokens.iter().enumerate() {
        if token.is_any(&[")", "]", "}"]) {
            depth = depth.saturating_sub(1);
        }
        if depth == 0 {
            indices.push(index);
        }
        if token.is_any(&["(", "[", "{"]) {
            depth += 1;
        }
    }
    indices
}

/// The index of the first of these words that is outside brackets.
pub fn find(tokens: &[Token], words: &[&str]) -> Option<usize> {
    outermost(tokens).into_iter().find(|&index| tokens[index].is_any(words))
}

/// The runs between those of these words that are outside brackets.
pub fn split<'a>(tokens: &'a [Token<'a>], words: &[&str]) -> Vec<&'a [Token<'a>]> {
    let mut runs = Vec::new();
    let mut start = 0;
    for index in outermost(tokens) {
        if tokens[index].is_any(words) {
            runs.push(&tokens[start..index]);
            start = index + 1;
        }
    }
    runs.push(&tokens[start..]);
    runs
}

/// What is between the brackets, if one pair of round ones surrounds all the tokens.
pub fn inside<'a>(tokens: &'a [Token<'a>]) -> Option<&'a [Token<'a>]> {
    match tokens {
        [open, inner @ .., close]
            if open.is("(") && close.is(")") && outermost(tokens).len() == 2 =>
        {
            Some(inner)
        }
        _ => None,
    }
}

/// What follows the first of these phrases that the tokens start with. Spaces separate its tokens.
pub fn after<'a>(tokens: &'a [Token<'a>], phrases: &[&str]) -> Option<&'a [Token<'a>]> {
    for phrase in phrases {
        let length = phrase.split(' ').count();
        if tokens.len() >= length
            && phrase.split(' ').zip(tokens).all(|(word, token)| token.is(word))
        {
            return Some(&tokens[length..]);
        }
    }
    None
}

/// Whether the tokens are exactly one of these phrases.
pub fn is_phrase(tokens: &[Token], phrases: &[&str]) -> bool {
    phrases.iter().any(|phrase| after(tokens, &[phrase]).is_some_and(<[Token]>::is_empty))
}

/// The tokens without the words that open a block elsewhere, at their end.
pub fn without_opener<'a>(mut tokens: &'a [Token<'a>]) -> &'a [Token<'a>] {
    while let [rest @ .., last] = tokens
        && last.is_any(&[":", "{", "then", "do"])
    {
        tokens = rest;
    }
    tokens
}

/// Whether an operand can end with this token.
pub fn ends_operand(token: Token) -> bool {
    matches!(token.kind, Kind::Name | Kind::Number) || token.is_any(&[")", "]"])
}
