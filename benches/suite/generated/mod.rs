//! Programs that are too long, and too regular, to keep as files.

mod computed_branches;
mod long_loops;
pub mod menu;
mod sml;
pub mod tangled;

/// The name and source of each one that belongs with `benches/programs`.
pub fn programs() -> Vec<(&'static str, String)> {
    vec![
        ("long-loop.sbx", long_loops::weighted_means()),
        ("long-loop-branches.sbx", long_loops::capped_updates()),
        ("long-loop.sml", long_loops::checked_means()),
        ("slow-compile-600-branches.sml", computed_branches::chain()),
        ("slow-compile-calls-wide.sml", computed_branches::calls()),
        ("slow-compile-dense-large.sml", computed_branches::dense()),
    ]
}
