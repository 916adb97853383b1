//! Times one program on each engine and level.

#[cfg(feature = "jit")]
mod fallback;
mod input;
#[cfg(feature = "jit")]
mod measure;
#[cfg(feature = "jit")]
mod observe;
mod plot;
mod report;

#[cfg(feature = "jit")]
pub use measure::{Budget, measure};
pub use plot::{Bar, bar_chart};
