//! Cuts a very large program into several functions. A first reading can skip this folder, since an
//! ordinary program stays whole.
//!
//! Cranelift takes more than linear time over one huge function, and building SSA costs variables
//! times joins. So a program is compiled in *regions* of bounded size, each with a bounded number
//! of variables in registers and the rest in the frame.
//!
//! One function cannot jump into another. So a region returns a *continuation*, a number that names
//! the block to run next, and a loop called the `trampoline` calls the region that has that block.

pub mod trampoline;

use std::borrow::Cow;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_entity::SecondaryMap;
use cranelift_module::Module;

use super::ENTRY_SYMBOL;
use super::imports::signature;
use crate::ir::analysis::{Flow, Loops, busiest_vars};
use crate::ir::{Block, Program, Var};

/// A region ends somewhere between half this many instructions and all of them.
const LARGEST_REGION: usize = 2000;
/// In one region, the number of variables times the number of joins should stay under this.
const SSA_BUDGET: usize = 3000;
/// An entry counts as this many joins. A region with many entries is soon left again, so registers
/// would gain it little.
const ENTRY_COST: usize = 8;

/// The blocks that make one function.
pub struct Region {
    /// Its position among the program's regions.
    pub index: usize,
    pub blocks: Vec<Block>,
    /// The blocks at which it can start: the program's first, and those that other regions jump to.
    pub entries: Vec<Block>,
}

/// A program, and how it has been cut.
pub struct Regions<'a> {
    /// This is a copy if the backend had to change it, as when a block was too long for a region.
    pub program: Cow<'a, Program>,
    pub flow: Flow,
    pub loops: Loops,
    pub all: Vec<Region>,
    pub region_of: SecondaryMap<Block, usize>,
}

impl<'a> Regions<'a> {
    /// A block that cannot be reached is in no region, and so is never translated.
    pub fn of(program: &'a Program) -> Self {
        let program = with_short_blocks(program);
        let flow = Flow::of(&program);
        let loops = Loops::of(&flow);

        let mut all = Vec::new();
        let mut region_of = SecondaryMap::new();
        let mut remaining = &loops.order[..];
        while !remaining.is_empty() {
            let (blocks, rest) = remaining.split_at(next_cut(&program, &loops, remaining));
            let index = all.len();
            for &block in blocks {
                region_of[block] = index;
            }
            all.push(Region { index, blocks: blocks.to_vec(), entries: Vec::new() });
            remaining = rest;
        }

        for &block in &loops.order {
            let is_elsewhere = |&from: &Block| region_of[from] != region_of[block];
            if block == Program::ENTRY || flow.predecessors[block].iter().any(is_elsewhere) {
                all[region_of[block]].entries.push(block);
            }
        }
        Self { program, flow, loops, all, region_of }
    }

    /// Whether the whole program is one region.
    pub fn is_single(&self) -> bool {
        self.all.len() == 1
    }

    /// Lists as many variables as `region` can afford to keep out of the frame, the busiest first.
    pub fn register_candidates(&self, region: &Region) -> Vec<Var> {
        let joins = region.blocks.iter().filter(|&&block| self.flow.is_join(block)).count();
        let affordable = SSA_BUDGET / (joins + ENTRY_COST * region.entries.len());
        busiest_vars(&self.program, &self.loops, &region.blocks, affordable.clamp(2, 256))
    }

    pub fn function_name(&self, region: &Region) -> String {
        if self.is_single() {
            ENTRY_SYMBOL.to_owned()
        } else {
            format!("toycc_region{}", region.index)
        }
    }

    /// A single region takes the frame and returns an exit. One of several also takes the number of
    /// an entry, and returns either an exit or a continuation.
    pub fn signature(&self, module: &dyn Module) -> Signature {
        if self.is_single() {
            signature(module, &[I64], I32)
        } else {
            signature(module, &[I64, I32], I64)
        }
    }

    /// Gives what a region returns to have `block` run next. The upper half names the region and
    /// the lower half the entry. The sign bit is set, which tells it from the index of an exit.
    pub fn continuation(&self, block: Block) -> i64 {
        let region = self.region_of[block];
        let entry = self.all[region].entries.iter().position(|&entry| entry == block).unwrap_or(0);
        i64::MIN | (region as i64) << 32 | entry as i64
    }
}

/// A cut can fall only between blocks, so this splits any block that is very long.
fn with_short_blocks(program: &Program) -> Cow<'_, Program> {
    const LONGEST: usize = LARGEST_REGION / 4;
    let mut result = Cow::Borrowed(program);
    for (block, data) in &program.blocks {
        for index in (LONGEST..data.insts.len()).step_by(LONGEST).rev() {
            result.to_mut().split_block(block, index);
        }
    }
    result
}

/// Says how many of `blocks` make the next region. The cut goes through as few loops as it can.
fn next_cut(program: &Program, loops: &Loops, blocks: &[Block]) -> usize {
    let mut size = 0;
    let mut best_cut = 1;
    let mut fewest_loops = u32::MAX;
    for (index, &block) in blocks.iter().enumerate() {
        if size > LARGEST_REGION {
            return best_cut;
        }
        if size >= LARGEST_REGION / 2 {
            let loops_cut = loops.depth[blocks[index - 1]].min(loops.depth[block]);
            if loops_cut <= fewest_loops {
                fewest_loops = loops_cut;
                best_cut = index;
            }
        }
        size += program.size_of(&[block]);
    }
    blocks.len()
}
