//! Copies a small subroutine into each of its callers.
//!
//! The IR has no calls. A caller puts a constant, its *ticket*, in a variable and jumps to the
//! subroutine, which returns by a `switch` on that variable. If the caller has its own copy of the
//! blocks between the two, that copy's switch can only go one way, and becomes a jump.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::Budget;
use super::copy::Duplicate;
use super::dead_code::remove_dead_code;
use super::tidy::tidy;
use crate::ir::analysis::{Flow, Loops};
use crate::ir::{Block, Expr, Number, Op, Operand, Program, Terminator, Var};

/// In instructions. In a longer one, the return is too small a part to matter.
const LARGEST_SUBROUTINE: usize = 300;
/// Each round inlines the subroutines that call no others any more.
const MOST_ROUNDS: usize = 4;

struct Call {
    block: Block,
    ticket_holder: Var,
    ticket: i64,
}

pub fn inline(program: &mut Program) {
    let mut budget = Budget::of(program);
    for _ in 0..MOST_ROUNDS {
        let mut has_inlined = false;
        for call in calls(program) {
            if let Some(body) = subroutine(program, &call)
                && budget.take(program.size_of(&body))
            {
                copy_into_caller(program, &call, &body);
                has_inlined = true;
            }
        }
        if !has_inlined {
            return;
        }
        tidy(program);
        remove_dead_code(program);
        drop_unused_returns(program);
    }
}

fn switched_variable(end: &Terminator) -> Option<Var> {
    match end {
        Terminator::Switch { value, .. } => value.var(),
        _ => None,
    }
}

/// The variable and the constant, if `op` assigns one to the other.
fn ticket_given(op: &Op) -> Option<(Var, i64)> {
    match *op {
        Op::Assign(var, Expr::Copy(Operand::Const(Number::Int(ticket)))) => Some((var, ticket)),
        _ => None,
    }
}

/// The calls that are made in loops, those that run most often first.
fn calls(program: &Program) -> Vec<Call> {
    let holders: BTreeSet<Var> =
        program.blocks.values().filter_map(|block| switched_variable(&block.end)).collect();
    if holders.is_empty() {
        return Vec::new();
    }
    let loops = Loops::of(&Flow::of(program));
    let mut calls = Vec::new();
    for &block in &loops.order {
        let data = &program.blocks[block];
        let sets_holder = |op: &&Op| op.result().is_some_and(|var| holders.contains(&var));
        let last_setting = data.insts.iter().map(|inst| &inst.op).rfind(sets_holder);
        let is_hot = loops.depth[block] > 0 && !data.cold;
        if is_hot && let Some((ticket_holder, ticket)) = last_setting.and_then(ticket_given) {
            calls.push(Call { block, ticket_holder, ticket });
        }
    }
    calls.sort_by_key(|call| Reverse(loops.depth[call.block]));
    calls
}

/// The blocks from a call to its returns, the first being the entry. `None` if they are too many,
/// or hold another call.
fn subroutine(program: &Program, call: &Call) -> Option<Vec<Block>> {
    let Terminator::Jump(entry) = program.blocks[call.block].end else { return None };
    let mut body = vec![entry];
    let mut size = 0;
    let mut has_return = false;
    let mut next = 0;
    while let Some(&block) = body.get(next) {
        next += 1;
        let data = &program.blocks[block];
        size += data.insts.len() + 1;
        let changes_ticket = program.assigned_in(&[block]).contains(&call.ticket_holder);
        if size > LARGEST_SUBROUTINE || changes_ticket {
            return None;
        }
        match switched_variable(&data.end) {
            Some(var) if var == call.ticket_holder => has_return = true,
            Some(_) => return None,
            None => {
                for target in data.end.targets() {
                    if !body.contains(&target) {
                        body.push(target);
                    }
                }
            }
        }
    }
    if has_return { Some(body) } else { None }
}

fn copy_into_caller(program: &mut Program, call: &Call, body: &[Block]) {
    let copy = Duplicate::of(program, body);
    for &original in body {
        let end = &program.blocks[original].end;
        if let Terminator::Switch { value, cases, default } = end
            && *value == call.ticket_holder.into()
        {
            let case = cases.iter().find(|&&(ticket, _)| ticket == call.ticket);
            let after_call = case.map_or(*default, |&(_, target)| target);
            program.blocks[copy[original]].end = Terminator::Jump(after_call);
        }
    }
    program.blocks[call.block].end = Terminator::Jump(copy.header());
}

/// A subroutine that other callers still share no longer returns to those that have their own copy.
fn drop_unused_returns(program: &mut Program) {
    let mut tickets = BTreeSet::new();
    let mut may_hold_anything = SecondaryMap::<Var, bool>::new();
    for block in program.blocks.values() {
        for inst in &block.insts {
            if let Some(given) = ticket_given(&inst.op) {
                tickets.insert(given);
            } else if let Some(var) = inst.op.result() {
                may_hold_anything[var] = true;
            }
        }
    }
    for block in program.blocks.values_mut() {
        if let Terminator::Switch { value: Operand::Var(var), ref mut cases, .. } = block.end
            && !may_hold_anything[var]
        {
            let initial = program.vars[var].initial;
            cases.retain(|&(case, _)| {
                tickets.contains(&(var, case)) || initial == Number::Int(case)
            });
        }
    }
}
