//! One file for each command: its flags, and what it does with them.

mod bench;
mod build;
mod check;
mod compare;
mod debug;
mod emit;
mod explain;
mod manual;
mod parallel;
mod run;
mod serve;
mod test;

pub use bench::Bench;
pub use build::Build;
pub use check::Check;
pub use compare::Compare;
pub use debug::Debug;
pub use emit::Emit;
pub use explain::Explain;
pub use manual::{Completions, Man};
pub use run::Run;
pub use serve::Serve;
pub use test::Test;
pub use test::worker::work_if_asked;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Drawn on standard error if that is a terminal, and gone when it is dropped.
fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {msg}")
        .expect("the template is valid");
    let bar = ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(std::time::Duration::from_millis(250));
    bar
}
