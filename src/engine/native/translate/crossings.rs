//! Enters a region, and leaves it for another. A first reading can skip this file: in an ordinary
//! program it only jumps to the first block. `regions/mod.rs` has the idea.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use cranelift_frontend::Switch;

use super::{Storage, Translator};
use crate::ir::Block;

impl<Extra> Translator<'_, '_, Extra>
where
    Self: Storage,
{
    /// Ends the function's first block with a jump to the block that the caller asked for.
    pub fn jump_to_entry(&mut self) {
        let entries = &self.region.entries;
        let first_entry = self.blocks[&entries[0]];
        if entries.len() == 1 {
            self.builder.ins().jump(first_entry, &[]);
            return;
        }
        let mut switch = Switch::new();
        for (number, entry) in entries.iter().enumerate().skip(1) {
            switch.set_entry(number as u128, self.blocks[entry]);
        }
        let start_block = self.builder.current_block().expect("the function has been started");
        let wanted_entry = self.builder.block_params(start_block)[1];
        switch.emit(&mut self.builder, wanted_entry, first_entry);
    }

    /// A jump to another region's block goes to a stub. This fills in each stub, so that it saves
    /// the variables in the frame and returns a continuation for that block.
    pub fn fill_stubs(&mut self) {
        let regions = self.shared.regions;
        let mut stubs = self.blocks.clone();
        stubs.retain(|&block, _| regions.region_of[block] != self.region.index);
        if stubs.is_empty() {
            return;
        }
        let targets: Vec<Block> = stubs.keys().copied().collect();
        let save_block = self.builder.create_block();
        let continuation = self.builder.append_block_param(save_block, I64);
        for (block, stub) in stubs {
            self.builder.switch_to_block(stub);
            let continuation = self.int(regions.continuation(block));
            self.builder.ins().jump(save_block, &[continuation.into()]);
        }
        self.builder.switch_to_block(save_block);
        self.save_variables(&targets);
        self.save_fuel();
        self.builder.ins().jump(self.return_block, &[continuation.into()]);
    }

    /// Stores each Cranelift variable that the region may have changed, if `targets` may need it.
    fn save_variables(&mut self, targets: &[Block]) {
        for var in self.program.assigned_in(&self.region.blocks) {
            if let Some(&variable) = self.variables.get(&var)
                && self.shared.regions.is_live_at_any(var, targets)
            {
                let value = self.builder.use_var(variable);
                self.store_var(var, value);
            }
        }
    }
}
