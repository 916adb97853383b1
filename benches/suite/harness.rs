//! Builds things in a scratch folder, and races them.

use std::env;
use std::fs::{self, File};
use std::path::{self, Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Instant;

use tempfile::TempDir;

/// Far more steps than any benchmark takes, so that they are counted and never run out.
pub const LIMIT: &str = "1000000000000000";

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The toycc to measure: the one that the variable `TOYCC` names, or else the one just built.
fn toycc() -> PathBuf {
    match env::var_os("TOYCC") {
        Some(named) => path::absolute(named).expect("TOYCC must be the path of a toycc"),
        None => env!("CARGO_BIN_EXE_toycc").into(),
    }
}

pub fn is_toycc_a_debug_build() -> bool {
    cfg!(debug_assertions) && env::var_os("TOYCC").is_none()
}

/// What a command did.
pub struct Outcome {
    pub status: ExitStatus,
    pub output: String,
    pub messages: String,
    pub seconds: f64,
}

pub struct Bench {
    folder: PathBuf,
    /// Dropping this removes the folder.
    _scratch: Option<TempDir>,
}

impl Bench {
    pub fn new() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        Self { folder: scratch.path().to_owned(), _scratch: Some(scratch) }
    }

    /// Works in a folder that stays.
    pub fn kept_in(folder: &Path) -> Self {
        fs::create_dir_all(folder).unwrap();
        Self { folder: path::absolute(folder).unwrap(), _scratch: None }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn size_of(&self, name: &str) -> u64 {
        fs::metadata(self.folder.join(name)).unwrap().len()
    }

    /// Runs a command, with the file `input` as its input. It may fail.
    pub fn attempt(&self, line: &str) -> std::io::Result<Outcome> {
        let [input, output, messages] =
            ["input", "output", "messages"].map(|name| self.folder.join(name));
        if !input.exists() {
            self.write("input", "");
        }
        let mut command = self.command(line);
        command.stdin(File::open(input)?);
        command.stdout(File::create(&output)?).stderr(File::create(&messages)?);

        let start = Instant::now();
        let status = command.status()?;
        let seconds = start.elapsed().as_secs_f64();
        let output = fs::read_to_string(output)?;
        let messages = fs::read_to_string(messages)?;
        Ok(Outcome { status, output, messages, seconds })
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace().map(|word| self.expand(word));
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.folder).env_remove("LD_LIBRARY_PATH");
        command
    }

    fn expand(&self, word: &str) -> PathBuf {
        if word == "toycc" {
            toycc()
        } else if let Some(name) = word.strip_prefix("./") {
            self.folder.join(name)
        } else {
            word.into()
        }
    }

    /// Runs a command that must succeed.
    pub fn run(&self, line: &str) -> Outcome {
        let outcome =
            self.attempt(line).unwrap_or_else(|error| panic!("cannot run `{line}`: {error}"));
        let Outcome { status, messages, .. } = &outcome;
        assert!(status.success(), "`{line}` failed: {status}\n{messages}");
        outcome
    }

    /// Runs commands side by side, untimed. They must all succeed.
    pub fn run_together(&self, lines: &[String]) {
        let mut children = Vec::new();
        for line in lines {
            children.push(self.command(line).spawn().unwrap());
        }
        for (line, mut child) in lines.iter().zip(children) {
            assert!(child.wait().unwrap().success(), "`{line}` failed");
        }
    }

    /// The median seconds of each command. They take turns, and must all print the same.
    pub fn race(&self, rounds: usize, lines: &[String]) -> Vec<f64> {
        let mut first_output = None;
        let mut times = vec![Vec::new(); lines.len()];
        for _ in 0..rounds {
            for (index, line) in lines.iter().enumerate() {
                let Outcome { output, seconds, .. } = self.run(line);
                let expected = first_output.get_or_insert_with(|| output.clone());
                assert!(output == *expected, "`{line}` and `{}` disagree", lines[0]);
                times[index].push(seconds);
            }
        }
        times.into_iter().map(median).collect()
    }

    /// The most memory that a command takes, in MiB.
    pub fn peak_memory(&self, line: &str) -> f64 {
        if !self.folder.join("peak").exists() {
            self.write("peak.c", include_str!("peak.c"));
            self.run("gcc -O2 peak.c -o peak");
        }
        let output = self.run(&format!("./peak {line}")).output;
        let kibibytes: f64 = output.lines().last().unwrap().parse().unwrap();
        kibibytes / 1024.0
    }
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
