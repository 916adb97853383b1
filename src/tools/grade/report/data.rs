//! Reports for other programs: spreadsheets, CI systems and Gradescope.

use serde::Serialize;
use serde_json::json;

use super::notes::PassRate;
use super::{Reader, Report, Run};
use crate::frontend::Named;
use crate::tools::escape::{self, xml};
use crate::tools::grade::cases::points_text;
use crate::tools::grade::download::{PassedOver, Student};
use crate::tools::grade::mark::Verdict;
use crate::tools::grade::sheet::Sheet;

#[derive(Serialize)]
struct JsonReport<'a> {
    passed: usize,
    failed: usize,
    programs: Vec<JsonProgram<'a>>,
    most_points: f64,
    pass_rates: Vec<PassRate<'a>>,
    kind: Option<&'static str>,
    passed_over: &'a [PassedOver],
}

#[derive(Serialize)]
struct JsonProgram<'a> {
    program: String,
    passed: usize,
    cases: Vec<JsonCase<'a>>,
    points: Option<f64>,
    student: Option<&'a Student>,
    file: Option<&'a str>,
    warnings: String,
    look: Option<&'a str>,
    passed_over: &'a [PassedOver],
}

#[derive(Serialize)]
struct JsonCase<'a> {
    case: &'a str,
    verdict: Verdict,
    steps: Option<u64>,
    detail: &'a str,
    input: Option<String>,
    points: f64,
    hidden: bool,
}

impl Report {
    /// What the reports of every run call a submission.
    fn program(&self, sheet: &Sheet) -> String {
        if self.is_class { sheet.student.to_string() } else { sheet.student.name.clone() }
    }

    pub fn json(&self) -> String {
        let programs = self.sheets.iter().map(|sheet| JsonProgram {
            program: self.program(sheet),
            passed: sheet.passed(),
            cases: self.runs(sheet, Reader::Teacher).map(JsonCase::of).collect(),
            points: self.total(sheet),
            student: if self.is_class { Some(&sheet.student) } else { None },
            file: sheet.file.as_deref(),
            warnings: self.warnings(sheet),
            look: sheet.look.as_deref(),
            passed_over: &sheet.passed_over,
        });
        let report = JsonReport {
            passed: self.passed(),
            failed: self.failed(),
            programs: programs.collect(),
            most_points: self.most_points(),
            pass_rates: self.pass_rates(),
            kind: if self.is_class { Some(self.kind.name()) } else { None },
            passed_over: &self.left_out,
        };
        escape::json(&report) + "\n"
    }

    /// A row for each run.
    pub fn csv(&self) -> String {
        let mut text = escape::csv_row(&["program", "case", "verdict", "steps", "detail"]);
        for sheet in &self.sheets {
            let program = self.program(sheet);
            for run in self.runs(sheet, Reader::Teacher) {
                let steps = run.steps.map_or(String::new(), |steps| steps.to_string());
                let mut detail = run.detail.to_owned();
                // This report has no column for notes, so the one that casts doubt on a mark goes here.
                if run.verdict != Verdict::Passed && sheet.is_marked_beside_unread_file() {
                    detail += &format!("\nnote: {}", sheet.note());
                }
                text += &escape::csv_row(&[
                    &program,
                    run.case,
                    &run.verdict.name(),
                    &steps,
                    detail.trim_start(),
                ]);
            }
        }
        text
    }

    /// A row for each student. Without the byte-order mark, Excel would misread any name that is not ASCII.
    pub fn marks(&self) -> String {
        let row = |cells: Vec<String>| {
            escape::csv_row(&cells.iter().map(String::as_str).collect::<Vec<_>>())
        };

        let mut headings = Vec::from(["student", "id", "total", "out of"].map(String::from));
        headings.extend(self.cases.iter().map(|case| as_text(&case.name)));
        headings.extend(["file", "late", "look", "note"].map(String::from));
        let mut text = format!("\u{feff}{}", row(headings));
        for sheet in &self.sheets {
            let student = &sheet.student;
            let total = self.total(sheet);
            let mut cells = vec![
                as_text(&student.name),
                as_text(student.id.as_deref().unwrap_or_default()),
                total.map(points_text).unwrap_or_default(),
                points_text(self.most_points()),
            ];
            let points = |run: Run| total.map(|_| points_text(run.points)).unwrap_or_default();
            cells.extend(self.runs(sheet, Reader::Teacher).map(points));
            let mut notes = vec![sheet.note()];
            if sheet.marks[0].verdict == Verdict::DidNotCompile {
                notes.insert(0, Verdict::DidNotCompile.name());
            }
            notes.retain(|note| !note.is_empty());
            cells.extend([
                as_text(sheet.file.as_deref().unwrap_or_default()),
                if student.is_late { "late" } else { "" }.into(),
                sheet.look.clone().unwrap_or_default(),
                notes.join("; "),
            ]);
            text += &row(cells);
        }
        text
    }

    /// A run that was not graded is an error, and any other that did not pass is a failure.
    pub fn junit(&self) -> String {
        let counts = |sheets: &[Sheet]| {
            let marks = || sheets.iter().flat_map(|sheet| &sheet.marks);
            let errors = marks().filter(|mark| mark.verdict == Verdict::NotGraded).count();
            let failures = marks().filter(|mark| !mark.has_passed()).count() - errors;
            format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"", marks().count())
        };
        let mut text = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n",
            counts(&self.sheets)
        );
        for sheet in &self.sheets {
            let program = xml(&self.program(sheet));
            text += &format!(
                "  <testsuite name=\"{program}\" {}>\n",
                counts(std::slice::from_ref(sheet))
            );
            for run in self.runs(sheet, Reader::Teacher) {
                text +=
                    &format!("    <testcase classname=\"{program}\" name=\"{}\">\n", xml(run.case));
                if run.verdict != Verdict::Passed {
                    let tag = if run.verdict == Verdict::NotGraded { "error" } else { "failure" };
                    let verdict = run.verdict.name();
                    let why =
                        xml(format!("{}\n{}", run.explanation(), self.warnings(sheet)).trim());
                    text += &format!(
                        "      <{tag} type=\"{verdict}\" message=\"{verdict}\">{why}</{tag}>\n"
                    );
                }
                if let Some(steps) = run.steps {
                    text += &format!("      <system-out>steps: {steps}</system-out>\n");
                }
                text += "    </testcase>\n";
            }
            if !sheet.note().is_empty() {
                text += &format!("    <system-out>{}</system-out>\n", xml(&sheet.note()));
            }
            text += "  </testsuite>\n";
        }
        text + "</testsuites>\n"
    }

    /// The `results.json` for one submission. Gradescope needs a score, so a 0 comes with its reason.
    pub fn gradescope(&self, sheet: &Sheet) -> String {
        let test = |run: Run| {
            json!({
                "name": run.case,
                "score": run.points,
                "max_score": run.most_points,
                "status": if run.verdict == Verdict::Passed { "passed" } else { "failed" },
                "output": format!("{}\n{}", run.verdict.name(), run.explanation()).trim_end(),
                "visibility": if run.is_hidden { "after_published" } else { "visible" },
            })
        };
        let taken = sheet.file.iter().map(|file| format!("Graded `{file}`."));
        let look = sheet.look.iter().map(|look| format!("This needs a look by hand: {look}."));
        let said: Vec<String> =
            taken.chain(look).chain([sheet.note(), self.warnings(sheet)]).collect();
        let results = json!({
            "score": self.total(sheet).unwrap_or(0.0),
            "output": said.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"),
            "output_format": "text",
            "stdout_visibility": "hidden",
            "tests": self.runs(sheet, Reader::Student).map(test).collect::<Vec<_>>(),
        });
        escape::json(&results) + "\n"
    }
}

impl<'a> JsonCase<'a> {
    fn of(Run { case, verdict, steps, detail, input, points, is_hidden, .. }: Run<'a>) -> Self {
        Self { case, verdict, steps, detail, input, points, hidden: is_hidden }
    }
}

/// A spreadsheet would turn `007` into 7, and `3-4` into a date. An apostrophe stops that.
fn as_text(name: &str) -> String {
    let is_kept = name.parse::<u32>().is_ok_and(|number| number.to_string() == name);
    let is_numeric = name.starts_with(|it: char| it.is_ascii_digit())
        && name.chars().all(|it| it.is_ascii_digit() || "-/.:,eE ".contains(it));
    if is_numeric && !is_kept { format!("'{name}") } else { name.to_owned() }
}
