//! Runs toycc in a scratch folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const TOYCC: &str = env!("CARGO_BIN_EXE_toycc");
/// The ways to run a program. The reference comes first.
pub const ENGINES: [&str; 4] = [
    "toycc run --engine plain",
    "toycc run --engine interp",
    "toycc run --engine jit",
    "toycc build -o built --run",
];

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> =
        fs::read_dir(project(folder)).unwrap().map(|it| it.unwrap().path()).collect();
    files.retain(|path| path.is_file());
    assert!(!files.is_empty());
    files.sort();
    files
}

/// Checks that the file holds `text`, or under `BLESS` makes it so.
pub fn expect_file(path: &Path, text: &str) {
    let old = fs::read_to_string(path).unwrap();
    if std::env::var_os("BLESS").is_some() {
        fs::write(path, text).unwrap();
    } else {
        assert!(
            old == text,
            "{}:\n{}",
            path.display(),
            similar::TextDiff::from_lines(old.as_str(), text).unified_diff()
        );
    }
}

#[derive(Debug, PartialEq)]
pub struct Done {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Done {
    pub fn of(command: &mut Command, input: impl AsRef<[u8]>) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut pipe, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        // A program need not read all of it.
        std::thread::spawn(move || pipe.write_all(&input));
        let done = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [done.stdout, done.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: done.status.code().unwrap_or(-1), stdout, stderr }
    }

    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!(self.status, 0, "{self:#?}");
        self.stdout
    }

    /// What it printed, which must be JSON, whatever its exit status.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        match serde_json::from_str(&self.stdout) {
            Ok(value) => value,
            Err(error) => panic!("{error}: {self:#?}"),
        }
    }

    #[track_caller]
    pub fn prints(self, stdout: &str) -> Self {
        assert_eq!((self.status, &*self.stdout), (0, stdout), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn fails(self, status: i32, cause: &str) -> Self {
        assert!(
            self.status == status && self.stderr.contains(cause),
            "wanted {status} and {cause:?}: {self:#?}"
        );
        self
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// Starts with a copy of the examples.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files_in("examples").iter().for_each(|file| _ = folder.copy(file));
        folder
    }

    /// Returns the copy's name.
    pub fn copy(&self, file: &Path) -> String {
        let name = file.file_name().unwrap().to_str().unwrap();
        self.write(name, fs::read(file).unwrap());
        name.to_owned()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// A shell command line, in which `toycc` is the one under test.
    pub fn command(&self, line: &str) -> Command {
        let search = format!(
            "{}:{}",
            Path::new(TOYCC).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("bash");
        command
            .args(["-c", line])
            .current_dir(&self.0)
            .env("PATH", search)
            .env("TERM", "xterm")
            .env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, line: &str) -> Done {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Done {
        Done::of(&mut self.command(line), input)
    }

    /// Starts the command on a real pseudo-terminal.
    pub fn on_terminal(&self, line: &str) -> Terminal {
        Terminal(rexpect::session::spawn_command(self.command(line), Some(60_000)).unwrap())
    }
}

pub struct Terminal(rexpect::session::PtySession);

impl Terminal {
    /// Waits for `text`, and returns what came before it.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    pub fn presses(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self
    }

    /// Waits for the prompt, and types a line at it.
    #[track_caller]
    pub fn answers(&mut self, prompt: &str, line: &str) -> &mut Self {
        self.sees(prompt);
        self.presses(&format!("{line}\r"))
    }

    pub fn exit_status(&mut self) -> i32 {
        self.0.exp_eof().unwrap();
        match self.0.process.wait().unwrap() {
            rexpect::process::wait::WaitStatus::Exited(_, status) => status,
            other => panic!("{other:?}"),
        }
    }
}

/// The N of the newest GLIBC_2.N that an executable asks for, if it asks for any.
pub fn newest_glibc(executable: &[u8]) -> Option<u32> {
    use object::{Object, ObjectSection};
    let file = object::File::parse(executable).unwrap();
    let names = String::from_utf8_lossy(file.section_by_name(".dynstr")?.data().unwrap());
    let versions = names.split('\0').filter_map(|name| name.strip_prefix("GLIBC_2."));
    versions.map(|version| version.split('.').next().unwrap().parse().unwrap()).max()
}

/// Linux 4.17 to 5.3 refuse to load an executable in which two segments share a page.
#[track_caller]
pub fn assert_no_page_is_shared(executable: &[u8]) {
    use object::{Object, ObjectSegment};
    let file = object::File::parse(executable).unwrap();
    let segments: Vec<_> = file.segments().collect();
    assert!(segments.len() > 1);
    for pair in segments.windows(2) {
        let end_of_last_page =
            (pair[0].address() + pair[0].size()).next_multiple_of(pair[0].align());
        assert!(end_of_last_page <= pair[1].address(), "{pair:#x?}");
    }
}

/// The seeds for a test of random cases: its own `count`, unless `TOYCC_CASES` asks for another.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("TOYCC_CASES").map_or(count, |text| text.parse().unwrap())
}

/// The parts of a message that stand in backquotes.
pub fn quoted(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}
