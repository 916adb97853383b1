//! The tables that an object file may carry beside the code. A first reading can skip this folder,
//! since the program does the same without them.

mod dwarf;
mod unwind;

pub use dwarf::{DebugInfo, LineTables};
pub use unwind::UnwindTables;
