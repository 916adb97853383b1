//! A file's habits, against which one line can stand out.

use std::collections::BTreeMap;

use crate::frontend::sml::file::scan::Row;
use crate::frontend::sml::file::token::Token;

pub struct Style {
    /// Most lines have no more than one word.
    pub is_one_word_a_line: bool,
    /// Most lines start with a sign, and no more than one without is surely a word.
    pub signs_its_words: bool,
    /// No more than one word is short.
    pub pads_its_words: bool,
    /// Most lines have unmarked text after an unsigned number.
    pub has_bare_comments: bool,
    /// The commonest width of a line's first number, among those that are not short.
    pub word_width: Option<usize>,
}

/// The rows that have numbers, up to the sentinel.
pub fn lines_of_words<'r, 'a>(rows: &'r [Row<'a>]) -> Vec<&'r Row<'a>> {
    let sentinel = rows.iter().position(|row| row.numbers.iter().any(Token::may_be_sentinel));
    let end = sentinel.map_or(rows.len(), |sentinel| sentinel.max(1));
    rows[..end].iter().filter(|row| row.has_numbers()).collect()
}

impl Style {
    /// Each line comes with its numbers, less any address.
    pub fn of(lines: &[(&Row, &[Token])]) -> Self {
        let count = |test: fn(&Row, &[Token]) -> bool| {
            lines.iter().filter(|(row, it)| test(row, it)).count()
        };
        let most = |test| 2 * count(test) > lines.len();
        let unsigned_words =
            count(|row, it| it[0].sign.is_none() && !(row.has_text() && it[0].is_short()));
        let signs_its_words = unsigned_words <= 1 && most(|_, it| it[0].sign.is_some());
        let mut widths = BTreeMap::new();
        for first in lines.iter().map(|(_, numbers)| numbers[0]).filter(|first| !first.is_short()) {
            *widths.entry(first.width()).or_insert(0) += 1;
        }
        Self {
            is_one_word_a_line: most(|row, it| {
                it[1..].iter().all(Token::may_be_english) || row.has_text()
            }),
            signs_its_words: lines.len() > 2 && signs_its_words,
            pads_its_words: count(|_, it| it.len() == 1 && it[0].is_short()) <= 1,
            has_bare_comments: most(|row, it| it[0].sign.is_none() && row.has_text()),
            // Of equally common widths, the narrowest.
            word_width: widths.into_iter().rev().max_by_key(|it| it.1).map(|(width, _)| width),
        }
    }
}
