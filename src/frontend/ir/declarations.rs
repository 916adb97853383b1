//! Reads the part of IR text that comes before the first block.

use std::collections::HashMap;

use super::tokens::{Parse, Tokens};
use crate::ir::{FORMAT_VERSION, Layout, MAGIC, MessageId, Packing, Position, Program, Type, Var};
use crate::source::{Diagnostic, Word, printable};

const MAX_CELLS: u32 = 1 << 21;
pub const MAX_POSITION: u32 = Position::LOCATED.0 - 1;

/// The names of one kind of thing.
pub struct Names<'a, T> {
    kind: &'static str,
    known: HashMap<&'a str, T>,
}

impl<'a, T: Copy> Names<'a, T> {
    pub fn new(kind: &'static str) -> Self {
        Self { kind, known: HashMap::new() }
    }

    pub fn define(&mut self, name: Word<'a>, value: T) -> Parse<()> {
        match self.known.insert(name.text, value) {
            None => Ok(()),
            Some(_) => Err(Diagnostic::error(format!("the {} {name} is defined twice", self.kind))
                .at(name.span)),
        }
    }

    pub fn read(&self, tokens: &mut Tokens) -> Parse<T> {
        let name = tokens.name()?;
        let unknown =
            || Diagnostic::error(format!("there is no {} {name}", self.kind)).at(name.span);
        self.known.get(name.text).copied().ok_or_else(unknown)
    }
}

pub struct Declarations<'a> {
    pub program: Program,
    pub vars: Names<'a, Var>,
    pub messages: Names<'a, MessageId>,
    /// Without a `source` line, the IR text is itself the source that messages quote.
    pub has_source: bool,
}

pub fn version(tokens: &mut Tokens) -> Parse<()> {
    let help = format!("IR text starts with the line `{MAGIC} {FORMAT_VERSION}`");
    tokens.expect(MAGIC).map_err(|error| error.help(help))?;
    let span = tokens.peek().span;
    match tokens.integer()? {
        FORMAT_VERSION => tokens.finish(),
        other => {
            let error = format!(
                "this is IR version {other}, and this toycc reads version {FORMAT_VERSION}"
            );
            Err(Diagnostic::error(error).at(span))
        }
    }
}

impl<'a> Declarations<'a> {
    pub fn new(file_name: &str) -> Self {
        let vars = Names::new("variable");
        let messages = Names::new("message");
        Self { program: Program::new(file_name), vars, messages, has_source: false }
    }

    pub fn declaration(&mut self, tokens: &mut Tokens<'a>) -> Parse<()> {
        let program = &mut self.program;
        let text = |tokens: &mut Tokens| tokens.string().map(|text| printable(&text, 1000));
        let keyword = tokens.take();
        let misplaced = |rule: &str| Err(Diagnostic::error(rule).at(keyword.span));
        match keyword.text {
            "source" => {
                program.origin.file_name = text(tokens)?;
                self.has_source = true;
            }
            "line" if !self.has_source => return misplaced("`source` must come before `line`"),
            "line" => {
                let number = tokens.count(1..=MAX_POSITION)?;
                program.origin.lines.insert(number, text(tokens)?);
            }
            "limit" => {
                let limit = tokens.read("a number of steps", |text| {
                    u64::try_from(text.parse::<i64>().ok()?).ok()
                });
                program.step_limit = Some(limit?);
            }
            "memory" if !program.memory.cells.is_empty() => {
                return misplaced("`memory` is declared twice");
            }
            "memory" => {
                let count = tokens.count(1..=MAX_CELLS)?;
                let ty = tokens.ty()?;
                program.memory.ty = ty;
                program.memory.cells = vec![ty.number(0); count as usize];
                if tokens.eat("and") {
                    if ty != Type::Float {
                        return misplaced("only a memory of floats has further cells for ints");
                    }
                    program.memory.int_cells = tokens.count(1..=MAX_CELLS)? as usize;
                    tokens.expect("int")?;
                }
            }
            "machine" | "cell" if program.memory.cells.is_empty() => {
                return misplaced("`memory` must come before `machine` and `cell`");
            }
            "machine" if program.memory.int_cells > 0 => {
                return misplaced("a `machine` has cells of only one type");
            }
            "machine" => {
                tokens.expect("radix")?;
                let radix = tokens.read("10 or 16", |text| {
                    text.parse().ok().filter(|it| [10, 16].contains(it))
                })?;
                tokens.expect("digits")?;
                let opcode_digits = tokens.count(1..=3)?;
                let address_digits = tokens.count(1..=4)?;
                program.memory.layout = Some(Layout { radix, opcode_digits, address_digits });
                if tokens.eat("unpacked") {
                    program.memory.packing = Packing::Unpacked;
                }
                program.memory.has_index_register = tokens.eat("indexed");
            }
            "cell" => {
                let address = tokens.count(0..=program.memory.cells.len() as u32 - 1)?;
                tokens.expect("=")?;
                program.memory.cells[address as usize] = tokens.number_of(program.memory.ty)?;
                if tokens.eat("line") {
                    if !self.has_source {
                        return misplaced("`source` must come before a `cell` that has a `line`");
                    }
                    program.origin.cell_lines.insert(address, tokens.count(1..=MAX_POSITION)?);
                }
            }
            "message" => {
                let name = tokens.name()?;
                let cause = text(tokens)?;
                let cure = if tokens.at_end() { String::new() } else { text(tokens)? };
                self.messages.define(name, program.add_message(name.text, cause, &cure))?;
            }
            "var" => {
                let name = tokens.name()?;
                let ty = tokens.ty()?;
                // It is declared before its value is read, so that a bad value is the only error.
                let var = program.add_var(name.text, ty.number(0));
                self.vars.define(name, var)?;
                if tokens.eat("=") {
                    program.vars[var].initial = tokens.number_of(ty)?;
                }
            }
            _ => {
                let error =
                    Diagnostic::error(format!("{keyword} is not a declaration")).at(keyword.span);
                return Err(error.help("instructions come after a block's label, such as `start:`"));
            }
        }
        tokens.finish()
    }
}
