//! What each instruction does, as IR. Native cells and the general loop both emit it from here.

use super::messages::Messages;
use crate::frontend::sml::machine::{Arithmetic, Effect, Machine, OperandKind, Operation, When};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Condition, Expr, Fault, Op, Operand, Request, Service,
    Type, UnaryOp, Var,
};

/// The cell that an instruction works on. For one that names no cell, `address` is its operand.
#[derive(Clone, Copy)]
pub struct Cell {
    pub address: Operand,
    /// Holds the same value as the cell. Memory is still written, so that a dump or an indexed load
    /// never has to ask where a value is.
    pub variable: Option<Var>,
    pub contents: Contents,
}

/// What the compiler knows of the integer in a cell.
#[derive(Clone, Copy)]
pub enum Contents {
    Unknown,
    Likely(i64),
    Certain(i64),
}

impl Cell {
    pub fn in_memory(address: impl Into<Operand>) -> Self {
        Self { address: address.into(), variable: None, contents: Contents::Unknown }
    }
}

/// The machine's registers, and the scratch variables that its instructions need.
pub struct Registers {
    pub accumulator: Var,
    /// The index register is the word after the last cell, which no instruction can name.
    pub index: Cell,
    /// A calculation's answer, until it is known to fit in a word.
    pub result: Var,
    /// A word on its way from memory or from the input.
    fetched: Var,
    /// The instruction being run, as it was in memory.
    pub word: Var,
    /// Where words are floats: one as an integer, and that as a float again.
    whole: Var,
    truncated: Var,
    /// An operand that is worked out as the program runs.
    pub address: Var,
    /// The address after the string just read.
    pub string_end: Var,
    /// It is not 0 while each instruction is followed by a dump.
    pub debugging: Var,
}

/// Sets `power` to the low digits of `base` to the `exponent`, and goes back to its caller.
pub struct PowerRoutine {
    pub start: Block,
    pub base: Var,
    pub exponent: Var,
    pub power: Var,
    /// An index into `returns`.
    pub caller: Var,
    pub returns: Vec<Block>,
}

/// Writes the IR of instructions, at the end of the builder's current block.
pub struct Emitter<'a> {
    pub builder: Builder<'a>,
    pub machine: &'a Machine,
    pub registers: Registers,
    pub messages: Messages,
    /// The routine that the latest powers call, until it is emitted.
    pub power_routine: Option<PowerRoutine>,
}

impl<'a> Emitter<'a> {
    pub fn new(mut builder: Builder<'a>, machine: &'a Machine, messages: Messages) -> Self {
        let mut add = |name, ty: Type| builder.program.add_var(name, ty.number(0));
        let registers = Registers {
            accumulator: add("acc", machine.word_type),
            index: Cell::in_memory(machine.cells as i64),
            result: add("result", machine.word_type),
            fetched: add("fetched", machine.word_type),
            word: add("word", machine.word_type),
            whole: add("whole", Type::Int),
            truncated: add("truncated", Type::Float),
            address: add("address", Type::Int),
            string_end: add("string_end", Type::Int),
            debugging: add("debugging", Type::Int),
        };
        builder.accumulator = Some(registers.accumulator.into());
        Self { builder, machine, registers, messages, power_routine: None }
    }

    /// A variable that holds what is in the cell.
    pub fn value_of(&mut self, cell: Cell) -> Var {
        if let Some(variable) = cell.variable {
            return variable;
        }
        self.builder.assign(self.registers.fetched, Expr::Load(cell.address));
        self.registers.fetched
    }

    /// `word` as an integer, and if it is a float, the test that this lost something.
    pub fn whole(&mut self, word: Operand) -> (Operand, Option<Condition>) {
        let Registers { whole, truncated, .. } = self.registers;
        if self.machine.word_type == Type::Int {
            return (word, None);
        }
        self.builder.assign(whole, UnaryOp::ToInt.of(word));
        self.builder.assign(truncated, UnaryOp::ToFloat.of(whole));
        (whole.into(), Some(Comparison::Ne.of(truncated, word)))
    }

    /// Sets [`Registers::address`] to what the operand is, if `word` is an `operation`.
    pub fn operand_in(&mut self, word: Operand, operation: Operation) -> Operand {
        let first_word = self.machine.first_word(operation);
        let distance = match operation.operand() {
            OperandKind::NegatedValue => BinaryOp::Sub.of(first_word, word),
            _ => BinaryOp::Sub.of(word, first_word),
        };
        self.builder.assign(self.registers.address, distance);
        self.registers.address.into()
    }

    /// Emits all that an instruction does but decide which one runs next. Returns the cell that it
    /// worked on.
    pub fn effect(&mut self, operation: Operation, named: Cell) -> Cell {
        let Registers { accumulator, index, result, fetched, string_end, debugging, .. } =
            self.registers;
        let kind = operation.operand();
        let cell = if kind == OperandKind::AtIndex { self.cell_at_index() } else { named };
        match operation.effect() {
            Effect::Read => {
                let request = Request {
                    is_float: self.machine.word_type == Type::Float,
                    largest: self.machine.layout.largest_word(),
                    end_halts: false,
                };
                self.builder.call(Some(fetched), Service::Read(request), &[]);
                self.set(cell, fetched.into());
            }
            Effect::Write => {
                let value = self.operand_value(kind, cell);
                self.builder.call(None, Service::Print, &[value]);
            }
            Effect::Load => {
                let value = self.operand_value(kind, cell);
                self.builder.copy(accumulator, value);
            }
            Effect::Store => self.set(cell, accumulator.into()),
            Effect::Calculate(arithmetic) => {
                let value = self.operand_value(kind, cell);
                self.calculate_knowing(arithmetic, value, cell.contents);
                self.builder.copy(accumulator, result);
            }
            Effect::SetIndex => {
                let value = self.operand_value(kind, cell);
                self.set(index, value);
            }
            Effect::StepIndex(step) => {
                let before = self.value_of(index);
                self.calculate(Arithmetic::Add, before, self.machine.word_type.number(step).into());
                self.set(index, result.into());
            }
            Effect::SwapIndex => {
                let before = self.value_of(index);
                self.builder.copy(result, before);
                self.set(index, accumulator.into());
                self.builder.copy(accumulator, result);
            }
            Effect::Newline => self.builder.call(None, Service::Newline, &[]),
            Effect::ReadString => {
                self.builder.call(Some(string_end), Service::ReadString, &[cell.address])
            }
            Effect::WriteString => self.builder.call(None, Service::WriteString, &[cell.address]),
            Effect::Debug => self.builder.copy(debugging, cell.address),
            Effect::Branch(_) | Effect::Halt | Effect::Pass => {}
        }
        cell
    }

    /// The test on which a branch is taken, or `None` if there is no test.
    pub fn condition(&self, operation: Operation) -> Option<Condition> {
        let Effect::Branch(when) = operation.effect() else { return None };
        let test = match when {
            When::Always => return None,
            When::Negative => Comparison::Lt,
            When::Zero => Comparison::Eq,
            When::Positive => Comparison::Gt,
            When::NotZero => Comparison::Ne,
        };
        Some(test.of(self.registers.accumulator, self.machine.word_type.number(0)))
    }

    /// The dump that follows each instruction while `debug` is on.
    pub fn dump_if_debugging(&mut self, counter: Operand, word: Operand) {
        let is_on = Comparison::Ne.of(self.registers.debugging, 0);
        self.rarely("dump", is_on, |this| this.builder.call(None, Service::Dump, &[counter, word]));
    }

    /// Emits `fill` out of the way, to run only if `when` holds.
    pub fn rarely(&mut self, name: &str, when: Condition, fill: impl FnOnce(&mut Self)) {
        let aside = self.builder.cold_block(name);
        self.builder.leave_if(when, aside);
        let rest = self.builder.current();
        self.builder.switch_to(aside);
        fill(self);
        self.builder.jump(rest);
        self.builder.switch_to(rest);
    }

    /// Ends the block as execution ends when it runs past the last cell.
    pub fn run_past_the_end(&mut self) {
        if self.machine.zero_is_nop {
            self.builder.halt();
        } else {
            self.builder.step();
            self.builder.fault(Fault::new(self.messages.past_the_end));
        }
    }

    /// The cell whose address is in the index register. It is a fault if there is none.
    fn cell_at_index(&mut self) -> Cell {
        let index = self.value_of(self.registers.index);
        let no_address = Fault::new(self.messages.bad_index).quoting(index);
        let (address, has_fraction) = self.whole(index.into());
        if let Some(has_fraction) = has_fraction {
            self.builder.fault_if(has_fraction, no_address);
        }
        let last = self.machine.cells as i64 - 1;
        self.builder.fault_if(Condition::Outside(address, 0, last), no_address);
        Cell::in_memory(address)
    }

    /// The number that an instruction with this kind of operand works with.
    fn operand_value(&mut self, kind: OperandKind, cell: Cell) -> Operand {
        match kind {
            OperandKind::Cell | OperandKind::AtIndex => self.value_of(cell).into(),
            OperandKind::Accumulator | OperandKind::Nothing => self.registers.accumulator.into(),
            OperandKind::Value | OperandKind::Target => self.as_word(cell.address),
            OperandKind::NegatedValue => {
                self.builder.assign(self.registers.whole, BinaryOp::Sub.of(0, cell.address));
                self.as_word(self.registers.whole.into())
            }
        }
    }

    /// An integer in the type of the machine's words.
    fn as_word(&mut self, integer: Operand) -> Operand {
        if self.machine.word_type == Type::Int {
            return integer;
        }
        self.builder.assign(self.registers.fetched, UnaryOp::ToFloat.of(integer));
        self.registers.fetched.into()
    }

    fn set(&mut self, cell: Cell, value: Operand) {
        if let Some(variable) = cell.variable {
            self.builder.copy(variable, value);
        }
        self.builder.emit(Op::Store { address: cell.address, value });
    }
}
