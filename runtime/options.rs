//! What can still be chosen when a compiled program is started.

use super::description::{Description, flags};

/// The fuel of a run that counts its steps but has no limit.
pub const NO_LIMIT: i64 = i64::MAX;

#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    /// How many steps may run.
    pub fuel: i64,
    pub dump: bool,
    pub stats: bool,
}

impl RunOptions {
    /// The options that the program was built with.
    pub fn built_into(description: Description) -> Self {
        Self {
            fuel: description.limit(),
            dump: description.has(flags::DUMP_AFTER_HALT),
            stats: description.has(flags::SHOW_STATS),
        }
    }
}

/// Readies `frame` for a run that may take `limit` steps, all but for its fuel.
pub fn start_tally(description: Description, frame: &mut [u64], limit: i64) {
    if let Some(tally) = description.tally() {
        frame[tally] = u64::from(limit == NO_LIMIT);
    }
}

/// Reads the value of `--max-steps`.
pub fn parse_limit(text: &str) -> Result<Option<u64>, &'static str> {
    match text.parse() {
        Ok(limit) if limit <= NO_LIMIT as u64 => Ok(Some(limit)),
        _ if text.eq_ignore_ascii_case("none") => Ok(None),
        _ => Err("expected `none`, or a whole number from 0 to 9223372036854775807"),
    }
}
