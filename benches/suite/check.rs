//! A race is fair only if the C does the same job as the program. This checks that, with no clock.

use std::path::Path;

use crate::catalogue::{Kind, Program};
use crate::{measure, peers};

const OUT_OF_STEPS: i32 = 4;

/// With just the steps that toycc counts, the C must halt and print the same. With one fewer,
/// it must run out.
pub fn agreement_with_c(programs: &[Program], keep: Option<&Path>) {
    let mut disagreements = 0;
    for program in programs.iter().filter(|program| program.kind != Kind::HardToCompile) {
        let bench = measure::set_up(program, keep);
        let steps = measure::steps(&bench);
        let c = peers::counting_c(&bench, program);
        let with_enough = bench.attempt(&format!("{c} {steps}")).unwrap();
        let with_too_few = bench.attempt(&format!("{c} {}", steps - 1)).unwrap();

        let path = program.path();
        let difference = if with_enough.status.code() == Some(OUT_OF_STEPS) {
            "counts more steps"
        } else if !with_enough.status.success() {
            "faults"
        } else if with_enough.output != bench.run("./counted").output {
            "prints something else"
        } else if with_too_few.status.code() != Some(OUT_OF_STEPS) {
            "counts fewer steps"
        } else {
            println!("{path}: the C agrees");
            continue;
        };
        println!("{path}: the C {difference}");
        disagreements += 1;
    }
    assert!(disagreements == 0, "{disagreements} of the programs disagree with their C");
}
