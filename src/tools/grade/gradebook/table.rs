//! A CSV file that can be written back byte for byte, but for the cells that are set.

use std::ops::Range;

use crate::source::Source;

pub struct Table<'a> {
    bytes: &'a [u8],
    /// Where each cell is, with its quotes.
    rows: Vec<Vec<Range<usize>>>,
    changes: Vec<(Range<usize>, String)>,
}

impl<'a> Table<'a> {
    /// The separator is a comma, a semicolon or a tab: whichever gives the first row the most cells.
    pub fn read(bytes: &'a [u8]) -> Result<Self, String> {
        if bytes.contains(&0) {
            return Err("it is not a CSV file in UTF-8; export it again, and do not save it from a spreadsheet".into());
        }
        let tables =
            [b'\t', b';', b','].into_iter().filter_map(|separator| split(bytes, separator));
        let rows = tables
            .max_by_key(|rows| rows.first().map_or(0, Vec::len))
            .ok_or("a quote in it is never closed")?;
        Ok(Self { bytes, rows, changes: Vec::new() })
    }

    /// The heading's row is 0.
    pub fn rows(&self) -> Range<usize> {
        0..self.rows.len()
    }

    pub fn columns(&self) -> Range<usize> {
        0..self.rows.first().map_or(0, Vec::len)
    }

    /// Empty if the row is too short to have it.
    pub fn cell(&self, row: usize, column: usize) -> String {
        let raw = &self.bytes[self.rows[row].get(column).cloned().unwrap_or_default()];
        let text =
            Source::new("", raw).map_or(String::new(), |decoded| decoded.text().trim().to_owned());
        let quoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        quoted.map_or(text.clone(), |inside| inside.replace("\"\"", "\"").trim().to_owned())
    }

    /// Returns false if the row is too short to have the cell. `text` needs no quotes.
    pub fn set(&mut self, row: usize, column: usize, text: String) -> bool {
        let place = self.rows[row].get(column).cloned();
        self.changes.extend(place.clone().map(|place| (place, text)));
        place.is_some()
    }

    pub fn write(mut self) -> Vec<u8> {
        self.changes.sort_by_key(|(place, _)| place.start);
        let (mut bytes, mut done) = (Vec::new(), 0);
        for (place, text) in &self.changes {
            bytes.extend(&self.bytes[done..place.start]);
            bytes.extend(text.bytes());
            done = place.end;
        }
        bytes.extend(&self.bytes[done..]);
        bytes
    }
}

/// Gives `None` if a quote is left open.
fn split(bytes: &[u8], separator: u8) -> Option<Vec<Vec<Range<usize>>>> {
    let first = if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let (mut rows, mut row, mut start, mut is_quoted) = (Vec::new(), Vec::new(), first, false);
    // A line end after the last byte closes a last row that has none.
    for (index, byte) in bytes.iter().copied().chain([b'\n']).enumerate().skip(first) {
        if byte == b'"' && bytes[start] == b'"' {
            is_quoted = !is_quoted;
        } else if !is_quoted && [separator, b'\n', b'\r'].contains(&byte) {
            row.push(start..index);
            start = index + 1;
            if byte != separator {
                let is_blank = row.len() == 1 && row[0].is_empty();
                rows.extend(Some(std::mem::take(&mut row)).filter(|_| !is_blank));
            }
        }
    }
    (!is_quoted).then_some(rows)
}
