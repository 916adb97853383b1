//! IR text as a language of its own, so that a class can write a front end and use the rest of toycc.

mod declarations;
mod harden;
mod parse;
mod tokens;

pub use harden::harden;
pub use parse::parse;
pub use tokens::Tokens;
