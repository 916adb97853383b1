//! Shares a list of tasks among the cores.

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Gives the results of `count` tasks, in their order. `task` is given a task's index, and a state
/// that its core keeps from one task to the next.
pub fn on_all_cores<State: Default, Done: Send + Sync>(
    count: usize,
    task: impl Fn(usize, &mut State) -> Done + Sync,
) -> Vec<Done> {
    let results: Vec<OnceLock<Done>> = (0..count).map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        let mut state = State::default();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(result) = results.get(index) else { break };
            result.get_or_init(|| task(index, &mut state));
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    std::thread::scope(|scope| {
        for _ in 1..cores.min(count) {
            scope.spawn(work);
        }
        work();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}
