//! The playground's own bounds on a run, whatever the program's options say.

use std::time::Duration;

pub const MOST_STEPS: u64 = 50_000_000;
pub const MOST_OUTPUT: usize = 64 << 10;
pub const LONGEST_RUN: Duration = Duration::from_secs(4);
