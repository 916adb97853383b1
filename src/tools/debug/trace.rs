//! `--trace` and `--profile`: an ordinary run, looked at after every step.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::Inspector;
use crate::runtime::host::Host;
use crate::runtime::options::RunOptions;
use crate::runtime::report::{Outcome, Status};
use crate::runtime::services::Runtime;

#[derive(Clone, Copy)]
pub struct Watching {
    pub trace: bool,
    pub profile: bool,
}

pub fn run_watched(
    inspector: &Inspector,
    watching: Watching,
    host: &mut dyn Host,
    options: RunOptions,
) -> Outcome {
    let interpreter = &inspector.interpreter;
    let mut runtime = Runtime::new(host, interpreter.description());
    let mut state = interpreter.start();
    let mut before = state.clone();
    let mut counts = BTreeMap::<u32, u64>::new();
    let mut exit = interpreter.resume(&mut state, &mut runtime);
    let mut steps = 0;
    while let Some(position) = interpreter.paused_at(exit, &state).filter(|_| steps < options.fuel)
    {
        if watching.trace {
            before.clone_from(&state);
        }
        steps += 1;
        *counts.entry(position).or_default() += 1;
        exit = interpreter.advance(&mut state, &mut runtime, exit, 1);
        if watching.trace {
            let line = inspector.line_at(position).map_or("-".into(), |line| line.to_string());
            let (instruction, summary) =
                (inspector.instruction(&before, position), inspector.summary(&before, &state));
            let row = format!("{steps:6}  line {line:4} {instruction:32} {summary}");
            runtime.host.report(&format!("{}\n", row.trim_end()));
            // Keeps the output in its place in the trace. A failure comes back at the next write.
            let _ = runtime.host.flush();
            if !runtime.host.is_heard() {
                return Outcome { status: Status::Halted, steps: Some(steps as u64) };
            }
        }
    }
    state.add_fuel(options.fuel - steps);
    let outcome = runtime.finish(exit, &state.frame, options);
    if watching.profile {
        host.report(&profile(inspector, &counts));
    }
    outcome
}

fn profile(inspector: &Inspector, by_position: &BTreeMap<u32, u64>) -> String {
    let mut by_line = BTreeMap::<Option<u32>, u64>::new();
    by_position.iter().for_each(|(&position, &count)| {
        *by_line.entry(inspector.line_at(position)).or_default() += count
    });
    let total = by_position.values().sum::<u64>().max(1);
    let mut table = format!("{:>12} {:>6} {:>5}\n", "steps", "share", "line");
    let lines =
        inspector.program.origin.lines.iter().map(|(&line, text)| (Some(line), text.as_str()));
    for (line, text) in lines
        .chain(by_line.contains_key(&None).then_some((None, "(cells that the file does not fill)")))
    {
        let count = by_line.get(&line).copied().unwrap_or(0);
        let line = line.map_or("-".into(), |line| line.to_string());
        let _ = writeln!(
            table,
            "{count:12} {:5.1}% {line:>5}  {text}",
            100.0 * count as f64 / total as f64
        );
    }
    table
}
