//! What one step did, in the user's terms: which values moved, and what was calculated and tested.
//!
//! The step's IR is run again, and each value carries a note of where it came from. Most of that IR
//! is toycc's own work: it decodes a word, finds an address, or checks a bound. None of this reaches
//! a place that the user can see, so none of it is told. Only a value that does reach one makes an
//! *event*, and the calculations behind it are told first. So nothing here knows a language or an
//! opcode, and an instruction that was rewritten is told as it ran.

use std::collections::{HashMap, HashSet};

use super::{Inspector, Item};
use crate::engine::interpreter::State;
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Inst, Number, Op, Operand, Service, Terminator,
    UnaryOp, Var,
};
use crate::runtime::frame;
use crate::runtime::host::Host;
use crate::runtime::input::Reader;
use crate::runtime::number::Rounded;
use crate::runtime::services::Runtime;
use crate::source::printable;
use crate::tools::capture::Capture;

/// A step of hand-written IR may be of any length.
const MOST_INSTRUCTIONS: usize = 1000;
/// More calculations than this, behind one value, are told as one.
const MOST_TOLD_OF_A_STATEMENT: usize = 5;
/// A machine's word makes one, and may wrap it. Any more are toycc's own way to work out a power.
const MOST_TOLD_OF_A_WORD: usize = 2;
const LONGEST_TEXT: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Input,
    Output,
    Item(Item),
    /// A number that is written in the instruction.
    Instruction,
    /// The result of the calculation that has this number.
    Result(usize),
    /// Somewhere that toycc keeps for itself, such as the limit of a `for`.
    Unseen,
}

#[derive(Clone, PartialEq)]
pub struct Value {
    pub text: String,
    pub from: Place,
}

/// An operator with one operand, or two.
pub struct Formula {
    pub operator: &'static str,
    pub operands: Vec<Value>,
}

pub enum Event {
    Move(Value, Place),
    /// There is no result if it could not be worked out, as in a division by zero.
    Calculation(Formula, Option<String>),
    /// Too many to tell one by one: the values that went in, and the result.
    Calculations(Vec<Value>, String),
    Test(Formula, bool),
    /// The sandbox's `clearmem`.
    UnsetAll,
    /// A number was wanted, and none was left.
    EndOfInput,
}

pub struct Retraced {
    /// Of the instruction that ran.
    pub position: u32,
    pub events: Vec<Event>,
    /// The step went on for longer than it was followed.
    pub is_cut_short: bool,
    /// Whether an instruction gave the counter its value, on a machine that has a counter.
    pub has_set_counter: bool,
}

/// Follows the step that comes after `state`, which is paused at `position` with `input` unread.
pub fn retrace(
    inspector: &Inspector,
    state: &State,
    position: u32,
    reader: Reader,
    input: &[u8],
) -> Retraced {
    let mut items = HashMap::new();
    for (index, symbol) in inspector.symbols.variables.iter().enumerate() {
        items.insert(symbol.value, Item::Variable(index));
    }
    items.extend(inspector.symbols.accumulator.map(|var| (var, Item::Accumulator)));
    let mut walk = Walk {
        inspector,
        items,
        state: state.clone(),
        sources: HashMap::new(),
        reader,
        host: Capture::new(input, usize::MAX),
        calculations: Vec::new(),
        operands: Vec::new(),
        notes: Vec::new(),
        is_cut_short: false,
    };
    if let Some((block, index)) = inspector.interpreter.resumes_at(state) {
        walk.run(block, index);
    }
    let counter = inspector.symbols.registers.map(|registers| registers.counter);
    let has_set_counter = counter.is_some_and(|var| walk.source(var.into()) == Place::Instruction);
    let is_cut_short = walk.is_cut_short;
    Retraced { position, events: walk.finish(), is_cut_short, has_set_counter }
}

/// An event, with what is needed to decide how it is told.
struct Note {
    event: Event,
    operands: Vec<Value>,
    /// For a test, the blocks that the step could have reached had it gone the other way.
    other_way: HashSet<Block>,
}

struct Walk<'a> {
    inspector: &'a Inspector,
    /// The variables that the user can see.
    items: HashMap<Var, Item>,
    state: State,
    /// Where each of the other variables got its value, if that was in this step.
    sources: HashMap<Var, Place>,
    reader: Reader,
    host: Capture<'a>,
    /// Each is taken out when it is told, so that it is told once.
    calculations: Vec<Option<Event>>,
    /// The user's values that have been worked on since the last event that was not a test.
    operands: Vec<Value>,
    notes: Vec<Note>,
    is_cut_short: bool,
}

impl Walk<'_> {
    /// Runs from an instruction of a block until the next step, or the end of the run.
    fn run(&mut self, mut block: Block, mut index: usize) {
        let program = &self.inspector.program;
        for _ in 0..MOST_INSTRUCTIONS {
            if let [inst, following @ ..] = &program.blocks[block].insts[index..] {
                let notes_before = self.notes.len();
                if self.execute(&inst.op, following.first()).is_none() {
                    return;
                }
                // What happens whichever way a test went shows that the test was only a precaution.
                if self.notes.len() > notes_before {
                    self.notes.retain(|note| !note.other_way.contains(&block));
                }
                index += 1;
            } else if let Some(next) = self.leave(&program.blocks[block].end) {
                (block, index) = (next, 0);
            } else {
                return;
            }
        }
        self.is_cut_short = true;
    }

    /// Gives `None` if the step ends here.
    fn execute(&mut self, op: &Op, following: Option<&Inst>) -> Option<()> {
        match *op {
            Op::Assign(var, expr) => self.assign(var, expr),
            Op::Store { address, value } => {
                let address = self.address(address);
                self.state.frame[frame::MEMORY + address] = self.number(value).to_bits();
                if let Some(item) = self.inspector.item_at(address) {
                    self.tell(Event::Move(self.value(value), Place::Item(item)));
                }
            }
            Op::Check { when, .. } if self.holds(when) => {
                self.tell_cause_of_fault(when, following);
                return None;
            }
            Op::Step(_) => return None,
            Op::StepEither { when, ref then, ref otherwise } => {
                let steps = if self.holds(when) { then } else { otherwise };
                if !steps.is_empty() {
                    return None;
                }
            }
            Op::Afford { .. } | Op::Fuel(_) | Op::Spend(_) => {
                self.is_cut_short = true;
                return None;
            }
            Op::Check { .. } | Op::Locate(_) => {}
            Op::Call { result, service, ref arguments, .. } => {
                self.call(service, arguments, result)?
            }
        }
        Some(())
    }

    /// Gives the next block, unless the run ends here.
    fn leave(&mut self, end: &Terminator) -> Option<Block> {
        match *end {
            Terminator::Jump(target) => Some(target),
            Terminator::Branch { when, then, otherwise } => {
                let holds = self.holds(when);
                let (taken, other) = if holds { (then, otherwise) } else { (otherwise, then) };
                if let Condition::Compare(comparison, left, right) = when
                    && self.is_users_own(&[left, right])
                {
                    let test = self.formula(comparison_sign(comparison), &[left, right]);
                    let (event, other_way) =
                        (Event::Test(test, holds), self.blocks_within_step(other));
                    self.notes.push(Note { event, operands: Vec::new(), other_way });
                }
                Some(taken)
            }
            Terminator::Switch { value, ref cases, default } => {
                let value = self.number(value);
                let case = cases.iter().find(|&&(case, _)| Number::Int(case) == value);
                Some(case.map_or(default, |&(_, target)| target))
            }
            Terminator::Halt { .. } | Terminator::Fault(_) => None,
        }
    }

    fn assign(&mut self, var: Var, expr: Expr) {
        let is_seen = self.items.contains_key(&var);
        let (number, source) = match expr {
            Expr::Copy(operand) => (self.number(operand), self.source(operand)),
            Expr::Select(when, then, otherwise) => {
                let chosen = if self.holds(when) { then } else { otherwise };
                (self.number(chosen), self.source(chosen))
            }
            Expr::Load(address) => {
                let address = self.address(address);
                let bits = self.state.frame[frame::MEMORY + address];
                let item = self.inspector.item_at(address);
                let number = self.inspector.program.type_of(var).decode(bits);
                (number, item.map_or(Place::Unseen, Place::Item))
            }
            Expr::Unary(op @ (UnaryOp::ToFloat | UnaryOp::ToInt), operand) if !is_seen => {
                (op.apply(self.number(operand)), self.source(operand))
            }
            Expr::Unary(op, operand) => {
                let sign = if op == UnaryOp::Sqrt { "√" } else { op.name() };
                self.calculate(sign, &[operand], op.apply(self.number(operand)))
            }
            Expr::Binary(op, left, right) => {
                let result = op.of(self.number(left), self.number(right)).constant();
                let result = result.expect("both operands are numbers");
                self.calculate(operator_sign(op), &[left, right], result)
            }
        };
        self.set(var, number, source);
    }

    fn set(&mut self, var: Var, number: Number, from: Place) {
        let symbols = &self.inspector.symbols;
        self.state.set(&self.inspector.program, var, number);
        if let Some(&item) = self.items.get(&var) {
            self.tell(Event::Move(Value { text: self.spell(number), from }, Place::Item(item)));
        } else if symbols.epoch == Some(var) {
            self.tell(Event::UnsetAll);
        } else if symbols.registers.is_some_and(|registers| registers.instruction == var) {
            self.sources.insert(var, Place::Instruction);
        } else {
            self.sources.insert(var, from);
        }
    }

    /// Gives the result, and where that is to be said to come from.
    fn calculate(
        &mut self,
        operator: &'static str,
        operands: &[Operand],
        result: Number,
    ) -> (Number, Place) {
        if self.is_users_own(operands) {
            let formula = self.formula(operator, operands);
            self.calculations.push(Some(Event::Calculation(formula, Some(self.spell(result)))));
            return (result, Place::Result(self.calculations.len() - 1));
        }
        // To take an instruction apart is not arithmetic, and its parts still come from it.
        let mut variables = operands.iter().filter(|operand| operand.var().is_some());
        let is_decoding = variables.all(|&operand| self.source(operand) == Place::Instruction);
        (result, if is_decoding { Place::Instruction } else { Place::Unseen })
    }

    /// Whether work on these operands is the program's, and not toycc's.
    fn is_users_own(&self, operands: &[Operand]) -> bool {
        let is_data =
            |&it: &Operand| !matches!(self.source(it), Place::Instruction | Place::Unseen);
        operands.iter().any(is_data) || operands.iter().all(|it| it.constant().is_some())
    }

    /// Gives `None` if the service ends the run.
    fn call(&mut self, service: Service, arguments: &[Operand], result: Option<Var>) -> Option<()> {
        let inspector = self.inspector;
        let first = arguments.first().copied().unwrap_or(0.into());
        let address = self.address(first);
        let string = inspector.item_at(address).map_or(Place::Unseen, Place::Item);
        let unread = self.host.input().ok()?.to_vec();
        let mut runtime = Runtime::new(&mut self.host, inspector.interpreter.description());
        runtime.reader = self.reader;
        let (text, from) = match service {
            Service::Read(request) => {
                let Ok(number) = runtime.read(request) else {
                    if unread.trim_ascii().is_empty() {
                        self.tell(Event::EndOfInput);
                    }
                    return None;
                };
                self.reader = runtime.reader;
                self.set(result?, number, Place::Input);
                return Some(());
            }
            Service::ReadString => {
                let end = runtime.read_string(&mut self.state.frame, address).ok()?;
                self.reader = runtime.reader;
                let length = unread.len() - self.host.input().ok()?.len();
                let text = quoted(String::from_utf8_lossy(&unread[..length]).trim());
                self.tell(Event::Move(Value { text, from: Place::Input }, string));
                self.set(result?, Number::Int(end as i64), Place::Unseen);
                return Some(());
            }
            Service::WriteString => {
                runtime.write_string(&self.state.frame, address).ok()?;
                let line = std::mem::take(&mut self.host.output);
                (quoted(String::from_utf8_lossy(&line).trim_end_matches('\n')), string)
            }
            Service::Print => (self.number(first).to_string(), self.source(first)),
            Service::PrintRounded => {
                (Rounded(self.number(first).as_float()).to_string(), self.source(first))
            }
            Service::PrintText(text) => {
                (quoted(&inspector.program.texts[text]), Place::Instruction)
            }
            Service::Newline => ("an empty line".into(), Place::Unseen),
            Service::ClearScreen | Service::Dump => return Some(()),
        };
        self.tell(Event::Move(Value { text, from }, Place::Output));
        Some(())
    }

    /// A check has failed. If it was of a divisor, or of a result's range, the calculation is told.
    fn tell_cause_of_fault(&mut self, check: Condition, following: Option<&Inst>) {
        // The tests on the way here may have been precautions, and nothing will now show it.
        self.notes.retain(|note| !matches!(note.event, Event::Test(..)));
        let subject = check.subject();
        if let Some(Op::Assign(_, Expr::Binary(op, left, right))) = following.map(|inst| &inst.op)
            && matches!(op, BinaryOp::Div(_) | BinaryOp::Rem(_))
            && *right == subject
        {
            let division = self.formula(operator_sign(*op), &[*left, *right]);
            self.tell(Event::Calculation(division, None));
        } else if matches!(check, Condition::Outside(..))
            && let Place::Result(number) = self.source(subject)
            && let Some(calculation) = self.calculations[number].take()
        {
            self.tell(calculation);
        }
    }

    fn tell(&mut self, event: Event) {
        let operands = std::mem::take(&mut self.operands);
        self.notes.push(Note { event, operands, other_way: HashSet::new() });
    }

    /// The events, each after the calculations that it needs.
    fn finish(mut self) -> Vec<Event> {
        let is_word = self.inspector.machine.is_some();
        let most = if is_word { MOST_TOLD_OF_A_WORD } else { MOST_TOLD_OF_A_STATEMENT };
        let mut told = Vec::new();
        for Note { event, operands, .. } in std::mem::take(&mut self.notes) {
            let first = told.len();
            self.add_after_its_calculations(event, &mut told);
            let last = told.len() - 1;
            if let Event::Move(result, _) = &told[last]
                && last - first > most
            {
                let summary = Event::Calculations(operands, result.text.clone());
                told.splice(first..last, [summary]);
            }
        }
        told
    }

    fn add_after_its_calculations(&mut self, event: Event, told: &mut Vec<Event>) {
        let values = match &event {
            Event::Move(value, _) => std::slice::from_ref(value),
            Event::Calculation(formula, _) | Event::Test(formula, _) => &formula.operands,
            Event::Calculations(..) | Event::UnsetAll | Event::EndOfInput => &[],
        };
        for value in values {
            if let Place::Result(number) = value.from
                && let Some(calculation) = self.calculations[number].take()
            {
                self.add_after_its_calculations(calculation, told);
            }
        }
        told.push(event);
    }

    /// The blocks that can run from `start` on, before another step begins.
    fn blocks_within_step(&self, start: Block) -> HashSet<Block> {
        let mut reached = HashSet::new();
        let mut waiting = vec![start];
        while let Some(block) = waiting.pop()
            && reached.len() < MOST_INSTRUCTIONS
        {
            let data = &self.inspector.program.blocks[block];
            if reached.insert(block) && !data.insts.iter().any(|inst| inst.op.always_steps()) {
                waiting.extend(data.end.targets());
            }
        }
        reached
    }

    fn number(&self, operand: Operand) -> Number {
        match operand {
            Operand::Var(var) => self.state.get(&self.inspector.program, var),
            Operand::Const(number) => number,
        }
    }

    fn address(&self, operand: Operand) -> usize {
        self.number(operand).as_float() as usize
    }

    fn holds(&self, mut condition: Condition) -> bool {
        for operand in condition.operands_mut() {
            *operand = self.number(*operand).into();
        }
        condition.constant() == Some(true)
    }

    fn source(&self, operand: Operand) -> Place {
        match operand {
            Operand::Var(var) if let Some(&item) = self.items.get(&var) => Place::Item(item),
            Operand::Var(var) => self.sources.get(&var).copied().unwrap_or(Place::Unseen),
            // An instruction that is a word has no numbers but those that are taken from the word.
            Operand::Const(_) if self.inspector.symbols.registers.is_some() => Place::Unseen,
            Operand::Const(_) => Place::Instruction,
        }
    }

    fn value(&self, operand: Operand) -> Value {
        Value { text: self.spell(self.number(operand)), from: self.source(operand) }
    }

    fn formula(&mut self, operator: &'static str, operands: &[Operand]) -> Formula {
        let operands: Vec<Value> = operands.iter().map(|&it| self.value(it)).collect();
        for value in &operands {
            if matches!(value.from, Place::Item(_)) && !self.operands.contains(value) {
                self.operands.push(value.clone());
            }
        }
        Formula { operator, operands }
    }

    /// As a plain number, unless the machine's memory is shown in another radix.
    fn spell(&self, number: Number) -> String {
        match &self.inspector.machine {
            Some(machine) if machine.layout.radix != 10 => machine.layout.word(number).to_string(),
            _ => number.to_string(),
        }
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text, LONGEST_TEXT))
}

fn operator_sign(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "+",
        BinaryOp::Sub => "−",
        BinaryOp::Mul => "×",
        BinaryOp::Div(_) => "÷",
        BinaryOp::Rem(_) => "mod",
        BinaryOp::Pow => "^",
        BinaryOp::MulSaturating | BinaryOp::Min | BinaryOp::Max | BinaryOp::Fits => op.name(),
    }
}

fn comparison_sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Eq => "=",
        Comparison::Ne => "≠",
        Comparison::Lt => "<",
        Comparison::Le => "≤",
        Comparison::Gt => ">",
        Comparison::Ge => "≥",
    }
}
