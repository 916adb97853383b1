//! Gives every word and name its address, and then fills in the operands.
//!
//! Memory is laid out as the lines, the variables, the constants, and last a spare cell if one is
//! needed. Where the machine lacks an instruction that a few others can stand for, they do.

use std::collections::{HashMap, HashSet};

use super::advice::{self, Adviser};
use super::line::{Body, Mistake, Operand, Statement, is_name, statement};
use super::{AddressTaken, Annotations, UnusedName, WrittenOperand, foreign, machine_of, number};
use crate::frontend::Named;
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, Operation, When};
use crate::frontend::sml::{Address, Image, MAX_CELLS, Machine, Model, SmlOptions};
use crate::ir::{Number, Type};
use crate::source::{Cure, Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Span, Word};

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
        operands: statements.iter().filter_map(operand_of).map(|it| fold(it.1.base)).collect(),
        data_operands: statements.iter().filter_map(data_operand).map(fold).collect(),
        stored: statements.iter().filter_map(name_stored_to).collect(),
        used: statements.iter().filter_map(name_used).map(fold).collect(),
        mentioned: names_mentioned(&statements),
        excused: words_not_understood(&statements),
        has_addresses: statements.iter().any(|it| it.address.is_some()),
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

fn operand_of<'a>(statement: &Statement<'a>) -> Option<(Operation, Operand<'a>)> {
    match statement.body {
        Ok(Body::Instruction { operation, operand, .. }) => Some((operation, operand?)),
        _ => None,
    }
}

fn data_operand<'a>(statement: &Statement<'a>) -> Option<Word<'a>> {
    let (operation, operand) = operand_of(statement)?;
    if operation.is_branch() { None } else { Some(operand.base) }
}

fn name_stored_to<'a>(statement: &Statement<'a>) -> Option<(Word<'a>, Operation)> {
    let (operation, Operand { base, is_constant, .. }) = operand_of(statement)?;
    let is_stored = operation.writes_cell() && !is_constant && is_name(base.text);
    if is_stored { Some((base, operation)) } else { None }
}

/// The name whose value or address the statement needs.
fn name_used<'a>(statement: &Statement<'a>) -> Option<Word<'a>> {
    let (operation, Operand { base, offset, .. }) = operand_of(statement)?;
    // A labelled instruction may be changed or copied, and then its operand is only a start.
    let is_only_set = operation.writes_cell() && offset.is_none() && statement.labels.is_empty();
    if is_only_set { None } else { Some(base) }
}

/// Every label and every operand, even those of lines that cannot be read.
fn names_mentioned(statements: &[Statement]) -> HashSet<String> {
    let mut names = HashSet::new();
    for statement in statements {
        names.extend(statement.labels.iter().copied().map(fold));
        match statement.body {
            Ok(Body::Var { name, .. }) => _ = names.insert(fold(name)),
            Ok(_) => names.extend(operand_of(statement).map(|(_, operand)| fold(operand.base))),
            Err(Mistake::UnknownMnemonic(..)) => {
                let words = advice::pieces(statement.text.text);
                names.extend(words[1..].last().map(|last| last.to_lowercase()));
            }
            Err(Mistake::Other(_)) => {}
        }
    }
    names
}

fn words_not_understood(statements: &[Statement]) -> HashSet<String> {
    let texts = statements.iter().filter(|it| it.body.is_err()).map(|it| it.text.text);
    let words = texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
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
    /// Every name that is an operand.
    operands: HashSet<String>,
    /// Those that are not only the operands of branches.
    data_operands: HashSet<String>,
    stored: Vec<(Word<'a>, Operation)>,
    /// The operands that are more than stored to.
    used: HashSet<String>,
    mentioned: HashSet<String>,
    /// Names that a line with an error might have defined, and which get no error of their own.
    excused: HashSet<String>,
    has_addresses: bool,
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
    fn lay_out(&mut self, statement: &Statement<'a>) {
        let is_origin = matches!(statement.body, Ok(Body::Origin(_)));
        if !is_origin {
            for &label in &statement.labels {
                self.define(label);
            }
        }
        if let Some(warning) = advice::value_taken_as_comment(statement) {
            self.report.push(warning);
        }
        self.has_stopped &= statement.labels.is_empty();
        let laid_out = match &statement.body {
            Ok(body) => self.lay_out_body(*body, statement),
            Err(mistake) => Err(self.explain(statement, mistake)),
        };
        if let Err(error) = laid_out {
            self.report.push(error);
        }
        if is_origin {
            for &label in &statement.labels {
                self.define(label);
            }
        }
    }

    fn lay_out_body(&mut self, body: Body<'a>, statement: &Statement<'a>) -> Attempt<()> {
        let span = statement.span;
        let first_cell = self.next;
        match body {
            Body::Empty => {}
            Body::Instruction { mnemonic, operation, operand } => {
                self.has_stopped = !operation.falls_through();
                self.instruction(mnemonic, operation, operand, span)?
            }
            Body::Name(name) if self.operands.contains(&fold(name)) => {
                self.define(name);
                let cell = self.place(Content::Number(0.0), span);
                self.annotations.without_value.insert(cell);
                if !self.data_operands.contains(&fold(name)) {
                    self.annotations.labels_without_colon.insert(cell, name.text.to_owned());
                }
            }
            Body::Name(name) if !number::is_hex(&self.machine, name) => {
                self.excused.insert(fold(name));
                return Err(self.explain(statement, &Mistake::UnknownMnemonic(name, None)));
            }
            Body::Name(number) | Body::Number(number) => {
                let value = number::word(&mut self.machine, number)?;
                self.place(Content::Number(value), span);
            }
            Body::Var { name, value } => {
                let read = value.map(|value| number::word(&mut self.machine, value)).transpose();
                let value = read.clone().unwrap_or_default();
                self.declared.push(Declared {
                    name,
                    value,
                    written_address: statement.address,
                    span,
                });
                return read.map(drop);
            }
            Body::Origin(address) => {
                self.next = self.origin(address)?;
                return Ok(());
            }
        }
        match statement.address {
            Some(written) => self.check_address(written, first_cell),
            None if self.has_addresses && self.next > first_cell && !self.report.has_errors() => {
                let address = self.machine.layout.address(first_cell as u32);
                let error = Diagnostic::error("this line has no address, though others have");
                let help = format!("give every line its address, or none; this is cell {address}");
                Err(error.at(span).help(help))
            }
            None => Ok(()),
        }
    }

    /// After an error no address is sure, so only the first wrong one is reported.
    fn check_address(&mut self, written: Word, cell: Address) -> Attempt<()> {
        let address = number::read(&mut self.machine, written)?;
        if address == cell as f64 || self.report.has_errors() {
            return Ok(());
        }
        let own = self.machine.layout.address(cell as u32);
        let follows_expansion = cell > 0 && self.annotations.notes.contains_key(&(cell - 1));
        let reason = if cell == 0 {
            "addresses count from 0".to_owned()
        } else if follows_expansion {
            "the line before it takes several cells on this machine".to_owned()
        } else if address > cell as f64 {
            format!("to skip cells, put `@{}` on a line before it", written.text)
        } else {
            "each word takes the next cell".to_owned()
        };
        let error = format!("this line goes in cell {own}, but has the address {written}");
        let help = format!(
            "{reason}. Lines need no addresses, if each branch names a label and each variable has a name"
        );
        Err(Diagnostic::error(error).at(written.span).help(help))
    }

    fn explain(&mut self, statement: &Statement, mistake: &Mistake) -> Diagnostic {
        let is_out_of_reach = self.has_stopped;
        let adviser = Adviser { machine: &self.machine, names: &self.mentioned, is_out_of_reach };
        adviser.explain(statement, mistake, self.report)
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
        if let Some(operand) = operand
            && operation.operand() == OperandKind::Accumulator
            && is_name(operand.base.text)
        {
            let warning = format!("{mnemonic} prints the accumulator, and ignores its operand");
            let cure = Cure::rewrite("to print a cell", [format!("write {}", operand.base.text)]);
            self.report.push(Diagnostic::warning(warning).at(span).help(cure));
        }
        for (part, &content) in (1..).zip(&contents) {
            self.annotations.instructions.insert(self.next);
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
                .push(error.help(format!("it is also on line {line}; if they are two things, rename one, and if not, remove one")));
        }
        self.names.insert(fold(name), (self.next, name.span.line));
        self.annotations.names.push((name.text.to_owned(), self.next));
    }

    fn place_variables(&mut self) {
        self.annotations.first_variable = self.next;
        for Declared { name, value, written_address, span } in std::mem::take(&mut self.declared) {
            self.define(name);
            let cell = self.place(Content::Number(value.unwrap_or(0.0)), span);
            if value.is_none() {
                self.annotations.without_value.insert(cell);
            }
            if let Some(written) = written_address
                && let Err(error) = self.check_address(written, cell)
            {
                self.report.push(error);
            }
        }
        self.annotations.first_implied = self.next;
        for (name, operation) in std::mem::take(&mut self.stored) {
            if self.names.contains_key(&fold(name)) {
                continue;
            }
            self.define(name);
            self.place(Content::Number(0.0), name.span);
            if !self.used.contains(&fold(name)) {
                let is_input = operation.effect() != Effect::Store;
                let unused = UnusedName { name: name.text.to_owned(), span: name.span, is_input };
                self.annotations.unused.push(unused);
            }
        }
    }

    /// A branch is offered only the names of code, and any other instruction only those of data.
    fn sort_names(&mut self) {
        let Annotations { names, instructions, unused, used_variables, .. } = &mut self.annotations;
        let unused: HashSet<&String> = unused.iter().map(|unused| &unused.name).collect();
        for (name, address) in names.iter() {
            if instructions.contains(address) {
                self.code_labels.push(name.clone());
            } else {
                self.data_names.push(name.clone());
                if !unused.contains(name) {
                    used_variables.push(name.clone());
                }
            }
        }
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
            image.cells[slot.address] = match image.machine.word_type {
                Type::Int => Number::Int(word as i64),
                Type::Float => Number::Float(word),
            };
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

    fn resolve(&mut self, Slot { address, content, span }: Slot<'a>) -> Attempt<f64> {
        let instruction = match content {
            Content::Number(value) => return Ok(value),
            Content::Made(instruction) => self.within_reach(instruction, span)?,
            Content::OnSpareCell(operation) | Content::Written(operation, None) => {
                Instruction { operation, operand: 0 }
            }
            Content::Written(operation, Some(operand)) => {
                let value = self.evaluate(operation, operand, span)?;
                number::check_range(&self.machine, value, operand.span)?;
                if is_immediate(operation) || operand.is_constant && operation.takes_address() {
                    self.note_address_taken(operation, operand, span);
                    self.on_constant(operation, value, operand)?
                } else if value < 0.0 || value.fract() != 0.0 {
                    let error =
                        Diagnostic::error(format!("{value} is no address")).at(operand.span);
                    return Err(error.help(match operand.offset {
                        Some(_) => Cure::advice("`+` and `-` in an operand count cells"),
                        None => {
                            let constant = format!("#{}", operand.base.text);
                            Cure::rewrite("for the number itself", [constant])
                        }
                    }));
                } else {
                    self.note_operand(address, operand);
                    self.within_reach(
                        Instruction { operation, operand: value as Address },
                        operand.span,
                    )?
                }
            }
        };
        Ok(self.machine.encode(instruction) as f64)
    }

    fn note_operand(&mut self, address: Address, Operand { base, offset, span, .. }: Operand) {
        let is_named = self.names.contains_key(&fold(base));
        let name = if is_named { Some(base.text.to_owned()) } else { None };
        let written = WrittenOperand { name, has_offset: offset.is_some(), span };
        self.annotations.operands.insert(address, written);
    }

    fn note_address_taken(&mut self, operation: Operation, operand: Operand, span: Span) {
        if let Some(on_cell) = Operation::with(operation.effect(), OperandKind::Cell)
            && self.names.contains_key(&fold(operand.base))
            && operand.offset.is_none()
        {
            let name = operand.base.text.to_owned();
            self.annotations.addresses_taken.push(AddressTaken { name, on_cell, span });
        }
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
            let help = if is_name(operand.base.text) || operation.is_branch() {
                "leave out the `#`"
            } else {
                "name the variable to set; to put a constant in it, `load` that and `store` the variable"
            };
            return Err(Diagnostic::error(error).at(operand.span).help(help));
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
            self.annotations.constants.insert(cell);
            self.constants.insert(value.to_bits(), cell);
        }
        Ok(Instruction { operation, operand: self.constants[&value.to_bits()] })
    }

    fn evaluate(&mut self, operation: Operation, operand: Operand, span: Span) -> Attempt<f64> {
        let Operand { base, offset, .. } = operand;
        let start = match self.names.get(&fold(base)) {
            Some(&(address, _)) => address as f64,
            None if !is_name(base.text) || number::is_hex(&self.machine, base) => {
                number::read(&mut self.machine, base)?
            }
            None if operation.halts() || self.excused.contains(&fold(base)) => 0.0,
            None => return Err(self.undefined(base, operation, span)),
        };
        let Some(offset) = offset else { return Ok(start) };
        let size = number::read(&mut self.machine, offset.size)?;
        Ok(if offset.is_negative { start - size } else { start + size })
    }

    /// `span` is that of the whole instruction.
    fn undefined(&mut self, name: Word, operation: Operation, span: Span) -> Diagnostic {
        let error = Diagnostic::error(format!("the name {name} is never defined")).at(name.span);
        let text = crate::source::printable(name.text, 40);
        let number = advice::number_named(&text);
        let (candidates, otherwise) = if operation.is_branch() {
            let cure = match super::mnemonic::operation(&text) {
                Some(named) if named.halts() => format!("label the halt, as `{text}: halt`"),
                _ => format!("put `{text}:` before the instruction to go to"),
            };
            (&self.code_labels, cure)
        } else if let Some(number) = number {
            let digits = self.machine.layout.digits(number.into(), 1);
            return error.help(Cure::rewrite("for the number", [format!("#{digits}")]));
        } else if foreign::is_accumulator(&text) && operation.effect() == Effect::Write {
            return error
                .at(span)
                .help(Cure::rewrite("to print the accumulator", ["writea".into()]));
        } else if foreign::is_register(&text) {
            return error.help(
                "the one register is the accumulator, which has no name; `store` copies it to a variable",
            );
        } else {
            let cure =
                format!("set it with `read` or `store`, or declare it as `var {text} VALUE`");
            (&self.data_names, cure)
        };
        match advice::slip_for(&text, candidates, self.report) {
            Some(meant) => error.help(format!("did you mean `{meant}`? If not, {otherwise}")),
            None => error.help(otherwise),
        }
    }
}

/// Whether its operand is a constant even with no `#`.
fn is_immediate(operation: Operation) -> bool {
    operation.operand() == OperandKind::Value
        && Operation::with(operation.effect(), OperandKind::Cell).is_some()
}
