//! The Simpletron: one accumulator, and a memory of words that holds both code and data.
//!
//! Read it in this order:
//!
//! 1. `machine`: what a word means, and which instruction can follow it.
//! 2. `image`: the words of a program, in their cells. This is all the syntax tree that SML has.
//! 3. `lower`: the IR for each instruction, and the blocks that join them.
//!
//! The rest is optional, and none of it is needed to follow those three.
//!
//! * `file` makes an image from a file of words, however it is laid out.
//! * `assembly` makes one from mnemonics.
//! * `plan` works out which cells are code, and which of them the program may change.
//! * `lint` gives the warnings, and `listing` says what each word means.
//! * `subroutines` finds the calls and returns, for the debugger.

pub mod assembly;
mod file;
mod image;
mod lint;
mod listing;
mod lower;
mod machine;
mod plan;
mod subroutines;

pub use file::{find_sentinel, fits, load, sentinel_on};
pub use lint::lint;
pub use listing::ListedCell;
pub use lower::lower;
pub use machine::{MAX_CELLS, Machine, Model, Opcodes, Operation, SmlOptions, opcodes_help};

use crate::source::{Diagnostics, Source};
use assembly::Annotations;
use image::Image;
use lint::Advice;
use plan::Plan;

/// An index into memory.
type Address = usize;

/// A program that has been read, with what was learned of it on the way.
#[derive(Debug)]
pub struct Ast {
    image: Image,
    plan: Plan,
    /// What to say if execution can come to a word that is no instruction.
    advice: Advice,
    /// The names that assembly gives the cells. It is `None` for a file of words.
    assembly: Option<Box<Annotations>>,
}

/// Reads a file of words.
pub fn parse(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Ast> {
    let image = file::load(source, options, report)?;
    let plan = Plan::of(&image);
    let advice = Advice::for_words(&image, &plan, options);
    Some(Ast { image, plan, advice, assembly: None })
}

/// Reads a file of mnemonics.
pub fn parse_assembly(
    source: &Source,
    options: &SmlOptions,
    report: &mut Diagnostics,
) -> Option<Ast> {
    let (image, mut annotations) = assembly::assemble(source, options, report)?;
    let plan = Plan::of(&image);
    annotations.name_cells(&image, &plan);
    let advice = Advice::for_assembly(&image, &plan, &annotations);
    Some(Ast { image, plan, advice, assembly: Some(Box::new(annotations)) })
}

impl Ast {
    pub fn machine(&self) -> &Machine {
        &self.image.machine
    }

    pub fn holds_program(&self) -> bool {
        self.image.holds_program()
    }
}
