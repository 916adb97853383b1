//! Linking with a C compiler's driver, which knows where the system keeps its C library.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use super::program::Program;
use super::{LinkError, elf};

static RUNTIME_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));

/// `linker` is a program, or a program and its flags. Without a `runtime`, toycc's own is used.
pub fn link_with(
    linker: &str,
    object: &[u8],
    runtime: Option<&Path>,
) -> Result<Vec<u8>, LinkError> {
    let folder = tempfile::tempdir()?;
    let [program, own_runtime, output] =
        ["program.o", "runtime.o", "program.exe"].map(|name| folder.path().join(name));
    fs::write(&program, object)?;
    if runtime.is_none() {
        fs::write(&own_runtime, RUNTIME_OBJECT)?;
    }

    let words: Vec<&str> =
        if Path::new(linker).exists() { vec![linker] } else { linker.split_whitespace().collect() };
    let (name, flags) = words.split_first().unwrap_or((&linker, &[]));
    let mut command = Command::new(name);
    command
        .args(flags)
        .arg(&program)
        .arg(runtime.unwrap_or(&own_runtime))
        .arg("-lm")
        .arg("-o")
        .arg(&output);
    let has_line_tables = Program::read(object).is_ok_and(|it| it.has_line_tables());
    // The runtime brings Rust's own debugging tables, which are three times its size.
    if runtime.is_none() && !has_line_tables {
        command.arg("-Wl,-S");
    }
    let linker = linker.to_owned();
    match command.stdin(Stdio::null()).output() {
        Err(cause) => Err(LinkError::NoLinker { linker, cause }),
        Ok(done) if done.status.success() && output.exists() => {
            let mut executable = fs::read(output)?;
            if has_line_tables {
                elf::unname_runtimes_main(&mut executable);
            }
            Ok(executable)
        }
        Ok(done) => {
            let output = String::from_utf8_lossy(&done.stderr).trim_end().to_owned();
            Err(LinkError::Failed { linker, status: done.status, output })
        }
    }
}
