//! Ctrl-C as a request to pause, for the consoles and the debugger.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering};

static PRESSED: AtomicBool = AtomicBool::new(false);

extern "C" fn note(_: libc::c_int) {
    press();
}

/// From now on Ctrl-C does not end the process.
pub fn catch() {
    // SAFETY: all zeros is a valid `sigaction`, and the handler only stores to an atomic.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = note as extern "C" fn(libc::c_int) as usize;
        libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
    }
}

/// For the line editor, which sees the key instead of the signal.
pub fn press() {
    PRESSED.store(true, Ordering::Relaxed);
}

/// Whether Ctrl-C has been pressed since the last call.
pub fn take() -> bool {
    PRESSED.swap(false, Ordering::Relaxed)
}
