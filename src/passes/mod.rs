//! The optimiser: a list of *passes*, each of which rewrites the IR into IR that does less work.
//!
//! A pass is a function that takes a `&mut Program`, in a file or a folder of its own. It must leave
//! all that a user can see as it was: the output, the faults, the dumps and the count of steps.
//!
//! `constants.rs` is the shortest. Read it first, and then `dead_code.rs`, `tidy.rs` and
//! `propagate.rs`. `docs/contributing.md` shows how to add one.

mod closed_form;
mod constants;
mod dead_code;
mod hoist;
mod propagate;
mod ranges;
mod select;
mod steps;
mod straighten;
mod tidy;
mod unroll;
mod whole_numbers;

use crate::ir::verify::verify;
use crate::ir::{Block, Program};

/// One transformation of the IR.
pub struct Pass {
    /// What `--passes` and the listings call it.
    pub name: &'static str,
    /// What it does, in a sentence or two for a student. `--each-pass` and `explain` show this.
    pub summary: &'static str,
    transform: fn(&mut Program),
}

impl Pass {
    /// Transforms `program`. A debug build then verifies that it still keeps the IR's rules.
    pub fn run(&self, program: &mut Program) {
        (self.transform)(program);
        debug_assert!(
            verify(program).is_empty(),
            "after {}: {:?}\n{program}",
            self.name,
            verify(program)
        );
    }

    /// The pass with this name, if there is one.
    pub fn named(name: &str) -> Option<&'static Pass> {
        all().find(|pass| pass.name == name)
    }
}

/// Marks every block from `first` on as one that a first reading can skip, under the title `name`. A
/// block that was copied from one with a title keeps that title.
fn set_aside(program: &mut Program, first: Block, name: &'static str) {
    for block in program.blocks.values_mut().skip(first.as_u32() as usize) {
        block.aside.get_or_insert(name);
    }
}

pub const DROP_STEPS: Pass = Pass {
    name: "drop-steps",
    summary: "With no limit and no --stats, nobody will ask how many steps ran, so the counting goes.",
    transform: steps::drop_steps,
};
pub const MERGE_STEPS: Pass = Pass {
    name: "merge-steps",
    summary: "Puts off counting steps until something could show: input, output, or a place where paths meet. \
              One subtraction then counts many steps, and the limit is still exact.",
    transform: steps::merge_steps,
};
const TIDY: Pass = Pass {
    name: "tidy",
    summary: "Removes blocks that cannot be reached, skips those that only jump, and joins those that always run together.",
    transform: tidy::tidy,
};
const CONSTANTS: Pass = Pass {
    name: "constants",
    summary: "A variable that is never assigned keeps its starting value, so the value takes its place.",
    transform: constants::inline_constants,
};
const PROPAGATE: Pass = Pass {
    name: "propagate",
    summary: "Uses a value where it already is, instead of copying or computing it again. Most traffic through the accumulator ends here.",
    transform: propagate::propagate,
};
const RANGES: Pass = Pass {
    name: "ranges",
    summary: "Works out the least and greatest value of each integer. Checks that cannot fail go, and division gets narrower and faster.",
    transform: ranges::use_ranges,
};
const DEAD_CODE: Pass = Pass {
    name: "dead-code",
    summary: "Removes assignments whose value nothing reads.",
    transform: dead_code::remove_dead_code,
};
const SELECT: Pass = Pass {
    name: "select",
    summary: "Where a short branch depends on data that a processor cannot predict, computes both ways and then picks one result.",
    transform: select::select,
};
const HOIST: Pass = Pass {
    name: "hoist",
    summary: "Computes before a loop whatever would come out the same in every trip.",
    transform: hoist::hoist,
};
const STRAIGHTEN: Pass = Pass {
    name: "straighten",
    summary: "Gives each path through a small loop its own copy of the loop's tail, so that a trip counts its steps once.",
    transform: straighten::straighten,
};
const WHOLE_NUMBERS: Pass = Pass {
    name: "whole-numbers",
    summary: "Copies a loop over floats as one over integers, which runs for as long as every value is whole and exact.",
    transform: whole_numbers::use_whole_numbers,
};
const CLOSED_FORM: Pass = Pass {
    name: "closed-form",
    summary: "For a loop that only adds and subtracts, calculates how many trips are left and does nearly all of them at once.",
    transform: closed_form::skip_trips,
};
const UNROLL: Pass = Pass {
    name: "unroll",
    summary: "Repeats the body of a very small loop, so that it jumps back and counts its steps less often.",
    transform: unroll::unroll,
};

/// What `-O2` runs. Steps are merged before loops are copied, so that the copies agree on where the
/// counting is done, and again once unrolling has made longer stretches. A branch is selected
/// once its arms have lost their needless checks, and while they still meet.
#[rustfmt::skip]
pub const OPTIMISE: &[&Pass] = &[
    &CONSTANTS, &TIDY, &PROPAGATE, &RANGES, &DEAD_CODE, &TIDY, &MERGE_STEPS,
    &WHOLE_NUMBERS, &PROPAGATE, &RANGES, &DEAD_CODE, &TIDY, &SELECT, &HOIST,
    &STRAIGHTEN, &CLOSED_FORM, &UNROLL, &PROPAGATE, &RANGES, &MERGE_STEPS, &DEAD_CODE, &TIDY,
];

/// Every pass. One that runs twice is listed twice.
pub fn all() -> impl Iterator<Item = &'static Pass> {
    [&DROP_STEPS].into_iter().chain(OPTIMISE.iter().copied())
}
