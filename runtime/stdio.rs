//! The process's own three streams.
//!
//! Output is buffered, yet a program that is told to end must keep what it has printed. So the buffer
//! is a static that a signal handler can write out, and that is the reason for the `unsafe` here.

#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicUsize};

use super::host::{Host, HostError, Terminals};
use super::system::{self, Rescue, Stream};

const BUFFER_SIZE: usize = 1 << 16;

struct Output {
    bytes: UnsafeCell<[u8; BUFFER_SIZE]>,
    /// Grows only once the bytes are in place.
    length: AtomicUsize,
    /// Held for the length of a flush, and for good by a rescue.
    being_written: AtomicBool,
}

// SAFETY: only the one `Stdio` writes the bytes, and only past `length`, where nobody reads.
unsafe impl Sync for Output {}

static OUTPUT: Output = Output {
    bytes: UnsafeCell::new([0; BUFFER_SIZE]),
    length: AtomicUsize::new(0),
    being_written: AtomicBool::new(false),
};

impl Output {
    /// Gives `None` if another has begun to.
    fn write_out(&self) -> Option<Result<(), HostError>> {
        if self.being_written.swap(true, SeqCst) {
            return None;
        }
        let length = self.length.load(Acquire);
        // SAFETY: the bytes below `length` are in place, and stay so while `being_written` is held.
        let bytes = unsafe { core::slice::from_raw_parts(self.bytes.get().cast(), length) };
        Some(system::write_all(Stream::Output, bytes))
    }
}

impl Rescue for Output {
    fn rescue() -> bool {
        OUTPUT.write_out().is_some()
    }
}

static TAKEN: AtomicBool = AtomicBool::new(false);

pub struct Stdio {
    /// Left uninitialised, so that a program that reads little touches few pages.
    input: [MaybeUninit<u8>; BUFFER_SIZE / 4],
    unread: core::ops::Range<usize>,
    terminals: Terminals,
    /// Once a write has failed, so do all the later ones, and one of them reports it.
    failure: Result<(), HostError>,
    is_heard: bool,
}

impl Stdio {
    /// Takes over the streams and the signals that concern them. Panics if they are taken already.
    pub fn take() -> Self {
        assert!(!TAKEN.swap(true, SeqCst));
        system::guard_output::<Output>();
        let terminals = Terminals {
            input: system::is_terminal(Stream::Input),
            output: system::enable_escapes(Stream::Output) || system::is_terminal(Stream::Output),
            colour: system::enable_escapes(Stream::Messages) && !system::is_set(c"NO_COLOR"),
        };
        let input = [MaybeUninit::uninit(); _];
        Self { input, unread: 0..0, terminals, failure: Ok(()), is_heard: true }
    }

    /// If the process has a window to itself, waits for Enter, so that its last words can be read.
    pub fn keep_window_open(&mut self) {
        if system::window_will_close() {
            let _ = self.flush();
            self.report("\nPress Enter to close this window.");
            let _ = system::read(&mut self.input);
            self.unread = 0..0;
        }
    }
}

impl Host for Stdio {
    fn input(&mut self) -> Result<&[u8], HostError> {
        if self.unread.is_empty() {
            // Whoever feeds the input may be waiting to see the output first.
            let _ = self.flush();
            self.unread = 0..system::read(&mut self.input)?;
        }
        // SAFETY: `read` has filled this part.
        Ok(unsafe { self.input[self.unread.clone()].assume_init_ref() })
    }

    fn consume(&mut self, count: usize) {
        self.unread.start = self.unread.end.min(self.unread.start + count);
    }

    fn write(&mut self, text: &[u8]) -> Result<(), HostError> {
        self.failure?;
        // In one piece, so that a console is never given half a character.
        if text.len() > BUFFER_SIZE {
            self.failure = self.flush().and_then(|()| system::write_all(Stream::Output, text));
            return self.failure;
        }
        if OUTPUT.length.load(Relaxed) + text.len() > BUFFER_SIZE {
            self.flush()?;
        }
        let length = OUTPUT.length.load(Relaxed);
        // SAFETY: the text fits, and lies past `length`.
        unsafe { OUTPUT.bytes.get().cast::<u8>().add(length).copy_from(text.as_ptr(), text.len()) };
        OUTPUT.length.store(length + text.len(), Release);
        if self.terminals.output { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), HostError> {
        let Some(written) = OUTPUT.write_out() else {
            // Another thread is rescuing the output, and will then end the process.
            loop {
                core::hint::spin_loop();
            }
        };
        OUTPUT.length.store(0, Release);
        OUTPUT.being_written.store(false, SeqCst);
        system::end_if_told();
        self.failure = self.failure.and(written);
        self.failure
    }

    fn report(&mut self, text: &str) {
        if system::write_all(Stream::Messages, text.as_bytes()) == Err(HostError::Abandoned) {
            self.is_heard = false;
        }
    }

    fn is_heard(&self) -> bool {
        self.is_heard
    }

    fn terminals(&self) -> Terminals {
        self.terminals
    }
}
