//! Runs one case on everything, at every step limit.

use std::io::Write;
use std::process::{Command, Stdio};

use toycc::{Dialect, Language, Model, OptLevel, Options, Runner, Source, StepLimit, Streams};

use crate::model::{self, Run};
use crate::{Case, wasm_engine};

pub const REJECTED: &str = "the program was rejected";
/// A longer run is tried at the limits near its start and end, and at some between.
const EVERY_LIMIT_UP_TO: usize = 200;

#[derive(Debug, PartialEq)]
struct Seen {
    output: String,
    messages: String,
    status: u8,
    steps: Option<u64>,
}

fn see(runner: &Runner, input: &str, limit: Option<usize>) -> Seen {
    let (mut input, mut output, mut messages) = (input.as_bytes(), Vec::new(), Vec::new());
    let streams = Streams::new(&mut input, &mut output, &mut messages);
    let outcome = match limit {
        Some(limit) => runner.run_with_limit(streams, limit as u64).unwrap(),
        None => runner.run(streams),
    };
    let [output, messages] = [output, messages].map(|bytes| String::from_utf8(bytes).unwrap());
    Seen { output, messages, status: outcome.status.code(), steps: outcome.steps }
}

pub fn flags(case: &Case) -> Vec<String> {
    let mut flags = vec![format!("--lang={:?}", case.language)];
    flags.extend(case.precise.then(|| "--precise".into()));
    if matches!(case.language, Language::Sml | Language::Simple) {
        let machine = &case.machine;
        flags
            .extend([format!("--machine={}", machine.name), format!("--memory={}", machine.cells)]);
        let switches = [
            (machine.float, "--float"),
            (machine.zero_is_nop, "--zero-is-nop"),
            (machine.wraps, "--overflow=wrap"),
            (machine.unpacked, "--strings=unpacked"),
            (!machine.opcodes.is_empty(), &format!("--opcodes={}", machine.opcodes.join(","))),
        ];
        flags.extend(switches.into_iter().filter(|it| it.0).map(|it| it.1.to_owned()));
    }
    flags
}

fn dialect(case: &Case) -> Dialect {
    let (mut dialect, machine) = (Dialect::default(), &case.machine);
    (dialect.language, dialect.precise) = (Some(case.language), case.precise);
    let models = [
        ("classic", Model::Classic),
        ("large", Model::Large),
        ("uvsim", Model::Uvsim),
        ("wide", Model::Wide),
        ("indexed", Model::Indexed),
        ("hex", Model::Hex),
    ];
    dialect.sml.machine = models.into_iter().find(|it| it.0 == machine.name).map(|it| it.1);
    (dialect.sml.memory, dialect.sml.float, dialect.sml.zero_is_nop) =
        (Some(machine.cells as u16), machine.float, machine.zero_is_nop);
    (dialect.sml.overflow_wraps, dialect.sml.unpacked_strings) = (machine.wraps, machine.unpacked);
    dialect.sml.opcodes =
        (!machine.opcodes.is_empty()).then(|| machine.opcodes.join(",").parse().unwrap());
    dialect
}

fn options(level: OptLevel, max_steps: StepLimit) -> Options {
    let mut options = Options::default();
    (options.level, options.max_steps, options.dump) = (level, max_steps, true);
    options
}

/// Gives the status of the longest run, or the first disagreement. `seed` picks the costlier extras.
pub fn compare(case: &Case, seed: u64) -> Result<u8, String> {
    let attempt = std::panic::catch_unwind(|| compare_all(case, seed));
    attempt.unwrap_or_else(|_| Err("a panic".into()))
}

fn compare_all(case: &Case, seed: u64) -> Result<u8, String> {
    let mut random = fastrand::Rng::with_seed(!seed);
    let (text, input) = (case.lines.join("\n"), case.input.join("\n"));
    let parsed =
        toycc::parse(&Source::new("p", &text).unwrap(), &dialect(case)).map_err(|_| REJECTED)?;
    let most = StepLimit::Steps(case.most_steps as u64);
    let [unoptimised, optimised] =
        [OptLevel::O0, OptLevel::O2].map(|level| parsed.lower(&options(level, most)));
    let reference = unoptimised.plain_interpreter();
    let mut engines = vec![
        ("the plain interpreter at -O2", optimised.plain_interpreter()),
        ("the bytecode interpreter at -O0", unoptimised.interpreter()),
        ("the bytecode interpreter at -O2", optimised.interpreter()),
        ("native code at -O0", unoptimised.compile().unwrap()),
        ("native code at -O2", optimised.compile().unwrap()),
        ("WebAssembly at -O0", wasm_engine::of(&unoptimised)),
        ("WebAssembly at -O2", wasm_engine::of(&optimised)),
    ];
    if random.u32(..16) == 0 && case.language != Language::Ir {
        let reread =
            toycc::parse(&Source::new("p.ir", optimised.to_string()).unwrap(), &Dialect::default())
                .map_err(|it| format!("the IR does not parse: {it}"))?;
        engines
            .push(("the IR read back", reread.lower(&options(OptLevel::O2, most)).interpreter()));
        // Only the passes make some instructions, so this is how the plain translation meets them.
        let plainly_translated = reread.lower(&options(OptLevel::O0, most)).compile().unwrap();
        engines.push(("the IR read back, as native code at -O0", plainly_translated));
    }

    let (run, whole) = (model::run(case), see(&reference, &input, None));
    let length = whole.steps.unwrap() as usize;
    let is_tried = |limit: &usize| {
        length <= EVERY_LIMIT_UP_TO
            || *limit < 40
            || limit + 40 > length
            || random.usize(..length) < 40
    };
    for limit in (0..=(length + 1).min(case.most_steps)).filter(is_tried).collect::<Vec<_>>() {
        let expected = see(&reference, &input, Some(limit));
        if let Some(run) = &run {
            check_against_model(run, limit, &expected).map_err(|it| {
                format!(
                    "with limit {limit}, the model has {it}, but the plain interpreter gives {expected:#?}"
                )
            })?;
        }
        for (name, runner) in &engines {
            same(
                &format!("{name}, with limit {limit},"),
                &see(runner, &input, Some(limit)),
                &expected,
            )?;
        }
    }

    if whole.status != 4 && random.u32(..4) == 0 {
        let uncounted = parsed.lower(&options(OptLevel::O2, StepLimit::None));
        for (name, runner) in [
            ("native code with no counter", uncounted.compile().unwrap()),
            ("WebAssembly with no counter", wasm_engine::of(&uncounted)),
        ] {
            same(name, &Seen { steps: whole.steps, ..see(&runner, &input, None) }, &whole)?;
        }
    }
    if random.u32(..128) == 0 || seed < 24 {
        compare_processes(case, &text, &input, &whole)?;
    }
    Ok(whole.status)
}

fn same(who: &str, seen: &Seen, expected: &Seen) -> Result<(), String> {
    if seen == expected {
        Ok(())
    } else {
        Err(format!("{who} gives {seen:#?}, but the plain interpreter gives {expected:#?}"))
    }
}

fn check_against_model(run: &Run, limit: usize, seen: &Seen) -> Result<(), String> {
    let (status, steps, output, dumps, line) = match run.steps.get(limit) {
        Some(next) => (
            4,
            limit,
            &run.output[..next.output_before],
            &run.dumps[..next.dumps_before],
            next.line,
        ),
        None => (
            run.status,
            run.steps.len(),
            &*run.output,
            &*run.dumps,
            run.steps.last().and_then(|it| it.line).filter(|_| run.status != 0),
        ),
    };
    let dumps_seen: Vec<&str> = seen
        .messages
        .split("\nREGISTERS:\n")
        .skip(1)
        .map(|it| it.split("error: ").next().unwrap())
        .collect();
    let names_line = line.is_none_or(|line| seen.messages.contains(&format!("--> p:{line}\n")));
    let dumps_agree = dumps_seen
        .iter()
        .map(|it| it.split_whitespace().collect::<Vec<_>>().join(" "))
        .eq(dumps.iter().cloned());
    let agrees = (status, Some(steps as u64), output) == (seen.status, seen.steps, &seen.output)
        && names_line
        && dumps_agree;
    if agrees {
        Ok(())
    } else {
        Err(format!(
            "status {status}, {steps} steps, line {line:?}, output {output:?}, dumps {dumps:?}"
        ))
    }
}

/// A real executable, and the debugger's way of running, which has a lowering of its own.
fn compare_processes(case: &Case, text: &str, input: &str, whole: &Seen) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p"), text).unwrap();
    for (verb, extra) in [("build", "--run"), ("run", "--profile")] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_toycc"));
        command
            .args([
                verb,
                "p",
                extra,
                "--quiet",
                "--dump",
                "--stats",
                &format!("--max-steps={}", case.most_steps),
            ])
            .args(flags(case));
        let mut child = command
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let done = child.wait_with_output().unwrap();
        let [output, errors] =
            [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let (messages, rest) = errors.rsplit_once("steps: ").unwrap_or((&errors, ""));
        let steps = rest.lines().next().and_then(|steps| steps.parse().ok());
        let seen = Seen {
            output,
            messages: messages.to_owned(),
            status: done.status.code().unwrap_or(255) as u8,
            steps,
        };
        same(&format!("`toycc {verb} {extra}`"), &seen, whole)?;
    }
    Ok(())
}
