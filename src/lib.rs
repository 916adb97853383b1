//! A compiler for three teaching machines: Kernighan's Toy, Deitel's Simpletron, and a small
//! three-address "sandbox" language.
//!
//! [`parse`] reads a [`Source`], and [`Parsed::lower`] turns it into a [`Program`] in the shared IR.
//! That can be [interpreted](Program::interpret), [compiled in memory](Program::compile), or made
//! into an [executable](Program::executable).
//!
//! ```
//! use toycc::{Dialect, Options, Source, Status, Streams};
//!
//! let source = Source::new("double.toy", " get\n mul 2\n print\n stop\n")?;
//! let program = toycc::parse(&source, &Dialect::default())?.lower(&Options::default());
//!
//! let (mut output, mut messages) = (Vec::new(), Vec::new());
//! let outcome = program.compile()?.run(Streams::new(&mut &b"21"[..], &mut output, &mut messages));
//! assert_eq!(output, b"42\n");
//! assert_eq!((outcome.status, outcome.steps), (Status::Halted, Some(4)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Two features are on by default: `jit`, for [`Program::compile`], and `cli`, the command. Without
//! them the library needs no operating system, and builds for `wasm32-unknown-unknown`.

// Much of the tools is called only by the command, or only in a browser.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module imports only from those above it.
#[path = "../runtime/mod.rs"]
mod runtime;

mod source;

mod ir;

mod frontend;
mod passes;

mod engine;

mod link;

mod api;

mod tools;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use api::{
    CompileError, OptLevel, Options, Parsed, Program, Rejected, Runner, StepLimit, Streams, parse,
};
pub use frontend::sml::{Model, Opcodes, SmlOptions};
pub use frontend::{Dialect, Language};
pub use runtime::report::{Outcome, Status};
pub use source::{Diagnostic, Source};
// These are for the tests and the benchmarks, and are no part of the API.
#[doc(hidden)]
pub use {runtime::abi, source::sample_runs};
