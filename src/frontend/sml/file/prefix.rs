//! Rows whose reading depends on the rows around them: numbers after a label or a `*`, which may be
//! words; numbers in a bracket that an earlier line opened, which are not; and `GO` or `END`.

use std::collections::HashMap;

use super::scan::{Prefix, Prefixed, Row};
use super::token::{Gap, Token};
use crate::frontend::sml::Machine;
use crate::source::{COMMENT_MARKERS, is_among};

/// A bracket that stays open for more lines than this was a slip.
const LONGEST_WRAP: usize = 6;

/// How a line's numbers are written: for each, whether it has a plus, and its width if that is full.
type Shape = Vec<(bool, Option<usize>)>;

fn shape<'a>(numbers: impl Iterator<Item = &'a Token<'a>>, pluses: bool) -> Shape {
    // A negative word has a sign in any style.
    let has_plus = |token: &Token| token.sign.is_some_and(|sign| sign == '+' || pluses);
    let full_width = |token: &Token| if token.is_short() { None } else { Some(token.width()) };
    numbers.take(3).map(|token| (has_plus(token), full_width(token))).collect()
}

/// Moves the words behind prefixes into their rows. A row keeps `prefixed` only if it is to be skipped
/// with a warning.
pub fn settle(rows: &mut [Row], machine: &Machine) {
    close_wrapped_brackets(rows);
    settle_stars(rows);
    settle_labels(rows, machine);
    settle_go(rows, machine);
}

/// `GO` or `END` after the words is read as a sentinel. Above the only halt, it is a heading.
fn settle_go(rows: &mut [Row], machine: &Machine) {
    let is_halt = |opcode: i64| machine.operation(opcode).is_some_and(|it| it.halts());
    let first_halt = rows.iter().position(|row| row.opcodes(machine).into_iter().any(is_halt));
    let first_word = rows.iter().position(|row| row.has_wordlike_number() || row.numbers.len() > 1);
    let Some(start) = first_halt.or(first_word) else { return };
    for row in rows[start..].iter_mut().filter(|row| !row.has_numbers()) {
        let word = row.line.word(row.line.before(&COMMENT_MARKERS).trim());
        if is_among(word.text, &["go", "end"]) {
            let digits = "9999999";
            row.numbers =
                vec![Token { word, sign: Some('-'), sign_apart: false, digits, gap: Gap::Nothing }];
            row.text = "";
        }
    }
}

fn adopt(row: &mut Row) {
    let Some(prefixed) = row.prefixed.take() else { return };
    let Prefixed { prefix, mut rest } = *prefixed;
    rest.numbers.splice(0..0, row.numbers.drain(..));
    *row = Row { prefix: Some(prefix), is_marked: row.is_marked || rest.is_marked, ..rest };
}

fn behind<'r, 'a>(row: &'r Row<'a>, prefix: Prefix) -> Option<&'r Row<'a>> {
    row.prefixed
        .as_ref()
        .filter(|prefixed| prefixed.prefix == prefix)
        .map(|prefixed| &prefixed.rest)
}

/// A `*` also starts the lines of a banner, so above unstarred words it counts only before a sign.
fn settle_stars(rows: &mut [Row]) {
    let has_words = |rest: &&Row| {
        rest.has_wordlike_number()
            || !rest.has_text()
            || rest.numbers.len() > 1
            || rest.has_clear_slip()
    };
    let starred = rows.iter().filter_map(|row| behind(row, Prefix::Star).filter(has_words)).count();
    let is_habit = starred > rows.iter().filter(|row| row.has_numbers()).count();
    let mut is_below_words = false;
    for row in rows {
        if let Some(rest) = behind(row, Prefix::Star) {
            let is_signed = rest.numbers.first().is_some_and(|first| first.sign == Some('+'));
            let is_in_place = is_below_words
                && (!rest.has_text() || rest.numbers.len() > 1 || rest.has_wordlike_number());
            if is_habit || is_signed || is_in_place {
                adopt(row);
            } else {
                row.prefixed = None;
            }
        }
        is_below_words |=
            row.has_wordlike_number() && !row.has_text() || row.numbers.len() > 1 && !row.is_clock;
    }
}

/// A labelled word loads if it is written like the others, and is an instruction or stands between words.
fn settle_labels(rows: &mut [Row], machine: &Machine) {
    if rows.iter().all(|row| row.prefixed.is_none()) {
        return;
    }
    forget_labels_in_comments(rows);
    let is_like_others = written_like_others(rows);
    let is_instruction = |rest: &Row| !rest.opcodes(machine).is_empty();
    let is_word = |index: &usize| match behind(&rows[*index], Prefix::Label) {
        Some(rest) if is_like_others[*index] && is_instruction(rest) => true,
        _ => {
            rows[*index].has_wordlike_number()
                || rows[*index].has_numbers() && !rows[*index].has_text()
        }
    };
    let first = (0..rows.len()).find(is_word).unwrap_or(0);
    let last = (0..rows.len()).rfind(is_word).unwrap_or(0);

    for (index, row) in rows.iter_mut().enumerate() {
        let Some(rest) = behind(row, Prefix::Label) else { continue };
        let is_between_words = first < index && index < last;
        let has_address = row.has_numbers();
        let is_word =
            is_like_others[index] && (is_instruction(rest) || is_between_words || has_address);
        let is_signed_slip =
            !rest.has_numbers() && (is_between_words || rest.text.starts_with('+'));
        // As in `Exercise: 7`. A program cannot start with data.
        let is_title = index < first && !rest.has_wordlike_number();
        let is_skipped_word = !has_address && rest.has_numbers() && !is_title;
        if is_word || is_signed_slip && !has_address {
            adopt(row);
        } else if !is_skipped_word {
            row.prefixed = None;
        }
    }
}

/// After a number, a label counts only between an address and a whole word: `1007 input: 5` has none.
fn forget_labels_in_comments(rows: &mut [Row]) {
    let is_code =
        |row: &&Row| row.has_numbers() && (row.has_wordlike_number() || row.prefixed.is_some());
    let has_addresses = rows.iter().find(is_code).is_some_and(|row| row.numbers[0].is_zero());
    for row in rows.iter_mut().filter(|row| row.has_numbers()) {
        let is_address = has_addresses && row.numbers[0].is_bare();
        row.prefixed.take_if(|prefixed| !is_address || !prefixed.rest.has_wordlike_number());
    }
}

/// For each row, whether it has a prefix and, without that, the shape of a plain row or of most rows.
fn written_like_others(rows: &[Row]) -> Vec<bool> {
    let behind_prefix = |row| -> &[Token] {
        Option::as_deref(row).map_or(&[], |prefixed: &Prefixed| &prefixed.rest.numbers)
    };
    let all_numbers =
        || rows.iter().flat_map(|row| row.numbers.iter().chain(behind_prefix(&row.prefixed)));
    let pluses = all_numbers().any(|token| token.sign == Some('+'));
    let shapes: Vec<Shape> = rows
        .iter()
        .map(|row| shape(row.numbers.iter().chain(behind_prefix(&row.prefixed)), pluses))
        .collect();

    let mut plain = HashMap::new();
    let mut prefixed = HashMap::new();
    for (row, shape) in rows.iter().zip(&shapes).filter(|(_, shape)| !shape.is_empty()) {
        let is_prose = row.has_text() && !row.has_wordlike_number() && row.numbers.len() == 1;
        if row.prefixed.is_some() {
            *prefixed.entry(shape).or_insert(0) += 1;
        } else if !is_prose {
            *plain.entry(shape).or_insert(0) += 1;
        }
    }
    let plain_rows: usize = plain.values().sum();
    let is_like = |(row, shape): (&Row, &Shape)| {
        let is_full_word = matches!(shape[..], [(_, Some(_))]);
        let is_the_habit = prefixed.get(shape).is_some_and(|&count: &usize| count > plain_rows);
        row.prefixed.is_some()
            && (plain.contains_key(shape) || is_the_habit && (is_full_word || plain_rows == 0))
    };
    rows.iter().zip(&shapes).map(is_like).collect()
}

/// A remark in brackets may run on to later lines, and one of those may start with a number.
fn close_wrapped_brackets(rows: &mut [Row]) {
    let surplus = |row: &Row| {
        let text = row.line.before(&COMMENT_MARKERS);
        text.matches(['(', '[']).count() as isize - text.matches([')', ']']).count() as isize
    };
    let is_code = |row: &Row| {
        let starts_with_year = row.numbers.first().is_some_and(Token::is_year) && row.has_text();
        row.has_wordlike_number() && !starts_with_year || row.is_marked && row.numbers.len() > 1
    };
    for opener in 0..rows.len() {
        if surplus(&rows[opener]) <= 0 {
            continue;
        }
        let later = &mut rows[opener + 1..];
        let mut remark = later.iter().take(LONGEST_WRAP).take_while(|row| !is_code(row));
        if let Some(closer) = remark.position(|row| surplus(row) < 0) {
            for row in &mut later[..=closer] {
                row.become_prose();
            }
        }
    }
}
