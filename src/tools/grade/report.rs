//! The marks, for a person, a spreadsheet, or a CI system.

use std::fmt::Write;

use super::{Mark, Verdict};
use crate::source::{counted, printable};
use crate::tools::escape::{self, xml};

#[derive(serde::Serialize)]
pub struct Report {
    passed: usize,
    failed: usize,
    programs: Vec<Marks>,
}

#[derive(serde::Serialize)]
struct Marks {
    program: String,
    passed: usize,
    cases: Vec<Mark>,
}

impl Verdict {
    fn name(self) -> String {
        escape::json(&self).replace('"', "")
    }
}

impl Report {
    pub(super) fn new(marks: impl Iterator<Item = (String, Vec<Mark>)>) -> Self {
        let passed =
            |cases: &[Mark]| cases.iter().filter(|mark| mark.verdict == Verdict::Passed).count();
        let programs: Vec<Marks> = marks
            .map(|(program, cases)| Marks { program, passed: passed(&cases), cases })
            .collect();
        let (passed, total) = programs
            .iter()
            .fold((0, 0), |(passed, total), it| (passed + it.passed, total + it.cases.len()));
        Self { passed, failed: total - passed, programs }
    }

    pub fn all_passed(&self) -> bool {
        self.failed == 0
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for Marks { program, passed, cases } in &self.programs {
            let _ =
                writeln!(text, "{}: {passed} of {} passed", printable(program, 200), cases.len());
            for mark in cases {
                let _ = match mark.steps {
                    Some(steps) => writeln!(
                        text,
                        "  {}: {}, {}",
                        printable(&mark.case, 200),
                        mark.verdict.name(),
                        counted(steps, "step")
                    ),
                    None => writeln!(text, "  {}", mark.verdict.name()),
                };
                mark.detail
                    .lines()
                    .for_each(|line| text += &format!("{}\n", format!("      {line}").trim_end()));
                if mark.verdict == Verdict::DidNotCompile {
                    break;
                }
            }
        }
        text + &format!("\n{} passed, {} failed\n", self.passed, self.failed)
    }

    pub fn csv(&self) -> String {
        let mut text = escape::csv_row(&["program", "case", "verdict", "steps", "detail"]);
        for Marks { program, cases, .. } in &self.programs {
            for mark in cases {
                let steps = mark.steps.map_or(String::new(), |steps| steps.to_string());
                text += &escape::csv_row(&[
                    program,
                    &mark.case,
                    &mark.verdict.name(),
                    &steps,
                    &mark.detail,
                ]);
            }
        }
        text
    }

    pub fn junit(&self) -> String {
        let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        let _ = writeln!(
            text,
            "<testsuites tests=\"{}\" failures=\"{}\">",
            self.passed + self.failed,
            self.failed
        );
        for Marks { program, passed, cases } in &self.programs {
            let (program, tests) = (xml(program), cases.len());
            let _ = writeln!(
                text,
                "  <testsuite name=\"{program}\" tests=\"{tests}\" failures=\"{}\">",
                tests - passed
            );
            for mark in cases {
                let _ = writeln!(
                    text,
                    "    <testcase classname=\"{program}\" name=\"{}\">",
                    xml(&mark.case)
                );
                if mark.verdict != Verdict::Passed {
                    let verdict = mark.verdict.name();
                    let _ = writeln!(
                        text,
                        "      <failure type=\"{verdict}\" message=\"{verdict}\">{}</failure>",
                        xml(&mark.detail)
                    );
                }
                if let Some(steps) = mark.steps {
                    let _ = writeln!(text, "      <system-out>steps: {steps}</system-out>");
                }
                text += "    </testcase>\n";
            }
            text += "  </testsuite>\n";
        }
        text + "</testsuites>\n"
    }
}
