//! Finds a program's subroutines, for the debugger's `finish`. This file is optional reading.
//!
//! A Simpletron has no instruction to call or return. A subroutine ends in a branch that the program
//! rewrites, so that it leads to the cell after the caller's own branch. So a *call* is a fixed branch
//! that has such a landing just after it, and a *return* is a rewritten branch that can land there.

use std::collections::BTreeSet;

use super::Address;
use super::machine::{Effect, Successor, When};
use super::plan::Plan;
use crate::frontend::Linkage;
use crate::ir::analysis::graph::reachable;

pub fn find(plan: &Plan, cells: usize) -> Linkage {
    let jumps = |cell: Address| {
        let variants = plan.variants(cell).unwrap_or_default();
        variants.iter().any(|it| it.operation().effect() == Effect::Branch(When::Always))
    };
    let rewritten_jumps: Vec<Address> =
        (0..cells).filter(|&cell| plan.is_rewritten(cell) && jumps(cell)).collect();
    let landings: BTreeSet<Address> =
        rewritten_jumps.iter().flat_map(|&jump| successors(plan, jump, cells)).collect();

    let mut calls = BTreeSet::new();
    for cell in landings.iter().filter_map(|landing| landing.checked_sub(1)) {
        // The entries of a jump table are branches too, but each is itself a landing.
        if jumps(cell) && !plan.is_rewritten(cell) && !landings.contains(&cell) {
            calls.insert(cell);
        }
    }
    let follows_call = |&cell: &Address| cell > 0 && calls.contains(&(cell - 1));
    let may_return = |&jump: &Address| successors(plan, jump, cells).iter().any(follows_call);
    let mut returns: BTreeSet<Address> = rewritten_jumps.into_iter().filter(may_return).collect();

    // These edges stay within one routine: they step over each call, and end at each return.
    let mut forwards = vec![Vec::new(); cells];
    let mut backwards = vec![Vec::new(); cells];
    for cell in (0..cells).filter(|cell| !returns.contains(cell)) {
        forwards[cell] =
            if calls.contains(&cell) { vec![cell + 1] } else { successors(plan, cell, cells) };
        for &next in &forwards[cell] {
            backwards[next].push(cell);
        }
    }
    // A rewritten branch in the main program has no caller to go back to.
    let is_in_main = reachable(cells, vec![0], |cell: usize| forwards[cell].iter().copied());
    returns.retain(|&cell| !is_in_main[cell]);
    let ends = returns.iter().copied().collect();
    let is_inside = reachable(cells, ends, |cell: usize| backwards[cell].iter().copied());
    Linkage { calls, returns, is_inside }
}

fn successors(plan: &Plan, cell: Address, cells: usize) -> Vec<Address> {
    let mut found = Vec::new();
    for variant in plan.variants(cell).unwrap_or_default() {
        for successor in variant.successors(cell) {
            match successor {
                Successor::Next(next) | Successor::Target(next) => found.push(next),
                Successor::Computed => found.extend(plan.landings()),
            }
        }
    }
    found.retain(|&next| next < cells);
    found
}
