//! Finds where the words begin. A title may start with a number too: `2 numbers added`,
//! `7.18 Simpletron`, `2450 Software Engineering`.

use super::style::{Style, lines_of_words};
use crate::frontend::sml::Machine;
use crate::frontend::sml::file::item::Item;
use crate::frontend::sml::file::scan::{Prefix, Row};
use crate::frontend::sml::file::token::Token;

/// The row that gives address 0, if only titles stand above it.
pub fn above_addresses(rows: &[Row], machine: &Machine) -> Option<usize> {
    let may_be_title = |row: &Row| match row.numbers[..] {
        [] => true,
        _ if row.is_clock => true,
        [first, ..] if first.sign.is_some() => false,
        [only] if !row.has_text() => !only.is_zero() && !only.is_instruction(machine),
        _ => row.has_text(),
    };
    // A first line with no word, as in `00 READ 07`, is told by the line below it.
    let starts_addresses = |index: usize| {
        let starts_with = |index: usize, address| {
            let first = rows.get(index).and_then(|row: &Row| row.numbers.first());
            first.is_some_and(|first| first.value(10) == Some(address))
        };
        gives_address_zero(&rows[index])
            || starts_with(index, 0) && starts_with(index + 1, 1) && rows[index].has_text()
    };
    let start =
        (0..rows.len()).find(|&index| starts_addresses(index) || !may_be_title(&rows[index]))?;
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
        starts_addresses(start) && could_be_words <= below.len()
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
    let style = Style::of(&lines.iter().map(|&row| (row, &row.numbers[..])).collect::<Vec<_>>());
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
pub fn item<'a>(row: &Row<'a>, has_addresses: bool, machine: &Machine) -> Item<'a> {
    let reads_as_comment = row.text.starts_with(char::is_lowercase) && !has_addresses;
    let starts_with_plus =
        row.text.strip_prefix('+').is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
    // As in `$10 30`.
    let digits = row.text.matches(|c: char| c.is_ascii_digit()).count();
    let is_nearly_digits =
        digits >= 3 && row.text.chars().filter(|&c| c != ' ').count() == digits + 1;
    match (&row.numbers[..], row.spoiled) {
        // As in `10 O7`.
        ([opcode], Some(operand)) if opcode.width() == 2 && operand.amid_numbers => {
            Item::Spoiled(operand.word)
        }
        ([number], _)
            if !row.has_text()
                || reads_as_comment && !number.is_short() && !row.has_clear_slip() =>
        {
            Item::prose(row, None, Some(number.word.text))
        }
        // As in `10-20`.
        ([opcode, operand], _)
            if opcode.is_opcode(machine) && operand.width() == 2 && !row.is_clock =>
        {
            Item::prose(row, None, Some(opcode.word.text))
        }
        ([], None) if starts_with_plus => Item::prose(row, None, row.text.split(' ').next()),
        ([], _) if is_nearly_digits && row.text.contains(' ') => {
            Item::prose(row, None, Some(row.text))
        }
        _ => Item::without_word(row, false),
    }
}
