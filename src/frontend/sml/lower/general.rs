//! The Simpletron itself, written in IR: fetch, decode, execute, and again.
//!
//! It runs whatever native code did not expect, so a program is right however it rewrites itself.
//! It works on memory alone. A program that cannot get here does not contain it, so this file is
//! optional reading.
//!
//! One instruction leads straight to the next while the counter is below `stop`. Everything rare
//! waits behind that one test, in `between`: the end of memory, a dump, and going back to native code.

use std::collections::BTreeMap;

use super::instruction::{Cell, Emitter, Registers};
use super::resume::Resumption;
use crate::frontend::sml::machine::{Arithmetic, Effect, Operation, When};
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Fault, Number, Op, Operand, Position, Terminator,
    Type, Var,
};

const ADD: Effect = Effect::Calculate(Arithmetic::Add);
const SUBTRACT: Effect = Effect::Calculate(Arithmetic::Subtract);
const JUMP: Effect = Effect::Branch(When::Always);
const IF_ZERO: Effect = Effect::Branch(When::Zero);
const IF_NEGATIVE: Effect = Effect::Branch(When::Negative);
/// The effects of most instructions that run, the commonest first.
const COMMON: [Effect; 7] =
    [Effect::Load, Effect::Store, ADD, SUBTRACT, IF_ZERO, JUMP, IF_NEGATIVE];

/// What usually comes after `effect`. Testing the word for these is quicker than dividing it.
fn likely_after(effect: Effect) -> &'static [Effect] {
    match effect {
        Effect::Load => &[SUBTRACT, ADD, Effect::Store, IF_ZERO],
        Effect::Store => &[Effect::Load, IF_ZERO, JUMP, IF_NEGATIVE],
        Effect::Calculate(_) => &[Effect::Store, IF_ZERO, IF_NEGATIVE, ADD],
        Effect::Branch(_) => &[Effect::Load, JUMP],
        _ => &[],
    }
}

fn needs_the_runtime(operation: Operation) -> bool {
    use Effect::{Calculate, Debug, Newline, Read, ReadString, Write, WriteString};
    matches!(
        operation.effect(),
        Read | Write | Newline | ReadString | WriteString | Debug | Calculate(Arithmetic::Exponent)
    )
}

/// The ways into the loop.
#[derive(Clone, Copy)]
pub struct GeneralLoop {
    pub counter: Var,
    /// Runs the instruction at the counter, and then looks for an entry.
    pub miss: Block,
    /// Looks for an entry first. The counter may be past the end.
    pub arrive: Block,
}

impl GeneralLoop {
    pub fn new(emitter: &mut Emitter) -> Self {
        let counter = emitter.builder.program.add_var("counter", Number::Int(0));
        let [miss, arrive] = ["miss", "arrive"].map(|name| emitter.builder.cold_block(name));
        Self { counter, miss, arrive }
    }

    /// Without a `resumption`, the loop runs the rest of the program.
    pub fn emit(self, emitter: &mut Emitter, resumption: Option<&Resumption>) {
        emitter.registers.index.variable = None;
        emitter.builder.at = Position::LOCATED;
        let [next, stop] =
            ["next", "stop"].map(|name| emitter.builder.program.add_var(name, Number::Int(0)));
        let [fetch, decode] = ["general", "decode"].map(|name| emitter.builder.block(name));
        let between = emitter.builder.cold_block("between");
        let operations = emitter.machine.opcodes.iter().map(|&(_, operation)| operation);
        let handlers = operations.map(|it| (it, emitter.builder.block(it.name()))).collect();
        let may_run_long = resumption.is_some_and(|it| it.may_be_long_in_coming);
        let is_quick = may_run_long && emitter.machine.word_type == Type::Int;
        let turns = Turns {
            ways_in: self,
            resumption,
            is_quick,
            next,
            stop,
            fetch,
            decode,
            between,
            handlers,
        };

        turns.emit_between(emitter);
        emitter.builder.switch_to(fetch);
        turns.fetch(emitter, &[]);
        turns.emit_decode(emitter);
        for (&operation, &handler) in &turns.handlers {
            emitter.builder.switch_to(handler);
            if turns.is_tested_for(operation) {
                turns.count_step(emitter);
            }
            turns.execute(emitter, operation);
        }
        emitter.finish_power_routine();
    }
}

/// What the turns of the loop share.
struct Turns<'a> {
    ways_in: GeneralLoop,
    resumption: Option<&'a Resumption>,
    /// Whether the common instructions are found by tests, and count their own steps. Otherwise the
    /// loop is far smaller, and the step comes before the fetch, so that a debugger can change the word
    /// when it pauses there.
    is_quick: bool,
    next: Var,
    /// The number of cells, or 0 to come to `between` after one instruction.
    stop: Var,
    fetch: Block,
    decode: Block,
    between: Block,
    handlers: BTreeMap<Operation, Block>,
}

impl Turns<'_> {
    fn emit_between(&self, emitter: &mut Emitter) {
        let GeneralLoop { counter, miss, arrive } = self.ways_in;
        let Registers { word, debugging, .. } = emitter.registers;
        let cells = emitter.machine.cells as i64;
        let past_the_end = emitter.builder.cold_block("past_the_end");

        emitter.builder.switch_to(self.between);
        emitter.dump_if_debugging(counter.into(), word.into());
        emitter.builder.copy(counter, self.next);
        emitter.builder.jump(arrive);

        emitter.builder.switch_to(arrive);
        emitter.builder.leave_if(Comparison::Ge.of(counter, cells), past_the_end);
        emitter.builder.leave_if(Comparison::Ne.of(debugging, 0), miss);
        if let Some(resumption) = self.resumption {
            resumption.resume_if_possible(emitter, counter);
        }
        emitter.builder.copy(self.stop, cells);
        emitter.builder.jump(self.fetch);

        emitter.builder.switch_to(miss);
        emitter.builder.copy(self.stop, 0);
        emitter.builder.jump(self.fetch);

        emitter.builder.switch_to(past_the_end);
        emitter.builder.emit(Op::Locate(counter.into()));
        emitter.run_past_the_end();
    }

    fn count_step(&self, emitter: &mut Emitter) {
        emitter.builder.emit(Op::Locate(self.ways_in.counter.into()));
        emitter.builder.step();
    }

    fn fetch(&self, emitter: &mut Emitter, likely: &[Effect]) {
        if !self.is_quick {
            self.count_step(emitter);
        }
        emitter.builder.assign(emitter.registers.word, Expr::Load(self.ways_in.counter.into()));
        self.test_for(emitter, likely);
        emitter.builder.jump(self.decode);
    }

    fn is_tested_for(&self, operation: Operation) -> bool {
        self.is_quick && operation.takes_address() && COMMON.contains(&operation.effect())
    }

    /// Goes to the handler if the word has one of these effects, and a sound address.
    fn test_for(&self, emitter: &mut Emitter, effects: &[Effect]) {
        let last = emitter.machine.addressable() as i64 - 1;
        for &effect in effects {
            let is_wanted = |it: Operation| it.effect() == effect && self.is_tested_for(it);
            for (&operation, &handler) in self.handlers.iter().filter(|(it, _)| is_wanted(**it)) {
                let operand = emitter.operand_in(emitter.registers.word.into(), operation);
                let other = emitter.builder.block("decode");
                emitter.builder.branch(Condition::Outside(operand, 0, last), other, handler);
                emitter.builder.switch_to(other);
            }
        }
    }

    fn emit_decode(&self, emitter: &mut Emitter) {
        let Registers { word, address, .. } = emitter.registers;
        let machine = emitter.machine;
        let opcode = emitter.builder.program.add_var("opcode", Number::Int(0));
        let [negative, unknown] =
            ["negative", "unknown"].map(|name| emitter.builder.cold_block(name));

        emitter.builder.switch_to(self.decode);
        if self.is_quick {
            self.test_for(emitter, &COMMON);
            self.count_step(emitter);
        }
        let (whole, has_fraction) = emitter.whole(word.into());
        if let Some(has_fraction) = has_fraction {
            emitter.builder.fault_if(has_fraction, Fault::new(emitter.messages.fraction));
        }
        emitter.builder.leave_if(Comparison::Lt.of(whole, 0), negative);
        emitter.builder.assign(opcode, BinaryOp::DIV.of(whole, machine.layout.addresses()));
        emitter.builder.assign(address, BinaryOp::REM.of(whole, machine.layout.addresses()));
        if (machine.cells as i64) < machine.layout.addresses() {
            let is_beyond = Comparison::Ge.of(address, machine.cells as i64);
            emitter.rarely("beyond", is_beyond, |emitter| refuse_address(emitter, opcode));
        }
        let handler = |(number, operation): &(i64, Operation)| (*number, self.handlers[operation]);
        let untested = machine.opcodes.iter().filter(|&&(_, it)| !self.is_tested_for(it));
        let cases = untested.map(handler).collect();
        emitter.builder.end(Terminator::Switch { value: opcode.into(), cases, default: unknown });

        emitter.builder.switch_to(negative);
        self.execute_negative_word(emitter, whole);
        emitter.builder.switch_to(unknown);
        emitter.builder.fault(Fault::new(emitter.messages.unknown_opcode).quoting(opcode));
    }

    fn execute(&self, emitter: &mut Emitter, operation: Operation) {
        let Registers { word, address, .. } = emitter.registers;
        let counter = self.ways_in.counter;
        let cell = emitter.effect(operation, Cell::in_memory(address));
        if operation.halts() {
            emitter.dump_if_debugging(counter.into(), word.into());
            return emitter.builder.halt();
        }
        match self.resumption {
            Some(resumption) if operation.effect() == Effect::ReadString => {
                resumption.note_string(emitter, cell.address)
            }
            Some(resumption) if operation.writes_memory() => {
                resumption.note_store(emitter, cell.address)
            }
            _ => {}
        }
        if operation.is_branch() {
            let Some(is_taken) = emitter.condition(operation) else {
                return self.take_branch(emitter, operation);
            };
            let [taken, passed] = ["taken", "passed"].map(|name| emitter.builder.block(name));
            emitter.builder.branch(is_taken, taken, passed);
            emitter.builder.switch_to(taken);
            self.take_branch(emitter, operation);
            emitter.builder.switch_to(passed);
        }
        emitter.builder.assign(self.next, BinaryOp::Add.of(counter, 1));
        if !needs_the_runtime(operation) {
            return self.go_on(emitter, operation);
        }
        // Few registers outlive a call. The word and `stop` are made afresh, so they need none.
        if self.is_quick {
            emitter
                .builder
                .assign(word, BinaryOp::Add.of(address, emitter.machine.first_word(operation)));
        }
        emitter.builder.jump(self.between);
    }

    fn take_branch(&self, emitter: &mut Emitter, branch: Operation) {
        emitter.builder.copy(self.next, emitter.registers.address);
        if let Some(is_far) = self.resumption.and_then(|it| it.is_far_from_entries(self.next)) {
            let far = emitter.builder.block("taken");
            emitter.builder.branch(is_far, far, self.between);
            emitter.builder.switch_to(far);
        }
        self.go_on(emitter, branch);
    }

    fn go_on(&self, emitter: &mut Emitter, after: Operation) {
        emitter.builder.leave_if(Comparison::Ge.of(self.next, self.stop), self.between);
        emitter.builder.copy(self.ways_in.counter, self.next);
        // With its own copy of the tests, each instruction has its successor predicted separately.
        if self.is_quick && COMMON.contains(&after.effect()) {
            self.fetch(emitter, likely_after(after.effect()));
        } else {
            emitter.builder.jump(self.fetch);
        }
    }

    fn execute_negative_word(&self, emitter: &mut Emitter, word: Operand) {
        let machine = emitter.machine;
        let fault = Fault::new(emitter.messages.negative);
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

/// The operand is beyond memory, which is a fault if it is an address.
fn refuse_address(emitter: &mut Emitter, opcode: Var) {
    let [refused, allowed] = ["beyond"; 2].map(|name| emitter.builder.cold_block(name));
    let takers = emitter.machine.opcodes.iter().filter(|(_, operation)| operation.takes_address());
    let cases = takers.map(|&(number, _)| (number, refused)).collect();
    emitter.builder.end(Terminator::Switch { value: opcode.into(), cases, default: allowed });
    emitter.builder.switch_to(refused);
    emitter.builder.fault(Fault::new(emitter.messages.beyond_memory));
    emitter.builder.switch_to(allowed);
}
