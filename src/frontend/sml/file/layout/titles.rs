//! Finds where the words begin. A title may start with a number too: `2 numbers added`,
//! `7.18 Simpletron`, `2450 Software Engineering`.

use super::style::{Style, lines_of_words};
use crate::frontend::sml::Machine;
use crate::frontend::sml::file::item::Item;
use crate::frontend::sml::file::scan::{Prefix, Row};
use crate::frontend::sml::file::token::Token;
use crate::source::Diagnostic;

/// The row that gives address 0, if only titles stand above it.
pub fn above_addresses(rows: &[Row], machine: &Machine) -> Option<usize> {
    let may_be_title = |row: &Row| match row.numbers[..] {
        [] => true,
        _ if row.is_clock => true,
        [first, ..] if first.sign.is_some() => false,
        [only] if !row.has_text() => !only.is_zero() && !only.is_instruction(machine),
        _ => row.has_text(),
    };
    let is_opening = |row: &Row| {
        gives_address_zero(row) || row.prefix == Some(Prefix::Star) && !may_be_title(row)
    };
    let start = rows.iter().position(|row| is_opening(row) || !may_be_title(row))?;
    let above = &rows[..start];
    let below = lines_of_words(&rows[start..]);

    let could_be_words = above
        .iter()
        .filter(|row| row.has_wordlike_number() || !row.opcodes(machine).is_empty())
        .count();
    let has_place = |row: &&Row| {
        row.prefix == Some(Prefix::Star) || row.numbers.len() > 1 || !row.has_wordlike_number()
    };
    let is_addressed = if rows[start].prefix == Some(Prefix::Star) {
        could_be_words == 0 && below.iter().all(has_place)
    } else {
        gives_address_zero(&rows[start]) && could_be_words <= below.len()
    };
    if is_addressed { Some(start) } else { None }
}

fn gives_address_zero(row: &Row) -> bool {
    match row.numbers[..] {
        [first, ..] if !first.is_bare() || !first.is_zero() => false,
        [] => false,
        [_] => row.has_clear_slip(),
        [_, word] => !row.is_clock && (!row.has_text() || word.is_wordlike()),
        _ => true,
    }
}

/// The first row that is no title, in a file with no addresses.
pub fn above_words(rows: &[Row], machine: &Machine) -> Option<usize> {
    let lines = lines_of_words(rows);
    let style = Style::of(&lines);
    let pairs = lines
        .iter()
        .filter(|row| matches!(row.numbers[..], [a, b, ..] if a.pairs_with(&b)))
        .count();
    let is_title = |row: &Row| match row.numbers[..] {
        [] => true,
        _ if row.is_clock => true,
        [first, ..] if first.sign.is_some() || row.prefix == Some(Prefix::Label) => false,
        [only] => starts_title(&only, row, &style, machine),
        [first, second, ..] => {
            let may_be_halves = first.pairs_with(&second) && 2 * pairs > lines.len();
            let has_word =
                row.numbers.iter().any(|token| !token.is_short() || token.sign == Some('+'));
            row.has_text() && !has_word && !may_be_halves && row.opcodes(machine).is_empty()
        }
    };
    rows.iter().position(|row| !is_title(row))
}

/// A program cannot start with data. So an unsigned number that is no instruction starts a title,
/// unless it is written just as the words are: then it may be another course's instruction.
fn starts_title(number: &Token, row: &Row, style: &Style, machine: &Machine) -> bool {
    if machine.zero_is_nop {
        return row.has_text() && number.width() < 3 && !number.is_zero();
    }
    let is_padded = number.digits.starts_with('0') && (!number.is_short() || !row.has_text());
    let has_odd_width = style.word_width.is_some_and(|width| width != number.width());
    let has_odd_comment = row.has_text() && (!style.has_bare_comments || number.is_short());
    let stands_out = style.signs_its_words || has_odd_width || has_odd_comment;
    stands_out && !is_padded && !number.is_instruction(machine)
}

/// A title is skipped in silence, unless it may have been meant as a word.
pub fn item<'a>(row: &Row<'a>, has_addresses: bool) -> Item<'a> {
    let reads_as_comment = row.text.starts_with(char::is_lowercase) && !has_addresses;
    match row.numbers[..] {
        [number]
            if !row.has_text()
                || reads_as_comment && !number.is_short() && !row.has_clear_slip() =>
        {
            let message =
                format!("{} is taken as a title, so it is skipped and takes no cell", number.word);
            let cure =
                "put `#` before it if it is a title, and otherwise write it like the other words";
            Item::Skipped(row.whole(), Diagnostic::warning(message).at(number.word.span).help(cure))
        }
        _ => Item::without_word(row, false),
    }
}
