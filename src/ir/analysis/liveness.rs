//! Liveness analysis: which variables hold a value that may still matter.
//!
//! A variable is *live* at a point if some path from there reads it before assigning it again. That
//! depends on what comes later, so the analysis works backwards. What is live at the end of a block is
//! whatever is live on entry to any of its successors. Going up through the block, an assignment makes
//! its variable dead, and a read makes it live. A loop feeds into itself, so blocks are visited again
//! until nothing changes.
//!
//! Only the busiest variables are followed, and the others count as always live. That keeps the
//! cost linear in a program with thousands of them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::{Flow, Loops, Worklist};
use crate::ir::{BasicBlock, Block, Op, Operand, Program, Var};

/// A guess at how often a loop's body runs for each time that the loop is entered.
const TRIPS_OF_A_LOOP: u64 = 8;
/// How many variables are followed. Each has a bit in a [`BitSet`].
const MOST_FOLLOWED: usize = 1024;

/// Up to `count` of the variables in `blocks`, those used most first. A use in a loop counts more.
pub fn busiest_vars(program: &Program, loops: &Loops, blocks: &[Block], count: usize) -> Vec<Var> {
    let mut uses = BTreeMap::<Var, u64>::new();
    for &block in blocks {
        let data = &program.blocks[block];
        let weight = if data.cold { 1 } else { TRIPS_OF_A_LOOP.pow(loops.depth[block]) };
        for inst in &data.insts {
            for var in inst.op.vars() {
                *uses.entry(var).or_default() += weight;
            }
        }
        for var in data.end.operands().filter_map(Operand::var) {
            *uses.entry(var).or_default() += weight;
        }
    }
    let mut vars: Vec<(Var, u64)> = uses.into_iter().collect();
    vars.sort_by_key(|&(_, uses)| Reverse(uses));
    vars.into_iter().take(count).map(|(var, _)| var).collect()
}

/// The variables that are live on entry to each block.
pub struct Liveness {
    /// The bit of each variable that is followed.
    bit_of: SecondaryMap<Var, Option<u16>>,
    on_entry: SecondaryMap<Block, BitSet>,
    /// The variables that are followed, the busiest first. Each one's index is its bit.
    followed: Vec<Var>,
    dead_code: DeadCode,
}

/// What is to become of an assignment whose result is never read.
#[derive(Clone, Copy, PartialEq)]
enum DeadCode {
    WillGo,
    WillRun,
}

/// The variables that are live at one point.
#[derive(Clone, Copy)]
pub struct Live<'a> {
    bit_of: &'a SecondaryMap<Var, Option<u16>>,
    bits: BitSet,
    dead_code: DeadCode,
}

impl Liveness {
    /// Analyses a program. `flow` and `loops` must be those of the same program.
    pub fn of(program: &Program, flow: &Flow, loops: &Loops) -> Self {
        Self::analyse(program, flow, loops, DeadCode::WillGo)
    }

    /// The same, but a variable is live even if only a dead assignment reads it. That matters if the
    /// assignment is going to run, since it may be a division that needs its divisor.
    pub fn of_every_read(program: &Program, flow: &Flow, loops: &Loops) -> Self {
        Self::analyse(program, flow, loops, DeadCode::WillRun)
    }

    fn analyse(program: &Program, flow: &Flow, loops: &Loops, dead_code: DeadCode) -> Self {
        let followed = busiest_vars(program, loops, &flow.order, MOST_FOLLOWED);
        let mut bit_of = SecondaryMap::new();
        for (bit, &var) in followed.iter().enumerate() {
            bit_of[var] = Some(bit as u16);
        }
        let mut liveness = Self { bit_of, on_entry: SecondaryMap::new(), followed, dead_code };

        let mut worklist = Worklist::backward(flow);
        while let Some(block) = worklist.pop() {
            let data = &program.blocks[block];
            let mut live = liveness.before_end(data);
            for inst in data.insts.iter().rev() {
                live.step_back(&inst.op);
            }
            let has_changed = live.bits != liveness.on_entry[block];
            if has_changed {
                liveness.on_entry[block] = live.bits;
                for &predecessor in &flow.predecessors[block] {
                    worklist.push(predecessor);
                }
            }
        }
        liveness
    }

    /// What is live just before the block's first instruction.
    pub fn on_entry(&self, block: Block) -> Live<'_> {
        Live { bit_of: &self.bit_of, bits: self.on_entry[block], dead_code: self.dead_code }
    }

    /// Each variable that is followed, the busiest first, and on entry to how many of `blocks` it is live.
    pub fn extents(&self, blocks: &[Block]) -> Vec<(Var, usize)> {
        let mut extents: Vec<(Var, usize)> = self.followed.iter().map(|&var| (var, 0)).collect();
        for &block in blocks {
            for (index, &word) in self.on_entry[block].words.iter().enumerate() {
                let mut bits_left = word;
                while bits_left != 0 {
                    extents[64 * index + bits_left.trailing_zeros() as usize].1 += 1;
                    bits_left &= bits_left - 1;
                }
            }
        }
        extents
    }

    /// What is live just before the block's terminator.
    pub fn before_end(&self, block: &BasicBlock) -> Live<'_> {
        let mut live =
            Live { bit_of: &self.bit_of, bits: BitSet::default(), dead_code: self.dead_code };
        for target in block.end.targets() {
            live.bits.insert_all(&self.on_entry[target]);
        }
        for operand in block.end.operands() {
            live.note_read(operand);
        }
        live
    }
}

impl Live<'_> {
    /// Whether `var` is live here.
    pub fn contains(&self, var: Var) -> bool {
        match self.bit_of[var] {
            Some(bit) => self.bits.contains(bit),
            None => true,
        }
    }

    /// Whether `op`, just before this point, has an effect or a result that is used.
    pub fn needs(&self, op: &Op) -> bool {
        match *op {
            Op::Assign(var, _) => self.contains(var),
            _ => true,
        }
    }

    /// Moves from just after `op` to just before it.
    pub fn step_back(&mut self, op: &Op) {
        // What a dead assignment reads is not made live by it.
        if self.dead_code == DeadCode::WillGo && !self.needs(op) {
            return;
        }
        if let Some(var) = op.result()
            && let Some(bit) = self.bit_of[var]
        {
            self.bits.remove(bit);
        }
        for operand in op.operands() {
            self.note_read(operand);
        }
    }

    fn note_read(&mut self, operand: Operand) {
        if let Operand::Var(var) = operand
            && let Some(bit) = self.bit_of[var]
        {
            self.bits.insert(bit);
        }
    }
}

/// A set of the numbers below [`MOST_FOLLOWED`], which is copied without allocating.
#[derive(Clone, Copy, Default, PartialEq)]
struct BitSet {
    words: [u64; MOST_FOLLOWED / 64],
}

impl BitSet {
    fn contains(&self, bit: u16) -> bool {
        self.words[usize::from(bit / 64)] & (1 << (bit % 64)) != 0
    }

    fn insert(&mut self, bit: u16) {
        self.words[usize::from(bit / 64)] |= 1 << (bit % 64);
    }

    fn remove(&mut self, bit: u16) {
        self.words[usize::from(bit / 64)] &= !(1 << (bit % 64));
    }

    fn insert_all(&mut self, other: &Self) {
        for (word, other_word) in self.words.iter_mut().zip(other.words) {
            *word |= other_word;
        }
    }
}
