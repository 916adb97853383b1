//! Windows. The `unsafe` is for catching Ctrl-C, and for capping memory.

#![allow(unsafe_code)]

use std::ffi::OsString;
use std::fs::Permissions;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::OnceLock;

// SAFETY: this is how kernel32 declares them, and those marked safe take any arguments of their types.
#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn SetConsoleCtrlHandler(handler: extern "system" fn(u32) -> i32, add: i32) -> i32;
    safe fn GetCurrentProcess() -> isize;
    safe fn AssignProcessToJobObject(job: isize, process: isize) -> i32;
    safe fn CreateJobObjectW(security: Option<&()>, name: Option<&()>) -> isize;
    fn SetInformationJobObject(job: isize, class: i32, information: &JobLimits, size: u32) -> i32;
}

/// `JOBOBJECT_EXTENDED_LIMIT_INFORMATION`, with names only for the two fields that are used.
#[repr(C)]
#[derive(Default)]
struct JobLimits {
    _times: [u64; 2],
    flags: u32,
    _other_limits_and_counters: [u64; 11],
    process_memory: u64,
    _other_memory: [u64; 3],
}

/// The shells of Windows leave `*.sml` for the program to expand.
pub fn arguments() -> impl Iterator<Item = OsString> {
    wild::args_os()
}

/// From now on Ctrl-C calls `notice`, and breaks off a wait for input, but does not end the process.
pub fn catch_interrupt(notice: fn()) {
    const CTRL_C_EVENT: u32 = 0;
    static NOTICE: OnceLock<fn()> = OnceLock::new();
    extern "system" fn handle(event: u32) -> i32 {
        match NOTICE.get() {
            Some(notice) if event == CTRL_C_EVENT => {
                notice();
                1
            }
            _ => 0,
        }
    }
    NOTICE.get_or_init(|| notice);
    SetConsoleCtrlHandler(handle, 1);
}

/// Such as `NUL` or a named pipe, which is written to and never replaced.
pub fn is_device(path: &Path) -> bool {
    let whole = std::path::absolute(path).unwrap_or_default();
    path.is_dir() || whole.as_os_str().as_encoded_bytes().starts_with(br"\\.\")
}

/// Windows tells an executable by its name.
pub fn permissions(_is_executable: bool) -> Option<Permissions> {
    None
}

/// Gives this process's streams and its Ctrl-C to the command, and gives its exit status.
pub fn hand_over_to(command: &mut Command) -> io::Result<i32> {
    catch_interrupt(|| {});
    Ok(exit_code(command.status()?).unwrap_or(1))
}

/// As a shell would report it.
pub fn exit_code(status: ExitStatus) -> Option<i32> {
    status.code()
}

/// Beyond this, the process's requests for memory fail.
pub fn cap_memory(bytes: u64) {
    const EXTENDED_LIMITS: i32 = 9;
    const LIMIT_PROCESS_MEMORY: u32 = 0x100;
    let limits =
        JobLimits { flags: LIMIT_PROCESS_MEMORY, process_memory: bytes, ..JobLimits::default() };
    let job = CreateJobObjectW(None, None);
    // SAFETY: the class and the size are those of the structure.
    unsafe {
        SetInformationJobObject(job, EXTENDED_LIMITS, &limits, size_of::<JobLimits>() as u32)
    };
    AssignProcessToJobObject(job, GetCurrentProcess());
}
