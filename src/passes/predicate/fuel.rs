//! Counts the steps of a fast loop, whose fuel is known to last.
//!
//! The limit cannot fall in such a loop, so only the number of steps matters, and not which they were.
//! Each block therefore puts off the steps of the shortest way to it, and a longer way pays for the
//! difference. The rest is paid at the end of the round, or on the way out.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{Block, Expr, Number, Op, Position, Program, Terminator};

/// A check lists the steps that are put off, so a long list is paid before it.
const MOST_LISTED: usize = 64;

/// No trip through `body` takes more steps than this.
pub fn most_steps(program: &Program, body: &[Block]) -> i64 {
    let mut steps = 0;
    for op in program.ops_in(body) {
        match op {
            Op::Step(list) => steps += list.len(),
            Op::StepEither { then, otherwise, .. } => steps += then.len().max(otherwise.len()),
            _ => {}
        }
    }
    steps as i64
}

/// `round` has the blocks of one round, in an order in which all its own edges go forward. The
/// last is the one that decides whether to go round again.
pub fn spend_in_bulk(program: &mut Program, round: &[Block]) {
    let mut owed_on_entry = BTreeMap::from([(round[0], 0)]);
    let mut owed_at_end = BTreeMap::new();
    for &block in round {
        // Settling the tests may have left a block with no way to it.
        let Some(&owed) = owed_on_entry.get(&block) else { continue };
        let mut owed = take_steps(program, block, owed);
        if Some(&block) == round.last() {
            pay_at_end(program, block, std::mem::take(&mut owed));
        }
        owed_at_end.insert(block, owed);
        for target in program.blocks[block].end.targets().filter(|it| round.contains(it)) {
            let least = owed_on_entry.entry(target).or_insert(owed);
            *least = owed.min(*least);
        }
    }

    for (block, owed) in owed_at_end {
        let end = &program.blocks[block].end;
        let is_jump = matches!(end, Terminator::Jump(_));
        for target in end.targets().collect::<BTreeSet<_>>() {
            let excess = owed - owed_on_entry.get(&target).unwrap_or(&0);
            if is_jump {
                pay_at_end(program, block, excess);
            } else if excess > 0 {
                let between = program.split_edge(block, target, Vec::new());
                pay_at_end(program, between, excess);
            }
        }
    }
}

/// Takes the steps out of `block`, and gives how many are owed after it.
fn take_steps(program: &mut Program, block: Block, mut owed: usize) -> usize {
    for mut inst in std::mem::take(&mut program.blocks[block].insts) {
        let at = inst.at;
        match &mut inst.op {
            Op::Step(steps) => {
                owed += steps.len();
                continue;
            }
            Op::StepEither { when, then, otherwise } => {
                let least = then.len().min(otherwise.len());
                owed += least;
                if then.len() != otherwise.len() {
                    let excess = |steps: &[Position]| ((steps.len() - least) as i64).into();
                    let choice = Expr::Select(*when, excess(then), excess(otherwise));
                    let steps = program.add_var("steps", Number::Int(0));
                    let spending = [Op::Assign(steps, choice), Op::Spend(steps.into())];
                    program.blocks[block].insts.extend(spending.map(|op| op.at(at)));
                }
                continue;
            }
            Op::Check { .. } if owed > MOST_LISTED => {
                pay_at_end(program, block, std::mem::take(&mut owed));
            }
            Op::Check { unpaid, .. } => _ = unpaid.splice(..0, vec![at; owed]),
            _ => {}
        }
        program.blocks[block].insts.push(inst);
    }
    owed
}

fn pay_at_end(program: &mut Program, block: Block, steps: usize) {
    if steps > 0 {
        let data = &mut program.blocks[block];
        data.insts.push(Op::Spend((steps as i64).into()).at(data.end_at));
    }
}
