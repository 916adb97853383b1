//! The library's public face: the pipeline as a few types, each made from the one before.
//!
//! ```text
//! Source ── parse ──► Parsed ── lower ──► Program ─┬─ interpreter, compile ──► Runner
//!                                                  └─ executable ──► bytes
//! ```

mod options;
mod parsed;
mod program;
mod streams;

pub use options::{OptLevel, Options, StepLimit};
pub use parsed::{Parsed, Rejected, parse};
pub use program::{CompileError, Program, Runner};
pub use streams::Streams;
