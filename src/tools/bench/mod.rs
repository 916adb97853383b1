//! Times one program on each engine and level.

#[cfg(feature = "jit")]
mod fallback;
#[cfg(feature = "jit")]
mod measure;
mod plot;
mod report;

#[cfg(feature = "jit")]
pub use measure::{Budget, measure};
pub use plot::{Bar, bar_chart};
