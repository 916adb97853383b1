//! Range analysis: finds the least and the greatest value of each variable at each point, and of each
//! array's elements.
//!
//! `analysis` finds the ranges, and other passes ask it too. This file puts them to use: it removes the
//! tests that can only come out one way, and picks cheaper instructions.

mod analysis;
mod assume;
mod interval;
mod memory;
mod range;
mod relations;
mod state;

use crate::ir::analysis::{Flow, Loops};
use crate::ir::{
    BasicBlock, BinaryOp, Comparison, Condition, Expr, Op, Operand, Program, Terminator, Type,
    Width,
};
pub use analysis::Ranges;
pub use interval::Interval;
pub use memory::Contents;
pub use range::{EXACT, Range};
pub use state::State;

pub fn use_ranges(program: &mut Program) {
    let flow = Flow::of(program);
    let mut ranges = Ranges::of(program, &flow, &Loops::of(&flow));
    for &block in &flow.order {
        if let Some(state) = ranges.on_entry[block].take() {
            rewrite(&mut program.blocks[block], state, &ranges.memory);
        }
    }
}

fn rewrite(block: &mut BasicBlock, mut state: State, memory: &Contents) {
    for mut inst in std::mem::take(&mut block.insts) {
        for operand in inst.op.operands_mut() {
            *operand = state.constant_or(*operand);
        }
        let original = inst.op.clone();
        match &mut inst.op {
            Op::Assign(_, expr) => *expr = cheaper_expr(*expr, &state),
            Op::Check { when, fault, unpaid } => match state.outcome(*when) {
                Some(false) => continue,
                Some(true) => {
                    if !unpaid.is_empty() {
                        block.insts.push(Op::Step(unpaid.clone()).at(inst.at));
                    }
                    block.end = Terminator::Fault(*fault);
                    block.end_at = inst.at;
                    return;
                }
                None => *when = cheaper_condition(*when, &state),
            },
            _ => {}
        }
        state.apply(&original, memory);
        block.insts.push(inst);
    }
    rewrite_terminator(&mut block.end, &state);
}

fn rewrite_terminator(end: &mut Terminator, state: &State) {
    for operand in end.operands_mut() {
        *operand = state.constant_or(*operand);
    }
    match end {
        Terminator::Branch { when, then, otherwise } => match state.outcome(*when) {
            Some(true) => *end = Terminator::Jump(*then),
            Some(false) => *end = Terminator::Jump(*otherwise),
            None => *when = cheaper_condition(*when, state),
        },
        Terminator::Switch { value, cases, default } => {
            let possible = state.interval(*value);
            cases.retain(|&(case, _)| possible.contains(Interval::point(case)));
            if let Operand::Const(_) = value {
                *end = Terminator::Jump(cases.first().map_or(*default, |&(_, target)| target));
            }
        }
        Terminator::Jump(_) | Terminator::Halt { .. } | Terminator::Fault(_) => {}
    }
}

/// What `expr` can become, given what is known of its operands.
pub fn cheaper_expr(expr: Expr, state: &State) -> Expr {
    match expr {
        Expr::Select(when, then, otherwise) => match state.outcome(when) {
            Some(true) => Expr::Copy(then),
            Some(false) => Expr::Copy(otherwise),
            None => expr,
        },
        Expr::Binary(op, a, b) if state.type_of(a) == Type::Int => {
            let left = state.interval(a);
            let right = state.interval(b);
            match op {
                BinaryOp::Div(width) => BinaryOp::Div(narrowest(width, left.hull(right))).of(a, b),
                BinaryOp::Rem(width) => BinaryOp::Rem(narrowest(width, left.hull(right))).of(a, b),
                BinaryOp::MulSaturating if left.times(right).is_some() => BinaryOp::Mul.of(a, b),
                BinaryOp::Min if right.high <= left.low => Expr::Copy(b),
                BinaryOp::Min if left.high <= right.low => Expr::Copy(a),
                BinaryOp::Fits if left.low >= 0 && right == Interval::point(1) => Expr::Copy(a),
                _ => expr,
            }
        }
        _ => expr,
    }
}

/// The fastest division that can take all of `operands`. One of the `known` width can.
fn narrowest(known: Width, operands: Interval) -> Width {
    for width in Width::ALL {
        let allowed = Interval::new(*width.operands().start(), *width.operands().end());
        if width == known || allowed.contains(operands) {
            return width;
        }
    }
    known
}

fn cheaper_condition(condition: Condition, state: &State) -> Condition {
    match condition {
        // An accumulator machine compares by subtracting, and the difference may have no other use.
        Condition::Compare(test, difference, zero) if zero == 0.into() => {
            match state.as_difference(difference) {
                Some((a, b)) => test.of(a, b),
                None => condition,
            }
        }
        // A value that can leave its bounds on one side only needs one comparison.
        Condition::Outside(value, low, high) if state.range(value) != Range::ANY_FLOAT => {
            let ty = state.type_of(value);
            let never = |test: Condition| state.clone().assume(test, true).is_none();
            let is_below = Comparison::Lt.of(value, ty.number(low));
            let is_above = Comparison::Gt.of(value, ty.number(high));
            if never(is_below) {
                is_above
            } else if never(is_above) {
                is_below
            } else {
                condition
            }
        }
        _ => condition,
    }
}
