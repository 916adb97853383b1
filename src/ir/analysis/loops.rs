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
/// A loop of more blocks than this that is still so large three levels down is one such tangle.
const HUGE: usize = 1000;

#[derive(Clone, Debug)]
pub struct Loop {
    pub header: Block,
    pub is_innermost: bool,
    /// Its stretch of [`Loops::order`].
    span: Range<usize>,
}

pub struct Loops {
    /// Outer loops come before those inside them.
    pub all: Vec<Loop>,
    /// The reachable blocks, with each loop's together.
    pub order: Vec<Block>,
    /// How many loops each block is in.
    pub depth: SecondaryMap<Block, u32>,
    place: SecondaryMap<Block, Option<usize>>,
}

impl Loops {
    pub fn of(flow: &Flow) -> Self {
        let (depth, place) = (SecondaryMap::new(), SecondaryMap::new());
        let mut loops = Self { all: Vec::new(), order: Vec::new(), depth, place };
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
            if blocks.len() == 1 && !flow.predecessors[header].contains(&header) {
                continue;
            }
            blocks.iter().for_each(|&block| loops.depth[block] += 1);
            // Loops are found outside in, so the last one is the parent if it covers this place.
            if let Some(parent) = loops.all.last_mut().filter(|last| last.span.contains(&start)) {
                parent.is_innermost = false;
            }
            loops.all.push(Loop { header, is_innermost: true, span: start..start + blocks.len() });
            if loops.depth[header] < if blocks.len() > HUGE { 3 } else { DEEPEST } {
                pending.extend(split(&blocks[1..]));
            } else {
                loops.order.extend(&blocks[1..]);
            }
        }
        loops.order.iter().enumerate().for_each(|(index, &block)| loops.place[block] = Some(index));
        loops
    }

    /// The header first.
    pub fn blocks(&self, of: &Loop) -> &[Block] {
        &self.order[of.span.clone()]
    }

    pub fn contains(&self, of: &Loop, block: Block) -> bool {
        self.place[block].is_some_and(|place| of.span.contains(&place))
    }

    /// The innermost loops that are expected to run often.
    pub fn hot_innermost<'a>(&'a self, program: &Program) -> Vec<&'a Loop> {
        self.all.iter().filter(|it| it.is_innermost && !program.blocks[it.header].cold).collect()
    }
}
