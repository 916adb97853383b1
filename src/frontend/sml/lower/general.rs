//! The Simpletron itself, written in IR: fetch, decode, execute, and again.
//!
//! It runs whatever native code did not expect, so a program is right however it rewrites itself.
//! It works on memory alone and never returns. A program that cannot get here does not contain it.

use super::instruction::{Cell, Emitter, Registers};
use crate::frontend::sml::machine::Operation;
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Fault, Number, Op, Operand, Position, Terminator,
    Var,
};

#[derive(Default)]
pub struct GeneralLoop {
    /// Its first block and its instruction counter, once something needs it.
    entry: Option<(Block, Var)>,
}

impl GeneralLoop {
    /// Ends the current block by going on at `address`, in the loop.
    pub fn enter(&mut self, emitter: &mut Emitter, address: Operand) {
        let create = || {
            (
                emitter.builder.cold_block("general"),
                emitter.builder.program.add_var("counter", Number::Int(0)),
            )
        };
        let (start, counter) = *self.entry.get_or_insert_with(create);
        emitter.builder.copy(counter, address);
        emitter.builder.jump(start);
    }

    pub fn emit(self, emitter: &mut Emitter) {
        let Some((start, counter)) = self.entry else { return };
        let Registers { word, address, .. } = emitter.registers;
        let machine = emitter.machine;
        emitter.registers.index.variable = None;
        let opcode = emitter.builder.program.add_var("opcode", Number::Int(0));
        let next = emitter.builder.program.add_var("next", Number::Int(0));
        let [past_the_end, negative, unknown, done] =
            ["past_the_end", "negative", "unknown", "done"]
                .map(|name| emitter.builder.cold_block(name));

        emitter.builder.at = Position::LOCATED;
        emitter.builder.switch_to(start);
        emitter.builder.emit(Op::Locate(counter.into()));
        emitter.builder.leave_if(Comparison::Ge.of(counter, machine.cells as i64), past_the_end);
        emitter.builder.step();
        emitter.builder.assign(word, Expr::Load(counter.into()));
        let (whole, has_fraction) = emitter.whole(word.into());
        if let Some(has_fraction) = has_fraction {
            emitter.builder.fault_if(has_fraction, Fault::new(emitter.messages.fraction));
        }
        emitter.builder.assign(next, BinaryOp::Add.of(counter, 1));
        emitter.builder.leave_if(Comparison::Lt.of(whole, 0), negative);
        emitter.builder.assign(opcode, BinaryOp::DIV.of(whole, machine.layout.addresses()));
        emitter.builder.assign(address, BinaryOp::REM.of(whole, machine.layout.addresses()));
        let cases: Vec<_> = machine
            .opcodes
            .iter()
            .map(|&(number, it)| (number, emitter.builder.cold_block(it.name())))
            .collect();
        emitter.builder.end(Terminator::Switch {
            value: opcode.into(),
            cases: cases.clone(),
            default: unknown,
        });

        let turn = Turn { counter, next, done };
        for (&(_, operation), (_, block)) in machine.opcodes.iter().zip(cases) {
            emitter.builder.switch_to(block);
            turn.execute(emitter, operation);
        }
        emitter.builder.switch_to(negative);
        turn.execute_negative_word(emitter, whole);

        emitter.builder.switch_to(done);
        emitter.dump_if_debugging(counter.into(), word.into());
        emitter.builder.copy(counter, next);
        emitter.builder.jump(start);
        emitter.builder.switch_to(unknown);
        emitter.builder.fault(Fault::new(emitter.messages.unknown_opcode).quoting(opcode));
        emitter.builder.switch_to(past_the_end);
        emitter.run_past_the_end();
    }
}

/// What the instructions share in one turn of the loop.
struct Turn {
    counter: Var,
    next: Var,
    done: Block,
}

impl Turn {
    fn execute(&self, emitter: &mut Emitter, operation: Operation) {
        let Registers { word, address, .. } = emitter.registers;
        let cells = emitter.machine.cells as i64;
        if operation.takes_address() && cells < emitter.machine.layout.addresses() {
            let beyond_memory = Fault::new(emitter.messages.beyond_memory);
            emitter.builder.fault_if(Comparison::Ge.of(address, cells), beyond_memory);
        }
        emitter.effect(operation, Cell::in_memory(address));
        if operation.halts() {
            emitter.dump_if_debugging(self.counter.into(), word.into());
            return emitter.builder.halt();
        }
        if let Some(taken) = emitter.condition(operation) {
            let jump = emitter.builder.cold_block("taken");
            emitter.builder.branch(taken, jump, self.done);
            emitter.builder.switch_to(jump);
        }
        if operation.is_branch() {
            emitter.builder.copy(self.next, address);
        }
        emitter.builder.jump(self.done);
    }

    fn execute_negative_word(&self, emitter: &mut Emitter, word: Operand) {
        let (machine, fault) = (emitter.machine, Fault::new(emitter.messages.negative));
        if machine.opcode(Operation::LOAD_NEGATED).is_none() {
            return emitter.builder.fault(fault);
        }
        let operand = emitter.operand_in(word, Operation::LOAD_NEGATED);
        emitter
            .builder
            .fault_if(Condition::Outside(operand, 0, machine.layout.addresses() - 1), fault);
        self.execute(emitter, Operation::LOAD_NEGATED);
    }
}
