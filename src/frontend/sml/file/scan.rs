//! Finds the numbers at the start of each line, and says what follows them.

use super::prose::{is_clock, is_date};
use super::spoiled::Spoiled;
use super::token::{Gap, Piece, Token};
use crate::frontend::sml::{Address, Machine, Model, SmlOptions};
use crate::runtime::number::parse_float;
use crate::source::{Line, Span, Word, is_word_character};

const COMMENT_MARKERS: [&str; 5] = ["#", "//", ";", "<-", "←"];
/// After a number that must stand alone, a bracket starts a remark too.
const REMARK_MARKERS: [&str; 5] = ["#", "//", ";", "<-", "("];

/// A line with something on it besides a marked comment.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    pub line: Line<'a>,
    pub numbers: Vec<Token<'a>>,
    /// What follows the numbers with no comment marker.
    pub text: &'a str,
    /// The start of that text, if it may have been meant as a word.
    pub spoiled: Option<Spoiled<'a>>,
    /// An address's mark follows the first number.
    pub is_marked: bool,
    /// It starts like `09:15`, which may be a time or an address and its word.
    pub is_clock: bool,
    /// The 500 of `@500`.
    pub origin: Option<Address>,
    /// How the text reads if it starts with a prefix, until `prefix` decides whether it does.
    pub prefixed: Option<Box<Prefixed<'a>>>,
    /// The prefix that stood before the numbers.
    pub prefix: Option<Prefix>,
}

/// What may stand before the numbers on a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    /// `*`, for the next address.
    Star,
    /// `loop:`
    Label,
}

#[derive(Clone, Debug)]
pub struct Prefixed<'a> {
    pub prefix: Prefix,
    pub rest: Row<'a>,
}

impl<'a> Row<'a> {
    fn empty(line: Line<'a>) -> Self {
        Self {
            line,
            numbers: Vec::new(),
            text: "",
            spoiled: None,
            is_marked: false,
            is_clock: false,
            origin: None,
            prefixed: None,
            prefix: None,
        }
    }

    pub fn has_numbers(&self) -> bool {
        !self.numbers.is_empty()
    }

    pub fn has_text(&self) -> bool {
        !self.text.is_empty()
    }

    pub fn has_wordlike_number(&self) -> bool {
        self.numbers.iter().any(Token::is_wordlike)
    }

    pub fn has_clear_slip(&self) -> bool {
        self.spoiled.is_some_and(|spoiled| spoiled.is_clear)
    }

    /// The opcodes of its instructions, whether they are whole or in halves.
    pub fn opcodes(&self, machine: &Machine) -> Vec<i64> {
        let opcode = |(index, token): (usize, &Token)| match self.numbers.get(index + 1) {
            _ if token.is_instruction(machine) => {
                super::token::opcode_of_word(token.digits, machine)
            }
            Some(next)
                if token.pairs_with(next) && next.width() > 1 && !next.is_instruction(machine) =>
            {
                super::token::opcode(token.digits, machine)
            }
            _ => None,
        };
        self.numbers.iter().enumerate().filter_map(opcode).collect()
    }

    /// The whole line, without the space around it.
    pub fn whole(&self) -> Word<'a> {
        self.line.word(self.line.text.trim())
    }

    /// Makes its numbers part of its text.
    pub fn become_prose(&mut self) {
        *self = Self { text: self.whole().text, ..Self::empty(self.line) };
    }

    /// `1) Add two numbers`, `2. Print` or `(c) 2020 Somebody`.
    fn is_numbered_prose(&self) -> bool {
        let is_after_bracket = self.line.text.trim_start().starts_with('(') && !self.is_marked;
        let is_list_item = matches!(self.numbers[..], [number] if number.is_bare()
            && number.width() <= 2
            && self.line.text[number.word.span.end as usize..].starts_with([')', '.']));
        self.has_text() && (is_after_bracket || is_list_item && self.spoiled.is_none())
    }
}

pub struct Scanner {
    radix: u32,
    floats: bool,
    /// The start of the `/*` comment that it is in.
    pub open_comment: Option<Span>,
    /// How many more numbers it will take, which bounds the memory that a file can cost.
    pub budget: usize,
}

impl<'a> Scanner {
    pub fn new(options: &SmlOptions, budget: usize) -> Self {
        let radix = options.machine.unwrap_or(Model::Classic).layout().radix;
        Self { radix, floats: options.float, open_comment: None, budget }
    }

    /// Reads `part` of the line. Gives `None` if it is blank or a marked comment.
    pub fn row(&mut self, line: Line<'a>, part: &'a str) -> Option<Row<'a>> {
        let mut row = self.numbers_and_text(line, part);
        if !row.has_numbers() && !row.has_text() {
            return None;
        }
        if row.is_numbered_prose() {
            row.numbers.clear();
        } else if row.numbers.len() <= 1 {
            row.origin = self.origin(&row);
            row.prefixed = self.prefixed(&row).map(Box::new);
        }
        Some(row)
    }

    fn numbers_and_text(&mut self, line: Line<'a>, mut rest: &'a str) -> Row<'a> {
        let mut row = Row::empty(line);
        while self.budget > 0 {
            let gap;
            (rest, gap) = self.skip_filler(rest, &mut row);
            if rest.is_empty() || COMMENT_MARKERS.iter().any(|marker| rest.starts_with(marker)) {
                break;
            }
            if !row.has_numbers() {
                row.is_clock = is_clock(rest);
            }
            let placeholder = Spoiled::by_placeholder(line, rest);
            let is_text = placeholder.is_some() || !row.has_numbers() && is_date(rest);
            let number = if is_text { None } else { self.number(rest, &row, gap) };
            let Some(token) = number else {
                row.text = rest;
                row.spoiled = placeholder.or_else(|| Spoiled::by_letter(line, rest));
                if rest.rsplit_once("/*").is_some_and(|(_, tail)| !tail.contains("*/")) {
                    self.open_comment = Some(line.word(rest).span);
                }
                break;
            };
            rest = &rest[token.word.text.len()..];
            row.numbers.push(token);
            self.budget -= 1;
        }
        row
    }

    fn whole_number(&self, line: Line<'a>, text: &'a str) -> Option<Token<'a>> {
        let token = self.number(text, &Row::empty(line), Gap::Nothing);
        token.filter(|token| token.word.text == text)
    }

    fn origin(&self, row: &Row<'a>) -> Option<Address> {
        if row.has_numbers() {
            return None;
        }
        let rest = row.text.strip_prefix('@')?;
        let digits = Line::alone(rest).before(&REMARK_MARKERS).trim();
        u32::from_str_radix(digits, self.radix).ok().map(|address| address as Address)
    }

    fn prefixed(&mut self, row: &Row<'a>) -> Option<Prefixed<'a>> {
        let after_name = row.text.trim_start_matches(is_word_character);
        let has_name = row.text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let (prefix, rest) = match (has_name, row.has_numbers()) {
            (true, _) => (Prefix::Label, after_name.trim_start().strip_prefix(':')?),
            (false, false) => (Prefix::Star, row.text.strip_prefix('*')?),
            (false, true) => return None,
        };
        let open_comment = self.open_comment.take();
        let rest = self.numbers_and_text(row.line, rest);
        self.open_comment = open_comment;
        let may_have_word = rest.has_numbers() && !rest.is_clock || rest.has_clear_slip();
        if may_have_word { Some(Prefixed { prefix, rest }) } else { None }
    }

    /// Passes over spaces, separators, and comments that have an end.
    fn skip_filler(&mut self, mut rest: &'a str, row: &mut Row<'a>) -> (&'a str, Gap) {
        let mut gap = Gap::Nothing;
        loop {
            if self.open_comment.is_some() {
                let Some((_, after)) = rest.split_once("*/") else {
                    return (&rest[rest.len()..], gap);
                };
                rest = after;
                self.open_comment = None;
            }
            let Some(first) = rest.chars().next() else { return (rest, gap) };
            let after = &rest[first.len_utf8()..];
            let has_only_address = matches!(row.numbers[..], [only] if only.is_bare());
            let awaits_mark = has_only_address && !row.is_marked;
            let before_sign =
                || after.starts_with(' ') && after.trim_start().starts_with(['+', '-']);
            let (found, next) = match first {
                '/' if after.starts_with('*') => {
                    self.open_comment = Some(row.line.word(&rest[..2]).span);
                    (Gap::Space, &after[1..])
                }
                // A list whose brace closes on a later line.
                '{' if !row.has_numbers() && !after.contains('}') => (Gap::Space, after),
                '(' | '[' | '{' => {
                    let (inside, after) = bracketed(rest);
                    let address = self.whole_number(row.line, inside);
                    let address = address.filter(|address| address.is_bare() && !row.has_numbers());
                    row.numbers.extend(address);
                    (if address.is_some() { Gap::Mark } else { Gap::Space }, after)
                }
                ',' if after.starts_with(|c: char| c.is_ascii_digit()) => (Gap::TightComma, after),
                ',' => (Gap::Comma, after),
                '"' | '\'' | '|' => (Gap::Space, after),
                '?' if after.starts_with('?') => return (rest, gap),
                ':' | '?' | '=' | ')' | '>' | '→' | '—' if awaits_mark => (Gap::Mark, after),
                // A console's prompt.
                '?' | '>' if has_only_address || !row.has_numbers() => (Gap::Space, after),
                '.' if awaits_mark && gap == Gap::Nothing => (Gap::Mark, after),
                '-' if awaits_mark && (after.starts_with('>') || before_sign()) => {
                    (Gap::Mark, after)
                }
                _ if first.is_whitespace() => (Gap::Space, after),
                _ => return (rest, gap),
            };
            row.is_marked |= found == Gap::Mark;
            gap = gap.max(found);
            rest = next;
        }
    }

    /// The number that `text` starts with, which would be the next one on `row`.
    fn number(&self, text: &'a str, row: &Row<'a>, gap: Gap) -> Option<Token<'a>> {
        let piece = Piece::starting(text);
        let hexadecimal = piece.body.strip_prefix("0x").or(piece.body.strip_prefix("0X"));
        let digits = if self.radix == 16 { hexadecimal.unwrap_or(piece.body) } else { piece.body };
        let word = row.line.word(piece.whole);
        let sign_apart = piece.sign_is_apart();
        let token = Token { word, sign: piece.sign, sign_apart, digits, gap };

        let is_integer = !digits.is_empty() && digits.chars().all(|c| c.is_digit(self.radix));
        let is_english = || {
            token.is_all_letters() && !letters_are_a_number(&token, &text[word.text.len()..], row)
        };
        let may_be_float = self.radix == 10 && (self.floats || token.has_fraction());
        let is_number =
            is_integer && !is_english() || may_be_float && parse_float(digits).is_some();
        if is_number { Some(token) } else { None }
    }
}

/// In hexadecimal, `add`, `be` and `A` are numbers too, yet more likely words of a comment. What
/// stands around them decides.
fn letters_are_a_number(letters: &Token, after: &str, row: &Row) -> bool {
    let after = Line::alone(after).before(&REMARK_MARKERS);
    let next = after.split([' ', '\t', ':', '?', ',']).find(|piece| !piece.is_empty());
    let is_number = |piece: &str| {
        let is_word = matches!(piece.len(), 2 | 4) && piece.chars().all(|c| c.is_ascii_hexdigit());
        piece.starts_with(['+', '-']) || piece.starts_with(char::is_numeric) || is_word
    };
    let is_capitals = letters.digits.chars().all(|c| c.is_ascii_uppercase());
    let follows_address = matches!(row.numbers[..], [only] if only.is_bare() && only.width() == 2);
    match (letters.width(), letters.gap) {
        (_, Gap::Mark | Gap::Comma | Gap::TightComma) | (4, Gap::Nothing) | (2, Gap::Space) => true,
        (2, Gap::Nothing) if is_capitals => true,
        (1 | 2, Gap::Nothing) | (4, Gap::Space) => next.is_none_or(is_number),
        (_, Gap::Nothing) => next.is_none(),
        (width, Gap::Space) => follows_address && next.is_none() && (width == 1 || is_capitals),
    }
}

/// What is inside the brackets that `text` opens with, and what comes after them.
fn bracketed(text: &str) -> (&str, &str) {
    let mut depth = 0;
    let closes = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth == 0
    };
    text.find(closes)
        .map_or((&text[1..], &text[text.len()..]), |end| (&text[1..end], &text[end + 1..]))
}
