//! The process's own three streams, through the C library.
//!
//! Output is buffered, yet a program stopped by Ctrl-C must keep what it has printed. So the buffer
//! is a static that a signal handler can write out, and that is the reason for the `unsafe` here.

#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::ffi::{CStr, c_char, c_int};
use core::fmt;
use core::mem::MaybeUninit;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};

use super::host::{Host, HostError, Terminals};

#[cfg(not(windows))]
type Count = isize;
#[cfg(windows)]
type Count = c_int;

unsafe extern "C" {
    fn read(file: c_int, buffer: *mut core::ffi::c_void, count: Count) -> Count;
    fn write(file: c_int, buffer: *const core::ffi::c_void, count: Count) -> Count;
    fn getenv(name: *const c_char) -> *const c_char;
    fn signal(number: c_int, handler: usize) -> usize;
    safe fn strerror(code: c_int) -> *const c_char;
    safe fn isatty(file: c_int) -> c_int;
    safe fn raise(number: c_int) -> c_int;
    #[cfg_attr(target_os = "linux", link_name = "__errno_location")]
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
    #[cfg_attr(windows, link_name = "_errno")]
    safe fn errno_location() -> *const c_int;
}

const STDIN: c_int = 0;
const STDOUT: c_int = 1;
const STDERR: c_int = 2;
const EINTR: c_int = 4;
const EBADF: c_int = 9;
const EPIPE: c_int = 32;
const SIGINT: c_int = 2;
const SIGPIPE: c_int = 13;
const SIGTERM: c_int = 15;
const SIG_DFL: usize = 0;
const SIG_IGN: usize = 1;

const BUFFER_SIZE: usize = 1 << 16;

struct Output {
    bytes: UnsafeCell<[u8; BUFFER_SIZE]>,
    /// Grows only once the bytes are in place.
    length: AtomicUsize,
    being_flushed: AtomicBool,
    /// A signal that came during a flush, and is obeyed after it.
    put_off_signal: AtomicI32,
}

// SAFETY: only the one `Stdio` writes the bytes, and only past `length`, where nobody reads.
unsafe impl Sync for Output {}

static OUTPUT: Output = Output {
    bytes: UnsafeCell::new([0; BUFFER_SIZE]),
    length: AtomicUsize::new(0),
    being_flushed: AtomicBool::new(false),
    put_off_signal: AtomicI32::new(0),
};

static TAKEN: AtomicBool = AtomicBool::new(false);

pub struct Stdio {
    /// Left uninitialised, so that a program that reads little touches few pages.
    input: [MaybeUninit<u8>; BUFFER_SIZE / 4],
    unread: core::ops::Range<usize>,
    terminals: Terminals,
    /// Once a write has failed, so do all the later ones, and one of them reports it.
    failure: Result<(), HostError>,
}

impl Stdio {
    /// Takes over the streams and the signals that concern them. Panics if they are taken already.
    pub fn take() -> Self {
        assert!(!TAKEN.swap(true, SeqCst));
        // SAFETY: the handler only writes, and uses atomics. `getenv` gives a string or null.
        let no_colour = unsafe {
            if cfg!(unix) {
                signal(SIGPIPE, SIG_IGN);
            }
            for number in [SIGINT, SIGTERM] {
                if signal(number, flush_and_die as extern "C" fn(c_int) as usize) == SIG_IGN {
                    signal(number, SIG_IGN);
                }
            }
            getenv(c"NO_COLOR".as_ptr()).as_ref().is_some_and(|&first| first != 0)
        };
        let [input, output, messages] = [STDIN, STDOUT, STDERR].map(|file| isatty(file) != 0);
        Self {
            input: [MaybeUninit::uninit(); _],
            unread: 0..0,
            terminals: Terminals { input, output, colour: messages && !no_colour },
            failure: Ok(()),
        }
    }
}

impl Host for Stdio {
    fn input(&mut self) -> Result<&[u8], HostError> {
        if self.unread.is_empty() {
            // Whoever feeds the input may be waiting to see the output first.
            let _ = self.flush();
            // SAFETY: the count is the buffer's own.
            let count =
                unsafe { read(STDIN, self.input.as_mut_ptr().cast(), self.input.len() as Count) };
            self.unread = match usize::try_from(count).map_err(|_| errno()) {
                Ok(count) => 0..count,
                Err(EBADF) => 0..0,
                Err(EINTR) => return Err(HostError::Abandoned),
                Err(code) => return Err(HostError::Os(code)),
            };
        }
        // SAFETY: `read` has filled this part.
        Ok(unsafe { self.input[self.unread.clone()].assume_init_ref() })
    }

    fn consume(&mut self, count: usize) {
        self.unread.start = self.unread.end.min(self.unread.start + count);
    }

    fn write(&mut self, text: &[u8]) -> Result<(), HostError> {
        self.failure?;
        for piece in text.chunks(BUFFER_SIZE) {
            if OUTPUT.length.load(Relaxed) + piece.len() > BUFFER_SIZE {
                self.flush()?;
            }
            let length = OUTPUT.length.load(Relaxed);
            // SAFETY: the piece fits, and lies past `length`.
            unsafe {
                OUTPUT.bytes.get().cast::<u8>().add(length).copy_from(piece.as_ptr(), piece.len())
            };
            OUTPUT.length.store(length + piece.len(), Release);
        }
        if self.terminals.output { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), HostError> {
        OUTPUT.being_flushed.store(true, SeqCst);
        let written = write_out();
        OUTPUT.being_flushed.store(false, SeqCst);
        match OUTPUT.put_off_signal.load(SeqCst) {
            0 => {}
            number => _ = raise(number),
        }
        self.failure = self.failure.and(written);
        self.failure
    }

    fn report(&mut self, text: &str) {
        let _ = write_all(STDERR, text.as_bytes());
    }

    fn terminals(&self) -> Terminals {
        self.terminals
    }
}

extern "C" fn flush_and_die(number: c_int) {
    // SAFETY: the default action is always allowed. It lets a second signal end a blocked write.
    unsafe { signal(number, SIG_DFL) };
    if OUTPUT.being_flushed.load(SeqCst) {
        OUTPUT.put_off_signal.store(number, SeqCst);
    } else {
        let _ = write_out();
        raise(number);
    }
}

fn write_out() -> Result<(), HostError> {
    let length = OUTPUT.length.swap(0, Acquire);
    // SAFETY: the bytes below `length` are in place, and nothing writes while this runs.
    write_all(STDOUT, unsafe { core::slice::from_raw_parts(OUTPUT.bytes.get().cast(), length) })
}

fn write_all(file: c_int, mut bytes: &[u8]) -> Result<(), HostError> {
    while !bytes.is_empty() {
        // SAFETY: the count is the slice's own.
        let count = unsafe { write(file, bytes.as_ptr().cast(), bytes.len() as Count) };
        match usize::try_from(count).map_err(|_| errno()) {
            Ok(count) => bytes = &bytes[count..],
            Err(EINTR) => {}
            Err(EPIPE) => return Err(HostError::Abandoned),
            Err(code) => return Err(HostError::Os(code)),
        }
    }
    Ok(())
}

fn errno() -> c_int {
    // SAFETY: the C library keeps this location valid for the whole thread.
    unsafe { *errno_location() }
}

pub fn describe_error(code: i32, f: &mut fmt::Formatter) -> fmt::Result {
    // SAFETY: `strerror` gives a string for any code.
    f.write_str(unsafe { CStr::from_ptr(strerror(code)) }.to_str().unwrap_or("unknown error"))
}
