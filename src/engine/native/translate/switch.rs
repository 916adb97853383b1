//! A `switch`, as a jump table or as comparisons.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_frontend::Switch;

use super::Translator;
use crate::ir::{Block, Operand};

/// Cranelift's jump table takes nine instructions, which is more than comparing with this many cases.
const MOST_COMPARED: usize = 4;

impl Translator<'_, '_, '_> {
    pub(super) fn switch(
        &mut self,
        value: Operand,
        cases: &[(i64, Block)],
        default: Block,
        is_cold: bool,
    ) {
        let (value, default) = (self.operand(value), self.target(default));
        if cases.len() > MOST_COMPARED {
            let mut table = Switch::new();
            for &(case, target) in cases {
                table.set_entry((case as u64).into(), self.target(target));
            }
            return table.emit(&mut self.b, value, default);
        }
        for &(case, target) in cases {
            let (case, target, next) =
                (self.operand(case.into()), self.target(target), self.b.create_block());
            let is_equal = self.b.ins().icmp(IntCC::Equal, value, case);
            self.b.ins().brif(is_equal, target, &[], next, &[]);
            self.enter(next, is_cold);
        }
        self.b.ins().jump(default, &[]);
    }
}
