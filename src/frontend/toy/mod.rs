//! Kernighan's Toy: one accumulator, named cells, and values that are floats.
//!
//! Read it in the order in which it runs. `line` splits a line into a label and a body, `parse` turns
//! the lines into the tree in `ast`, with `names` as its symbol table, and `lower` translates that to IR.
//! `lint` and `advice` only make warnings and helpful messages.

mod advice;
mod ast;
mod line;
mod lint;
mod lower;
mod names;
mod parse;

pub use ast::Ast;
pub use line::fits;
pub use lint::lint;
pub use lower::lower;
pub use parse::parse;
