//! Builds things in a scratch folder, and races them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub const TOYCC: &str = env!("CARGO_BIN_EXE_toycc");
/// Far more steps than any benchmark takes, so that they are counted and never run out.
pub const LIMIT: &str = "1000000000000000";

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Bench {
    folder: tempfile::TempDir,
}

impl Bench {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap() }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn size_of(&self, name: &str) -> u64 {
        fs::metadata(self.folder.path().join(name)).unwrap().len()
    }

    /// Runs a command, in which `toycc` is the one just built, with the file `input` as its input.
    /// Returns its output and how many seconds it took.
    pub fn run(&self, line: &str) -> (String, f64) {
        let mut words =
            line.split_whitespace().map(|word| if word == "toycc" { TOYCC } else { word });
        let [input, output] = ["input", "output"].map(|name| self.folder.path().join(name));
        let program = words.next().unwrap();
        let mut command = Command::new(if program.starts_with("./") {
            self.folder.path().join(program)
        } else {
            program.into()
        });
        command.args(words).current_dir(&self.folder).env_remove("LD_LIBRARY_PATH");
        command
            .stdin(File::open(input).map_or(Stdio::null(), Stdio::from))
            .stdout(File::create(&output).unwrap());
        let start = Instant::now();
        let status =
            command.status().unwrap_or_else(|error| panic!("cannot run `{line}`: {error}"));
        let seconds = start.elapsed().as_secs_f64();
        assert!(status.success(), "`{line}` failed: {status}");
        (fs::read_to_string(output).unwrap(), seconds)
    }

    /// The median seconds of each command. They take turns, and must all print the same.
    pub fn race(&self, rounds: usize, lines: &[String]) -> Vec<f64> {
        let mut expected = None;
        let mut times = vec![Vec::new(); lines.len()];
        for (line, index) in (0..rounds).flat_map(|_| lines.iter().zip(0..)) {
            let (output, seconds) = self.run(line);
            assert!(
                *expected.get_or_insert_with(|| output.clone()) == output,
                "`{line}` and `{}` disagree",
                lines[0]
            );
            times[index].push(seconds);
        }
        let median =
            |mut times: Vec<f64>| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1;
        times.into_iter().map(median).collect()
    }

    /// In MiB.
    pub fn peak_memory(&self, line: &str) -> f64 {
        if !self.folder.path().join("peak").exists() {
            self.write("peak.c", include_str!("peak.c"));
            self.run("gcc -O2 peak.c -o peak");
        }
        self.run(&format!("./peak {line}")).0.lines().last().unwrap().parse::<f64>().unwrap()
            / 1024.0
    }
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn table_head(columns: &[&str]) {
    println!("\n| {} |\n|---{}|", columns.join(" | "), "|--:".repeat(columns.len() - 1));
}

pub fn table_row(title: &str, cells: &[String]) {
    println!("| {title} | {} |", cells.join(" | "));
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{:.*}", usize::from(seconds < 0.1) + usize::from(seconds < 0.01), seconds * 1000.0)
}
