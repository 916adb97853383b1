//! A CSV file that can be written back byte for byte, but for the cells that are set.
//!
//! A spreadsheet saves forms of CSV that the sites do not import. Such a file is written back as a plain one.

use std::collections::HashMap;
use std::ops::Range;

use crate::source::{plain_text, to_unicode};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Where each cell of a row is, with its quotes.
type Cells = Vec<Range<usize>>;

pub struct Table {
    bytes: Vec<u8>,
    rows: Vec<Cells>,
    /// The new text, by row and column.
    changes: HashMap<(usize, usize), String>,
    /// It is in UTF-16, has tabs between its cells, or starts with Excel's `sep=` line.
    pub is_from_spreadsheet: bool,
}

impl Table {
    /// The separator is a comma, a semicolon or a tab: whichever gives the first row the most cells.
    pub fn read(saved: &[u8]) -> Result<Self, String> {
        let is_utf16 = saved.contains(&0);
        let bytes = if is_utf16 { to_unicode(saved).as_bytes().to_vec() } else { saved.to_vec() };
        if bytes.contains(&0) {
            return Err("it is not a CSV file; export it again, or save it as CSV".into());
        }
        let mut start = if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let mut separators = vec![b'\t', b';', b','];
        let is_declared = match bytes[start..] {
            [b's', b'e', b'p', b'=', separator, ..] => {
                separators = vec![separator];
                start += bytes[start..].iter().take_while(|byte| !b"\r\n".contains(byte)).count();
                true
            }
            _ => false,
        };

        let readings =
            separators.into_iter().filter_map(|it| Some((it, split(&bytes, start, it)?)));
        let (separator, rows) = readings
            .max_by_key(|(_, rows)| rows.first().map_or(0, Vec::len))
            .ok_or("a quote in it is never closed")?;
        if rows.is_empty() {
            return Err("it is empty".into());
        }
        let is_from_spreadsheet = is_utf16 || is_declared || separator == b'\t';
        Ok(Self { bytes, rows, changes: HashMap::new(), is_from_spreadsheet })
    }

    pub fn is_utf8(&self) -> bool {
        std::str::from_utf8(&self.bytes).is_ok()
    }

    /// Those below the headings, which are row 0.
    pub fn rows(&self) -> Range<usize> {
        1..self.rows.len()
    }

    pub fn columns(&self) -> Range<usize> {
        0..self.rows[0].len()
    }

    /// Empty if the row is too short to have it.
    pub fn cell(&self, row: usize, column: usize) -> String {
        let raw = &self.bytes[self.rows[row].get(column).cloned().unwrap_or_default()];
        let text = plain_text(raw).unwrap_or_default().trim().to_owned();
        match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inside) => inside.replace("\"\"", "\"").trim().to_owned(),
            None => text,
        }
    }

    /// The column is one that the headings have, and `text` needs no quotes.
    pub fn set(&mut self, row: usize, column: usize, text: String) {
        self.changes.insert((row, column), text);
    }

    /// A spreadsheet may leave out the empty cells at the end of a row.
    pub fn has_cell(&self, row: usize, column: usize) -> bool {
        self.is_from_spreadsheet || column < self.rows[row].len()
    }

    pub fn write(&self) -> Vec<u8> {
        if self.is_from_spreadsheet {
            return self.write_afresh();
        }
        let mut written = Vec::new();
        let mut done = 0;
        for (row, cells) in self.rows.iter().enumerate() {
            for (column, place) in cells.iter().enumerate() {
                if let Some(text) = self.changes.get(&(row, column)) {
                    written.extend(&self.bytes[done..place.start]);
                    written.extend(text.bytes());
                    done = place.end;
                }
            }
        }
        written.extend(&self.bytes[done..]);
        written
    }

    /// With commas, as the sites export it.
    fn write_afresh(&self) -> Vec<u8> {
        let mut written = if self.is_utf8() { BYTE_ORDER_MARK.to_vec() } else { Vec::new() };
        for (row, cells) in self.rows.iter().enumerate() {
            let mut fields = Vec::new();
            for column in 0..cells.len().max(self.columns().len()) {
                let old = &self.bytes[cells.get(column).cloned().unwrap_or_default()];
                fields.push(match self.changes.get(&(row, column)) {
                    Some(text) => text.as_bytes().to_vec(),
                    None => quoted_if_needed(old),
                });
            }
            written.extend(fields.join(&b','));
            written.extend(b"\r\n");
        }
        written
    }
}

fn quoted_if_needed(cell: &[u8]) -> Vec<u8> {
    let is_safe = cell.starts_with(b"\"") || !cell.iter().any(|byte| b",\"".contains(byte));
    if is_safe {
        return cell.to_vec();
    }
    let between_quotes: Vec<&[u8]> = cell.split(|&byte| byte == b'"').collect();
    [b"\"", &*between_quotes.join(&b"\"\""[..]), b"\""].concat()
}

/// Gives `None` if a quote is left open.
fn split(bytes: &[u8], first: usize, separator: u8) -> Option<Vec<Cells>> {
    let mut rows = Vec::new();
    let mut row = Vec::new();
    let mut start = first;
    let mut is_quoted = false;
    // A line end after the last byte closes a last row that has none.
    for (index, byte) in bytes.iter().copied().chain([b'\n']).enumerate().skip(first) {
        if byte == b'"' && bytes[start] == b'"' {
            is_quoted = !is_quoted;
        } else if !is_quoted && [separator, b'\n', b'\r'].contains(&byte) {
            row.push(start..index);
            start = index + 1;
            let is_blank = row.len() == 1 && row[0].is_empty();
            if byte != separator && is_blank {
                row.clear();
            } else if byte != separator {
                rows.push(std::mem::take(&mut row));
            }
        }
    }
    if is_quoted { None } else { Some(rows) }
}
