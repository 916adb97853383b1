//! A run where it stands, as the page shows it.

use std::sync::Arc;

use serde::Serialize;

use super::caps::{LONGEST_RUN, MOST_OUTPUT, MOST_STEPS};
use crate::runtime::report::Status;
use crate::tools::debug::{Ending, Inspector, Item, Rewindable};

/// Of variables, and of cells.
const MOST_SHOWN: usize = 10_000;

/// Why a run stands where it does.
#[derive(PartialEq)]
pub enum Stop {
    Paused,
    Breakpoint,
    BadEdit(String),
    NeedsInput,
    Ended,
    StepLimit(u64),
    OutputCap,
    TimeCap,
}

#[derive(Serialize)]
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
    /// By the last step, or since.
    changed: bool,
}

#[derive(Serialize)]
pub struct Snapshot {
    phase: Phase,
    message: String,
    bad_entry: Option<String>,
    bad_edit: Option<String>,
    at_breakpoint: bool,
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

impl Snapshot {
    pub fn of(session: &mut Rewindable<Arc<Inspector>>, stop: Stop) -> Self {
        let before = session.state_a_step_ago();
        let (inspector, now, position) = (&session.inspector, session.state(), session.position());
        let show = |item| Shown {
            name: inspector.name(item),
            value: inspector.shown(now, item),
            changed: inspector.differs(&before, now, item),
        };
        let mut accumulator = None;
        let mut variables = Vec::new();
        let mut cells = Vec::new();
        for item in inspector.items() {
            // An array gets a box for each element that is in use.
            let is_in_use = !inspector.is_blank(now, item) || !inspector.is_blank(&before, item);
            let has_box = match item {
                Item::Accumulator => false,
                Item::Cell(_) => inspector.is_variable(item) && is_in_use,
                Item::IndexRegister | Item::Variable(_) | Item::Element(..) | Item::String(_) => {
                    is_in_use
                }
            };
            if has_box && variables.len() < MOST_SHOWN {
                variables.push(show(item));
            }
            if item == Item::Accumulator {
                accumulator = Some(show(item));
            } else if matches!(item, Item::Cell(_)) && cells.len() < MOST_SHOWN {
                cells.push(show(item));
            }
        }
        let (phase, message) = describe(&stop, session.ending.as_ref());
        let output = session.output.get(..MOST_OUTPUT).unwrap_or(&session.output);
        Self {
            phase,
            message,
            bad_entry: session.ending.as_ref().and_then(|ending| ending.bad_entry.clone()),
            at_breakpoint: stop == Stop::Breakpoint,
            bad_edit: if let Stop::BadEdit(reason) = stop { Some(reason) } else { None },
            steps: session.steps(),
            line: inspector.line_at(position),
            position,
            instruction: inspector.instruction(now, position),
            output: String::from_utf8_lossy(output).into_owned(),
            accumulator,
            variables,
            cells,
            columns: inspector.program.memory.layout.map_or(10, |layout| layout.radix),
        }
    }
}

fn describe(stop: &Stop, ending: Option<&Ending>) -> (Phase, String) {
    match stop {
        Stop::Paused | Stop::Breakpoint | Stop::BadEdit(_) => (Phase::Paused, String::new()),
        Stop::NeedsInput => (Phase::NeedsInput, String::new()),
        Stop::Ended => match ending.filter(|ending| ending.status != Status::Halted) {
            None => (Phase::Halted, String::new()),
            Some(fault) => {
                let without_dump = fault.message.split("\n\n").next().unwrap_or_default();
                (Phase::Fault, without_dump.to_owned())
            }
        },
        Stop::StepLimit(MOST_STEPS) => (
            Phase::StepLimit,
            format!(
                "The playground stops at {MOST_STEPS} steps. If the program is not in an endless \
                 loop, `toycc run --max-steps none` lets it finish."
            ),
        ),
        Stop::StepLimit(limit) => (
            Phase::StepLimit,
            format!(
                "The step limit of {limit} was reached. It can be raised under Options, up to {MOST_STEPS}."
            ),
        ),
        Stop::OutputCap => (
            Phase::Capped,
            format!("The output is over the playground's cap of {} KiB.", MOST_OUTPUT >> 10),
        ),
        Stop::TimeCap => {
            (Phase::Capped, format!("The run is over the playground's cap of {LONGEST_RUN:?}."))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raising_the_limit_is_advised_only_where_it_can_be_raised() {
        let advice = |limit| describe(&Stop::StepLimit(limit), None).1;
        assert!(advice(MOST_STEPS - 1).contains("can be raised"));
        assert!(!advice(MOST_STEPS).contains("raise") && advice(MOST_STEPS).contains("toycc run"));
    }
}
