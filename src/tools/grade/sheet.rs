//! All that is known of one submission, built up from the events of examining it.

use super::cases::Case;
use super::download::{PassedOver, Student};
use super::examine::{Event, Warning};
use super::mark::{Mark, Verdict, Work};
use super::work::{Doubt, listed};
use crate::source::printable;

/// After this many cases have met a cap, the rest are not tried.
const MOST_CAPPED_CASES: usize = 3;

#[derive(Default)]
pub struct Sheet {
    pub student: Student,
    /// The one that was taken as the program.
    pub file: Option<String>,
    /// What else was handed in.
    pub passed_over: Vec<PassedOver>,
    /// In the order of the file.
    pub warnings: Vec<Warning>,
    /// Why a person should look at this submission.
    pub look: Option<String>,
    /// In the order of the cases.
    pub marks: Vec<Mark>,
    doubt: Option<Doubt>,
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
            Event::PassedOver(files) => self.passed_over = files,
            Event::Unclear { reason } => {
                self.file = None;
                self.warnings.clear();
                self.marks = vec![Mark::without_a_run(Verdict::NotGraded, &reason); cases];
                self.look = Some(reason);
            }
            Event::Chosen { file, doubt } => {
                self.file = Some(file);
                self.doubt = doubt;
            }
            Event::Rejected { errors } => {
                self.marks.resize(cases, Mark::without_a_run(Verdict::DidNotCompile, errors))
            }
            Event::Read { warnings } => self.warnings = warnings,
            Event::Began(work) => self.work = work,
            Event::Marked(mark) => self.marks.push(mark),
        }
    }

    /// Every case has its mark. A doubt about the program now matters if another could have done better.
    pub fn finish(&mut self) {
        let (Some(Doubt { cause, is_slight }), Some(file)) = (self.doubt.take(), &self.file) else {
            return;
        };
        if self.passed() == self.marks.len() {
            return;
        }
        let reason = format!("`{}` does not pass every case, and {cause}", printable(file, 200));
        if is_slight && self.passed() > 0 {
            self.look.get_or_insert(format!("marked, but {reason}"));
            return;
        }
        self.passed_over.push(PassedOver::new(file, PassedOver::POSSIBLE));
        self.record(Event::Unclear { reason }, self.marks.len());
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

    /// False if toycc could not grade some case, or if it stopped every run. Neither shows that the
    /// program is wrong.
    pub fn has_total(&self) -> bool {
        let is_graded = self.marks.iter().all(|mark| mark.verdict != Verdict::NotGraded);
        is_graded && (self.look.is_none() || self.marks.iter().any(|mark| mark.steps.is_some()))
    }

    pub fn is_marked_beside_unread_file(&self) -> bool {
        self.file.is_some() && self.has_unread_file()
    }

    fn has_unread_file(&self) -> bool {
        self.passed_over.iter().any(|file| file.is_unread)
    }

    /// Whether there is a program, which has no mark because of a file beside it that could not be read.
    pub fn is_held_back(&self) -> bool {
        self.has_unread_file()
            && self.passed_over.iter().any(|file| file.reason == PassedOver::POSSIBLE)
    }

    /// What was handed in beside the program. Empty if there was nothing, or no program.
    pub fn note(&self) -> String {
        if self.file.is_none() || self.passed_over.is_empty() {
            return String::new();
        }
        format!("passed over {}", listed(&self.passed_over))
    }
}
