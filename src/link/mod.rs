//! The linker: joins a program's object to the runtime, which was compiled with toycc and is inside it.
//!
//! An *object* is machine code with holes in it. Each call to the runtime has zeros for its
//! destination, and a *relocation*: a note that says which *symbol*, or name, belongs there. To link is
//! to give everything an address, and then to fill the holes.
//!
//! toycc's own linker makes a build instant, and needs no toolchain. The hard part of linking was done
//! once, when toycc was built: an *image* is a whole executable that lacks only a program. Linking adds
//! the program to it, points the program's calls at the runtime, and writes the program's address in
//! the image's *directory*, where the runtime's `main` looks for it.
//!
//! `program` does what is the same on every system, and is the one to read. `elf` and `pe` know the
//! file formats of Linux and Windows, and `system` calls a C compiler to link instead. `listing`
//! shows the work to people.

mod elf;
mod listing;
mod pe;
mod program;
#[cfg(not(target_family = "wasm"))]
mod system;

pub use listing::listing;
#[cfg(not(target_family = "wasm"))]
pub use system::link_with;
use target_lexicon::Triple;

use crate::engine::native::{Cpu, Target};

/// Why a program could not be placed in an image.
type Error = Box<dyn std::error::Error>;

/// The images that this toycc carries, each with the triple that names its system.
static IMAGES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/images.rs"));

/// Why no executable could be made.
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

fn images() -> Vec<(Target, &'static [u8])> {
    let mut images = Vec::new();
    for &(triple, image) in IMAGES {
        if let Ok(triple) = triple.parse() {
            images.push((Target { triple, cpu: Cpu::Baseline }, image));
        }
    }
    images
}

/// The systems for which this toycc makes executables with no other tool.
pub fn carried_targets() -> Vec<Target> {
    images().into_iter().map(|(target, _)| target).collect()
}

/// Whether [`link`] has a way to make an executable for `target`.
pub fn can_link_for(target: &Target) -> bool {
    image_for(target).is_some() || target.is_host()
}

fn image_for(target: &Target) -> Option<&'static [u8]> {
    for (carried, image) in images() {
        if carried.is_same_system(target) {
            return Some(image);
        }
    }
    None
}

/// Links `object`, and gives the bytes of an executable for `target`.
pub fn link(object: &[u8], target: &Target) -> Result<Vec<u8>, LinkError> {
    link_into(object, target, image_for(target))
}

fn place<'a>(
    object: &'a [u8],
    image: &[u8],
    target: &Target,
) -> Result<(Vec<u8>, program::Program<'a>), Error> {
    if target.is_windows() { pe::place(object, image) } else { elf::place(object, image) }
}

/// Places the object in `image`. If there is none, or it cannot be used, this machine's `cc` is tried.
fn link_into(object: &[u8], target: &Target, image: Option<&[u8]>) -> Result<Vec<u8>, LinkError> {
    let failure = match image {
        Some(image) => match place(object, image, target) {
            Ok((executable, _)) => return Ok(executable),
            Err(cause) => LinkError::Image(cause.to_string()),
        },
        None => LinkError::NoRuntime(target.triple.clone()),
    };
    #[cfg(not(target_family = "wasm"))]
    if target.is_host() {
        return match (failure, link_with("cc", object, None)) {
            (LinkError::Image(first), Err(second)) => {
                Err(LinkError::Image(format!("{first}; and then {second}")))
            }
            (_, linked) => linked,
        };
    }
    Err(failure)
}
