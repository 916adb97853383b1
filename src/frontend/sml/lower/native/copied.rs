//! Routines that a program copies into place before it runs them. This file is optional reading.
//!
//! Several routines may take turns in the same cells. Each word is still tested before it runs, but only
//! against those that were seen after the word before it. So each routine gets a path of its own.

use super::Native;
use crate::frontend::sml::Address;
use crate::frontend::sml::machine::Instruction;
use crate::ir::{Block, Comparison, Position};

impl Native<'_, '_> {
    /// Emits a cell that is expected to hold one of `words`.
    pub(super) fn copied(&mut self, address: Address, words: &[Instruction]) {
        self.choose_among(address, words);
        for &word in words {
            let block = self.block_for(address, word);
            self.emitter.builder.switch_to(block);
            self.emitter.builder.at = Position(address as u32);
            self.execute_exact(address, word, self.emitter.registers.word.into());

            let next_words = self.strategy.words_after(address, word);
            let operation = word.operation;
            if next_words.is_empty() || operation.is_branch() || operation.halts() {
                self.go_on(address, operation, Some(word.operand));
            } else {
                self.emitter.builder.at = Position(address as u32 + 1);
                self.choose_among(address + 1, &next_words);
            }
        }
    }

    /// Goes to the block for whichever of `words` the cell holds. Any other word is a miss.
    fn choose_among(&mut self, address: Address, words: &[Instruction]) {
        let (found, unexpected) = self.fetch(address);
        for (index, &word) in words.iter().enumerate() {
            let block = self.block_for(address, word);
            let differs = Comparison::Ne.of(found, self.image.machine.encode(word));
            if index + 1 == words.len() {
                return self.emitter.builder.branch(differs, unexpected, block);
            }
            let otherwise = self.block_in(address);
            self.emitter.builder.branch(differs, otherwise, block);
            self.emitter.builder.switch_to(otherwise);
        }
        self.emitter.builder.jump(unexpected);
    }

    fn block_for(&mut self, address: Address, word: Instruction) -> Block {
        let key = (address, self.image.machine.encode(word));
        let name = self.name("at", address);
        *self.copies.entry(key).or_insert_with(|| self.emitter.builder.block(name))
    }
}
