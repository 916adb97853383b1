//! The plain interpreter, which defines what the IR means.
//!
//! It walks the blocks as they stand, with an arm for each instruction, and makes no effort to be
//! fast. The tests hold every other engine against it. So that it can catch their mistakes, it
//! borrows no arithmetic from them or from the passes. It shares only the runtime, which reads,
//! prints and reports how the run ended, and `describe`, which tells the runtime about a program.
//!
//! It assumes that the program has passed the verifier, and that a check comes before each division
//! and each use of an address.

use cranelift_entity::PrimaryMap;

use super::Settings;
use super::describe::{self, Describer};
use crate::ir::Number::{Float, Int};
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Fault, Inst, Number, Op, Operand, Position,
    Program, Service, Terminator, TextId, Type, UnaryOp, Var,
};
use crate::runtime::description::Description;
use crate::runtime::host::Host;
use crate::runtime::options::{NO_LIMIT, RunOptions, start_tally};
use crate::runtime::report::Outcome;
use crate::runtime::services::{Runtime, Stopped};
use crate::runtime::{frame, math};

/// Why a run ends. It travels as an `Err`, so each `?` below is a place where the run may end.
///
/// `StepLimit` gives the step for which there was no fuel. `Service` means that the runtime could
/// not go on, as when the input has ended; the runtime remembers why.
enum Ending {
    Halt { at: Position, accumulator: Option<Operand> },
    Fault { at: Position, fault: Fault },
    StepLimit { at: Position },
    Service { at: Position, accumulator: Option<Operand> },
}

/// Everything that changes while a program runs.
struct Machine<'a> {
    program: &'a Program,
    variables: PrimaryMap<Var, Number>,
    /// The words that the runtime can see. The program's memory is among them.
    frame: Vec<u64>,
    /// How many more steps may run.
    fuel: i64,
    has_limit: bool,
    /// How many instructions and terminators have run. No program can see this.
    executed: u64,
    runtime: Runtime<'a>,
    /// The runtime knows each text by its offset in the description.
    text_offsets: &'a PrimaryMap<TextId, u32>,
}

impl Machine<'_> {
    /// Runs one block after another, until something ends the run.
    fn run(&mut self) -> Ending {
        let mut block = Program::ENTRY;
        loop {
            match self.run_block(block) {
                Ok(next) => block = next,
                Err(ending) => return ending,
            }
        }
    }

    /// Runs a block's instructions and then its terminator. Returns the block that comes next.
    fn run_block(&mut self, block: Block) -> Result<Block, Ending> {
        let block = &self.program.blocks[block];
        for inst in &block.insts {
            if self.program.is_scored(&inst.op) {
                self.executed += 1;
            }
            self.execute(inst)?;
        }
        self.executed += 1;
        let at = block.end_at;
        match block.end {
            Terminator::Jump(target) => Ok(target),
            Terminator::Branch { when, then, otherwise } => {
                if self.holds(when) {
                    Ok(then)
                } else {
                    Ok(otherwise)
                }
            }
            Terminator::Switch { value, ref cases, default } => {
                let value = self.int(value);
                for &(case, target) in cases {
                    if case == value {
                        return Ok(target);
                    }
                }
                Ok(default)
            }
            Terminator::Halt { accumulator } => Err(Ending::Halt { at, accumulator }),
            Terminator::Fault(fault) => Err(Ending::Fault { at, fault }),
        }
    }

    /// Carries out one instruction.
    fn execute(&mut self, inst: &Inst) -> Result<(), Ending> {
        let at = inst.at;
        match inst.op {
            Op::Assign(var, expr) => {
                self.variables[var] = self.evaluate(expr, self.program.type_of(var));
            }
            Op::Store { address, value } => {
                let slot = self.cell_slot(address, self.program.type_of(value));
                self.frame[slot] = self.value(value).to_bits();
            }
            Op::Check { when, fault, ref unpaid } => {
                if self.holds(when) {
                    // If the limit falls among the steps before the fault, the fault never happens.
                    self.count_steps(unpaid)?;
                    return Err(Ending::Fault { at, fault });
                }
            }
            Op::Step(ref steps) => self.count_steps(steps)?,
            Op::StepEither { when, ref then, ref otherwise } => {
                let steps = if self.holds(when) { then } else { otherwise };
                self.count_steps(steps)?;
            }
            Op::Afford { result, trips, steps_each } => {
                let afforded = self.afford(self.int(trips), i64::from(steps_each));
                self.variables[result] = Int(afforded);
            }
            Op::Fuel(result) => self.variables[result] = Int(self.fuel),
            Op::Spend(steps) => {
                self.fuel -= self.int(steps);
                assert!(self.fuel >= 0, "nothing had shown that there was fuel for these steps");
            }
            Op::Locate(position) => self.frame[frame::POSITION] = self.int(position) as u64,
            Op::Call { result, service, ref arguments, accumulator } => {
                let Ok(answer) = self.call(service, arguments, accumulator) else {
                    return Err(Ending::Service { at, accumulator });
                };
                if let Some(var) = result {
                    self.variables[var] = answer.expect("a service with a result gives one");
                }
            }
        }
        Ok(())
    }

    /// Computes the right-hand side of an assignment to a variable of type `ty`.
    fn evaluate(&self, expr: Expr, ty: Type) -> Number {
        match expr {
            Expr::Copy(a) => self.value(a),
            Expr::Unary(UnaryOp::Sqrt, a) => Float(self.float(a).sqrt()),
            Expr::Unary(UnaryOp::ToFloat, a) => Float(self.int(a) as f64),
            // Rust's `as` truncates, saturates, and turns NaN into 0.
            Expr::Unary(UnaryOp::ToInt, a) => Int(self.float(a) as i64),
            Expr::Binary(op, a, b) => match self.value(a) {
                Int(a) => Int(int_arithmetic(op, a, self.int(b))),
                Float(a) => Float(float_arithmetic(op, a, self.float(b))),
            },
            Expr::Load(address) => ty.decode(self.frame[self.cell_slot(address, ty)]),
            Expr::Select(when, then, otherwise) => {
                if self.holds(when) {
                    self.value(then)
                } else {
                    self.value(otherwise)
                }
            }
        }
    }

    /// Tests a condition.
    fn holds(&self, condition: Condition) -> bool {
        match condition {
            Condition::Compare(comparison, a, b) => match self.value(a) {
                Int(a) => compare(comparison, a, self.int(b)),
                Float(a) => compare(comparison, a, self.float(b)),
            },
            Condition::Outside(a, low, high) => {
                let is_inside = match self.value(a) {
                    Int(a) => low <= a && a <= high,
                    Float(a) => low as f64 <= a && a <= high as f64,
                };
                !is_inside
            }
        }
    }

    /// Takes one unit of fuel for each step.
    fn count_steps(&mut self, steps: &[Position]) -> Result<(), Ending> {
        for &at in steps {
            self.fuel -= 1;
            if self.fuel < 0 {
                return Err(Ending::StepLimit { at });
            }
        }
        Ok(())
    }

    /// Counts the steps of as many whole trips as the limit allows, and returns how many that is.
    fn afford(&mut self, trips: i64, steps_each: i64) -> i64 {
        let wanted = trips.max(0);
        if self.has_limit {
            let afforded = wanted.min(self.fuel / steps_each);
            self.fuel -= afforded * steps_each;
            return afforded;
        }
        // These may be more steps than any fuel could pay for, so they are added to the *tally*, a
        // second count that saturates.
        let steps = (wanted as u64).saturating_mul(steps_each as u64);
        let tally = &mut self.frame[describe::tally_slot(self.program)];
        *tally = tally.saturating_add(steps);
        wanted
    }

    /// Asks the runtime for a service. Those that read give an answer.
    fn call(
        &mut self,
        service: Service,
        arguments: &[Operand],
        accumulator: Option<Operand>,
    ) -> Result<Option<Number>, Stopped> {
        match service {
            Service::Read(request) => return Ok(Some(self.runtime.read(request)?)),
            Service::Print => match self.value(arguments[0]) {
                Int(value) => self.runtime.print_int(value)?,
                Float(value) => self.runtime.print_float(value)?,
            },
            Service::PrintRounded => self.runtime.print_rounded(self.float(arguments[0]))?,
            Service::PrintText(text) => self.runtime.print_text(self.text_offsets[text])?,
            Service::Newline => self.runtime.newline()?,
            Service::ClearScreen => self.runtime.clear_screen()?,
            Service::ReadString => {
                let address = self.int(arguments[0]) as usize;
                let end = self.runtime.read_string(&mut self.frame, address)?;
                return Ok(Some(Int(end as i64)));
            }
            Service::WriteString => {
                let address = self.int(arguments[0]) as usize;
                self.runtime.write_string(&self.frame, address)?;
            }
            Service::Dump => {
                let counter = self.int(arguments[0]) as u32;
                let instruction = self.value(arguments[1]).as_float();
                let accumulator = self.value(accumulator.unwrap_or(0.into())).as_float();
                self.runtime.dump(&self.frame, counter, instruction, accumulator)?;
            }
        }
        Ok(None)
    }

    /// Gives the value of a variable or a constant.
    fn value(&self, operand: Operand) -> Number {
        match operand {
            Operand::Var(var) => self.variables[var],
            Operand::Const(number) => number,
        }
    }

    fn int(&self, operand: Operand) -> i64 {
        let Int(value) = self.value(operand) else { unreachable!("the verifier checks types") };
        value
    }

    fn float(&self, operand: Operand) -> f64 {
        let Float(value) = self.value(operand) else { unreachable!("the verifier checks types") };
        value
    }

    /// Finds the cell at `address` in the frame.
    fn cell_slot(&self, address: Operand, ty: Type) -> usize {
        let address = self.int(address);
        let is_in_memory = self.program.memory.addresses(ty).contains(&address);
        assert!(is_in_memory, "no check kept this address in memory");
        frame::MEMORY + address as usize
    }
}

/// Each division promises a *width* that its operands lie within, so that native code can use a
/// quicker instruction. The width does not change the answer, but a broken promise is a bug.
fn int_arithmetic(op: BinaryOp, a: i64, b: i64) -> i64 {
    if let BinaryOp::Div(width) | BinaryOp::Rem(width) = op {
        let promised = width.operands();
        assert!(promised.contains(&a) && promised.contains(&b), "a division's width is wrong");
    }
    match op {
        BinaryOp::Add => a.wrapping_add(b),
        BinaryOp::Sub => a.wrapping_sub(b),
        BinaryOp::Mul => a.wrapping_mul(b),
        BinaryOp::Div(_) => a / b,
        BinaryOp::Rem(_) => a % b,
        BinaryOp::Pow => math::power_int(a, b),
        BinaryOp::MulSaturating => a.saturating_mul(b),
        BinaryOp::Min => a.min(b),
        BinaryOp::Max => a.max(b),
        // `fits` asks how often `b` can be taken from `a` before the result is negative.
        BinaryOp::Fits if a < 0 => 0,
        BinaryOp::Fits if b <= 0 => i64::MAX,
        BinaryOp::Fits => a / b,
    }
}

fn float_arithmetic(op: BinaryOp, a: f64, b: f64) -> f64 {
    match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div(_) => a / b,
        BinaryOp::Rem(_) => a % b,
        BinaryOp::Pow => math::power_float(a, b),
        BinaryOp::MulSaturating | BinaryOp::Min | BinaryOp::Max | BinaryOp::Fits => {
            unreachable!("the verifier allows these on integers only")
        }
    }
}

/// If either number is NaN, only `!=` holds.
fn compare<T: PartialOrd>(comparison: Comparison, a: T, b: T) -> bool {
    match comparison {
        Comparison::Eq => a == b,
        Comparison::Ne => a != b,
        Comparison::Lt => a < b,
        Comparison::Le => a <= b,
        Comparison::Gt => a > b,
        Comparison::Ge => a >= b,
    }
}

// That was the whole meaning of the IR. The rest starts a run, and tells the runtime how it ended.

/// A program that is ready for any number of runs.
pub struct PlainInterpreter {
    program: Program,
    settings: Settings,
    /// This has no exits. A run describes the one that it takes.
    description: Vec<u8>,
    text_offsets: PrimaryMap<TextId, u32>,
}

impl PlainInterpreter {
    pub fn new(program: &Program, settings: Settings) -> Self {
        let mut describer = Describer::new(program);
        let text_offsets = program.texts.keys().map(|text| describer.text(text)).collect();
        let description = describer.finish(settings);
        Self { program: program.clone(), settings, description, text_offsets }
    }

    pub fn description(&self) -> Description<'_> {
        Description(&self.description)
    }

    /// Runs the program from its start.
    pub fn run(&self, host: &mut dyn Host, options: RunOptions) -> Outcome {
        self.run_counting(host, options).0
    }

    /// Runs the program, and also gives the number of IR instructions that it executed.
    pub fn run_counting(&self, host: &mut dyn Host, options: RunOptions) -> (Outcome, u64) {
        let program = &self.program;
        let mut frame = vec![0; describe::frame_words(program)];
        self.description().initialise(&mut frame);
        start_tally(self.description(), &mut frame, options.fuel);
        let mut machine = Machine {
            program,
            variables: program.vars.values().map(|variable| variable.initial).collect(),
            frame,
            fuel: options.fuel,
            has_limit: options.fuel != NO_LIMIT,
            executed: 0,
            runtime: Runtime::new(host, self.description()),
            text_offsets: &self.text_offsets,
        };
        let ending = machine.run();

        let mut describer = Describer::new(program);
        let exit = match ending {
            Ending::Halt { at, accumulator } => describer.halt(at, accumulator),
            Ending::Fault { at, fault } => describer.fault(at, fault, &[]),
            Ending::StepLimit { at } => describer.limit(&[at]),
            Ending::Service { at, accumulator } => describer.service(at, accumulator),
        };
        for (slot, operand) in exit.stores() {
            machine.frame[slot] = machine.value(operand).to_bits();
        }
        machine.frame[frame::FUEL] = machine.fuel as u64;
        let description = describer.finish(self.settings);
        machine.runtime.description = Description(&description);
        (machine.runtime.finish(exit.index, &machine.frame, options), machine.executed)
    }
}
