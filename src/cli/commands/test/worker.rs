//! A process that grades one submission after another, and can be killed at any time.
//!
//! It is toycc itself, told so by its environment. Each line that it reads or writes is JSON: first it
//! reads the assignment, and then for each job that it reads, it writes that job's events.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::cli::system;
use crate::tools::escape;
use crate::tools::grade::examine::{Assignment, Event, Job};

/// Makes toycc a worker. Its value is the cap on memory, in bytes.
const ROLE: &str = "TOYCC_GRADING_WORKER";
/// What a worker writes once it has read the assignment.
const READY: &str = "ready";

/// If this process is a worker, does its work and gives its exit status.
pub fn work_if_asked() -> Option<u8> {
    let most_bytes = std::env::var(ROLE).ok()?.parse().ok()?;
    Some(work(most_bytes).is_err().into())
}

fn work(most_bytes: u64) -> Result<(), Box<dyn std::error::Error>> {
    let mut lines = io::stdin().lines();
    let line = lines.next().ok_or("no assignment")??;
    let assignment: Assignment = serde_json::from_str(&line)?;
    let rules = assignment.rules()?;
    // The teacher's cases are not the student's fault.
    system::cap_memory(most_bytes + 3 * line.len() as u64);
    writeln!(io::stdout(), "{READY}")?;
    for line in lines {
        let job: Job = serde_json::from_str(&line?)?;
        assignment.examine(&rules, job, &mut |event| {
            if writeln!(io::stdout(), "{}", escape::json(&event)).is_err() {
                std::process::exit(1);
            }
        });
    }
    Ok(())
}

/// The other end of a worker.
pub struct Worker {
    process: Child,
    jobs: ChildStdin,
    events: Receiver<Event>,
}

/// Why a worker has no more to say.
pub enum Silence {
    OutOfTime,
    OutOfMemory,
    /// With its last words.
    Crashed(String),
}

impl Worker {
    /// `assignment` is a line of JSON.
    pub fn start(assignment: &str, most_bytes: u64) -> io::Result<Self> {
        let mut process = Command::new(std::env::current_exe()?)
            .env(ROLE, most_bytes.to_string())
            // Or glibc would hand memory back after each submission, and fault it in again for the next.
            .envs(
                ["MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"].map(|name| (name, "4000000")),
            )
            .env_remove("RUST_BACKTRACE")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (jobs, output) =
            process.stdin.take().zip(process.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let (sender, events) = mpsc::channel();
        let mut worker = Self { process, jobs, events };
        worker.jobs.write_all(assignment.as_bytes())?;
        let mut lines = BufReader::new(output).lines().map_while(Result::ok);
        if lines.next().as_deref() != Some(READY) {
            return Err(io::Error::other("it ended at once"));
        }
        // A pipe cannot be read with a deadline, but a channel can.
        std::thread::Builder::new().spawn(move || {
            for line in lines {
                let Ok(event) = serde_json::from_str(&line) else { break };
                if sender.send(event).is_err() {
                    break;
                }
            }
        })?;
        Ok(worker)
    }

    /// If the worker has died, [`Worker::next_event`] says why.
    pub fn give(&mut self, job: &Job) {
        let _ = self.jobs.write_all((escape::json(job) + "\n").as_bytes());
    }

    pub fn next_event(&mut self, patience: Duration) -> Result<Event, Silence> {
        match self.events.recv_timeout(patience) {
            Ok(event) => Ok(event),
            Err(RecvTimeoutError::Timeout) => Err(Silence::OutOfTime),
            Err(RecvTimeoutError::Disconnected) => {
                let _ = self.process.kill();
                let mut said = String::new();
                let _ =
                    self.process.stderr.as_mut().map(|messages| messages.read_to_string(&mut said));
                let is_full = said.contains("memory allocation") || said.contains("OutOfMemory");
                Err(if is_full { Silence::OutOfMemory } else { Silence::Crashed(said) })
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
