//! Ways to go through the instructions of some blocks, and to name one of them.

use std::collections::BTreeSet;

use crate::ir::{Block, Op, Program, Var};

/// Where an instruction is. It goes stale when an earlier one in its block is added or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub block: Block,
    pub index: usize,
}

impl Program {
    pub fn op_at(&self, site: Site) -> &Op {
        &self.blocks[site.block].insts[site.index].op
    }

    /// The site of each instruction in `blocks`.
    pub fn sites_in(&self, blocks: &[Block]) -> impl Iterator<Item = Site> {
        blocks.iter().flat_map(|&block| {
            (0..self.blocks[block].insts.len()).map(move |index| Site { block, index })
        })
    }

    /// What each instruction in `blocks` does.
    pub fn ops_in<'a>(&'a self, blocks: &'a [Block]) -> impl Iterator<Item = &'a Op> {
        blocks.iter().flat_map(|&block| &self.blocks[block].insts).map(|inst| &inst.op)
    }

    /// The variables that `blocks` assign.
    pub fn assigned_in(&self, blocks: &[Block]) -> BTreeSet<Var> {
        self.ops_in(blocks).filter_map(Op::result).collect()
    }
}
