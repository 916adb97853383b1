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
use crate::ir::analysis::{Flow, Liveness, Loop, Loops, busiest_vars};
use crate::ir::{Block, Program, Var};

/// In instructions. A region that is one loop may be a little larger.
const LARGEST_REGION: usize = 2000;
const LARGEST_WHOLE_LOOP: usize = 3000;
const MOST_JOINS_BESIDE_A_LOOP: usize = 100;
/// A variable costs one for each join at which it is live. A region's should cost no more than this.
const SSA_BUDGET: usize = 3000;
const MOST_CANDIDATES: usize = 512;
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
    pub liveness: Liveness,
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
        for blocks in cut(&program, &flow, &loops) {
            let index = all.len();
            for &block in blocks {
                region_of[block] = index;
            }
            all.push(Region { index, blocks: blocks.to_vec(), entries: Vec::new() });
        }

        for &block in &loops.order {
            let is_elsewhere = |&from: &Block| region_of[from] != region_of[block];
            if block == Program::ENTRY || flow.predecessors[block].iter().any(is_elsewhere) {
                all[region_of[block]].entries.push(block);
            }
        }
        let liveness = Liveness::of_every_read(&program, &flow, &loops);
        Self { program, flow, loops, liveness, all, region_of }
    }

    /// Whether the whole program is one region.
    pub fn is_single(&self) -> bool {
        self.all.len() == 1
    }

    /// Lists as many variables as `region` can afford to keep out of the frame, the busiest first.
    pub fn register_candidates(&self, region: &Region) -> Vec<Var> {
        let mut joins = region.blocks.clone();
        joins.retain(|&block| self.flow.is_join(block));
        let mut budget = SSA_BUDGET;
        let mut candidates = Vec::new();
        for var in busiest_vars(&self.program, &self.loops, &region.blocks, MOST_CANDIDATES) {
            let live_at = |blocks: &[Block]| {
                blocks.iter().filter(|&&block| self.liveness.on_entry(block).contains(var)).count()
            };
            let cost = live_at(&joins) + ENTRY_COST * live_at(&region.entries);
            if cost <= budget || candidates.len() < 2 {
                budget = budget.saturating_sub(cost);
                candidates.push(var);
            }
        }
        candidates
    }

    /// Whether the value of `var` may be needed after a jump to one of `blocks`.
    pub fn is_live_at_any(&self, var: Var, blocks: &[Block]) -> bool {
        blocks.iter().any(|&block| self.liveness.on_entry(block).contains(var))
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

/// Gives the blocks of each region. A loop is cut only if it is too large for one.
fn cut<'a>(program: &Program, flow: &Flow, loops: &'a Loops) -> Vec<&'a [Block]> {
    let mut loop_at = SecondaryMap::<Block, Option<&Loop>>::new();
    for found in &loops.all {
        loop_at[found.header] = Some(found);
    }

    let mut regions = Vec::new();
    let mut start = 0;
    let mut next = 0;
    let mut size = 0;
    let mut joins = 0;
    let mut has_loop = false;
    while let Some(block) = loops.order.get(next) {
        let whole_loop = loop_at[*block].map(|found| loops.blocks(found));
        let whole_loop = whole_loop.filter(|blocks| program.size_of(blocks) <= LARGEST_WHOLE_LOOP);
        let piece = whole_loop.unwrap_or(std::slice::from_ref(block));
        size += program.size_of(piece);
        joins += piece.iter().filter(|&&block| flow.is_join(block)).count();
        has_loop |= whole_loop.is_some();
        // A loop should not lose its registers to the code that happens to lie beside it.
        let is_crowded = has_loop && joins > MOST_JOINS_BESIDE_A_LOOP;
        if next > start && (size > LARGEST_REGION || is_crowded) {
            regions.push(&loops.order[start..next]);
            start = next;
            size = 0;
            joins = 0;
            has_loop = false;
        } else {
            next += piece.len();
        }
    }
    regions.push(&loops.order[start..]);
    regions
}
