//! Ctrl-C as a request to pause, for the consoles and the debugger.

use std::sync::atomic::{AtomicBool, Ordering};

static PRESSED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C does not end the process.
pub fn catch() {
    super::system::catch_interrupt(press);
}

/// For the line editor, which sees the key instead of the signal.
pub fn press() {
    PRESSED.store(true, Ordering::Relaxed);
}

/// Whether Ctrl-C has been pressed since the last call.
pub fn take() -> bool {
    PRESSED.swap(false, Ordering::Relaxed)
}
