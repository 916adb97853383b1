//! The marks, for a teacher, a student, a spreadsheet or another program.
//!
//! Every format gets a run's details through [`Report::runs`], which is the one place that keeps a
//! hidden case hidden.

mod data;
mod feedback;
mod notes;
mod text;

pub use notes::list;

use super::cases::Case;
use super::download::{Kind, PassedOver};
use super::examine::MESSAGES_SHOWN;
use super::mark::{Mark, Verdict};
use super::sheet::Sheet;
use crate::source::{plain_text, printable};

pub struct Report {
    pub cases: Vec<Case>,
    pub sheets: Vec<Sheet>,
    /// The sheets are students', and not those of files named one by one.
    pub is_class: bool,
    pub kind: Kind,
    /// The files of the class that are nobody's.
    pub left_out: Vec<PassedOver>,
    /// Whether the rules say what the program's file is called.
    pub names_the_file: bool,
    /// Totals are scaled to this, if it is given.
    pub out_of: Option<f64>,
    /// Whether a report for the teacher shows all of a hidden case.
    pub shows_hidden: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Reader {
    Teacher,
    Student,
}

/// As much of one run as its reader may see.
struct Run<'a> {
    case: &'a str,
    points: f64,
    most_points: f64,
    is_hidden: bool,
    verdict: Verdict,
    steps: Option<u64>,
    detail: &'a str,
    /// The start of it, if the run failed.
    input: Option<String>,
}

impl Report {
    pub fn all_passed(&self) -> bool {
        self.failed() == 0
    }

    fn passed(&self) -> usize {
        self.sheets.iter().map(Sheet::passed).sum()
    }

    fn failed(&self) -> usize {
        self.sheets.len() * self.cases.len() - self.passed()
    }

    pub fn most_points(&self) -> f64 {
        self.scaled(self.unscaled_points())
    }

    /// `None` for a submission that could not be graded, which is not the same as 0.
    pub fn total(&self, sheet: &Sheet) -> Option<f64> {
        if sheet.has_total() { Some(self.scaled(sheet.points(&self.cases))) } else { None }
    }

    fn unscaled_points(&self) -> f64 {
        self.cases.iter().map(|case| case.points).sum()
    }

    fn scaled(&self, points: f64) -> f64 {
        match self.out_of {
            Some(out_of) if points > 0.0 => points * out_of / self.unscaled_points(),
            _ => points,
        }
    }

    /// The first few. A warning about a line that a run failed on is likely to say why, so those go first.
    fn warnings(&self, sheet: &Sheet) -> String {
        let mut failing_lines = Vec::new();
        for (case, mark) in self.cases.iter().zip(&sheet.marks) {
            if !case.is_hidden {
                failing_lines.extend(mark.line());
            }
        }
        let mut warnings = Vec::from_iter(&sheet.warnings);
        warnings
            .sort_by_key(|warning| !warning.line.is_some_and(|line| failing_lines.contains(&line)));
        let texts: Vec<&str> =
            warnings.iter().take(MESSAGES_SHOWN).map(|warning| &*warning.text).collect();
        texts.join("\n")
    }

    fn runs<'a>(&'a self, sheet: &'a Sheet, reader: Reader) -> impl Iterator<Item = Run<'a>> {
        self.cases.iter().zip(&sheet.marks).map(move |(case, mark): (&Case, &Mark)| {
            // A fault quotes its input, and a program can spell one out in its number of steps.
            let has_run = mark.steps.is_some();
            let is_kept_back =
                case.is_hidden && has_run && (reader == Reader::Student || !self.shows_hidden);
            let shows_input = has_run && !mark.has_passed() && !is_kept_back;
            let most_points = self.scaled(case.points);
            Run {
                case: &case.name,
                points: if mark.has_passed() { most_points } else { 0.0 },
                most_points,
                is_hidden: case.is_hidden,
                verdict: mark.verdict,
                steps: if is_kept_back { None } else { mark.steps },
                detail: if is_kept_back { "" } else { &mark.detail },
                input: if shows_input { Some(start_of(&case.input)) } else { None },
            }
        })
    }
}

impl Run<'_> {
    /// What went wrong, and on which input.
    fn explanation(&self) -> String {
        let input = self.input.as_ref().map(|input| format!("input: {input}"));
        let lines: Vec<&str> = self.detail.lines().chain(input.as_deref()).collect();
        lines.join("\n")
    }
}

/// On one line.
fn start_of(input: &[u8]) -> String {
    const SHOWN: usize = 200;
    let start = &input[..input.len().min(8 * SHOWN)];
    let text = plain_text(start).unwrap_or_else(|_| String::from_utf8_lossy(start).into());
    let words: Vec<&str> = text.split_whitespace().collect();
    if words.is_empty() { "(none)".into() } else { printable(&words.join(" "), SHOWN) }
}
