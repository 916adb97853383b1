//! A program saved as the memory table of a dump.

use super::{Contents, File, Likeness, Region};
use crate::frontend::sml::Address;
use crate::frontend::sml::file::item::{Entry, Item};
use crate::frontend::sml::file::scan::Row;
use crate::source::{Diagnostic, Line};

/// A table has at least this many columns.
const FEWEST_COLUMNS: usize = 5;

/// Reads the first dump's table, or else the program that is written out above it.
pub fn read<'a>(
    file: File<'a, '_>,
    within: Region,
) -> Result<Option<(Region, Contents<'a>)>, Diagnostic> {
    let radix = file.machine.layout.radix;
    let Some((heading, _)) = file.parts(within).find(|&(line, _)| heads_table(file, line, radix))
    else {
        return Ok(None);
    };
    let rows = file.rows(Region { start: (heading.number + 1, 0), ..within })?;
    let rows: Vec<&Row> = rows
        .iter()
        .skip_while(|row| !is_table_row(row))
        .take_while(|row| is_table_row(row) || is_filler(row))
        .collect();
    let Some(last) = rows.iter().rfind(|row| is_table_row(row) || row.has_numbers()) else {
        return Ok(None);
    };

    let above = file.rows(Region::of_lines(within.start.0, heading.number - 1))?;
    let dump_starts = above.iter().position(is_register).unwrap_or(above.len());
    if file.likeness(&above[..dump_starts]) == Likeness::Program {
        // With no registers, this is no dump, but more of the program under a heading.
        let Some(register) = above.get(dump_starts) else { return Ok(None) };
        let program = Region::of_lines(within.start.0, register.line.number - 1);
        return Ok(Some((program, file.read_lines(program)?)));
    }
    let table = Region::of_lines(heading.number, last.line.number);
    Ok(Some((
        table,
        Contents { items: words(&rows, radix)?, is_dump: true, ..Contents::default() },
    )))
}

/// Whether the line numbers the columns or says `MEMORY:`, and the next with digits is a row of words.
fn heads_table(file: File, line: Line, radix: u32) -> bool {
    const FURTHEST: u32 = 4;
    let is_title = line.text.trim().trim_end_matches(':').eq_ignore_ascii_case("memory");
    if !is_title && !numbers_columns(line, radix) {
        return false;
    }
    let below =
        file.rows(Region::of_lines(line.number + 1, line.number + FURTHEST)).unwrap_or_default();
    let first = below.iter().find(|row| !is_filler(row));
    first.is_some_and(|row| is_table_row(row) && row.numbers.len() >= FEWEST_COLUMNS)
}

fn numbers_columns(line: Line, radix: u32) -> bool {
    let mut columns =
        line.text.split([' ', '\t', '|']).filter(|column| !column.is_empty()).zip(0..);
    let counts = |(column, index): (&str, u32)| u32::from_str_radix(column, radix) == Ok(index);
    columns.clone().nth(FEWEST_COLUMNS - 1).is_some() && columns.all(counts)
}

/// Words, perhaps after the row's own number. A slip in one of them is reported later.
fn is_table_row(row: &Row) -> bool {
    let has_words =
        row.numbers.len() > 1 && row.numbers[1..].iter().all(|token| token.is_wordlike());
    has_words && !row.has_text() || row.has_clear_slip()
}

/// A rule, or the line that stands for rows of zeros.
fn is_filler(row: &Row) -> bool {
    let is_rule = !row.has_numbers() && !row.text.contains(char::is_alphanumeric);
    is_rule || row.text.starts_with("...")
}

pub fn is_register(row: &Row) -> bool {
    const NAMES: [&str; 8] = [
        "registers",
        "accumulator",
        "instructioncounter",
        "instructionregister",
        "indexregister",
        "operationcode",
        "opcode",
        "operand",
    ];
    let name: String = row.text.chars().take(60).filter(char::is_ascii_alphabetic).collect();
    !row.has_numbers() && NAMES.contains(&&*name.to_lowercase())
}

fn words<'a>(rows: &[&Row<'a>], radix: u32) -> Result<Vec<Item<'a>>, Diagnostic> {
    // A row's own number is unsigned, and the first is 0.
    let is_numbered =
        rows[0].numbers.first().is_some_and(|first| first.is_bare() && first.is_zero());
    let number = |row: &Row| if is_numbered { row.numbers.first()?.value(radix) } else { None };
    let columns = rows[0].numbers.len().saturating_sub(1);
    let counts_rows = rows.get(1).and_then(|row| number(row)) == Some(1);

    let mut items = Vec::new();
    for row in rows {
        let origin =
            number(row).map(|number| number as Address * if counts_rows { columns } else { 1 });
        if !is_numbered && row.text.starts_with("...") {
            let error =
                Diagnostic::error("rows are left out here, and the table does not number them");
            return Err(error
                .at(row.line.span())
                .help("write `@` and the next row's address in a file of plain words"));
        }
        items.extend(origin.map(Item::Origin));
        let words = &row.numbers[usize::from(origin.is_some())..];
        items.extend(words.iter().map(|token| Item::Word(Entry::new(token, None))));
        items.extend(row.spoiled.map(|spoiled| Item::Spoiled(spoiled.word)));
    }
    Ok(items)
}
