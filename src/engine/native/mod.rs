//! The backend, which has Cranelift turn the IR into machine code.
//!
//! The path that every program takes is short. Read it in this order:
//!
//! 1. `module` compiles a whole program.
//! 2. `translate` turns each of our instructions into a few of Cranelift's.
//! 3. `object` puts the machine code in an object file, or `jit` puts it in memory and runs it.
//!
//! Four small files serve that path. `target` chooses the processor, `imports` lists the runtime's
//! functions, `machine_code` holds a function's bytes, and `notes` says where they came from.
//!
//! The other folders are optional reading:
//!
//! * `tuning` translates for speed. `-O0` does not enter it.
//! * `regions` cuts a very large program into several functions.
//! * `tables` writes what debuggers and Windows want to know about the code.
//! * `listing` shows the code to people.

mod imports;
#[cfg(feature = "jit")]
mod jit;
mod machine_code;
mod module;
mod notes;
mod object;
mod target;
mod translate;

mod listing;
mod regions;
mod tables;
mod tuning;

#[cfg(feature = "jit")]
pub use jit::Jit;
pub use listing::{Listings, listings};
pub use object::object;
pub use tables::DebugInfo;
pub use target::{Cpu, Target};

/// The runtime starts a program by calling the function with this name.
pub const ENTRY_SYMBOL: &str = "toycc_main";
/// The runtime finds the program's description under this name.
pub const DESCRIPTION_SYMBOL: &str = "toycc_description";

/// How our IR becomes Cranelift's. The program does the same either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Translation {
    /// Each instruction is translated by itself, in the obvious way.
    Plain,
    /// The translation uses every trick that makes the code faster.
    Tuned,
}

/// Why machine code could not be made.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BackendError(String);

impl BackendError {
    fn internal(cause: impl std::fmt::Debug) -> Self {
        Self(format!("code generation failed: {cause:?}"))
    }
}

impl From<cranelift_module::ModuleError> for BackendError {
    fn from(cause: cranelift_module::ModuleError) -> Self {
        Self::internal(cause)
    }
}
