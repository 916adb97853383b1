//! Times one program on each engine and level.

mod fallback;
mod input;
mod measure;
mod observe;
mod plot;
mod report;

pub use measure::{Budget, EVERY_ENGINE, RACE, measure};
pub use plot::{Bar, bar_chart};
