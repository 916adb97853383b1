//! Takes a run to the step that the page asks for.
//!
//! A request describes the whole run: the program, its input, and the values edited on the way. The
//! last few runs are kept, so that the next request usually costs only the steps in between. One
//! that has been dropped is run again from its start, and the page cannot tell the difference.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use serde::Deserialize;

use super::Refusal;
use super::caps::{LONGEST_RUN, MOST_OUTPUT, MOST_STEPS};
use super::snapshot::{Snapshot, Stop};
use super::subject::{Answer, Record, Subject};
use crate::tools::clock;
use crate::tools::debug::{Inspector, Item, Progress, Rewindable};

/// Of the longest run, the part that is kept back for the last stride and for the answer.
const TIME_TO_ANSWER: Duration = Duration::from_millis(250);
/// The most steps between looks at the clock and the output.
const LONGEST_STRIDE: u64 = 256;
/// Going back replays from a checkpoint, so slow steps get one this often.
const CHECKPOINT_TIME: Duration = Duration::from_millis(10);
const MOST_RUNS_KEPT: usize = 8;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Request {
    #[serde(flatten)]
    subject: Subject,
    input: String,
    input_is_closed: bool,
    /// In the order in which they were made.
    edits: Vec<Edit>,
    /// How many steps to run, if not all.
    steps: Option<u64>,
    breakpoints: Option<Breakpoints>,
    /// The run pauses after this long, wherever it is.
    milliseconds: Option<u64>,
}

/// A value that the user changed after `step` steps.
#[derive(Clone, PartialEq, Deserialize)]
struct Edit {
    step: u64,
    name: String,
    value: String,
}

#[derive(Deserialize)]
struct Breakpoints {
    lines: BTreeSet<u32>,
    /// They count only once this many steps are done.
    from_step: u64,
}

/// The oldest first.
#[derive(Default)]
pub struct RecentRuns(Mutex<Vec<Run>>);

impl RecentRuns {
    pub fn answer(&self, mut request: Request) -> Result<Answer<Snapshot>, Refusal> {
        let started = clock::now();
        request.input.push('\n');
        let mut run = match self.take(&request.subject) {
            Some(run) => run,
            None => match request
                .subject
                .answer(|parsed, _| Ok(Inspector::new(&parsed.source, &parsed.ast)))?
            {
                Answer { diagnostics, result: Some(inspector) } => {
                    Run::new(&request, diagnostics, inspector)
                }
                Answer { diagnostics, result: None } => {
                    return Ok(Answer { diagnostics, result: None });
                }
            },
        };
        run.rewind_to_fit(&request);
        let stop = run.advance(&request, started);
        let edited = run.just_edited();
        let snapshot = Snapshot::of(&mut run.session, stop, edited);
        let answer = Answer { diagnostics: run.warnings.clone(), result: Some(snapshot) };
        self.keep(run);
        Ok(answer)
    }

    fn take(&self, subject: &Subject) -> Option<Run> {
        let mut runs = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = runs.iter().rposition(|run| run.subject == *subject)?;
        Some(runs.remove(index))
    }

    fn keep(&self, run: Run) {
        let mut runs = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if runs.len() == MOST_RUNS_KEPT {
            runs.remove(0);
        }
        runs.push(run);
    }
}

struct Run {
    subject: Subject,
    warnings: Vec<Record>,
    session: Rewindable<Arc<Inspector>>,
    /// All that the session has been fed.
    input: String,
    /// Those that have been made so far.
    edits: Vec<Edit>,
}

impl Run {
    fn new(request: &Request, warnings: Vec<Record>, inspector: Inspector) -> Self {
        let Request { subject, input, input_is_closed, .. } = request;
        let session = Rewindable::new(Arc::new(inspector), input.clone().into(), *input_is_closed);
        Self {
            subject: subject.clone(),
            warnings,
            session,
            input: input.clone(),
            edits: Vec::new(),
        }
    }

    fn restart(&mut self, request: &Request) {
        let inspector = Arc::clone(&self.session.inspector);
        self.session =
            Rewindable::new(inspector, request.input.clone().into(), request.input_is_closed);
        self.input.clone_from(&request.input);
        self.edits.clear();
    }

    /// Goes back to a step that the requested run passes through as well.
    fn rewind_to_fit(&mut self, request: &Request) {
        let agreed =
            self.edits.iter().zip(&request.edits).take_while(|(old, new)| old == new).count();
        let before_withdrawn_edit = match self.edits.get(agreed) {
            Some(Edit { step: 0, .. }) => return self.restart(request),
            withdrawn => withdrawn.map(|edit| edit.step - 1),
        };
        let at_new_edit = request.edits.get(agreed).map(|edit| edit.step);
        let at_first_breakpoint = request.breakpoints.as_ref().map(|watched| watched.from_step);
        let latest = [request.steps, before_withdrawn_edit, at_new_edit, at_first_breakpoint];
        let step = latest.into_iter().flatten().fold(self.session.steps(), u64::min);

        let distance = self.session.steps() - step;
        if !self.take_input(request) || self.session.back(distance) < distance {
            return self.restart(request);
        }
        let printed = self.session.bytes_printed();
        self.session.output.truncate(printed);
        self.edits.retain(|edit| edit.step <= step);
    }

    /// Fails unless the request's input is ours, or ours with more after it.
    fn take_input(&mut self, request: &Request) -> bool {
        let Some(more) = request.input.strip_prefix(&self.input) else { return false };
        if more.is_empty() && request.input_is_closed == self.session.input_is_closed {
            return true;
        }
        if self.session.input_is_closed || self.session.ending.is_some() {
            return false;
        }
        more.split_terminator('\n').for_each(|line| self.session.feed(line));
        self.session.input_is_closed = request.input_is_closed;
        self.input.clone_from(&request.input);
        true
    }

    fn advance(&mut self, request: &Request, started: Duration) -> Stop {
        let own_limit = self.session.inspector.program.step_limit;
        let limit = self.subject.limit.or(own_limit).unwrap_or(MOST_STEPS).min(MOST_STEPS);
        let goal = request.steps.unwrap_or(u64::MAX);
        let breakpoints =
            request.breakpoints.as_ref().and_then(|asked| self.on_instructions(asked));
        let breakpoints = breakpoints.as_ref();
        let slice = request.milliseconds.map_or(Duration::MAX, Duration::from_millis);
        // The slice starts now, so that even a program that is slow to compile gets somewhere.
        let slice_start = clock::now();
        let (mut last_checkpoint, mut stride) = (slice_start, 1);
        loop {
            if let Err(reason) = self.make_due_edits(&request.edits) {
                return Stop::BadEdit(reason);
            }
            let steps = self.session.steps();
            let stride_start = clock::now();
            if self.session.output.len() > MOST_OUTPUT {
                return Stop::OutputCap;
            } else if self.session.ending.is_some() {
                return Stop::Ended;
            } else if steps < limit && breakpoints.is_some_and(|watched| self.is_at(watched)) {
                return Stop::Breakpoint;
            } else if steps >= goal {
                return Stop::Paused;
            } else if steps >= limit {
                return Stop::StepLimit(limit);
            } else if stride_start - started > LONGEST_RUN - TIME_TO_ANSWER {
                return Stop::TimeCap;
            } else if stride_start - slice_start > slice {
                return Stop::Paused;
            }

            let next_edit = request.edits.get(self.edits.len()).map_or(u64::MAX, |edit| edit.step);
            let end = goal.min(limit).min(next_edit).min(steps + stride);
            if self.forward(end - steps, breakpoints) == Progress::NeedsInput {
                return Stop::NeedsInput;
            }
            let now = clock::now();
            let was_slow = now - stride_start > CHECKPOINT_TIME;
            stride = if was_slow { stride.div_ceil(2) } else { LONGEST_STRIDE.min(stride * 2) };
            if now - last_checkpoint > CHECKPOINT_TIME {
                self.session.checkpoint();
                last_checkpoint = now;
            }
        }
    }

    /// One on a comment or a lone label stands for the next instruction. `None` if there are none.
    fn on_instructions(&self, asked: &Breakpoints) -> Option<Breakpoints> {
        let with_code = &self.session.inspector.program.origin.lines;
        let next_with_code = |&line: &u32| with_code.range(line..).next().map(|(&line, _)| line);
        let lines: BTreeSet<u32> = asked.lines.iter().filter_map(next_with_code).collect();
        (!lines.is_empty()).then_some(Breakpoints { lines, ..*asked })
    }

    /// Stops early at a breakpoint.
    fn forward(&mut self, steps: u64, breakpoints: Option<&Breakpoints>) -> Progress {
        let progress = match breakpoints {
            None => self.session.forward(steps),
            Some(watched) => {
                let mut progress = Progress::Moved;
                for _ in 0..steps {
                    progress = self.session.forward(1);
                    if progress != Progress::Moved || self.is_at(watched) {
                        break;
                    }
                }
                progress
            }
        };
        // The page shows the machine itself, so it has no use for the dumps of `debug`.
        self.session.dumps.clear();
        progress
    }

    fn is_at(&self, breakpoints: &Breakpoints) -> bool {
        let line = self.session.inspector.line_started_at(self.session.position());
        self.session.steps() >= breakpoints.from_step
            && line.is_some_and(|line| breakpoints.lines.contains(&line))
    }

    /// What the user changed last, if no step has run since.
    fn just_edited(&self) -> Option<Item> {
        let edit = self.edits.last().filter(|edit| edit.step == self.session.steps())?;
        self.session.inspector.find(&edit.name)
    }

    fn make_due_edits(&mut self, edits: &[Edit]) -> Result<(), String> {
        let steps = self.session.steps();
        let is_due = |edit: &&Edit| edit.step <= steps;
        while let Some(edit) = edits.get(self.edits.len()).filter(is_due) {
            let inspector = &self.session.inspector;
            if edit.step < steps || self.session.ending.is_some() {
                return Err("a value can be changed only where the run is paused".into());
            }
            let item = inspector.find(&edit.name);
            let item = item.ok_or(format!("`{}` is no variable or address", edit.name))?;
            self.session.set(item, inspector.parse_value(item, &edit.value)?);
            self.edits.push(edit.clone());
        }
        Ok(())
    }
}
