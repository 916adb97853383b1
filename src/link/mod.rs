//! Joins a program's object to the runtime, which `build.rs` compiled and toycc carries.

mod image;
mod system;

pub use system::link_with;

/// The runtime as an object, for a system linker.
pub const RUNTIME_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));

/// The runtime already linked against the C library. Empty where toycc has no linker of its own.
const RUNTIME_IMAGE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.image"));

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("cannot run the linker `{linker}`: {cause}")]
    NoLinker { linker: String, cause: std::io::Error },
    #[error("the linker `{linker}` failed ({status})\n{output}")]
    Failed { linker: String, status: std::process::ExitStatus, output: String },
    #[error("cannot use a temporary folder for linking: {0}")]
    Scratch(#[from] std::io::Error),
    #[error("linking failed: {0}")]
    Image(String),
}

/// Links for this machine: with no toolchain at all on Linux, and with `cc` elsewhere.
pub fn link(object: &[u8]) -> Result<Vec<u8>, LinkError> {
    if RUNTIME_IMAGE.is_empty() {
        link_with("cc", object, None)
    } else {
        image::place(object, RUNTIME_IMAGE).map_err(|cause| LinkError::Image(cause.to_string()))
    }
}
