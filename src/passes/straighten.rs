//! Tail duplication: turns the body of a small loop into a tree.
//!
//! Where two paths meet, what was known about each is lost, and their steps must be counted. If each
//! path has its own copy of what follows, they meet only at the header, or at an inner loop's.

use std::collections::BTreeMap;

use crate::ir::analysis::{Flow, Loops};
use crate::ir::{Block, Op, Program};

/// How many instructions one loop may gain, and the whole program.
const GROWTH_PER_LOOP: usize = 48;
const GROWTH_IN_ALL: usize = 2000;

pub fn straighten(program: &mut Program) {
    let loops = Loops::of(&Flow::of(program));
    let mut left_in_all = GROWTH_IN_ALL;
    // Inner loops go first, as they have the most to gain from the budget.
    for found in loops.all.iter().rev() {
        let blocks = loops.blocks(found);
        let mut left = GROWTH_PER_LOOP.min(left_in_all);
        // For each block, those before it in the loop that lead to it, copies included.
        let mut ways_in = BTreeMap::<Block, Vec<Block>>::new();
        for &block in blocks {
            let mut versions = vec![block];
            let data = &program.blocks[block];
            let steps = data.insts.iter().filter(|inst| matches!(inst.op, Op::Step(_))).count();
            let size = data.size() - steps;
            let others = ways_in.remove(&block).unwrap_or_default().into_iter().skip(1);
            let is_own = loops.depth[block] == loops.depth[found.header];
            if size * others.len() <= left && is_own && !data.cold {
                left -= size * others.len();
                left_in_all -= size * others.len();
                for from in others {
                    let copy = program.blocks.push(program.blocks[block].clone());
                    super::set_aside(program, copy, "The loop's tail again, copied by straighten");
                    program.blocks[from].end.redirect(block, copy);
                    versions.push(copy);
                }
            }
            for version in versions.into_iter().filter(|&it| !program.blocks[it].cold) {
                program.blocks[version]
                    .end
                    .targets()
                    .for_each(|target| ways_in.entry(target).or_default().push(version));
            }
        }
    }
}
