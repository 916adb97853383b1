//! The Simpletron: one accumulator, and a memory of words that holds both code and data.
//!
//! `file` reads the words, whatever their layout. `plan` works out which of them are code and which
//! of those the program rewrites. `lower` turns the plan into IR. `flow` follows the plan for `lint`,
//! and for `numbering`, which recognises a program that was written for another course's machine.

mod file;
mod flow;
mod lint;
mod lower;
mod machine;
mod numbering;
mod plan;

pub use file::{find_sentinel, fits, load};
pub use lint::lint;
pub use lower::lower;
pub use machine::{MAX_CELLS, Machine, Model, Opcodes, SmlOptions, opcodes_help};

use crate::ir::Number;
use crate::source::{Diagnostics, Listing, Source, Span};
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
}

pub fn parse(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Ast> {
    let image = file::load(source, options, report)?;
    let plan = Plan::of(&image);
    Some(Ast { advice: Advice::for_program(&image, &plan, options), image, plan })
}

impl Ast {
    pub fn listing(&self) -> Listing {
        let Image { machine, cells, spans, .. } = &self.image;
        let mut listing = Listing::default();
        listing.push(None, format!("; {machine}"));
        for (address, (&word, span)) in cells.iter().zip(spans).enumerate() {
            let Some(span) = span else { continue };
            let meaning = match machine.disassemble(word) {
                Some(text) if self.plan.is_rewritten(address) => {
                    format!("{text} (rewritten as it runs)")
                }
                Some(text) if self.plan.is_code(address) => text,
                _ if self.plan.is_rewritten(address) => "(an instruction is stored here)".into(),
                _ => format!("data {word}"),
            };
            let (address, word) =
                (machine.layout.address(address as u32), machine.layout.word(word));
            listing.push(
                Some(span.line),
                format!("{address}  {word}  {meaning:20} ; line {}", span.line),
            );
        }
        listing
    }
}
