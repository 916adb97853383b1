//! Which blocks can be reached, from where, and in what order.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::graph::{DepthFirst, depth_first};
use crate::ir::{Block, Program};

/// The shape of a program's control-flow graph.
pub struct Flow {
    /// The reachable blocks in reverse postorder: a block comes before its successors, except where
    /// an edge closes a cycle.
    pub order: Vec<Block>,
    /// The blocks that lead to each block. One is listed once for each edge, and only if it is reachable.
    pub predecessors: SecondaryMap<Block, Vec<Block>>,
    /// Each block's index in `order`.
    rank: SecondaryMap<Block, usize>,
}

impl Flow {
    /// Walks the graph from the program's entry.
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

    /// Whether there is more than one way into `block`.
    pub fn is_join(&self, block: Block) -> bool {
        let mut ways_in = self.predecessors[block].len();
        // Starting the program is a way into its entry.
        if block == Program::ENTRY {
            ways_in += 1;
        }
        ways_in > 1
    }

    /// The index of a reachable block in [`Flow::order`].
    pub fn rank(&self, block: Block) -> usize {
        self.rank[block]
    }

    /// Whether the edge goes against the flow's order. Every cycle has at least one such edge.
    pub fn goes_back(&self, from: Block, to: Block) -> bool {
        self.rank[to] <= self.rank[from]
    }
}

/// The blocks that an analysis has yet to visit. It hands them out in sweeps over the flow's order,
/// so that one sweep carries a change as far as it can go.
pub struct Worklist<'a> {
    flow: &'a Flow,
    backward: bool,
    /// Each block is known here by its *turn*, which is its index in a sweep.
    waiting: BTreeSet<usize>,
    /// The turn that the sweep has come to.
    cursor: usize,
}

impl<'a> Worklist<'a> {
    /// A list for an analysis that follows the jumps. It starts with only the entry.
    pub fn forward(flow: &'a Flow) -> Self {
        Self { flow, backward: false, waiting: BTreeSet::from([0]), cursor: 0 }
    }

    /// A list for an analysis that goes against the jumps. It starts with every block.
    pub fn backward(flow: &'a Flow) -> Self {
        Self { flow, backward: true, waiting: (0..flow.order.len()).collect(), cursor: 0 }
    }

    /// Asks for `block` to be visited, unless it is waiting already.
    pub fn push(&mut self, block: Block) {
        self.waiting.insert(self.turn(self.flow.rank[block]));
    }

    /// Takes the next block of this sweep, or else the first of a new one.
    pub fn pop(&mut self) -> Option<Block> {
        self.cursor = match self.waiting.range(self.cursor..).next() {
            Some(&later) => later,
            None => *self.waiting.first()?,
        };
        self.waiting.remove(&self.cursor);
        Some(self.flow.order[self.turn(self.cursor)])
    }

    /// Converts a rank to a turn. The same calculation converts it back.
    fn turn(&self, rank: usize) -> usize {
        if self.backward { self.flow.order.len() - 1 - rank } else { rank }
    }
}
