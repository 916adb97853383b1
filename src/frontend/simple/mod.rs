//! Deitel's Simple: a small BASIC, and the first language here that has expressions.
//!
//! `token` cuts a line into tokens, and `parse` makes the tree of `ast` from them. From the tree,
//! `lower` goes straight to the IR, and `textbook` to SML as the book does. `outline` prints the tree.
//! `advice` finds the cure for a line that does not parse.

mod advice;
mod ast;
mod calls;
mod card;
mod lint;
mod lower;
mod outline;
mod parse;
mod recognise;
mod textbook;
mod token;

pub use ast::{Ast, Part};
pub use card::CARD;
pub use lint::lint;
pub use lower::lower;
pub use parse::parse;
pub use recognise::{fits, recognises};
pub use textbook::{Style, Translation};

use crate::source::{Listing, Source};

/// The tokens that the parser read. It does not read what follows `rem`.
pub fn tokens(ast: &Ast, source: &Source) -> Listing {
    token::listing(ast.parts.iter().map(|&(span, _)| (source.line(span.line), span)))
}
