//! Repeats the body of a very small loop. Each copy keeps all its tests, so no trip count is needed.

use std::collections::BTreeSet;

use crate::ir::analysis::{Flow, Loops};
use crate::ir::{Block, Op, Program};

/// How many instructions an unrolled body may have, and how many the whole program may gain.
const LARGEST_BODY: usize = 64;
const GROWTH_IN_ALL: usize = 2000;
const MOST_COPIES: usize = 4;

pub fn unroll(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let mut left = GROWTH_IN_ALL;
    for found in loops.hot_innermost(program) {
        let blocks = loops.blocks(found);
        let size = program.size_of(blocks);
        let mut insts = blocks.iter().flat_map(|&block| &program.blocks[block].insts);
        let calls = insts.any(|inst| matches!(inst.op, Op::Call { .. }));
        let is_inside = |from: Block| loops.contains(found, from);
        let is_usual = |block: Block| !program.blocks[block].cold;
        // Paths that meet in each copy would have to count their steps there all the same.
        let is_meeting_place = |&block: &Block| {
            let ways_in = flow.predecessors[block].iter();
            is_usual(block)
                && ways_in.filter(|&&from| is_usual(from) || !is_inside(from)).count() > 1
        };
        if calls || blocks[1..].iter().any(is_meeting_place) {
            continue;
        }

        let ways_back = flow.predecessors[found.header].iter().copied();
        let ways_back: BTreeSet<Block> =
            ways_back.filter(|&from| is_inside(from) && is_usual(from)).collect();
        let most_bodies = LARGEST_BODY.min(left) / size;
        let first_copy = program.blocks.next_key();
        if ways_back.len() == 1 && most_bodies > 1 {
            repeat_body(program, blocks, most_bodies.min(MOST_COPIES), found.header);
            left -= size * most_bodies.min(MOST_COPIES);
        } else if ways_back.len() == 2 && most_bodies > 2 {
            follow_each_path(program, blocks, &ways_back);
            left -= size * 3;
        }
        super::set_aside(program, first_copy, "More trips of the loop, copied by unroll");
    }
}

/// Gives each path through the loop a second trip of its own, so that paths meet half as often.
fn follow_each_path(program: &mut Program, blocks: &[Block], ways_back: &BTreeSet<Block>) {
    let header = blocks[0];
    let second_trips: Vec<_> = ways_back.iter().map(|_| program.copy_blocks(blocks)).collect();
    for (&way_back, copies) in ways_back.iter().zip(second_trips) {
        copies
            .values()
            .for_each(|&copy| program.blocks[copy].end.redirect(copies[&header], header));
        program.blocks[way_back].end.redirect(header, copies[&header]);
    }
}

/// Makes the loop of `blocks`, header first, run `times` bodies in a row and then go to `afterwards`.
pub fn repeat_body(program: &mut Program, blocks: &[Block], times: usize, afterwards: Block) {
    let copy = |_| {
        let copies = program.copy_blocks(blocks);
        blocks.iter().map(|block| copies[block]).collect()
    };
    let bodies: Vec<Vec<Block>> =
        std::iter::once(blocks.to_vec()).chain((1..times).map(copy)).collect();
    for (index, body) in bodies.iter().enumerate() {
        let next = bodies.get(index + 1).map_or(afterwards, |next| next[0]);
        body.iter().for_each(|&block| program.blocks[block].end.redirect(body[0], next));
    }
}
