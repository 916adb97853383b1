//! Remembers where each Cranelift instruction came from, for listings, debuggers and `polish`.
//!
//! Cranelift carries one number, a *source location*, from each of its instructions to the bytes
//! that it becomes. We use that number as an index into a list of notes.

use cranelift_codegen::ir::SourceLoc;

use crate::ir::Block;

/// What a piece of code was made from.
#[derive(Clone, Copy, Default)]
pub struct Note {
    /// This is `None` for code that belongs to no instruction, such as a function's prologue.
    pub instruction: Option<InstructionId>,
    pub line: Option<u32>,
    pub role: Role,
}

/// Names one instruction of our IR. A block's terminator has the index after its last instruction.
#[derive(Clone, Copy, PartialEq)]
pub struct InstructionId {
    pub block: Block,
    pub index: usize,
}

/// Which part of its instruction's work a piece of code does.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Ordinary,
    /// It is where a debugger stops for this line.
    LineMark,
    /// It takes steps from the fuel, and tests what is left.
    Countdown,
    /// It is the cold path by which the instruction ends the run.
    Exit,
}

/// All the notes of one program.
pub struct Notes(Vec<Note>);

impl Notes {
    /// The list starts with a blank note.
    pub fn new() -> Self {
        Self(vec![Note::default()])
    }

    /// Gives the location of the blank note.
    pub fn nowhere() -> SourceLoc {
        SourceLoc::new(0)
    }

    /// Returns the location to give to the code that `note` is about.
    pub fn add(&mut self, note: Note) -> SourceLoc {
        let location = SourceLoc::new(self.0.len() as u32);
        self.0.push(note);
        location
    }

    /// Code that Cranelift adds by itself has no location, and gets a blank note.
    pub fn at(&self, location: SourceLoc) -> Note {
        self.0.get(location.bits() as usize).copied().unwrap_or_default()
    }
}
