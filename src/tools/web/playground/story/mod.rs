//! The last step of a run as the page draws it: the values that move between the machine's parts,
//! and a sentence that says the same.

use serde::Serialize;

use crate::engine::interpreter::State;
use crate::frontend::sml::Machine;
use crate::ir::Number;
use crate::runtime::number::Rounded;
use crate::runtime::report::Status;
use crate::tools::debug::{Event, Formula, Inspector, Item, Place, Retraced, Value};

/// Of a longer step, only the start is told.
const MOST_EVENTS: usize = 12;
const LONGEST_OPERAND: usize = 10;
/// Stands between the operands of a calculation that is too long to spell out.
const AND: &str = "and";

/// Where a wire ends.
#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case", tag = "part", content = "at")]
enum Part {
    Input,
    Output,
    Counter,
    Instruction,
    /// The two ways into the arithmetic unit, and the way out.
    Left,
    Right,
    Result,
    Accumulator,
    Index,
    Cell(usize),
    Variable(String),
    /// An instruction in Toy's memory.
    Line(u32),
}

#[derive(Serialize)]
struct Move {
    from: Part,
    to: Part,
    value: String,
    /// It is an address or an instruction, and not data.
    is_control: bool,
}

/// Deitel's instruction register, and the two parts of its word.
#[derive(Serialize)]
struct Register {
    word: String,
    opcode: String,
    operand: String,
}

#[derive(Serialize)]
struct Arithmetic {
    formula: String,
    result: String,
}

#[derive(Default, Serialize)]
pub struct Story {
    sentence: String,
    instruction: String,
    register: Option<Register>,
    /// The last calculation or test.
    arithmetic: Option<Arithmetic>,
    /// `None` unless the step jumped, or made a test that might have led to a jump.
    has_jumped: Option<bool>,
    /// In the order in which they happen.
    moves: Vec<Move>,
    /// What the step read and wrote.
    #[serde(skip)]
    pub items: Vec<Item>,
}

/// What came after a step.
#[derive(Clone, Copy)]
pub enum Sequel {
    Position(u32),
    End(Status),
}

impl Story {
    /// There is no step to tell: the run is at its start, or has counted many steps at once.
    pub fn without_step(inspector: &Inspector, steps: u64, sequel: Sequel) -> Self {
        let sentence = match sequel {
            Sequel::Position(_) if steps == 0 => "Nothing has run yet. Step runs one instruction.",
            Sequel::Position(_) => "Many steps were counted at once.",
            Sequel::End(Status::Halted) => "The program halts.",
            Sequel::End(_) => "The run ends in a fault.",
        };
        let register = inspector.machine.as_ref().map(|it| Register::of(it, Number::Int(0)));
        Self { sentence: sentence.into(), register, ..Self::default() }
    }

    /// `before` is the state in which the step began.
    pub fn of(inspector: &Inspector, before: &State, step: &Retraced, sequel: Sequel) -> Self {
        let mut teller = Teller { inspector, story: Self::default(), clauses: Vec::new() };
        let subject = teller.fetch(before, step.position);
        let mut previous = None;
        for event in step.events.iter().take(MOST_EVENTS) {
            teller.event(event, previous);
            previous = Some(event);
        }
        if step.is_cut_short || step.events.len() > MOST_EVENTS {
            teller.clauses.push("the step is too long to tell in full".into());
        }
        teller.sequel(step, sequel);
        Self { sentence: format!("{subject}: {}.", teller.clauses.join("; ")), ..teller.story }
    }

    /// The user has changed a value since the step, so its moves would no longer add up.
    pub fn after_edit(self, inspector: &Inspector, now: &State, item: Item) -> Self {
        let sentence =
            format!("You set {} to {}.", name(inspector, item), inspector.shown(now, item));
        let Self { instruction, register, .. } = self;
        Self { sentence, instruction, register, items: vec![item], ..Self::default() }
    }
}

impl Register {
    fn of(machine: &Machine, word: Number) -> Self {
        let layout = machine.layout;
        let (mut opcode, mut operand) = ("?".to_owned(), "?".to_owned());
        if let Some(whole) = word.whole() {
            let sign = if whole < 0 { "-" } else { "" };
            opcode = format!("{sign}{}", machine.opcode_text(whole.abs() / layout.addresses()));
            operand = layout.address((whole.abs() % layout.addresses()) as u32).to_string();
        }
        Self { word: layout.word(word).to_string(), opcode, operand }
    }
}

/// What the counter shows at `position`: an address, or else a line's number.
pub fn counter_at(inspector: &Inspector, position: u32) -> String {
    match &inspector.machine {
        Some(machine) => machine.layout.address(position).to_string(),
        None => inspector.line_at(position).unwrap_or(position).to_string(),
    }
}

/// What a sentence calls an item.
fn name(inspector: &Inspector, item: Item) -> String {
    let name = inspector.name(item);
    match item {
        Item::Accumulator => "the accumulator".into(),
        Item::IndexRegister => "the index register".into(),
        _ if name.starts_with('[') => format!("cell {}", name.trim_matches(['[', ']'])),
        _ => name,
    }
}

/// The arithmetic unit has no room for two long numbers. The sentence has them in full.
fn shortened(text: &str) -> String {
    match text.parse() {
        Ok(number) if text.len() > LONGEST_OPERAND => format!("~{}", Rounded(number)),
        _ => text.to_owned(),
    }
}

struct Teller<'a> {
    inspector: &'a Inspector,
    story: Story,
    clauses: Vec<String>,
}

impl Teller<'_> {
    /// Brings the instruction from memory, if that is where it is kept. Gives the sentence's opening.
    fn fetch(&mut self, before: &State, position: u32) -> String {
        let inspector = self.inspector;
        let counter = counter_at(inspector, position);
        let Some(machine) = &inspector.machine else {
            self.story.instruction = inspector.statement(position).1;
            if inspector.symbols.code.contains(&position) {
                let operation = self.story.instruction.split(' ').next().unwrap_or_default();
                let operation = operation.to_owned();
                self.add_control(Part::Counter, Part::Line(position), &counter);
                self.add_control(Part::Line(position), Part::Instruction, &operation);
            }
            return format!("Line {counter}");
        };
        let address = position as usize;
        if address >= machine.cells {
            self.story.register = Some(Register::of(machine, Number::Int(0)));
            return "Past the end of memory".into();
        }
        let word = inspector.value(before, Item::Cell(address)).expect("a cell has a value");
        let register = Register::of(machine, word);
        self.add_control(Part::Counter, Part::Cell(address), &counter);
        self.add_control(Part::Cell(address), Part::Instruction, &register.word);
        self.story.register = Some(register);
        let meaning = machine.disassemble_with(word, &inspector.symbols);
        self.story.instruction = meaning.unwrap_or("no instruction".into());
        format!("Cell {counter}, {}", self.story.instruction)
    }

    fn event(&mut self, event: &Event, previous: Option<&Event>) {
        match event {
            Event::Move(value, to) => {
                let follows_its_calculation = matches!(value.from, Place::Result(_))
                    && matches!(previous, Some(Event::Calculation(..) | Event::Calculations(..)));
                self.copy(value, *to, follows_its_calculation);
            }
            Event::Calculation(Formula { operator, operands }, Some(result)) => {
                let words = self.work_out(operator, operands, result);
                self.clauses.push(format!("{words} = {result}"));
            }
            Event::Calculation(Formula { operator, operands }, None) => {
                let words = self.work_out(operator, operands, "no answer");
                self.clauses.push(format!("{words} has no answer"));
            }
            Event::Calculations(operands, result) => {
                let words = self.work_out(AND, operands, result);
                let with = if operands.is_empty() { "" } else { " with " };
                self.clauses.push(format!("a long calculation{with}{words} gives {result}"));
            }
            Event::Test(Formula { operator, operands }, holds) => {
                let words = self.work_out(operator, operands, &holds.to_string());
                self.clauses.push(format!("{words} is {holds}"));
            }
            Event::EndOfInput => self.clauses.push("there is no more input".into()),
            Event::UnsetAll => self.clauses.push("every variable is unset".into()),
        }
    }

    fn copy(&mut self, value: &Value, to: Place, follows_its_calculation: bool) {
        if let Some(part) = self.part(to) {
            self.add_data(value, part);
        }
        let mut target = self.place_name(to).unwrap_or("memory".into());
        if let Place::Item(Item::Cell(address)) = to
            && self.inspector.symbols.code.contains(&(address as u32))
        {
            target += ", over an instruction";
        }
        let text = &value.text;
        if follows_its_calculation && let Some(clause) = self.clauses.last_mut() {
            *clause += &format!(", which goes to {target}");
        } else if let Some(source) = self.place_name(value.from) {
            self.clauses.push(format!("{text} goes from {source} to {target}"));
        } else {
            self.clauses.push(format!("{text} goes to {target}"));
        }
    }

    /// Takes the operands to the arithmetic unit. Gives the formula, with where each came from.
    fn work_out(&mut self, operator: &str, operands: &[Value], result: &str) -> String {
        let (mut bare, mut explained) = (Vec::new(), Vec::new());
        for (index, value) in operands.iter().enumerate() {
            // The result of an earlier calculation has not left the unit.
            if !matches!(value.from, Place::Result(_)) {
                self.add_data(value, if index == 0 { Part::Left } else { Part::Right });
            }
            bare.push(shortened(&value.text));
            explained.push(match self.place_name(value.from) {
                Some(source) if value.from != Place::Instruction => {
                    format!("{} ({})", value.text, source.trim_start_matches("the "))
                }
                _ => value.text.clone(),
            });
        }
        let written = |operands: Vec<String>| match &operands[..] {
            [only] if operator != AND => format!("{operator} {only}"),
            _ => operands.join(&format!(" {operator} ")),
        };
        self.story.arithmetic = Some(Arithmetic { formula: written(bare), result: result.into() });
        written(explained)
    }

    /// Says where the run goes next, unless it simply goes on.
    fn sequel(&mut self, step: &Retraced, sequel: Sequel) {
        let next = match sequel {
            Sequel::Position(next) => next,
            Sequel::End(Status::Halted) => return self.clauses.push("the program halts".into()),
            Sequel::End(_) => return self.clauses.push("the run ends in a fault".into()),
        };
        let inspector = self.inspector;
        let counter = counter_at(inspector, next);
        let (has_jumped, target) = if inspector.machine.is_some() {
            (step.has_set_counter, format!("cell {counter}"))
        } else {
            let line = inspector.line_at(step.position).unwrap_or(step.position);
            let following = inspector.program.origin.lines.range(line.saturating_add(1)..).next();
            let goes_on = following.map(|(&line, _)| line) == inspector.line_at(next);
            let (label, _) = inspector.statement(next);
            let label = label.trim_end_matches(':');
            let known_as = if label.is_empty() { String::new() } else { format!(" ({label})") };
            (!goes_on, format!("line {counter}{known_as}"))
        };
        let has_tested = step.events.iter().any(|event| matches!(event, Event::Test(..)));
        if has_jumped {
            self.add_control(Part::Instruction, Part::Counter, &counter);
        }
        if has_jumped || has_tested {
            self.story.has_jumped = Some(has_jumped);
        }
        let words = format!("the run {} to {target}", if has_jumped { "jumps" } else { "goes on" });
        let ends_with_test = matches!(step.events.last(), Some(Event::Test(..)));
        if ends_with_test && let Some(clause) = self.clauses.last_mut() {
            *clause += &format!(", so {words}");
        } else if has_jumped || self.clauses.is_empty() {
            self.clauses.push(words);
        }
    }

    fn add_control(&mut self, from: Part, to: Part, value: &str) {
        self.story.moves.push(Move { from, to, value: value.into(), is_control: true });
    }

    fn add_data(&mut self, value: &Value, to: Part) {
        if let Some(from) = self.part(value.from) {
            self.story.moves.push(Move { from, to, value: value.text.clone(), is_control: false });
        }
    }

    /// Also notes that the step has used it.
    fn part(&mut self, place: Place) -> Option<Part> {
        Some(match place {
            Place::Input => Part::Input,
            Place::Output => Part::Output,
            Place::Instruction => Part::Instruction,
            Place::Result(_) => Part::Result,
            Place::Unseen => return None,
            Place::Item(item) => {
                self.story.items.push(item);
                match item {
                    Item::Accumulator => Part::Accumulator,
                    Item::IndexRegister => Part::Index,
                    Item::Cell(address) => Part::Cell(address),
                    Item::Variable(_) | Item::Element(..) | Item::String(_) => {
                        Part::Variable(self.inspector.name(item))
                    }
                }
            }
        })
    }

    fn place_name(&self, place: Place) -> Option<String> {
        match place {
            Place::Input => Some("the input".into()),
            Place::Output => Some("the output".into()),
            Place::Instruction => Some("the instruction".into()),
            Place::Item(item) => Some(name(self.inspector, item)),
            Place::Result(_) | Place::Unseen => None,
        }
    }
}

#[cfg(test)]
mod tests;
