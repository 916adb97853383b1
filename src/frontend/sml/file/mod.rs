//! Reads an SML file as people write it.
//!
//! This folder is optional reading. For a tidy file, with a word on each line, all it does is put the
//! first word in cell 0, the second in cell 1, and so on as far as the sentinel -99999. The rest is
//! for addresses, titles, comments with no marker, arrays, dumps and slips.
//!
//! Four functions are all that it shows. [`load`] makes an image, [`find_sentinel`] and [`sentinel_on`]
//! say where a program ends, and [`fits`] helps to tell a file's language.
//!
//! It works in four stages:
//!
//! 1. `region` finds the part that holds the program: all of it, a block of Markdown, an array or a dump.
//! 2. `scan` makes a *row* of each line there: the numbers that it starts with, and the text after.
//! 3. `layout` says which numbers are addresses, which are words, and which belong to prose.
//! 4. `load` picks the machine, stops at the sentinel and fills memory.
//!
//! A silent misreading is the worst outcome. So where two readings remain the file is refused.
//! `doubts` warns of a number that may have been loaded by mistake, and `skipped` of one left out.

mod doubts;
mod ending;
mod item;
mod layout;
mod load;
mod model;
mod prefix;
mod prose;
mod region;
mod scan;
mod skipped;
mod spoiled;
mod token;

pub use load::{Sentinel, find_sentinel, load};

use super::{Machine, Model, SmlOptions};
use crate::source::Line;

/// Finds the sentinel among the numbers of one line, and takes any before it as words.
pub fn sentinel_on(line: Line, options: &SmlOptions) -> Option<Sentinel> {
    let machine = Machine::new(options.machine.unwrap_or(Model::Classic), options).ok()?;
    let row = scan::Scanner::new(options, usize::MAX).row(line, line.text)?;
    let is_sentinel = |token| ending::is_sentinel(&item::Entry::new(token, None), &machine);
    let index = row.numbers.iter().position(is_sentinel)?;
    Some(Sentinel { span: row.numbers[index].word.span, shares_line: index > 0 })
}

/// Whether the line, taken alone, looks like SML.
pub fn fits(line: Line, options: &SmlOptions) -> bool {
    const ENOUGH_NUMBERS: usize = 16;
    let mut scanner = scan::Scanner::new(options, ENOUGH_NUMBERS);
    // In a table or a list, the word may be anywhere on its line.
    let is_marked_up = line.text.trim_start().starts_with(['|', '-', '*']);
    let mut parts = line.text.split(|c| is_marked_up && "`*|".contains(c)).take(ENOUGH_NUMBERS);
    let has_words = |row: &scan::Row| {
        let is_bare_number = !row.numbers.is_empty() && row.text.is_empty();
        let has_several = row.numbers.len() > 1 && !row.is_clock;
        let has_slip = row.spoiled.is_some_and(|spoiled| spoiled.is_clear);
        row.has_wordlike_number() || is_bare_number || has_several || has_slip
    };
    let fits = |row: scan::Row| {
        let prefixed = row.prefixed.as_ref().map(|prefixed| &prefixed.rest);
        has_words(&row)
            || prefixed.is_some_and(|rest| rest.has_wordlike_number() || rest.numbers.len() > 1)
    };
    parts.any(|part| scanner.row(line, part).is_some_and(fits)) || region::opens_array(line)
}
