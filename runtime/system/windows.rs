//! Windows, through kernel32. The `unsafe` is for calling it.
//!
//! Files and pipes get bytes as they are, with none of the C library's text mode. A console speaks
//! UTF-16, whatever its code page.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_void};
use core::fmt::{self, Write};
use core::mem::MaybeUninit;
use core::ptr::{null, null_mut};
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::SeqCst;

use super::{Rescue, Stream};
use crate::runtime::host::HostError;

type Handle = isize;
type Routine = extern "system" fn(*mut c_void) -> u32;

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn GetStdHandle(which: i32) -> Handle;
    safe fn GetLastError() -> u32;
    safe fn SetLastError(code: u32);
    safe fn GetConsoleMode(console: Handle, mode: &mut u32) -> i32;
    safe fn SetConsoleMode(console: Handle, mode: u32) -> i32;
    safe fn SetConsoleCtrlHandler(handler: extern "system" fn(u32) -> i32, add: i32) -> i32;
    safe fn WaitForSingleObject(object: Handle, milliseconds: u32) -> u32;
    safe fn Sleep(milliseconds: u32);
    fn ReadFile(file: Handle, to: *mut u8, most: u32, read: &mut u32, _: *mut c_void) -> i32;
    fn WriteFile(file: Handle, from: *const u8, most: u32, sent: &mut u32, _: *mut c_void) -> i32;
    fn ReadConsoleW(file: Handle, to: *mut u16, most: u32, read: &mut u32, _: *mut c_void) -> i32;
    fn WriteConsoleW(
        file: Handle,
        from: *const u16,
        most: u32,
        sent: &mut u32,
        _: *mut c_void,
    ) -> i32;
    fn GetConsoleProcessList(processes: *mut u32, most: u32) -> u32;
    fn GetEnvironmentVariableA(name: *const c_char, value: *mut u8, size: u32) -> u32;
    fn CreateThread(
        security: *const c_void,
        stack_size: usize,
        start: Routine,
        argument: *mut c_void,
        flags: u32,
        id: *mut u32,
    ) -> Handle;
    fn FormatMessageW(
        flags: u32,
        source: *const c_void,
        code: u32,
        language: u32,
        text: *mut u16,
        most: u32,
        arguments: *const c_void,
    ) -> u32;
}

const ERROR_INVALID_HANDLE: u32 = 6;
const ERROR_BROKEN_PIPE: u32 = 109;
const ERROR_NO_DATA: u32 = 232;
const ERROR_PIPE_NOT_CONNECTED: u32 = 233;
const ERROR_OPERATION_ABORTED: u32 = 995;

const ENABLE_VIRTUAL_TERMINAL_PROCESSING: u32 = 4;
const FOR_EVER: u32 = u32::MAX;
const CTRL_Z: u16 = 0x1a;
/// Of UTF-16, in one call.
const MOST_UNITS: usize = 1024;

/// How long a process that was told to end waits for its output to be taken.
const PATIENCE_MILLISECONDS: u32 = 1000;
/// How long a wait lasts where Windows gives no way to be woken.
const NAP_MILLISECONDS: u32 = 10;

/// `ERROR_GEN_FAILURE`.
#[cfg(not(standalone))]
pub const UNKNOWN_ERROR: i32 = 31;

static TOLD_TO_END: AtomicBool = AtomicBool::new(false);

fn handle(stream: Stream) -> Handle {
    const STD_INPUT_HANDLE: i32 = -10;
    GetStdHandle(STD_INPUT_HANDLE - stream as i32)
}

/// Waits for some input. Gives how much of the buffer it has filled: 0 at the end.
pub fn read(buffer: &mut [MaybeUninit<u8>]) -> Result<usize, HostError> {
    if is_terminal(Stream::Input) {
        return read_console(buffer);
    }
    let (file, to, most) = (handle(Stream::Input), buffer.as_mut_ptr().cast(), buffer.len() as u32);
    loop {
        let mut count = 0;
        // SAFETY: the count is the buffer's own.
        if unsafe { ReadFile(file, to, most, &mut count, null_mut()) } != 0 {
            return Ok(count as usize);
        }
        match GetLastError() {
            ERROR_NO_DATA => Sleep(NAP_MILLISECONDS),
            ERROR_BROKEN_PIPE | ERROR_INVALID_HANDLE => return Ok(0),
            code => return Err(HostError::Os(code as i32)),
        }
    }
}

/// Gives what a Unix terminal would: UTF-8, and a line feed alone for Enter.
fn read_console(buffer: &mut [MaybeUninit<u8>]) -> Result<usize, HostError> {
    let (mut units, mut count) = ([0; MOST_UNITS], 0);
    let most = MOST_UNITS.min(buffer.len() / 3) as u32;
    SetLastError(0);
    // SAFETY: no more is asked for than `units` holds.
    let succeeded = unsafe {
        ReadConsoleW(handle(Stream::Input), units.as_mut_ptr(), most, &mut count, null_mut()) != 0
    };
    match (count, GetLastError()) {
        (0, ERROR_OPERATION_ABORTED) => {
            // Ctrl-C ends the read before its handler starts, on another thread.
            Sleep(20 * NAP_MILLISECONDS);
            end_if_told();
            return Err(HostError::Abandoned);
        }
        (_, code) if !succeeded => return Err(HostError::Os(code as i32)),
        _ if units[0] == CTRL_Z => return Ok(0),
        _ => {}
    }
    let mut filled = 0;
    for character in characters(&units[..count as usize]).filter(|&it| it != '\r') {
        for byte in character.encode_utf8(&mut [0; 4]).bytes() {
            buffer[filled].write(byte);
            filled += 1;
        }
    }
    Ok(filled)
}

fn characters(units: &[u16]) -> impl Iterator<Item = char> {
    char::decode_utf16(units.iter().copied()).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER))
}

pub fn write_all(stream: Stream, mut bytes: &[u8]) -> Result<(), HostError> {
    let file = handle(stream);
    if is_terminal(stream) {
        return write_console(file, bytes);
    }
    while !bytes.is_empty() {
        let (most, mut count) = (bytes.len().min(1 << 30) as u32, 0);
        // SAFETY: the count is within the slice.
        if unsafe { WriteFile(file, bytes.as_ptr(), most, &mut count, null_mut()) } == 0 {
            return Err(write_error());
        }
        // A pipe that does not block takes nothing while it is full.
        if count == 0 {
            Sleep(NAP_MILLISECONDS);
        }
        bytes = &bytes[count as usize..];
    }
    Ok(())
}

fn write_console(console: Handle, bytes: &[u8]) -> Result<(), HostError> {
    let send = |mut units: &[u16]| {
        while !units.is_empty() {
            let (from, most, mut count) = (units.as_ptr(), units.len() as u32, 0);
            // SAFETY: the count is the slice's own.
            if unsafe { WriteConsoleW(console, from, most, &mut count, null_mut()) } == 0 {
                return Err(write_error());
            }
            units = &units[count as usize..];
        }
        Ok(())
    };
    let (mut units, mut filled) = ([0; MOST_UNITS], 0);
    for chunk in bytes.utf8_chunks() {
        let broken = (!chunk.invalid().is_empty()).then_some(char::REPLACEMENT_CHARACTER);
        for character in chunk.valid().chars().chain(broken) {
            if filled + character.len_utf16() > MOST_UNITS {
                send(&units[..filled])?;
                filled = 0;
            }
            filled += character.encode_utf16(&mut units[filled..]).len();
        }
    }
    send(&units[..filled])
}

fn write_error() -> HostError {
    match GetLastError() {
        ERROR_BROKEN_PIPE | ERROR_NO_DATA | ERROR_PIPE_NOT_CONNECTED => HostError::Abandoned,
        code => HostError::Os(code as i32),
    }
}

pub fn is_terminal(stream: Stream) -> bool {
    GetConsoleMode(handle(stream), &mut 0) != 0
}

/// Whether the stream is a terminal that obeys escape sequences. A console must be asked to.
pub fn enable_escapes(stream: Stream) -> bool {
    let mut mode = 0;
    GetConsoleMode(handle(stream), &mut mode) != 0
        && SetConsoleMode(handle(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0
}

/// Whether the environment has the variable, and it is not empty.
pub fn is_set(variable: &CStr) -> bool {
    // SAFETY: with no room for the value, the call only gives its size, which counts its final zero.
    unsafe { GetEnvironmentVariableA(variable.as_ptr(), null_mut(), 0) > 1 }
}

/// After a double click, no shell shares the console, and it goes when this process does.
pub fn window_will_close() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the count is the array's own.
    let is_alone = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 };
    is_alone && [Stream::Input, Stream::Output, Stream::Messages].into_iter().all(is_terminal)
}

/// From now on, Ctrl-C and the closing of the window let `R` write first.
pub fn guard_output<R: Rescue>() {
    SetConsoleCtrlHandler(rescue_and_end::<R>, 1);
}

/// The writing has a thread of its own, since a full pipe would block it for ever.
extern "system" fn rescue_and_end<R: Rescue>(_event: u32) -> i32 {
    extern "system" fn rescue<R: Rescue>(_: *mut c_void) -> u32 {
        while !R::rescue() {
            Sleep(NAP_MILLISECONDS);
        }
        0
    }
    TOLD_TO_END.store(true, SeqCst);
    // SAFETY: the thread takes no argument.
    let thread = unsafe { CreateThread(null(), 0, rescue::<R>, null_mut(), 0, null_mut()) };
    WaitForSingleObject(thread, PATIENCE_MILLISECONDS);
    // "Not handled" leaves it to Windows to end the process, with the usual status.
    0
}

/// If Ctrl-C has come, waits for its handler to end the process.
pub fn end_if_told() {
    if TOLD_TO_END.load(SeqCst) {
        Sleep(FOR_EVER);
    }
}

pub fn describe_error(code: i32, f: &mut fmt::Formatter) -> fmt::Result {
    const FROM_SYSTEM_ON_ONE_LINE: u32 = 0x1000 | 0x200 | 0xff;
    let mut units = [0; 256];
    let (text, most) = (units.as_mut_ptr(), units.len() as u32);
    // SAFETY: the count is the array's own, and the flags ask for no arguments.
    let count = unsafe {
        FormatMessageW(FROM_SYSTEM_ON_ONE_LINE, null(), code as u32, 0, text, most, null())
    };
    match units[..count as usize]
        .iter()
        .rposition(|&unit| ![b' ', b'.'].map(u16::from).contains(&unit))
    {
        Some(last) => characters(&units[..=last]).try_for_each(|it| f.write_char(it)),
        None => write!(f, "error {code}"),
    }
}

/// MinGW puts a `pow` of its own in place of Windows's, and it is wrong in the last few bits of a
/// whole power. This goes past it, through the table of imports.
#[cfg(target_env = "gnu")]
pub fn power(base: f64, exponent: f64) -> f64 {
    // SAFETY: the loader has filled in the entry, and `pow` takes any two numbers.
    unsafe extern "C" {
        safe static __imp_pow: extern "C" fn(f64, f64) -> f64;
    }
    __imp_pow(base, exponent)
}
