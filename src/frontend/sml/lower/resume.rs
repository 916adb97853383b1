//! The way back from the general loop to native code, and the watch on what that code assumes.
//! This file is optional reading.

use std::collections::BTreeMap;
use std::ops::Range;

use super::instruction::Emitter;
use crate::frontend::sml::Address;
use crate::frontend::sml::plan::{Stage, Strategy};
use crate::ir::{BinaryOp, Block, Comparison, Condition, Operand, Terminator, Var};

pub struct Resumption {
    /// Whether the general loop may have whole routines to run before it comes to an entry.
    pub may_be_long_in_coming: bool,
    /// The first stage whose entries are still open. It only rises.
    open_from: Var,
    /// Goes to the entry of the careful version that is at the counter.
    reload: Block,
    entries: Vec<(Address, Stage)>,
    watched: Vec<(Address, Stage)>,
    watched_ranges: Vec<Range<Address>>,
}

impl Resumption {
    pub fn new(strategy: &Strategy, open_from: Var, reload: Block) -> Self {
        Self {
            may_be_long_in_coming: strategy.may_load_code(),
            open_from,
            reload,
            entries: strategy.entries().iter().map(|&it| (it, strategy.stage(it))).collect(),
            watched: strategy.watched(),
            watched_ranges: strategy.watched_ranges(),
        }
    }

    /// A quick test that holds for no entry.
    pub fn is_far_from_entries(&self, address: Var) -> Option<Condition> {
        beyond_all(address.into(), &self.entries)
    }

    /// Goes back to native code if `counter` is at an open entry.
    pub fn resume_if_possible(&self, emitter: &mut Emitter, counter: Var) {
        by_stage(emitter, counter.into(), &self.entries, "entry", |emitter, stage, closed| {
            emitter.builder.branch(Comparison::Gt.of(self.open_from, stage), closed, self.reload)
        });
    }

    /// Follows a store to `address`.
    pub fn note_store(&self, emitter: &mut Emitter, address: Operand) {
        by_stage(emitter, address, &self.watched, "spoiled", |emitter, stage, rest| {
            emitter.builder.assign(self.open_from, BinaryOp::Max.of(self.open_from, stage + 1));
            emitter.builder.jump(rest);
        });
    }

    /// Follows the reading of a string to `start`. If it is among watched cells, every entry closes.
    pub fn note_string(&self, emitter: &mut Emitter, start: Operand) {
        let end = emitter.registers.string_end;
        for range in &self.watched_ranges {
            let starts_before_its_end = Comparison::Lt.of(start, range.end as i64);
            emitter.rarely("string", starts_before_its_end, |emitter| {
                emitter.rarely("spoiled", Comparison::Gt.of(end, range.start as i64), |emitter| {
                    emitter.builder.copy(self.open_from, i64::from(i32::MAX))
                })
            });
        }
    }
}

fn beyond_all(address: Operand, cells: &[(Address, Stage)]) -> Option<Condition> {
    Some(Condition::Outside(address, cells.first()?.0 as i64, cells.last()?.0 as i64))
}

/// If `address` is one of `cells`, goes to a block that `fill` has ended for the cell's stage. It is
/// told the block in which the rest is emitted.
fn by_stage(
    emitter: &mut Emitter,
    address: Operand,
    cells: &[(Address, Stage)],
    name: &str,
    fill: impl Fn(&mut Emitter, i64, Block),
) {
    let Some(is_beyond_all) = beyond_all(address, cells) else { return };
    let among = emitter.builder.cold_block(name);
    let rest = emitter.builder.block("general");
    emitter.builder.branch(is_beyond_all, rest, among);
    let mut blocks = BTreeMap::new();
    let mut cases = Vec::new();
    for &(cell, stage) in cells {
        let block = blocks.entry(stage).or_insert_with(|| emitter.builder.cold_block(name));
        cases.push((cell as i64, *block));
    }
    emitter.builder.switch_to(among);
    emitter.builder.end(Terminator::Switch { value: address, cases, default: rest });
    for (stage, block) in blocks {
        emitter.builder.switch_to(block);
        fill(emitter, stage as i64, rest);
    }
    emitter.builder.switch_to(rest);
}
