//! Writes out all the trips of a loop that makes only a few, such as one over a cell's neighbours.
//!
//! Each trip's counter is then a constant, and the loop around it becomes an innermost one. The number
//! of trips is only a forecast: the loop itself stays behind its copies, until constant folding has
//! shown that nothing leads to it.

use super::Budget;
use super::copy::{Duplicate, open_entrance};
use super::numbering::number_values;
use super::tidy::tidy;
use crate::ir::analysis::{Flow, Induction, Loop, Loops, Polynomial, Test};
use crate::ir::{Block, Expr, Number, Op, Operand, Program, Terminator, Var};

const MOST_TRIPS: usize = 9;
/// How many instructions all the trips together may have.
const LARGEST_RESULT: usize = 320;
/// Each round takes away one level of a nest.
const MOST_ROUNDS: usize = 3;

pub fn peel(program: &mut Program) {
    let mut budget = Budget::of(program);
    for _ in 0..MOST_ROUNDS {
        let flow = Flow::of(program);
        let loops = Loops::of(&flow);
        let mut chosen = Vec::new();
        for found in loops.worth_copying(program) {
            let body = loops.blocks(found);
            let size = program.size_of(body);
            let is_in_another_loop = loops.depth[found.header] > 1;
            if is_in_another_loop
                && size <= LARGEST_RESULT
                && let Some(trips) = forecast(program, &flow, &loops, found)
                && size * trips <= LARGEST_RESULT
                && budget.take(size * trips)
            {
                chosen.push((body, trips));
            }
        }
        if chosen.is_empty() {
            return;
        }
        for (body, trips) in chosen {
            let entrance = body[0];
            let body = open_entrance(program, body);
            let copies = Duplicate::trips(program, &body, trips, body[0]);
            for copy in &copies[1..] {
                copy.set_aside(program, "More trips of the loop, copied by peel");
            }
            program.blocks[entrance].end = Terminator::Jump(copies[0].header());
            program.blocks[body[0]].is_settled = true;
        }
        number_values(program);
        tidy(program);
    }
}

/// How many trips the loop makes at most, if its counters start as constants and that is only a few.
fn forecast(program: &Program, flow: &Flow, loops: &Loops, found: &Loop) -> Option<usize> {
    let body = loops.blocks(found);
    let ways_in: Vec<_> = loops.ways_in(flow, found).into_iter().collect();
    let [(before, _)] = ways_in[..] else { return None };
    let has_calls = program.ops_in(body).any(|op| matches!(op, Op::Call { .. }));
    if has_calls || !loops.has_no_inner_cycle(program, found) {
        return None;
    }

    let induction = Induction::of(program, body);
    let on_every_trip = loops.on_every_trip(program, found);
    let value_in_trip = |value: &Polynomial, trip: usize| {
        let first = value.evaluate(|var| constant_after(program, flow, before, var))?;
        let stride = induction.stride(value)?.as_constant()?;
        Some(first.wrapping_add(stride.wrapping_mul(trip as i64)))
    };
    let ends_in_trip = |test: &Test, trip: usize| {
        let mut condition = test.condition;
        for (operand, value) in condition.operands_mut().zip(&test.values) {
            *operand = value_in_trip(value.as_ref()?, trip)?.into();
        }
        Some(condition.constant()? != test.usual_outcome)
    };
    for trip in 0..MOST_TRIPS {
        for test in &induction.tests {
            let is_sure_exit = test.is_exit && on_every_trip.contains(&test.site.block);
            if is_sure_exit && ends_in_trip(test, trip) == Some(true) {
                return Some(trip + 1);
            }
        }
    }
    None
}

/// The integer that `var` was set to, in `block` or shortly before.
fn constant_after(program: &Program, flow: &Flow, mut block: Block, var: Var) -> Option<i64> {
    const MOST_BLOCKS_SEARCHED: usize = 4;
    for _ in 0..MOST_BLOCKS_SEARCHED {
        let insts = &program.blocks[block].insts;
        if let Some(inst) = insts.iter().rfind(|inst| inst.op.result() == Some(var)) {
            return match inst.op {
                Op::Assign(_, Expr::Copy(Operand::Const(Number::Int(value)))) => Some(value),
                _ => None,
            };
        }
        let [earlier] = flow.predecessors[block][..] else { return None };
        block = earlier;
    }
    None
}
