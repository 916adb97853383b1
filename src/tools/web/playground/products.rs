//! What can be made of a program: its stages, its timings, its other notation, and an executable.

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::Refusal;
use super::caps::MOST_STEPS;
use super::subject::{Answer, Subject, stem};
use crate::api::StepLimit;
use crate::frontend::{Ast, Language};
use crate::link;
use crate::tools::bench::{Budget, RACE, measure};
use crate::tools::stages::Choices;
use crate::tools::web::pipeline::Pipeline;

/// How long the engines of a race take turns for.
const SAMPLING: Duration = Duration::from_millis(1200);

/// Each route reads the fields that concern it.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Request {
    #[serde(flatten)]
    subject: Subject,
    input: String,
    stages: Choices,
    /// The most steps to time.
    steps: Option<u64>,
    /// A shorter time than [`SAMPLING`], for a caller that wants only the engines checked.
    milliseconds: Option<u64>,
    target: String,
}

pub fn pipeline(request: Request) -> Result<Answer<Pipeline>, Refusal> {
    let Request { subject, stages, input, .. } = request;
    subject.answer(|parsed, _| {
        Pipeline::of(parsed, &subject.options(), &stages, input.as_bytes())
            .map_err(Refusal::because)
    })
}

/// Races the engines. The whole race takes a few seconds at most, whatever the program does.
pub fn time(request: Request) -> Result<Answer<impl Serialize>, Refusal> {
    let Request { subject, input, steps, milliseconds, .. } = request;
    let sampling = milliseconds.map_or(SAMPLING, Duration::from_millis).min(SAMPLING);
    let budget = Budget {
        longest_run: Duration::from_millis(250),
        sampling,
        most_steps: steps.or(subject.limit).unwrap_or(MOST_STEPS).min(MOST_STEPS),
        // Some browsers' clocks tick only once in a millisecond.
        shortest_sample: sampling / 60,
        engines: RACE,
    };
    subject.answer(|parsed, _| {
        measure(parsed, Some(input.as_bytes()), StepLimit::Default, budget, &mut |_, _| {})
            .map_err(Refusal::because)
    })
}

/// The language that says the same in another way, if there is one.
pub fn other_notation(language: Language) -> Option<Language> {
    match language {
        Language::Sml => Some(Language::SmlAsm),
        Language::SmlAsm => Some(Language::Sml),
        Language::Toy | Language::Toy2005 | Language::Simple | Language::Sandbox | Language::Ir => {
            None
        }
    }
}

#[derive(Serialize)]
pub struct Converted {
    name: String,
    source: String,
    language: Language,
}

pub fn convert(Request { subject, .. }: Request) -> Result<Answer<Converted>, Refusal> {
    subject.answer(|parsed, examined| {
        let (Ast::Sml(ast), Some(language)) =
            (&parsed.ast, examined.language.and_then(other_notation))
        else {
            return Err(Refusal::because("this language has no other notation"));
        };
        let source = if language == Language::Sml {
            ast.words(&parsed.source)
        } else {
            ast.mnemonics(&parsed.source)
        };
        let name = format!("{}.{}", stem(parsed.source.name()), language.extension());
        Ok(Converted { name, source, language })
    })
}

#[derive(Serialize)]
pub struct Executable {
    file_name: String,
    base64: String,
}

pub fn executable(request: Request) -> Result<Answer<Executable>, Refusal> {
    let Request { subject, target: triple, .. } = request;
    let target =
        link::carried_targets().into_iter().find(|target| target.triple.to_string() == triple);
    let target = target
        .ok_or_else(|| Refusal::because(format!("this toycc has no runtime for `{triple}`")))?;
    subject.answer(|parsed, _| {
        let bytes =
            parsed.lower(&subject.options()).executable_for(&target).map_err(Refusal::because)?;
        let suffix = if target.is_windows() { ".exe" } else { "" };
        let file_name = format!("{}{suffix}", stem(parsed.source.name()));
        Ok(Executable { file_name, base64: BASE64_STANDARD.encode(bytes) })
    })
}
