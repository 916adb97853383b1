//! Where a program's values are kept.
//!
//! Each of our variables becomes a Cranelift variable, which ends up in a register if there is
//! room. Only a program with very many leaves some in the frame. Memory is always in the frame,
//! where the runtime can see it.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Value};

use super::Translator;
use crate::engine::describe;
use crate::ir::{Number, Operand, Type, Var};
use crate::runtime::frame;

/// The size of each slot in the frame.
pub const WORD_BYTES: i32 = 8;

/// An address as a load or a store takes it: a value, plus a fixed number of bytes.
pub struct Address {
    pub base: Value,
    pub offset: i32,
}

/// The four ways in which the translator reaches a value. They are a trait so that `tuning` can
/// supply its own.
pub trait Storage {
    /// Gives the value of a constant or a variable.
    fn operand(&mut self, operand: Operand) -> Value;
    /// Gives a variable a new value.
    fn assign(&mut self, var: Var, value: Value);
    /// Finds a slot of the frame.
    fn slot_address(&self, slot: usize) -> Address;
    /// Gives the address of the frame, to pass to the runtime.
    fn frame_address(&mut self) -> Value;
}

impl Storage for Translator<'_, '_, ()> {
    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(Number::Int(value)) => self.int(value),
            Operand::Const(Number::Float(value)) => self.builder.ins().f64const(value),
            Operand::Var(var) => match self.variables.get(&var) {
                Some(&variable) => self.builder.use_var(variable),
                None => self.load_var(var),
            },
        }
    }

    fn assign(&mut self, var: Var, value: Value) {
        match self.variables.get(&var) {
            Some(&variable) => self.builder.def_var(variable, value),
            None => self.store_var(var, value),
        }
    }

    fn slot_address(&self, slot: usize) -> Address {
        Address { base: self.frame, offset: slot as i32 * WORD_BYTES }
    }

    fn frame_address(&mut self) -> Value {
        self.frame
    }
}

impl<Extra> Translator<'_, '_, Extra>
where
    Self: Storage,
{
    /// Gives the fuel and each Cranelift variable the value that it has when the function starts.
    pub fn initialise_variables(&mut self) {
        let has_steps = self.shared.counts_steps || self.shared.options.marks_lines;
        if has_steps {
            let fuel = self.load_slot(Type::Int, frame::FUEL);
            self.builder.def_var(self.fuel, fuel);
        }
        for (var, variable) in self.variables.clone() {
            // A variable that is dead here could start with any value.
            let is_live = self.shared.regions.is_live_at_any(var, &self.region.entries);
            let value = if self.shared.regions.is_single() || !is_live {
                self.operand(self.program.vars[var].initial.into())
            } else {
                // Another region may have run first, and changed it.
                self.load_var(var)
            };
            self.builder.def_var(variable, value);
        }
    }

    /// Makes an integer constant.
    pub fn int(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }

    /// Finds the cell of memory that a program's `address` names.
    pub fn cell_address(&mut self, address: Operand) -> Address {
        if let Some(slot) = self.constant_cell_slot(address) {
            return self.slot_address(slot);
        }
        let index = self.operand(address);
        self.indexed_cell(index)
    }

    /// Finds the cell that has `index` others before it.
    pub fn indexed_cell(&mut self, index: Value) -> Address {
        let first_cell = self.slot_address(frame::MEMORY);
        // Shifting left by three multiplies by the eight bytes of a word.
        let three = self.int(3);
        let distance = self.builder.ins().ishl(index, three);
        let base = self.builder.ins().iadd(first_cell.base, distance);
        Address { base, offset: first_cell.offset }
    }

    /// If `address` is a constant that names a cell, finds that cell in the frame.
    pub fn constant_cell_slot(&self, address: Operand) -> Option<usize> {
        let cells = 0..self.program.memory.words() as i64;
        match address {
            Operand::Const(Number::Int(cell)) if cells.contains(&cell) => {
                Some(frame::MEMORY + cell as usize)
            }
            _ => None,
        }
    }

    /// The flag `trusted` promises Cranelift that the address is valid and aligned.
    pub fn load(&mut self, ty: Type, from: Address) -> Value {
        self.builder.ins().load(clif_type(ty), MemFlagsData::trusted(), from.base, from.offset)
    }

    pub fn store(&mut self, to: Address, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, to.base, to.offset);
    }

    pub fn load_slot(&mut self, ty: Type, slot: usize) -> Value {
        self.load(ty, self.slot_address(slot))
    }

    pub fn store_slot(&mut self, slot: usize, value: Value) {
        self.store(self.slot_address(slot), value);
    }

    pub fn load_var(&mut self, var: Var) -> Value {
        self.load_slot(self.program.type_of(var), describe::slot(self.program, var))
    }

    pub fn store_var(&mut self, var: Var, value: Value) {
        self.store_slot(describe::slot(self.program, var), value);
    }
}

pub fn clif_type(ty: Type) -> clif::Type {
    match ty {
        Type::Int => I64,
        Type::Float => F64,
    }
}
