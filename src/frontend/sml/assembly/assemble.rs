//! Gives every word and name its address, and then fills in the operands.
//!
//! Memory is laid out as the lines, the variables, the constants, and last a spare cell if one is
//! needed. Where the machine lacks an instruction that a few others can stand for, they do.

use std::collections::{HashMap, HashSet};

use super::line::{Body, Mistake, Operand, Statement, is_name, statement};
use super::{Annotations, machine_of, mnemonic, number};
use crate::frontend::Named;
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, Operation, When};
use crate::frontend::sml::{Address, Image, MAX_CELLS, Machine, Model, SmlOptions};
use crate::ir::{Number, Type};
use crate::source::{
    COMMENT_MARKERS, Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Span, Word,
};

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

    let mut assembler = Assembler {
        machine,
        report,
        operands: statements.iter().filter_map(operand_of).map(|it| fold(it.1.base)).collect(),
        stored: statements.iter().filter_map(name_stored_to).collect(),
        excused: words_not_understood(source, &statements),
        declared: Vec::new(),
        slots: Vec::new(),
        next: 0,
        names: HashMap::new(),
        constants: HashMap::new(),
        annotations: Annotations::default(),
    };
    for statement in statements {
        assembler.lay_out(statement);
    }
    let first_variable = assembler.next;
    assembler.place_variables();
    assembler.finish(first_variable)
}

fn operand_of<'a>(statement: &Statement<'a>) -> Option<(Operation, Operand<'a>)> {
    match statement.body {
        Ok(Body::Instruction { operation, operand, .. }) => Some((operation, operand?)),
        _ => None,
    }
}

fn name_stored_to<'a>(statement: &Statement<'a>) -> Option<Word<'a>> {
    let (operation, Operand { base, is_constant, .. }) = operand_of(statement)?;
    if operation.writes_cell() && !is_constant && is_name(base.text) { Some(base) } else { None }
}

fn words_not_understood(source: &Source, statements: &[Statement]) -> HashSet<String> {
    let is_unknown = |it: &&Statement| matches!(it.body, Err(Mistake::UnknownMnemonic(..)));
    let lines = statements.iter().filter(is_unknown).map(|it| source.line(it.span.line));
    let words = lines.flat_map(|line| line.before(&COMMENT_MARKERS).split_whitespace().take(3));
    words.map(str::to_lowercase).collect()
}

fn fold(name: Word) -> String {
    name.text.to_lowercase()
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

struct Assembler<'a, 'r> {
    machine: Machine,
    report: &'r mut Diagnostics,
    /// Every name that is an operand.
    operands: HashSet<String>,
    stored: Vec<Word<'a>>,
    /// Names that a line with an error might have defined, and which get no error of their own.
    excused: HashSet<String>,
    declared: Vec<(Word<'a>, Slot<'a>)>,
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
    fn lay_out(&mut self, Statement { labels, body, span }: Statement<'a>) {
        let is_origin = matches!(body, Ok(Body::Origin(_)));
        if !is_origin {
            for &label in &labels {
                self.define(label);
            }
        }
        let laid_out = match body {
            Ok(body) => self.lay_out_body(body, span),
            Err(mistake) => Err(self.explain(mistake)),
        };
        if let Err(error) = laid_out {
            self.report.push(error);
        }
        if is_origin {
            for &label in &labels {
                self.define(label);
            }
        }
    }

    fn lay_out_body(&mut self, body: Body<'a>, span: Span) -> Attempt<()> {
        match body {
            Body::Empty => {}
            Body::Instruction { mnemonic, operation, operand } => {
                self.instruction(mnemonic, operation, operand, span)?
            }
            Body::Name(name) if self.operands.contains(&fold(name)) => {
                self.define(name);
                self.place(Content::Number(0.0), span);
            }
            Body::Name(name) if !number::is_hex(&self.machine, name) => {
                return Err(self.explain(Mistake::UnknownMnemonic(name, None)));
            }
            Body::Name(number) | Body::Number(number) => {
                let value = number::word(&mut self.machine, number)?;
                self.place(Content::Number(value), span);
            }
            Body::Var { name, value } => {
                let value = value.map_or(Ok(0.0), |value| number::word(&mut self.machine, value));
                let content = Content::Number(*value.as_ref().unwrap_or(&0.0));
                self.declared.push((name, Slot { address: 0, span, content }));
                value?;
            }
            Body::Origin(address) => self.next = self.origin(address)?,
        }
        Ok(())
    }

    fn explain(&mut self, mistake: Mistake) -> Diagnostic {
        mistake.explain(|word| self.report.nearest(word, mnemonic::all()))
    }

    fn origin(&mut self, number: Word) -> Attempt<Address> {
        let address = number::read(&mut self.machine, number)?;
        let next = self.machine.layout.address(self.next as u32);
        if address.fract() != 0.0 || !(0.0..self.machine.cells as f64).contains(&address) {
            Err(Diagnostic::error(format!("{number} is no address on {}", self.machine))
                .at(number.span))
        } else if (address as Address) < self.next {
            let error = Diagnostic::error(format!("the lines above already reach past {number}"));
            Err(error
                .at(number.span)
                .help(format!("the first free address is {next}; or remove this line")))
        } else {
            Ok(address as Address)
        }
    }

    fn instruction(
        &mut self,
        mnemonic: Word,
        operation: Operation,
        operand: Option<Operand<'a>>,
        span: Span,
    ) -> Attempt<()> {
        let own =
            |effect, kind| self.own(effect, kind).ok_or_else(|| self.lacks(operation, mnemonic));
        let branch = |when| own(Effect::Branch(when), OperandKind::Target);
        let skip = |when, length| {
            branch(when).map(|operation| {
                Content::Made(Instruction { operation, operand: self.next + length })
            })
        };
        let jump = || branch(When::Always).map(|always| Content::Written(always, operand));
        let has_it = self.machine.opcode(operation).is_some();
        let contents = match (operation.effect(), operation.operand()) {
            _ if has_it || is_immediate(operation) => vec![Content::Written(operation, operand)],
            (Effect::Branch(When::Positive), _) => {
                vec![skip(When::Negative, 3)?, skip(When::Zero, 3)?, jump()?]
            }
            (Effect::Branch(When::NotZero), _) => vec![skip(When::Zero, 2)?, jump()?],
            (Effect::Write, OperandKind::Accumulator) => vec![
                Content::OnSpareCell(own(Effect::Store, OperandKind::Cell)?),
                Content::OnSpareCell(own(Effect::Write, OperandKind::Cell)?),
            ],
            _ => return Err(self.lacks(operation, mnemonic)),
        };
        for (part, &content) in (1..).zip(&contents) {
            if contents.len() > 1 {
                let note = format!("part {part} of {} of {}", contents.len(), mnemonic.text);
                self.annotations.notes.insert(self.next, note);
            }
            self.place(content, span);
        }
        Ok(())
    }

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

    /// Names the next word.
    fn define(&mut self, name: Word) {
        if let Some((_, line)) = self.names.get(&fold(name)) {
            let error =
                Diagnostic::error(format!("the name {name} is defined twice")).at(name.span);
            return self
                .report
                .push(error.help(format!("it is also on line {line}; rename one of them")));
        }
        self.names.insert(fold(name), (self.next, name.span.line));
        self.annotations.names.push((name.text.to_owned(), self.next));
    }

    fn place_variables(&mut self) {
        for (name, Slot { content, span, .. }) in std::mem::take(&mut self.declared) {
            self.define(name);
            self.place(content, span);
        }
        for name in std::mem::take(&mut self.stored) {
            if !self.names.contains_key(&fold(name)) {
                self.define(name);
                self.place(Content::Number(0.0), name.span);
            }
        }
    }

    fn finish(mut self, first_variable: Address) -> Option<(Image, Annotations)> {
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
        self.warn_of_cramped_strings(first_variable);
        if self.report.has_errors() {
            return None;
        }

        let Self { machine, slots, annotations, .. } = self;
        let mut image = Image::empty(machine);
        for (slot, word) in slots.iter().zip(words) {
            image.spans[slot.address] = Some(slot.span);
            image.cells[slot.address] = match image.machine.word_type {
                Type::Int => Number::Int(word as i64),
                Type::Float => Number::Float(word),
            };
        }
        Some((image, annotations))
    }

    /// A variable is one cell, and a string that is read into it runs on over those that follow.
    fn warn_of_cramped_strings(&mut self, first_variable: Address) {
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

    fn resolve(&mut self, Slot { content, span, .. }: Slot<'a>) -> Attempt<f64> {
        let instruction = match content {
            Content::Number(value) => return Ok(value),
            Content::Made(instruction) => self.within_reach(instruction, span)?,
            Content::OnSpareCell(operation) | Content::Written(operation, None) => {
                Instruction { operation, operand: 0 }
            }
            Content::Written(operation, Some(operand)) => {
                let value = self.evaluate(operand)?;
                number::check_range(&self.machine, value, operand.span)?;
                if is_immediate(operation) || operand.is_constant && operation.takes_address() {
                    self.on_constant(operation, value, operand)?
                } else if value < 0.0 || value.fract() != 0.0 {
                    let error =
                        Diagnostic::error(format!("{value} is no address")).at(operand.span);
                    return Err(error.help("a constant is written with `#`, as in `#-5`"));
                } else {
                    self.within_reach(
                        Instruction { operation, operand: value as Address },
                        operand.span,
                    )?
                }
            }
        };
        Ok(self.machine.encode(instruction) as f64)
    }

    fn within_reach(&self, instruction: Instruction, span: Span) -> Attempt<Instruction> {
        let layout = self.machine.layout;
        let operand = instruction.operand as u64;
        let is_reported_as_too_long =
            self.next > self.machine.cells && instruction.operand <= self.next;
        if operand < layout.addresses() as u64 || is_reported_as_too_long {
            return Ok(instruction);
        }
        let operand = layout.digits(operand, 1);
        let last = layout.address(layout.addresses() as u32 - 1);
        let error = Diagnostic::error(format!(
            "the address {operand} does not fit in an operand, which goes up to {last}"
        ));
        Err(error
            .at(span)
            .help("for the number itself, put `#` before it; for more cells, see `--machine`"))
    }

    /// The immediate instruction if the machine has one that fits, and else a cell for the value.
    fn on_constant(
        &mut self,
        operation: Operation,
        value: f64,
        operand: Operand,
    ) -> Attempt<Instruction> {
        let effect = operation.effect();
        if operation.is_branch() || operation.writes_memory() {
            let error = format!("`{}` needs an address, and this is a constant", operation.name());
            return Err(Diagnostic::error(error).at(operand.span).help("leave out the `#`"));
        }
        let fits = value.fract() == 0.0 && value.abs() < self.machine.layout.addresses() as f64;
        let size = value.abs() as Address;
        let immediate = if fits { self.own(effect, OperandKind::Value) } else { None };
        match immediate {
            Some(operation) if value >= 0.0 => return Ok(Instruction { operation, operand: size }),
            Some(_) if effect == Effect::Load => {
                return Ok(Instruction { operation: Operation::LOAD_NEGATED, operand: size });
            }
            _ => {}
        }
        let operation = self.own(effect, OperandKind::Cell).ok_or_else(|| {
            self.lacks(
                Operation::with(effect, OperandKind::Cell).unwrap_or(operation),
                operand.base,
            )
        })?;
        if !self.constants.contains_key(&value.to_bits()) {
            let cell = self.place(Content::Number(value), operand.span);
            self.annotations.notes.insert(cell, "constant".into());
            self.constants.insert(value.to_bits(), cell);
        }
        Ok(Instruction { operation, operand: self.constants[&value.to_bits()] })
    }

    fn evaluate(&mut self, Operand { base, offset, .. }: Operand) -> Attempt<f64> {
        let start = match self.names.get(&fold(base)) {
            Some(&(address, _)) => address as f64,
            None if !is_name(base.text) || number::is_hex(&self.machine, base) => {
                number::read(&mut self.machine, base)?
            }
            None if self.excused.contains(&fold(base)) => 0.0,
            None => {
                let names = self.annotations.names.iter().map(|(name, _)| name.as_str());
                let error = Diagnostic::error(format!("the name {base} is never defined"))
                    .at(base.span)
                    .help("declare a variable with `var NAME`, or label a line with `NAME:`");
                return Err(error.suggest(self.report.nearest(base.text, names)));
            }
        };
        let Some(offset) = offset else { return Ok(start) };
        let size = number::read(&mut self.machine, offset.size)?;
        Ok(if offset.is_negative { start - size } else { start + size })
    }
}

/// Whether its operand is a constant even with no `#`.
fn is_immediate(operation: Operation) -> bool {
    operation.operand() == OperandKind::Value
        && Operation::with(operation.effect(), OperandKind::Cell).is_some()
}
