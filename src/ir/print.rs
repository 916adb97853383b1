//! The IR as text, annotated with the source. `frontend::ir` reads it back.
//!
//! The text has two parts: the declarations, and then the code. Each is made as a [`Listing`], whose
//! rows remember their source lines, so that a page can light up a line in every stage at once.

use std::collections::{HashMap, HashSet};
use std::fmt;

use cranelift_entity::{EntityRef, PrimaryMap};

use super::{
    Block, Condition, Expr, FORMAT_VERSION, Fault, Inst, Layout, MAGIC, MessageId, Number, Op,
    Operand, Packing, Position, Program, Service, Terminator, Type, UNBOUNDED, Var,
};
use crate::source::Listing;

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let printer = Printer::new(self);
        write!(f, "{}\n{}", printer.declarations(), printer.code())
    }
}

/// Writes one program as text. It holds the name that the text gives each variable, block and message.
pub struct Printer<'a> {
    program: &'a Program,
    pub vars: PrimaryMap<Var, String>,
    pub blocks: PrimaryMap<Block, String>,
    messages: PrimaryMap<MessageId, String>,
}

/// Whether `c` may be part of a name in IR text.
pub fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// Turns people's names into distinct ones that the parser can read. A second `x` becomes `x.2`.
fn distinct<'a, K: EntityRef>(names: impl Iterator<Item = &'a String>) -> PrimaryMap<K, String> {
    let mut distinct_names = PrimaryMap::new();
    let mut taken = HashSet::new();
    let mut copies_of_stem = HashMap::new();
    for original in names {
        let mut stem = original.replace(|c| !is_name_character(c), "_");
        if !stem.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            stem.insert(0, '_');
        }
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            let copies = copies_of_stem.entry(stem.clone()).or_insert(1);
            *copies += 1;
            name = format!("{stem}.{copies}");
        }
        distinct_names.push(name);
    }
    distinct_names
}

fn constant(number: Number) -> String {
    match number {
        Number::Int(value) => value.to_string(),
        Number::Float(value) if value.is_nan() => "+nan".into(),
        Number::Float(f64::INFINITY) => "+inf".into(),
        Number::Float(value) => format!("{value:?}"),
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn position(position: Position) -> String {
    if position == Position::LOCATED { "?".into() } else { position.0.to_string() }
}

fn positions(list: &[Position]) -> String {
    if list.is_empty() {
        return "none".to_owned();
    }
    let texts: Vec<String> = list.iter().map(|&at| position(at)).collect();
    texts.join(" ")
}

impl<'a> Printer<'a> {
    /// Chooses the names for `program`.
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            vars: distinct(program.vars.values().map(|var| &var.name)),
            blocks: distinct(program.blocks.values().map(|block| &block.name)),
            messages: distinct(program.messages.values().map(|message| &message.name)),
        }
    }

    /// All that comes before the first block.
    pub fn declarations(&self) -> Listing {
        let origin = &self.program.origin;
        let mut listing = Listing::default();
        listing.push(None, format!("{MAGIC} {FORMAT_VERSION}"));
        listing.push(None, format!("source {}", quoted(&origin.file_name)));
        for (&number, text) in &origin.lines {
            listing.push(Some(number), format!("line {number} {}", quoted(text)));
        }
        if let Some(limit) = self.program.step_limit {
            listing.push(None, format!("limit {limit}"));
        }
        self.declare_memory(&mut listing);
        self.declare_messages_and_vars(&mut listing);
        listing
    }

    fn declare_memory(&self, listing: &mut Listing) {
        let Program { origin, memory, .. } = self.program;
        if !memory.cells.is_empty() {
            let mut text = format!("memory {} {}", memory.cells.len(), memory.ty.name());
            if memory.int_cells > 0 {
                text += &format!(" and {} int", memory.int_cells);
            }
            listing.push(None, text);
        }
        if let Some(Layout { radix, opcode_digits, address_digits }) = memory.layout {
            let mut text = format!("machine radix {radix} digits {opcode_digits} {address_digits}");
            if memory.packing == Packing::Unpacked {
                text += " unpacked";
            }
            if memory.has_index_register {
                text += " indexed";
            }
            listing.push(None, text);
        }
        for (address, &value) in (0..).zip(&memory.cells) {
            if let Some(&line) = origin.cell_lines.get(&address) {
                listing
                    .push(Some(line), format!("cell {address} = {} line {line}", constant(value)));
            } else if value.to_bits() != 0 {
                listing.push(None, format!("cell {address} = {}", constant(value)));
            }
        }
    }

    /// Those that the code does not use are left out.
    fn declare_messages_and_vars(&self, listing: &mut Listing) {
        let (used_vars, used_messages) = self.used();
        for (id, message) in &self.program.messages {
            if used_messages.contains(&id) {
                let mut text = format!("message {} {}", self.messages[id], quoted(&message.cause));
                if !message.cure.is_empty() {
                    text += &format!(" {}", quoted(&message.cure));
                }
                listing.push(None, text);
            }
        }
        for (var, variable) in &self.program.vars {
            if used_vars.contains(&var) {
                let ty = Type::of(variable.initial).name();
                let initial = constant(variable.initial);
                listing.push(None, format!("var {} {ty} = {initial}", self.vars[var]));
            }
        }
    }

    fn used(&self) -> (HashSet<Var>, HashSet<MessageId>) {
        let mut vars = HashSet::new();
        let mut messages = HashSet::new();
        for block in self.program.blocks.values() {
            for inst in &block.insts {
                vars.extend(inst.op.vars());
                if let Op::Check { fault, .. } = inst.op {
                    messages.insert(fault.message);
                }
            }
            vars.extend(block.end.operands().filter_map(Operand::var));
            if let Terminator::Fault(fault) = block.end {
                messages.insert(fault.message);
            }
        }
        (vars, messages)
    }

    /// All the blocks.
    pub fn code(&self) -> Listing {
        let mut listing = Listing::default();
        for block in self.program.blocks.keys() {
            listing.rows.extend(self.block(block).rows);
        }
        listing
    }

    /// One block: its name, and then its instructions. An `@` row marks each change of position.
    pub fn block(&self, block: Block) -> Listing {
        let data = &self.program.blocks[block];
        let origin = &self.program.origin;
        let mut listing = Listing::default();
        let cold = if data.cold { " cold" } else { "" };
        listing.push(None, format!("{}:{cold}", self.blocks[block]));

        let positions = data.insts.iter().map(|inst| inst.at).chain([data.end_at]);
        let mut previous = None;
        for (at, text) in positions.zip(self.instructions(block)) {
            let line = origin.line_at(at);
            if previous != Some(at) {
                let mut marker = format!("  @{}", position(at));
                if let Some(line) = line {
                    marker += &format!(" ; {}", origin.text(line));
                }
                listing.push(line, marker);
            }
            previous = Some(at);
            listing.push(line, format!("    {text}"));
        }
        listing
    }

    /// The text of each instruction in `block`, and then of its terminator.
    pub fn instructions(&self, block: Block) -> impl Iterator<Item = String> {
        let data = &self.program.blocks[block];
        data.insts.iter().map(|inst| self.inst(inst)).chain([self.terminator(&data.end)])
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Var(var) => self.vars[var].clone(),
            Operand::Const(number) => constant(number),
        }
    }

    fn expr(&self, expr: Expr) -> String {
        match expr {
            Expr::Copy(a) => self.operand(a),
            Expr::Unary(op, a) => format!("{} {}", op.name(), self.operand(a)),
            Expr::Binary(op, a, b) => {
                format!("{} {}, {}", op.name(), self.operand(a), self.operand(b))
            }
            Expr::Load(address) => format!("[{}]", self.operand(address)),
            Expr::Select(when, a, b) => {
                let when = self.condition(when);
                format!("if {when} then {} else {}", self.operand(a), self.operand(b))
            }
        }
    }

    fn condition(&self, condition: Condition) -> String {
        let subject = self.operand(condition.subject());
        match condition {
            Condition::Compare(test, _, b) => {
                format!("{subject} {} {}", test.symbol(), self.operand(b))
            }
            Condition::Outside(_, low, high) => format!("{subject} outside {low} to {high}"),
        }
    }

    fn showing(&self, accumulator: Option<Operand>) -> String {
        match accumulator {
            Some(shown) => format!(" showing {}", self.operand(shown)),
            None => String::new(),
        }
    }

    fn fault(&self, fault: Fault) -> String {
        let mut text = format!("fault {}", self.messages[fault.message]);
        if let Some(value) = fault.value {
            text += &format!("({})", self.operand(value));
        }
        text + &self.showing(fault.accumulator)
    }

    fn inst(&self, inst: &Inst) -> String {
        let text = match &inst.op {
            Op::Assign(_, expr) => self.expr(*expr),
            Op::Store { address, value } => {
                format!("[{}] = {}", self.operand(*address), self.operand(*value))
            }
            Op::Check { when, fault, unpaid } => {
                let mut text = format!("if {} {}", self.condition(*when), self.fault(*fault));
                if !unpaid.is_empty() {
                    text += &format!(" after {}", positions(unpaid));
                }
                text
            }
            Op::Step(steps) if *steps == [inst.at] => "step".into(),
            Op::Step(steps) => format!("step {}", positions(steps)),
            Op::StepEither { when, then, otherwise } => {
                let when = self.condition(*when);
                format!("step if {when} then {} else {}", positions(then), positions(otherwise))
            }
            Op::Afford { trips, steps_each, .. } => {
                format!("afford {}, {steps_each}", self.operand(*trips))
            }
            Op::Fuel(_) => "fuel left".into(),
            Op::Spend(steps) => format!("spend {}", self.operand(*steps)),
            Op::Locate(at) => format!("locate {}", self.operand(*at)),
            Op::Call { service, arguments, accumulator, .. } => {
                self.call(*service, arguments) + &self.showing(*accumulator)
            }
        };
        match inst.op.result() {
            Some(result) => format!("{} = {text}", self.vars[result]),
            None => text,
        }
    }

    fn call(&self, service: Service, arguments: &[Operand]) -> String {
        let mut text = service.name().to_owned();
        if let Service::PrintText(id) = service {
            text += &format!(" {}", quoted(&self.program.texts[id]));
        }
        if let Service::Read(request) = service {
            text += if request.is_float { " float" } else { " int" };
            if request.largest != UNBOUNDED {
                text += &format!(" within {}", request.largest);
            }
            if request.end_halts {
                text += " or halt";
            }
        }
        for (index, &argument) in arguments.iter().enumerate() {
            text += if index == 0 { " " } else { ", " };
            text += &self.operand(argument);
        }
        text
    }

    fn terminator(&self, end: &Terminator) -> String {
        match end {
            Terminator::Jump(target) => format!("goto {}", self.blocks[*target]),
            Terminator::Branch { when, then, otherwise } => {
                let when = self.condition(*when);
                format!("if {when} goto {} else {}", self.blocks[*then], self.blocks[*otherwise])
            }
            Terminator::Switch { value, cases, default } => {
                let mut text = format!("switch {}, ", self.operand(*value));
                for &(case, target) in cases {
                    text += &format!("{case}: {}, ", self.blocks[target]);
                }
                text + "else " + &self.blocks[*default]
            }
            Terminator::Halt { accumulator } => format!("halt{}", self.showing(*accumulator)),
            Terminator::Fault(fault) => self.fault(*fault),
        }
    }
}
