//! Finds which blocks must have run before which.
//!
//! One block *dominates* another if every path from the entry to that other goes through it. The
//! nearest such block is the other's *immediate dominator*, and is its parent in the *dominator tree*.
//!
//! Only the edges that go forward are followed. That loses nothing if every loop has one way in,
//! and lets one sweep find the tree.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::Flow;
use crate::ir::{Block, Program};

/// The dominator tree.
pub struct Dominators {
    parent: SecondaryMap<Block, Block>,
    /// How many blocks each one dominates, counting itself.
    size: SecondaryMap<Block, usize>,
    /// The blocks are numbered so that those which one dominates come straight after it.
    number: SecondaryMap<Block, usize>,
}

impl Dominators {
    /// A block's parent is the nearest ancestor that all its predecessors have in common.
    pub fn of(flow: &Flow) -> Self {
        let mut parent = SecondaryMap::with_default(Program::ENTRY);
        // Each block also knows one distant ancestor, so that a climb up a tall tree is quick.
        let mut shortcut = SecondaryMap::with_default(Program::ENTRY);
        let mut depth = SecondaryMap::<Block, usize>::new();
        for &block in &flow.order[1..] {
            let mut climbers = BTreeMap::new();
            for &from in &flow.predecessors[block] {
                if !flow.goes_back(from, block) {
                    climbers.insert(flow.rank(from), from);
                }
            }
            // The latest cannot be an ancestor of the others, so it climbs, until they have all met.
            while let Some((_, latest)) = climbers.pop_last() {
                let Some((&next_rank, _)) = climbers.last_key_value() else {
                    parent[block] = latest;
                    break;
                };
                let overshoots = flow.rank(shortcut[latest]) < next_rank;
                let higher = if overshoots { parent[latest] } else { shortcut[latest] };
                climbers.insert(flow.rank(higher), higher);
            }

            // Two shortcuts of one length make one that is twice as long.
            let near = parent[block];
            let far = shortcut[near];
            let are_equal = depth[near] - depth[far] == depth[far] - depth[shortcut[far]];
            shortcut[block] = if are_equal { shortcut[far] } else { near };
            depth[block] = depth[near] + 1;
        }

        let mut size = SecondaryMap::with_default(1);
        for &block in flow.order[1..].iter().rev() {
            size[parent[block]] += size[block];
        }
        let mut number = SecondaryMap::new();
        let mut numbered_under = SecondaryMap::<Block, usize>::with_default(1);
        for &block in &flow.order[1..] {
            number[block] = number[parent[block]] + numbered_under[parent[block]];
            numbered_under[parent[block]] += size[block];
        }
        Self { parent, size, number }
    }

    /// The immediate dominator of a block other than the entry.
    pub fn immediate(&self, block: Block) -> Block {
        self.parent[block]
    }

    /// How many blocks `block` dominates, counting itself.
    pub fn count_under(&self, block: Block) -> usize {
        self.size[block]
    }

    /// Whether every path to `block` goes through `dominator`.
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        let first = self.number[dominator];
        (first..first + self.size[dominator]).contains(&self.number[block])
    }
}
