//! Where values are: in a Cranelift variable, in the frame, or in the instruction itself.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Value};

use super::{Translator, clif_type};
use crate::engine::describe;
use crate::ir::{Number, Operand, Type, Var};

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
                None => self.load_var(var),
            },
        }
    }

    pub(super) fn assign(&mut self, var: Var, value: Value) {
        match self.variables.get(&var) {
            Some(&variable) => self.b.def_var(variable, value),
            None => self.store(value, describe::slot(self.program, var)),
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
