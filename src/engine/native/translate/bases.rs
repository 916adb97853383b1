//! How the frame's words are addressed.
//!
//! x86 has a short form for an offset of one byte, which reaches 32 words around a register. So the frame
//! is seen through *windows* of that size, each with a base at its middle. A long loop keeps the
//! bases of its busiest windows in registers, and other code has only the first.

use std::collections::BTreeMap;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::constants::commonest;
use super::{Translator, arithmetic};
use crate::engine::describe;
use crate::ir::{Block, Expr, Number, Op, Operand};
use crate::runtime::frame;

const WINDOW_WORDS: usize = 32;
const MOST_WINDOWS: usize = 3;

/// By the number of the window. The first is always there.
pub type Bases = BTreeMap<usize, Value>;

/// In bytes from the frame's start.
fn middle(window: usize) -> i32 {
    ((window * WINDOW_WORDS + WINDOW_WORDS / 2) * 8) as i32
}

impl Translator<'_, '_, '_> {
    /// Unlike the function's parameter, a base is tied to no register. Cranelift can leave it in one
    /// that calls preserve, and need not move it to and fro in a loop.
    pub(super) fn add_base(&mut self, frame: Value, window: usize) {
        let distance = self.b.ins().iconst(I64, i64::from(middle(window)));
        let base = self.b.ins().iadd(frame, distance);
        self.bases.insert(window, arithmetic::opaque(&mut self.b, base));
    }

    pub(super) fn add_bases_for_long_loop(&mut self, frame: Value, blocks: &[Block]) {
        let ops = blocks.iter().flat_map(|&block| &self.program.blocks[block].insts);
        let slots = ops.flat_map(|inst| {
            let in_frame = inst.op.vars().filter(|var| !self.variables.contains_key(var));
            let cell = match inst.op {
                Op::Store { address, .. } | Op::Assign(_, Expr::Load(address)) => {
                    self.cell_slot(address)
                }
                _ => None,
            };
            in_frame.map(|var| describe::slot(self.program, var)).chain(cell)
        });
        let windows = slots.map(|slot| slot / WINDOW_WORDS).filter(|&window| window > 0);
        for window in commonest(windows, MOST_WINDOWS) {
            self.add_base(frame, window);
        }
    }

    /// What the runtime's functions are passed.
    pub(super) fn frame(&mut self) -> Value {
        let (base, offset) = self.slot(0);
        let offset = self.b.ins().iconst(I64, i64::from(offset));
        self.b.ins().iadd(base, offset)
    }

    /// A base and an offset.
    pub(super) fn slot(&self, slot: usize) -> (Value, i32) {
        let own = slot / WINDOW_WORDS;
        let window = if self.bases.contains_key(&own) { own } else { 0 };
        (self.bases[&window], slot as i32 * 8 - middle(window))
    }

    fn cell_slot(&self, address: Operand) -> Option<usize> {
        let Operand::Const(Number::Int(cell)) = address else { return None };
        let cell =
            usize::try_from(cell).ok().filter(|&cell| cell < self.program.memory.cells.len());
        cell.map(|cell| frame::MEMORY + cell)
    }

    /// A base and an offset for the cell at `address`.
    pub(super) fn cell(&mut self, address: Operand) -> (Value, i32) {
        if let Some(slot) = self.cell_slot(address) {
            return self.slot(slot);
        }
        let (base, offset) = self.slot(frame::MEMORY);
        let (index, shift) = (self.operand(address), self.b.ins().iconst(I64, 3));
        let distance = self.b.ins().ishl(index, shift);
        (self.b.ins().iadd(base, distance), offset)
    }
}
