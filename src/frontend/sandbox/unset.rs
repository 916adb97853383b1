//! Finds the reads that may meet an unset variable. Only they need a check at run time.
//!
//! The set of variables that may be unset flows forward from the start. Setting a variable removes
//! it, and so does reading it, since the run would have ended there. `clearmem` puts them all back.

use std::collections::{BTreeSet, HashSet, VecDeque};

use super::ast::{Ast, Kind, Statement, VariableId};

/// Variables are followed this many at a time, a bit each.
const BATCH: usize = u128::BITS as usize - 1;

/// Pairs of a statement's index and a variable that it reads.
pub fn doubtful_reads(ast: &Ast, ignoring_nan: bool) -> BTreeSet<(usize, VariableId)> {
    let successors = |index| ast.successors(index, ignoring_nan).collect();
    let successors: Vec<Vec<usize>> = (0..ast.statements.len()).map(successors).collect();
    let mut bits = vec![0u128; ast.variables.len()];
    let mut doubtful = BTreeSet::new();
    for batch in candidates(ast).chunks(BATCH) {
        batch.iter().enumerate().for_each(|(bit, &id)| bits[id] = 1 << bit);
        let unset = flow(ast, &successors, &bits);
        for (index, statement) in ast.statements.iter().enumerate() {
            let reads = statement.kind.reads().filter(|&(id, _)| unset[index] & bits[id] != 0);
            doubtful.extend(reads.map(|(id, _)| (index, id)));
        }
        batch.iter().for_each(|&id| bits[id] = 0);
    }
    doubtful
}

/// For each statement, the `bits` of the variables that may be unset before it.
fn flow(ast: &Ast, successors: &[Vec<usize>], bits: &[u128]) -> Vec<u128> {
    // A spare bit, never cleared, carries "this is reached" on to any `clearmem`.
    let mut unset = vec![0; ast.statements.len() + 1];
    unset[0] = u128::MAX;
    let mut pending = VecDeque::from([0]);
    while let Some(index) = pending.pop_front() {
        let Some(&Statement { kind, .. }) = ast.statements.get(index) else { continue };
        let touched = kind.reads().map(|(id, _)| id).chain(kind.sets());
        let after = match kind {
            Kind::ClearMemory => u128::MAX,
            _ => touched.fold(unset[index], |unset, id| unset & !bits[id]),
        };
        for &next in &successors[index] {
            if after & !unset[next] != 0 {
                unset[next] |= after;
                pending.push_back(next);
            }
        }
    }
    unset
}

/// The variables that a quick look cannot clear: most are set at the top, or just before their use.
fn candidates(ast: &Ast) -> Vec<VariableId> {
    let mut is_target = vec![false; ast.statements.len() + 1];
    for statement in &ast.statements {
        if let Kind::Branch { line, .. } = statement.kind {
            ast.statement_at(line).into_iter().for_each(|target| is_target[target] = true);
        }
    }
    let clears = |kind: Kind| matches!(kind, Kind::ClearMemory);
    let mut set_for_good = HashSet::new();
    let mut at_the_top = !ast.statements.iter().any(|statement| clears(statement.kind));
    let mut just_set = HashSet::new();
    let mut candidates = BTreeSet::new();
    for (statement, is_target) in ast.statements.iter().zip(is_target) {
        if is_target || clears(statement.kind) {
            just_set = HashSet::new();
        }
        let reads = statement.kind.reads().map(|(id, _)| id);
        candidates.extend(reads.filter(|id| !set_for_good.contains(id) && !just_set.contains(id)));
        at_the_top &= !matches!(statement.kind, Kind::Branch { .. });
        let set = if at_the_top { &mut set_for_good } else { &mut just_set };
        set.extend(statement.kind.sets());
    }
    candidates.into_iter().collect()
}
