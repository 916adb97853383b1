//! `cargo bench` prints the tables of `docs/performance.md`. `cargo bench -- --help` lists its options.
//!
//! It needs gcc, and uses clang and clang-22 too if they are installed. To try the suite itself
//! without a release build, use `cargo test --bench suite -- WORD... --bench`.

mod catalogue;
mod check;
mod compare;
mod compiler;
mod generated;
mod harness;
mod measure;
mod peers;
mod report;
mod table;
mod to_c;

use std::fs;
use std::path::PathBuf;

use clap::Parser;

use catalogue::Set;

/// Races toycc against C. If the variable TOYCC names a toycc, it measures that one.
#[derive(Parser)]
struct Options {
    /// Picks each program whose FOLDER/NAME holds the word, or one of build, start, scale, grading and compare
    words: Vec<String>,
    /// Includes the programs of benches/set-aside, which are not for tuning
    #[arg(long)]
    set_aside: bool,
    /// Times nothing, and checks that toycc and C agree on the output, the status and the steps
    #[arg(long)]
    check: bool,
    /// Leaves each program here, with its input, its C and its executables
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// Draws the times against C
    #[arg(long, value_name = "FILE.svg", conflicts_with = "check")]
    plot: Option<PathBuf>,
}

impl Options {
    fn picks(&self, name: &str) -> bool {
        self.words.is_empty() || self.words.iter().any(|word| name.contains(word.as_str()))
    }
}

fn main() {
    let mut arguments: Vec<String> = std::env::args().collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if arguments.pop_if(|last| last == "--bench").is_none() {
        return;
    }
    let options = Options::parse_from(arguments);
    let keep = options.keep.as_deref();

    let mut sets = vec![Set::Programs, Set::Workloads, Set::Tuning];
    if options.set_aside {
        sets.push(Set::Unseen);
    }
    let mut programs: Vec<_> = sets.into_iter().flat_map(catalogue::programs).collect();
    programs.retain(|program| options.picks(&program.path()));

    if options.check {
        check::agreement_with_c(&programs, keep);
        return;
    }

    let mut all_times = Vec::new();
    for set in programs.chunk_by(|last, next| last.set == next.set) {
        all_times.extend(report::tables(set, keep));
    }
    if let Some(path) = &options.plot {
        fs::write(path, report::chart(&all_times)).unwrap();
    }

    compiler::hard_to_compile(&programs);
    let parts: [(&str, fn()); 5] = [
        ("build", compiler::build),
        ("start", compiler::start),
        ("scale", compiler::scale),
        ("grading", compiler::grading),
        ("compare", compare::speed_and_mutants),
    ];
    for (name, part) in parts {
        if options.picks(name) {
            part();
        }
    }
}
