//! Reads an SML file as people write it, in three stages.
//!
//! `scan` finds the numbers on each line. `layout` decides from the whole file which of them are
//! addresses and which are words. `load` picks the machine, stops at the sentinel and fills memory.
//! A silent misreading is the worst outcome, so where two readings remain, the file is refused.

mod layout;
mod load;
mod scan;

pub use load::{find_sentinel, load};
pub use scan::fits;
