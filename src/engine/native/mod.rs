//! The Cranelift backend.
//!
//! `regions` cuts the program into functions, `translate` turns each into Cranelift IR, and `module`
//! compiles them. On x86, `polish` then improves the bytes. The result goes to memory (`jit`) or to an object file (`object`), and `listing`
//! shows it to people.

mod disassemble;
mod dwarf;
mod imports;
#[cfg(feature = "jit")]
mod jit;
mod listing;
mod machine_code;
mod module;
mod object;
mod polish;
mod regions;
mod target;
mod translate;
mod unwind;

#[cfg(feature = "jit")]
pub use jit::Jit;
pub use listing::{Listings, listings};
pub use object::{DESCRIPTION_SYMBOL, DebugInfo, ENTRY_SYMBOL, object};
pub use target::{Cpu, Target};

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
