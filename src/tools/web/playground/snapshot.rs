//! A run where it stands, as the page shows it.

use std::sync::Arc;

use serde::Serialize;

use super::caps::{LONGEST_RUN, MOST_OUTPUT, MOST_STEPS};
use super::contents::Contents;
use super::story::{Sequel, Story, counter_at};
use super::wording;
use crate::runtime::report::Status;
use crate::source::printable;
use crate::tools::debug::{Ending, Inspector, Item, Rewindable};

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
    /// The address or the line that runs next.
    counter: String,
    /// The entry that the program will read next, if it has been given.
    next_input: Option<String>,
    #[serde(flatten)]
    contents: Contents,
    story: Story,
}

impl Snapshot {
    /// `edited` is what the user has changed since the last step.
    pub fn of(session: &mut Rewindable<Arc<Inspector>>, stop: Stop, edited: Option<Item>) -> Self {
        let (before, step) = session.last_step();
        let (inspector, now, position) = (&*session.inspector, session.state(), session.position());
        let sequel = match &session.ending {
            Some(ending) => Sequel::End(ending.status),
            None => Sequel::Position(position),
        };
        let mut story = match &step {
            Some(step) => Story::of(inspector, &before, step, sequel),
            None => Story::without_step(inspector, session.steps(), sequel),
        };
        if let Some(item) = edited {
            story = story.after_edit(inspector, now, item);
        }
        let running = [step.map_or(position, |step| step.position), position];
        let contents = Contents::of(inspector, &before, now, running, &story.items);
        let unread = String::from_utf8_lossy(session.unread_input());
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
            counter: counter_at(inspector, position),
            next_input: unread.split_whitespace().next().map(|entry| printable(entry, 20)),
            contents,
            story,
        }
    }
}

fn describe(stop: &Stop, ending: Option<&Ending>) -> (Phase, String) {
    match stop {
        Stop::Paused | Stop::Breakpoint | Stop::BadEdit(_) => (Phase::Paused, String::new()),
        Stop::NeedsInput => (Phase::NeedsInput, String::new()),
        Stop::Ended => match ending.filter(|ending| ending.status != Status::Halted) {
            None => (Phase::Halted, String::new()),
            Some(fault) => (Phase::Fault, wording::fault(&fault.message)),
        },
        Stop::StepLimit(MOST_STEPS) => (
            Phase::StepLimit,
            format!(
                "The playground stops at {MOST_STEPS} steps. The program may be in an endless loop."
            ),
        ),
        Stop::StepLimit(limit) => (
            Phase::StepLimit,
            format!(
                "The step limit of {limit} was reached. It can be raised with the option “Step limit”, up to {MOST_STEPS}."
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
        assert!(!advice(MOST_STEPS).contains("raise") && advice(MOST_STEPS).contains("endless"));
    }
}
