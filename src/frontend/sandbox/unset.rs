//! Finds the reads that may meet an unset variable. Only they need a check at run time.
//!
//! The set of variables that may be unset flows forward from the start. Setting a variable removes
//! it, and so does reading it, since the run would have ended there. `clearmem` puts them all back.

use std::collections::{BTreeSet, HashSet, VecDeque};

use super::ast::{Ast, Kind, Statement, VariableId};
use crate::ir::analysis::graph::reachable;

/// Variables are followed this many at a time, a bit each.
const BATCH: usize = u128::BITS as usize;

/// Finds the reads that may meet an unset variable, as pairs of a statement's index and a variable.
pub fn doubtful_reads(ast: &Ast, ignoring_nan: bool) -> BTreeSet<(usize, VariableId)> {
    let starts = fresh_starts(ast, ignoring_nan);
    let mut doubtful = BTreeSet::new();
    for batch in candidates(ast).chunks(BATCH) {
        let mut bits = vec![0u128; ast.variables.len()];
        for (bit, &id) in batch.iter().enumerate() {
            bits[id] = 1 << bit;
        }
        // For each statement, what may be unset before it. The walk ends where nothing is.
        let mut unset = vec![0; ast.statements.len() + 1];
        let whole_batch = u128::MAX >> (BATCH - batch.len());
        for &start in &starts {
            unset[start] = whole_batch;
        }
        let mut pending = VecDeque::from(starts.clone());
        while let Some(index) = pending.pop_front() {
            let Some(&Statement { kind, .. }) = ast.statements.get(index) else { continue };
            let mut after = unset[index];
            for (id, _) in kind.reads() {
                if unset[index] & bits[id] != 0 {
                    doubtful.insert((index, id));
                }
                after &= !bits[id];
            }
            if let Some(id) = kind.sets() {
                after &= !bits[id];
            }
            for next in ast.successors(index, ignoring_nan) {
                let adds_something = after & !unset[next] != 0;
                if adds_something {
                    unset[next] |= after;
                    pending.push_back(next);
                }
            }
        }
    }
    doubtful
}

/// Where every variable is unset: at the top, and after each `clearmem` that can be reached.
fn fresh_starts(ast: &Ast, ignoring_nan: bool) -> Vec<usize> {
    let end = ast.statements.len();
    let onward = |index| ast.successors(index, ignoring_nan).filter(|&next| next < end);
    let is_reached = reachable(end, vec![0], onward);
    let mut starts = vec![0];
    for (index, statement) in ast.statements.iter().enumerate() {
        if is_reached[index] && matches!(statement.kind, Kind::ClearMemory) {
            starts.push(index + 1);
        }
    }
    starts
}

/// The variables that a quick look cannot clear: most are set at the top, or just before their use.
fn candidates(ast: &Ast) -> Vec<VariableId> {
    let mut is_target = vec![false; ast.statements.len() + 1];
    for statement in &ast.statements {
        if let Kind::Branch { line, .. } = statement.kind
            && let Some(target) = ast.statement_at(line)
        {
            is_target[target] = true;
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
        if matches!(statement.kind, Kind::Branch { .. }) {
            at_the_top = false;
        }
        let set = if at_the_top { &mut set_for_good } else { &mut just_set };
        set.extend(statement.kind.sets());
    }
    candidates.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::sandbox::parse;
    use crate::source::{Diagnostics, Source};

    /// The statements that have a doubtful read.
    fn doubtful(text: &str) -> Vec<usize> {
        let source = Source::new("p.sbx", text).unwrap();
        let ast = parse(&source, false, &mut Diagnostics::default()).unwrap();
        doubtful_reads(&ast, false).into_iter().map(|(index, _)| index).collect()
    }

    #[test]
    fn only_the_first_read_of_each_variable_in_every_batch_is_doubtful() {
        let count = 2 * BATCH + 1;
        let reads: String = (0..count).map(|id| format!("PRINT v{id}\n")).collect();
        assert_eq!(doubtful(&reads.repeat(2)), Vec::from_iter(0..count));
    }

    #[test]
    fn clearmem_counts_only_where_it_is_reached() {
        let program = |branch| format!("SET a 1\n{branch}\nclearmem\nPRINT a\n");
        assert_eq!(doubtful(&program("BEQ 1 a 1")), [3]);
        assert!(doubtful(&program("BEQ 1 1 1")).is_empty());
    }
}
