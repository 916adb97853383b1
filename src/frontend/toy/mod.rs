//! Kernighan's Toy: one accumulator, named cells, and values that are floats.

mod ast;
mod line;
mod lint;
mod lower;
mod mistakes;
mod parse;
mod usage;

pub use ast::Ast;
pub use line::fits;
pub use lint::lint;
pub use lower::lower;
pub use parse::parse;
