//! Loop predication: tests once, before a loop, what the loop would test in every trip.
//!
//! An innermost loop gets a *fast* copy, with a *guard* in front. The guard works out for how many
//! trips every index is sure to be in bounds, the loop sure to go on, and the fuel sure to last. The
//! fast copy makes those trips a few at a time, with none of those tests. Then the original, *careful*
//! loop makes whatever trips are left. So faults, the limit and the loop's end all happen where they
//! always did, and a guard that is too cautious costs only time.
//!
//! `plan` and `signs` choose what to test, `guard` writes the tests, and `fuel` counts the fast copy's steps.

mod fuel;
mod guard;
mod plan;
mod signs;

use super::copy::{Duplicate, open_entrance};
use super::ranges::Ranges;
use super::{Budget, set_aside};
use crate::ir::analysis::{Flow, Induction, Loops, Site};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Expr, Number, Op, Operand, Program, Terminator,
};
use guard::{Guard, Variables};
use plan::Plan;
use signs::{Guesser, Signs};

const LARGEST_LOOP: usize = 400;

const CAREFUL: &str = "The loop with all its tests, for the trips that predicate leaves";
const GUARD: &str = "Works out how many trips are safe, from predicate";
const MORE_TRIPS: &str = "More trips of the loop, copied by predicate";

struct Job<'a> {
    body: &'a [Block],
    plan: Plan,
    signs: Signs,
    trips_in_round: usize,
}

pub fn predicate(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let jobs = choose_loops(program, &flow, &loops);
    if jobs.is_empty() {
        return;
    }
    let vars = Variables::add_to(program);
    for job in jobs {
        job.add_fast_copy(program, vars);
    }
}

fn choose_loops<'a>(program: &Program, flow: &Flow, loops: &'a Loops) -> Vec<Job<'a>> {
    let mut budget = Budget::of(program);
    let mut ranges = None;
    let mut jobs = Vec::new();
    for found in loops.worth_copying(program) {
        let body = loops.blocks(found);
        let size = program.size_of(body);
        if size > LARGEST_LOOP
            || !loops.has_no_inner_cycle(program, found)
            || !only_computes(program, body)
        {
            continue;
        }
        let induction = Induction::of(program, body);
        let plan = Plan::of(program, body, &induction, &loops.on_every_trip(program, found));

        let mut signs = Signs::default();
        if program.ops_in(body).any(|op| signs::is_signed_division(program, op)) {
            let Ranges { on_entry, memory, .. } =
                ranges.get_or_insert_with(|| Ranges::of(program, flow, loops));
            if let Some(at_header) = &on_entry[found.header] {
                signs = Guesser { program, body, at_header, memory }.guess();
            }
        }

        let trips_in_round =
            trips_in_round(work(program, body) - plan.settled.len(), plan.is_counted());
        let spares_exits = plan.is_counted() && trips_in_round > 1;
        let has_costly_steps = program.ops_in(body).any(|op| matches!(op, Op::StepEither { .. }));
        let gains =
            plan.settles_a_check || spares_exits || has_costly_steps || !signs.divisions.is_empty();
        if gains && budget.take(size * trips_in_round) {
            jobs.push(Job { body, plan, signs, trips_in_round });
        }
    }
    jobs
}

/// A longer round has less to do besides its trips, but leaves more of them to the careful loop.
fn trips_in_round(work: usize, is_counted: bool) -> usize {
    match work {
        ..=3 if is_counted => 8,
        ..=16 => 4,
        17..=36 => 2,
        _ => 1,
    }
}

/// About how many machine instructions a trip takes. A constant is mostly added by the load that uses it.
fn work(program: &Program, body: &[Block]) -> usize {
    let is_free = |op: &&Op| match **op {
        Op::Assign(_, Expr::Binary(BinaryOp::Add | BinaryOp::Sub, _, b)) => {
            matches!(b, Operand::Const(Number::Int(_)))
        }
        Op::Assign(_, Expr::Copy(_)) | Op::Step(_) => true,
        _ => false,
    };
    let branches =
        body.iter().filter(|&&block| !matches!(program.blocks[block].end, Terminator::Jump(_)));
    program.ops_in(body).filter(|op| !is_free(op)).count() + branches.count()
}

/// Input and output take far longer than any test.
fn only_computes(program: &Program, body: &[Block]) -> bool {
    program.ops_in(body).all(|op| match op {
        Op::Assign(..) | Op::Store { .. } | Op::Check { .. } => true,
        Op::Step(_) | Op::StepEither { .. } => true,
        Op::Call { .. } | Op::Locate(_) | Op::Afford { .. } | Op::Fuel(_) | Op::Spend(_) => false,
    })
}

impl Job<'_> {
    fn add_fast_copy(&self, program: &mut Program, vars: Variables) {
        let most_steps = fuel::most_steps(program, self.body);
        let at = program.blocks[self.body[0]].end_at;
        let end_of_round = Builder::new(program, "round", at).current();
        let trips = Duplicate::trips(program, self.body, self.trips_in_round, end_of_round);
        let mut round = Vec::new();
        for (number, trip) in trips.iter().enumerate() {
            self.leave_out_tests(program, trip);
            if number > 0 {
                trip.set_aside(program, MORE_TRIPS);
            }
            round.extend(&trip.blocks);
        }
        round.push(end_of_round);
        fuel::spend_in_bulk(program, &round);
        let fast = round[0];
        program.blocks[fast].is_settled = true;

        let entrance = self.body[0];
        let careful = open_entrance(program, self.body);
        program.blocks[careful[0]].is_settled = true;
        for &block in &careful {
            program.blocks[block].aside.get_or_insert(CAREFUL);
        }
        program.blocks[entrance].aside.get_or_insert(GUARD);

        let first_test = program.blocks.next_key();
        let mut guard = Guard {
            builder: Builder::appending_to(program, entrance),
            vars,
            careful: careful[0],
            trips_in_round: self.trips_in_round as i64,
        };
        for &var in &self.signs.not_negative {
            guard.require(Comparison::Lt.of(var, 0), false);
        }
        for &(condition, outcome) in &self.plan.invariants {
            guard.require(condition, outcome);
        }
        let stop = guard.test_limits(&self.plan, most_steps);
        guard.builder.jump(fast);
        set_aside(program, first_test, GUARD);

        let mut builder = Builder::appending_to(program, end_of_round);
        match stop.after_round(&mut builder, vars) {
            Some(goes_on) => builder.branch(goes_on, fast, careful[0]),
            None => builder.jump(fast),
        }
    }

    fn leave_out_tests(&self, program: &mut Program, copy: &Duplicate) {
        for (site, &cheaper) in &self.signs.divisions {
            let inst = &mut program.blocks[copy[site.block]].insts[site.index];
            if let Op::Assign(_, division) = &mut inst.op {
                *division = cheaper;
            }
        }
        // The last go first, so that the sites of the others stay as they are.
        for (&Site { block, index }, &outcome) in self.plan.settled.iter().rev() {
            let data = &mut program.blocks[copy[block]];
            if index < data.insts.len() {
                data.insts.remove(index);
            } else if let Terminator::Branch { then, otherwise, .. } = data.end {
                data.end = Terminator::Jump(if outcome { then } else { otherwise });
            }
        }
    }
}
