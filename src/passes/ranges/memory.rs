//! The range of all that each part of memory ever holds.
//!
//! The IR has no arrays, only addresses. But each index is checked, so each store has an interval
//! of addresses, and those intervals cut memory into *stretches* that match the arrays.

use std::collections::BTreeMap;

use super::interval::Interval;
use super::range::Range;
use crate::ir::{Memory, Type};

/// With this many, no stretch is cut again.
const MOST_STRETCHES: usize = 1024;

#[derive(Clone)]
pub struct Contents {
    /// By the first address of each. A stretch ends where the next begins.
    stretches: BTreeMap<i64, Range>,
}

impl Contents {
    pub fn initial(memory: &Memory) -> Self {
        // A word machine soon has every kind of word in it, and supposing so at once saves time.
        let mut range = match memory.layout {
            Some(layout) => Range::within(layout.largest_word(), memory.ty),
            None => Range::Whole(Interval::point(0)),
        };
        for &cell in &memory.cells {
            if cell.to_bits() != 0 {
                range = range.hull(Range::of(cell));
            }
        }
        Self { stretches: BTreeMap::from([(i64::MIN, range)]) }
    }

    /// What a load from any of these addresses may give.
    pub fn load(&self, addresses: Interval) -> Range {
        let first = self.start_of_stretch(addresses.low);
        let mut range = self.stretches[&first];
        for (_, &more) in self.stretches.range(first..=addresses.high) {
            range = range.hull(more);
        }
        range
    }

    /// Allows `value` at any of these addresses. Returns whether that changed anything.
    pub fn store(
        &mut self,
        addresses: Interval,
        value: Range,
        ty: Type,
        thresholds: Option<&[i64]>,
    ) -> bool {
        let first = self.start_of_stretch(addresses.low);
        if self.stretches.range(first..=addresses.high).all(|(_, range)| range.contains(value)) {
            return false;
        }
        self.cut_at(addresses.low);
        self.cut_at(addresses.high.saturating_add(1));
        let first = self.start_of_stretch(addresses.low);
        for (_, range) in self.stretches.range_mut(first..=addresses.high) {
            *range = match thresholds {
                Some(thresholds) => range.widen(value, thresholds, ty),
                None => range.hull(value),
            };
        }
        true
    }

    /// Lets every cell hold whatever any cell may.
    pub fn blur(&mut self) {
        self.stretches = BTreeMap::from([(i64::MIN, self.load(Interval::ALL))]);
    }

    fn start_of_stretch(&self, address: i64) -> i64 {
        self.stretches.range(..=address).next_back().map_or(i64::MIN, |(&start, _)| start)
    }

    fn cut_at(&mut self, address: i64) {
        if self.stretches.len() < MOST_STRETCHES {
            let range = self.stretches[&self.start_of_stretch(address)];
            self.stretches.insert(address, range);
        }
    }
}
