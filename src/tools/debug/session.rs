//! A run that can go backwards.
//!
//! A program does the same again given the same input. So the session keeps the input it was fed and a
//! checkpoint every so often, and goes back by replaying from the last checkpoint before the goal.

use std::collections::VecDeque;
use std::ops::Deref;

use super::retrace::{Retraced, retrace};
use super::{Inspector, Item};
use crate::engine::interpreter::State;
use crate::ir::Number;
use crate::runtime::host::{Host, HostError};
use crate::runtime::input::Reader;
use crate::runtime::options::{NO_LIMIT, RunOptions};
use crate::runtime::report::Status;
use crate::runtime::services::Runtime;
use crate::tools::capture::Capture;

/// How many steps back it can always go.
pub const HISTORY: u64 = 2_000_000;
/// The fewest steps between checkpoints. A larger frame gets more, which bounds their total size.
const INTERVAL: u64 = 10_000;
/// The most words that checkpoints may hold, once any are made out of turn.
const MOST_WORDS_KEPT: usize = 8 << 20;
/// The most that one move may print before the run is ended, if nobody takes it.
const MOST_UNTAKEN: usize = 16 << 20;
/// Fuel for the end of a run. There is no limit here, so no fault may lose to one.
const PLENTY: i64 = 1 << 32;
/// The steps that there are to hand out.
const ALLOWANCE: i64 = NO_LIMIT - PLENTY;

#[derive(Clone)]
struct Moment {
    state: State,
    exit: u32,
    reader: Reader,
    steps: u64,
    input_used: usize,
    lines_printed: u64,
    bytes_printed: usize,
}

pub struct Ending {
    pub status: Status,
    /// The fault's message, and its dump.
    pub message: String,
    /// Of the last step.
    pub position: u32,
    /// What was wrong with the input, if that is what ended the run.
    pub bad_entry: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Moved,
    /// The next step cannot run until the session is fed, or its input is closed.
    NeedsInput,
    Ended,
}

pub type Session<'a> = Rewindable<&'a Inspector>;

/// A session that borrows its inspector, or else shares it so that it can be kept for later.
pub struct Rewindable<Held> {
    pub inspector: Held,
    now: Moment,
    checkpoints: VecDeque<Moment>,
    pub ending: Option<Ending>,
    input: Vec<u8>,
    pub input_is_closed: bool,
    /// What has been printed and not yet taken: the output, and the dumps of SML's `debug`.
    pub output: Vec<u8>,
    pub dumps: String,
}

impl<Held: Deref<Target = Inspector>> Rewindable<Held> {
    /// Stands just before the first step.
    pub fn new(inspector: Held, input: Vec<u8>, input_is_closed: bool) -> Self {
        let state = inspector.interpreter.start_stepping(ALLOWANCE);
        let now = Moment {
            state,
            exit: 0,
            reader: Reader::default(),
            steps: 0,
            input_used: 0,
            lines_printed: 0,
            bytes_printed: 0,
        };
        let (checkpoints, output, dumps) = Default::default();
        let mut session = Self {
            inspector,
            now,
            checkpoints,
            ending: None,
            input,
            input_is_closed,
            output,
            dumps,
        };
        // Only hand-written IR can read before its first step, and then there is no step to wait at.
        session.input_is_closed = true;
        session.run(0);
        session.input_is_closed = input_is_closed;
        session.checkpoints.extend(session.ending.is_none().then(|| session.now.clone()));
        session
    }

    pub fn state(&self) -> &State {
        &self.now.state
    }

    pub fn steps(&self) -> u64 {
        self.now.steps
    }

    /// How much has been read, in bytes, and printed, in lines.
    pub fn traffic(&self) -> (usize, u64) {
        (self.now.input_used, self.now.lines_printed)
    }

    pub fn bytes_printed(&self) -> usize {
        self.now.bytes_printed
    }

    /// Of the next step, or if the run has ended, of the last.
    pub fn position(&self) -> u32 {
        let next =
            || self.inspector.interpreter.paused_at(self.now.exit, &self.now.state).unwrap_or(0);
        self.ending.as_ref().map_or_else(next, |ending| ending.position)
    }

    pub fn feed(&mut self, line: &str) {
        self.input.extend(line.bytes().chain(*b"\n"));
    }

    pub fn drop_unread_input(&mut self) {
        self.input.truncate(self.now.input_used);
    }

    pub fn set(&mut self, item: Item, value: Number) {
        self.inspector.set(&mut self.now.state, item, value);
        self.mark_this_moment();
    }

    /// Makes it quick to come back here. If that is asked too often, the history gets shorter.
    pub fn checkpoint(&mut self) {
        if self.ending.is_none() {
            self.mark_this_moment();
            let most = (MOST_WORDS_KEPT / self.now.state.frame.len()).clamp(2, 1000);
            self.checkpoints.drain(..self.checkpoints.len().saturating_sub(most));
        }
    }

    fn mark_this_moment(&mut self) {
        self.checkpoints.pop_back_if(|last| last.steps == self.now.steps);
        self.checkpoints.push_back(self.now.clone());
    }

    pub fn forward(&mut self, steps: u64) -> Progress {
        let interval = INTERVAL.max(self.now.state.frame.len() as u64);
        let goal = self.now.steps.saturating_add(steps);
        while self.now.steps < goal && self.ending.is_none() {
            let due = self.checkpoints.back().map_or(0, |last| last.steps) + interval;
            // IR's `afford` counts many steps at once, and may have leapt past it.
            let due = due.max(self.now.steps + 1);
            if self.run(goal.min(due) - self.now.steps) == Progress::NeedsInput {
                self.back(1);
                return Progress::NeedsInput;
            }
            if self.now.steps >= due && self.ending.is_none() {
                self.checkpoints.push_back(self.now.clone());
                while self.checkpoints.get(1).is_some_and(|second| second.steps + HISTORY <= due) {
                    self.checkpoints.pop_front();
                }
            }
        }
        if self.ending.is_some() { Progress::Ended } else { Progress::Moved }
    }

    /// Returns how many steps it went, which is fewer if the history ends first.
    pub fn back(&mut self, steps: u64) -> u64 {
        let Some(oldest) = self.checkpoints.front().map(|it| it.steps).filter(|_| steps > 0) else {
            return 0;
        };
        let (from, goal) = (self.now.steps, self.now.steps.saturating_sub(steps).max(oldest));
        self.checkpoints.truncate(self.checkpoints.partition_point(|it| it.steps <= goal));
        self.now.clone_from(&self.checkpoints[self.checkpoints.len() - 1]);
        self.ending = None;
        self.replay_to(goal);
        from - goal
    }

    /// The state a step ago, and what that step did, without going back. Where the history begins,
    /// it is the present state.
    pub fn last_step(&mut self) -> (State, Option<Retraced>) {
        let goal = self.now.steps.saturating_sub(1);
        let Some(start) = self.checkpoints.iter().rfind(|moment| moment.steps <= goal) else {
            return (self.now.state.clone(), None);
        };
        let present = std::mem::replace(&mut self.now, start.clone());
        let ending = self.ending.take();
        self.replay_to(goal);
        let position = self.position();
        self.ending = ending;
        let before = std::mem::replace(&mut self.now, present);
        // IR's `afford` counts many steps at once, so there may be no moment just before this one.
        if before.steps + 1 != self.now.steps {
            return (before.state, None);
        }
        let input = &self.input[before.input_used..self.now.input_used];
        let step = retrace(&self.inspector, &before.state, position, before.reader, input);
        (before.state, Some(step))
    }

    /// The input that is still to be read.
    pub fn unread_input(&self) -> &[u8] {
        &self.input[self.now.input_used..]
    }

    /// Runs steps that have run before, and so shows nothing of what they print.
    fn replay_to(&mut self, goal: u64) {
        let untaken = (std::mem::take(&mut self.output), std::mem::take(&mut self.dumps));
        while self.now.steps < goal && self.ending.is_none() {
            self.run((goal - self.now.steps).min(16));
            self.output.clear();
            self.dumps.clear();
        }
        (self.output, self.dumps) = untaken;
    }

    fn run(&mut self, steps: u64) -> Progress {
        let interpreter = &self.inspector.interpreter;
        let Moment { state, exit, reader, steps: done, input_used, lines_printed, bytes_printed } =
            &mut self.now;
        let (output, dumps) = (&mut self.output, &mut self.dumps);
        let mut tape = Tape {
            input: &self.input,
            input_used,
            is_closed: self.input_is_closed,
            is_starved: false,
            output,
            lines_printed,
            bytes_printed,
            dumps,
        };
        let mut runtime = Runtime::new(&mut tape, interpreter.description());
        runtime.reader = *reader;
        *exit = match steps {
            0 => interpreter.resume(state, &mut runtime),
            _ => interpreter.advance(state, &mut runtime, *exit, steps as i64),
        };
        (*reader, *done) = (runtime.reader, (ALLOWANCE - state.withheld()) as u64);
        if interpreter.paused_at(*exit, state).is_some() {
            return Progress::Moved;
        }

        state.add_fuel(PLENTY);
        let mut message = Capture::new(&[], 0);
        runtime.host = &mut message;
        let bad_entry = runtime.bad_entry().map(|cause| cause.to_string());
        let outcome = runtime.finish(
            *exit,
            &state.frame,
            RunOptions { fuel: *done as i64 + PLENTY, dump: false, stats: false },
        );
        *done = outcome.steps.unwrap_or(0);
        if tape.is_starved {
            return Progress::NeedsInput;
        }
        let position = interpreter.position_of(*exit, state);
        self.ending =
            Some(Ending { status: outcome.status, message: message.messages, position, bad_entry });
        Progress::Ended
    }
}

/// The session's input and output, as the runtime's host.
struct Tape<'a> {
    input: &'a [u8],
    input_used: &'a mut usize,
    is_closed: bool,
    is_starved: bool,
    output: &'a mut Vec<u8>,
    lines_printed: &'a mut u64,
    bytes_printed: &'a mut usize,
    dumps: &'a mut String,
}

impl Host for Tape<'_> {
    fn input(&mut self) -> Result<&[u8], HostError> {
        let unread = &self.input[*self.input_used..];
        self.is_starved = unread.is_empty() && !self.is_closed;
        if self.is_starved { Err(HostError::Abandoned) } else { Ok(unread) }
    }

    fn consume(&mut self, count: usize) {
        *self.input_used += count;
    }

    fn write(&mut self, text: &[u8]) -> Result<(), HostError> {
        *self.lines_printed += u64::from(text.ends_with(b"\n"));
        *self.bytes_printed += text.len();
        self.output.extend_from_slice(text);
        self.flush()
    }

    fn flush(&mut self) -> Result<(), HostError> {
        if self.output.len() + self.dumps.len() > MOST_UNTAKEN {
            Err(HostError::Abandoned)
        } else {
            Ok(())
        }
    }

    fn report(&mut self, text: &str) {
        *self.dumps += text;
    }
}
