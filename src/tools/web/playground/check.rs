//! The Check button: a teacher's cases, and a program's mark on one of them. The grader does the marking.

use serde::{Deserialize, Serialize};

use super::caps::{MOST_OUTPUT, MOST_STEPS, check_step_limit};
use super::products::other_notation;
use super::subject::{Examined, Subject};
use super::{Refusal, wording};
use crate::frontend::settings::Entry;
use crate::tools::grade::cases::{Case, natural_order};
use crate::tools::grade::mark::{Candidate, Mark, Verdict, first_difference};
use crate::tools::grade::rules::CaseRules;

/// A case that anyone may read, as `playground.toml` gives it.
#[derive(Deserialize, Serialize)]
pub struct OpenCase {
    name: String,
    input: String,
    output: String,
    points: f64,
    max_steps: Option<u64>,
}

/// Reads the keys of an example that `cases.toml` has too. `limit` is the example's step limit.
pub fn read_cases(example: &[Entry], limit: Option<u64>) -> Result<Vec<OpenCase>, String> {
    const NO_TABLE: &str = "each case has a table of its own, such as `[example.cases.t1]`";
    let mut every_case = CaseRules { max_steps: limit, ..CaseRules::default() };
    let mut tables = Vec::new();
    for &entry in example {
        match entry.key {
            "points" | "hidden" => read_rule(&mut every_case, entry)?,
            "cases" => tables = entry.table().ok_or_else(|| entry.mistake(NO_TABLE))?,
            _ => {}
        }
    }
    let mut cases = Vec::new();
    for table in tables {
        let mut rules = every_case;
        let mut input = "";
        let mut output = None;
        for entry in table.table().ok_or_else(|| table.mistake(NO_TABLE))? {
            match entry.key {
                "input" => input = entry.text()?,
                "output" => output = Some(entry.text()?),
                "points" | "hidden" | "max-steps" => read_rule(&mut rules, entry)?,
                _ => return Err(entry.unknown_key(["input", "output", "points", "max-steps"])),
            }
        }
        let output = output.ok_or_else(|| table.mistake("this case has no `output`"))?;
        cases.push(OpenCase {
            name: table.key.to_owned(),
            input: input.to_owned(),
            output: output.to_owned(),
            points: rules.points.unwrap_or(1.0),
            max_steps: rules.max_steps,
        });
    }
    cases.sort_by(|one, other| natural_order(&one.name, &other.name));
    Ok(cases)
}

fn read_rule(rules: &mut CaseRules, entry: Entry) -> Result<(), String> {
    rules.read(entry)?;
    if rules.is_hidden == Some(true) {
        return Err(entry.mistake(
            "no case here can be hidden, since anyone can read this file; \
             take the case out, and keep it for your own grading",
        ));
    }
    check_step_limit(rules.max_steps, entry)
}

/// The page asks for one case at a time, so that it can show each mark as it comes, and stop.
#[derive(Deserialize)]
pub struct Request {
    /// The student's text, with the teacher's language and options.
    #[serde(flatten)]
    subject: Subject,
    case: OpenCase,
}

#[derive(Serialize)]
pub struct Marked {
    verdict: Verdict,
    steps: Option<u64>,
    printed: String,
    /// The first line that is not as expected, counting from 1.
    wrong_line: Option<usize>,
    /// Why the case failed. It is empty if it passed.
    reason: String,
}

pub fn check(Request { subject, case }: Request) -> Result<Marked, Refusal> {
    let examined = subject.examine()?;
    let Ok(parsed) = examined.outcome else {
        return Ok(Marked {
            verdict: Verdict::DidNotCompile,
            steps: None,
            printed: String::new(),
            wrong_line: None,
            reason: why_rejected(&examined),
        });
    };
    let case = Case {
        name: case.name,
        input: case.input.into_bytes(),
        expected: case.output,
        points: case.points,
        is_hidden: false,
        max_steps: case.max_steps.map(|limit| limit.min(MOST_STEPS)),
    };
    let (mark, mut printed) = Candidate::new(parsed).mark_with_output(&case, &mut |_| {});
    let wrong_line = first_difference(&case.expected, &printed).map(|index| index + 1);
    let mut reason = why_failed(&mark, wrong_line);
    if printed.len() > MOST_OUTPUT {
        printed.truncate(printed.floor_char_boundary(MOST_OUTPUT));
        reason += &format!("\nOnly the first {} KiB of the output are shown.", MOST_OUTPUT >> 10);
    }
    Ok(Marked { verdict: mark.verdict, steps: mark.steps, printed, wrong_line, reason })
}

fn why_rejected(examined: &Examined) -> String {
    if let (Some(found), Some(wanted)) = (examined.better_language, examined.language) {
        let can_convert = other_notation(found) == Some(wanted);
        let cure = if can_convert { " Press Convert, and then check again." } else { "" };
        let (found, wanted) = (found.title(), wanted.title());
        return format!("This is {found}, and the cases are for {wanted}.{cure}");
    }
    let error = examined.diagnostics().iter().find(|diagnostic| diagnostic.is_error());
    let cause = error.map(ToString::to_string).unwrap_or_default();
    format!("The program has errors. The first is: {}", wording::for_page(&cause, ""))
}

fn why_failed(mark: &Mark, wrong_line: Option<usize>) -> String {
    match (mark.verdict, wrong_line) {
        (Verdict::WrongOutput, _) if mark.has_same_numbers => {
            "The numbers are right, but they are not written or laid out as expected.".to_owned()
        }
        (Verdict::WrongOutput, Some(line)) => format!("The output first differs on line {line}."),
        // The help may be to change an option, which would make no difference here.
        _ => wording::fault(&mark.detail).lines().next().unwrap_or_default().to_owned(),
    }
}
