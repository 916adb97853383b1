//! Which variables hold a value that may still matter.
//!
//! Only the busiest variables are followed, and the others count as always live. That keeps the
//! cost linear in a program with thousands of them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::{Flow, Loops, Worklist};
use crate::ir::{BasicBlock, Block, Op, Operand, Program, Var};

/// Up to `count` of the variables in `blocks`, those used most first. A use in a loop counts more.
pub fn busiest_vars(program: &Program, loops: &Loops, blocks: &[Block], count: usize) -> Vec<Var> {
    let mut uses = BTreeMap::<Var, u64>::new();
    for &block in blocks {
        let data = &program.blocks[block];
        let weight = if data.cold { 1 } else { 8u64.pow(loops.depth[block]) };
        let in_insts = data.insts.iter().flat_map(|inst| inst.op.vars());
        for var in in_insts.chain(data.end.operands().filter_map(Operand::var)) {
            *uses.entry(var).or_default() += weight;
        }
    }
    let mut vars: Vec<(Var, u64)> = uses.into_iter().collect();
    vars.sort_by_key(|&(_, uses)| Reverse(uses));
    vars.into_iter().take(count).map(|(var, _)| var).collect()
}

type Bits = [u64; 4];

pub struct Liveness {
    bit: SecondaryMap<Var, Option<u8>>,
    on_entry: SecondaryMap<Block, Bits>,
}

/// The live variables at one point.
#[derive(Clone, Copy)]
pub struct Live<'a> {
    bit: &'a SecondaryMap<Var, Option<u8>>,
    bits: Bits,
}

impl Liveness {
    pub fn of(program: &Program, flow: &Flow, loops: &Loops) -> Self {
        let mut liveness = Self { bit: SecondaryMap::new(), on_entry: SecondaryMap::new() };
        for (bit, var) in (0..=u8::MAX).zip(busiest_vars(program, loops, &flow.order, 256)) {
            liveness.bit[var] = Some(bit);
        }
        let mut worklist = Worklist::backward(flow);
        while let Some(block) = worklist.pop() {
            let data = &program.blocks[block];
            let mut live = liveness.before_end(data);
            data.insts.iter().rev().for_each(|inst| live.step_back(&inst.op));
            let bits = live.bits;
            if std::mem::replace(&mut liveness.on_entry[block], bits) != bits {
                flow.predecessors[block].iter().for_each(|&earlier| worklist.push(earlier));
            }
        }
        liveness
    }

    pub fn on_entry(&self, block: Block) -> Live<'_> {
        Live { bit: &self.bit, bits: self.on_entry[block] }
    }

    /// Just before the block's terminator.
    pub fn before_end(&self, block: &BasicBlock) -> Live<'_> {
        let either = |a: Bits, target| std::array::from_fn(|i| a[i] | self.on_entry[target][i]);
        let mut live = Live { bit: &self.bit, bits: block.end.targets().fold([0; 4], either) };
        block.end.operands().filter_map(Operand::var).for_each(|var| live.set(var, true));
        live
    }
}

impl Live<'_> {
    pub fn contains(&self, var: Var) -> bool {
        self.bit[var].is_none_or(|bit| self.bits[usize::from(bit / 64)] >> (bit % 64) & 1 == 1)
    }

    /// Whether `op`, just before this point, has an effect or a result that is used.
    pub fn needs(&self, op: &Op) -> bool {
        !matches!(op, Op::Assign(var, _) if !self.contains(*var))
    }

    /// Moves from just after `op` to just before it.
    pub fn step_back(&mut self, op: &Op) {
        if self.needs(op) {
            op.result().into_iter().for_each(|var| self.set(var, false));
            op.operands().filter_map(Operand::var).for_each(|var| self.set(var, true));
        }
    }

    fn set(&mut self, var: Var, live: bool) {
        if let Some(bit) = self.bit[var] {
            let word = &mut self.bits[usize::from(bit / 64)];
            *word = *word & !(1 << (bit % 64)) | u64::from(live) << (bit % 64);
        }
    }
}
