//! What a layout makes of a file.

use super::scan::Row;
use super::token::Token;
use crate::frontend::sml::Address;
use crate::source::{Diagnostic, Span, Word};

#[derive(Debug)]
pub enum Item<'a> {
    Word(Entry),
    /// Where the next word goes, unless it has an address.
    Origin(Address),
    Prose(Prose<'a>),
    Spoiled(Word<'a>),
    /// Counts only if it comes before the sentinel.
    Problem(Diagnostic),
}

/// A line that is skipped.
#[derive(Clone, Copy, Debug)]
pub struct Prose<'a> {
    pub line: Word<'a>,
    /// The address that it seems to start with.
    pub address: Option<Address>,
    /// A number on it that came close to being loaded.
    pub number: Option<&'a str>,
}

/// A word as the file spells it.
#[derive(Debug)]
pub struct Entry {
    pub address: Option<GivenAddress>,
    pub negative: bool,
    pub digits: String,
    pub span: Span,
    pub doubt: Option<Doubt>,
}

/// An address that the file gives.
#[derive(Clone, Copy, Debug)]
pub struct GivenAddress {
    pub address: Address,
    pub span: Span,
    /// A `:` or `?` leaves no doubt that it is one.
    pub is_marked: bool,
}

/// The cure for a number that may be a word, or part of some text.
pub const SIGN_OR_COMMENT: &str = "give it a sign if it is a word, or put `#` before it";
/// The cure for a number that may be an opcode, or a whole word.
pub const BOTH_HALVES: &str = "write both halves, as the other lines do";

/// What else a number may be. How the program uses its cell settles that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// The start of a line of prose, such as `3 numbers follow`. It is out of style if it is
    /// unsigned or short where no other word is, or has a fraction.
    Prose { is_out_of_style: bool },
    /// A title, such as `1030 Computing`.
    Title,
    /// An opcode with no operand, among words in halves.
    LoneOpcode { is_signed: bool, has_text: bool },
}

impl Entry {
    pub fn new(token: &Token, address: Option<GivenAddress>) -> Self {
        let negative = token.sign == Some('-');
        let digits = token.digits.to_owned();
        Self { address, negative, digits, span: token.word.span, doubt: None }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.chars().all(|c| c == '0' || c == '.')
    }
}

impl<'a> Item<'a> {
    pub fn error(span: Span, message: impl Into<String>, cure: &str) -> Self {
        Self::Problem(Diagnostic::error(message).at(span).help(cure))
    }

    pub fn warning(span: Span, message: impl Into<String>, cure: &str) -> Self {
        Self::Problem(Diagnostic::warning(message).at(span).help(cure))
    }

    /// A row that gives no word. Where a word is expected, anything that starts like one is a slip.
    pub fn without_word(row: &Row<'a>, expects_word: bool) -> Self {
        let is_slip =
            row.has_clear_slip() && row.numbers.len() <= 1 || expects_word && !row.has_numbers();
        let labelled = row.prefixed.as_ref().and_then(|prefixed| prefixed.rest.numbers.first());
        match (row.origin, row.spoiled) {
            (Some(address), _) => Self::Origin(address),
            (_, Some(spoiled)) if is_slip => Self::Spoiled(spoiled.word),
            _ => Self::prose(row, None, labelled.map(|it| it.word.text)),
        }
    }

    pub fn prose(row: &Row<'a>, address: Option<Address>, number: Option<&'a str>) -> Self {
        Self::Prose(Prose { line: row.whole(), address, number })
    }
}

pub fn words<'a>(items: &'a [Item]) -> impl Iterator<Item = &'a Entry> {
    items.iter().filter_map(|item| if let Item::Word(entry) = item { Some(entry) } else { None })
}
