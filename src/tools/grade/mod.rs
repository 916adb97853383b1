//! Runs many programs against many cases, so that no submission can stall or spoil the rest.

mod report;

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use report::Report;

use super::capture::Capture;
use crate::api::{Options, Parsed, Runner, StepLimit};
use crate::runtime::report::Status;
use crate::source::printable;

/// For a language with no default of its own.
const STEP_LIMIT: u64 = 10_000_000;
/// How much more than the expected output a program may print.
const SPARE_OUTPUT: usize = 1 << 20;

pub struct Case {
    pub name: String,
    pub input: Vec<u8>,
    pub expected: String,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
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
}

#[derive(Debug, serde::Serialize)]
pub struct Mark {
    case: String,
    verdict: Verdict,
    steps: Option<u64>,
    /// The difference, or the message.
    detail: String,
}

/// `load` reads the program with an index, or says what is wrong with it. `tick` follows each run.
pub fn grade(
    names: Vec<String>,
    cases: &[Case],
    max_steps: Option<u64>,
    load: impl Fn(usize) -> Result<Parsed, String> + Sync,
    tick: impl Fn() + Sync,
) -> Report {
    let runners: Vec<OnceLock<Result<Runner, String>>> =
        names.iter().map(|_| OnceLock::new()).collect();
    let marks: Vec<OnceLock<Mark>> =
        (0..names.len() * cases.len()).map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    // Every program gets its first case before any gets its second, so the compiling is shared out too.
    let work = || loop {
        let job = next.fetch_add(1, Ordering::Relaxed);
        let (program, case) = (job % names.len(), job / names.len());
        if case >= cases.len() {
            break;
        }
        let runner = runners[program].get_or_init(|| Ok(compile(&load(program)?, max_steps)));
        marks[program * cases.len() + case].get_or_init(|| mark(runner, &cases[case]));
        tick();
    };
    std::thread::scope(|scope| {
        (1..std::thread::available_parallelism().map_or(1, NonZero::get))
            .for_each(|_| _ = scope.spawn(work));
        work();
    });
    let mut marks = marks.into_iter().filter_map(OnceLock::into_inner);
    Report::new(names.into_iter().map(|name| (name, marks.by_ref().take(cases.len()).collect())))
}

fn compile(parsed: &Parsed, max_steps: Option<u64>) -> Runner {
    let max_steps = max_steps.map_or(StepLimit::Default, StepLimit::Steps);
    let mut program = parsed.lower(&Options { max_steps, stats: true, ..Options::default() });
    program.settings.fuel = Some(program.ir.step_limit.unwrap_or(STEP_LIMIT) as i64);
    if max_steps == StepLimit::Default {
        // IR text names its own limit, and a submission does not get to lift it.
        program.settings.fuel = program.settings.fuel.min(Some(STEP_LIMIT as i64));
    }
    program.settings.stats = false;
    program.fastest()
}

fn mark(runner: &Result<Runner, String>, case: &Case) -> Mark {
    let mark = |verdict, steps, detail| Mark { case: case.name.clone(), verdict, steps, detail };
    let runner = match runner {
        Ok(runner) => runner,
        Err(errors) => return mark(Verdict::DidNotCompile, None, errors.clone()),
    };
    let mut capture = Capture::new(&case.input, case.expected.len() + SPARE_OUTPUT);
    let outcome = runner.run_on(&mut capture, runner.options());
    // The message is the last one, and a dump may follow it.
    let message = capture
        .messages
        .rfind("\nerror: ")
        .map_or(&*capture.messages, |start| &capture.messages[start + 1..]);
    let message = message.split("\n\n").next().unwrap_or_default().trim_end().to_owned();
    let (verdict, detail) = match (
        outcome.status,
        difference(&case.expected, &String::from_utf8_lossy(&capture.output)),
    ) {
        (_, difference) if capture.overflowed => (
            Verdict::WrongOutput,
            format!("stopped at the cap on output\n{}", difference.unwrap_or_default()),
        ),
        (Status::StepLimit, _) => (
            Verdict::StepLimit,
            message.lines().filter(|line| !line.contains("= help")).collect::<Vec<_>>().join("\n"),
        ),
        (Status::Fault | Status::StreamFailed, _) => (Verdict::Fault, message),
        (Status::Halted, Some(difference)) => (Verdict::WrongOutput, difference),
        (Status::Halted, None) => (Verdict::Passed, String::new()),
    };
    mark(verdict, outcome.steps, detail)
}

/// The first few lines that differ, if any do. Blanks at the end of a line or of the text do not count.
fn difference(expected: &str, printed: &str) -> Option<String> {
    const SHOWN: usize = 3;
    let [expected, printed] = [expected, printed]
        .map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    let first = (0..expected.len().max(printed.len()))
        .find(|&line| expected.get(line) != printed.get(line))?;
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
