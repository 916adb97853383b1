//! Reports in plain text: the whole class for the teacher, and one sheet for its student.

use std::collections::HashMap;

use super::{Reader, Report, Run};
use crate::source::{counted, printable};
use crate::tools::grade::cases::points_text;
use crate::tools::grade::mark::Verdict;
use crate::tools::grade::sheet::Sheet;

impl Report {
    pub fn text(&self) -> String {
        let mut text = String::new();
        for sheet in &self.sheets {
            text += &self.sheet_text(sheet, Reader::Teacher);
        }
        let notes = self.notes();
        let gap = if notes.is_empty() { "" } else { "\n" };
        text + &format!("{gap}{notes}\n{} passed, {} failed\n", self.passed(), self.failed())
    }

    pub(super) fn sheet_text(&self, sheet: &Sheet, reader: Reader) -> String {
        let mut text = self.heading(sheet, reader);
        let runs: Vec<Run> = self.runs(sheet, reader).collect();
        // What stopped the program before any run is the same for every case.
        if sheet.marks.iter().all(|mark| mark.steps.is_none()) {
            return text
                + &format!(
                    "  {}\n{}",
                    runs[0].verdict.name(),
                    indented(&runs[0].explanation(), 6)
                );
        }
        if sheet.passed() < self.cases.len() {
            text += &indented(&self.warnings(sheet), 2);
        }

        let shows_passes = reader == Reader::Student || !self.is_class;
        let mut first_case_with = HashMap::new();
        for mut run in runs {
            if run.verdict == Verdict::Passed && !shows_passes {
                continue;
            }
            let mut line = format!("  {}: {}", printable(run.case, 200), run.verdict.name());
            if let Some(steps) = run.steps {
                line += &format!(", {}", counted(steps, "step"));
            }
            if run.is_hidden {
                line += " (a hidden case)";
            }
            if let Some(fault) = kind_of_fault(&run) {
                let first = *first_case_with.entry(fault).or_insert(run.case);
                if first != run.case {
                    line += &format!(", the same as in `{}`", printable(first, 200));
                    run.detail = "";
                }
            }
            text += &format!("{line}\n{}", indented(&run.explanation(), 6));
        }
        text
    }

    fn heading(&self, sheet: &Sheet, reader: Reader) -> String {
        let passed = format!("{} of {} passed", sheet.passed(), self.cases.len());
        let has_points = self.out_of.is_some() || self.cases.iter().any(|case| case.points != 1.0);
        let result = match self.total(sheet) {
            None => "no mark yet".into(),
            Some(total) if has_points || reader == Reader::Student => {
                format!(
                    "{passed}, {} of {} points",
                    points_text(total),
                    points_text(self.most_points())
                )
            }
            Some(_) => passed,
        };
        let late = if sheet.student.is_late { ", late" } else { "" };
        let mut heading = format!("{}: {result}{late}\n", sheet.student);
        if let Some(file) = &sheet.file
            && (self.is_class || *file != sheet.student.name)
        {
            let note = sheet.note();
            let separator = if note.is_empty() { "" } else { "; " };
            heading += &format!("  took `{}`{separator}{note}\n", printable(file, 200));
        }
        heading
    }
}

/// Two faults are the same if they are in one place, and differ at most in the values that they quote.
fn kind_of_fault<'a>(run: &Run<'a>) -> Option<(String, &'a str)> {
    if !matches!(run.verdict, Verdict::Fault | Verdict::StepLimit) {
        return None;
    }
    let (cause, place) = run.detail.split_once('\n')?;
    Some((cause.replace(|it: char| it.is_ascii_digit() || "+-.".contains(it), ""), place))
}

fn indented(text: &str, spaces: usize) -> String {
    text.lines().map(|line| format!("{}\n", format!("{:spaces$}{line}", "").trim_end())).collect()
}
