//! Linux and macOS, through the C library. The `unsafe` is for calling it.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_int, c_short, c_uint, c_ulong, c_void};
use core::fmt;
use core::mem::MaybeUninit;
use core::sync::atomic::AtomicI32;
use core::sync::atomic::Ordering::SeqCst;

use super::{Rescue, Stream};
use crate::runtime::host::HostError;

#[repr(C)]
struct Watched {
    file: c_int,
    wanted: c_short,
    found: c_short,
}

unsafe extern "C" {
    #[link_name = "read"]
    fn c_read(file: c_int, buffer: *mut c_void, count: usize) -> isize;
    #[link_name = "write"]
    fn c_write(file: c_int, buffer: *const c_void, count: usize) -> isize;
    fn poll(files: *mut Watched, count: c_ulong, milliseconds: c_int) -> c_int;
    fn getenv(name: *const c_char) -> *const c_char;
    fn signal(number: c_int, handler: usize) -> usize;
    safe fn sigrelse(number: c_int) -> c_int;
    safe fn ualarm(first_microseconds: c_uint, then_every: c_uint) -> c_uint;
    safe fn raise(number: c_int) -> c_int;
    safe fn strerror(code: c_int) -> *const c_char;
    safe fn isatty(file: c_int) -> c_int;
    #[cfg_attr(target_os = "linux", link_name = "__errno_location")]
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
    safe fn errno_location() -> *mut c_int;
}

const EINTR: c_int = 4;
const EBADF: c_int = 9;
const EAGAIN: c_int = if cfg!(target_os = "linux") { 11 } else { 35 };
const EPIPE: c_int = 32;

const POLLIN: c_short = 1;
const POLLOUT: c_short = 4;
const FOR_EVER: c_int = -1;

const SIGHUP: c_int = 1;
const SIGINT: c_int = 2;
const SIGPIPE: c_int = 13;
const SIGALRM: c_int = 14;
const SIGTERM: c_int = 15;
const SIGXCPU: c_int = 24;
const SIG_DFL: usize = 0;
const SIG_IGN: usize = 1;

/// How long a process that was told to end waits for a reader that takes nothing.
const PATIENCE_MICROSECONDS: c_uint = 200_000;

/// `EIO`.
#[cfg(not(standalone))]
pub const UNKNOWN_ERROR: i32 = 5;

/// The signal that has told the process to end, or 0.
static TOLD_TO_END: AtomicI32 = AtomicI32::new(0);

/// Waits for some input. Gives how much of the buffer it has filled: 0 at the end.
pub fn read(buffer: &mut [MaybeUninit<u8>]) -> Result<usize, HostError> {
    loop {
        // SAFETY: the count is the buffer's own.
        let count =
            unsafe { c_read(Stream::Input as c_int, buffer.as_mut_ptr().cast(), buffer.len()) };
        return match usize::try_from(count).map_err(|_| errno()) {
            Ok(count) => Ok(count),
            Err(EAGAIN) if is_ready(Stream::Input, FOR_EVER) => continue,
            Err(EBADF) => Ok(0),
            // Only the debugger's Ctrl-C interrupts a wait and lets the process live.
            Err(EINTR | EAGAIN) => Err(HostError::Abandoned),
            Err(code) => Err(HostError::Os(code)),
        };
    }
}

pub fn write_all(stream: Stream, mut bytes: &[u8]) -> Result<(), HostError> {
    while !bytes.is_empty() {
        // SAFETY: the count is the slice's own.
        let count = unsafe { c_write(stream as c_int, bytes.as_ptr().cast(), bytes.len()) };
        match usize::try_from(count).map_err(|_| errno()) {
            Ok(count) => bytes = &bytes[count..],
            Err(EINTR) => {}
            Err(EAGAIN) => _ = is_ready(stream, FOR_EVER),
            Err(EPIPE) => return Err(HostError::Abandoned),
            Err(code) => return Err(HostError::Os(code)),
        }
    }
    Ok(())
}

/// Whether the stream can be used without blocking, after waiting at most that long.
fn is_ready(stream: Stream, milliseconds: c_int) -> bool {
    let wanted = if stream == Stream::Input { POLLIN } else { POLLOUT };
    let mut watched = Watched { file: stream as c_int, wanted, found: 0 };
    // SAFETY: there is one file to watch.
    unsafe { poll(&mut watched, 1, milliseconds) > 0 }
}

pub fn is_terminal(stream: Stream) -> bool {
    isatty(stream as c_int) != 0
}

/// Whether the stream is a terminal that obeys escape sequences.
pub fn enable_escapes(stream: Stream) -> bool {
    is_terminal(stream)
}

/// Whether the environment has the variable, and it is not empty.
pub fn is_set(variable: &CStr) -> bool {
    // SAFETY: `getenv` gives a string or null.
    unsafe { getenv(variable.as_ptr()).as_ref().is_some_and(|&first| first != 0) }
}

/// A terminal's window outlives the programs in it.
pub fn window_will_close() -> bool {
    false
}

/// From now on, a signal that ends the process lets `R` write first, and a closed pipe is no signal.
pub fn guard_output<R: Rescue>() {
    // SAFETY: the handlers use only atomics, and calls that are allowed in a handler.
    unsafe {
        signal(SIGPIPE, SIG_IGN);
        for number in [SIGHUP, SIGINT, SIGTERM, SIGXCPU] {
            // What `nohup` or a shell's `&` has switched off stays off.
            if signal(number, rescue_and_end::<R> as extern "C" fn(c_int) as usize) == SIG_IGN {
                signal(number, SIG_IGN);
            }
        }
    }
}

extern "C" fn rescue_and_end<R: Rescue>(number: c_int) {
    keeping_errno(|| {
        if TOLD_TO_END.swap(number, SeqCst) != 0 {
            return;
        }
        // SAFETY: as in `guard_output`.
        unsafe { signal(SIGALRM, end_if_blocked as extern "C" fn(c_int) as usize) };
        sigrelse(SIGALRM);
        ualarm(PATIENCE_MICROSECONDS, PATIENCE_MICROSECONDS);
        if R::rescue() {
            end_if_told();
        }
    });
}

extern "C" fn end_if_blocked(_: c_int) {
    keeping_errno(|| {
        if !is_ready(Stream::Output, 0) {
            end_if_told();
        }
    });
}

/// If a signal has come, dies of it, so that the parent sees the true cause.
pub fn end_if_told() {
    let number = TOLD_TO_END.load(SeqCst);
    if number != 0 {
        // SAFETY: the default action is always allowed.
        unsafe { signal(number, SIG_DFL) };
        sigrelse(number);
        raise(number);
    }
}

/// The code that a handler interrupts may be about to look at `errno`.
fn keeping_errno(handle: impl FnOnce()) {
    let before = errno();
    handle();
    // SAFETY: as in `errno`.
    unsafe { *errno_location() = before };
}

fn errno() -> c_int {
    // SAFETY: the C library keeps this location valid for the whole thread.
    unsafe { *errno_location() }
}

pub fn describe_error(code: i32, f: &mut fmt::Formatter) -> fmt::Result {
    // SAFETY: `strerror` gives a string for any code.
    f.write_str(unsafe { CStr::from_ptr(strerror(code)) }.to_str().unwrap_or("unknown error"))
}
