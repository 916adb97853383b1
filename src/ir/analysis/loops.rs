//! Finds loops, and how they nest.
//!
//! A loop is a set of blocks that can all reach each other. Its header is the first of them in the
//! flow's order, and its inner loops are those that remain when the header is taken away. Unlike the
//! usual definition by dominators, this also covers a loop that `goto`s enter in the middle.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Flow;
use super::graph::Components;
use crate::ir::{Block, Program};

/// Deeper loops count as part of the one around them, which keeps tangled jumps linear in time.
const DEEPEST: u32 = 8;
/// A loop of more blocks than this is huge.
const HUGE: usize = 1000;
/// A loop that is still huge at this depth is such a tangle, and is not split further.
const DEEPEST_IF_HUGE: u32 = 3;

/// One loop. [`Loops::blocks`] gives its blocks.
#[derive(Clone, Debug)]
pub struct Loop {
    /// Its first block, which is the one that it is normally entered by.
    pub header: Block,
    /// Whether it has no loop inside it.
    pub is_innermost: bool,
    /// Its stretch of [`Loops::order`].
    span: Range<usize>,
}

/// All the loops of a program.
pub struct Loops {
    /// Outer loops come before those inside them.
    pub all: Vec<Loop>,
    /// The reachable blocks, with each loop's together.
    pub order: Vec<Block>,
    /// How many loops each block is in.
    pub depth: SecondaryMap<Block, u32>,
    /// Each reachable block's index in `order`.
    index_of: SecondaryMap<Block, Option<usize>>,
}

impl Loops {
    /// Finds the loops, from the outside in.
    pub fn of(flow: &Flow) -> Self {
        let mut loops = Self {
            all: Vec::new(),
            order: Vec::new(),
            depth: SecondaryMap::new(),
            index_of: SecondaryMap::new(),
        };
        let count = flow.order.iter().map(|block| block.index() + 1).max().unwrap_or(0);
        let mut components = Components::new(count);
        // The components go on a stack, so the last goes first.
        let mut split = |blocks: &[Block]| {
            components.split(blocks, |block| &flow.predecessors[block]).into_iter().rev()
        };
        let mut pending: Vec<Vec<Block>> = split(&flow.order).collect();
        while let Some(blocks) = pending.pop() {
            let header = blocks[0];
            let start = loops.order.len();
            loops.order.push(header);
            let is_loop = blocks.len() > 1 || flow.predecessors[header].contains(&header);
            if !is_loop {
                continue;
            }
            for &block in &blocks {
                loops.depth[block] += 1;
            }
            // A loop's first inner loop is the very next one to be found.
            if let Some(previous) = loops.all.last_mut()
                && previous.span.contains(&start)
            {
                previous.is_innermost = false;
            }
            loops.all.push(Loop { header, is_innermost: true, span: start..start + blocks.len() });

            let deepest = if blocks.len() > HUGE { DEEPEST_IF_HUGE } else { DEEPEST };
            if loops.depth[header] < deepest {
                pending.extend(split(&blocks[1..]));
            } else {
                loops.order.extend(&blocks[1..]);
            }
        }
        for (index, &block) in loops.order.iter().enumerate() {
            loops.index_of[block] = Some(index);
        }
        loops
    }

    /// The blocks of a loop, with its header first. Those of its inner loops are among them.
    pub fn blocks(&self, of: &Loop) -> &[Block] {
        &self.order[of.span.clone()]
    }

    /// Whether `block` is in the loop.
    pub fn contains(&self, of: &Loop, block: Block) -> bool {
        self.index_of[block].is_some_and(|index| of.span.contains(&index))
    }

    /// The innermost loops that are expected to run often.
    pub fn hot_innermost<'a>(&'a self, program: &Program) -> Vec<&'a Loop> {
        let mut found = Vec::new();
        for candidate in &self.all {
            if candidate.is_innermost && !program.blocks[candidate.header].cold {
                found.push(candidate);
            }
        }
        found
    }
}
