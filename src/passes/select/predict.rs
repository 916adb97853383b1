//! Guesses whether a processor can predict a branch, from how its operands were computed.
//!
//! Counters, and sums and products of counters, change smoothly, so a test of them comes out the same
//! way many times in a row. A value is *erratic* if it comes from input, memory or a division, from a
//! product that is carried from trip to trip, or from the branch's own arms. Only speed depends on the
//! guess, so it reads the loop backwards as if it were a straight line.

use std::collections::BTreeSet;

use super::Diamond;
use crate::ir::analysis::Loops;
use crate::ir::{BinaryOp, Comparison, Condition, Expr, Op, Operand, Program, Var};

/// How many instructions it looks back over.
const FURTHEST: usize = 200;

#[derive(Default)]
pub struct History {
    pub is_erratic: bool,
    /// The condition depends on what the arms did in an earlier trip.
    pub feeds_back: bool,
}

pub fn history(program: &Program, loops: &Loops, diamond: &Diamond) -> History {
    let Some(around) = loops.all.iter().rfind(|found| loops.contains(found, diamond.top)) else {
        return History::default();
    };
    let blocks = loops.blocks(around);
    let place = blocks.iter().position(|&block| block == diamond.top).unwrap_or(0);
    let this_trip = blocks[..=place].iter().rev().map(|&block| (block, false));
    let trip_before = blocks.iter().rev().map(|&block| (block, true));
    let earlier = this_trip.chain(trip_before).flat_map(|(block, is_trip_before)| {
        program.blocks[block].insts.iter().rev().map(move |inst| (&inst.op, block, is_trip_before))
    });

    let mut sources: BTreeSet<Var> = diamond.when.operands().filter_map(Operand::var).collect();
    let (mut history, mut is_parity) = (History::default(), false);
    for (op, block, is_trip_before) in earlier.take(FURTHEST) {
        if !op.result().is_some_and(|var| sources.remove(&var)) {
            continue;
        }
        sources.extend(op.operands().filter_map(Operand::var));
        history.feeds_back |= diamond.arms.iter().any(|arm| arm.blocks.contains(&block));
        match *op {
            Op::Assign(_, Expr::Binary(BinaryOp::Rem(_) | BinaryOp::Div(_), _, divisor)) => {
                is_parity |= divisor == 2.into();
                history.is_erratic = true;
            }
            Op::Assign(_, Expr::Binary(BinaryOp::Mul | BinaryOp::MulSaturating, ..)) => {
                history.is_erratic |= is_trip_before
            }
            Op::Assign(_, Expr::Load(_)) | Op::Call { .. } => history.is_erratic = true,
            _ => {}
        }
    }
    // However erratic two values are, they are seldom equal.
    let is_lopsided = match diamond.when {
        Condition::Compare(Comparison::Eq | Comparison::Ne, ..) => !is_parity,
        Condition::Compare(..) => false,
        Condition::Outside(..) => true,
    };
    History { is_erratic: (history.is_erratic || history.feeds_back) && !is_lopsided, ..history }
}
