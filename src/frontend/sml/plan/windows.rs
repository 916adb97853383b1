//! Draws the windows of an indexed store: from the cells that it is known to write, out to whatever
//! the program still needs.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use super::code::Code;
use super::stages::Stage;
use super::trial::{Sightings, Trait};
use super::{MOST_WINDOWS, Variant};
use crate::frontend::sml::Address;

/// Memory as one store sees it.
pub struct Surroundings<'a> {
    pub code: &'a Code,
    /// The last stage that runs or names each cell.
    pub last_use: &'a [Option<Stage>],
    /// The stage of the store.
    pub stage: Stage,
}

impl Surroundings<'_> {
    pub fn windows(&self, store: Address, seen: Option<&Sightings>) -> Vec<Range<Address>> {
        let written = seen.map(|seen| seen.wrote.clone()).unwrap_or_default();
        // A store that the input aims at one variable may be aimed at any.
        let roams = seen.is_some_and(|seen| seen.traits.contains(&Trait::FollowsInput))
            && written.iter().any(|&cell| self.is_among_variables(cell));
        let mut windows: Vec<Range<Address>> = Vec::new();
        for seed in self.seeds(store, written) {
            let floor = windows.last().map_or(0, |window| window.end);
            if seed < floor {
                continue;
            }
            let is_wall = |&cell: &Address| {
                self.is_needed(cell)
                    && (self.code.is_code(cell) || !roams && self.is_among_variables(cell))
            };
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

    /// A named cell that stands alone is more likely an element of an array.
    fn is_among_variables(&self, cell: Address) -> bool {
        let has_neighbour = self.is_needed(cell + 1) || self.is_needed(cell.wrapping_sub(1));
        self.is_needed(cell) && has_neighbour && !self.code.is_code(cell)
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
