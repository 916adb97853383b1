//! Says what happened in the run that was timed. Each note fits a terminal of 80 columns.

use super::{FEWEST_STEPS, Fallback, Report, Timing};
use crate::runtime::report::Status;
use crate::source::{counted, printable};
use crate::tools::bench::input::InputSource;

/// Fewer steps in a fetch-and-decode loop than this do not show in the time.
const NOTABLE_PERCENT: f64 = 5.0;

impl Report {
    /// All that stands above the table.
    pub(super) fn notes(&self) -> String {
        let file = printable(&self.file, 200);
        let steps = counted(self.steps, "step");
        let ending = format!("{} after {steps}; all engines agree.", self.ending);
        let fits_one_line = file.chars().count() + ending.len() < 80;
        let mut text = format!("{file}{}{ending}\n", if fits_one_line { ' ' } else { '\n' });

        if self.input.source == InputSource::Comment {
            let input = self.input.excerpt();
            text += &format!("The input is from its own `input:` comment: {input}\n");
        }
        text += self.why_it_ended();
        if self.status == Status::Fault.code()
            && let Some(flags) = &self.input.flags
        {
            let flags = printable(flags, 32);
            text += &format!("It may need the flags in its `run:` comment: {flags}\n");
        }
        if !self.is_too_short()
            && let Some(fallback) = &self.fallback
        {
            text += &fallback.note(self.steps);
        }
        // The first two rows are the interpreter at each level.
        for timing in &self.engines[..2] {
            text += &self.skipping_note(timing);
        }
        if self.is_too_short() {
            text += &format!(
                "The run is too short to show any engine's speed: under {FEWEST_STEPS} steps, much of the\n\
                 time goes on starting and ending.{}\n",
                self.how_to_run_longer()
            );
        }
        text
    }

    /// This is empty for a run that simply halted.
    fn why_it_ended(&self) -> &'static str {
        if self.status == Status::StepLimit.code() {
            "It had not ended. Only those steps are timed; `--max-steps N` sets how many.\n"
        } else if self.input.ran_out && self.input.source == InputSource::None {
            "It ended for want of input. Give it some with `--input FILE`, or in a comment\n\
             such as `; input: 3 4` on a line of its own.\n"
        } else if self.input.ran_out {
            "It ended because it wanted more input than there was.\n"
        } else if self.status == Status::Fault.code() {
            "Only the steps up to the fault are timed. `toycc run` shows the fault.\n"
        } else {
            ""
        }
    }

    /// This is empty if the note on why it ended has said what to do.
    fn how_to_run_longer(&self) -> &'static str {
        if self.status != Status::Halted.code() || self.input.ran_out {
            ""
        } else if self.input.source == InputSource::Comment {
            " Give it more to do, with `--input FILE`."
        } else {
            " Give it more to do."
        }
    }

    /// This is empty unless the engines skipped steps at the level of `timing`.
    fn skipping_note(&self, timing: &Timing) -> String {
        let Timing { level, skipped_steps, .. } = *timing;
        if skipped_steps == 0 {
            return String::new();
        }
        let mut text = format!(
            "At -O{level}, {skipped_steps} of the steps were skipped, and {} ran:\n\
             a closed form worked out the result of many trips round a loop at once.\n",
            timing.steps_run(self.steps)
        );
        if timing.shows_speed {
            text += "Only the steps that ran count in steps/s.\n";
        } else if !self.is_too_short() {
            text +=
                &format!("So the times at -O{level} do not show how fast an engine runs steps.\n");
        }
        text
    }
}

impl Fallback {
    /// This is empty unless it is enough of `all_steps` to show in the time.
    fn note(&self, all_steps: u64) -> String {
        let percent = 100.0 * self.steps as f64 / all_steps as f64;
        if percent < NOTABLE_PERCENT {
            return String::new();
        }
        let place = self.line.map_or("its start".into(), |line| format!("line {line}"));
        format!(
            "{percent:.0}% of the steps were not native: they ran in a fetch-and-decode loop, after\n\
             the program left native code at {place} for a word that was not foreseen.\n"
        )
    }
}
