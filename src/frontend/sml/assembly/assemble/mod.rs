//! The assembler. Like most, it makes two passes, so that an operand can name a line further down:
//! `place` gives every word and name its address, and then `resolve` fills in the operands.
//!
//! Memory is laid out as the lines, the variables, the constants, and last a spare cell if one is needed.

mod place;
mod resolve;
mod usage;

use std::collections::HashMap;

use usage::{Usage, fold};

use super::line::{Body, Operand, Statement, statement};
use super::{Annotations, advice, machine_of};
use crate::frontend::Named;
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, Operation};
use crate::frontend::sml::{Address, Image, MAX_CELLS, Machine, Model, SmlOptions};
use crate::source::{Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Span, Word};

/// Gives `None` if it reports an error.
pub fn assemble(
    source: &Source,
    options: &SmlOptions,
    report: &mut Diagnostics,
) -> Option<(Image, Annotations)> {
    let model = options.machine.or(machine_of(source)).unwrap_or(Model::Classic);
    let machine = Machine::new(model, options);
    let machine = machine.map_err(|cause| report.push(Diagnostic::error(cause))).ok()?;
    let is_blank = |it: &Statement| it.labels.is_empty() && matches!(it.body, Ok(Body::Empty));
    let statements = source.lines().map(statement).filter(|statement| !is_blank(statement));
    let statements: Vec<_> = statements.take(MAX_INSTRUCTIONS + 1).collect();
    if statements.len() > MAX_INSTRUCTIONS {
        report.too_many_instructions();
        return None;
    }
    let has_halt = statements.iter().filter_map(Statement::operation).any(Operation::halts);
    for line in source.lines() {
        if let Some(warning) = advice::instructions_taken_as_comment(line, has_halt) {
            report.push(warning);
        }
    }

    let mut assembler = Assembler {
        machine,
        report,
        usage: Usage::of(&statements),
        has_stopped: false,
        code_labels: Vec::new(),
        data_names: Vec::new(),
        declared: Vec::new(),
        slots: Vec::new(),
        next: 0,
        names: HashMap::new(),
        constants: HashMap::new(),
        annotations: Annotations::default(),
    };
    for statement in &statements {
        assembler.lay_out(statement);
    }
    assembler.place_variables();
    assembler.sort_names();
    assembler.finish()
}

/// The slot of a word that has its address, but perhaps not yet its operand.
#[derive(Clone, Copy)]
struct Slot<'a> {
    address: Address,
    span: Span,
    content: Content<'a>,
}

#[derive(Clone, Copy)]
enum Content<'a> {
    Number(f64),
    Written(Operation, Option<Operand<'a>>),
    Made(Instruction),
    OnSpareCell(Operation),
}

/// A `var`, which gets its cell once all the lines have theirs.
struct Declared<'a> {
    name: Word<'a>,
    value: Option<f64>,
    written_address: Option<Word<'a>>,
    span: Span,
}

struct Assembler<'a, 'r> {
    machine: Machine,
    report: &'r mut Diagnostics,
    usage: Usage<'a>,
    /// Whether execution cannot go on from the last line to the next.
    has_stopped: bool,
    /// The names that a branch may have meant.
    code_labels: Vec<String>,
    data_names: Vec<String>,
    declared: Vec<Declared<'a>>,
    slots: Vec<Slot<'a>>,
    next: Address,
    /// Each with the line that defines it.
    names: HashMap<String, (Address, u32)>,
    /// By the bits of their values.
    constants: HashMap<u64, Address>,
    annotations: Annotations,
}

type Attempt<T> = Result<T, Diagnostic>;

impl<'a> Assembler<'a, '_> {
    /// The instruction that does this, if the machine has it.
    fn own(&self, effect: Effect, kind: OperandKind) -> Option<Operation> {
        Operation::with(effect, kind).filter(|&operation| self.machine.opcode(operation).is_some())
    }

    fn lacks(&self, operation: Operation, blamed: Word) -> Diagnostic {
        let name = operation.name();
        let machine = &self.machine;
        let indexed = Machine::new(Model::Indexed, &SmlOptions::default());
        let is_on_indexed = indexed.is_ok_and(|indexed| indexed.opcode(operation).is_some());
        let other_machine = if is_on_indexed && machine.model != Model::Indexed {
            "use `--machine indexed`, or "
        } else {
            ""
        };
        let first = 6 * i64::from(machine.layout.radix);
        let free = (first..).find(|&opcode| machine.operation(opcode).is_none()).unwrap_or(first);
        let free = machine.layout.digits(free as u64, 2);
        Diagnostic::error(format!(
            "the {} machine has no number for `{name}`",
            machine.model.name()
        ))
        .at(blamed.span)
        .help(format!(
            "{other_machine}give it your course's number, as in `--opcodes {name}={free}`"
        ))
    }

    fn place(&mut self, content: Content<'a>, span: Span) -> Address {
        self.slots.push(Slot { address: self.next, span, content });
        self.next += 1;
        self.next - 1
    }

    fn finish(mut self) -> Option<(Image, Annotations)> {
        // Constants get their places on the way, and the spare cell can only follow the last of them.
        let mut words = Vec::new();
        let is_on_spare_cell = |slot: &Slot| matches!(slot.content, Content::OnSpareCell(_));
        while let Some(&slot) = self.slots.get(words.len()) {
            let word = self.resolve(slot).map_err(|error| self.report.push(error));
            words.push(word.unwrap_or(0.0));
        }
        if let Some(first) = self.slots.iter().copied().find(is_on_spare_cell) {
            let spare = self.place(Content::Number(0.0), first.span);
            self.annotations.notes.insert(spare, "spare cell, to print the accumulator".into());
            words.push(0.0);
            for (word, _) in words.iter_mut().zip(&self.slots).filter(|it| is_on_spare_cell(it.1)) {
                *word += spare as f64;
            }
        }
        self.check_size();
        self.warn_of_cramped_strings();
        if self.report.has_errors() {
            return None;
        }

        let Self { machine, slots, annotations, .. } = self;
        let mut image = Image::empty(machine);
        for (slot, word) in slots.iter().zip(words) {
            image.spans[slot.address] = Some(slot.span);
            image.cells[slot.address] = image.machine.word_of(word);
        }
        Some((image, annotations))
    }

    /// A variable is one cell, and a string that is read into it runs on over those that follow.
    fn warn_of_cramped_strings(&mut self) {
        let first_variable = self.annotations.first_variable;
        for slot in &self.slots {
            let Content::Written(operation, Some(Operand { base, .. })) = slot.content else {
                continue;
            };
            let is_cramped =
                |&(cell, _): &(Address, u32)| cell >= first_variable && cell + 1 < self.next;
            if operation.effect() == Effect::ReadString
                && self.names.get(&fold(base)).is_some_and(is_cramped)
            {
                let warning = format!(
                    "{base} has one cell, so a longer string overwrites the cells after it"
                );
                let free = self.machine.layout.digits(self.next as u64, 2);
                let cure = format!(
                    "use the address {free}, from which memory is free, in place of the name"
                );
                self.report.push(Diagnostic::warning(warning).at(base.span).help(cure));
            }
        }
    }

    fn check_size(&mut self) {
        let machine = &self.machine;
        // Past the cells that an operand can name, only a program's own lines can be of use.
        let is_made = |slot: &&Slot| self.annotations.notes.contains_key(&slot.address);
        let beyond_reach =
            self.slots.iter().filter(is_made).find(|it| it.address >= machine.addressable());
        let beyond_memory = self.slots.iter().find(|slot| slot.address >= machine.cells);
        if let Some(first) = beyond_memory.or(beyond_reach) {
            let needed = self.next;
            let cure = match needed {
                _ if needed <= machine.layout.addresses() as usize => {
                    format!("use `--memory {needed}`")
                }
                ..=1000 => "use `--machine large`, which has 1000 cells".into(),
                1001..=MAX_CELLS => format!("use `--machine wide`, which has {MAX_CELLS} cells"),
                _ => format!("no machine has more than {MAX_CELLS}"),
            };
            let error =
                format!("the program takes {needed} cells, which is too long for {machine}");
            self.report.push(Diagnostic::error(error).at(first.span).help(cure));
        } else if self.slots.is_empty() && !self.report.has_errors() {
            self.report
                .push(Diagnostic::error("the file holds no program: it has no instructions"));
        }
    }
}

/// Whether its operand is a constant even with no `#`.
fn is_immediate(operation: Operation) -> bool {
    operation.operand() == OperandKind::Value
        && Operation::with(operation.effect(), OperandKind::Cell).is_some()
}
