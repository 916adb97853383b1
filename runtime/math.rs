//! The arithmetic that processors have no instruction for.

use super::number::Number;
use super::system;

pub fn power_float(base: f64, exponent: f64) -> f64 {
    // A square is one multiplication and a half is a square root, here and wherever the optimiser sees it.
    if exponent == 2.0 {
        return base * base;
    }
    if exponent == 0.5 {
        return system::square_root(base);
    }
    // Adding zero turns -0 into 0, so that no program can tell the two apart.
    system::power(base + 0.0, exponent)
}

/// A negative power truncates toward zero, and a result too large for 64 bits saturates.
pub fn power_int(base: i64, exponent: i64) -> i64 {
    if exponent < 0 && base.unsigned_abs() != 1 {
        return 0;
    }
    // From 64 on, only the exponent's parity can matter.
    let size = exponent.unsigned_abs();
    base.saturating_pow(size.min(64 + size % 2) as u32)
}

/// The remainder with the sign of `dividend`. Whole numbers are spared the C library's slow `fmod`.
pub fn remainder_float(dividend: f64, divisor: f64) -> f64 {
    match (Number::Float(dividend).whole(), Number::Float(divisor).whole()) {
        (Some(dividend), Some(divisor @ 1..)) => (dividend % divisor) as f64,
        _ => dividend % divisor,
    }
}
