//! Finds where the first program of a file ends.

use super::item::{Entry, Item, words};
use crate::frontend::sml::Machine;

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    EndOfFile,
    Sentinel,
    /// The machine's lowest word, taken as the sentinel.
    LowestWord,
    /// The addresses start again at 0.
    Restart,
}

/// How many of this digit follow a minus, if nothing else does.
fn repeats(entry: &Entry, digit: char) -> usize {
    let is_all_digit = entry.digits.chars().all(|c| c.eq_ignore_ascii_case(&digit));
    if entry.negative && is_all_digit { entry.digits.len() } else { 0 }
}

fn highest_digit(machine: &Machine) -> char {
    if machine.layout.radix == 16 { 'F' } else { '9' }
}

pub fn is_sentinel(entry: &Entry, machine: &Machine) -> bool {
    let nines = repeats(entry, '9').max(repeats(entry, highest_digit(machine)));
    nines > machine.layout.word_digits() as usize
}

/// How many of the items belong to the first program, and what ends it.
pub fn find(items: &[Item], machine: &Machine, is_dump: bool) -> (usize, Ending) {
    let is_whole_memory = is_dump || words(items).count() == machine.cells;
    let lowest_may_end = !is_whole_memory && !words(items).any(|entry| is_sentinel(entry, machine));
    let last_nonzero =
        items.iter().rposition(|item| matches!(item, Item::Word(entry) if !entry.is_zero()));
    let mut previous = None;
    for (index, item) in items.iter().enumerate() {
        let Item::Word(entry) = item else { continue };
        let address = entry.address.map(|given| given.address);
        let is_lowest =
            repeats(entry, highest_digit(machine)) == machine.layout.word_digits() as usize;
        let is_before_prose = matches!(items.get(index + 1), Some(Item::Prose(_)));
        if is_sentinel(entry, machine) {
            return (index, Ending::Sentinel);
        } else if is_lowest && lowest_may_end && (Some(index) == last_nonzero || is_before_prose) {
            return (index, Ending::LowestWord);
        } else if address == Some(0) && previous > Some(0) {
            return (index, Ending::Restart);
        }
        previous = address.or(previous);
    }
    (items.len(), Ending::EndOfFile)
}
