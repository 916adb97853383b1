//! The frame: the one array of 64-bit words that a running program and the runtime share.
//!
//! It starts with the slots named here. The program's memory follows, then its variables.
//! A float is kept as its bits.

/// The address of the runtime's own state, for the functions in `abi`.
pub const RUNTIME: usize = 0;
/// What a call has just read, or the value that a fault's message quotes.
pub const VALUE: usize = 1;
/// The accumulator to show in a dump.
pub const ACCUMULATOR: usize = 2;
/// How many more steps may run.
pub const FUEL: usize = 3;
/// Where the program is, for code that only learns it while running.
pub const POSITION: usize = 4;
/// Cell 0 of the program's memory.
pub const MEMORY: usize = 5;
