//! Joins a program's object to the runtime, which `build.rs` compiled and toycc carries.
//!
//! toycc's own linker makes a build instant, and needs no toolchain. The hard part of linking was done
//! once, when toycc was built: an *image* is a whole executable that lacks only a program. `elf` and
//! `pe` add the program to it, point its calls at the runtime, and tell the image where it is.

mod elf;
mod pe;
mod program;
#[cfg(not(target_family = "wasm"))]
mod system;

#[cfg(not(target_family = "wasm"))]
pub use system::link_with;
use target_lexicon::Triple;

use crate::engine::native::{Cpu, Target};

/// Why a program could not be placed in an image.
type Error = Box<dyn std::error::Error>;

/// Each with the triple of its system.
static IMAGES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/images.rs"));

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("this toycc carries no runtime for {0}")]
    NoRuntime(Triple),
    #[error("cannot run the linker `{linker}`: {cause}")]
    NoLinker { linker: String, cause: std::io::Error },
    #[error("the linker `{linker}` failed ({status})\n{output}")]
    Failed { linker: String, status: std::process::ExitStatus, output: String },
    #[error("cannot use a temporary folder for linking: {0}")]
    Scratch(#[from] std::io::Error),
    #[error("linking failed: {0}")]
    Image(String),
}

fn images() -> impl Iterator<Item = (Target, &'static [u8])> {
    IMAGES.iter().filter_map(|&(triple, image)| {
        Some((Target { triple: triple.parse().ok()?, cpu: Cpu::Baseline }, image))
    })
}

/// The systems for which this toycc makes executables with no other tool.
pub fn carried_targets() -> Vec<Target> {
    images().map(|(target, _)| target).collect()
}

pub fn can_link_for(target: &Target) -> bool {
    image_for(target).is_some() || target.is_host()
}

fn image_for(target: &Target) -> Option<&'static [u8]> {
    images().find(|(carried, _)| carried.is_same_system(target)).map(|(_, image)| image)
}

pub fn link(object: &[u8], target: &Target) -> Result<Vec<u8>, LinkError> {
    link_into(object, target, image_for(target))
}

/// For this machine, `cc` is tried if there is no image, or if it cannot be used.
fn link_into(object: &[u8], target: &Target, image: Option<&[u8]>) -> Result<Vec<u8>, LinkError> {
    let place = if target.is_windows() { pe::place } else { elf::place };
    let failure = match image.map(|image| place(object, image)) {
        Some(Ok(executable)) => return Ok(executable),
        Some(Err(cause)) => LinkError::Image(cause.to_string()),
        None => LinkError::NoRuntime(target.triple.clone()),
    };
    #[cfg(not(target_family = "wasm"))]
    if target.is_host() {
        return link_with("cc", object, None).map_err(|second| match failure {
            LinkError::Image(first) => LinkError::Image(format!("{first}; and then {second}")),
            _ => second,
        });
    }
    Err(failure)
}
