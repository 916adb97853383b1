//! The runtime: everything a program needs that is not its own code.
//!
//! These files are compiled twice. They are a module of toycc, where they serve the interpreter
//! and in-memory native code, and `standalone.rs` makes them the object that is linked into every
//! executable. So no engine can drift from another. They use `core` alone, which keeps an
//! executable small.

pub mod abi;
pub mod description;
pub mod dump;
pub mod frame;
#[cfg(any(not(standalone), all(image, windows)))]
pub mod functions;
pub mod host;
pub mod input;
pub mod math;
pub mod number;
pub mod options;
pub mod report;
pub mod services;
#[cfg(any(unix, windows))]
pub mod stdio;
pub mod strings;
pub mod system;
mod text;
