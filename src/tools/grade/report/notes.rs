//! What the teacher must be told about the marks, whatever form those take.

use super::Report;
use crate::source::printable;
use crate::tools::grade::mark::{Mark, Verdict};
use crate::tools::grade::sheet::Sheet;

/// How the programs did on one case.
#[derive(serde::Serialize)]
pub struct PassRate<'a> {
    case: &'a str,
    passed: usize,
    /// How many programs were run on it.
    tried: usize,
}

impl Report {
    /// Empty if there is nothing to tell.
    pub fn notes(&self) -> String {
        let mut looks = Vec::new();
        let mut unread = Vec::new();
        for sheet in &self.sheets {
            if let Some(look) = &sheet.look {
                looks.push(format!("{}: {look}", sheet.student));
            }
            if let Some(file) = &sheet.file
                && sheet.is_marked_beside_unread_file()
            {
                unread.push(format!(
                    "{}: took `{}`; {}",
                    sheet.student,
                    printable(file, 200),
                    sheet.note()
                ));
            }
        }
        [
            list("Passed each case", &self.pass_rate_lines()),
            list(
                "The right numbers fail if they are not written as the `.out` file has them",
                &self.respellings(),
            ),
            list("Marked, though a file could not be read", &unread),
            list("To look at by hand", &looks),
            self.advice_on_unread_files(),
        ]
        .concat()
    }

    fn marks_for(&self, case: usize) -> impl Iterator<Item = &Mark> {
        self.sheets.iter().map(move |sheet| &sheet.marks[case])
    }

    pub(super) fn pass_rates(&self) -> Vec<PassRate<'_>> {
        let was_run =
            |mark: &&Mark| !matches!(mark.verdict, Verdict::NotGraded | Verdict::DidNotCompile);
        let mut rates = Vec::new();
        for (index, case) in self.cases.iter().enumerate() {
            let passed = self.marks_for(index).filter(|mark| mark.has_passed()).count();
            rates.push(PassRate {
                case: &case.name,
                passed,
                tried: self.marks_for(index).filter(was_run).count(),
            });
        }
        rates
    }

    fn pass_rate_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.is_class || self.sheets.len() > 1 {
            for PassRate { case, passed, tried } in self.pass_rates() {
                let advice = if passed == 0 && tried > 1 {
                    "; nobody passed, so check the case itself"
                } else {
                    ""
                };
                lines.push(format!("{}: {passed} of {tried}{advice}", printable(case, 200)));
            }
        }
        lines
    }

    /// The cases that fail some programs for no more than `4` where `+0004` is expected.
    fn respellings(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, case) in self.cases.iter().enumerate() {
            let count = self.marks_for(index).filter(|mark| mark.has_same_numbers).count();
            let is_kept_back = case.is_hidden && !self.shows_hidden;
            if count == 0 {
                continue;
            }
            let mut line = format!("{}: {count} failed for that alone", printable(&case.name, 200));
            if !is_kept_back {
                let start = case.expected.trim().lines().next().unwrap_or_default();
                line += &format!("; it starts `{}`", printable(start, 60));
            }
            lines.push(line);
        }
        lines
    }

    /// A class that hands in a report with each program would otherwise get no marks at all.
    fn advice_on_unread_files(&self) -> String {
        if self.names_the_file || !self.is_class || !self.sheets.iter().any(Sheet::is_held_back) {
            return String::new();
        }
        "If `file` in cases.toml names the program, as `larger.sml` or `*.sml`, it is marked whatever lies beside it.\n".into()
    }
}

/// The lines, indented under their heading. With no lines there is no heading either.
pub fn list(heading: &str, lines: &[String]) -> String {
    if lines.is_empty() {
        return String::new();
    }
    format!("{heading}:\n  {}\n", lines.join("\n  "))
}
