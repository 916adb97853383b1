//! Linking with a C compiler's driver, which knows where the system keeps its C library.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use super::program::Program;
use super::{LinkError, elf};

static RUNTIME_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));

/// Links `object` by running `linker`, which is a program, or a program and its flags. Without a
/// `runtime`, toycc's own is used.
pub fn link_with(
    linker: &str,
    object: &[u8],
    runtime: Option<&Path>,
) -> Result<Vec<u8>, LinkError> {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join("program.o");
    let own_runtime = folder.path().join("runtime.o");
    let output = folder.path().join("program.exe");
    fs::write(&program, object)?;
    if runtime.is_none() {
        fs::write(&own_runtime, RUNTIME_OBJECT)?;
    }

    let mut command = command_for(linker);
    command.arg(&program).arg(runtime.unwrap_or(&own_runtime));
    command.arg("-lm").arg("-o").arg(&output);
    let has_line_tables = Program::read(object).is_ok_and(|program| program.has_line_tables());
    // The runtime brings Rust's own debugging tables, which are three times its size.
    if runtime.is_none() && !has_line_tables {
        command.arg("-Wl,-S");
    }

    let linker = linker.to_owned();
    let done = match command.stdin(Stdio::null()).output() {
        Ok(done) => done,
        Err(cause) => return Err(LinkError::NoLinker { linker, cause }),
    };
    if !done.status.success() || !output.exists() {
        let output = String::from_utf8_lossy(&done.stderr).trim_end().to_owned();
        return Err(LinkError::Failed { linker, status: done.status, output });
    }
    let mut executable = fs::read(output)?;
    if has_line_tables {
        elf::unname_runtimes_main(&mut executable);
    }
    Ok(executable)
}

/// Spaces separate the program from its flags, unless the whole text is the path of a file.
fn command_for(linker: &str) -> Command {
    if Path::new(linker).exists() {
        return Command::new(linker);
    }
    let mut words = linker.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or(linker));
    command.args(words);
    command
}
