//! Runs a suspect input on the plain interpreter, so that what is reported is what `toycc run` does.

use serde::Serialize;

use super::input::{self, Input};
use super::lines::Printers;
use super::pair::{Pair, first_difference, limits_of};
use super::probe::{Ending, Limits};
use crate::engine::Settings;
use crate::engine::plain::PlainInterpreter;
use crate::ir::{Position, Program};
use crate::runtime::options::RunOptions;
use crate::runtime::report::Status;
use crate::tools::capture::Capture;

/// How a program's run differs from that of the reference, which halted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Kind {
    #[serde(rename = "output")]
    Output,
    #[serde(rename = "fault")]
    Fault,
    #[serde(rename = "too long")]
    TooLong,
}

/// An input on which a program differs from the reference, and what each did with it.
#[derive(Serialize)]
pub struct Difference {
    pub kind: Kind,
    pub input: String,
    pub expected: String,
    pub output: String,
    /// The number of the first line of output that differs, from 1.
    pub output_line: Option<usize>,
    /// The lines of the two sources that printed it.
    pub expected_by: Option<SourceLine>,
    pub printed_by: Option<SourceLine>,
    /// The program's fault, or where it was when it was stopped.
    pub message: Option<String>,
    pub reference_steps: u64,
    pub steps: u64,
}

#[derive(Serialize)]
pub struct SourceLine {
    pub file: String,
    pub line: u32,
    pub text: String,
}

/// A run on the plain interpreter.
pub struct PlainRun {
    /// A run that printed too much has the status of a halt.
    status: Status,
    has_printed_too_much: bool,
    steps: u64,
    pub instructions: u64,
    output: Vec<u8>,
    messages: String,
}

/// A program on the plain interpreter.
pub struct Plain(PlainInterpreter);

impl Plain {
    pub fn new(program: &Program) -> Self {
        Self(PlainInterpreter::new(program, Settings { fuel: Some(0), ..Settings::default() }))
    }

    pub fn run(&self, input: &Input, limits: Limits) -> PlainRun {
        let text = input::text_of(input);
        let mut capture = Capture::new(text.as_bytes(), limits.output);
        let options = RunOptions { fuel: limits.steps as i64, dump: false, stats: false };
        let (outcome, instructions) = self.0.run_counting(&mut capture, options);
        PlainRun {
            status: outcome.status,
            has_printed_too_much: capture.overflowed,
            steps: outcome.steps.unwrap_or(0),
            instructions,
            output: capture.output,
            messages: capture.messages,
        }
    }
}

impl PlainRun {
    pub fn has_halted(&self) -> bool {
        self.status == Status::Halted && !self.has_printed_too_much
    }

    /// The error that ended it, without any dump. The advice at a step limit is left out too, since
    /// it is about `toycc run`.
    fn error(&self) -> Option<String> {
        let mut lines = Vec::new();
        for line in self.messages.lines().skip_while(|line| !line.starts_with("error: ")) {
            let is_advice = line.trim_start().starts_with("= help");
            if line.is_empty() || is_advice && self.status == Status::StepLimit {
                break;
            }
            lines.push(line);
        }
        if lines.is_empty() { None } else { Some(lines.join("\n")) }
    }
}

/// Gives the difference that `input` shows, if it shows one. The reference may take `steps`.
pub fn confirm(pair: &mut Pair, mut input: Input, steps: u64) -> Option<Difference> {
    let mut of_reference = Printers::default();
    let mut of_program = Printers::default();
    let trial =
        pair.try_observed(&mut input, &mut |_, _| None, steps, &mut of_reference, &mut of_program);
    let probed = trial.program?;
    let mut limits = pair.allowance(trial.reference);
    if matches!(probed.ending, Ending::CutOff | Ending::Endless) {
        // The plain interpreter has no limit on work, so it gets as many steps as that would pay for.
        let affordable = probed.steps as f64 * limits.work as f64 / probed.work as f64;
        limits.steps = limits.steps.min((affordable as u64).saturating_sub(1));
    }

    let (reference, program) = (pair.reference.program(), pair.program.program());
    let expected = Plain::new(reference).run(&input, limits_of(steps));
    let found = Plain::new(program).run(&input, limits);
    if !expected.has_halted() {
        return None;
    }
    let index = first_difference(&expected.output, &found.output);
    let kind = match found.status {
        Status::Halted if index.is_some() => Kind::Output,
        Status::Halted => return None,
        Status::Fault | Status::StreamFailed => Kind::Fault,
        Status::StepLimit => Kind::TooLong,
    };
    let printer = |printers: &Printers, program, output| {
        source_line(program, printers.of_line(output, index?)?)
    };
    Some(Difference {
        kind,
        input: input::text_of(&input),
        output_line: index.map(|index| index + 1),
        expected_by: printer(&of_reference, reference, &expected.output),
        printed_by: printer(&of_program, program, &found.output),
        expected: String::from_utf8_lossy(&expected.output).into_owned(),
        output: String::from_utf8_lossy(&found.output).into_owned(),
        message: found.error(),
        reference_steps: expected.steps,
        steps: found.steps,
    })
}

fn source_line(program: &Program, at: Position) -> Option<SourceLine> {
    let origin = &program.origin;
    let line = origin.line_at(at)?;
    Some(SourceLine { file: origin.file_name.clone(), line, text: origin.text(line).to_owned() })
}
