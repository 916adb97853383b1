//! Tail duplication: turns the body of a small loop into a tree.
//!
//! Where two paths meet, what was known about each is lost, and their steps must be counted. If each
//! path has its own copy of what follows, they meet only at the header, or at an inner loop's.

use std::collections::BTreeMap;

use super::Budget;
use super::copy::Duplicate;
use crate::ir::analysis::{Flow, Loop, Loops};
use crate::ir::{Block, Op, Program};

/// How many instructions one loop may gain.
const GROWTH_PER_LOOP: usize = 48;

pub fn straighten(program: &mut Program) {
    let loops = Loops::of(&Flow::of(program));
    let mut budget = Budget::of(program);
    // Inner loops go first, as they have the most to gain from the budget.
    for found in loops.all.iter().rev() {
        if !program.blocks[found.header].is_settled {
            straighten_loop(program, &loops, found, &mut budget);
        }
    }
}

fn straighten_loop(program: &mut Program, loops: &Loops, found: &Loop, budget: &mut Budget) {
    let mut growth = 0;
    // For each block, those before it in the loop that lead to it, copies included.
    let mut ways_in = BTreeMap::<Block, Vec<Block>>::new();
    for &block in loops.blocks(found) {
        let data = &program.blocks[block];
        if data.cold {
            continue;
        }
        let sources = ways_in.remove(&block).unwrap_or_default();
        let other_sources = sources.get(1..).unwrap_or_default();
        let steps = data.insts.iter().filter(|inst| matches!(inst.op, Op::Step(_))).count();
        let cost = (data.size() - steps) * other_sources.len();
        let is_in_inner_loop = loops.depth[block] > loops.depth[found.header];

        let mut versions = vec![block];
        if !is_in_inner_loop && growth + cost <= GROWTH_PER_LOOP && budget.take(cost) {
            growth += cost;
            for &source in other_sources {
                let copy = Duplicate::of(program, &[block]);
                copy.set_aside(program, "The loop's tail again, copied by straighten");
                program.blocks[source].end.redirect(block, copy.header());
                versions.push(copy.header());
            }
        }
        for version in versions {
            for target in program.blocks[version].end.targets() {
                ways_in.entry(target).or_default().push(version);
            }
        }
    }
}
