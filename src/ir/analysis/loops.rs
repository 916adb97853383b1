//! Finds loops, and how they nest.
//!
//! A loop is a set of blocks that can all reach each other. Its header is the first of them in the
//! flow's order, and its inner loops are those that remain when the header is taken away. Unlike the
//! usual definition by dominators, this also covers a loop that `goto`s enter in the middle.

use std::collections::BTreeSet;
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

    /// The loops that each block is in, from the outside in.
    pub fn around_each_block(&self) -> SecondaryMap<Block, Vec<&Loop>> {
        let mut around = SecondaryMap::<Block, Vec<&Loop>>::new();
        for found in &self.all {
            for &block in self.blocks(found) {
                around[block].push(found);
            }
        }
        around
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

    /// Those of them that no pass has finished with.
    pub fn worth_copying<'a>(&'a self, program: &Program) -> Vec<&'a Loop> {
        let mut loops = self.hot_innermost(program);
        loops.retain(|found| !program.blocks[found.header].is_settled);
        loops
    }

    /// The edges that enter the loop.
    pub fn ways_in(&self, flow: &Flow, of: &Loop) -> BTreeSet<(Block, Block)> {
        let mut edges = BTreeSet::new();
        for &to in self.blocks(of) {
            for &from in &flow.predecessors[to] {
                if !self.contains(of, from) {
                    edges.insert((from, to));
                }
            }
        }
        edges
    }

    /// Whether the loop can be entered only at its header.
    pub fn has_one_way_in(&self, flow: &Flow, of: &Loop) -> bool {
        let mut ways_to_others = self.blocks(of)[1..].iter().flat_map(|&to| &flow.predecessors[to]);
        ways_to_others.all(|&from| self.contains(of, from))
    }

    /// Whether every edge within the loop goes to a later block, or else to the header. That is so
    /// of an innermost loop, unless it is a tangle that was not looked into.
    pub fn has_no_inner_cycle(&self, program: &Program, of: &Loop) -> bool {
        self.blocks(of).iter().all(|&from| {
            let is_inner_cycle = |to| {
                to != of.header && self.contains(of, to) && self.index_of[to] <= self.index_of[from]
            };
            !program.blocks[from].end.targets().any(is_inner_cycle)
        })
    }

    /// The blocks of an innermost loop that no usual trip jumps over.
    pub fn on_every_trip(&self, program: &Program, of: &Loop) -> BTreeSet<Block> {
        let mut found = BTreeSet::new();
        let mut furthest_jump = self.index_of[of.header];
        for &block in self.blocks(of).iter().filter(|&&block| !program.blocks[block].cold) {
            if furthest_jump <= self.index_of[block] {
                found.insert(block);
            }
            for target in program.blocks[block].end.targets() {
                if target == of.header {
                    furthest_jump = Some(of.span.end);
                } else if self.contains(of, target) && !program.blocks[target].cold {
                    furthest_jump = furthest_jump.max(self.index_of[target]);
                }
            }
        }
        found
    }
}
