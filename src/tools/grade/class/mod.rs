//! From a heap of files to one program for each student.
//!
//! `roster` tells whose each file is, from the `naming` that the site uses. `files` reads one student's
//! within limits, out of a folder or an `archive`, and `choose` finds the program among them.

mod archive;
mod choose;
mod entry;
mod files;
mod html;
mod naming;
mod roster;

pub use archive::Archive;
pub use choose::choose;
pub use entry::Entry;
pub use files::{File, is_clutter, read_all};
pub use naming::Student;
pub use roster::Roster;
