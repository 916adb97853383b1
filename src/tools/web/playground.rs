//! What the playground asks of the compiler.
//!
//! No request leaves anything behind. To show step N, the program is run again from its start, so
//! stepping back is the same as stepping forward, and an abandoned page costs nothing.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Asset;
use super::explain::STAGES_FILES;
use super::pipeline::Pipeline;
use crate::api::{Options, Parsed, StepLimit, parse};
use crate::frontend::settings::Named;
use crate::frontend::sml::{Model, SmlOptions};
use crate::frontend::{Dialect, Language};
use crate::runtime::report::Status;
use crate::source::{Diagnostic, Source};
use crate::tools::bench::{self, Budget};
use crate::tools::debug::{Inspector, Item, Progress, Session};
use crate::tools::escape;
use crate::tools::stages::Choices;

pub const MOST_REQUEST_BYTES: usize = 256 << 10;
const MOST_STEPS: u64 = 50_000_000;
const MOST_OUTPUT: usize = 64 << 10;
const LONGEST_RUN: Duration = Duration::from_secs(4);
/// Steps between looks at the clock and the output.
const STRIDE: u64 = 256;
/// Of variables, and of cells.
const MOST_SHOWN: usize = 10_000;

macro_rules! examples {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../../examples/", $name)))),*] };
}

const EXAMPLES: &[(&str, &str)] = examples![
    "sum.toy",
    "gcd.toy",
    "multiply.toy",
    "primes.toy",
    "newton.toy",
    "larger.sml",
    "gcd.sml",
    "primes.sml",
    "sort.sml",
    "subroutine.sml",
    "greet.sml",
    "countdown.sbx",
    "fibonacci.sbx",
    "newton.sbx",
    "pi.sbx",
    "quadratic.sbx",
    "factorial.ir",
];

const FILES: &[Asset] = assets!["playground.css", "playground.js"];

pub struct File {
    pub content_type: &'static str,
    pub body: Cow<'static, str>,
}

/// The part of the page that has this path, such as `/` or `/page.css`.
pub fn file(path: &str) -> Option<File> {
    if path == "/" {
        let data = escape::script_json(&json!({ "examples": EXAMPLES, "mostSteps": MOST_STEPS }));
        let page = include_str!("assets/playground.html").replace("DATA", &data);
        return Some(File { content_type: "text/html", body: page.into() });
    }
    let path = path.strip_prefix('/')?;
    let asset = FILES.iter().chain(STAGES_FILES).find(|asset| asset.path == path)?;
    let content_type = if path.ends_with(".css") { "text/css" } else { "text/javascript" };
    Some(File { content_type, body: asset.text.into() })
}

#[derive(Default)]
pub struct Playground {}

impl Playground {
    /// The answer is JSON.
    pub fn answer(&self, route: &str, body: &[u8]) -> Result<String, Refusal> {
        answer(route, body).map(|answer| answer.to_string())
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Request {
    source: String,
    language: Option<Language>,
    machine: Option<String>,
    /// The step limit, if it is not the language's own.
    limit: Option<u64>,
    input: String,
    input_is_closed: bool,
    /// How many steps to run, if not all.
    steps: Option<u64>,
    stages: Choices,
}

pub enum Refusal {
    NotFound,
    BadRequest(String),
}

fn answer(route: &str, body: &[u8]) -> Result<Value, Refusal> {
    let action: fn(&Parsed, &Request) -> Result<Value, String> = match route {
        "/api/run" => |parsed, request| Ok(json!(run(parsed, request))),
        "/api/pipeline" => pipeline,
        "/api/time" => time,
        _ => return Err(Refusal::NotFound),
    };
    let request: Request =
        serde_json::from_slice(body).map_err(|error| Refusal::BadRequest(error.to_string()))?;
    let machine =
        request.machine.as_deref().map(Model::named).transpose().map_err(Refusal::BadRequest)?;
    let dialect = Dialect {
        language: request.language,
        sml: SmlOptions { machine, ..SmlOptions::default() },
        precise: false,
    };

    let source = match Source::new("program", &request.source) {
        Ok(source) => source,
        Err(error) => {
            return Ok(json!({ "diagnostics": [error.record("program", None)], "result": null }));
        }
    };
    let records = |list: &[Diagnostic]| {
        list.iter().map(|it| it.record("program", Some(&source))).collect::<Vec<_>>()
    };
    Ok(match parse(&source, &dialect) {
        Ok(parsed) => {
            json!({ "diagnostics": records(parsed.warnings()), "result": action(&parsed, &request).map_err(Refusal::BadRequest)? })
        }
        Err(rejected) => json!({ "diagnostics": records(rejected.diagnostics()), "result": null }),
    })
}

fn pipeline(parsed: &Parsed, request: &Request) -> Result<Value, String> {
    let options = Options {
        max_steps: request.limit.map_or(StepLimit::Default, StepLimit::Steps),
        ..Options::default()
    };
    Pipeline::of(parsed, &options, &request.stages, request.input.as_bytes())
        .map(|it| json!(it))
        .map_err(|error| error.to_string())
}

fn time(parsed: &Parsed, request: &Request) -> Result<Value, String> {
    let budget = Budget {
        longest_run: Duration::from_millis(150),
        sampling: Duration::from_millis(150),
        most_steps: request.steps.unwrap_or(MOST_STEPS).min(MOST_STEPS),
    };
    let report = bench::measure(
        parsed,
        request.input.as_bytes(),
        StepLimit::Default,
        budget,
        &mut |_, _| {},
    );
    report.map(|it| json!(it)).map_err(|error| error.to_string())
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Phase {
    Paused,
    NeedsInput,
    Halted,
    Fault,
    StepLimit,
    /// By the playground's own bounds on output and time.
    Capped,
}

#[derive(Serialize)]
struct Shown {
    name: String,
    value: String,
    changed: bool,
}

#[derive(Serialize)]
struct Snapshot {
    phase: Phase,
    message: String,
    bad_entry: Option<String>,
    steps: u64,
    line: Option<u32>,
    position: u32,
    instruction: String,
    output: String,
    accumulator: Option<Shown>,
    variables: Vec<Shown>,
    cells: Vec<Shown>,
    columns: u32,
}

fn run(parsed: &Parsed, request: &Request) -> Snapshot {
    let inspector = Inspector::new(&parsed.source, &parsed.ast);
    let limit =
        request.limit.or(inspector.program.step_limit).unwrap_or(MOST_STEPS).min(MOST_STEPS);
    let input = format!("{}\n", request.input).into_bytes();
    let mut session = Session::new(&inspector, input, request.input_is_closed);
    let (phase, message) = advance(&mut session, request.steps.unwrap_or(u64::MAX), limit);

    session.output.truncate(MOST_OUTPUT);
    let output = String::from_utf8_lossy(&session.output).into_owned();
    let (steps, position, now) = (session.steps(), session.position(), session.state().clone());
    let bad_entry = session.ending.as_ref().and_then(|ending| ending.bad_entry.clone());
    session.back(1);
    let show = |item| Shown {
        name: inspector.name(item),
        value: inspector.shown(&now, item),
        changed: inspector.differs(session.state(), &now, item),
    };
    let all = |kind: fn(&Item) -> bool| {
        inspector.items().filter(kind).take(MOST_SHOWN).map(show).collect::<Vec<_>>()
    };
    Snapshot {
        phase,
        message,
        bad_entry,
        steps,
        line: inspector.line_at(position),
        position,
        instruction: inspector.instruction(&now, position),
        output,
        accumulator: all(|item| *item == Item::Accumulator).pop(),
        variables: all(|item| matches!(item, Item::Variable(_))),
        cells: all(|item| matches!(item, Item::Cell(_))),
        columns: inspector.program.memory.layout.map_or(10, |layout| layout.radix),
    }
}

fn advance(session: &mut Session, goal: u64, limit: u64) -> (Phase, String) {
    let start = Instant::now();
    loop {
        let progress =
            session.forward(STRIDE.min(goal.min(limit) - session.steps().min(goal.min(limit))));
        // The page shows the machine itself, so it has no use for the dumps of `debug`.
        session.dumps.clear();
        return match &session.ending {
            _ if session.output.len() > MOST_OUTPUT => (
                Phase::Capped,
                format!("The output is over the playground's cap of {} KiB.", MOST_OUTPUT >> 10),
            ),
            Some(ending) if ending.status == Status::Halted => (Phase::Halted, String::new()),
            Some(ending) => {
                (Phase::Fault, ending.message.split("\n\n").next().unwrap_or_default().to_owned())
            }
            None if progress == Progress::NeedsInput => (Phase::NeedsInput, String::new()),
            None if session.steps() >= goal => (Phase::Paused, String::new()),
            None if session.steps() >= limit => (
                Phase::StepLimit,
                format!(
                    "The step limit of {limit} was reached. It can be raised above, up to {MOST_STEPS}."
                ),
            ),
            None if start.elapsed() > LONGEST_RUN => {
                (Phase::Capped, format!("The run is over the playground's cap of {LONGEST_RUN:?}."))
            }
            None => continue,
        };
    }
}
