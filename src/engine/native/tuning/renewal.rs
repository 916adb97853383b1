//! Shelters a loop that makes no calls from the calls around it.
//!
//! A call overwrites most registers, and Cranelift tends to keep a value that has lived through one on
//! the stack for good. So on the way into such a loop, and on the way out, each live variable is
//! stored and loaded again. To Cranelift, the loop's values are then new ones that meet no call.

use std::collections::BTreeSet;

use super::Tuner;
use super::integers::redone_here;
use crate::engine::native::regions::{Region, Regions};
use crate::ir::analysis::Live;
use crate::ir::{Block, Op};

pub type Sheltered = BTreeSet<Block>;

/// An innermost loop inside another is left out. It may be entered too often for this to pay.
pub fn sheltered_blocks(regions: &Regions, region: &Region) -> Sheltered {
    let Regions { program, loops, .. } = regions;
    let mut sheltered = Sheltered::new();
    for found in loops.all.iter().filter(|it| regions.region_of[it.header] == region.index) {
        let blocks = loops.blocks(found);
        let is_large_enough = loops.depth[found.header] == 1 || !found.is_innermost;
        if is_large_enough
            && !program.blocks[found.header].cold
            && !sheltered.contains(&found.header)
            && !program.ops_in(blocks).any(|op| matches!(op, Op::Call { .. }))
        {
            sheltered.extend(blocks);
        }
    }
    sheltered
}

impl Tuner<'_, '_> {
    /// For the end of `block`.
    pub(super) fn renew_before_loop(&mut self, block: Block) {
        let data = &self.program.blocks[block];
        if self.is_on_border(block, data.end.targets()) {
            self.make_floats();
            self.renew(self.shared.regions.liveness.before_end(data));
        }
    }

    /// For the start of `block`.
    pub(super) fn renew_after_loop(&mut self, block: Block) {
        let regions = self.shared.regions;
        if self.is_on_border(block, regions.flow.predecessors[block].iter().copied()) {
            self.renew(regions.liveness.on_entry(block));
        }
    }

    /// A sum that is needed only after a loop should not be worked out in every trip. So on the way
    /// out, each live sum with a constant is made again, and Cranelift drops the first if it can.
    pub(super) fn redo_sums_after_loop(&mut self, block: Block) {
        let Regions { flow, loops, liveness, .. } = self.shared.regions;
        let [from] = flow.predecessors[block][..] else { return };
        if loops.depth[from] <= loops.depth[block] {
            return;
        }
        for (var, variable) in self.variables.clone() {
            if liveness.on_entry(block).contains(var) {
                let value = self.builder.use_var(variable);
                let value = redone_here(&mut self.builder, value);
                self.builder.def_var(variable, value);
            }
        }
    }

    fn is_on_border(&self, block: Block, mut neighbours: impl Iterator<Item = Block>) -> bool {
        let sheltered = &self.extra.sheltered;
        !sheltered.contains(&block) && neighbours.any(|neighbour| sheltered.contains(&neighbour))
    }

    fn renew(&mut self, live: Live) {
        for (var, variable) in self.variables.clone() {
            if live.contains(var) {
                let old = self.builder.use_var(variable);
                self.store_var(var, old);
                let new = self.load_var(var);
                self.builder.def_var(variable, new);
            }
        }
    }
}
