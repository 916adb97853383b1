//! The Simpletron itself, written in IR: fetch, decode, execute, and again.
//!
//! It runs whatever native code did not expect, so a program is right however it rewrites itself.
//! It works on memory alone and never returns. A program that cannot get here does not contain it.

use super::instruction::{Cell, Emitter, Registers};
use crate::frontend::sml::machine::Operation;
use crate::ir::{
    BinaryOp, Block, Comparison, Expr, Fault, Number, Op, Operand, Position, Terminator, Var,
};

#[derive(Default)]
pub struct GeneralLoop {
    /// Its first block and its instruction counter, once something needs it.
    entry: Option<(Block, Var)>,
}

impl GeneralLoop {
    /// Ends the current block by going on at `address`, in the loop.
    pub fn enter(&mut self, e: &mut Emitter, address: Operand) {
        let create = || (e.b.cold_block("general"), e.b.program.add_var("counter", Number::Int(0)));
        let (start, counter) = *self.entry.get_or_insert_with(create);
        e.b.copy(counter, address);
        e.b.jump(start);
    }

    pub fn emit(self, e: &mut Emitter) {
        let Some((start, counter)) = self.entry else { return };
        let Registers { word, address, .. } = e.registers;
        let machine = e.machine;
        let opcode = e.b.program.add_var("opcode", Number::Int(0));
        let next = e.b.program.add_var("next", Number::Int(0));
        let [past_the_end, unknown, done] =
            ["past_the_end", "unknown", "done"].map(|name| e.b.cold_block(name));

        e.b.at = Position::LOCATED;
        e.b.switch_to(start);
        e.b.emit(Op::Locate(counter.into()));
        e.b.leave_if(Comparison::Ge.of(counter, machine.cells as i64), past_the_end);
        e.b.step();
        e.b.assign(word, Expr::Load(counter.into()));
        let (whole, has_fraction) = e.whole_word();
        if let Some(has_fraction) = has_fraction {
            e.b.fault_if(has_fraction, Fault::new(e.messages.fraction));
        }
        e.b.fault_if(Comparison::Lt.of(whole, 0), Fault::new(e.messages.negative));
        e.b.assign(opcode, BinaryOp::DIV.of(whole, machine.layout.addresses()));
        e.b.assign(address, BinaryOp::REM.of(whole, machine.layout.addresses()));
        e.b.assign(next, BinaryOp::Add.of(counter, 1));
        let cases: Vec<_> = machine
            .opcodes
            .iter()
            .map(|&(number, it)| (number, e.b.cold_block(it.name())))
            .collect();
        e.b.end(Terminator::Switch {
            value: opcode.into(),
            cases: cases.clone(),
            default: unknown,
        });

        for (&(_, operation), (_, block)) in machine.opcodes.iter().zip(cases) {
            e.b.switch_to(block);
            if operation.takes_address() && (machine.cells as i64) < machine.layout.addresses() {
                e.b.fault_if(
                    Comparison::Ge.of(address, machine.cells as i64),
                    Fault::new(e.messages.beyond_memory),
                );
            }
            e.effect(operation, Cell { address: address.into(), variable: None });
            if operation == Operation::Halt {
                e.dump_if_debugging(counter.into(), word.into());
                e.b.halt();
                continue;
            }
            if let Some(taken) = e.condition(operation) {
                let jump = e.b.cold_block("taken");
                e.b.branch(taken, jump, done);
                e.b.switch_to(jump);
            }
            if operation.is_branch() {
                e.b.copy(next, address);
            }
            e.b.jump(done);
        }

        e.b.switch_to(done);
        e.dump_if_debugging(counter.into(), word.into());
        e.b.copy(counter, next);
        e.b.jump(start);
        e.b.switch_to(unknown);
        e.b.fault(Fault::new(e.messages.unknown_opcode));
        e.b.switch_to(past_the_end);
        e.run_past_the_end();
    }
}
