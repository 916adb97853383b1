//! Simplifies the control-flow graph, and puts the blocks that are left in a readable order.
//!
//! Front ends and other passes make blocks freely, and leave some that are empty or that nothing
//! leads to. Clearing up here keeps each of them simple.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::ir::analysis::{Flow, Loops};
use crate::ir::{BasicBlock, Block, Program, Terminator};

/// The most empty blocks that one jump is taken past. They may jump in a circle, so there is a bound.
const MOST_SKIPPED: usize = 7;

/// Tidies the graph. The blocks are numbered afresh, so any analysis made before is out of date.
pub fn tidy(program: &mut Program) {
    skip_empty_blocks(program);
    merge_blocks(program);
    keep_reachable_blocks(program);
}

/// Where a jump leads to a block that only jumps again, makes it go straight to the end of the chain.
fn skip_empty_blocks(program: &mut Program) {
    let mut destinations = PrimaryMap::<Block, Block>::with_capacity(program.blocks.len());
    for block in program.blocks.keys() {
        destinations.push(destination(program, block));
    }
    for block in program.blocks.values_mut() {
        for target in block.end.targets_mut() {
            *target = destinations[*target];
        }
        // A branch whose ways all lead to one block has nothing to decide.
        if let Some(target) = only_target(&block.end) {
            block.end = Terminator::Jump(target);
        }
    }
}

/// The block that a jump to `block` may as well go to.
fn destination(program: &Program, mut block: Block) -> Block {
    for _ in 0..MOST_SKIPPED {
        let data = &program.blocks[block];
        let Terminator::Jump(next) = data.end else { break };
        // An empty cold block may be all that says that the way through it is rare.
        let marks_a_rare_path = data.cold && !program.blocks[next].cold;
        let can_be_skipped = data.insts.is_empty() && !marks_a_rare_path;
        if !can_be_skipped {
            break;
        }
        block = next;
    }
    block
}

fn only_target(end: &Terminator) -> Option<Block> {
    let first = end.targets().next()?;
    if end.targets().all(|target| target == first) { Some(first) } else { None }
}

/// Where a block jumps to one that has no other predecessor, makes one block of the two.
fn merge_blocks(program: &mut Program) {
    let flow = Flow::of(program);
    for &block in &flow.order {
        while let Terminator::Jump(next) = program.blocks[block].end
            && !flow.is_join(next)
        {
            let second = take_block(program, next);
            let first = &mut program.blocks[block];
            first.insts.extend(second.insts);
            first.end = second.end;
            first.end_at = second.end_at;
            // The pages fold the whole away only if they would have folded both halves.
            if second.aside.is_none() {
                first.aside = None;
            }
        }
    }
}

/// Drops the blocks that cannot be reached, and orders the others so that each loop's are together.
fn keep_reachable_blocks(program: &mut Program) {
    let order = Loops::of(&Flow::of(program)).order;
    let mut kept = PrimaryMap::with_capacity(order.len());
    let mut renumbered = SecondaryMap::with_default(Program::ENTRY);
    for block in order {
        renumbered[block] = kept.push(take_block(program, block));
    }
    program.blocks = kept;
    for block in program.blocks.values_mut() {
        for target in block.end.targets_mut() {
            *target = renumbered[*target];
        }
    }
}

/// Moves a block out of the program, and leaves an empty one in its place.
fn take_block(program: &mut Program, block: Block) -> BasicBlock {
    let data = &mut program.blocks[block];
    let halt = Terminator::Halt { accumulator: None };
    let empty = BasicBlock::new("", Vec::new(), halt, data.end_at);
    std::mem::replace(data, empty)
}
