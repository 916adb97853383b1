//! The IR as a language of its own, in text or in JSON, so that a class can write a front end or a
//! pass and use the rest of toycc.

mod declarations;
mod harden;
mod json;
mod parse;
mod tokens;

pub use harden::{harden, remove_implicit_checks};
pub use json::{recognises_json, to_json};
pub use tokens::Tokens;

use crate::ir::Program;
use crate::source::{Diagnostics, Source};

/// Reads IR in either of its spellings, and verifies it.
pub fn parse(source: &Source, report: &mut Diagnostics) -> Option<Program> {
    if json::is_json(source) {
        json::parse(source, report)
    } else {
        parse::parse_lines(source.name(), source.lines(), report)
    }
}
