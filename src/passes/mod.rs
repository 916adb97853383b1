//! The optimiser: a list of *passes*, each of which rewrites the IR into IR that does less work.
//!
//! A pass is a function that takes a `&mut Program`, in a file or a folder of its own. It must leave
//! all that a user can see as it was: the output, the faults, the dumps and the count of steps.
//!
//! `constants.rs` is the shortest. Read it first, and then `dead_code.rs`, `tidy.rs` and
//! `propagate.rs`. `docs/contributing.md` shows how to add one.

mod closed_form;
mod constants;
mod copy;
mod dead_code;
mod hoist;
mod inline;
mod integers;
mod numbering;
mod peel;
mod predicate;
mod propagate;
mod ranges;
mod select;
mod sink_stores;
mod steps;
mod straighten;
mod tidy;
mod unroll;
mod whole_numbers;

use crate::ir::verify::verify;
use crate::ir::{BasicBlock, Block, Program};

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

/// How many instructions one pass may add by copying. It grows with the program, so that a loop is
/// not left slow because others came first, and it has an end, so that a huge program still builds soon.
struct Budget(usize);

impl Budget {
    fn of(program: &Program) -> Self {
        let size: usize = program.blocks.values().map(BasicBlock::size).sum();
        Self((2000 + 3 * size).min(20_000))
    }

    /// Returns false, and takes nothing, if there is not that much left.
    fn take(&mut self, size: usize) -> bool {
        let Some(left) = self.0.checked_sub(size) else { return false };
        self.0 = left;
        true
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
    summary: "If there is no limit, and nobody will ask how many steps ran, the counting goes.",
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
    summary: "Uses a value where it already is, instead of a copy of it, and works out what is constant. Most traffic through the accumulator ends here.",
    transform: propagate::propagate,
};
const INLINE: Pass = Pass {
    name: "inline",
    summary: "Copies a small subroutine into each caller that is in a loop, so that its return becomes a plain jump.",
    transform: inline::inline,
};
const INTEGERS: Pass = Pass {
    name: "integers",
    summary: "Finds the floats that can only be whole numbers, such as counters and indexes, and keeps them as integers.",
    transform: integers::infer_integers,
};
const NUMBERING: Pass = Pass {
    name: "numbering",
    summary: "Gives equal values the same number, across the whole program, so that nothing is computed, loaded or checked twice.",
    transform: numbering::number_values,
};
const PEEL: Pass = Pass {
    name: "peel",
    summary: "Writes out every trip of an inner loop that is sure to make only a few.",
    transform: peel::peel,
};
const PREDICATE: Pass = Pass {
    name: "predicate",
    summary: "Works out before a loop for how many trips its indexes and its fuel are sure to be all right, \
              and makes those trips in a copy that does not test them.",
    transform: predicate::predicate,
};
const RANGES: Pass = Pass {
    name: "ranges",
    summary: "Works out the least and greatest value of each variable and array. Checks that cannot fail go, and division gets narrower and faster.",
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
const SINK_STORES: Pass = Pass {
    name: "sink-stores",
    summary: "Where a loop stores to one cell several times, leaves out all but the last store, unless a dump needs one.",
    transform: sink_stores::sink_stores,
};
const UNROLL: Pass = Pass {
    name: "unroll",
    summary: "Repeats the body of a very small loop, so that it jumps back and counts its steps less often.",
    transform: unroll::unroll,
};

/// What `-O2` runs, in three stages.
#[rustfmt::skip]
pub const OPTIMISE: &[&Pass] = &[
    // First the program is made as simple as it can be, everywhere.
    &CONSTANTS, &TIDY, &INLINE, &PROPAGATE, &INTEGERS, &NUMBERING, &RANGES, &DEAD_CODE, &TIDY, &PEEL,
    // Steps are merged before loops are copied, so that the copies agree on where the counting is done.
    // A branch is selected once its arms have lost their needless checks, and while they still meet.
    &MERGE_STEPS, &WHOLE_NUMBERS, &PROPAGATE, &NUMBERING, &RANGES, &DEAD_CODE, &TIDY, &SELECT, &HOIST,
    // Each loop is then copied in the first of these ways that suits it, and the copies are simplified.
    &CLOSED_FORM, &PREDICATE, &STRAIGHTEN, &UNROLL,
    &PROPAGATE, &NUMBERING, &RANGES, &MERGE_STEPS, &DEAD_CODE, &TIDY, &SINK_STORES,
];

/// Every pass. One that runs twice is listed twice.
pub fn all() -> impl Iterator<Item = &'static Pass> {
    [&DROP_STEPS].into_iter().chain(OPTIMISE.iter().copied())
}
