//! Which blocks can be reached, from where, and in what order.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::graph::{DepthFirst, depth_first};
use crate::ir::{Block, Program};

pub struct Flow {
    /// The reachable blocks in reverse postorder: a block comes before its successors, except where
    /// an edge closes a cycle.
    pub order: Vec<Block>,
    /// Once for each edge from a reachable block.
    pub predecessors: SecondaryMap<Block, Vec<Block>>,
    rank: SecondaryMap<Block, usize>,
}

impl Flow {
    pub fn of(program: &Program) -> Self {
        let successors = |block: Block| program.blocks[block].end.targets();
        let DepthFirst { order, predecessors: mut found } =
            depth_first(program.blocks.len(), Program::ENTRY, successors);
        let mut predecessors = SecondaryMap::new();
        let mut rank = SecondaryMap::new();
        for (index, &block) in order.iter().enumerate() {
            predecessors[block] = std::mem::take(&mut found[block.index()]);
            rank[block] = index;
        }
        Self { order, predecessors, rank }
    }

    /// Whether there is more than one way into `block`. Starting the program is one.
    pub fn is_join(&self, block: Block) -> bool {
        self.predecessors[block].len() + usize::from(block == Program::ENTRY) > 1
    }

    /// Every cycle has at least one such edge.
    pub fn goes_back(&self, from: Block, to: Block) -> bool {
        self.rank[to] <= self.rank[from]
    }
}

/// The blocks that an analysis has yet to visit. It hands them out in sweeps over the flow's order,
/// so that one sweep carries news as far as it can go.
pub struct Worklist<'a> {
    flow: &'a Flow,
    backward: bool,
    waiting: BTreeSet<usize>,
    cursor: usize,
}

impl<'a> Worklist<'a> {
    /// Starts with the entry.
    pub fn forward(flow: &'a Flow) -> Self {
        Self { flow, backward: false, waiting: BTreeSet::from([0]), cursor: 0 }
    }

    /// Starts with every block.
    pub fn backward(flow: &'a Flow) -> Self {
        Self { flow, backward: true, waiting: (0..flow.order.len()).collect(), cursor: 0 }
    }

    pub fn push(&mut self, block: Block) {
        self.waiting.insert(self.turn(self.flow.rank[block]));
    }

    pub fn pop(&mut self) -> Option<Block> {
        self.cursor = *self.waiting.range(self.cursor..).next().or(self.waiting.first())?;
        self.waiting.remove(&self.cursor);
        Some(self.flow.order[self.turn(self.cursor)])
    }

    fn turn(&self, rank: usize) -> usize {
        if self.backward { self.flow.order.len() - 1 - rank } else { rank }
    }
}
