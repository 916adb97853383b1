//! Decides which variables a crowded loop keeps in the frame.
//!
//! Given far more values than registers, Cranelift's allocator stores and reloads even temporaries.
//! A variable left in the frame costs one store for each assignment, and is read by the instruction
//! that uses it.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::native::regions::{Region, Regions};
use crate::ir::analysis::Loop;
use crate::ir::{Block, Operand, Program, Type, Var};

/// A loop is crowded if it carries more variables than this of one type.
const CROWD: usize = 20;
/// A crowded loop keeps this many of them in registers.
const KEPT: usize = 4;
/// A value that is read within this many instructions of being made is a temporary.
const SOON: usize = 32;
/// A loop with others inside it is judged only if it has this many instructions of its own.
const LONG: usize = 300;

/// Lists those of the region's candidates that are to be Cranelift variables.
pub fn choose(regions: &Regions, region: &Region) -> Vec<Var> {
    let program = &regions.program;
    let mut candidates = regions.register_candidates(region);
    // A variable that one loop would spill stays in a register if another loop has room for it.
    let mut spilled = BTreeSet::<Var>::new();
    let mut protected = BTreeSet::<Var>::new();
    for found in loops_in(regions, region) {
        let own_blocks = own_hot_blocks(regions, region, found);
        if !found.is_innermost && program.size_of(&own_blocks) < LONG {
            continue;
        }
        let carried = long_lived(program, &own_blocks);
        for ty in [Type::Int, Type::Float] {
            let mut busiest_first = candidates.clone();
            busiest_first.retain(|&var| carried.contains(&var) && program.type_of(var) == ty);
            if busiest_first.len() > CROWD {
                spilled.extend(&busiest_first[KEPT..]);
            } else {
                protected.extend(busiest_first);
            }
        }
    }
    candidates.retain(|var| !spilled.contains(var) || protected.contains(var));
    candidates
}

/// Lists the loops that lie in `region`, wholly or in part.
fn loops_in<'a>(regions: &'a Regions, region: &Region) -> Vec<&'a Loop> {
    let loops = &regions.loops;
    let first = region.blocks[0];
    let last = region.blocks[region.blocks.len() - 1];
    let mut here = Vec::new();
    for found in &loops.all {
        let starts_here = regions.region_of[found.header] == region.index;
        if starts_here || loops.contains(found, first) || loops.contains(found, last) {
            here.push(found);
        }
    }
    here
}

/// Lists the region's blocks that are in this loop and in no loop inside it, but for cold ones.
fn own_hot_blocks(regions: &Regions, region: &Region, found: &Loop) -> Vec<Block> {
    let loops = &regions.loops;
    let mut blocks = Vec::new();
    for &block in &region.blocks {
        let is_own =
            loops.contains(found, block) && loops.depth[block] == loops.depth[found.header];
        if is_own && !regions.program.blocks[block].cold {
            blocks.push(block);
        }
    }
    blocks
}

/// Finds the variables that `blocks` read before assigning them, or long after.
fn long_lived(program: &Program, blocks: &[Block]) -> BTreeSet<Var> {
    let mut assigned_at = BTreeMap::<Var, usize>::new();
    let mut found = BTreeSet::new();
    let insts = blocks.iter().flat_map(|&block| &program.blocks[block].insts);
    for (now, inst) in insts.enumerate() {
        for var in inst.op.operands().filter_map(Operand::var) {
            let is_temporary = assigned_at.get(&var).is_some_and(|&then| now - then <= SOON);
            if !is_temporary {
                found.insert(var);
            }
        }
        if let Some(var) = inst.op.result() {
            assigned_at.insert(var, now);
        }
    }
    found
}
