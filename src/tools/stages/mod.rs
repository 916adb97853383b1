//! Views of the pipeline that take more than printing: the graph, what each pass changed and saved,
//! and which code a reader can leave folded.

mod changes;
mod choices;
mod drawing;
mod folds;
mod graphviz;
mod layout;
mod outline;
mod work;

pub use changes::{Change, PassChanges, Recorder};
pub use choices::{Architecture, Choices, PassName};
pub use drawing::{Drawing, draw};
pub use folds::{folded_code, set_cold_blocks_aside};
pub use graphviz::graphviz;
pub use outline::Detail;
pub use work::{MOST_EXECUTED, count_executed};
