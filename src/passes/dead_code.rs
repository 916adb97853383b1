//! Dead code elimination: removes the assignments whose value is never read.
//!
//! A variable is *live* at a point if some path from there reads it before assigning it again. An
//! assignment to a variable that is not live just after it is *dead*. Any other kind of instruction
//! has an effect, and stays.

use crate::ir::Program;
use crate::ir::analysis::{Flow, Liveness, Loops};

/// Walks each block backwards, since what is live at a point depends on what comes after it.
pub fn remove_dead_code(program: &mut Program) {
    let flow = Flow::of(program);
    let liveness = Liveness::of(program, &flow, &Loops::of(&flow));
    for &block in &flow.order {
        let block = &mut program.blocks[block];
        let mut live = liveness.before_end(block);
        // `retain` goes from first to last, so the list is turned round for it, and then back.
        block.insts.reverse();
        block.insts.retain(|inst| {
            let is_needed = live.needs(&inst.op);
            live.step_back(&inst.op);
            is_needed
        });
        block.insts.reverse();
    }
}
