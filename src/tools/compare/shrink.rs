//! Makes an input on which a pair differ as small as it can, so that a person can follow the run.
//!
//! Each change is tried, and is kept if the pair still differ and the input is *simpler*: shorter,
//! or else with a smaller entry at the first place where it has changed. That goes on until no
//! change helps, or the budget is spent.

use super::input::{Entry, Input, Range};
use super::pair::Pair;

/// Two entries are changed together only if they are at most this far apart.
const FURTHEST_PARTNER: usize = 8;
/// For each entry, this many of the smallest numbers are all tried.
const SMALLEST: u64 = 32;

pub struct Shrinker<'a, 'program> {
    pub pair: &'a mut Pair<'program>,
    pub range: Range,
    /// How many steps the reference may take.
    pub steps: u64,
    /// It stops when the pair's work has come to this.
    pub most_work: u64,
    /// The simplest input so far on which they differ.
    pub best: Input,
}

impl Shrinker<'_, '_> {
    pub fn shrink(mut self) -> Input {
        loop {
            let before = self.best.clone();
            self.drop_entries();
            self.for_each_entry(Self::share_out);
            self.for_each_entry(Self::simplify);
            self.for_each_entry(Self::trade_with_later_entries);
            if self.best == before {
                return self.best;
            }
        }
    }

    fn is_spent(&self) -> bool {
        self.pair.work >= self.most_work
    }

    /// The input may get shorter at any time, so its length is looked at afresh for each entry.
    fn for_each_entry(&mut self, change: fn(&mut Self, usize)) {
        let mut index = 0;
        while index < self.best.len() && !self.is_spent() {
            change(self, index);
            index += 1;
        }
    }

    /// Drops half of the entries at a time, then a quarter, and so on.
    fn drop_entries(&mut self) {
        let mut count = self.best.len().next_power_of_two();
        while count > 0 {
            let mut start = 0;
            while start + count <= self.best.len() && !self.is_spent() {
                if !self.try_without(self.best.clone(), start, count) {
                    start += count.div_ceil(2);
                }
            }
            count /= 2;
        }
    }

    fn try_without(&mut self, mut input: Input, start: usize, count: usize) -> bool {
        input.drain(start..start + count);
        if self.try_input(input.clone()) {
            return true;
        }
        // The first entry may say how many follow.
        let Some(Entry::Number(first)) = input.first_mut() else { return false };
        *first -= count as f64;
        start > 0 && self.range.contains(*first) && self.try_input(input)
    }

    /// A sum may be what matters. Then an entry can go only if the others make up for it.
    fn share_out(&mut self, index: usize) {
        while self.try_sharing_out(index, true) || self.try_sharing_out(index, false) {}
    }

    /// The last entry may be a sentinel, which must not change.
    fn try_sharing_out(&mut self, index: usize, spares_last: bool) -> bool {
        let Some(mut left_over) = self.number_at(index) else { return false };
        let mut input = self.best.clone();
        for (other, entry) in input.iter_mut().enumerate().rev().skip(usize::from(spares_last)) {
            if let Entry::Number(number) = entry
                && other != index
                && left_over != 0.0
            {
                let filled = self.range.nearest(*number + left_over);
                left_over -= filled - *number;
                *number = filled;
            }
        }
        self.try_without(input, index, 1)
    }

    fn simplify(&mut self, index: usize) {
        let Some(number) = self.number_at(index) else { return self.simplify_text(index) };
        for rank in 0..SMALLEST.min(self.range.count()) {
            if self.try_numbers(&[(index, self.range.nth(rank))]) {
                return;
            }
        }
        for simpler in [-number, number.trunc(), number.round(), (number * 10.0).round() / 10.0] {
            self.try_numbers(&[(index, simpler)]);
        }
        self.move_towards_origin(index, None);
    }

    fn simplify_text(&mut self, index: usize) {
        let mut place = 0;
        while let Some(Entry::Text(text)) = self.best.get(index)
            && place < text.chars().count()
            && !self.is_spent()
        {
            let before: String = text.chars().take(place).collect();
            let after: String = text.chars().skip(place + 1).collect();
            if !self.try_text(index, &format!("{before}{after}")) {
                self.try_text(index, &format!("{before}A{after}"));
                place += 1;
            }
        }
    }

    /// A sum or a difference may be what matters, and then two entries can only change together.
    fn trade_with_later_entries(&mut self, index: usize) {
        for later in index + 1..=index + FURTHEST_PARTNER {
            let (Some(one), Some(other)) = (self.number_at(index), self.number_at(later)) else {
                return;
            };
            self.try_numbers(&[(index, other), (later, one)]);
            self.move_towards_origin(index, Some((later, -1.0)));
            self.move_towards_origin(index, Some((later, 1.0)));
        }
    }

    /// Moves a number in ever shorter strides. A partner moves too, by each stride times its factor.
    fn move_towards_origin(&mut self, index: usize, partner: Option<(usize, f64)>) {
        let Some(start) = self.number_at(index) else { return };
        let mut stride = (self.range.origin() - start).trunc();
        while stride != 0.0
            && !self.is_spent()
            && let Some(number) = self.number_at(index)
        {
            let mut changes = vec![(index, number + stride)];
            if let Some((later, factor)) = partner {
                let Some(other) = self.number_at(later) else { return };
                changes.push((later, other + factor * stride));
            }
            if !self.try_numbers(&changes) {
                stride = (stride / 2.0).trunc();
            }
        }
    }

    fn number_at(&self, index: usize) -> Option<f64> {
        self.best.get(index)?.number()
    }

    fn try_numbers(&mut self, changes: &[(usize, f64)]) -> bool {
        let mut input = self.best.clone();
        for &(index, number) in changes {
            if index >= input.len() || !self.range.contains(number) {
                return false;
            }
            input[index] = Entry::Number(number);
        }
        self.try_input(input)
    }

    fn try_text(&mut self, index: usize, text: &str) -> bool {
        let mut input = self.best.clone();
        input[index] = Entry::of(text);
        !text.trim().is_empty() && self.try_input(input)
    }

    /// Keeps `input` as the best, if it is simpler and the pair differ on it.
    fn try_input(&mut self, mut input: Input) -> bool {
        self.pair.work += 4 * input.len() as u64;
        let is_better = !self.is_spent()
            && is_simpler(&input, &self.best)
            && self.pair.try_input(&mut input, self.steps).differs;
        if is_better {
            self.best = input;
        }
        is_better
    }
}

fn is_simpler(input: &[Entry], than: &[Entry]) -> bool {
    if input.len() != than.len() {
        return input.len() < than.len();
    }
    let size_of_number = |number: f64| (number.fract() != 0.0, number.abs(), number < 0.0);
    let size_of_text = |text: &str| (text.len(), text.replace('A', "").len());
    match input.iter().zip(than).find(|(one, other)| one != other) {
        Some((Entry::Number(one), Entry::Number(other))) => {
            size_of_number(*one) < size_of_number(*other)
        }
        Some((Entry::Text(one), Entry::Text(other))) => size_of_text(one) < size_of_text(other),
        _ => false,
    }
}
