//! The IR as text, annotated with the source. `frontend::ir` reads it back.

use std::collections::{HashMap, HashSet};
use std::fmt;

use cranelift_entity::{EntityRef, PrimaryMap};

use super::{
    Block, Condition, Expr, FORMAT_VERSION, Fault, Inst, MAGIC, MessageId, Number, Op, Operand,
    Packing, Position, Program, Service, Terminator, Type, UNBOUNDED, Var,
};
use crate::source::Listing;

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let printer = Printer::new(self);
        write!(f, "{}\n{}", printer.declarations(), printer.code())
    }
}

pub struct Printer<'a> {
    program: &'a Program,
    pub vars: PrimaryMap<Var, String>,
    pub blocks: PrimaryMap<Block, String>,
    messages: PrimaryMap<MessageId, String>,
}

pub fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// Turns people's names into distinct ones that the parser can read.
fn distinct<'a, K: EntityRef>(wishes: impl Iterator<Item = &'a String>) -> PrimaryMap<K, String> {
    let (mut taken, mut copies) = (HashSet::new(), HashMap::new());
    let name = |wish: &String| {
        let mut stem = wish.replace(|c| !is_name_character(c), "_");
        if !stem.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            stem.insert(0, '_');
        }
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            let count = copies.entry(stem.clone()).or_insert(1);
            *count += 1;
            name = format!("{stem}.{count}");
        }
        name
    };
    wishes.map(name).collect()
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
    list.iter().map(|&at| position(at)).collect::<Vec<_>>().join(" ")
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            vars: distinct(program.vars.values().map(|var| &var.name)),
            blocks: distinct(program.blocks.values().map(|block| &block.name)),
            messages: distinct(program.messages.values().map(|message| &message.name)),
        }
    }

    /// All that comes before the first block. Variables and messages that nothing uses are left out.
    pub fn declarations(&self) -> Listing {
        let Program { origin, memory, .. } = self.program;
        let mut listing = Listing::default();
        listing.push(None, format!("{MAGIC} {FORMAT_VERSION}"));
        listing.push(None, format!("source {}", quoted(&origin.file_name)));
        for (&number, text) in &origin.lines {
            listing.push(Some(number), format!("line {number} {}", quoted(text)));
        }
        if let Some(limit) = self.program.step_limit {
            listing.push(None, format!("limit {limit}"));
        }
        if !memory.cells.is_empty() {
            listing.push(None, format!("memory {} {}", memory.cells.len(), memory.ty.name()));
        }
        if let Some(layout) = memory.layout {
            let (opcode, address) = (layout.opcode_digits, layout.address_digits);
            let unpacked = if memory.packing == Packing::Unpacked { " unpacked" } else { "" };
            let indexed = if memory.has_index_register { " indexed" } else { "" };
            let radix = layout.radix;
            let machine =
                format!("machine radix {radix} digits {opcode} {address}{unpacked}{indexed}");
            listing.push(None, machine);
        }
        for (address, &value) in (0..).zip(&memory.cells) {
            let cell = || format!("cell {address} = {}", constant(value));
            match origin.cell_lines.get(&address) {
                Some(&line) => listing.push(Some(line), format!("{} line {line}", cell())),
                None if value.to_bits() != 0 => listing.push(None, cell()),
                None => {}
            }
        }

        let (vars, messages) = self.used();
        for (id, message) in self.program.messages.iter().filter(|(id, _)| messages.contains(id)) {
            let cure = Some(&message.cure).filter(|cure| !cure.is_empty());
            let cure = cure.map_or(String::new(), |cure| format!(" {}", quoted(cure)));
            listing.push(
                None,
                format!("message {} {}{cure}", self.messages[id], quoted(&message.cause)),
            );
        }
        for (var, variable) in self.program.vars.iter().filter(|(var, _)| vars.contains(var)) {
            let (ty, initial) = (Type::of(variable.initial).name(), constant(variable.initial));
            listing.push(None, format!("var {} {ty} = {initial}", self.vars[var]));
        }
        listing
    }

    fn used(&self) -> (HashSet<Var>, HashSet<MessageId>) {
        let (mut vars, mut messages) = (HashSet::new(), HashSet::new());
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

    pub fn code(&self) -> Listing {
        let mut listing = Listing::default();
        for block in self.program.blocks.keys() {
            listing.rows.extend(self.block(block).rows);
        }
        listing
    }

    pub fn block(&self, block: Block) -> Listing {
        let (data, origin) = (&self.program.blocks[block], &self.program.origin);
        let mut listing = Listing::default();
        listing
            .push(None, format!("{}:{}", self.blocks[block], if data.cold { " cold" } else { "" }));
        let positions = data.insts.iter().map(|inst| inst.at).chain([data.end_at]);
        let mut current = None;
        for (at, text) in positions.zip(self.instructions(block)) {
            let line = origin.line_at(at);
            if current.replace(at) != Some(at) {
                let comment =
                    line.map_or(String::new(), |line| format!(" ; {}", origin.text(line)));
                listing.push(line, format!("  @{}{comment}", position(at)));
            }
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
                let (when, a, b) = (self.condition(when), self.operand(a), self.operand(b));
                format!("if {when} then {a} else {b}")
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
        accumulator.map_or(String::new(), |shown| format!(" showing {}", self.operand(shown)))
    }

    fn fault(&self, fault: Fault) -> String {
        let value = fault.value.map_or(String::new(), |value| format!("({})", self.operand(value)));
        format!("fault {}{value}{}", self.messages[fault.message], self.showing(fault.accumulator))
    }

    fn inst(&self, inst: &Inst) -> String {
        let text = match &inst.op {
            Op::Assign(_, expr) => self.expr(*expr),
            Op::Store { address, value } => {
                format!("[{}] = {}", self.operand(*address), self.operand(*value))
            }
            Op::Check { when, fault, unpaid } => {
                let unpaid = if unpaid.is_empty() {
                    String::new()
                } else {
                    format!(" after {}", positions(unpaid))
                };
                format!("if {} {}{unpaid}", self.condition(*when), self.fault(*fault))
            }
            Op::Step(steps) if *steps == [inst.at] => "step".into(),
            Op::Step(steps) => format!("step {}", positions(steps)),
            Op::StepEither { when, then, otherwise } => {
                let list = |steps: &[Position]| match steps {
                    [] => "none".to_owned(),
                    _ => positions(steps),
                };
                let (when, then, otherwise) = (self.condition(*when), list(then), list(otherwise));
                format!("step if {when} then {then} else {otherwise}")
            }
            Op::Afford { trips, steps_each, .. } => {
                format!("afford {}, {steps_each}", self.operand(*trips))
            }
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
                let (then, otherwise) = (&self.blocks[*then], &self.blocks[*otherwise]);
                format!("if {} goto {then} else {otherwise}", self.condition(*when))
            }
            Terminator::Switch { value, cases, default } => {
                let case = |&(value, target)| format!("{value}: {}, ", self.blocks[target]);
                let cases: String = cases.iter().map(case).collect();
                format!("switch {}, {cases}else {}", self.operand(*value), self.blocks[*default])
            }
            Terminator::Halt { accumulator } => format!("halt{}", self.showing(*accumulator)),
            Terminator::Fault(fault) => self.fault(*fault),
        }
    }
}
