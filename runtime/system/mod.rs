//! All that the runtime asks of an operating system. Each system's file has the same items.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(any(unix, windows)), path = "none.rs")]
mod this;

pub use this::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Input = 0,
    Output = 1,
    Messages = 2,
}

/// Output that must be written even if the process is told to end.
pub trait Rescue {
    /// Writes it out, for the last time. This may run at any moment, so it does nothing, and gives
    /// false, while a flush is under way; that flush ends by calling `end_if_told`.
    fn rescue() -> bool;
}

/// Rust's own `powf` is this same function of the C library, but `core` does not have it.
#[cfg(all(standalone, not(all(windows, target_env = "gnu"))))]
pub fn power(base: f64, exponent: f64) -> f64 {
    // SAFETY: `pow` takes any two numbers.
    unsafe extern "C" {
        safe fn pow(base: f64, exponent: f64) -> f64;
    }
    pow(base, exponent)
}

#[cfg(all(not(standalone), not(all(windows, target_env = "gnu"))))]
pub fn power(base: f64, exponent: f64) -> f64 {
    base.powf(exponent)
}

#[cfg(standalone)]
pub fn square_root(value: f64) -> f64 {
    // SAFETY: `sqrt` takes any number.
    unsafe extern "C" {
        safe fn sqrt(value: f64) -> f64;
    }
    sqrt(value)
}

#[cfg(not(standalone))]
pub fn square_root(value: f64) -> f64 {
    value.sqrt()
}
