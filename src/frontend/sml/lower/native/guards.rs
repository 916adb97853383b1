//! The tests that keep native code right in a program that may rewrite itself. This file is optional
//! reading, and the head of `plan/mod.rs` explains its terms.

use std::ops::Range;

use super::Native;
use crate::frontend::sml::Address;
use crate::frontend::sml::lower::instruction::Cell;
use crate::frontend::sml::machine::{Effect, Operation};
use crate::frontend::sml::plan::Variant;
use crate::ir::{Block, Comparison, Condition, Operand, Position, Terminator};

/// A few comparisons are quicker than a switch, and steps can be counted past them.
const MOST_COMPARED: usize = 3;

impl Native<'_, '_> {
    /// Fetches a cell's word. Returns it as an integer, and where to go if it is not one that is expected.
    pub(super) fn fetch(&mut self, address: Address) -> (Operand, Block) {
        let word = self.emitter.registers.word;
        let cell = self.cell(address);
        let value = self.emitter.value_of(cell);
        self.emitter.builder.copy(word, value);
        let unexpected = self.miss(address);
        let (whole, has_fraction) = self.emitter.whole(word.into());
        if let Some(has_fraction) = has_fraction {
            self.emitter.builder.leave_if(has_fraction, unexpected);
        }
        (whole, unexpected)
    }

    /// Tests the word against each variant in turn. If it is none of them, the general loop runs it.
    pub(super) fn guarded(&mut self, address: Address) {
        let variants = self.strategy.variants(address);
        let (whole, unexpected) = self.fetch(address);
        let are_exact = |first: &Variant, second: &Variant| {
            matches!((first, second), (Variant::Exact(_), Variant::Exact(_)))
        };
        for group in variants.chunk_by(are_exact) {
            if group.len() > MOST_COMPARED {
                self.switch_among(address, group, whole);
            } else {
                for variant in group {
                    self.test_for(address, variant, whole);
                }
            }
        }
        // The last test failed into this block, so it is as cold as the miss.
        let last = self.emitter.builder.current();
        self.emitter.builder.program.blocks[last].cold |= !variants.is_empty();
        self.emitter.builder.jump(unexpected);
    }

    /// Runs the cell as `variant` if that is what `word` is. What is emitted next runs otherwise.
    fn test_for(&mut self, address: Address, variant: &Variant, word: Operand) {
        if let &Variant::Exact(instruction) = variant {
            let expected = self.image.machine.encode(instruction);
            let otherwise = self.leave_if_other(address, Comparison::Ne.of(word, expected));
            self.run(address, instruction, self.emitter.registers.word.into());
            self.emitter.builder.switch_to(otherwise);
            return;
        }
        let operation = variant.operation();
        for window in self.operands_allowed(address, operation) {
            let operand = self.emitter.operand_in(word, operation);
            let otherwise = self.leave_if_other(address, outside(operand, &window));
            self.run_indexed(address, operation, &window);
            self.emitter.builder.switch_to(otherwise);
        }
    }

    /// Returns the block in which the next test goes, which runs if the word `differs`.
    fn leave_if_other(&mut self, address: Address, differs: Condition) -> Block {
        let otherwise = self.block_in(address);
        self.emitter.builder.program.blocks[otherwise].cold =
            self.strategy.is_rarely_changed(address);
        self.emitter.builder.leave_if(differs, otherwise);
        otherwise
    }

    /// Like [`Self::test_for`], for many exact variants at once.
    fn switch_among(&mut self, address: Address, variants: &[Variant], word: Operand) {
        let test = self.emitter.builder.current();
        let otherwise = self.block_in(address);
        let mut cases = Vec::new();
        for variant in variants {
            let &Variant::Exact(instruction) = variant else { continue };
            let block = self.block_in(address);
            cases.push((self.image.machine.encode(instruction), block));
            self.emitter.builder.switch_to(block);
            self.run(address, instruction, self.emitter.registers.word.into());
        }
        self.emitter.builder.switch_to(test);
        self.emitter.builder.end(Terminator::Switch { value: word, cases, default: otherwise });
        self.emitter.builder.switch_to(otherwise);
    }

    fn operands_allowed(&self, address: Address, operation: Operation) -> Vec<Range<Address>> {
        let machine = self.emitter.machine;
        let end = if operation.takes_address() {
            machine.addressable()
        } else {
            machine.layout.addresses() as usize
        };
        if !operation.writes_cell() {
            return std::iter::once(0..end).collect();
        }
        let windows = self.strategy.windows(address).iter();
        windows.map(|it| it.start..it.end.min(end)).filter(|window| !window.is_empty()).collect()
    }

    /// Runs the cell at `address` with the operand that its test has worked out, and goes on.
    fn run_indexed(&mut self, address: Address, operation: Operation, window: &Range<Address>) {
        let cell = Cell::in_memory(self.emitter.registers.address);
        self.execute(address, operation, cell, self.emitter.registers.word.into());
        if operation.effect() == Effect::ReadString {
            self.guard_string(address, cell.address, window.end);
        }
        self.go_on(address, operation, None);
    }

    /// Leaves the instruction at `address` to the general loop, unless the index is in a window.
    pub(super) fn guard_index(&mut self, address: Address) {
        let unexpected = self.miss(address);
        let index = self.emitter.value_of(self.emitter.registers.index);
        // An index with a fraction faults before anything is written.
        let (index, _) = self.emitter.whole(index.into());
        let inside = self.block_in(address);
        for window in self.strategy.windows(address) {
            let otherwise = self.block_in(address);
            self.emitter.builder.branch(outside(index, window), otherwise, inside);
            self.emitter.builder.switch_to(otherwise);
        }
        self.emitter.builder.jump(unexpected);
        self.emitter.builder.switch_to(inside);
    }

    /// How much a string has overwritten is known only after it is read.
    pub(super) fn guard_string(&mut self, address: Address, start: Operand, window_end: Address) {
        let overrun = self.overrun();
        let unexpected = self.way_out(address, address as i64 + 1, |_| overrun);
        self.emitter.builder.copy(self.emitter.registers.address, start);
        let overran = Comparison::Gt.of(self.emitter.registers.string_end, window_end as i64);
        self.emitter.builder.leave_if(overran, unexpected);
    }

    /// The one block that takes every branch with a computed operand to its landing.
    pub(super) fn dispatch(&mut self) -> Block {
        if let Some(dispatch) = self.dispatch {
            return dispatch;
        }
        let target = self.emitter.registers.address;
        let landings = self.strategy.landings().iter();
        let cases = landings.map(|landing| (*landing as i64, self.blocks[landing])).collect();
        let default = self.way_out(self.image.cells.len(), target, |general| general.arrive);
        // It is shared, so it belongs to no one line.
        self.emitter.builder.program.blocks[default].end_at = Position::LOCATED;
        let dispatch = self.aside("computed_branch", |this| {
            this.emitter.builder.end(Terminator::Switch { value: target.into(), cases, default })
        });
        self.emitter.builder.program.blocks[dispatch].cold = false;
        *self.dispatch.insert(dispatch)
    }
}

fn outside(address: Operand, window: &Range<Address>) -> Condition {
    Condition::Outside(address, window.start as i64, window.end as i64 - 1)
}
