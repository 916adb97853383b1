//! The Simpletron: one accumulator, and a memory of words that holds both code and data.
//!
//! `file` reads the words, whatever their layout, and `assembly` makes them from mnemonics. `plan`
//! works out which of them are code and which of those the program rewrites. `lower` turns the plan
//! into IR. `flow` follows the plan for `lint`, and for `numbering`, which recognises a program that
//! was written for another course's machine.

pub mod assembly;
mod file;
mod flow;
mod lint;
mod listing;
mod lower;
mod machine;
mod numbering;
mod plan;

pub use file::{find_sentinel, fits, load};
pub use lint::lint;
pub use listing::ListedCell;
pub use machine::{MAX_CELLS, Machine, Model, Opcodes, Operation, SmlOptions, opcodes_help};

use super::{Purpose, Symbols};
use crate::ir::{Number, Program};
use crate::source::{Diagnostics, Source, Span};
use assembly::Annotations;
use numbering::Advice;
use plan::Plan;

/// An index into memory.
type Address = usize;

/// A machine with a program loaded.
#[derive(Clone, Debug)]
pub struct Image {
    pub machine: Machine,
    pub cells: Vec<Number>,
    /// Where the file gives each cell, if it does.
    pub spans: Vec<Option<Span>>,
    /// The machine's lowest word, if it was taken as the sentinel, with the cell it would have had.
    pub short_sentinel: Option<(Address, Span)>,
}

#[derive(Debug)]
pub struct Ast {
    image: Image,
    plan: Plan,
    advice: Advice,
    /// `None` for a file of words.
    assembly: Option<Annotations>,
}

pub fn parse(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Ast> {
    let image = file::load(source, options, report)?;
    let plan = Plan::of(&image);
    Some(Ast { advice: Advice::for_program(&image, &plan, options), image, plan, assembly: None })
}

/// It is assembled for the machine, so no other numbering could suit it better.
pub fn parse_assembly(
    source: &Source,
    options: &SmlOptions,
    report: &mut Diagnostics,
) -> Option<Ast> {
    let (image, annotations) = assembly::assemble(source, options, report)?;
    Some(Ast {
        plan: Plan::of(&image),
        image,
        advice: Advice::default(),
        assembly: Some(annotations),
    })
}

pub fn lower(ast: &Ast, source: &Source, purpose: Purpose) -> (Program, Symbols) {
    let (program, mut symbols) = lower::lower(ast, source, purpose);
    for (name, address) in ast.assembly.iter().flat_map(|assembly| &assembly.names) {
        let Some(Some(span)) = ast.image.spans.get(*address) else { continue };
        symbols.cells.push((name.clone(), *address));
        if ast.plan.is_code(*address) {
            symbols.labels.push((name.clone(), span.line));
        }
    }
    (program, symbols)
}

impl Image {
    /// It starts with an instruction, and has another.
    pub fn holds_program(&self) -> bool {
        let is_instruction = |word: &&Number| self.machine.decode(**word).is_some();
        self.cells.first().iter().any(is_instruction)
            && self.cells.iter().filter(is_instruction).count() > 1
    }
}

impl Ast {
    pub fn holds_program(&self) -> bool {
        self.image.holds_program()
    }
}
