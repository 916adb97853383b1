//! The time, which in a browser only the page can tell.

use std::time::Duration;

/// Since some moment that stays the same.
#[cfg(not(target_family = "wasm"))]
pub fn now() -> Duration {
    use std::sync::LazyLock;
    use std::time::Instant;

    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

#[cfg(target_family = "wasm")]
pub fn now() -> Duration {
    Duration::from_secs_f64(super::browser::milliseconds() / 1000.0)
}
