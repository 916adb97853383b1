//! Collects a function's instructions, and knows where each value is kept.
//!
//! Each of our variables becomes a local. Only a program with very many leaves some in the frame.
//! Memory is always in the frame, where the runtime can see it.

use cranelift_entity::SecondaryMap;
use wasm_encoder::ValType;

use super::code::Instruction::{self, Call, Const, Get, Load, Set, Store};
use super::code::{FRAME, FUEL, Function, Import, Note, OWN_LOCALS, op};
use crate::engine::Settings;
use crate::engine::describe::{self, Describer};
use crate::ir::analysis::{Flow, Loops, busiest_vars};
use crate::ir::{Operand, Program, Type, Var};
use crate::runtime::frame;

/// A browser's time to compile a function grows with its locals times its blocks.
const MOST_LOCALS: usize = 500;

pub struct Writer<'a> {
    pub program: &'a Program,
    pub settings: Settings,
    pub describer: Describer<'a>,
    pub function: Function,
    /// What is being translated now.
    pub note: Note,
    local_of: SecondaryMap<Var, Option<u32>>,
}

impl<'a> Writer<'a> {
    /// Starts the function, with code that gives each local its first value.
    pub fn new(program: &'a Program, flow: &Flow, loops: &Loops, settings: Settings) -> Self {
        let mut writer = Self {
            program,
            settings,
            describer: Describer::new(program),
            function: Function::default(),
            note: Note::default(),
            local_of: SecondaryMap::new(),
        };
        writer.write([Get(FRAME), Load(Type::Int, frame::FUEL), Set(FUEL)]);

        let mut vars = busiest_vars(program, loops, &flow.order, MOST_LOCALS);
        vars.sort();
        for (local, &var) in (OWN_LOCALS.len() as u32..).zip(&vars) {
            writer.local_of[var] = Some(local);
            // A local starts at zero without being told.
            let initial = program.vars[var].initial;
            if initial.to_bits() != 0 {
                writer.write([Const(initial), Set(local)]);
            }
        }
        writer.function.vars = vars;
        writer
    }

    /// Gives the function and the program's description.
    pub fn finish(mut self) -> (Function, Vec<u8>) {
        // Every path has returned by now, but a browser does not look closely enough to see that.
        self.note = Note::default();
        self.write([op!(unreachable)]);
        (self.function, self.describer.finish(self.settings))
    }

    pub fn write(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        for instruction in instructions {
            self.function.body.push((instruction, self.note));
        }
    }

    /// Writes code that pushes each of `operands` in turn.
    pub fn push(&mut self, operands: &[Operand]) {
        for &operand in operands {
            match operand {
                Operand::Const(number) => self.write([Const(number)]),
                Operand::Var(var) => match self.local_of[var] {
                    Some(local) => self.write([Get(local)]),
                    None => {
                        let slot = describe::slot(self.program, var);
                        self.write([Get(FRAME), Load(self.program.type_of(var), slot)]);
                    }
                },
            }
        }
    }

    /// Writes code that gives `var` the value that `push_value` leaves on the stack.
    pub fn assign(&mut self, var: Var, push_value: impl FnOnce(&mut Self)) {
        if let Some(local) = self.local_of[var] {
            push_value(self);
            self.write([Set(local)]);
        } else {
            // A store wants its address under the value.
            self.write([Get(FRAME)]);
            push_value(self);
            self.write([Store(self.program.type_of(var), describe::slot(self.program, var))]);
        }
    }

    /// Writes code that puts `value` in a slot of the frame.
    pub fn store_slot(&mut self, slot: usize, value: Operand) {
        self.write([Get(FRAME)]);
        self.push(&[value]);
        self.write([Store(self.program.type_of(value), slot)]);
    }

    /// Writes a call of one of the runtime's functions. Its arguments are on the stack.
    pub fn call(&mut self, name: &'static str, parameters: &[ValType], result: ValType) {
        let imports = &mut self.function.imports;
        let known = imports.iter().position(|import| import.name == name);
        let index = known.unwrap_or(imports.len());
        if known.is_none() {
            imports.push(Import { name, parameters: parameters.to_vec(), result });
        }
        self.write([Call(index as u32)]);
    }
}
