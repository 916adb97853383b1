//! The two ways to run IR. Neither knows which language it came from.
//!
//! Both work in a frame laid out by the runtime, and both stop by naming an exit in the program's
//! description. From there on the runtime does the same thing for either.

mod describe;
pub mod interpreter;
pub mod native;

/// What a run does besides running the program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// How many steps may run. `None` if they are not counted.
    pub fuel: Option<i64>,
    pub dump: bool,
    pub stats: bool,
}
