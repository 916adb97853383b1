//! The four ways to run IR. None of them knows which language it came from.
//!
//! * `plain` walks the IR as it stands. It defines what the IR means, so read it first.
//! * `wasm` compiles the IR to WebAssembly, for a browser to run. It is the simpler backend.
//! * `native` has Cranelift compile the IR to machine code.
//! * `interpreter` runs a bytecode made from the IR. It is built for speed and can pause,
//!   so it serves the debugger and the browser. A first reading can skip it.
//!
//! All four leave input, output and messages to the runtime, with which they share two things.
//! The *frame* is an array of words that holds the program's memory. The *description* is a table
//! of facts about the program, among them its *exits*: the places where it can stop. An engine ends
//! a run by naming an exit, and the runtime does the rest. `describe` writes the description.

mod describe;
pub mod interpreter;
pub mod native;
pub mod plain;
pub mod wasm;

use crate::source::printable;

/// What a run does besides running the program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// How many steps may run. It is `None` if steps are not counted.
    pub fuel: Option<i64>,
    /// Whether to show the machine's registers and memory after a halt.
    pub dump: bool,
    /// Whether to report the number of steps at the end.
    pub stats: bool,
}

/// The fold in which a backend's listing puts the code that ends a run early.
const WAYS_OUT: &str = "Ways out, as at a fault or the step limit";

/// What a listing quotes is cut to this many characters. A quotation can recur in any number of
/// rows: a switch with thousands of cases becomes thousands of instructions, in many places.
const LONGEST_QUOTATION: usize = 120;

fn quotation(text: &str) -> String {
    printable(text, LONGEST_QUOTATION)
}
