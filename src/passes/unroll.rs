//! Repeats the body of a very small loop. Each copy keeps all its tests, so no trip count is needed.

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
        let times = (LARGEST_BODY / size).min(MOST_COPIES);
        let mut insts = blocks.iter().flat_map(|&block| &program.blocks[block].insts);
        let calls = insts.any(|inst| matches!(inst.op, Op::Call { .. }));
        // Paths that meet in each copy would have to count their steps there all the same.
        let ways_back =
            flow.predecessors[found.header].iter().filter(|&&it| loops.contains(found, it)).count();
        let has_joins = ways_back > 1 || blocks[1..].iter().any(|&block| flow.is_join(block));
        if times > 1 && !calls && !has_joins && size * times <= left {
            left -= size * times;
            let first_copy = program.blocks.next_key();
            repeat_body(program, blocks, times, found.header);
            super::set_aside(program, first_copy, "More trips of the loop, copied by unroll");
        }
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
