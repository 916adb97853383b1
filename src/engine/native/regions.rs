//! Cuts a large program into functions.
//!
//! Cranelift takes more than linear time over one huge function, and building SSA costs variables
//! times joins. So a program is compiled in *regions* of bounded size, each with a bounded number of
//! variables in registers and the rest in the frame. An ordinary program is a single region.

use std::borrow::Cow;
use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::{Flow, Loops, busiest_vars};
use crate::ir::{BinaryOp, Block, Expr, Number, Op, Operand, Program, Var, Variable};

/// In instructions. A region ends somewhere between half this and all of it.
const LARGEST_REGION: usize = 2000;
/// Variables times joins, in one region.
const SSA_BUDGET: usize = 3000;
/// In joins. A region with many entries is soon left again, so registers would gain it little.
const ENTRY_COST: usize = 8;

/// Such a loop outgrows the processor's cache of decoded instructions, and then it is the bytes of code
/// and of constants that take the time.
pub fn is_long_loop(program: &Program, blocks: &[Block]) -> bool {
    program.size_of(blocks) > 600
}

pub struct Region {
    pub blocks: Vec<Block>,
    /// The blocks that other regions jump to.
    pub entries: Vec<Block>,
    pub in_registers: Vec<Var>,
}

pub struct Regions<'a> {
    pub program: Cow<'a, Program>,
    pub flow: Flow,
    pub loops: Loops,
    pub all: Vec<Region>,
    pub region_of: SecondaryMap<Block, usize>,
}

impl<'a> Regions<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut program = with_short_blocks(program);
        let flow = Flow::of(&program);
        let loops = Loops::of(&flow);
        pool_floats(&mut program, &loops);
        let mut region_of = SecondaryMap::new();
        let mut all = Vec::new();
        let mut rest = &loops.order[..];
        while !rest.is_empty() {
            let blocks;
            (blocks, rest) = rest.split_at(cut(&program, &loops, rest));
            blocks.iter().for_each(|&block| region_of[block] = all.len());
            all.push(Region {
                blocks: blocks.to_vec(),
                entries: Vec::new(),
                in_registers: Vec::new(),
            });
        }
        for &block in &loops.order {
            let is_foreign = |&from: &Block| region_of[from] != region_of[block];
            if block == Program::ENTRY || flow.predecessors[block].iter().any(is_foreign) {
                all[region_of[block]].entries.push(block);
            }
        }
        for region in &mut all {
            let joins = region.blocks.iter().filter(|&&block| flow.is_join(block)).count();
            let count = SSA_BUDGET / (joins + ENTRY_COST * region.entries.len());
            region.in_registers =
                busiest_vars(&program, &loops, &region.blocks, count.clamp(2, 256));
        }
        Self { program, flow, loops, all, region_of }
    }

    pub fn is_in_hot_loop(&self, block: Block) -> bool {
        self.loops.depth[block] > 0 && !self.program.blocks[block].cold
    }

    /// What a region returns to have `block` run next. Exits are never negative.
    pub fn ticket(&self, block: Block) -> i64 {
        let region = self.region_of[block];
        let entry = self.all[region].entries.iter().position(|&entry| entry == block).unwrap_or(0);
        i64::MIN | (region as i64) << 32 | entry as i64
    }
}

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

/// Gives each float constant of a long loop a variable. Cranelift would give each use its own copy
/// among the code.
fn pool_floats(program: &mut Cow<Program>, loops: &Loops) {
    const MOST_POOLED: usize = 256;
    let mut pool = BTreeMap::new();
    for found in loops.hot_innermost(program) {
        if !is_long_loop(program, loops.blocks(found)) {
            continue;
        }
        let Program { blocks, vars, .. } = program.to_mut();
        for &block in loops.blocks(found) {
            let operands = blocks[block].insts.iter_mut().flat_map(|inst| match &mut inst.op {
                // A known divisor may spare the division.
                Op::Assign(
                    _,
                    Expr::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, a, b),
                ) => Some([a, b]),
                _ => None,
            });
            for operand in operands.flatten() {
                if let Operand::Const(initial @ Number::Float(_)) = *operand
                    && pool.len() < MOST_POOLED
                {
                    let new = || vars.push(Variable { name: "constant".into(), initial });
                    *operand = Operand::Var(*pool.entry(initial.to_bits()).or_insert_with(new));
                }
            }
        }
    }
}

/// How many of `blocks` make the next region. The cut goes through as few loops as it can.
fn cut(program: &Program, loops: &Loops, blocks: &[Block]) -> usize {
    let mut size = 0;
    let mut best = (u32::MAX, 1);
    for (index, &block) in blocks.iter().enumerate() {
        if size > LARGEST_REGION {
            return best.1;
        } else if size >= LARGEST_REGION / 2 {
            let depth = loops.depth[blocks[index - 1]].min(loops.depth[block]);
            best = if depth <= best.0 { (depth, index) } else { best };
        }
        size += program.size_of(&[block]);
    }
    blocks.len()
}
