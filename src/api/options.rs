//! The choices that go into a program when it is lowered.

use crate::engine::Settings;
use crate::frontend::simple::Style;
use crate::passes::{self, Pass};
use crate::runtime::options::NO_LIMIT;

/// How much to optimise. Every level gives the same output, messages, status and step count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptLevel {
    /// The IR as the front end wrote it, translated to machine code in the plainest way.
    O0,
    /// All the passes, and a translation that is tuned for speed.
    #[default]
    O2,
}

/// How many steps a run may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StepLimit {
    /// The language's own: 1000 for Toy, and none for the others.
    #[default]
    Default,
    /// As many as it likes.
    None,
    /// Exactly this many.
    Steps(u64),
}

/// How to lower a program.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How much to optimise.
    pub level: OptLevel,
    /// With no limit and no `stats`, the code has no step counter.
    pub max_steps: StepLimit,
    /// Report `steps: N` however a run ends.
    pub stats: bool,
    /// Report a Simpletron's registers and memory after a halt, as after a fault.
    pub dump: bool,
}

impl StepLimit {
    /// The number of steps allowed, where the language's own limit is `default`. `None` is no limit.
    pub(crate) fn or_default(self, default: Option<u64>) -> Option<u64> {
        match self {
            Self::Default => default,
            Self::None => None,
            Self::Steps(limit) => Some(limit.min(NO_LIMIT as u64)),
        }
    }
}

impl Options {
    /// What an engine needs to know of these options. `default_limit` is the language's own.
    pub(crate) fn settings(&self, default_limit: Option<u64>) -> Settings {
        let fuel = match self.max_steps.or_default(default_limit) {
            Some(limit) => Some(limit as i64),
            // Steps are counted by how much fuel has gone, so `stats` needs some even with no limit.
            None if self.stats => Some(NO_LIMIT),
            None => None,
        };
        Settings { fuel, dump: self.dump, stats: self.stats }
    }

    /// The textbook's compiler from Simple to SML has two levels too.
    pub(crate) fn textbook_style(&self) -> Style {
        if self.level == OptLevel::O0 { Style::Plain } else { Style::Optimised }
    }

    /// The passes to run, in order.
    pub(crate) fn passes(&self, settings: Settings) -> Vec<&'static Pass> {
        let mut chosen = Vec::new();
        let counts_steps = settings.fuel.is_some();
        if !counts_steps {
            chosen.push(&passes::DROP_STEPS);
        }
        if self.level == OptLevel::O2 {
            chosen.extend(passes::OPTIMISE);
        }
        chosen
    }
}
