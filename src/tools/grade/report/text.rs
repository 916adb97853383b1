//! Reports in plain text: the whole class for the teacher, and feedback for each student.

use std::collections::HashSet;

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
        let looks = self.looks();
        let gap = if looks.is_empty() { "" } else { "\n" };
        text + &format!("{gap}{looks}\n{} passed, {} failed\n", self.passed(), self.failed())
    }

    /// Who needs a look by hand, and why. Empty if nobody does.
    pub fn looks(&self) -> String {
        let look = |sheet: &Sheet| Some(format!("  {}: {}\n", sheet.student, sheet.look.as_ref()?));
        let looks: Vec<String> = self.sheets.iter().filter_map(look).collect();
        if looks.is_empty() {
            String::new()
        } else {
            format!("To look at by hand:\n{}", looks.concat())
        }
    }

    /// A file's name and its text, for each student.
    pub fn feedback(&self) -> Vec<(String, String)> {
        let mut taken = HashSet::new();
        let file = |sheet: &Sheet| {
            // The name came from an archive, so only its letters and digits are trusted.
            let student = sheet.student.to_string();
            let words: Vec<&str> = student
                .split(|it: char| !it.is_alphanumeric())
                .filter(|it| !it.is_empty())
                .collect();
            let whole = words.join("_");
            let stem = &whole[..whole.floor_char_boundary(120)];
            let name = (1..)
                .map(|copy| {
                    if copy == 1 {
                        format!("{stem}_feedback.txt")
                    } else {
                        format!("{stem}_{copy}_feedback.txt")
                    }
                })
                .find(|name| taken.insert(name.to_lowercase()));
            (name.unwrap_or_default(), self.sheet_text(sheet, Reader::Student))
        };
        self.sheets.iter().map(file).collect()
    }

    pub(super) fn sheet_text(&self, sheet: &Sheet, reader: Reader) -> String {
        let mut text = self.heading(sheet, reader);
        // What stopped the program before any run is the same for every case.
        let shown =
            if sheet.marks.iter().all(|mark| mark.steps.is_none()) { 1 } else { usize::MAX };
        let is_worth_a_line = |run: &Run| {
            reader == Reader::Student || !self.is_class || run.verdict != Verdict::Passed
        };
        for run in
            self.runs(sheet, reader).take(shown).filter(|run| shown == 1 || is_worth_a_line(run))
        {
            let case =
                if shown == 1 { String::new() } else { format!("{}: ", printable(run.case, 200)) };
            let steps =
                run.steps.map_or(String::new(), |steps| format!(", {}", counted(steps, "step")));
            let hidden = if run.is_hidden && shown > 1 { " (a hidden case)" } else { "" };
            text += &format!(
                "  {case}{}{steps}{hidden}\n{}",
                run.verdict.name(),
                indented(&run.explanation(), 6)
            );
        }
        if sheet.passed() < self.cases.len() {
            text += &indented(&sheet.warnings, 2);
        }
        text
    }

    fn heading(&self, sheet: &Sheet, reader: Reader) -> String {
        let (student, passed) =
            (&sheet.student, format!("{} of {} passed", sheet.passed(), self.cases.len()));
        let has_points = self.out_of.is_some() || self.cases.iter().any(|case| case.points != 1.0);
        let result = match self.total(sheet) {
            None if sheet.file.is_none() => "no mark yet".into(),
            Some(total) if has_points || reader == Reader::Student => {
                format!(
                    "{passed}, {} of {} points",
                    points_text(total),
                    points_text(self.most_points())
                )
            }
            _ => passed,
        };
        let late = if student.is_late { ", late" } else { "" };
        let taken = sheet.file.as_ref().filter(|&file| self.is_class || *file != student.name).map(
            |file| {
                let note =
                    if sheet.note.is_empty() { String::new() } else { format!("; {}", sheet.note) };
                format!("  took `{}`{note}\n", printable(file, 200))
            },
        );
        format!("{student}: {result}{late}\n{}", taken.unwrap_or_default())
    }
}

fn indented(text: &str, spaces: usize) -> String {
    text.lines().map(|line| format!("{}\n", format!("{:spaces$}{line}", "").trim_end())).collect()
}
