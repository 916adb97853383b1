//! `--trace` and `--profile`: an ordinary run, looked at after every step.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use super::{Inspector, Item};
use crate::engine::interpreter::{State, slot};
use crate::runtime::frame;
use crate::runtime::host::Host;
use crate::runtime::options::RunOptions;
use crate::runtime::report::{Outcome, Status};
use crate::runtime::services::Runtime;

/// Of a terminal. What does not fit in a row goes below it.
const WIDTH: usize = 80;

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
    let mut state = interpreter.start_stepping(options.fuel);
    let mut exit = interpreter.resume(&mut state, &mut runtime);
    let mut tracer = watching.trace.then(|| Tracer::new(inspector, state.clone()));
    let (mut counts, mut written) = (BTreeMap::<u32, u64>::new(), Vec::new());
    while let Some(position) = interpreter.paused_at(exit, &state).filter(|_| state.withheld() > 0)
    {
        let (left, step) = (state.withheld(), options.fuel - state.withheld() + 1);
        written.clear();
        exit = interpreter
            .advance_noting(&mut state, &mut runtime, exit, 1, |word| written.push(word));
        *counts.entry(position).or_default() += (left - state.withheld()) as u64;
        if let Some(tracer) = &mut tracer {
            runtime.host.report(&tracer.row(step, position, &state, &written));
            // Keeps the output in its place in the trace. A failure comes back at the next write.
            let _ = runtime.host.flush();
            if !runtime.host.is_heard() {
                return Outcome { status: Status::Halted, steps: Some(step as u64) };
            }
        }
    }
    state.add_fuel(state.withheld());
    let outcome = runtime.finish(exit, &state.frame, options);
    if watching.profile {
        host.report(&profile(inspector, &counts));
    }
    outcome
}

/// Says what each step changed. It looks only at the words that the step wrote, however large memory is.
struct Tracer<'a> {
    inspector: &'a Inspector,
    /// As it was before the step.
    before: State,
    /// Which variables depend on each word of the frame.
    variables: HashMap<usize, Vec<Item>>,
}

impl<'a> Tracer<'a> {
    fn new(inspector: &'a Inspector, before: State) -> Self {
        let mut variables = HashMap::<usize, Vec<Item>>::new();
        for (index, symbol) in inspector.symbols.variables.iter().enumerate() {
            for var in
                [Some(symbol.value), symbol.stamp, inspector.symbols.epoch].into_iter().flatten()
            {
                variables
                    .entry(slot(&inspector.program, var))
                    .or_default()
                    .push(Item::Variable(index));
            }
        }
        Self { inspector, before, variables }
    }

    fn row(&mut self, step: i64, position: u32, after: &State, written: &[usize]) -> String {
        let inspector = self.inspector;
        let line = inspector.line_at(position).map_or("-".into(), |line| line.to_string());
        let instruction = inspector.instruction(&self.before, position);
        let changes = inspector.changes(&self.before, after, self.items_in(written).into_iter());
        written.iter().for_each(|&word| self.before.frame[word] = after.frame[word]);
        // Names take more room than addresses.
        let width = if inspector.symbols.cells.is_empty() { 24 } else { 34 };
        wrapped(&format!("{step:6}  line {line:4} {instruction:width$}"), &changes)
    }

    /// The accumulator, which is always shown, and whatever those words hold.
    fn items_in(&self, words: &[usize]) -> Vec<Item> {
        let mut items =
            Vec::from_iter(self.inspector.symbols.accumulator.map(|_| Item::Accumulator));
        for word in words {
            items.extend(self.variables.get(word).into_iter().flatten());
            items.extend(
                word.checked_sub(frame::MEMORY).and_then(|address| self.inspector.item_at(address)),
            );
        }
        items.sort();
        items.dedup();
        items
    }
}

/// The changes follow `start`, with commas between them, on as many lines as they need.
fn wrapped(start: &str, changes: &[String]) -> String {
    const INDENT: usize = 42;
    let (mut text, mut column) = (start.to_owned(), start.chars().count());
    for (index, change) in changes.iter().enumerate() {
        let piece = format!(" {change}{}", if index + 1 < changes.len() { "," } else { "" });
        let length = piece.chars().count();
        if column + length > WIDTH {
            column = INDENT.min(WIDTH.saturating_sub(length));
            text = format!("{}\n{:column$}", text.trim_end(), "");
        }
        text += &piece;
        column += length;
    }
    format!("{}\n", text.trim_end())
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
