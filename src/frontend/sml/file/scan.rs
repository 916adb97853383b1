//! Finds the numbers at the start of each line, and says what follows them.

use crate::frontend::sml::{Model, SmlOptions};
use crate::source::{Line, Span, Word};

/// What stands between a number and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Nothing,
    Space,
    /// With no space after it, as in `1,5`.
    TightComma,
    Comma,
    /// The `:` or `?` that follows an address.
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub word: Word<'a>,
    pub sign: Option<char>,
    /// There is a space after the sign, so it may be a dash.
    pub sign_apart: bool,
    pub digits: &'a str,
    pub gap: Gap,
}

/// A piece of text that starts like a number.
#[derive(Clone, Copy, Debug)]
pub struct Spoiled<'a> {
    pub word: Word<'a>,
    /// It is close enough to a whole word that it cannot be prose.
    pub is_clear: bool,
    /// Nothing but numbers comes after it.
    pub amid_numbers: bool,
}

/// A line with something on it besides a marked comment.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    pub line: Line<'a>,
    pub numbers: Vec<Token<'a>>,
    /// What follows the numbers with no comment marker.
    pub text: &'a str,
    pub spoiled: Option<Spoiled<'a>>,
    /// An address's mark follows the first number.
    pub is_marked: bool,
    /// It starts like `09:15`, which may be a time or an address and its word.
    pub is_clock: bool,
    /// A word straight after a `;`, which may have been meant to separate it.
    pub word_in_comment: Option<Span>,
}

impl Token<'_> {
    pub fn is_bare(&self) -> bool {
        self.sign.is_none() && !self.digits.contains('.')
    }

    pub fn value(&self, radix: u32) -> Option<u32> {
        u32::from_str_radix(self.digits, radix).ok().filter(|_| self.is_bare())
    }

    /// A minus and more nines than the smallest word holds.
    pub fn may_be_sentinel(&self) -> bool {
        self.sign == Some('-')
            && self.digits.len() > 4
            && self.digits.bytes().all(|digit| digit == b'9')
    }
}

pub fn radix(options: &SmlOptions) -> u32 {
    options.machine.unwrap_or(Model::Classic).layout().radix
}

pub struct Scanner {
    radix: u32,
    floats: bool,
    pub in_block_comment: bool,
    /// How many more numbers it will take, which bounds the memory that a file can cost.
    pub budget: usize,
}

/// Whether the line, taken alone, looks like SML.
pub fn fits(line: Line, options: &SmlOptions) -> bool {
    Scanner::new(options, 16).row(line).is_some_and(|row| {
        let is_wordlike = |token: &Token| token.sign.is_some() || token.digits.len() >= 4;
        let is_split = row.numbers.len() > 1 && !row.is_clock;
        let has_words = row.numbers.iter().any(is_wordlike)
            || is_split
            || !row.numbers.is_empty() && row.text.is_empty();
        has_words || row.spoiled.is_some_and(|it| it.is_clear)
    })
}

impl Scanner {
    pub fn new(options: &SmlOptions, budget: usize) -> Self {
        Self { radix: radix(options), floats: options.float, in_block_comment: false, budget }
    }

    pub fn row<'a>(&mut self, line: Line<'a>) -> Option<Row<'a>> {
        let mut row = Row {
            line,
            numbers: Vec::new(),
            text: "",
            spoiled: None,
            is_marked: false,
            is_clock: false,
            word_in_comment: None,
        };
        let mut rest = line.text;
        let mut gap = Gap::Nothing;
        while self.budget > 0 {
            rest = self.skip_filler(rest, &mut row, &mut gap);
            if rest.is_empty()
                || ["#", "//", ";", "<-", "←"].iter().any(|marker| rest.starts_with(marker))
            {
                let after = rest
                    .strip_prefix(';')
                    .filter(|_| gap == Gap::Nothing && !row.numbers.is_empty());
                let next = after.and_then(|after| after.split([';', ' ']).next());
                let is_word = |it: &&str| {
                    it.len() >= 4
                        && it.trim_start_matches(['+', '-']).bytes().all(|b| b.is_ascii_digit())
                };
                row.word_in_comment = next.filter(is_word).map(|it| line.word(it).span);
                break;
            }
            if row.numbers.is_empty() {
                row.is_clock = is_clock(rest);
            }
            match self.number(rest, line, gap).filter(|_| !row.numbers.is_empty() || !is_date(rest))
            {
                Some(token) => {
                    rest = &line.text[token.word.span.end as usize..];
                    row.numbers.push(token);
                    gap = Gap::Nothing;
                    self.budget -= 1;
                }
                None => {
                    row.text = rest;
                    row.spoiled = self.spoiled(rest, line);
                    self.in_block_comment =
                        rest.rsplit_once("/*").is_some_and(|(_, tail)| !tail.contains("*/"));
                    break;
                }
            }
        }
        // As in `(c) 2020 Somebody`.
        let is_after_bracket = line.text.trim_start().starts_with('(') && !row.is_marked;
        if is_list_item(&row) || is_after_bracket && !row.text.is_empty() {
            row.numbers.clear();
        }
        (!row.numbers.is_empty() || !row.text.is_empty()).then_some(row)
    }

    /// Passes over spaces, separators, and comments that have an end.
    fn skip_filler<'a>(&mut self, mut rest: &'a str, row: &mut Row<'a>, gap: &mut Gap) -> &'a str {
        loop {
            if self.in_block_comment {
                let Some((_, after)) = rest.split_once("*/") else { return &rest[rest.len()..] };
                (rest, self.in_block_comment) = (after, false);
            }
            let Some(first) = rest.chars().next() else { return rest };
            let after = &rest[first.len_utf8()..];
            let may_be_address =
                matches!(row.numbers[..], [only] if only.is_bare()) && !row.is_marked;
            let before_sign =
                || after.starts_with(' ') && after.trim_start().starts_with(['+', '-']);
            let (found, next) = match first {
                '/' if after.starts_with('*') => {
                    self.in_block_comment = true;
                    (Gap::Space, &after[1..])
                }
                // The start of an array, as in C.
                '{' if row.numbers.is_empty() && !after.contains('}') => (Gap::Space, after),
                '(' | '[' | '{' => {
                    let (inside, after) = bracketed(rest);
                    let address = self
                        .number(inside, row.line, Gap::Nothing)
                        .filter(|it| it.word.text == inside);
                    if let Some(address) =
                        address.filter(|it| it.is_bare() && row.numbers.is_empty())
                    {
                        row.numbers.push(address);
                        (Gap::Mark, after)
                    } else {
                        (Gap::Space, after)
                    }
                }
                ',' if after.starts_with(|c: char| c.is_ascii_digit()) => (Gap::TightComma, after),
                ',' => (Gap::Comma, after),
                '"' | '|' => (Gap::Space, after),
                '?' | '>'
                    if row.numbers.len() <= 1
                        && !may_be_address
                        && row.numbers.iter().all(Token::is_bare) =>
                {
                    (Gap::Space, after)
                }
                ':' | '?' | '=' | ')' | '>' | '→' if may_be_address => (Gap::Mark, after),
                '.' if may_be_address && *gap == Gap::Nothing => (Gap::Mark, after),
                '-' if may_be_address && (after.starts_with('>') || before_sign()) => {
                    (Gap::Mark, after)
                }
                _ if first.is_whitespace() => (Gap::Space, after),
                _ => return rest,
            };
            row.is_marked |= found == Gap::Mark;
            (*gap, rest) = (found.max(*gap), next);
        }
    }

    fn number<'a>(&self, text: &'a str, line: Line<'a>, gap: Gap) -> Option<Token<'a>> {
        let (word, sign, body) = split_piece(text);
        let digits = body
            .strip_prefix("0x")
            .or(body.strip_prefix("0X"))
            .filter(|_| self.radix == 16)
            .unwrap_or(body);
        let is_integer = !digits.is_empty() && digits.chars().all(|c| c.is_digit(self.radix));
        let reads_as_text = sign.is_none()
            && !body.contains(|c: char| c.is_ascii_digit())
            && !letters_are_hexadecimal(body, &text[word.len()..], gap);
        let is_float = self.radix == 10
            && (self.floats || digits.contains('.'))
            && crate::runtime::number::parse_float(digits).is_some();
        let sign_apart = word.len() > body.len() + 1;
        (is_integer && !reads_as_text || is_float).then(|| Token {
            word: line.word(word),
            sign,
            sign_apart,
            digits,
            gap,
        })
    }

    fn spoiled<'a>(&self, text: &'a str, line: Line<'a>) -> Option<Spoiled<'a>> {
        let (word, sign, body) = split_piece(text);
        let digits = body.chars().filter(|c| c.is_ascii_digit()).count();
        let letters = body.chars().count() - digits;
        let only_lookalikes = body.chars().all(|c| c.is_ascii_digit() || "OoIl".contains(c));
        let starts_with_digit = body.starts_with(|c: char| c.is_ascii_digit());
        let suffix = body.trim_start_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
        let is_prose =
            ["st", "nd", "rd", "th", "am", "pm"].contains(&suffix.as_str()) || is_date(text);
        let is_signed = sign.is_some() && word.len() == body.len() + 1;
        let is_clear = is_signed
            && (digits > 0
                || only_lookalikes && letters > 1
                || letters == 4 && body.chars().all(|c| c.is_ascii_hexdigit()))
            || digits + letters <= 7
                && letters <= 2
                && (digits >= 3 && starts_with_digit || digits >= 4 && letters == 1)
            || only_lookalikes && digits > 0 && digits + letters >= 4;
        let is_numberlike = is_clear || digits > 0 && (starts_with_digit || only_lookalikes);
        let after = text[word.len()..].split([';', '#', '/']).next().unwrap_or_default();
        let amid_numbers = !after.contains(char::is_alphabetic);
        (is_numberlike && !is_prose).then(|| Spoiled {
            word: line.word(word),
            is_clear,
            amid_numbers,
        })
    }
}

/// In hexadecimal, `add`, `be` and `A` are numbers too, yet more likely words of a comment. What
/// stands around them decides.
fn letters_are_hexadecimal(letters: &str, after: &str, gap: Gap) -> bool {
    let after = Line { number: 0, text: after }.before(&["#", "//", ";", "<-", "("]);
    let next = after.split([' ', '\t', ':', '?', ',']).find(|piece| !piece.is_empty());
    let is_word =
        |piece: &str| matches!(piece.len(), 2 | 4) && piece.chars().all(|c| c.is_ascii_hexdigit());
    let is_number = |piece: &str| {
        piece.starts_with(['+', '-']) || piece.starts_with(char::is_numeric) || is_word(piece)
    };
    match (letters.len(), gap) {
        (_, Gap::Mark | Gap::Comma | Gap::TightComma) | (4, Gap::Nothing) | (2, Gap::Space) => true,
        (2, Gap::Nothing) if letters.chars().all(|c| c.is_ascii_uppercase()) => true,
        (1 | 2, Gap::Nothing) | (4, Gap::Space) => next.is_none_or(is_number),
        (_, Gap::Nothing) => next.is_none(),
        (_, Gap::Space) => false,
    }
}

/// The piece that `text` starts with: all of it, its sign, and what follows the sign.
fn split_piece(text: &str) -> (&str, Option<char>, &str) {
    let sign = text.chars().next().filter(|c| matches!(c, '+' | '-'));
    let body = if sign.is_some() { text[1..].trim_start() } else { text };
    let ends_piece = |&(index, c): &(usize, char)| {
        let (before, after) = (&body[..index], &body[index + c.len_utf8()..]);
        match c {
            '+' | '-' => !(before.contains('.') && before.ends_with(['e', 'E'])),
            '.' => !after.starts_with(|c: char| c.is_ascii_digit()),
            '/' => after.starts_with(['/', '*']),
            _ => c.is_whitespace() || ",;:?#=|\"<>←→()[]{}".contains(c),
        }
    };
    let length = body.char_indices().find(ends_piece).map_or(body.len(), |(index, _)| index);
    (&text[..text.len() - body.len() + length], sign, &body[..length])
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

/// The lengths of the groups of digits that `text` starts with, between these separators.
fn groups(text: &str, separator: char) -> Vec<usize> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != separator).unwrap_or(text.len());
    text[..end].trim_end_matches(separator).split(separator).take(4).map(str::len).collect()
}

fn is_clock(text: &str) -> bool {
    matches!(groups(text, ':')[..], [1 | 2, 2])
}

/// Also a time with seconds, or with `am` or `pm`.
fn is_date(text: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let is_numeric = |separator| {
        matches!(groups(text, separator)[..], [1 | 2, 1 | 2, 2 | 4] | [4, 1 | 2, 1 | 2])
    };
    let mut parts = text.split([' ', '-', '/', ',', '.']).filter(|part| !part.is_empty());
    let [day, month, year] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let is_number = |part: &str, lengths: &[usize]| {
        lengths.contains(&part.len()) && part.bytes().all(|b| b.is_ascii_digit())
    };
    let is_month =
        month.get(..3).is_some_and(|start| MONTHS.iter().any(|it| it.eq_ignore_ascii_case(start)));
    let is_meridian = |part: &str| {
        part.get(part.len().saturating_sub(2)..)
            .is_some_and(|end| ["am", "pm"].iter().any(|it| it.eq_ignore_ascii_case(end)))
    };
    text.starts_with(|c: char| c.is_ascii_digit())
        && (['/', '-', '.', ':'].into_iter().any(is_numeric)
            || matches!(groups(text, '/')[..], [1 | 2, 1 | 2 | 4])
            || is_number(day, &[1, 2]) && is_month && is_number(year, &[2, 4])
            || is_clock(text) && (is_meridian(day) || month.len() == 2 && is_meridian(month)))
}

/// `1) Add two numbers`, or `2. Print`.
fn is_list_item(row: &Row) -> bool {
    let [number] = row.numbers[..] else { return false };
    let after = &row.line.text[number.word.span.end as usize..];
    number.is_bare()
        && number.digits.len() <= 2
        && after.starts_with([')', '.'])
        && row.spoiled.is_none()
        && !row.text.is_empty()
}
