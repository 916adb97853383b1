//! Runs a program for a moment on made-up input, to see what it does to itself.
//!
//! A trial is a rough Simpletron. It forgives overflow, and it breaks out of a loop that shows it
//! nothing new, since it has only a few thousand steps in which to see the whole program. It also
//! keeps track of which values came from the input, because those will be different next time.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::RangeInclusive;

use super::{Plan, Variant};
use crate::frontend::sml::machine::{
    Arithmetic, Effect, Instruction, OperandKind, Operation, When,
};
use crate::frontend::sml::{Address, Image};
use crate::ir::{Number, Type};

/// The numbers that each trial reads. Most programs take a size, an index or a count.
const MODEST_INPUTS: [RangeInclusive<i64>; 4] = [3..=9, 1..=2, 0..=5, -1..=8];
/// These may well overrun an array, so a trial on them is believed only while it does no harm.
const BOLD_INPUTS: [RangeInclusive<i64>; 2] = [10..=35, 30..=99];
/// A program that copies code may have a routine for each of these, so each gets a trial to itself.
const CHOICES: RangeInclusive<i64> = 0..=5;
/// These are run while some rewritten cell has not been reached, or some routine may not have been.
const MOST_CONTRARY_TRIALS: usize = 4;
const MOST_STEPS: usize = 20_000;
/// After this many steps with no new finding, a branch is sent the way that it has not yet gone.
const PATIENCE: usize = 400;
/// One more element of an array counts as a finding only this many times.
const MOST_FINDINGS_FROM_A_CELL: usize = 100;
/// A store that has written this many words which are no instructions is filling an array.
const FEWEST_TO_FILL: usize = 16;

/// What the trials saw one cell do.
#[derive(Debug, Default)]
pub struct Sightings {
    /// The operands that it had, for each operation.
    pub ran_as: BTreeMap<Operation, BTreeSet<Address>>,
    /// Where it stored by an address that the program worked out.
    pub wrote: BTreeSet<Address>,
    /// Each word that was copied here and run, with the word that was then in the next cell.
    pub pairs: Vec<[Instruction; 2]>,
    pub traits: BTreeSet<Trait>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trait {
    /// It ran a word that an instruction had stored there by name, rather than in a copying loop.
    IsSlot,
    /// Its word, or the index that it stored by, depended on the input.
    FollowsInput,
    /// The input made its word no instruction at all.
    WasNonsense,
    /// It stored into code, at a place that the input chose.
    AimsAtCode,
    FillsArray,
    Branched,
    FellThrough,
}

pub fn watch(image: &Image, plan: &Plan) -> BTreeMap<Address, Sightings> {
    let mut seen = BTreeMap::new();
    let modest = MODEST_INPUTS.map(|inputs| (inputs, InputMode::Modest));
    for (inputs, mode) in modest.into_iter().chain(BOLD_INPUTS.map(|it| (it, InputMode::Bold))) {
        if !try_once(image, plan, &mut seen, inputs, mode) {
            return seen;
        }
    }
    let copies_code = seen.values().any(|sightings| !sightings.pairs.is_empty());
    if copies_code {
        for choice in CHOICES {
            try_once(image, plan, &mut seen, choice..=choice, InputMode::Modest);
        }
    }
    for _ in 0..MOST_CONTRARY_TRIALS {
        let should_run = |&cell: &Address| {
            let stores = |variant: &Variant| variant.operation().writes_at_index();
            plan.is_rewritten(cell) || plan.variants[cell].iter().flatten().any(stores)
        };
        let mut expected = (0..image.cells.len()).filter(should_run);
        if copies_code || expected.any(|cell| !seen.contains_key(&cell)) {
            try_once(image, plan, &mut seen, MODEST_INPUTS[0].clone(), InputMode::Contrary);
        }
    }
    seen
}

/// Adds what one more trial shows. Returns whether it read any input.
fn try_once(
    image: &Image,
    plan: &Plan,
    seen: &mut BTreeMap<Address, Sightings>,
    inputs: RangeInclusive<i64>,
    mode: InputMode,
) -> bool {
    let mut trial = Trial::new(image, plan, seen, inputs, mode);
    if trial.run() == Ending::Crashed {
        trial.log.truncate(trial.first_harm.unwrap_or(usize::MAX));
        // The input may have picked words to copy that were no routine.
        trial.log.truncate(trial.entered_copy.unwrap_or(usize::MAX));
    }
    let Trial { log, reads, .. } = trial;
    for (cell, event) in log {
        let sightings = seen.entry(cell).or_default();
        match event {
            Event::Ran(Instruction { operation, operand }) => {
                sightings.ran_as.entry(operation).or_default().insert(operand);
            }
            Event::Wrote(address) => _ = sightings.wrote.insert(address),
            Event::Showed(quality) => _ = sightings.traits.insert(quality),
            Event::Paired(pair) if sightings.pairs.contains(&pair) => {}
            Event::Paired(pair) => sightings.pairs.push(pair),
        }
    }
    reads > 0
}

#[derive(Clone, Copy, PartialEq)]
enum InputMode {
    Modest,
    Bold,
    /// Once, it sends a test of the input the way that no trial has gone. Then it is modest.
    Contrary,
}

#[derive(Clone, Copy)]
enum Event {
    Ran(Instruction),
    Wrote(Address),
    Showed(Trait),
    Paired([Instruction; 2]),
}

#[derive(PartialEq)]
enum Ending {
    Stopped,
    /// At a word or an index that makes no sense, so the input was probably out of bounds.
    Crashed,
}

#[derive(Clone, Copy, Default)]
struct Value {
    number: f64,
    is_from_input: bool,
    /// It is a word of the file, which has at most been copied. The input may have picked which.
    is_from_file: bool,
}

impl Value {
    fn of(number: f64) -> Self {
        Self { number, ..Self::default() }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Origin {
    #[default]
    File,
    StoredByName,
    StoredByIndex,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    value: Value,
    origin: Origin,
    /// The word that it last ran as.
    decoded: Option<(f64, Instruction)>,
    /// How often it has fallen through, and how often branched.
    times_gone: [usize; 2],
    findings: usize,
    plain_stores: usize,
}

struct Trial<'a> {
    image: &'a Image,
    plan: &'a Plan,
    earlier: &'a BTreeMap<Address, Sightings>,
    inputs: RangeInclusive<i64>,
    mode: InputMode,
    reads: u64,
    cells: Vec<Cell>,
    accumulator: Value,
    index: Value,
    log: Vec<(Address, Event)>,
    words_run: HashSet<(Address, u64)>,
    pairs_run: HashSet<(Address, [u64; 2])>,
    cells_written: HashSet<(Address, Address)>,
    /// How long the log was when an indexed store first hit code or a variable.
    first_harm: Option<usize>,
    /// How long the log was when it came to the copied code that it is now running.
    entered_copy: Option<usize>,
    steps_since_finding: usize,
}

impl<'a> Trial<'a> {
    fn new(
        image: &'a Image,
        plan: &'a Plan,
        earlier: &'a BTreeMap<Address, Sightings>,
        inputs: RangeInclusive<i64>,
        mode: InputMode,
    ) -> Self {
        let cell = |word: &Number| Cell {
            value: Value { is_from_file: true, ..Value::of(word.as_float()) },
            ..Cell::default()
        };
        Self {
            image,
            plan,
            earlier,
            inputs,
            mode,
            reads: 0,
            cells: image.cells.iter().map(cell).collect(),
            accumulator: Value::default(),
            index: Value::default(),
            log: Vec::new(),
            words_run: HashSet::new(),
            pairs_run: HashSet::new(),
            cells_written: HashSet::new(),
            first_harm: None,
            entered_copy: None,
            steps_since_finding: 0,
        }
    }

    fn run(&mut self) -> Ending {
        let mut counter = 0;
        for _ in 0..MOST_STEPS {
            self.steps_since_finding += 1;
            if self.steps_since_finding > 3 * PATIENCE {
                break;
            }
            match self.step(counter) {
                Ok(next) => counter = next,
                Err(ending) => return ending,
            }
        }
        Ending::Stopped
    }

    /// Returns the address to go on at.
    fn step(&mut self, at: Address) -> Result<Address, Ending> {
        let Some(Instruction { operation, operand }) = self.fetch(at)? else {
            self.accumulator = Value { is_from_input: true, ..Value::of(self.accumulator.number) };
            return Ok(at + 1);
        };
        let (address, is_aimed_by_input) = match operation.operand() {
            OperandKind::AtIndex => (self.address_in_index()?, self.index.is_from_input),
            _ => (operand, self.cells[at].value.is_from_input),
        };
        let mut value = match operation.operand() {
            OperandKind::Cell | OperandKind::AtIndex => self.cells[address].value,
            OperandKind::NegatedValue => Value::of(-(operand as f64)),
            _ => Value::of(operand as f64),
        };
        value.is_from_input |= is_aimed_by_input;

        match operation.effect() {
            effect @ (Effect::Read | Effect::ReadString | Effect::Store) => {
                let stored = if effect == Effect::Store { self.accumulator } else { self.read() };
                if operation.writes_at_index() || self.cells[at].origin != Origin::File {
                    self.store_by_index(at, address, stored, is_aimed_by_input)?;
                } else {
                    self.store(address, stored, Origin::StoredByName);
                }
            }
            Effect::Load => self.accumulator = value,
            Effect::Calculate(arithmetic) => self.calculate(arithmetic, value),
            Effect::SetIndex => self.index = value,
            Effect::StepIndex(step) => self.index.number += step as f64,
            Effect::SwapIndex => std::mem::swap(&mut self.index, &mut self.accumulator),
            Effect::Branch(when) if self.takes_branch(at, when) => return Ok(operand),
            Effect::Halt => return Err(Ending::Stopped),
            Effect::Branch(_)
            | Effect::Write
            | Effect::WriteString
            | Effect::Newline
            | Effect::Debug
            | Effect::Pass => {}
        }
        Ok(at + 1)
    }

    /// `None` for a word to skip, since only the made-up input has spoiled it.
    fn fetch(&mut self, at: Address) -> Result<Option<Instruction>, Ending> {
        let &Cell { mut value, origin, decoded, .. } = self.cells.get(at).ok_or(Ending::Crashed)?;
        if origin != Origin::StoredByIndex {
            self.entered_copy = None;
        } else if value.is_from_file && value.is_from_input {
            self.entered_copy.get_or_insert(self.log.len());
        }
        // Whichever routine of the file the input picks to copy, another trial can pick it too.
        if value.is_from_file && origin == Origin::StoredByIndex && !self.is_given_as_code(at) {
            value.is_from_input = false;
            self.cells[at].value = value;
            self.note_pair(at);
        }
        if let Some((_, instruction)) = decoded.filter(|&(word, _)| word == value.number) {
            return Ok(Some(instruction));
        }
        let instruction = self.image.machine.runnable(Number::Float(value.number));
        let is_new = self.words_run.insert((at, value.number.to_bits()));
        if value.is_from_input {
            if origin == Origin::StoredByIndex && !self.is_given_as_code(at) {
                // It has loaded a program from the input, and the next one will be another.
                return Err(Ending::Stopped);
            }
            if self.mode == InputMode::Bold
                && !instruction.is_some_and(|it| self.is_plausible(at, it.operation))
            {
                return Ok(None);
            }
            if is_new {
                self.note(at, Trait::FollowsInput);
            }
            if instruction.is_none() {
                if is_new {
                    self.note(at, Trait::WasNonsense);
                }
                return Ok(None);
            }
        }
        let instruction = instruction.ok_or(Ending::Crashed)?;
        self.cells[at].decoded = Some((value.number, instruction));
        if is_new {
            self.report(at, Event::Ran(instruction));
            if origin == Origin::StoredByName {
                self.note(at, Trait::IsSlot);
            }
        }
        Ok(Some(instruction))
    }

    fn note_pair(&mut self, at: Address) {
        let Some(next) = self.cells.get(at + 1) else { return };
        let words = [self.cells[at].value.number, next.value.number];
        if self.pairs_run.insert((at, words.map(f64::to_bits)))
            && let [Some(first), Some(second)] =
                words.map(|word| self.image.machine.runnable(Number::Float(word)))
        {
            self.log.push((at, Event::Paired([first, second])));
        }
    }

    fn is_given_as_code(&self, address: Address) -> bool {
        self.plan.is_code(address) && self.image.looks_like_code(address)
    }

    /// Whether the earlier trials leave room for `operation` in this cell.
    fn is_plausible(&self, at: Address, operation: Operation) -> bool {
        self.earlier.get(&at).is_none_or(|seen| seen.ran_as.contains_key(&operation))
    }

    fn note(&mut self, at: Address, quality: Trait) {
        self.log.push((at, Event::Showed(quality)));
    }

    /// Logs a finding, which earns the trial more time.
    fn report(&mut self, at: Address, event: Event) {
        self.log.push((at, event));
        self.cells[at].findings += 1;
        if self.cells[at].findings <= MOST_FINDINGS_FROM_A_CELL {
            self.steps_since_finding = 0;
        }
    }

    fn address_in_index(&self) -> Result<Address, Ending> {
        let is_address = (0.0..self.cells.len() as f64).contains(&self.index.number);
        if is_address { Ok(self.index.number as Address) } else { Err(Ending::Crashed) }
    }

    /// The numbers are scattered, and the same in every build.
    fn read(&mut self) -> Value {
        self.reads += 1;
        let scattered = (self.reads.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as i64;
        let low = self.inputs.start();
        let high = self.inputs.end();
        Value { is_from_input: true, ..Value::of((low + scattered % (high - low + 1)) as f64) }
    }

    fn store(&mut self, address: Address, value: Value, origin: Origin) {
        self.cells[address].value = value;
        self.cells[address].origin = origin;
    }

    fn store_by_index(
        &mut self,
        at: Address,
        address: Address,
        value: Value,
        is_aimed_by_input: bool,
    ) -> Result<(), Ending> {
        let is_bold = self.mode == InputMode::Bold;
        let is_first_sight = self.earlier.get(&at).is_none_or(|seen| seen.wrote.is_empty());
        let is_patch =
            is_aimed_by_input && self.is_given_as_code(address) && (!is_bold || is_first_sight);
        if !is_patch && (self.is_given_as_code(address) || self.plan.is_named[address]) {
            if is_bold && self.earlier.get(&at).is_none_or(|it| !it.wrote.contains(&address)) {
                return Err(Ending::Stopped);
            }
            self.first_harm.get_or_insert(self.log.len());
        }
        if self.cells_written.insert((at, address)) {
            self.report(at, Event::Wrote(address));
            if is_patch {
                self.note(at, Trait::AimsAtCode);
            }
            if is_aimed_by_input {
                self.note(at, Trait::FollowsInput);
            }
        }
        if self.cells[at].plain_stores < FEWEST_TO_FILL
            && self.image.machine.deliberate(Number::Float(value.number)).is_none()
        {
            self.cells[at].plain_stores += 1;
            let is_filling = self.cells[at].plain_stores == FEWEST_TO_FILL;
            if is_filling {
                self.note(at, Trait::FillsArray);
            }
        }
        // A patch from made-up input would only wreck the rest of the trial.
        if !is_patch {
            self.store(address, value, Origin::StoredByIndex);
        }
        Ok(())
    }

    fn calculate(&mut self, arithmetic: Arithmetic, operand: Value) {
        let left = self.accumulator.number;
        let right = operand.number;
        let result = match arithmetic {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => left % right,
            Arithmetic::Exponent => left.powi(right as i32),
        };
        let machine = &self.image.machine;
        let modulus = (machine.layout.largest_word() + 1) as f64;
        self.accumulator.is_from_input |= operand.is_from_input;
        self.accumulator.is_from_file = false;
        self.accumulator.number = match machine.word_type {
            _ if !result.is_finite() => 0.0,
            _ if result.abs() >= modulus => result.trunc() % modulus,
            Type::Int => result.trunc(),
            Type::Float => result,
        };
    }

    fn takes_branch(&mut self, at: Address, when: When) -> bool {
        let accumulator = self.accumulator.number;
        let mut is_taken = match when {
            When::Always => return true,
            When::Negative => accumulator < 0.0,
            When::Zero => accumulator == 0.0,
            When::Positive => accumulator > 0.0,
            When::NotZero => accumulator != 0.0,
        };
        let way = |is_taken: bool| if is_taken { Trait::Branched } else { Trait::FellThrough };
        let times_gone = self.cells[at].times_gone;
        let [this_way, other_way] = [is_taken, !is_taken].map(|it| times_gone[usize::from(it)]);
        let is_unexplored =
            || self.earlier.get(&at).is_none_or(|seen| !seen.traits.contains(&way(!is_taken)));
        if self.mode == InputMode::Contrary && self.accumulator.is_from_input && is_unexplored() {
            is_taken = !is_taken;
            self.mode = InputMode::Modest;
        } else if self.steps_since_finding > PATIENCE && other_way == 0 {
            is_taken = !is_taken;
            self.steps_since_finding = 0;
        } else if self.steps_since_finding > 2 * PATIENCE && other_way < this_way {
            // A long inner loop is keeping it from the branches around it.
            is_taken = !is_taken;
        }
        let times = &mut self.cells[at].times_gone[usize::from(is_taken)];
        *times += 1;
        if *times == 1 {
            self.note(at, way(is_taken));
        }
        is_taken
    }
}
