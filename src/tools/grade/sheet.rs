//! All that is known of one submission, built up from the events of examining it.

use super::cases::Case;
use super::class::Student;
use super::examine::Event;
use super::mark::{Mark, Verdict, Work};

/// After this many cases have met a cap, the rest are not tried.
const MOST_CAPPED_CASES: usize = 3;

#[derive(Default)]
pub struct Sheet {
    pub student: Student,
    /// The one that was taken as the program.
    pub file: Option<String>,
    /// What else was handed in, and why it was passed over.
    pub note: String,
    pub warnings: String,
    /// Why a person should look at this submission.
    pub look: Option<String>,
    /// In the order of the cases.
    pub marks: Vec<Mark>,
    /// What the last attempt was doing when it was last heard from.
    work: Work,
}

impl Sheet {
    pub fn new(student: Student) -> Self {
        Self { student, ..Self::default() }
    }

    /// `cases` is how many there are.
    pub fn record(&mut self, event: Event, cases: usize) {
        match event {
            Event::Unclear { reason } => {
                self.marks.resize(cases, Mark::without_a_run(Verdict::NotGraded, &reason));
                self.look = Some(reason);
            }
            Event::Chosen { file, note } => (self.file, self.note) = (Some(file), note),
            Event::Rejected { errors } => {
                self.marks.resize(cases, Mark::without_a_run(Verdict::DidNotCompile, errors))
            }
            Event::Read { warnings } => self.warnings = warnings,
            Event::Began(work) => self.work = work,
            Event::Marked(mark) => self.marks.push(mark),
        }
    }

    /// The examining was cut short, and `how` says how. If marks are still missing after this, another
    /// attempt may go on from the next case.
    pub fn record_stop(&mut self, verdict: Verdict, how: &str, cases: usize) {
        let was_running = std::mem::take(&mut self.work) == Work::Running;
        let reason = format!("{} {how}", if was_running { "a run" } else { "compiling it" });
        self.marks.push(Mark::without_a_run(verdict, &reason));
        let is_capped = |mark: &&Mark| mark.steps.is_none();
        if !was_running {
            self.marks.resize(cases, Mark::without_a_run(verdict, &reason));
        } else if self.marks.iter().filter(is_capped).count() >= MOST_CAPPED_CASES {
            let detail =
                format!("not tried, since {MOST_CAPPED_CASES} runs before it were stopped");
            self.marks.resize(cases, Mark::without_a_run(verdict, detail));
        }
        self.look = Some(reason);
    }

    pub fn passed(&self) -> usize {
        self.marks.iter().filter(|mark| mark.has_passed()).count()
    }

    pub fn points(&self, cases: &[Case]) -> f64 {
        let won = self.marks.iter().zip(cases).filter(|(mark, _)| mark.has_passed());
        won.fold(0.0, |sum, (_, case)| sum + case.points)
    }

    /// False if no case was ever run, for a reason that is not the program's own errors.
    pub fn has_total(&self) -> bool {
        self.look.is_none() || self.marks.iter().any(|mark| mark.steps.is_some())
    }
}
