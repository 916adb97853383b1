//! What the languages' advice has in common. A first reading can skip all this.
//!
//! A parser decides that a line is wrong. The `advice` folder of its language then guesses what was
//! meant, so that the message can give a *cure*. The cures differ, since the languages do. But beginners
//! bring the same habits to all of them, and those are recognised here.

mod division;
mod formula;
mod words;

pub use division::withdraw_rewrites_that_drop_a_division;
pub use formula::{Assignment, Formula};
pub use words::{
    is_declaration, is_foreign_instruction, is_group_of_digits, is_number, is_plain_name,
    is_quoted, number_called,
};
