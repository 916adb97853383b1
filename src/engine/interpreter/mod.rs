//! The bytecode interpreter, which is built for speed and can pause. `plain` is the one to read for
//! what the IR means.
//!
//! `flatten` lays the blocks end to end and turns every operand, constants too, into an index in
//! the frame. What is left for this file is one loop with one `match`.

mod code;
mod flatten;

use super::{Settings, describe};
use crate::ir::{Block, Number, Program, Service, Var};
use crate::runtime::description::{Description, ExitKind, located};
use crate::runtime::frame;
use crate::runtime::host::Host;
use crate::runtime::options::{RunOptions, start_tally};
use crate::runtime::report::Outcome;
use crate::runtime::services::{Runtime, Stopped};
use code::{Call, Code, Slot};
pub use describe::slot;

pub struct Interpreter {
    code: Vec<Code>,
    calls: Vec<Call>,
    description: Vec<u8>,
    initial_frame: Vec<u64>,
    /// For each instruction of the IR that counts steps: where its code ends, and what follows it.
    pauses: Vec<(usize, Block, usize)>,
}

/// A run in progress. After it stops for want of fuel, it can be given more and resumed.
#[derive(Clone)]
pub struct State {
    pub frame: Vec<u64>,
    next: usize,
    /// Steps that the limit allows, and that have not been given as fuel.
    withheld: i64,
}

impl State {
    pub fn add_fuel(&mut self, steps: i64) {
        self.frame[frame::FUEL] = (self.fuel() + steps) as u64;
    }

    /// How many steps are left of the limit given to [`Interpreter::start_stepping`]. An `afford`
    /// takes from them too.
    pub fn withheld(&self) -> i64 {
        self.withheld
    }

    /// Returns whether that pays off the steps at which the run paused.
    fn draw_fuel(&mut self, steps: i64) -> bool {
        self.withheld -= steps.min(self.withheld);
        self.add_fuel(steps);
        self.fuel() >= 0
    }

    fn fuel(&self) -> i64 {
        self.frame[frame::FUEL] as i64
    }

    pub fn get(&self, program: &Program, var: Var) -> Number {
        program.type_of(var).decode(self.frame[describe::slot(program, var)])
    }

    pub fn set(&mut self, program: &Program, var: Var, value: Number) {
        self.frame[describe::slot(program, var)] = value.to_bits();
    }
}

impl Interpreter {
    pub fn new(program: &Program, settings: Settings) -> Self {
        flatten::flatten(program, settings)
    }

    pub fn description(&self) -> Description<'_> {
        Description(&self.description)
    }

    /// Starts a run that has no fuel yet.
    pub fn start(&self) -> State {
        State { frame: self.initial_frame.clone(), next: 0, withheld: 0 }
    }

    /// Starts a run whose caller hands out `limit` steps a few at a time, by `advance`.
    pub fn start_stepping(&self, limit: i64) -> State {
        let mut state = State { withheld: limit, ..self.start() };
        start_tally(self.description(), &mut state.frame, limit);
        state
    }

    pub fn run(&self, host: &mut dyn Host, options: RunOptions) -> Outcome {
        let mut runtime = Runtime::new(host, self.description());
        let mut state = self.start();
        state.add_fuel(options.fuel);
        start_tally(self.description(), &mut state.frame, options.fuel);
        let exit = self.resume(&mut state, &mut runtime);
        runtime.finish(exit, &state.frame, options)
    }

    /// If `exit` is for want of fuel, gives the position of the step that was refused.
    pub fn paused_at(&self, exit: u32, state: &State) -> Option<u32> {
        let exit = self.description().exit(exit);
        if exit.kind != ExitKind::Limit {
            return None;
        }
        let [position] = exit.steps.row((exit.steps.count() as i64 + state.fuel()) as usize);
        Some(located(position, &state.frame))
    }

    /// The block, and the index in it, at which a paused run goes on when it is given one step. Steps
    /// that were merged are paid for together, so it may stay where it is.
    pub fn resumes_at(&self, state: &State) -> Option<(Block, usize)> {
        let pause = self.pauses.partition_point(|&(end, ..)| end < state.next);
        let &(_, block, index) = self.pauses.get(pause)?;
        if state.fuel() == -1 { Some((block, index)) } else { None }
    }

    pub fn position_of(&self, exit: u32, state: &State) -> u32 {
        located(self.description().exit(exit).position, &state.frame)
    }

    /// Lets a run that was paused by `exit` take `steps` more. Steps that were merged are paid for
    /// together, so it may stay where it is.
    pub fn advance(&self, state: &mut State, runtime: &mut Runtime, exit: u32, steps: i64) -> u32 {
        if state.draw_fuel(steps) { self.resume(state, runtime) } else { exit }
    }

    /// Does as `advance` does, and tells `note` the frame index of each word that the program
    /// writes.
    pub fn advance_noting(
        &self,
        state: &mut State,
        runtime: &mut Runtime,
        exit: u32,
        steps: i64,
        note: impl FnMut(usize),
    ) -> u32 {
        if state.draw_fuel(steps) { self.execute(state, runtime, note) } else { exit }
    }

    /// Runs until the program leaves by an exit, and returns its index.
    pub fn resume(&self, state: &mut State, runtime: &mut Runtime) -> u32 {
        self.execute(state, runtime, |_| {})
    }

    fn execute(&self, state: &mut State, runtime: &mut Runtime, note: impl FnMut(usize)) -> u32 {
        let mut fuel = state.fuel();
        let mut words = Frame { words: &mut state.frame, note };
        let mut next = state.next;
        let exit = loop {
            let code = &self.code[next];
            next += 1;
            let mut jump_if = |taken: bool, to: u32| {
                if taken {
                    // Keeps this a real branch, which the processor can predict.
                    std::hint::cold_path();
                    next = to as usize;
                }
            };
            match *code {
                Code::Copy { to, from } => words.set_int(to, words.int(from)),
                Code::AddInt { to, a, b } => {
                    words.set_int(to, words.int(a).wrapping_add(words.int(b)))
                }
                Code::SubInt { to, a, b } => {
                    words.set_int(to, words.int(a).wrapping_sub(words.int(b)))
                }
                Code::OtherInt { op, to, a, b } => {
                    words.set_int(to, op.on_ints(words.int(a), words.int(b)))
                }
                Code::AddFloat { to, a, b } => words.set_float(to, words.float(a) + words.float(b)),
                Code::SubFloat { to, a, b } => words.set_float(to, words.float(a) - words.float(b)),
                Code::OtherFloat { op, to, a, b } => {
                    words.set_float(to, op.on_floats(words.float(a), words.float(b)))
                }
                Code::Unary { op, to, from, ty } => {
                    words.set_int(to, op.apply(ty.decode(words.int(from) as u64)).to_bits() as i64)
                }
                Code::Load { to, address } => words.set_int(to, words.int(words.cell(address))),
                Code::Store { address, from } => {
                    words.set_int(words.cell(address), words.int(from))
                }

                Code::Jump { to } => next = to as usize,
                Code::JumpIfEqual { a, b, to } => jump_if(words.int(a) == words.int(b), to),
                Code::JumpIfUnequal { a, b, to } => jump_if(words.int(a) != words.int(b), to),
                Code::JumpIfLess { a, b, to } => jump_if(words.int(a) < words.int(b), to),
                Code::JumpIfAtMost { a, b, to } => jump_if(words.int(a) <= words.int(b), to),
                Code::JumpIfOutside { a, low, high, to } => {
                    jump_if(!(low..=high).contains(&words.int(a)), to)
                }
                Code::JumpIfFloats { test, a, b, to } => {
                    jump_if(test.holds(words.float(a), words.float(b)), to)
                }
                Code::JumpIfFloatOutside { a, low, high, to } => {
                    jump_if(!(low..=high).contains(&words.float(a)), to)
                }

                Code::CopyTwice { to, from } => {
                    words.set_int(to[0], words.int(from));
                    words.set_int(to[1], words.int(from));
                }
                Code::AddWithin { to, a, b, low, high, outside } => {
                    words.set_int(to, words.int(a).wrapping_add(words.int(b)));
                    jump_if(!(low..=high).contains(&words.int(to)), outside);
                }
                Code::SubWithin { to, a, b, low, high, outside } => {
                    words.set_int(to, words.int(a).wrapping_sub(words.int(b)));
                    jump_if(!(low..=high).contains(&words.int(to)), outside);
                }

                Code::Step { count, exit } => {
                    fuel -= i64::from(count);
                    if fuel < 0 {
                        break exit;
                    }
                }
                // What is withheld is left out, so that the run still pauses when it is due to.
                Code::Fuel { to } => words.set_int(to, fuel),
                Code::Spend { steps } => fuel -= words.int(steps),
                Code::Afford { to, trips, steps_each, tally } if words.int(tally) != 0 => {
                    let trips = words.int(trips).max(0);
                    let steps = (trips as u64).saturating_mul(steps_each.into());
                    words.set_int(tally, steps.saturating_add(words.int(tally) as u64) as i64);
                    words.set_int(to, trips);
                }
                Code::Afford { to, trips, steps_each, .. } => {
                    let steps_each = i64::from(steps_each);
                    let afforded =
                        words.int(trips).min((fuel + state.withheld) / steps_each).max(0);
                    let from_withheld = state.withheld.min(afforded * steps_each);
                    state.withheld -= from_withheld;
                    fuel -= afforded * steps_each - from_withheld;
                    words.set_int(to, afforded);
                }
                Code::Call { index, to } => {
                    jump_if(words.call(&self.calls[index as usize], runtime).is_err(), to)
                }
                Code::Exit { index } => break index,
            }
        };
        state.frame[frame::FUEL] = fuel as u64;
        state.next = next;
        exit
    }
}

struct Frame<'a, Note> {
    words: &'a mut [u64],
    /// This is told of each word that is written.
    note: Note,
}

impl<Note: FnMut(usize)> Frame<'_, Note> {
    fn int(&self, slot: Slot) -> i64 {
        self.words[slot as usize] as i64
    }

    fn float(&self, slot: Slot) -> f64 {
        f64::from_bits(self.words[slot as usize])
    }

    fn set_int(&mut self, slot: Slot, value: i64) {
        (self.note)(slot as usize);
        self.words[slot as usize] = value as u64;
    }

    fn set_float(&mut self, slot: Slot, value: f64) {
        self.set_int(slot, value.to_bits() as i64);
    }

    /// Finds the cell whose address is in `slot`.
    fn cell(&self, slot: Slot) -> Slot {
        frame::MEMORY as Slot + self.int(slot) as Slot
    }

    #[inline(never)]
    fn call(&mut self, call: &Call, runtime: &mut Runtime) -> Result<(), Stopped> {
        let [first, second, accumulator] =
            call.operands.map(|(slot, ty)| ty.decode(self.words[slot as usize]));
        let address = first.to_bits() as usize;
        match (call.service, first) {
            (Service::Read(request), _) => {
                self.set_int(call.result, runtime.read(request)?.to_bits() as i64)
            }
            (Service::Print, Number::Int(value)) => runtime.print_int(value)?,
            (Service::Print, Number::Float(value)) => runtime.print_float(value)?,
            (Service::PrintRounded, _) => runtime.print_rounded(first.as_float())?,
            (Service::PrintText(_), _) => runtime.print_text(address as u32)?,
            (Service::Newline, _) => runtime.newline()?,
            (Service::ClearScreen, _) => runtime.clear_screen()?,
            (Service::ReadString, _) => {
                let end = runtime.read_string(self.words, address)?;
                for cell in address..end {
                    (self.note)(frame::MEMORY + cell);
                }
                self.set_int(call.result, end as i64);
            }
            (Service::WriteString, _) => runtime.write_string(self.words, address)?,
            (Service::Dump, _) => runtime.dump(
                self.words,
                address as u32,
                second.as_float(),
                accumulator.as_float(),
            )?,
        }
        Ok(())
    }
}
