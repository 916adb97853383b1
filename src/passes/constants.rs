//! Replaces each variable that is never assigned by its starting value.
//!
//! Toy and SML programs keep their constants in cells, as in `one 1`. After this pass,
//! `acc = sub acc, one` reads `acc = sub acc, 1.0`, which later passes can do more with.

use cranelift_entity::SecondaryMap;

use crate::ir::{Operand, Program, Var};

/// Finds the variables that are assigned anywhere, and then replaces every use of the others.
pub fn inline_constants(program: &mut Program) {
    let mut is_assigned = SecondaryMap::<Var, bool>::new();
    for block in program.blocks.values() {
        for inst in &block.insts {
            if let Some(var) = inst.op.result() {
                is_assigned[var] = true;
            }
        }
    }

    let inline = |operand: &mut Operand| {
        if let Operand::Var(var) = *operand
            && !is_assigned[var]
        {
            *operand = Operand::Const(program.vars[var].initial);
        }
    };
    for block in program.blocks.values_mut() {
        for inst in &mut block.insts {
            for operand in inst.op.operands_mut() {
                inline(operand);
            }
        }
        for operand in block.end.operands_mut() {
            inline(operand);
        }
    }
}
