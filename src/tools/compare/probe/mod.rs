//! The *probe*: an interpreter that is made for searching.
//!
//! It differs from the engines in four ways. It tells an [`Observer`] of each test that the program
//! makes. It asks for input only as the program reads it. It counts its own *work*, which stands
//! for time and is the same on every machine. And it starts a run in nanoseconds, since it reads no
//! text and writes no messages.
//!
//! Nothing that a user is shown rests on a probe alone: a difference is confirmed on the plain
//! interpreter. An observer may also force a run down a path that its checks would forbid, so no
//! code here relies on a precondition.

mod code;

use std::io::Write;

pub use code::Site;
use code::{Code, Flat, Printed, Slot};

use super::input::{Entry, Input};
use crate::ir::{Number, Position, Program, Request, Type, UNBOUNDED};
use crate::runtime::number::{Rounded, integer_line};
use crate::runtime::strings::StringFormat;

// A unit of work is about one simple instruction.
const WORK_OF_A_START: u64 = 40;
const WORK_OF_A_READ: u64 = 12;
const WORK_OF_A_WHOLE_NUMBER: u64 = 8;
const WORK_OF_FORMATTING: u64 = 120;
/// The limits are tested only so often. That is enough, since a halt tests them too.
const WORK_BETWEEN_LOOKS: u64 = 256;

/// Watches a run.
pub trait Observer {
    /// Hears of a test, and says whether it is to hold. The *gap* is its first operand less its
    /// second. For a test of bounds it is how far outside them the value lies.
    fn test(&mut self, _site: Site, _gap: f64, holds: bool) -> bool {
        holds
    }

    /// Hears that a stretch of code is about to run.
    fn enter(&mut self, _stretch: u32) {}

    /// Hears where the program is, in code that learns that only as it runs.
    fn locate(&mut self, _position: Position) {}

    /// Hears that a line is about to be printed, after so many bytes of output.
    fn print(&mut self, _offset: usize, _at: Position) {}

    /// Whether the run may as well stop.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

/// The observer that takes note of nothing.
pub struct Nobody;

impl Observer for Nobody {}

/// What a program asks for when it has read all the input so far.
#[derive(Clone, Copy)]
pub enum Wanted {
    Number { end_halts: bool },
    Text,
}

/// Gives the entry that is to follow an input, or `None` to end the input there.
pub type Supply<'a> = &'a mut dyn FnMut(&[Entry], Wanted) -> Option<Entry>;

/// How much a run may take.
#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: u64,
    pub work: u64,
    /// In bytes.
    pub output: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Halted,
    Fault,
    /// It came back to a state that it had been in, so it can never halt.
    Endless,
    /// It passed one of its limits.
    CutOff,
}

/// What a run came to. Its output stays in the probe.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub ending: Ending,
    pub steps: u64,
    pub work: u64,
    /// How many entries it read.
    pub read: usize,
    /// It met the end of the input, so a longer input might have made it do something else.
    pub wants_more: bool,
}

/// A program that is ready for any number of runs.
pub struct Probe<'a> {
    program: &'a Program,
    flat: Flat,
    strings: StringFormat,
    initial_memory: Vec<u64>,
    slots: Vec<u64>,
    memory: Vec<u64>,
    /// The cells that the last run wrote. Only these need to be put back, unless the list is full.
    written: Vec<u32>,
    earlier: Snapshot,
    /// What the last run printed.
    pub output: Vec<u8>,
}

/// All that decides what a run does next.
#[derive(Default)]
struct Snapshot {
    next: usize,
    read: usize,
    variables: Vec<u64>,
    memory: Vec<u64>,
    /// The run's work when this was taken, and when it is next to be compared with.
    taken_at: u64,
    due_at: u64,
}

impl<'a> Probe<'a> {
    /// The program must be as its front end lowered it.
    pub fn new(program: &'a Program) -> Self {
        let flat = code::flatten(program);
        let layout = &program.memory;
        let mut memory: Vec<u64> = layout.cells.iter().map(|cell| cell.to_bits()).collect();
        memory.resize(layout.words(), 0);
        Self {
            program,
            strings: StringFormat::new(layout.packing, layout.layout, layout.ty == Type::Float),
            slots: flat.slots.clone(),
            flat,
            initial_memory: memory.clone(),
            memory,
            written: Vec::new(),
            earlier: Snapshot::default(),
            output: Vec::new(),
        }
    }

    pub fn program(&self) -> &'a Program {
        self.program
    }

    pub fn sites(&self) -> usize {
        self.flat.sites as usize
    }

    /// The positions in the source that each stretch of code carries out.
    pub fn stretches(&self) -> &[Vec<Position>] {
        &self.flat.stretches
    }

    /// Runs the program on exactly this input.
    pub fn run(&mut self, input: &mut Input, limits: Limits, observer: &mut impl Observer) -> Run {
        self.run_supplied(input, &mut |_, _| None, limits, observer)
    }

    /// Runs the program. If it reads past the end of `input`, `supply` may make that longer.
    pub fn run_supplied(
        &mut self,
        input: &mut Input,
        supply: Supply,
        limits: Limits,
        observer: &mut impl Observer,
    ) -> Run {
        let work = WORK_OF_A_START + self.program.vars.len() as u64 / 8;
        let mut run = Run { ending: Ending::Halted, steps: 0, work, read: 0, wants_more: false };
        self.reset();
        run.ending = self.execute(&mut run, input, supply, limits, observer);
        if run.steps > limits.steps && run.ending == Ending::Halted {
            run.ending = Ending::CutOff;
        }
        run
    }

    fn reset(&mut self) {
        let variables = self.program.vars.len();
        self.slots[..variables].copy_from_slice(&self.flat.slots[..variables]);
        if self.written.len() == self.memory.len() {
            self.memory.copy_from_slice(&self.initial_memory);
            self.written.clear();
        }
        for address in self.written.drain(..) {
            self.memory[address as usize] = self.initial_memory[address as usize];
        }
        self.output.clear();
        self.earlier.taken_at = 0;
        self.earlier.due_at = WORK_BETWEEN_LOOKS + self.words_of_state();
    }

    fn execute(
        &mut self,
        run: &mut Run,
        input: &mut Input,
        supply: Supply,
        limits: Limits,
        observer: &mut impl Observer,
    ) -> Ending {
        let mut next = 0;
        let mut next_look = WORK_BETWEEN_LOOKS;
        let mut located = Position(0);
        loop {
            next += 1;
            match self.flat.code[next - 1] {
                Code::Enter { stretch, steps, work } => {
                    run.steps += u64::from(steps);
                    run.work += u64::from(work);
                    if run.work >= next_look {
                        next_look = run.work + WORK_BETWEEN_LOOKS;
                        let is_spent = run.steps > limits.steps || run.work > limits.work;
                        if is_spent || observer.has_seen_enough() {
                            return Ending::CutOff;
                        }
                        if self.has_come_round(next, run) {
                            return Ending::Endless;
                        }
                    }
                    observer.enter(stretch);
                }
                Code::Copy { to, from } => self.set(to, self.bits(from)),
                Code::Int { op, to, a, b } => {
                    self.set(to, op.on_ints(self.int(a), self.int(b)) as u64);
                }
                Code::Float { op, to, a, b } => {
                    self.set(to, op.on_floats(self.float(a), self.float(b)).to_bits());
                }
                Code::Unary { op, to, from, ty } => {
                    self.set(to, op.apply(ty.decode(self.bits(from))).to_bits());
                }
                Code::Load { to, address } => {
                    let cell = self.memory.get(self.bits(address) as usize);
                    self.set(to, cell.copied().unwrap_or(0));
                }
                Code::Store { address, from } => {
                    let address = self.bits(address) as usize;
                    if address < self.memory.len() {
                        self.memory[address] = self.bits(from);
                        self.note_written(address);
                    }
                }
                Code::Jump(label) => next = self.flat.labels[label as usize] as usize,
                Code::Compare { site, comparison, ty, a, b, then } => {
                    let holds = match ty {
                        Type::Int => comparison.holds(self.int(a), self.int(b)),
                        Type::Float => comparison.holds(self.float(a), self.float(b)),
                    };
                    if observer.test(site, self.gap(ty, a, b), holds) {
                        next = self.flat.labels[then as usize] as usize;
                    }
                }
                Code::Outside { site, ty, a, low, high, then } => {
                    let is_inside = match ty {
                        Type::Int => (self.int(low)..=self.int(high)).contains(&self.int(a)),
                        Type::Float => {
                            (self.float(low)..=self.float(high)).contains(&self.float(a))
                        }
                    };
                    let gap = self.gap(ty, low, a).max(self.gap(ty, a, high));
                    if observer.test(site, gap, !is_inside) {
                        next = self.flat.labels[then as usize] as usize;
                    }
                }
                Code::Afford { to, trips, steps_each } => {
                    let affordable = limits.steps.saturating_sub(run.steps) / u64::from(steps_each);
                    let trips = affordable.min(self.int(trips).max(0) as u64);
                    run.steps += trips * u64::from(steps_each);
                    self.set(to, trips);
                }
                Code::Locate(position) => {
                    located = Position(self.bits(position) as u32);
                    observer.locate(located);
                }
                Code::Read { site, to, request } => {
                    let wanted = Wanted::Number { end_halts: request.end_halts };
                    let entry = next_entry(run, input, supply, wanted);
                    observer.test(site, 0.0, entry.is_some());
                    let Some(entry) = entry else {
                        return if request.end_halts { Ending::Halted } else { Ending::Fault };
                    };
                    let Some(number) = accepted(entry, request) else { return Ending::Fault };
                    self.set(to, number.to_bits());
                }
                Code::ReadString { site, to, address } => {
                    let entry = next_entry(run, input, supply, Wanted::Text);
                    observer.test(site, 0.0, entry.is_some());
                    let Some(entry) = entry else { return Ending::Fault };
                    let text = entry.to_string();
                    run.work += WORK_OF_FORMATTING + 4 * text.len() as u64;
                    let Some(end) = self.store_string(&text, self.bits(address) as usize) else {
                        return Ending::Fault;
                    };
                    self.set(to, end as u64);
                }
                Code::Print { what, at } => {
                    let at = if at == Position::LOCATED { located } else { at };
                    observer.print(self.output.len(), at);
                    let Some(work) = self.print(what) else { return Ending::Fault };
                    run.work += work;
                    if self.output.len() > limits.output {
                        return Ending::CutOff;
                    }
                }
                Code::Halt => return Ending::Halted,
                Code::Fault => return Ending::Fault,
            }
        }
    }

    /// Finds an endless loop by Brent's method. The state is compared with a snapshot, which is
    /// taken afresh each time that the work has doubled.
    fn has_come_round(&mut self, next: usize, run: &Run) -> bool {
        if run.work < self.earlier.due_at {
            return false;
        }
        self.earlier.due_at = run.work + self.words_of_state();
        let variables = &self.slots[..self.program.vars.len()];
        let earlier = &mut self.earlier;
        let is_same_place =
            earlier.taken_at > 0 && earlier.next == next && earlier.read == run.read;
        if is_same_place && earlier.variables == variables && earlier.memory == self.memory {
            return true;
        }
        if run.work >= 2 * earlier.taken_at {
            earlier.next = next;
            earlier.read = run.read;
            variables.clone_into(&mut earlier.variables);
            earlier.memory.clone_from(&self.memory);
            earlier.taken_at = run.work;
        }
        false
    }

    fn note_written(&mut self, address: usize) {
        if self.written.len() < self.memory.len() {
            self.written.push(address as u32);
        }
    }

    fn words_of_state(&self) -> u64 {
        (self.program.vars.len() + self.memory.len()) as u64
    }

    /// Gives the address after the string, or `None` for a fault.
    fn store_string(&mut self, text: &str, address: usize) -> Option<usize> {
        let cells = self.memory.get_mut(address..self.program.memory.cells.len())?;
        let end = address + self.strings.store(text, cells).ok()?;
        for cell in address..end {
            self.note_written(cell);
        }
        Some(end)
    }

    /// Prints a line as the runtime does. Gives the work that this took, or `None` for a fault.
    fn print(&mut self, what: Printed) -> Option<u64> {
        let start = self.output.len();
        // Writing to a `Vec` cannot fail.
        match what {
            Printed::Number(slot, ty) => {
                let number = ty.decode(self.bits(slot));
                if let Some(whole) = number.whole() {
                    self.output.extend_from_slice(integer_line(whole, &mut [0; 21]));
                    return Some(WORK_OF_A_WHOLE_NUMBER);
                }
                let _ = write!(self.output, "{number}");
            }
            Printed::Rounded(slot) => {
                let rounded = Rounded(self.float(slot));
                let _ = write!(self.output, "{rounded}");
            }
            Printed::Text(text) => {
                self.output.extend_from_slice(self.program.texts[text].as_bytes())
            }
            Printed::String(address) => {
                let address = self.bits(address) as usize;
                let cells = self.memory.get(address..self.program.memory.cells.len())?;
                self.output.extend(self.strings.load(cells).ok()?);
            }
            Printed::Nothing => {}
        }
        self.output.push(b'\n');
        Some(WORK_OF_FORMATTING + 4 * (self.output.len() - start) as u64)
    }

    fn gap(&self, ty: Type, a: Slot, b: Slot) -> f64 {
        ty.decode(self.bits(a)).as_float() - ty.decode(self.bits(b)).as_float()
    }

    fn bits(&self, slot: Slot) -> u64 {
        self.slots[slot as usize]
    }

    fn int(&self, slot: Slot) -> i64 {
        self.bits(slot) as i64
    }

    fn float(&self, slot: Slot) -> f64 {
        f64::from_bits(self.bits(slot))
    }

    fn set(&mut self, slot: Slot, bits: u64) {
        self.slots[slot as usize] = bits;
    }
}

/// Takes the next entry of the input, or gives `None` at its end.
fn next_entry<'a>(
    run: &mut Run,
    input: &'a mut Input,
    supply: Supply,
    wanted: Wanted,
) -> Option<&'a Entry> {
    run.work += WORK_OF_A_READ;
    if run.read == input.len() {
        let Some(entry) = supply(input, wanted) else {
            run.wants_more = true;
            return None;
        };
        input.push(entry);
    }
    run.read += 1;
    Some(&input[run.read - 1])
}

/// What a `read` makes of an entry, or `None` if that is a fault.
fn accepted(entry: &Entry, request: Request) -> Option<Number> {
    let value = entry.number()?;
    if request.is_float {
        let is_in_range = request.largest == UNBOUNDED || value.abs() <= request.largest as f64;
        // An input is written with no sign on a zero, and adding 0 drops that sign here too.
        return if is_in_range { Some(Number::Float(value + 0.0)) } else { None };
    }
    let whole = match Number::Float(value).whole() {
        Some(whole) => whole,
        // A huge number is written with fewer digits than it has, and is read as it is written.
        None => entry.to_string().parse().ok()?,
    };
    if whole.unsigned_abs() <= request.largest as u64 { Some(Number::Int(whole)) } else { None }
}
