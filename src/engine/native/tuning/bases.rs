//! Reaches the frame's words by short offsets.
//!
//! x86 has a short form for an offset of one byte, which reaches 32 words around a register. So the
//! frame is seen through *windows* of that size, each with a *base* at its middle. A long loop
//! keeps the bases of its busiest windows in registers, and other code has only the first.
//!
//! The first base is live all through the function, and in a large one Cranelift may leave it on the
//! stack. So each innermost loop gets a copy of its own, which is short-lived and much used.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Variable;

use super::integers::opaque;
use super::{Tuner, commonest};
use crate::engine::describe;
use crate::engine::native::translate::{Address, WORD_BYTES};
use crate::ir::{Block, Expr, Op};

const WINDOW_WORDS: usize = 32;
/// A long loop has bases for this many windows besides the first.
const MOST_WINDOWS: usize = 3;

#[derive(Default)]
pub struct Bases {
    /// The base of each window that has one, by the window's number.
    of_window: BTreeMap<usize, Value>,
    /// The blocks of the innermost loops, and the variable for their copy of the first base.
    inner_loops: Option<(BTreeSet<Block>, Variable)>,
    /// That copy, while one of those blocks is being translated.
    copy_of_first: Option<Value>,
}

impl Bases {
    /// A slot whose own window has no base is reached from the first, by a long offset.
    pub fn address(&self, slot: usize) -> Address {
        let own = slot / WINDOW_WORDS;
        let window = if self.of_window.contains_key(&own) { own } else { 0 };
        let base = match self.copy_of_first {
            Some(copy) if window == 0 => copy,
            _ => self.of_window[&window],
        };
        Address { base, offset: slot as i32 * WORD_BYTES - middle(window) }
    }
}

/// Gives the distance in bytes from the frame's start to the middle of a window.
fn middle(window: usize) -> i32 {
    (window * WINDOW_WORDS + WINDOW_WORDS / 2) as i32 * WORD_BYTES
}

impl Tuner<'_, '_> {
    /// Computes the bases, at the start of the function.
    pub(super) fn make_bases(&mut self, hot_blocks: &[Block], has_long_loop: bool) {
        self.make_base(0);
        let loops = &self.shared.regions.loops;
        let innermost = loops.hot_innermost(self.program);
        let blocks = innermost.iter().flat_map(|found| loops.blocks(found)).copied().collect();
        self.extra.bases.inner_loops = Some((blocks, self.builder.declare_var(I64)));
        self.copy_first_base();
        if has_long_loop && self.is_x86() {
            let mut windows = Vec::new();
            for slot in self.slots_used_in(hot_blocks) {
                if slot >= WINDOW_WORDS {
                    windows.push(slot / WINDOW_WORDS);
                }
            }
            for window in commonest(windows, MOST_WINDOWS) {
                self.make_base(window);
            }
        }
    }

    /// Chooses the first base for the code of `block`, or with `None`, for code that is in no block.
    pub(super) fn choose_base(&mut self, block: Option<Block>) {
        let bases = &mut self.extra.bases;
        bases.copy_of_first = match (&bases.inner_loops, block) {
            (Some((blocks, copy)), Some(block)) if blocks.contains(&block) => {
                Some(self.builder.use_var(*copy))
            }
            _ => None,
        };
    }

    /// For the end of `block`.
    pub(super) fn copy_base_before_loop(&mut self, block: Block) {
        let Some((blocks, _)) = &self.extra.bases.inner_loops else { return };
        let mut targets = self.program.blocks[block].end.targets();
        if !blocks.contains(&block) && targets.any(|target| blocks.contains(&target)) {
            self.copy_first_base();
        }
    }

    /// Adding 0 makes a new value. It is hidden, or Cranelift would fold the sum into each address.
    fn copy_first_base(&mut self) {
        let Some((_, copy)) = self.extra.bases.inner_loops else { return };
        let sum = self.builder.ins().iadd_imm_s(self.extra.bases.of_window[&0], 0);
        let value = opaque(&mut self.builder, sum);
        self.builder.def_var(copy, value);
    }

    /// Unlike the function's parameter, a base is tied to no register. Cranelift can leave it in
    /// one that calls preserve, and need not move it to and fro in a loop.
    fn make_base(&mut self, window: usize) {
        let distance = self.int(i64::from(middle(window)));
        let base = self.builder.ins().iadd(self.frame, distance);
        self.extra.bases.of_window.insert(window, opaque(&mut self.builder, base));
    }

    /// Lists a slot once for each time that `blocks` name it.
    fn slots_used_in(&self, blocks: &[Block]) -> Vec<usize> {
        let mut slots = Vec::new();
        for &block in blocks {
            for inst in &self.program.blocks[block].insts {
                for var in inst.op.vars() {
                    if !self.variables.contains_key(&var) {
                        slots.push(describe::slot(self.program, var));
                    }
                }
                if let Op::Store { address, .. } | Op::Assign(_, Expr::Load(address)) = inst.op {
                    slots.extend(self.constant_cell_slot(address));
                }
            }
        }
        slots
    }
}
