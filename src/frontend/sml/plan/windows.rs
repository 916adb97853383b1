//! Draws the windows of an indexed store: from the cells that it is known to write, out to whatever
//! the program still needs.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use super::code::Code;
use super::stages::Stage;
use super::trial::Sightings;
use super::{MOST_WINDOWS, Variant};
use crate::frontend::sml::Address;

/// The careful version is the last resort, so it gets more windows than the fast one.
const MOST_CAREFUL_WINDOWS: usize = 12;

/// Memory as one store sees it.
pub struct Surroundings<'a> {
    pub code: &'a Code,
    /// The last stage that runs or names each cell.
    pub last_use: &'a [Option<Stage>],
    /// The cells that some loop calculates with, by name. Only these gain from being out of memory.
    pub is_hot: &'a [bool],
    /// The stage of the store.
    pub stage: Stage,
}

impl Surroundings<'_> {
    pub fn windows(&self, store: Address, seen: Option<&Sightings>) -> Vec<Range<Address>> {
        let written = seen.map(|seen| seen.wrote.clone()).unwrap_or_default();
        let mut windows: Vec<Range<Address>> = Vec::new();
        for seed in self.seeds(store, written) {
            let floor = windows.last().map_or(0, |window| window.end);
            if seed < floor {
                continue;
            }
            let is_wall = |&cell: &Address| self.is_wall(cell);
            let start = (floor..seed).rev().find(is_wall).map_or(floor, |wall| wall + 1);
            let end = (seed + 1..self.last_use.len()).find(is_wall).unwrap_or(self.last_use.len());
            match windows.last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => windows.push(start..end),
            }
        }
        let mut windows = joined(&windows);
        windows.sort_by_key(|window| Reverse(window.len()));
        windows
    }

    fn is_needed(&self, cell: Address) -> bool {
        self.last_use.get(cell).copied().flatten().is_some_and(|last| last >= self.stage)
    }

    /// Whether a window stops at the cell, since it seems to be an instruction or a loop's variable.
    fn is_wall(&self, cell: Address) -> bool {
        // A named cell that stands alone is more likely an element of an array.
        let has_neighbour = self.is_needed(cell + 1) || self.is_needed(cell.wrapping_sub(1));
        let is_variable = self.is_hot[cell] && has_neighbour;
        self.is_needed(cell) && (self.code.is_instruction(cell) || is_variable)
    }

    fn seeds(&self, store: Address, mut seeds: BTreeSet<Address>) -> BTreeSet<Address> {
        let was_seen = !seeds.is_empty();
        let variants = self.code.variants[store].iter().flatten();
        let bases = variants.filter(|it| it.writes_by_index()).flat_map(Variant::bases);
        // A base of 0 is a bare opcode, to which the program adds a whole address.
        seeds.extend(bases.filter(|&base| base > 0 && !(was_seen && self.is_needed(base))));
        if self.code.patchers.contains(&store) {
            seeds.extend(&self.code.doubtful);
        }
        if seeds.is_empty() {
            let free: Vec<_> = (0..self.last_use.len()).filter(|&it| !self.is_needed(it)).collect();
            let mut runs: Vec<_> = free.chunk_by(|lower, higher| lower + 1 == *higher).collect();
            runs.sort_by_key(|run| Reverse(run.len()));
            seeds.extend(runs.iter().take(MOST_WINDOWS).map(|run| run[0]));
        }
        seeds
    }
}

/// A store's windows in the careful version, whose code is `code`: its `fast` windows, and all the
/// cells that are not code. Those that the store is expected to write come first.
pub fn widened(fast: &[Range<Address>], code: &Code, is_data: &[bool]) -> Vec<Range<Address>> {
    let is_expected = |cell: Address| fast.iter().any(|window| window.contains(&cell));
    let mut windows: Vec<Range<Address>> = Vec::new();
    for cell in 0..code.variants.len() {
        if code.is_code(cell) && !is_expected(cell) {
            continue;
        }
        match windows.last_mut() {
            Some(last) if last.end == cell => last.end += 1,
            _ => windows.push(cell..cell + 1),
        }
    }
    windows.retain(|window| window.clone().any(|cell| is_data[cell] || is_expected(cell)));
    windows.sort_by_cached_key(|window| Reverse((window.clone().any(is_expected), window.len())));
    windows.truncate(MOST_CAREFUL_WINDOWS);
    windows
}

/// At most [`MOST_WINDOWS`] ranges that cover `ranges`, which are in order, by closing the least gaps.
pub fn joined(ranges: &[Range<Address>]) -> Vec<Range<Address>> {
    let mut cuts: Vec<usize> = (1..ranges.len()).collect();
    cuts.sort_by_key(|&cut| Reverse(ranges[cut].start - ranges[cut - 1].end));
    cuts.truncate(MOST_WINDOWS - 1);
    let mut joined: Vec<Range<Address>> = Vec::new();
    for (index, range) in ranges.iter().enumerate() {
        match joined.last_mut() {
            Some(last) if !cuts.contains(&index) || last.end == range.start => last.end = range.end,
            _ => joined.push(range.clone()),
        }
    }
    joined
}
