//! Makes up inputs: new ones, and *mutations* of those that have been kept.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::ir::{Op, Operand, Program};
use crate::tools::compare::input::{Entry, Input, MOST_ENTRIES, Range};
use crate::tools::compare::probe::Wanted;

/// The longest text that is made up.
const LONGEST_TEXT: usize = 120;
/// How many different last entries are remembered.
const MOST_CLOSERS: usize = 8;

/// A kind of number that mistakes often show on.
#[derive(Clone, Copy)]
enum Kind {
    Small,
    /// It has at most the style's binary digits.
    Sized,
    Anywhere,
    Edge,
    /// A constant of either program, or a neighbour of one.
    Constant,
    /// An earlier entry, or a neighbour of one.
    Repeat,
    /// The entry before, and the style's stride. This makes sorted lists, and lists of equals.
    Following,
    Product,
    /// A power of 2 or 10, or a neighbour of one.
    Round,
    Fraction,
}

/// A kind that stands here twice is twice as likely.
const KINDS: [Kind; 14] = {
    use Kind::*;
    [
        Small, Small, Sized, Sized, Sized, Anywhere, Edge, Constant, Constant, Repeat, Following,
        Product, Round, Fraction,
    ]
};

/// What the entries of one input have in common. If each were picked afresh, a long list would
/// nearly always be cut short by a 0 or an overflow.
#[derive(Clone, Copy)]
struct Style {
    /// If `None`, each entry has a kind of its own.
    kind: Option<Kind>,
    is_positive: bool,
    digits: u32,
    stride: f64,
    /// From this length on, the entries try to end the input.
    length: usize,
}

pub struct Generator {
    pub rng: Rng,
    range: Range,
    constants: Vec<f64>,
    texts: Vec<String>,
    /// The last entries of inputs on which the reference halted. One may be its sentinel.
    closers: Vec<Entry>,
    style: Style,
}

impl Generator {
    pub fn new(programs: [&Program; 2], range: Range, seed: u64) -> Self {
        let texts = programs.iter().flat_map(|program| program.texts.values());
        Self {
            rng: Rng::with_seed(seed),
            range,
            constants: constants_in(programs),
            texts: texts.map(|text| text.chars().take(LONGEST_TEXT).collect()).collect(),
            closers: Vec::new(),
            style: Style { kind: None, is_positive: false, digits: 8, stride: 1.0, length: 0 },
        }
    }

    /// Learns from an input on which the reference halted.
    pub fn learn_from(&mut self, input: &[Entry]) {
        let Some(last) = input.last() else { return };
        if self.closers.len() < MOST_CLOSERS {
            self.closers.push(last.clone());
        } else {
            let index = self.rng.usize(..MOST_CLOSERS);
            self.closers[index] = last.clone();
        }
    }

    /// Picks the style of an input that is to be made from nothing. Gives the length that it aims at,
    /// which now and then is great.
    pub fn start_afresh(&mut self) -> usize {
        self.restyle();
        let longest = match self.rng.u32(..64) {
            0 => MOST_ENTRIES / 2,
            1..8 => 100,
            _ => 8,
        };
        self.style.length = self.rng.usize(1..=longest);
        self.style.length
    }

    /// Picks a style for the entries to come, which will end the input as soon as they can.
    pub fn restyle(&mut self) {
        let kind = self.any_kind();
        let most_digits = if self.one_in(8) { 53 } else { 14 };
        self.style = Style {
            kind: if self.rng.bool() { Some(kind) } else { None },
            is_positive: self.rng.bool(),
            digits: self.rng.u32(1..=most_digits),
            stride: f64::from(self.rng.i32(-2..=2)),
            length: 0,
        };
    }

    /// Gives a program that has read all of `input` its next entry, or the end of the input.
    pub fn supply(&mut self, input: &[Entry], wanted: Wanted) -> Option<Entry> {
        if input.len() >= MOST_ENTRIES {
            return None;
        }
        let Wanted::Number { end_halts } = wanted else { return Some(self.text()) };
        let is_long_enough = input.len() >= self.style.length;
        if is_long_enough && end_halts && self.one_in(3) {
            return None;
        }
        if is_long_enough && self.rng.bool() {
            return Some(self.closer());
        }
        Some(Entry::Number(self.number(input)))
    }

    fn closer(&mut self) -> Entry {
        match self.rng.choice(&self.closers) {
            Some(closer @ Entry::Number(_)) if self.rng.u32(..4) > 0 => closer.clone(),
            _ => Entry::Number(self.range.nth(self.rng.u64(..3).min(self.range.count() - 1))),
        }
    }

    /// Makes a few changes to `input`. Some of them borrow from `other`.
    pub fn mutate(&mut self, input: &mut Input, other: &[Entry]) {
        self.restyle();
        for _ in 0..1 << self.rng.u32(..3) {
            if input.is_empty() || self.one_in(3) {
                self.rearrange(input, other);
            } else {
                self.change_an_entry(input);
            }
        }
        input.truncate(MOST_ENTRIES);
    }

    fn rearrange(&mut self, input: &mut Input, other: &[Entry]) {
        let length = input.len();
        let start = self.rng.usize(..=length);
        let end = self.rng.usize(start..=length);
        match self.rng.u32(..7) {
            0 | 1 => {
                let number = self.number(input);
                input.insert(start, Entry::Number(number));
            }
            2 => drop(input.drain(start..length.min(start + 1))),
            3 => drop(input.drain(start..end)),
            4 => {
                let copy = input[start..end].to_vec();
                input.splice(start..start, copy);
            }
            5 => input[start..end].reverse(),
            _ => {
                input.truncate(start);
                input.extend_from_slice(&other[self.rng.usize(..=other.len())..]);
            }
        }
        // The first entry may say how many follow.
        if start > 0 && self.one_in(3) {
            let growth = input.len() as f64 - length as f64;
            self.add_to(input, 0, growth);
        }
    }

    fn change_an_entry(&mut self, input: &mut Input) {
        let index = self.rng.usize(..input.len());
        let second = self.rng.usize(..input.len());
        let Some(number) = input[index].number() else {
            input[index] = self.changed_text(&input[index].to_string());
            return;
        };
        let digits = self.rng.u32(..10);
        let size = f64::from(self.rng.u32(1..=1 << digits));
        let nudge = if self.rng.bool() { size } else { -size };
        match self.rng.u32(..10) {
            0..3 => input[index] = Entry::Number(self.number(input)),
            3..6 => self.add_to(input, index, nudge),
            // These two keep a sum or a difference as it was, which an earlier test may need.
            6 => {
                self.add_to(input, index, nudge);
                self.add_to(input, second, -nudge);
            }
            7 => {
                self.add_to(input, index, nudge);
                self.add_to(input, second, nudge);
            }
            8 => input.swap(index, second),
            _ => {
                let factor = [-1.0, 2.0, 0.5, 10.0, number][self.rng.usize(..5)];
                input[index] = Entry::Number(self.range.nearest((number * factor).trunc()));
            }
        }
    }

    fn add_to(&self, input: &mut [Entry], index: usize, amount: f64) {
        if let Entry::Number(number) = &mut input[index] {
            *number = self.range.nearest(*number + amount);
        }
    }

    /// Makes up a number in the present style, to go with those of `input`.
    fn number(&mut self, input: &[Entry]) -> f64 {
        let kind = match self.style.kind {
            Some(kind) => kind,
            None => self.any_kind(),
        };
        let Range { low, high, .. } = self.range;
        let origin = self.range.origin();
        let is_negative = high <= 0.0 || low < 0.0 && !self.style.is_positive && self.one_in(3);
        let sign = if is_negative { -1.0 } else { 1.0 };
        let neighbour: f64 = [0.0, 0.0, 1.0, -1.0][self.rng.usize(..4)];
        let least = u64::from(self.style.is_positive);
        let sized = sign * self.rng.u64(least..=1 << self.style.digits) as f64;
        let number = match kind {
            Kind::Small => origin + sign * self.rng.u64(least..=10) as f64,
            Kind::Sized => origin + sized,
            Kind::Anywhere => self.anywhere(),
            Kind::Edge if is_negative || low > 0.0 && self.rng.bool() => low + neighbour.abs(),
            Kind::Edge => high - neighbour.abs(),
            Kind::Constant => {
                sign * self.rng.choice(&self.constants).copied().unwrap_or(0.0) + neighbour
            }
            Kind::Repeat => match self.rng.choice(input).and_then(Entry::number) {
                Some(earlier) => earlier + neighbour,
                None => origin + sized,
            },
            Kind::Following => match input.last().and_then(Entry::number) {
                Some(last) => last + self.style.stride,
                None => origin + sized,
            },
            Kind::Product => {
                let factor = self.rng.u64(2..=2 << (self.style.digits / 2));
                let other = if self.rng.bool() { factor } else { self.rng.u64(2..=factor) };
                sign * (factor * other) as f64
            }
            Kind::Round if self.rng.bool() => sign * (1u64 << self.style.digits) as f64 + neighbour,
            Kind::Round => sign * 10u64.pow(self.style.digits / 3) as f64 + neighbour,
            Kind::Fraction => origin + sized / [2.0, 4.0, 10.0, 1000.0][self.rng.usize(..4)],
        };
        let is_in_range = low <= number && number <= high;
        let number = if is_in_range { number } else { self.anywhere() };
        self.range.nearest(number)
    }

    /// Gives any number of the range, as far as whole numbers are exact.
    fn anywhere(&mut self) -> f64 {
        let whole = self.range.nth(self.rng.u64(..self.range.count()));
        if !self.range.has_fractions || self.rng.bool() {
            return whole;
        }
        let low = self.range.nearest(whole - 1.0);
        let high = self.range.nearest(whole + 1.0);
        low + (high - low) * self.rng.f64()
    }

    fn text(&mut self) -> Entry {
        if let Some(text) = self.rng.choice(&self.texts)
            && self.rng.u32(..4) == 0
        {
            return Entry::of(&text.replace(char::is_control, " "));
        }
        let longest = if self.one_in(8) { LONGEST_TEXT } else { 8 };
        let length = self.rng.usize(1..=longest);
        let text: String = (0..length).map(|_| self.character()).collect();
        Entry::of(&text)
    }

    fn changed_text(&mut self, text: &str) -> Entry {
        let mut characters: Vec<char> = text.chars().take(LONGEST_TEXT).collect();
        let index = self.rng.usize(..characters.len());
        match self.rng.u32(..5) {
            0 => return self.text(),
            1 => _ = characters.remove(index),
            2 => characters.insert(index + self.rng.usize(..2), self.character()),
            _ => characters[index] = self.character(),
        }
        Entry::of(&String::from_iter(characters))
    }

    fn character(&mut self) -> char {
        if self.rng.bool() { self.rng.uppercase() } else { self.rng.char(' '..='~') }
    }

    fn any_kind(&mut self) -> Kind {
        KINDS[self.rng.usize(..KINDS.len())]
    }

    fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }
}

/// The sizes of the numbers that the programs compute with, or start with in a variable or a cell.
fn constants_in(programs: [&Program; 2]) -> Vec<f64> {
    let mut sizes = BTreeSet::new();
    for program in programs {
        let mut operands: Vec<Operand> = Vec::new();
        for block in program.blocks.values() {
            for inst in &block.insts {
                match inst.op {
                    // An address says nothing about the input.
                    Op::Store { value, .. } => operands.push(value),
                    _ => operands.extend(inst.op.operands()),
                }
            }
            operands.extend(block.end.operands());
        }
        let written = operands.into_iter().filter_map(Operand::constant);
        let initial = program.vars.values().map(|variable| variable.initial);
        for number in written.chain(initial).chain(program.memory.cells.iter().copied()) {
            sizes.insert(number.as_float().abs().to_bits());
        }
    }
    sizes.into_iter().map(f64::from_bits).collect()
}
