//! Runs loops over floats on integers, for as long as that gives the same answers.
//!
//! Toy and the sandbox have only floats, yet most programs count. Up to 2⁵³ whole floats add, subtract
//! and multiply exactly as integers do, and integers add four times as fast, and have a remainder
//! instruction, ranges, and closed forms. So a loop gets a copy in which each float variable that
//! looks whole has an integer *stand-in*:
//!
//! * On the way in, each live variable is converted. If one is not whole, the original loop runs.
//! * Before an instruction whose result might be inexact comes a guard. If it fails, the stand-ins are
//!   converted back, and the original loop takes over at that same instruction.
//! * On the way out, the stand-ins are converted back.
//!
//! `plan` chooses the loops and the variables, and `copy` does the rest.

mod copy;
mod plan;

use super::Budget;
use crate::ir::Program;
use crate::ir::analysis::{Flow, Liveness, Loop, Loops};
use plan::{Plan, Planner};

/// How many instructions one loop may have.
const LARGEST_LOOP: usize = 400;

pub fn use_whole_numbers(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let is_candidate = |found: &&Loop| {
        let blocks = loops.blocks(found);
        !program.blocks[found.header].cold
            && program.size_of(blocks) <= LARGEST_LOOP
            && plan::float_arithmetic(program, blocks).next().is_some()
    };
    let candidates: Vec<&Loop> = loops.all.iter().filter(is_candidate).collect();
    if candidates.is_empty() {
        return;
    }

    let liveness = Liveness::of(program, &flow, &loops);
    let planner = Planner { program, loops: &loops, liveness: &liveness };
    let mut chosen: Vec<(&Loop, Plan)> = Vec::new();
    let mut budget = Budget::of(program);
    for found in candidates {
        let size = program.size_of(loops.blocks(found));
        let is_covered =
            chosen.last().is_some_and(|(outer, _)| loops.contains(outer, found.header));
        if !is_covered
            && let Some(plan) = planner.plan(found)
            && budget.take(size * (1 + plan.warm_up))
        {
            chosen.push((found, plan));
        }
    }
    for (found, plan) in chosen {
        copy::copy_loop(program, loops.blocks(found), &plan, &liveness);
    }
}
