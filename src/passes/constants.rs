//! Replaces each variable that is never assigned by its starting value.

use cranelift_entity::SecondaryMap;

use crate::ir::{Operand, Program, Var};

pub fn inline_constants(program: &mut Program) {
    let mut is_assigned = SecondaryMap::<Var, bool>::new();
    for inst in program.blocks.values().flat_map(|block| &block.insts) {
        inst.op.result().into_iter().for_each(|var| is_assigned[var] = true);
    }
    for block in program.blocks.values_mut() {
        let in_insts = block.insts.iter_mut().flat_map(|inst| inst.op.operands_mut());
        for operand in in_insts.chain(block.end.operands_mut()) {
            if let Some(var) = operand.var().filter(|&var| !is_assigned[var]) {
                *operand = Operand::Const(program.vars[var].initial);
            }
        }
    }
}
