//! The backend for WebAssembly, which is the machine code of browsers. Read it before `native`: it
//! needs no registers, and no library chooses its instructions.
//!
//! WebAssembly is a *stack machine*. `x = add a, b` becomes "push a, push b, add, pop into x". A
//! function may have as many variables, called *locals*, as it likes. The one hard thing is that
//! there is no `goto`, so a graph of blocks has to be turned back into loops and `if`s.
//!
//! Read it in this order:
//!
//! 1. `code` has the instructions, and `writer` collects them.
//! 2. `translate` and `arithmetic` have an arm for each of the IR's instructions.
//! 3. `structure` turns jumps into loops and `if`s.
//! 4. `reducible` first mends any loop that has more than one way in.
//! 5. `binary` writes the module for a browser, and `text` writes it for people.
//! 6. `instance` runs it.
//!
//! A program becomes one function, with the same frame, description and exits as native code. It
//! imports the runtime's functions, and the memory in which the runtime has made the frame.

mod arithmetic;
mod binary;
mod code;
mod instance;
mod reducible;
mod structure;
mod text;
mod translate;
mod writer;

pub use binary::{Module, encode};
pub use code::Code;
pub use instance::{Instance, Main};
pub use text::listing;

use super::Settings;
use crate::ir::Program;
use crate::ir::analysis::{Flow, Loops};
use writer::Writer;

/// Translates a whole program.
pub fn compile(program: &Program, settings: Settings) -> Code {
    let mut program = program.clone();
    reducible::make_reducible(&mut program);
    structure::split_sparse_switches(&mut program);

    let flow = Flow::of(&program);
    let loops = Loops::of(&flow);
    let mut writer = Writer::new(&program, &flow, &loops, settings);
    structure::write_blocks(&mut writer, &flow, &loops);
    let (function, description) = writer.finish();
    Code { program, function, description }
}
