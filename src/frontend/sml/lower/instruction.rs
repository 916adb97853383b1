//! What each instruction does, as IR. Native cells and the general loop both emit it from here.

use crate::frontend::sml::machine::{Machine, Operation};
use crate::ir::{
    BinaryOp, Builder, Comparison, Condition, Expr, Fault, MessageId, Number, Op, Operand, Program,
    Request, Service, Type, UnaryOp, Var,
};

/// The cell that an instruction works on.
#[derive(Clone, Copy)]
pub struct Cell {
    pub address: Operand,
    /// Holds the same value as the cell. Memory is still written, so that a dump or an indexed load
    /// never has to ask where a value is.
    pub variable: Option<Var>,
}

pub struct Messages {
    overflow: MessageId,
    bad_power: MessageId,
    by_zero: MessageId,
    pub negative: MessageId,
    pub fraction: MessageId,
    pub unknown_opcode: MessageId,
    pub beyond_memory: MessageId,
    pub past_the_end: MessageId,
}

/// The machine's registers, and the scratch variables that its instructions need.
pub struct Registers {
    pub accumulator: Var,
    result: Var,
    fetched: Var,
    /// The instruction being run, as it was in memory.
    pub word: Var,
    /// The same as an integer, where words are floats.
    whole_word: Var,
    pub address: Var,
    /// The address after the string just read.
    pub string_end: Var,
    pub debugging: Var,
}

pub struct Emitter<'a> {
    pub b: Builder<'a>,
    pub machine: &'a Machine,
    pub registers: Registers,
    pub messages: Messages,
}

impl<'a> Emitter<'a> {
    pub fn new(mut b: Builder<'a>, machine: &'a Machine) -> Self {
        let mut add = |name, ty: Type| b.program.add_var(name, ty.number(0));
        let registers = Registers {
            accumulator: add("acc", machine.word_type),
            result: add("result", machine.word_type),
            fetched: add("fetched", machine.word_type),
            word: add("word", machine.word_type),
            whole_word: add("whole_word", Type::Int),
            address: add("address", Type::Int),
            string_end: add("string_end", Type::Int),
            debugging: add("debugging", Type::Int),
        };
        b.accumulator = Some(registers.accumulator.into());
        Self { messages: messages(b.program, machine), b, machine, registers }
    }

    pub fn value_of(&mut self, cell: Cell) -> Var {
        cell.variable.unwrap_or_else(|| {
            self.b.assign(self.registers.fetched, Expr::Load(cell.address));
            self.registers.fetched
        })
    }

    /// [`Registers::word`] as an integer, and if it is a float, the test that this lost something.
    pub fn whole_word(&mut self) -> (Var, Option<Condition>) {
        let Registers { word, whole_word, result, .. } = self.registers;
        if self.machine.word_type == Type::Int {
            return (word, None);
        }
        self.b.assign(whole_word, UnaryOp::ToInt.of(word));
        self.b.assign(result, UnaryOp::ToFloat.of(whole_word));
        (whole_word, Some(Comparison::Ne.of(result, word)))
    }

    /// Emits all that an instruction does but decide which one runs next.
    pub fn effect(&mut self, operation: Operation, cell: Cell) {
        let Registers { accumulator, fetched, string_end, debugging, .. } = self.registers;
        match operation {
            Operation::Read => {
                let (is_float, largest) =
                    (self.machine.word_type == Type::Float, self.machine.layout.largest_word());
                self.b.call(
                    Some(fetched),
                    Service::Read(Request { is_float, largest, end_halts: false }),
                    &[],
                );
                self.set(cell, fetched);
            }
            Operation::Write => {
                let value = self.value_of(cell);
                self.b.call(None, Service::Print, &[value.into()]);
            }
            Operation::Load => {
                let value = self.value_of(cell);
                self.b.copy(accumulator, value);
            }
            Operation::Store => self.set(cell, accumulator),
            Operation::Add => self.arithmetic(BinaryOp::Add, cell),
            Operation::Subtract => self.arithmetic(BinaryOp::Sub, cell),
            Operation::Multiply => self.arithmetic(BinaryOp::Mul, cell),
            Operation::Divide => self.arithmetic(BinaryOp::DIV, cell),
            Operation::Remainder => self.arithmetic(BinaryOp::REM, cell),
            Operation::Exponent => self.arithmetic(BinaryOp::Pow, cell),
            Operation::Newline => self.b.call(None, Service::Newline, &[]),
            Operation::ReadString => {
                self.b.call(Some(string_end), Service::ReadString, &[cell.address])
            }
            Operation::WriteString => self.b.call(None, Service::WriteString, &[cell.address]),
            Operation::Debug => self.b.copy(debugging, cell.address),
            Operation::Branch
            | Operation::BranchNeg
            | Operation::BranchZero
            | Operation::Halt
            | Operation::Nop => {}
        }
    }

    /// When a conditional branch is taken.
    pub fn condition(&self, operation: Operation) -> Option<Condition> {
        let test = match operation {
            Operation::BranchNeg => Comparison::Lt,
            Operation::BranchZero => Comparison::Eq,
            _ => return None,
        };
        Some(test.of(self.registers.accumulator, self.machine.word_type.number(0)))
    }

    /// The dump that follows each instruction while `debug` is on.
    pub fn dump_if_debugging(&mut self, counter: Operand, word: Operand) {
        let dump = self.b.cold_block("dump");
        self.b.leave_if(Comparison::Ne.of(self.registers.debugging, 0), dump);
        let rest = self.b.current();
        self.b.switch_to(dump);
        self.b.call(None, Service::Dump, &[counter, word]);
        self.b.jump(rest);
        self.b.switch_to(rest);
    }

    /// The fault for a word that [`Machine::runnable`] refuses.
    pub fn complaint_about(&self, word: Number) -> Fault {
        Fault::new(match word.whole() {
            None => self.messages.fraction,
            Some(..0) => self.messages.negative,
            Some(_) if self.machine.decode(word).is_none() => self.messages.unknown_opcode,
            Some(_) => self.messages.beyond_memory,
        })
    }

    pub fn run_past_the_end(&mut self) {
        if self.machine.zero_is_nop {
            self.b.halt();
        } else {
            self.b.step();
            self.b.fault(Fault::new(self.messages.past_the_end));
        }
    }

    fn set(&mut self, cell: Cell, value: Var) {
        if let Some(variable) = cell.variable {
            self.b.copy(variable, value);
        }
        self.b.emit(Op::Store { address: cell.address, value: value.into() });
    }

    /// The result waits in a register of its own, since a faulting instruction changes nothing.
    fn arithmetic(&mut self, op: BinaryOp, cell: Cell) {
        let Registers { accumulator, result, .. } = self.registers;
        let (operand, zero) = (self.value_of(cell), self.machine.word_type.number(0));
        let by_zero = Fault::new(self.messages.by_zero);
        let mut out_of_range = Fault::new(self.messages.overflow).quoting(result);
        if op == BinaryOp::Pow {
            let zero_base = self.b.cold_block("zero_base");
            self.b.leave_if(Comparison::Eq.of(accumulator, zero), zero_base);
            let power = self.b.current();
            self.b.switch_to(zero_base);
            self.b.fault_if(Comparison::Lt.of(operand, zero), by_zero);
            self.b.jump(power);
            self.b.switch_to(power);
            out_of_range = Fault::new(self.messages.bad_power);
        } else if op == BinaryOp::DIV || op == BinaryOp::REM {
            self.b.fault_if(Comparison::Eq.of(operand, zero), by_zero);
        }
        let largest = self.machine.layout.largest_word();
        self.b.assign(result, op.of(accumulator, operand));
        if op != BinaryOp::REM && (op != BinaryOp::DIV || self.machine.word_type == Type::Float) {
            self.b.fault_if(Condition::Outside(result.into(), -largest, largest), out_of_range);
        }
        self.b.copy(accumulator, result);
    }
}

fn messages(program: &mut Program, machine: &Machine) -> Messages {
    let range = format!("the range -{0} to {0}", machine.layout.largest_word());
    let into_data = "if this is data, put a halt or a branch before it";
    let mut add = |name, cause: &str, cure| program.add_message(name, cause, cure);
    Messages {
        overflow: add("overflow", &format!("overflow: the result, {{}}, is outside {range}"), ""),
        bad_power: add("bad_power", &format!("overflow: the power is not a number in {range}"), ""),
        by_zero: add("by_zero", "division by zero", ""),
        negative: add("negative", "a negative word cannot be executed", into_data),
        fraction: add("fraction", "a word with a fraction cannot be executed", into_data),
        unknown_opcode: add(
            "unknown_opcode",
            "a word with an unknown opcode cannot be executed",
            into_data,
        ),
        beyond_memory: add(
            "beyond_memory",
            &format!("the instruction's address is beyond the {} cells of memory", machine.cells),
            "`--memory N` gives the machine more cells",
        ),
        past_the_end: add(
            "past_the_end",
            "execution ran past the last cell of memory",
            "end the program with a halt",
        ),
    }
}
