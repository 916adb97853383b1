//! Reading sources and writing results, without ever losing a file of the user's.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use same_file::Handle;

use super::failure::Failure;
use super::system;
use super::terminal::Terminal;
use crate::frontend::{self, Dialect, Language, sml};
use crate::source::{Diagnostic, MAX_BYTES, Source, plain_text, printable};

/// The most input that a command will hold in memory.
const MAX_INPUT_BYTES: usize = 256 << 20;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { printable(&path.to_string_lossy(), usize::MAX) }
}

/// An I/O error without its number.
pub fn plainly(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}

pub fn cannot(action: &str, path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot {action} `{}`: {}", name(path), plainly(error)))
}

/// Reads no more than one byte over `most`, since the file may be endless.
fn read_bounded(path: &Path, most: usize) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let file: io::Result<Box<dyn Read>> = if is_stdin(path) {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|it| Box::new(it) as _)
    };
    match file.and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes)) {
        Ok(_) => Ok(bytes),
        Err(_) if path.is_dir() => {
            Err(Diagnostic::error(format!("`{}` is a folder, not a file", name(path))))
        }
        Err(error) => Err(cannot("read", path, &error)),
    }
}

pub fn read_source(path: &Path) -> Result<Source, Diagnostic> {
    Source::new(name(path), read_bounded(path, MAX_BYTES)?)
}

pub fn read_input(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    read_at_most(path, MAX_INPUT_BYTES)
}

/// Reads a file of text, in any of the encodings that a source may have.
pub fn read_text(path: &Path) -> Result<String, Failure> {
    plain_text(&read_input(path)?)
        .map_err(|error| Failure::new(format!("`{}`: {error}", name(path))))
}

pub fn read_at_most(path: &Path, most: usize) -> Result<Vec<u8>, Diagnostic> {
    let bytes = read_bounded(path, most)?;
    if bytes.len() > most {
        let cause = format!("`{}` is larger than the limit of {} MiB", name(path), most >> 20);
        return Err(Diagnostic::error(cause));
    }
    Ok(bytes)
}

/// Reads a source from standard input. SML ends at its sentinel, and what follows is left as input.
pub fn read_piped_source(terminal: &mut Terminal, dialect: &Dialect) -> Result<Source, Diagnostic> {
    /// Each line that might be the sentinel costs a parse, so there is only patience for a few.
    const MOST_TRIES: usize = 8;
    let mut bytes = Vec::new();
    let mut tries = 0;
    loop {
        let start = bytes.len();
        let more = terminal.read_line_into(&mut bytes, MAX_BYTES);
        let more = more
            .map_err(|error| Diagnostic::error(format!("cannot read standard input: {error}")))?;
        let has_nines =
            bytes[start..].windows(5).any(|it| it == b"99999" || it.eq_ignore_ascii_case(b"fffff"));
        let line = bytes[start..].trim_ascii();
        let is_go = line.eq_ignore_ascii_case(b"go") || line.eq_ignore_ascii_case(b"end");
        let may_be_sentinel = has_nines || is_go;
        if more && !(may_be_sentinel && tries < MOST_TRIES) {
            continue;
        }
        tries += 1;
        let source = Source::new("<stdin>", &bytes)?;
        let is_sml = dialect.language.or_else(|| frontend::detect(&source, dialect).ok())
            == Some(Language::Sml);
        if is_sml && let Some(sentinel) = sml::find_sentinel(&source, &dialect.sml) {
            let (program, rest) = source.split_after(sentinel.span);
            terminal.put_back(input_after_sentinel(rest));
            return Ok(program);
        }
        if !more {
            return Ok(source);
        }
    }
}

/// The rest of the sentinel's line is input if it starts with a number, and otherwise a comment.
pub fn input_after_sentinel(rest: &str) -> &str {
    let (line, later) = rest.split_once('\n').unwrap_or((rest, ""));
    let first = line.split_whitespace().next().and_then(crate::runtime::number::parse_float);
    if first.is_some() { rest } else { later }
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    identity(one).is_some_and(|handle| Some(handle) == identity(other))
}

/// What tells an ordinary file from all others, whatever it is called.
fn identity(path: &Path) -> Option<Handle> {
    let handle = if is_stdin(path) {
        Handle::stdin().ok()?
    } else if path.is_file() {
        Handle::from_path(path).ok()?
    } else {
        // Opening a named pipe would wait for its other end.
        return None;
    };
    if handle.as_file().metadata().ok()?.is_file() { Some(handle) } else { None }
}

/// Whether `path` is a file that reads as text, which nothing that toycc builds does.
pub fn holds_text(path: &Path) -> bool {
    path.is_file()
        && read_bounded(path, 4096)
            .is_ok_and(|start| !start.is_empty() && plain_text(&start).is_ok())
}

/// Fails if writing to `path` would replace one of the `inputs`.
pub fn spare(path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    match inputs.iter().find(|input| is_same_file(path, input)) {
        Some(input) => Err(Failure::new(format!(
            "the output would overwrite its own source, `{}`",
            name(input)
        ))
        .help("name another output")),
        None => Ok(()),
    }
}

/// Makes a folder, unless it is there already.
pub fn make_folder(path: &Path) -> Result<(), Diagnostic> {
    fs::create_dir_all(path).map_err(|error| cannot("make the folder", path, &error))
}

/// Writes all of `bytes` or nothing, and never over one of the `inputs`.
pub fn write(
    path: &Path,
    bytes: &[u8],
    is_executable: bool,
    inputs: &[&Path],
) -> Result<(), Failure> {
    spare(path, inputs)?;
    let write = || {
        if system::is_device(path) {
            return File::options().write(true).open(path)?.write_all(bytes);
        }
        // A link is followed.
        let path = fs::canonicalize(path).unwrap_or(path.to_owned());
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(".".as_ref());
        let mut builder = tempfile::Builder::new();
        if let Some(permissions) = system::permissions(is_executable) {
            builder.permissions(permissions);
        }
        let mut file = builder.prefix(".toycc-").tempfile_in(folder)?;
        file.as_file_mut().write_all(bytes)?;
        file.into_temp_path().persist(path).map_err(|error| error.error)
    };
    Ok(write().map_err(|error| cannot("write", path, &error))?)
}
