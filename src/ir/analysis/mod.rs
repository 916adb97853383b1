//! Facts about a program, kept in side tables. They go stale when its blocks change.

mod flow;
pub mod graph;
mod liveness;
mod loops;

pub use flow::{Flow, Worklist};
pub use liveness::{Live, Liveness, busiest_vars};
pub use loops::{Loop, Loops};
