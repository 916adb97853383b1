//! Times one program on each engine and level.

mod measure;
mod plot;
mod report;

pub use measure::{Budget, measure};
pub use plot::{Bar, bar_chart};
