//! Says which numbers of a file are addresses, which are words, and which belong to prose.
//!
//! Two questions are settled once, for the whole file: whether its lines have addresses, and whether
//! its words are whole or in halves. A line that then cannot be read is an error. No other layout is
//! tried, as that would take the addresses of a file with one slip in it for words.

mod addressed;
mod listed;
mod spelling;
mod style;
mod titles;

use super::item::Item;
use super::scan::Row;
use super::token::Token;
use crate::frontend::sml::{Machine, SmlOptions};
use crate::source::Diagnostic;
use spelling::Spelling;
use style::Style;

/// What has been settled about the file.
struct Reader<'m> {
    machine: &'m Machine,
    style: Style,
    spelling: Spelling,
}

pub fn read<'a>(
    rows: &[Row<'a>],
    machine: &Machine,
    options: &SmlOptions,
) -> Result<Vec<Item<'a>>, Diagnostic> {
    let first_address = titles::above_addresses(rows, machine);
    let has_addresses = first_address.is_some();
    let start = first_address.or_else(|| titles::above_words(rows, machine));
    let (titles, rows) = rows.split_at(start.unwrap_or(rows.len()));
    let mut items: Vec<Item> =
        titles.iter().map(|row| titles::item(row, has_addresses, machine)).collect();

    let lines = style::lines_of_words(rows);
    let mut lines: Vec<(&Row, &[Token])> = lines
        .into_iter()
        .map(|row| {
            (row, if has_addresses { addressed::after_address(row) } else { &row.numbers[..] })
        })
        .collect();
    lines.retain(|(_, numbers)| !numbers.is_empty());
    let spelling = Spelling::halves(&lines, machine, options).unwrap_or(Spelling::Whole);
    let reader = Reader { machine, style: Style::of(&lines), spelling };
    if has_addresses {
        addressed::read(&reader, rows, &mut items)?;
    } else {
        listed::read(&reader, rows, &mut items)?;
    }
    Ok(items)
}
