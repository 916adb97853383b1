//! The playground's own bounds on a run, whatever the program's options say.

use std::time::Duration;

use crate::frontend::settings::Entry;

pub const MOST_STEPS: u64 = 50_000_000;
pub const MOST_OUTPUT: usize = 64 << 10;
pub const LONGEST_RUN: Duration = Duration::from_secs(4);

/// Fails if `entry`, in a teacher's file, has set a step limit that the playground cannot reach.
pub fn check_step_limit(limit: Option<u64>, entry: Entry) -> Result<(), String> {
    if limit.is_some_and(|limit| limit > MOST_STEPS) {
        return Err(entry.mistake(&format!("the step limit can be at most {MOST_STEPS}")));
    }
    Ok(())
}
