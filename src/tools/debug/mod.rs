//! Watching a program run, one source instruction at a time.
//!
//! It is the bytecode interpreter on unoptimised IR, given fuel for one step at a time. `inspector`
//! puts its state in the user's terms. `trace` uses that to follow a run, `session` adds a history to
//! go back through, and `commands` is the debugger on top of that, with `condition` and `finish`.
//! `retrace` finds what one step moved, for the playground to draw.

mod commands;
mod condition;
mod finish;
mod inspector;
mod retrace;
mod session;
mod trace;

pub use commands::{Debugger, Screen};
pub use inspector::{Inspector, Item};
pub use retrace::{Event, Formula, Place, Retraced, Value};
pub use session::{Ending, Progress, Rewindable, Session};
pub use trace::{Watching, run_watched};
