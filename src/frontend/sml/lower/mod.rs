//! SML to IR.
//!
//! `instruction`, `arithmetic` and `power` give the IR for one instruction. `native` goes through the cells of
//! code in turn, and joins their instructions into blocks. For most programs that is all.
//!
//! A program may also write to its own code, and `general` and `resume` are for that. They are optional
//! reading: a loop that fetches and decodes whatever native code did not expect, and the way back.

mod arithmetic;
mod general;
mod instruction;
mod messages;
mod native;
mod power;
mod resume;

use general::GeneralLoop;
use instruction::Emitter;
use messages::Messages;

use super::plan::Strategy;
use super::{Ast, Image, subroutines};
use crate::frontend::{ControlRegisters, Purpose, Subroutines, Symbols};
use crate::ir::{Builder, Memory, Position, Program};
use crate::source::{Source, Span};

pub fn lower(ast: &Ast, source: &Source, purpose: Purpose) -> (Program, Symbols) {
    let machine = &ast.image.machine;
    let mut program = with_memory(&ast.image, source);
    // In assembly, a variable's line may be far from the code. So a fault for want of a halt shows the
    // last instruction, and not the variable that comes after it in memory.
    if ast.assembly.is_some() {
        for (data, last) in ast.advice.missing_halts() {
            let lines = &mut program.origin.cell_lines;
            if let Some(&line) = lines.get(&(last as u32)) {
                lines.entry(data as u32).and_modify(|shown| *shown = line);
            }
        }
    }
    let messages = Messages::new(&mut program, machine, &ast.advice);
    let mut symbols = Symbols::default();
    if let Some(assembly) = &ast.assembly {
        add_legend(&mut program, &messages, &assembly.legend(machine));
        symbols = assembly.symbols.clone();
    }
    let builder = Builder::new(&mut program, "start", Position(0));
    let mut emitter = Emitter::new(builder, machine, messages);
    match purpose {
        Purpose::Running => {
            let strategy = Strategy::choose(&ast.image, &ast.plan);
            native::emit(&mut emitter, &ast.image, &strategy);
        }
        // A debugger may change any cell between steps, so each word is decoded as it is run.
        Purpose::Inspecting => {
            let general = GeneralLoop::new(&mut emitter);
            emitter.builder.jump(general.arrive);
            general.emit(&mut emitter, None);
            symbols.subroutines = Subroutines::Linked(subroutines::find(&ast.plan, machine.cells));
            let instruction = emitter.registers.word;
            symbols.registers = Some(ControlRegisters { counter: general.counter, instruction });
            let addresses = 0..machine.cells as u32;
            symbols.code = addresses.clone().filter(|&it| ast.plan.is_code(it as usize)).collect();
            symbols.data = addresses.filter(|&it| ast.plan.is_named(it as usize)).collect();
        }
    }
    symbols.accumulator = Some(emitter.registers.accumulator);
    (program, symbols)
}

/// A program with no code yet, whose memory is the image. It knows the line of each cell.
fn with_memory(image: &Image, source: &Source) -> Program {
    let machine = &image.machine;
    let mut program = Program::new(source.name());
    program.memory = Memory {
        int_cells: 0,
        ty: machine.word_type,
        cells: image.cells.clone(),
        layout: Some(machine.layout),
        packing: machine.packing,
        has_index_register: machine.has_index_register(),
    };
    for (address, span) in (0..).zip(&image.spans) {
        if let Some(Span { line, .. }) = *span {
            program.origin.cell_lines.insert(address, line);
            program.origin.lines.entry(line).or_insert_with(|| source.line(line).excerpt());
        }
    }
    program
}

/// Ends the message of each fault in arithmetic with where the variables are, since a dump has no names.
fn add_legend(program: &mut Program, messages: &Messages, legend: &str) {
    for id in [messages.overflow, messages.bad_power, messages.by_zero, messages.bad_index] {
        let cure = &mut program.messages[id].cure;
        if !cure.is_empty() && !legend.is_empty() {
            cure.push_str("; ");
        }
        cure.push_str(legend);
    }
}
