//! Reaches the frame's words by short offsets.
//!
//! x86 has a short form for an offset of one byte, which reaches 32 words around a register. So the
//! frame is seen through *windows* of that size, each with a *base* at its middle. A long loop
//! keeps the bases of its busiest windows in registers, and other code has only the first.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{InstBuilder, Value};

use super::integers::opaque;
use super::{Tuner, commonest};
use crate::engine::describe;
use crate::engine::native::translate::{Address, WORD_BYTES};
use crate::ir::{Block, Expr, Op};

const WINDOW_WORDS: usize = 32;
/// A long loop has bases for this many windows besides the first.
const MOST_WINDOWS: usize = 3;

/// The base of each window that has one, by the window's number.
#[derive(Default)]
pub struct Bases(BTreeMap<usize, Value>);

impl Bases {
    /// A slot whose own window has no base is reached from the first, by a long offset.
    pub fn address(&self, slot: usize) -> Address {
        let own = slot / WINDOW_WORDS;
        let window = if self.0.contains_key(&own) { own } else { 0 };
        Address { base: self.0[&window], offset: slot as i32 * WORD_BYTES - middle(window) }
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

    /// Unlike the function's parameter, a base is tied to no register. Cranelift can leave it in
    /// one that calls preserve, and need not move it to and fro in a loop.
    fn make_base(&mut self, window: usize) {
        let distance = self.int(i64::from(middle(window)));
        let base = self.builder.ins().iadd(self.frame, distance);
        self.extra.bases.0.insert(window, opaque(&mut self.builder, base));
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
