//! The layouts with no addresses, in which each word goes to the next cell.

use super::style::lines_of_words;
use super::{Reader, Spelling};
use crate::frontend::sml::file::item::{self, Doubt, Item, SIGN_OR_COMMENT};
use crate::frontend::sml::file::scan::{Prefix, Row};
use crate::frontend::sml::file::token::{Token, opcode_of_word};
use crate::source::Diagnostic;

/// `rows` starts with the first line of words.
pub fn read<'a>(
    reader: &Reader,
    rows: &[Row<'a>],
    items: &mut Vec<Item<'a>>,
) -> Result<(), Diagnostic> {
    let lines = lines_of_words(rows);
    refuse_numbered_lines(reader, &lines)?;
    let first_may_be_title = may_start_with_title(reader, &lines)?;

    let mut position = 0;
    for row in rows {
        let known = items.len();
        if !row.has_numbers() {
            items.push(Item::without_word(row, true));
        } else if row.is_clock || is_bullet(row) {
            items.push(Item::without_word(row, false));
        } else if let Some((message, cure)) = two_readings(reader, row, position) {
            items.push(Item::error(row.line.span(), message, cure));
        } else {
            reader.words(row, &row.numbers, None, items);
        }
        if position == 0
            && first_may_be_title
            && let Some(Item::Word(first)) = items.get_mut(known)
        {
            first.doubt = Some(Doubt::Title);
        }
        position += item::words(&items[known..]).count();
    }
    Ok(())
}

/// As in `- 3 numbers are read`.
fn is_bullet(row: &Row) -> bool {
    let first = &row.numbers[0];
    let has_text = row.has_text() || row.numbers[1..].iter().any(Token::follows_dash);
    first.follows_dash() && first.is_short() && has_text
}

/// Whether the first line, which reads as a word, is also like `1030 Computing`. With a year
/// in it and unlike the lines below, it is too likely a title to load.
fn may_start_with_title(reader: &Reader, lines: &[&Row]) -> Result<bool, Diagnostic> {
    let [top, others @ ..] = lines else { return Ok(false) };
    if top.numbers[0].sign.is_some() || others.is_empty() {
        return Ok(false);
    }
    let has_year = top.numbers.iter().any(Token::is_year);
    let is_labelled = top.prefix == Some(Prefix::Label);
    let alone_is_unsigned = others.iter().all(|row| row.numbers[0].sign.is_some());
    let alone_has_text = top.has_text() && !others.iter().any(|row| row.has_text());
    let stands_out = alone_is_unsigned || alone_has_text;
    if has_year && stands_out && others.len() > 2 {
        return Err(Diagnostic::error("this may be the first word, or a title with a year in it")
            .at(top.line.span())
            .help(SIGN_OR_COMMENT));
    }
    let is_set_apart = others[0].line.number > top.line.number + 1 && top.has_text();
    let is_odd_number = has_year || top.opcodes(reader.machine).is_empty();
    Ok(stands_out || is_labelled || is_set_apart || is_odd_number && top.has_text())
}

/// Numbers that count the lines, but not as addresses do, would load as words.
fn refuse_numbered_lines(reader: &Reader, lines: &[&Row]) -> Result<(), Diagnostic> {
    let Some([first, second, ..]) = lines.first().map(|top| &top.numbers[..]) else {
        return Ok(());
    };
    // The value that a column starts at, if it goes up by one on every line.
    let counts_from = |column: usize| {
        let value = |row: &&Row| {
            if row.numbers.len() < 2 {
                return None;
            }
            row.numbers.get(column)?.value(reader.machine.layout.radix)
        };
        let values: Vec<u32> = lines.iter().map(value).collect::<Option<_>>()?;
        let counts = values.len() > 2 && values.is_sorted_by(|a, b| a.checked_add(1) == Some(*b));
        if counts { Some(values[0]) } else { None }
    };
    let is_whole = reader.spelling == Spelling::Whole;
    let error = if are_numbered_as_in_basic(reader, lines) {
        Diagnostic::error("the first numbers look like line numbers, which SML does not have").help(
            "remove them, and let each operand name a cell, counting from 00; if they are opcodes, join each to its operand",
        )
    } else if is_whole && first.is_bare() && first.is_short()
        || lines[0].is_marked
        || counts_from(0).is_some()
    {
        let message = format!(
            "{} may be an address, a line number or a word, as the numbers do not start at 0",
            first.word
        );
        Diagnostic::error(message).help(
            "number the lines from 00 if they are addresses, and otherwise remove the numbers",
        )
    } else if is_whole && matches!(counts_from(1), Some(0 | 1)) {
        Diagnostic::error("the numbers after the words may be addresses or more words")
            .help("put addresses before their words, or after a `;`")
    } else {
        return Ok(());
    };
    Err(error.at(first.word.span.to(second.word.span)))
}

/// Whether the lines are like `10 1009` and `20 1109`: even steps, and mostly whole instructions after.
fn are_numbered_as_in_basic(reader: &Reader, lines: &[&Row]) -> bool {
    let mut numbers = Vec::new();
    let mut instructions = 0;
    for row in lines {
        let [first, word, ..] = row.numbers[..] else { return false };
        let (Some(number), true) = (first.value(10), first.is_short()) else { return false };
        numbers.push(i64::from(number));
        instructions += usize::from(word.is_instruction(reader.machine));
    }
    let steps: Vec<i64> = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // Numbers that go up by 1 may be addresses.
    let is_even = !steps.is_empty() && steps.iter().all(|&step| step > 1 && step == steps[0]);
    is_even && 2 * instructions > lines.len()
}

/// The message and the cure, if this row can be read in two ways. `position` counts the words above.
fn two_readings(reader: &Reader, row: &Row, position: usize) -> Option<(String, &'static str)> {
    let first = row.numbers[0];
    if first.follows_dash() && opcode_of_word(first.digits, reader.machine).is_some() {
        let cure = "remove it, or join it to the number if that is negative";
        return Some(("this `-` may be a bullet or a sign".into(), cure));
    }
    let [_, second, ref rest @ ..] = row.numbers[..] else { return None };
    let is_whole = reader.spelling == Spelling::Whole;
    let stands_out = reader.style.is_one_word_a_line && rest.is_empty();

    let could_be_address = is_whole && first.is_bare() && first.is_short();
    let second_is_word = second.sign.is_some() && !second.follows_dash() || !second.is_short();
    let starts_again = position > 0 && first.digits == "00" && second.sign.is_some();
    let is_own_address =
        first.value(reader.machine.layout.radix) == Some(position as u32) && !row.has_text();
    let looks_addressed = second_is_word
        && (row.is_marked || could_be_address && (stands_out || starts_again))
        || could_be_address && stands_out && is_own_address;
    if !looks_addressed {
        return None;
    }
    let message =
        format!("{} may be an address or a word, as other lines have no address", first.word);
    Some((message, "give every line an address, or none"))
}
