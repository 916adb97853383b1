//! Decides how a program that may rewrite itself is compiled.
//!
//! This folder is optional reading. For a program that never writes to its own code, the answers are
//! the obvious ones: the cells that execution can reach are code, none of them may change, and a cell
//! of data is a variable if an instruction stores to it, and otherwise a constant.
//!
//! It answers through two types, whose fields are private. [`Plan`] is for the warnings and the
//! listings, and [`Strategy`] is for `lower`.
//!
//! # The idea
//!
//! A guess decides only how fast a program runs. Native code tests whatever it is unsure of, and
//! after a *miss* a general fetch-and-decode loop runs the program as far as the next *entry*, where
//! native code takes over again.
//!
//! There are two versions of native code. The run starts in the *fast* one, which keeps data in
//! variables and constants, and has no entries: its first miss is its last. The entries are in the
//! *careful* one, a copy of the loops that keeps all data in memory and lets a store write any of it.
//! So a wrong guess about data costs some loads, and never the native code.
//!
//! # Guessing
//!
//! `search` reads the program, following ready-made instructions through loads, adds and stores.
//! Its result is the [`Plan`], which the warnings use too. `trial` runs the program for a moment on
//! made-up input, which shows what no pattern would. From the two, `code` chooses:
//!
//! * *Code*: the cells that get native code.
//! * The *variants* of each: the words that it is expected to hold. A cell that may change is
//!   *guarded*, which is to say compiled once for each variant, behind a test of its word.
//! * *Doubtful* cells, whose operation is up to the input. They get all the common ones as variants.
//! * *Landings*: where a branch with a computed operand may go, through one shared dispatch.
//!
//! `windows` then gives each store by a computed operand or by the index register its *windows*: the
//! stretches of memory that it may write without a miss. In the fast version they stop at instructions
//! and at the variables of loops, and in the careful one only at the instructions of loops.
//!
//! # Relying on it
//!
//! The [`Strategy`] of each version gives each cell a [`Home`], and keeps three rules:
//!
//! 1. Memory is always up to date, because a store to a variable writes the cell too. So the general
//!    loop can take over at any instruction, and the careful version can take over from it.
//! 2. Native code never changes a cell that code still ahead of it *assumes*, as a fixed instruction
//!    or a constant, nor one in a variable other than by its name. "Ahead" is told by `stages`, which
//!    is how an array may grow over start-up code that has had its turn.
//! 3. When the general loop writes a cell that is assumed, it closes the entries of every stage up to
//!    the last that assumes it. The later stages stay open.

mod code;
mod guess;
mod per_cell;
mod search;
mod stages;
mod strategy;
mod trial;
mod variant;
mod windows;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use guess::Motion;
use per_cell::PerCell;
use search::Search;
pub use stages::Stage;
pub use strategy::{Home, Strategy};
pub use variant::Variant;

use super::machine::{Effect, Instruction};
use super::{Address, Image};

/// An instruction tests its windows one after another, so it gets only a few.
const MOST_WINDOWS: usize = 4;

/// One instruction that writes a cell which it names outright.
#[derive(Clone, Copy, Debug)]
pub struct Write {
    pub by: Address,
    pub is_instruction: bool,
}

/// What can be guessed by reading the program.
#[derive(Debug)]
pub struct Plan {
    /// A cell that is not code has `None`.
    variants: Vec<Option<Vec<Variant>>>,
    writes: PerCell<Vec<Write>>,
    is_named: Vec<bool>,
    /// Cells that a store by an index is likely to reach.
    is_in_window: Vec<bool>,
    landings: BTreeSet<Address>,
    /// The stretches between the code.
    data: Vec<Range<Address>>,
    /// How many cells an operand can reach.
    addressable: usize,
    /// The most cells that a string can fill.
    longest_string: usize,
}

impl Plan {
    pub fn of(image: &Image) -> Self {
        let search = Search::run(image);
        let count = image.cells.len();
        let mut variants = vec![None; count];
        let mut data: Vec<Range<Address>> = Vec::new();
        for (address, variants) in variants.iter_mut().enumerate() {
            if search.arriving[address].is_some() {
                *variants = Some(search.variants(address));
            } else if let Some(run) = data.last_mut()
                && run.end == address
            {
                run.end += 1;
            } else {
                data.push(address..address + 1);
            }
        }
        let writes = |writers: &BTreeMap<Address, bool>| {
            writers.iter().map(|(&by, &is_instruction)| Write { by, is_instruction }).collect()
        };
        let mut plan = Self {
            variants,
            writes: search.writers.map(writes),
            is_named: search.is_named,
            is_in_window: vec![false; count],
            landings: search.landings,
            data,
            addressable: image.machine.addressable(),
            longest_string: image.machine.packing.most_cells(image.machine.layout),
        };
        let windows = plan.all_variants().flat_map(|variant| plan.windows(variant));
        for window in windows.collect::<Vec<_>>() {
            plan.is_in_window[window].fill(true);
        }
        plan
    }

    /// What the cell may hold when it runs, if it is code. The place past the end of memory is not.
    pub fn variants(&self, address: Address) -> Option<&[Variant]> {
        self.variants.get(address)?.as_deref()
    }

    /// The instructions that write the cell by naming it.
    pub fn writes(&self, cell: Address) -> &[Write] {
        &self.writes[cell]
    }

    /// Whether some instruction names the cell as data.
    pub fn is_named(&self, cell: Address) -> bool {
        self.is_named.get(cell) == Some(&true)
    }

    /// Whether nothing is expected to write the cell, by its name or by an index.
    pub fn is_constant(&self, cell: Address) -> bool {
        self.writes[cell].is_empty() && !self.is_in_window[cell]
    }

    /// Where a branch with a computed operand is expected to land.
    pub fn landings(&self) -> &BTreeSet<Address> {
        &self.landings
    }

    pub fn all_variants(&self) -> impl Iterator<Item = &Variant> {
        self.variants.iter().flatten().flatten()
    }

    /// The variants whose operands are known, each with the address of its cell.
    pub fn exact_instructions(&self) -> impl Iterator<Item = (Address, Instruction)> {
        self.variants.iter().enumerate().flat_map(|(address, variants)| {
            variants.iter().flatten().filter_map(move |variant| match *variant {
                Variant::Exact(instruction) => Some((address, instruction)),
                Variant::Indexed { .. } => None,
            })
        })
    }

    pub fn is_code(&self, address: Address) -> bool {
        self.variants(address).is_some()
    }

    pub fn is_rewritten(&self, address: Address) -> bool {
        self.is_code(address) && !self.writes[address].is_empty()
    }

    /// What `variant` is likely to write, if that is more than one named cell.
    fn windows(&self, variant: &Variant) -> Vec<Range<Address>> {
        let around = |address: Address| {
            let index = self.data.partition_point(|run| run.end <= address);
            self.data.get(index).filter(|run| run.contains(&address)).cloned()
        };
        match variant {
            // Nothing is known about the index register, so it may point at any data.
            _ if variant.operation().writes_at_index() => largest(self.data.clone()),
            &Variant::Exact(Instruction { operation, operand })
                if operation.effect() == Effect::ReadString =>
            {
                let window =
                    around(operand).map(|run| operand..run.end.min(operand + self.longest_string));
                window.into_iter().collect()
            }
            Variant::Indexed { operation, bases } if operation.writes_cell() => {
                // The first start within each stretch of data, by the stretch's end.
                let mut starts = BTreeMap::new();
                for &(base, motion) in bases {
                    // A base of 0 is a bare opcode, to which the program adds a whole address.
                    let runs = around(base).map_or(self.data.clone(), |run| {
                        vec![if motion == Motion::Either { run } else { base..run.end }]
                    });
                    for run in runs {
                        let start = starts.entry(run.end).or_insert(run.start);
                        *start = run.start.min(*start);
                    }
                }
                let windows =
                    starts.into_iter().map(|(end, start)| start..end.min(self.addressable));
                largest(windows.filter(|window| !window.is_empty()).collect())
            }
            Variant::Exact(_) | Variant::Indexed { .. } => Vec::new(),
        }
    }
}

fn largest(mut windows: Vec<Range<Address>>) -> Vec<Range<Address>> {
    windows.sort_by_key(|window| std::cmp::Reverse(window.len()));
    windows.truncate(MOST_WINDOWS);
    windows
}
