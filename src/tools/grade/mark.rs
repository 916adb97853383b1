//! Runs one program on one case, and says how it did.

use serde::{Deserialize, Serialize};

use super::cases::Case;
use crate::api::{OptLevel, Options, Parsed, Program, Runner};
use crate::runtime::number::parse_float;
use crate::runtime::options::RunOptions;
use crate::runtime::report::Status;
use crate::source::printable;
use crate::tools::capture::{Capture, lines_to_compare};

/// For a language with no default of its own.
const STEP_LIMIT: u64 = 10_000_000;
/// Interpreting this many takes about as long as compiling a small program.
const INTERPRETED_STEPS: u64 = 500_000;
/// How much more than the expected output a program may print.
const SPARE_OUTPUT: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    #[serde(rename = "passed")]
    Passed,
    #[serde(rename = "wrong output")]
    WrongOutput,
    #[serde(rename = "fault")]
    Fault,
    #[serde(rename = "step limit")]
    StepLimit,
    #[serde(rename = "did not compile")]
    DidNotCompile,
    #[serde(rename = "time limit")]
    TimeLimit,
    #[serde(rename = "memory limit")]
    MemoryLimit,
    /// No program was found, or toycc itself failed.
    #[serde(rename = "not graded")]
    NotGraded,
}

impl Verdict {
    pub fn name(self) -> String {
        crate::tools::escape::json(&self).replace('"', "")
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    pub verdict: Verdict,
    pub steps: Option<u64>,
    /// The difference, or the message.
    pub detail: String,
    /// The output is wrong only in how its numbers are written.
    pub has_same_numbers: bool,
}

impl Mark {
    pub fn without_a_run(verdict: Verdict, detail: impl Into<String>) -> Self {
        Self { verdict, steps: None, detail: detail.into(), has_same_numbers: false }
    }

    pub fn has_passed(&self) -> bool {
        self.verdict == Verdict::Passed
    }

    /// The line of the program that a fault or the step limit was met on.
    pub fn line(&self) -> Option<u32> {
        let place = self.detail.lines().find(|line| line.trim_start().starts_with("--> "))?;
        place.rsplit(':').next()?.parse().ok()
    }
}

/// What a candidate is busy with.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Work {
    #[default]
    Compiling,
    Running,
}

/// A program that is being run on one case after another.
///
/// Most homework runs for less time than optimising and compiling it would take. So it is interpreted
/// until it has used up an allowance of steps. Then it is compiled, and that run starts again.
pub struct Candidate {
    parsed: Parsed,
    runner: Runner,
    /// `None` once it has been compiled.
    allowance: Option<u64>,
    usual_limit: u64,
}

fn lowered(parsed: &Parsed, level: OptLevel) -> Program {
    parsed.lower(&Options { stats: true, level, ..Options::default() })
}

impl Candidate {
    pub fn new(parsed: Parsed) -> Self {
        let program = lowered(&parsed, OptLevel::O0);
        // IR text names its own limit, and a submission does not get to lift it.
        let usual_limit = program.ir.step_limit.unwrap_or(STEP_LIMIT).min(STEP_LIMIT);
        Self {
            parsed,
            runner: program.interpreter(),
            allowance: Some(INTERPRETED_STEPS),
            usual_limit,
        }
    }

    /// `tell` hears when it turns from running to compiling, and back.
    pub fn mark(&mut self, case: &Case, tell: &mut dyn FnMut(Work)) -> Mark {
        self.mark_with_output(case, tell).0
    }

    pub fn mark_with_output(&mut self, case: &Case, tell: &mut dyn FnMut(Work)) -> (Mark, String) {
        let (mut mark, output) = self.run(case, case.expected.len() + SPARE_OUTPUT, tell);
        let Some(difference) = difference(&case.expected, &output) else { return (mark, output) };
        match mark.verdict {
            Verdict::Passed => {
                mark.verdict = Verdict::WrongOutput;
                mark.detail = difference;
                mark.has_same_numbers = are_same_numbers(&case.expected, &output);
                if mark.has_same_numbers {
                    mark.detail += "\nthe numbers are the same, and only written differently";
                }
            }
            Verdict::WrongOutput => mark.detail += &format!("\n{difference}"),
            _ => {}
        }
        (mark, output)
    }

    /// Gives the output, and the mark that the run would get if that were right.
    pub fn run(
        &mut self,
        case: &Case,
        most_output: usize,
        tell: &mut dyn FnMut(Work),
    ) -> (Mark, String) {
        let limit = case.max_steps.unwrap_or(self.usual_limit);
        if let Some(allowance) = self.allowance {
            let (mark, output) = self.run_within(limit.min(allowance), case, most_output);
            if mark.verdict != Verdict::StepLimit || limit <= allowance {
                self.allowance = Some(allowance.saturating_sub(mark.steps.unwrap_or(0)));
                return (mark, output);
            }
            tell(Work::Compiling);
            (self.runner, self.allowance) = (lowered(&self.parsed, OptLevel::O2).fastest(), None);
            tell(Work::Running);
        }
        self.run_within(limit, case, most_output)
    }

    fn run_within(&self, limit: u64, case: &Case, most_output: usize) -> (Mark, String) {
        let mut capture = Capture::new(&case.input, most_output);
        let options = RunOptions { fuel: limit as i64, dump: false, stats: false };
        let outcome = self.runner.run_on(&mut capture, options);
        let message = last_error(&capture.messages);
        let (verdict, detail) = match outcome.status {
            _ if capture.overflowed => {
                (Verdict::WrongOutput, "stopped at the cap on output".into())
            }
            Status::Halted => (Verdict::Passed, String::new()),
            Status::Fault | Status::StreamFailed => (Verdict::Fault, message.to_owned()),
            // Its advice is to raise the limit, which a student cannot do.
            Status::StepLimit => {
                let lines: Vec<_> =
                    message.lines().filter(|line| !line.contains("= help")).collect();
                (Verdict::StepLimit, lines.join("\n"))
            }
        };
        (
            Mark { verdict, steps: outcome.steps, detail, has_same_numbers: false },
            String::from_utf8_lossy(&capture.output).into_owned(),
        )
    }
}

/// Dumps may come before it and after it.
fn last_error(messages: &str) -> &str {
    let onwards = messages.rfind("\nerror: ").map_or(messages, |start| &messages[start + 1..]);
    onwards.split("\n\n").next().unwrap_or_default().trim_end()
}

/// Whether the texts differ at most in blanks, and in such spellings as `+0004` and `4`.
fn are_same_numbers(expected: &str, printed: &str) -> bool {
    let expected: Vec<&str> = expected.split_whitespace().collect();
    let printed: Vec<&str> = printed.split_whitespace().collect();
    let is_same = |(one, other): (&&str, &&str)| {
        one == other || parse_float(one).is_some() && parse_float(one) == parse_float(other)
    };
    let has_numbers = expected.iter().any(|word| parse_float(word).is_some());
    has_numbers && expected.len() == printed.len() && expected.iter().zip(&printed).all(is_same)
}

/// The index of the first line that differs, if any does.
pub fn first_difference(expected: &str, printed: &str) -> Option<usize> {
    let [expected, printed] =
        [expected, printed].map(|text| lines_to_compare(text).collect::<Vec<_>>());
    (0..expected.len().max(printed.len())).find(|&line| expected.get(line) != printed.get(line))
}

/// The first few lines that differ, if any do. Blanks at the end of a line or of the text do not count.
fn difference(expected: &str, printed: &str) -> Option<String> {
    const SHOWN: usize = 3;
    let first = first_difference(expected, printed)?;
    let [expected, printed] =
        [expected, printed].map(|text| lines_to_compare(text).collect::<Vec<_>>());
    let (expected, printed) = (&expected[first..], &printed[first..]);
    let same_end =
        expected.iter().rev().zip(printed.iter().rev()).take_while(|(a, b)| a == b).count();

    let mut text = format!("at line {} (- expected, + printed):", first + 1);
    for (sign, lines) in [('-', expected), ('+', printed)] {
        let lines = &lines[..lines.len() - same_end];
        lines
            .iter()
            .take(SHOWN)
            .for_each(|line| text += &format!("\n{sign} {}", printable(line, 60)));
        if lines.len() > SHOWN {
            text += &format!("\n{sign} (and {} more lines)", lines.len() - SHOWN);
        }
    }
    Some(text)
}
