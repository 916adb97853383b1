//! From one student's files to their program.
//!
//! `files` reads them within limits, `rank` says how likely each is to be the program, and `choose`
//! takes one, or says why a person must look.

mod choose;
mod files;
mod html;
mod language;
mod rank;
mod uploads;

pub use choose::{Choice, Chosen, Doubt, choose, listed};
pub use files::{Content, File, read_all};
pub use language::{read_program, wrong_language};
