//! Analyses: facts about a program, which a pass works out before it changes anything.
//!
//! They are kept in tables beside the program, and go stale when its blocks change. `flow` gives the
//! shape of the control-flow graph, `loops` its loops, and `liveness` the variables that still matter.
//! `dominators` says which blocks must run before which. `graph` has the walks that those are built on.

mod dominators;
mod flow;
pub mod graph;
mod induction;
mod liveness;
mod loops;
mod sites;

pub use dominators::Dominators;
pub use flow::{Flow, Worklist};
pub use induction::{Induction, Polynomial, Test};
pub use liveness::{Live, Liveness, busiest_vars};
pub use loops::{Loop, Loops};
pub use sites::Site;
