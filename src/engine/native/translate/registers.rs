//! Decides which variables a crowded loop keeps in the frame.
//!
//! Given far more values than registers, Cranelift's allocator stores and reloads even temporaries. A
//! variable left in the frame costs one store for each assignment, and is read by the instruction
//! that uses it.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::native::regions::{Region, Regions};
use crate::ir::analysis::Loop;
use crate::ir::{Block, Operand, Program, Type, Var};

/// A loop is crowded if it carries more variables than this of one type. It then keeps only a few.
const CROWD: usize = 20;
const KEPT: usize = 4;
/// A value that is read within this many instructions of being made is a temporary.
const SOON: usize = 32;
/// A loop with others inside it is judged only if it has this many instructions of its own.
const LONG: usize = 300;

/// Those of the region's candidates that are to be Cranelift variables.
pub fn choose(regions: &Regions, region: &Region) -> Vec<Var> {
    let Regions { program, loops, .. } = regions;
    let (mut evicted, mut protected) = (BTreeSet::<Var>::new(), BTreeSet::new());
    let (first, last) = (region.blocks[0], region.blocks[region.blocks.len() - 1]);
    let blocks: BTreeSet<_> = region.blocks.iter().collect();
    let is_here = |found: &&Loop| {
        blocks.contains(&found.header)
            || loops.contains(found, first)
            || loops.contains(found, last)
    };
    for found in loops.all.iter().filter(is_here) {
        let is_own = |&&block: &&Block| {
            loops.contains(found, block)
                && loops.depth[block] == loops.depth[found.header]
                && !program.blocks[block].cold
        };
        let own: Vec<_> = region.blocks.iter().filter(is_own).copied().collect();
        if !found.is_innermost && program.size_of(&own) < LONG {
            continue;
        }

        let carried = long_lived(program, &own);
        for ty in [Type::Int, Type::Float] {
            // The candidates come busiest first.
            let is_carried = |var: &&Var| carried.contains(var) && program.type_of(**var) == ty;
            let of_type: Vec<Var> =
                region.in_registers.iter().filter(is_carried).copied().collect();
            if of_type.len() > CROWD {
                evicted.extend(&of_type[KEPT..]);
            } else {
                protected.extend(of_type);
            }
        }
    }
    let stays = |var: &Var| !evicted.contains(var) || protected.contains(var);
    region.in_registers.iter().copied().filter(stays).collect()
}

/// The variables that `blocks` read before assigning them, or long after.
fn long_lived(program: &Program, blocks: &[Block]) -> BTreeSet<Var> {
    let mut assigned_at = BTreeMap::<Var, usize>::new();
    let mut found = BTreeSet::new();
    let insts = blocks.iter().flat_map(|&block| &program.blocks[block].insts);
    for (now, inst) in insts.enumerate() {
        let is_old = |var: &Var| assigned_at.get(var).is_none_or(|&then| now - then > SOON);
        found.extend(inst.op.operands().filter_map(Operand::var).filter(is_old));
        assigned_at.extend(inst.op.result().map(|var| (var, now)));
    }
    found
}
