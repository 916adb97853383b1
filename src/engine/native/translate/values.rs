//! Where values are: in a Cranelift variable, in the frame, or in the instruction itself.
//!
//! A value that was just assigned to a variable in the frame is still *fresh*, in a register. Reading
//! it there spares a load, and if the variable is assigned again meanwhile, the store too.

use std::collections::HashMap;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Value};

use super::{Translator, clif_type};
use crate::engine::describe;
use crate::ir::{Block, Number, Operand, Type, Var};

/// For how many instructions of its block a value stays fresh. Each may add one more to the registers.
const FRESH_FOR: usize = 16;

/// With the block and the index of the instruction that assigned it.
pub type Fresh = HashMap<Var, (Value, Block, usize)>;

impl Translator<'_, '_, '_> {
    pub(super) fn load(&mut self, ty: clif::Type, slot: usize) -> Value {
        let (base, offset) = self.slot(slot);
        self.b.ins().load(ty, MemFlagsData::trusted(), base, offset)
    }

    pub(super) fn store(&mut self, value: Value, slot: usize) {
        let (base, offset) = self.slot(slot);
        self.b.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    pub(super) fn load_var(&mut self, var: Var) -> Value {
        self.load(clif_type(self.program.type_of(var)), describe::slot(self.program, var))
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(Number::Int(value)) => self.b.ins().iconst(I64, value),
            Operand::Const(Number::Float(value)) => self.float(value),
            Operand::Var(var) => match self.variables.get(&var) {
                Some(&variable) => self.b.use_var(variable),
                None => self.fresh_value(var).unwrap_or_else(|| self.load_var(var)),
            },
        }
    }

    fn fresh_value(&self, var: Var) -> Option<Value> {
        let (&(value, assigned_in, assigned_at), (block, index)) =
            (self.fresh.get(&var)?, self.note.place?);
        (block == assigned_in && index <= assigned_at + FRESH_FOR).then_some(value)
    }

    pub(super) fn assign(&mut self, var: Var, value: Value) {
        if let Some(&variable) = self.variables.get(&var) {
            return self.b.def_var(variable, value);
        }
        let (block, index) = self.note.place.expect("only an instruction assigns");
        self.fresh.insert(var, (value, block, index));
        let mut while_fresh = self.program.blocks[block].insts[index + 1..].iter().take(FRESH_FOR);
        if !while_fresh.any(|inst| inst.op.result() == Some(var)) {
            self.store(value, describe::slot(self.program, var));
        }
    }

    /// Gives each float variable a new value equal to its old one, on the way into a loop. A call
    /// overwrites every float register, and Cranelift tends to keep a value that has lived through
    /// one on the stack for good. A trip through an integer register hides where it came from.
    pub(super) fn renew_floats(&mut self) {
        self.make_floats();
        for (&var, &variable) in &self.variables {
            if self.program.type_of(var) == Type::Float {
                let old = self.b.use_var(variable);
                let bits = self.b.ins().bitcast(I64, MemFlagsData::new(), old);
                let new = self.b.ins().bitcast(F64, MemFlagsData::new(), bits);
                self.b.def_var(variable, new);
            }
        }
    }
}
