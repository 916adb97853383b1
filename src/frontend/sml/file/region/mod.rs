//! Finds the part of a file that holds the program, where that is not all of it.
//!
//! A fenced block is looked for first. Then, in that block or else in the file, an array, and failing
//! that a dump's memory table. Each yields to a program that is written out beside it.

mod array;
mod dump;
mod fence;

pub use array::opens_array;

use super::item::Item;
use super::layout::{self, Expected};
use super::prefix;
use super::scan::{Row, Scanner};
use crate::frontend::sml::SmlOptions;
use crate::source::{Diagnostic, Line, MAX_INSTRUCTIONS, Source, Span, Word};

/// A word takes up to three numbers: an address and two halves.
const MAX_NUMBERS: usize = 3 * MAX_INSTRUCTIONS + 1;
const MAX_ROWS: usize = 4 * MAX_INSTRUCTIONS;

/// Why a file cannot be read at all.
pub enum Refusal {
    TooLong,
    Because(Diagnostic),
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self::Because(error)
    }
}

/// All that a file holds.
#[derive(Default)]
pub struct Contents<'a> {
    pub items: Vec<Item<'a>>,
    /// The rows outside the region.
    pub surroundings: Vec<Row<'a>>,
    /// Marked comments that are only a number.
    pub commented_numbers: Vec<Word<'a>>,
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
    pub expected: Expected<'m>,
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
    pub fn read(self) -> Result<Contents<'a>, Refusal> {
        let whole = Region::of_lines(1, self.source.lines().count() as u32);
        let block = fence::find(self, whole)?.unwrap_or(whole);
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

    fn read_lines(self, region: Region) -> Result<Contents<'a>, Refusal> {
        let (mut rows, commented_numbers) = self.scan_closed(region)?;
        prefix::settle(&mut rows, self.expected.machine);
        Ok(Contents {
            items: layout::read(&rows, self.expected)?,
            commented_numbers,
            ..Contents::default()
        })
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
    ) -> Result<(Vec<Row<'a>>, Scanner<'a>), Refusal> {
        let mut scanner = Scanner::new(self.options, MAX_NUMBERS);
        let rows: Vec<Row> =
            parts.filter_map(|(line, part)| scanner.row(line, part)).take(MAX_ROWS).collect();
        if scanner.budget == 0 || rows.len() == MAX_ROWS {
            return Err(Refusal::TooLong);
        }
        Ok((rows, scanner))
    }

    /// The rows and the commented numbers of the region that is to be loaded.
    fn scan_closed(self, region: Region) -> Result<(Vec<Row<'a>>, Vec<Word<'a>>), Refusal> {
        let (rows, scanner) = self.scan(self.parts(region))?;
        if scanner.in_block_comment {
            return Err(Diagnostic::error("a `/*` comment is never closed")
                .help("end it with `*/`")
                .into());
        }
        Ok((rows, scanner.commented_numbers))
    }

    fn rows(self, region: Region) -> Result<Vec<Row<'a>>, Refusal> {
        Ok(self.scan(self.parts(region))?.0)
    }

    /// The rows of `whole` on lines that none of `regions` touches. Those are in the file's order.
    fn rows_outside(self, whole: Region, regions: &[Region]) -> Result<Vec<Row<'a>>, Refusal> {
        let is_outside = |(line, _): &(Line, &str)| {
            let nearest = regions.partition_point(|region| region.end.0 < line.number);
            !regions.get(nearest).is_some_and(|region| region.has_line(line.number))
        };
        Ok(self.scan(self.parts(whole).filter(is_outside))?.0)
    }

    fn likeness(self, rows: &[Row]) -> Likeness {
        let machine = self.expected.machine;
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
