//! Reaches values as the plain translation does, but through `bases` and `constants`, and with
//! *store-to-load forwarding*.
//!
//! A value that was just assigned to a variable in the frame is still in a register. Reading it
//! there spares a load. If the variable is assigned again meanwhile, the store is spared too.

use std::collections::HashMap;

use cranelift_codegen::ir::{InstBuilder, Value};

use super::Tuner;
use super::integers::{as_sum_with_constant, redone_here};
use crate::engine::native::notes::{InstructionId, Role};
use crate::engine::native::translate::{Address, Storage, WORD_BYTES};
use crate::ir::{Number, Operand, Var};

/// A value is forwarded for this many instructions of its block. Each may take up one more
/// register.
const FORWARDED_FOR: usize = 16;

/// An offset of fewer cells than this fits in an instruction, and reaches the end of any memory.
pub const FURTHEST: u64 = 1 << 26;

/// The latest assignment to each variable that lives in the frame.
pub type Assignments = HashMap<Var, Assignment>;

pub struct Assignment {
    value: Value,
    by: InstructionId,
}

impl Storage for Tuner<'_, '_> {
    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(Number::Int(value)) => self.int(value),
            Operand::Const(Number::Float(value)) => self.float(value),
            Operand::Var(var) => {
                if let Some(&variable) = self.variables.get(&var) {
                    let value = self.builder.use_var(variable);
                    // What only a fault's message needs is worked out only on the way to the fault.
                    if self.note.role == Role::Exit {
                        redone_here(&mut self.builder, value)
                    } else {
                        value
                    }
                } else if let Some(value) = self.forwarded_value(var) {
                    value
                } else {
                    self.load_var(var)
                }
            }
        }
    }

    fn assign(&mut self, var: Var, value: Value) {
        if let Some(&variable) = self.variables.get(&var) {
            self.builder.def_var(variable, value);
            return;
        }
        let here = self.note.instruction.expect("only an instruction assigns");
        self.extra.assignments.insert(var, Assignment { value, by: here });
        let later = &self.program.blocks[here.block].insts[here.index + 1..];
        let is_soon_overwritten =
            later.iter().take(FORWARDED_FOR).any(|inst| inst.op.result() == Some(var));
        if !is_soon_overwritten {
            self.store_var(var, value);
        }
    }

    fn slot_address(&self, slot: usize) -> Address {
        self.extra.bases.address(slot)
    }

    fn frame_address(&mut self) -> Value {
        let start = self.slot_address(0);
        let offset = self.int(i64::from(start.offset));
        self.builder.ins().iadd(start.base, offset)
    }
}

impl Tuner<'_, '_> {
    /// An address is most often an index plus a constant, and a load or a store can add that itself.
    pub(super) fn tuned_cell_address(&mut self, address: Operand) -> Address {
        let sum = self.operand(address);
        match as_sum_with_constant(&self.builder, sum) {
            Some((index, constant)) if constant.unsigned_abs() < FURTHEST => {
                self.cell_at_offset(index, constant)
            }
            _ => self.cell_address(address),
        }
    }

    /// `cells` is nearer to 0 than [`FURTHEST`].
    pub(super) fn cell_at_offset(&mut self, index: Value, cells: i64) -> Address {
        let Address { base, offset } = self.indexed_cell(index);
        Address { base, offset: offset + cells as i32 * WORD_BYTES }
    }

    fn forwarded_value(&self, var: Var) -> Option<Value> {
        let Assignment { value, by } = *self.extra.assignments.get(&var)?;
        let here = self.note.instruction?;
        let is_recent = here.block == by.block && here.index <= by.index + FORWARDED_FOR;
        if is_recent { Some(value) } else { None }
    }
}
