//! Removes the assignments whose value is never read.

use crate::ir::Program;
use crate::ir::analysis::{Flow, Liveness, Loops};

pub fn remove_dead_code(program: &mut Program) {
    let flow = Flow::of(program);
    let liveness = Liveness::of(program, &flow, &Loops::of(&flow));
    for &block in &flow.order {
        let block = &mut program.blocks[block];
        let mut live = liveness.before_end(block);
        block.insts.reverse();
        block.insts.retain(|inst| {
            let is_needed = live.needs(&inst.op);
            live.step_back(&inst.op);
            is_needed
        });
        block.insts.reverse();
    }
}
