//! Finds the part of a file that holds the program, where that is not all of it.
//!
//! A block of Markdown is looked for first. Then, in that block or else in the file, an array, and failing
//! that a dump's memory table. Each yields to a program that is written out beside it.

mod array;
mod dump;
mod markdown;

pub use array::opens_array;
pub use markdown::Markdown;

use super::item::Item;
use super::scan::{Row, Scanner};
use super::{layout, prefix};
use crate::frontend::sml::{Machine, SmlOptions};
use crate::source::{Diagnostic, Line, MAX_INSTRUCTIONS, Source, Span};

/// A word takes up to three numbers: an address and two halves.
const MAX_NUMBERS: usize = 3 * MAX_INSTRUCTIONS + 1;
const MAX_ROWS: usize = 4 * MAX_INSTRUCTIONS;

/// All that a file holds.
#[derive(Default)]
pub struct Contents<'a> {
    pub items: Vec<Item<'a>>,
    /// The rows outside the region.
    pub surroundings: Vec<Row<'a>>,
    /// Memory was copied whole, so even the lowest word is data.
    pub is_dump: bool,
}

/// A line's number, and a byte in it.
type Point = (u32, usize);

/// A stretch of the file.
#[derive(Clone, Copy)]
struct Region {
    start: Point,
    end: Point,
}

impl Region {
    /// From the start of line `first` to the end of line `last`.
    fn of_lines(first: u32, last: u32) -> Self {
        Self { start: (first, 0), end: (last, usize::MAX) }
    }

    fn has_line(self, number: u32) -> bool {
        (self.start.0..=self.end.0).contains(&number)
    }

    /// Its first character.
    fn span(self) -> Span {
        let line = self.start.0;
        let start = self.start.1 as u32;
        Span { line, start: start.saturating_sub(1), end: start }
    }
}

/// A file, and what is needed to tell its words from other numbers.
#[derive(Clone, Copy)]
pub struct File<'a, 'm> {
    pub source: &'a Source,
    pub options: &'m SmlOptions,
    /// It tells opcodes from other numbers, before the first word has chosen the real machine.
    pub machine: &'m Machine,
}

/// How much like a program some rows are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Nothing,
    OneInstruction,
    Instructions,
    /// Several instructions, and a halt, a branch or a sentinel.
    Program,
}

impl<'a> File<'a, '_> {
    pub fn read(mut self, markdown: Option<&'a Markdown>) -> Result<Contents<'a>, Diagnostic> {
        let whole = Region::of_lines(1, self.source.lines().count() as u32);
        let mut block = whole;
        if let Some(markdown) = markdown
            && let plain = (File { source: &markdown.plain, ..self })
            && let Some(found) = markdown.find(plain, whole)?
        {
            self = plain;
            block = found;
        }
        let (region, mut contents) = if let Some(array) = array::find(self, block)? {
            (array, array::read(self, array)?)
        } else if let Some(found) = dump::read(self, block)? {
            found
        } else {
            (block, self.read_lines(block)?)
        };
        contents.surroundings = self.rows_outside(whole, &[region])?;
        contents.surroundings.retain(|row| !dump::is_register(row));
        Ok(contents)
    }

    fn read_lines(self, region: Region) -> Result<Contents<'a>, Diagnostic> {
        let mut rows = self.closed_rows(region)?;
        prefix::settle(&mut rows, self.machine);
        let items = layout::read(&rows, self.machine, self.options)?;
        Ok(Contents { items, ..Contents::default() })
    }

    /// Each line of the region, with the part of it that lies inside.
    fn parts(self, region: Region) -> impl Iterator<Item = (Line<'a>, &'a str)> {
        (region.start.0..=region.end.0).map(move |number| {
            let line = self.source.line(number);
            let start = if number == region.start.0 { region.start.1 } else { 0 };
            let end = if number == region.end.0 { region.end.1 } else { usize::MAX };
            (line, &line.text[start..end.min(line.text.len())])
        })
    }

    fn scan(
        self,
        parts: impl Iterator<Item = (Line<'a>, &'a str)>,
    ) -> Result<(Vec<Row<'a>>, Scanner), Diagnostic> {
        let mut scanner = Scanner::new(self.options, MAX_NUMBERS);
        let rows: Vec<Row> =
            parts.filter_map(|(line, part)| scanner.row(line, part)).take(MAX_ROWS).collect();
        if scanner.budget == 0 || rows.len() == MAX_ROWS {
            return Err(Diagnostic::too_many_instructions());
        }
        Ok((rows, scanner))
    }

    /// The rows of the region that is to be loaded, which must not end inside a comment.
    fn closed_rows(self, region: Region) -> Result<Vec<Row<'a>>, Diagnostic> {
        let (rows, scanner) = self.scan(self.parts(region))?;
        if let Some(opening) = scanner.open_comment {
            let error = Diagnostic::error("this `/*` comment is never closed");
            return Err(error.at(opening).help("end it with `*/`"));
        }
        Ok(rows)
    }

    fn rows(self, region: Region) -> Result<Vec<Row<'a>>, Diagnostic> {
        Ok(self.scan(self.parts(region))?.0)
    }

    /// The rows of `whole` on lines that none of `regions` touches. Those are in the file's order.
    fn rows_outside(self, whole: Region, regions: &[Region]) -> Result<Vec<Row<'a>>, Diagnostic> {
        let is_outside = |(line, _): &(Line, &str)| {
            let nearest = regions.partition_point(|region| region.end.0 < line.number);
            !regions.get(nearest).is_some_and(|region| region.has_line(line.number))
        };
        Ok(self.scan(self.parts(whole).filter(is_outside))?.0)
    }

    fn likeness(self, rows: &[Row]) -> Likeness {
        let machine = self.machine;
        let labelled =
            rows.iter().filter_map(|row| row.prefixed.as_ref().map(|prefixed| &prefixed.rest));
        let opcodes: Vec<i64> =
            rows.iter().chain(labelled).flat_map(|row| row.opcodes(machine)).collect();
        let stops = |&opcode: &i64| {
            machine.operation(opcode).is_some_and(|operation| !operation.falls_through())
        };
        let has_sentinel =
            rows.iter().flat_map(|row| &row.numbers).any(|token| token.may_be_sentinel());
        match opcodes.len() {
            0 => Likeness::Nothing,
            1 => Likeness::OneInstruction,
            _ if has_sentinel || opcodes.iter().any(stops) => Likeness::Program,
            _ => Likeness::Instructions,
        }
    }
}
