//! Linux and macOS. The `unsafe` is for catching Ctrl-C, and for capping memory.

#![allow(unsafe_code)]

use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::OnceLock;

pub fn arguments() -> impl Iterator<Item = OsString> {
    std::env::args_os()
}

/// From now on Ctrl-C calls `notice`, and breaks off a wait for input, but does not end the process.
/// `notice` may do no more than store to an atomic.
pub fn catch_interrupt(notice: fn()) {
    static NOTICE: OnceLock<fn()> = OnceLock::new();
    extern "C" fn handle(_: libc::c_int) {
        if let Some(notice) = NOTICE.get() {
            notice();
        }
    }
    NOTICE.get_or_init(|| notice);
    // SAFETY: all zeros is a valid `sigaction`, and the handler only uses atomics.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handle as extern "C" fn(libc::c_int) as usize;
        libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
    }
}

/// Such as `/dev/null` or a named pipe, which is written to and never replaced.
pub fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| !it.is_file())
}

/// For a new file. The user's mask takes away from them.
pub fn permissions(is_executable: bool) -> Option<Permissions> {
    Some(Permissions::from_mode(if is_executable { 0o777 } else { 0o666 }))
}

/// Gives this process's streams and its Ctrl-C to the command, and gives its exit status.
pub fn hand_over_to(command: &mut Command) -> io::Result<i32> {
    Err(command.exec())
}

/// As a shell would report it.
pub fn exit_code(status: ExitStatus) -> Option<i32> {
    status.code().or(status.signal().map(|signal| 128 + signal))
}

/// Beyond this, the process's requests for memory fail. macOS accepts the cap, but does not keep it.
pub fn cap_memory(bytes: u64) {
    // A process that then aborts should not leave a copy of all that memory on the disk.
    for (resource, most) in [(libc::RLIMIT_DATA, bytes), (libc::RLIMIT_CORE, 0)] {
        // SAFETY: the call only reads the limit. It fails if there is a lower one already, which will do.
        unsafe { libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most }) };
    }
}
