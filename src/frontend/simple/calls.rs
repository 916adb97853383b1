//! Finds the subroutines, so that each `return` need only go to the calls that can reach it.
//!
//! Simple does not mark where a subroutine ends. Here it is the statements that lie on some way from
//! the target of a `gosub` to a `return`, stepping over any calls on the way. Two that share a
//! statement count as one.

use super::ast::{Action, Ast};
use crate::ir::analysis::graph::reachable;

pub struct CallGraph {
    /// For each statement and for the program's end, the number of its subroutine.
    pub subroutine_of: Vec<Option<usize>>,
    /// For each subroutine, whether it calls itself, or leads to one that does.
    pub may_recurse: Vec<bool>,
}

impl CallGraph {
    pub fn of(ast: &Ast) -> Self {
        let count = ast.statements.len() + 1;
        let mut successors = vec![Vec::new(); count];
        let mut predecessors = vec![Vec::new(); count];
        let mut calls = Vec::new();
        let mut returns = Vec::new();
        for (index, statement) in ast.statements.iter().enumerate() {
            successors[index] = next_statements(ast, &statement.action, index);
            for &next in &successors[index] {
                predecessors[next].push(index);
            }
            match *statement.action.without_if() {
                Action::Gosub(label) => calls.push((index, ast.target(label))),
                Action::Return => returns.push(index),
                _ => {}
            }
        }

        let entries = calls.iter().map(|&(_, entry)| entry).collect();
        let follows_a_call = reachable(count, entries, |index: usize| successors[index].clone());
        let can_return = reachable(count, returns, |index: usize| predecessors[index].clone());

        let mut subroutine_of = vec![None; count];
        let mut subroutines = 0;
        for &(_, entry) in &calls {
            if subroutine_of[entry].is_some() || !can_return[entry] {
                continue;
            }
            let mut pending = vec![entry];
            while let Some(index) = pending.pop() {
                if follows_a_call[index] && can_return[index] && subroutine_of[index].is_none() {
                    subroutine_of[index] = Some(subroutines);
                    pending.extend(successors[index].iter().chain(&predecessors[index]));
                }
            }
            subroutines += 1;
        }

        let mut callers = vec![Vec::new(); subroutines];
        for (statement, entry) in calls {
            if let (Some(caller), Some(callee)) = (subroutine_of[statement], subroutine_of[entry]) {
                callers[callee].push(caller);
            }
        }
        Self { subroutine_of, may_recurse: leads_to_a_cycle(&callers) }
    }
}

/// The statements that can come after the one at `index`. A `gosub` goes on once it has returned.
fn next_statements(ast: &Ast, action: &Action, index: usize) -> Vec<usize> {
    match action {
        Action::Goto(label) => vec![ast.target(*label)],
        Action::Return | Action::End => Vec::new(),
        Action::If { then, .. } => [vec![index + 1], next_statements(ast, then, index)].concat(),
        Action::For { id, .. } => vec![index + 1, ast.loops[id.0].last + 1],
        Action::Next(id) => vec![index + 1, ast.loops[id.0].first + 1],
        Action::Gosub(_)
        | Action::Input(_)
        | Action::Let(..)
        | Action::Print(_)
        | Action::InputStrings(_) => vec![index + 1],
    }
}

/// Crosses off each subroutine whose callees are all crossed off. The others lead to a cycle.
fn leads_to_a_cycle(callers: &[Vec<usize>]) -> Vec<bool> {
    let mut callees_left = vec![0; callers.len()];
    for &caller in callers.iter().flatten() {
        callees_left[caller] += 1;
    }
    let mut crossed_off: Vec<usize> =
        (0..callers.len()).filter(|&it| callees_left[it] == 0).collect();
    while let Some(callee) = crossed_off.pop() {
        for &caller in &callers[callee] {
            callees_left[caller] -= 1;
            if callees_left[caller] == 0 {
                crossed_off.push(caller);
            }
        }
    }
    callees_left.into_iter().map(|left| left > 0).collect()
}
