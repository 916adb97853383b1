//! `cargo bench [-- WORD... --plot FILE.svg]` prints the tables of `docs/performance.md`.
//!
//! A word picks the programs whose names hold it, or one of `build`, `start`, `scale` and `grading`.
//! It needs gcc, and uses clang and clang-22 too if they are installed. To try the suite itself
//! without a release build, use `cargo test --bench suite -- WORD... --bench`.

mod catalogue;
mod compiler;
mod generated;
mod harness;
mod programs;
mod to_c;

fn main() {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if words.pop_if(|last| last == "--bench").is_none() {
        return;
    }
    let plot = words
        .iter()
        .position(|word| word == "--plot")
        .and_then(|flag| words.drain(flag..flag + 2).next_back());
    let wanted =
        |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word.as_str()));

    let mut programs = catalogue::all();
    programs.retain(|program| wanted(&program.name));
    programs::run(&programs, plot.as_deref());
    compiler::hard_to_compile(&programs);
    let parts: [(&str, fn()); 4] = [
        ("build", compiler::build),
        ("start", compiler::start),
        ("scale", compiler::scale),
        ("grading", compiler::grading),
    ];
    parts.into_iter().filter(|(name, _)| wanted(name)).for_each(|(_, part)| part());
}
