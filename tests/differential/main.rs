//! Random programs must do the same on a model of their language and on every engine.
//!
//! `TOYCC_SEEDS=FROM..TO` tries other seeds than the quick default. A seed is one program.

mod browser;
mod cliffs;
mod compare;
mod generate;
mod model;
mod shrink;
mod translation;
#[path = "../cli/wasm_engine.rs"]
mod wasm_engine;

use std::ops::Range;

use toycc::Language;

/// A program, with all that decides what it does.
#[derive(Clone, Debug)]
struct Case {
    language: Language,
    machine: model::Machine,
    precise: bool,
    lines: Vec<String>,
    input: Vec<String>,
    /// The model gives up after this many.
    most_steps: usize,
}

fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("TOYCC_SEEDS") else { return default };
    let (from, to) = range.split_once("..").expect("TOYCC_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

/// Returns how many runs ended with each status.
fn try_all(seeds: Range<u64>, generate: fn(u64) -> Case) -> [u64; 5] {
    let mut endings = [0; 5];
    // The script `mutants` wants only the seed that fails.
    let is_for_mutants = std::env::var_os("TOYCC_NO_SHRINKING").is_some();
    for seed in seeds.clone() {
        if is_for_mutants {
            eprintln!("trying seed {seed}");
        }
        let case = generate(seed);
        match compare::compare(&case, seed) {
            Ok(status) => endings[usize::from(status)] += 1,
            Err(_) if is_for_mutants => panic!("\nthe results differ"),
            Err(_) => {
                let case = shrink::shrink(case, |case| {
                    compare::compare(case, seed).is_err_and(|it| it != compare::REJECTED)
                });
                let (problem, flags) =
                    (compare::compare(&case, seed).unwrap_err(), compare::flags(&case).join(" "));
                panic!(
                    "seed {seed}, {flags}, input {:?}:\n{}\n\n{problem}",
                    case.input,
                    case.lines.join("\n")
                );
            }
        }
    }
    println!(
        "seeds {seeds:?}: {} halted, {} faulted, {} met the limit",
        endings[0], endings[3], endings[4]
    );
    endings
}

#[test]
fn programs_agree_with_their_model() {
    try_a_balanced_set(seeds(0..600), generate::program);
}

#[test]
fn simple_agrees_with_its_model() {
    try_a_balanced_set(seeds(0..200), generate::simple);
}

#[test]
fn loops_over_arrays_agree_with_their_model() {
    try_a_balanced_set(seeds(0..100), generate::array_loops);
}

#[test]
fn simple_and_its_translation_print_the_same() {
    let seeds = seeds(0..60);
    let level = |seed| if seed % 2 == 0 { "-O0" } else { "-O2" };
    let agrees =
        |&seed: &u64| translation::prints_the_same(&generate::basic_simple(seed), level(seed));
    let agreed = seeds.clone().filter(agrees).count();
    println!(
        "seeds {seeds:?}: {agreed} agreed to the end, and the rest until a comparison overflowed"
    );
    assert!(2 * agreed > seeds.count());
}

fn try_a_balanced_set(seeds: Range<u64>, generate: fn(u64) -> Case) {
    let [halted, _, _, faulted, limited] = try_all(seeds.clone(), generate);
    let tenth = (seeds.end - seeds.start) / 10;
    assert!(
        halted >= tenth && faulted >= tenth && limited >= tenth,
        "the generator has lost its balance"
    );
}

#[test]
fn self_modifying_programs_agree_with_their_model() {
    try_all(seeds(0..100), generate::self_modifying_program);
}

#[test]
fn programs_of_several_regions_agree_with_their_model() {
    try_all(seeds(0..3), generate::large_program);
}

#[test]
fn long_loops_agree_with_their_model() {
    try_all(seeds(24..28), generate::long_loop);
}

/// IR has no model, but its integers can wrap, which no front end's do.
#[test]
fn raw_ir_agrees_with_the_plain_interpreter() {
    try_all(seeds(0..300), generate::raw_ir);
}
