//! Repeats the body of a very small loop. Each copy keeps all its tests, so no trip count is needed.

use std::collections::BTreeSet;

use super::Budget;
use super::copy::{Duplicate, add_trips, go_on_to};
use crate::ir::analysis::{Flow, Loop, Loops};
use crate::ir::{Block, Op, Program};

/// How many instructions an unrolled body may have.
const LARGEST_BODY: usize = 64;
const MOST_TRIPS: usize = 4;

const MORE_TRIPS: &str = "More trips of the loop, copied by unroll";

pub fn unroll(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let mut budget = Budget::of(program);
    for found in loops.worth_copying(program) {
        let body = loops.blocks(found);
        let has_calls = program.ops_in(body).any(|op| matches!(op, Op::Call { .. }));
        // Paths that meet in each copy would have to count their steps there all the same.
        if has_calls || paths_meet_inside(program, &flow, &loops, found) {
            continue;
        }

        let mut ways_back = BTreeSet::new();
        for &from in &flow.predecessors[found.header] {
            if loops.contains(found, from) && !program.blocks[from].cold {
                ways_back.insert(from);
            }
        }
        let size = program.size_of(body);
        let trips = (LARGEST_BODY / size).min(MOST_TRIPS);
        if ways_back.len() == 1 && trips >= 2 && budget.take(size * trips) {
            add_trips(program, body, trips - 1, found.header, MORE_TRIPS);
        } else if ways_back.len() == 2 && trips >= 3 && budget.take(size * 3) {
            follow_each_path(program, body, &ways_back);
        }
    }
}

fn paths_meet_inside(program: &Program, flow: &Flow, loops: &Loops, found: &Loop) -> bool {
    let is_usual = |block: Block| !program.blocks[block].cold;
    loops.blocks(found)[1..].iter().any(|&block| {
        let ways_in = flow.predecessors[block].iter();
        let usual_ways_in = ways_in.filter(|&&from| is_usual(from) || !loops.contains(found, from));
        is_usual(block) && usual_ways_in.count() > 1
    })
}

/// Gives each path through the loop a second trip of its own, so that paths meet half as often.
fn follow_each_path(program: &mut Program, body: &[Block], ways_back: &BTreeSet<Block>) {
    let header = body[0];
    let second_trips: Vec<_> = ways_back.iter().map(|_| Duplicate::of(program, body)).collect();
    for (&way_back, second_trip) in ways_back.iter().zip(second_trips) {
        go_on_to(program, &second_trip.blocks, header);
        second_trip.set_aside(program, MORE_TRIPS);
        program.blocks[way_back].end.redirect(header, second_trip.header());
    }
}
