//! Simplifies the graph of blocks, and puts what is left in a readable order.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::ir::analysis::{Flow, Loops};
use crate::ir::{BasicBlock, Block, Program, Terminator};

pub fn tidy(program: &mut Program) {
    skip_empty_blocks(program);
    join_blocks(program);
    keep_reachable_blocks(program);
}

fn skip_empty_blocks(program: &mut Program) {
    // Bounded, since empty blocks may jump in a circle.
    const LONGEST_CHAIN: usize = 8;
    let onward = |&block: &Block| match &program.blocks[block] {
        BasicBlock { end: Terminator::Jump(next), insts, .. } if insts.is_empty() => {
            // A cold one is all that says that the way through it is rare.
            Some(*next).filter(|&next| !program.blocks[block].cold || program.blocks[next].cold)
        }
        _ => None,
    };
    let last_of_chain = |block| {
        std::iter::successors(Some(block), onward).take(LONGEST_CHAIN).last().unwrap_or(block)
    };
    let destinations: PrimaryMap<Block, Block> = program.blocks.keys().map(last_of_chain).collect();

    for block in program.blocks.values_mut() {
        block.end.targets_mut().for_each(|target| *target = destinations[*target]);
        let first = block.end.targets().next();
        if let Some(only) = first.filter(|&first| block.end.targets().all(|target| target == first))
        {
            block.end = Terminator::Jump(only);
        }
    }
}

/// Appends a block to the only one that leads to it.
fn join_blocks(program: &mut Program) {
    let flow = Flow::of(program);
    for &block in &flow.order {
        while let Terminator::Jump(next) = program.blocks[block].end
            && !flow.is_join(next)
        {
            let next = &mut program.blocks[next];
            let (insts, end_at, aside) = (std::mem::take(&mut next.insts), next.end_at, next.aside);
            let end = std::mem::replace(&mut next.end, Terminator::Halt { accumulator: None });
            let block = &mut program.blocks[block];
            block.insts.extend(insts);
            (block.end, block.end_at) = (end, end_at);
            // If either half is of the main line, the whole must stay in sight.
            block.aside = block.aside.filter(|_| aside.is_some());
        }
    }
}

fn keep_reachable_blocks(program: &mut Program) {
    let order = Loops::of(&Flow::of(program)).order;
    let mut old: PrimaryMap<Block, _> =
        std::mem::take(&mut program.blocks).into_iter().map(|it| Some(it.1)).collect();
    let mut renumbered = SecondaryMap::with_default(Program::ENTRY);
    for block in order {
        if let Some(data) = old[block].take() {
            renumbered[block] = program.blocks.push(data);
        }
    }
    for block in program.blocks.values_mut() {
        block.end.targets_mut().for_each(|target| *target = renumbered[*target]);
    }
}
