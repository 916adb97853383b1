//! An input as a list of entries, and the numbers that it may hold.

use std::fmt;
use std::sync::Arc;

use crate::ir::{Op, Program, Service, UNBOUNDED};
use crate::runtime::number::{EXACT_LIMIT, Number, parse_float};

/// A longer list than this is never made up.
pub const MOST_ENTRIES: usize = 2000;

/// One line of input.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    Number(f64),
    /// This is not blank, and is not a number.
    Text(Arc<str>),
}

pub type Input = Vec<Entry>;

impl Entry {
    /// The entry that a line of text is.
    pub fn of(line: &str) -> Self {
        let line = line.trim();
        match parse_float(line) {
            Some(number) if number.is_finite() => Self::Number(number),
            _ if line.is_empty() => Self::Number(0.0),
            _ => Self::Text(line.into()),
        }
    }

    /// Its value, unless it is a text.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(_) => None,
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => Number::Float(*number).fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// Cuts a case into entries. On each line, the text starts at the first word that is not a number.
pub fn entries_in(case: &str) -> Input {
    let mut input = Input::new();
    for line in case.lines() {
        let mut rest = line.trim();
        while let Some(word) = rest.split_whitespace().next() {
            let entry = Entry::of(word);
            if entry.number().is_none() {
                input.push(Entry::of(rest));
                break;
            }
            input.push(entry);
            rest = rest[word.len()..].trim_start();
        }
    }
    input
}

/// The input as a program reads it, with an entry on each line.
pub fn text_of(input: &[Entry]) -> String {
    input.iter().map(|entry| format!("{entry}\n")).collect()
}

/// The numbers that an input may hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    pub has_fractions: bool,
}

impl Range {
    /// Reads `LOW..HIGH`. It has fractions if either end is written with a point.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        const SHAPE: &str = "expected two numbers as LOW..HIGH, such as 1..100 or -9.5..9.5";
        let (low, high) = text.split_once("..").ok_or(SHAPE)?;
        let end = |text: &str| match parse_float(text.trim()) {
            // A third dot would make `1...5` end at a half.
            Some(number) if number.is_finite() && !text.starts_with('.') => Ok(number),
            _ => Err(SHAPE),
        };
        let is_written_with_point = low.contains('.') || high.contains('.');
        let (low, high) = (end(low)?, end(high)?);
        if low > high {
            return Err("the lower end must come first");
        }
        let has_fractions = is_written_with_point || low.fract() != 0.0 || high.fract() != 0.0;
        Ok(Self { low, high, has_fractions })
    }

    /// All that some `read` of the program accepts. It is `None` if the program reads no number.
    pub fn read_by(program: &Program) -> Option<Self> {
        let mut widest: Option<Self> = None;
        for inst in program.blocks.values().flat_map(|block| &block.insts) {
            let Op::Call { service: Service::Read(request), .. } = inst.op else { continue };
            let largest = if request.is_float && request.largest == UNBOUNDED {
                f64::MAX
            } else {
                request.largest.min(EXACT_LIMIT) as f64
            };
            let range = widest.get_or_insert(Self { low: 0.0, high: 0.0, has_fractions: false });
            range.high = range.high.max(largest);
            range.low = -range.high;
            range.has_fractions |= request.is_float;
        }
        widest
    }

    /// The numbers that are in both ranges, if there are any.
    pub fn within(self, other: Self) -> Option<Self> {
        let mut both = Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
            has_fractions: self.has_fractions && other.has_fractions,
        };
        if !both.has_fractions {
            both.low = both.low.ceil();
            both.high = both.high.floor();
        }
        if both.low <= both.high { Some(both) } else { None }
    }

    pub fn contains(self, number: f64) -> bool {
        self.nearest(number) == number
    }

    /// Whether each number of `input` is in the range.
    pub fn admits(self, input: &[Entry]) -> bool {
        input.iter().filter_map(Entry::number).all(|number| self.contains(number))
    }

    /// The number in the range that is closest to `number`.
    pub fn nearest(self, number: f64) -> f64 {
        let number = if number.is_nan() { 0.0 } else { number };
        let number = if self.has_fractions { number } else { number.round() };
        number.clamp(self.low, self.high)
    }

    /// The number nearest to 0. A *small* number is one that is close to this.
    pub fn origin(self) -> f64 {
        self.nearest(0.0)
    }

    /// How many numbers can be reached from the origin in steps of 1: downwards, and upwards.
    pub fn reach(self) -> (u64, u64) {
        let steps = |distance: f64| distance.min(EXACT_LIMIT as f64) as u64;
        (steps(self.origin() - self.low), steps(self.high - self.origin()))
    }

    /// How many numbers [`Range::nth`] gives.
    pub fn count(self) -> u64 {
        let (below, above) = self.reach();
        below + 1 + above
    }

    /// The numbers from the smallest on: 0, 1, -1, 2, -2 and so on, as far as the range has them.
    pub fn nth(self, rank: u64) -> f64 {
        let (below, above) = self.reach();
        let on_both_sides = below.min(above);
        let (distance, is_above) = if rank <= 2 * on_both_sides {
            (rank.div_ceil(2), rank % 2 == 1)
        } else {
            (rank - on_both_sides, above > below)
        };
        if is_above { self.origin() + distance as f64 } else { self.origin() - distance as f64 }
    }
}

/// It is written as [`Range::parse`] reads it.
impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.has_fractions {
            write!(f, "{:?}..{:?}", self.low, self.high)
        } else {
            write!(f, "{}..{}", Number::Float(self.low), Number::Float(self.high))
        }
    }
}

#[test]
fn a_range_gives_each_of_its_numbers_once_from_the_smallest_on() {
    for (text, expected) in [
        ("-1..3", [0.0, 1.0, -1.0, 2.0, 3.0]),
        ("-3..1", [0.0, 1.0, -1.0, -2.0, -3.0]),
        ("5..9", [5.0, 6.0, 7.0, 8.0, 9.0]),
        ("-9..-5", [-5.0, -6.0, -7.0, -8.0, -9.0]),
    ] {
        let range = Range::parse(text).unwrap();
        let numbers: Vec<f64> = (0..range.count()).map(|rank| range.nth(rank)).collect();
        assert_eq!(numbers, expected);
    }
}
