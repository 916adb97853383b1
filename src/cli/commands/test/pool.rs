//! Shares the submissions among workers, one for each core, and replaces a worker that meets a cap.

use std::sync::OnceLock;
use std::time::Duration;

use super::worker::{Silence, Worker};
use crate::cli::commands::parallel::on_all_cores;
use crate::cli::submissions::{Class, Submission};
use crate::source::printable;
use crate::tools::escape;
use crate::tools::grade::download::Kind;
use crate::tools::grade::examine::{Assignment, Event, Job};
use crate::tools::grade::mark::Verdict;
use crate::tools::grade::sheet::Sheet;

#[derive(Clone, Copy)]
pub struct Caps {
    /// For reading a program, for compiling it, and for each run.
    pub time: Duration,
    pub mebibytes: u64,
}

pub struct Graded {
    pub sheets: Vec<Sheet>,
    /// Why the work was done in this process after all.
    pub uncapped: Option<String>,
}

struct Pool<'a> {
    assignment: &'a Assignment,
    kind: Kind,
    /// As a worker reads it.
    assignment_line: String,
    caps: Caps,
    uncapped: OnceLock<String>,
}

/// `tick` follows each submission.
pub fn grade(assignment: &Assignment, class: &Class, caps: Caps, tick: impl Fn() + Sync) -> Graded {
    let submissions = &class.submissions;
    let pool = Pool {
        assignment,
        kind: class.kind,
        assignment_line: escape::json(assignment) + "\n",
        caps,
        uncapped: OnceLock::new(),
    };
    let sheets = on_all_cores(submissions.len(), |index, worker| {
        let sheet = pool.grade(&submissions[index], worker);
        tick();
        sheet
    });
    Graded { sheets, uncapped: pool.uncapped.into_inner() }
}

impl Pool<'_> {
    fn grade(&self, submission: &Submission, worker: &mut Option<Worker>) -> Sheet {
        let mut sheet = Sheet::new(submission.student.clone());
        let cases = self.assignment.cases.len();
        while sheet.marks.len() < cases {
            match submission.job(self.kind, sheet.marks.len()) {
                Ok(job) => self.attempt(job, &mut sheet, worker),
                Err(reason) => sheet.record(Event::Unclear { reason }, cases),
            }
        }
        sheet.finish();
        sheet
    }

    /// Adds at least one mark to the sheet.
    fn attempt(&self, job: Job, sheet: &mut Sheet, worker: &mut Option<Worker>) {
        let cases = self.assignment.cases.len();
        let Some(mut working) = worker.take().or_else(|| self.start_worker()) else {
            let rules = self.assignment.rules().expect("the rules have been read once already");
            return self.assignment.examine(&rules, job, &mut |event| sheet.record(event, cases));
        };
        working.give(&job);
        while sheet.marks.len() < cases {
            let (verdict, how) = match working.next_event(self.caps.time) {
                Ok(event) => {
                    sheet.record(event, cases);
                    continue;
                }
                Err(Silence::OutOfTime) => (
                    Verdict::TimeLimit,
                    format!("took longer than the limit of {} s", self.caps.time.as_secs_f64()),
                ),
                Err(Silence::OutOfMemory) => (
                    Verdict::MemoryLimit,
                    format!("took more than the limit of {} MiB", self.caps.mebibytes),
                ),
                Err(Silence::Crashed(said)) => (
                    Verdict::NotGraded,
                    format!("made toycc itself fail: {}", printable(said.trim(), 300)),
                ),
            };
            return sheet.record_stop(verdict, &how, cases);
        }
        *worker = Some(working);
    }

    fn start_worker(&self) -> Option<Worker> {
        if self.uncapped.get().is_some() {
            return None;
        }
        let started = Worker::start(&self.assignment_line, self.caps.mebibytes << 20);
        started.map_err(|cause| self.uncapped.get_or_init(|| cause.to_string())).ok()
    }
}
