//! Views of the pipeline that take more than printing: the graph, and what each pass changed.

mod changes;
mod graph;

pub use changes::{Change, PassChanges, Recorder};
pub use graph::{Drawing, draw, graphviz};
