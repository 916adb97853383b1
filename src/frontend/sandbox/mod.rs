//! The sandbox: a three-address language whose branches count lines.

mod advice;
mod ast;
mod lint;
mod lower;
mod parse;
mod unset;

pub use ast::Ast;
pub use lint::lint;
pub use lower::lower;
pub use parse::{CARD, fits, is_blank, load_argument, parse};
