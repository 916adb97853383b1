//! SML to IR: native code for the cells in the strategy, and a general loop for whatever it missed.

mod arithmetic;
mod general;
mod instruction;
mod messages;
mod native;
mod resume;

use general::GeneralLoop;
use instruction::Emitter;
use messages::Messages;

use super::plan::Strategy;
use super::{Ast, Image};
use crate::frontend::{Purpose, Symbols};
use crate::ir::{Builder, Memory, Position, Program};
use crate::source::Source;

pub fn lower(ast: &Ast, source: &Source, purpose: Purpose) -> (Program, Symbols) {
    let Image { machine, cells, spans, .. } = &ast.image;
    let mut program = Program::new(source.name());
    program.memory = Memory {
        ty: machine.word_type,
        cells: cells.clone(),
        layout: Some(machine.layout),
        packing: machine.packing,
        has_index_register: machine.has_index_register(),
    };
    for (address, span) in (0..).zip(spans) {
        if let Some(line) = span.map(|span| span.line) {
            program.origin.cell_lines.insert(address, line);
            program.origin.lines.entry(line).or_insert_with(|| source.line(line).excerpt());
        }
    }

    let messages = Messages::new(&mut program, machine, &ast.advice);
    let builder = Builder::new(&mut program, "start", Position(0));
    let mut emitter = Emitter::new(builder, machine, messages);
    let accumulator = Some(emitter.registers.accumulator);
    match purpose {
        Purpose::Running => {
            native::emit(&mut emitter, &ast.image, &Strategy::choose(&ast.image, &ast.plan))
        }
        Purpose::Inspecting => {
            let general = GeneralLoop::new(&mut emitter);
            emitter.builder.jump(general.arrive);
            general.emit(&mut emitter, None);
        }
    }
    (program, Symbols { accumulator, machine: Some(machine.clone()), ..Symbols::default() })
}
