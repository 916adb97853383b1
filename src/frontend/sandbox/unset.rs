//! Finds the reads that may meet an unset variable. Only they need a check at run time.
//!
//! The set of variables that may be unset flows forward from the start. Setting a variable removes
//! it, and so does reading it, since the run would have ended there. `clearmem` puts them all back.
//!
//! To follow every variable through the whole program would cost their number times its length. So
//! two quick looks come first. One finds reads that are surely doubtful, and the other those that are
//! surely safe. Only a variable with a read that neither settles is followed.

use std::collections::{BTreeSet, HashSet, VecDeque};

use super::ast::{Ast, Kind, Statement, VariableId};
use crate::ir::analysis::graph::reachable;

/// Variables are followed this many at a time, a bit each.
const BATCH: usize = u128::BITS as usize;

/// Finds the reads that may meet an unset variable, as pairs of a statement's index and a variable.
pub fn doubtful_reads(ast: &Ast, ignoring_nan: bool) -> BTreeSet<(usize, VariableId)> {
    let starts = fresh_starts(ast, ignoring_nan);
    let mut doubtful = first_reads(ast, &starts, ignoring_nan);
    for batch in unsettled_variables(ast, &doubtful).chunks(BATCH) {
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

/// Searches the program from each start, and gives the reads that are the search's first mention of
/// their variable. The path that led to such a read cannot have set it.
fn first_reads(ast: &Ast, starts: &[usize], ignoring_nan: bool) -> BTreeSet<(usize, VariableId)> {
    let mut reads = BTreeSet::new();
    let mut is_seen = vec![false; ast.statements.len()];
    for &start in starts {
        let mut mentioned = HashSet::new();
        let mut pending = vec![start];
        while let Some(index) = pending.pop() {
            let Some(&Statement { kind, .. }) = ast.statements.get(index) else { continue };
            // What follows a `clearmem` has a search of its own.
            if is_seen[index] || matches!(kind, Kind::ClearMemory) {
                continue;
            }
            is_seen[index] = true;
            for (id, _) in kind.reads() {
                if mentioned.insert(id) {
                    reads.insert((index, id));
                }
            }
            mentioned.extend(kind.sets());
            pending.extend(ast.successors(index, ignoring_nan));
        }
    }
    reads
}

/// The variables with a read that is not known to be `doubtful`, and is not plainly safe either. A
/// read is plainly safe if its variable was set or read just before, or by an earlier statement that
/// no branch jumps over.
fn unsettled_variables(ast: &Ast, doubtful: &BTreeSet<(usize, VariableId)>) -> Vec<VariableId> {
    let mut is_target = vec![false; ast.statements.len() + 1];
    for statement in &ast.statements {
        if let Kind::Branch { line, .. } = statement.kind
            && let Some(target) = ast.statement_at(line)
        {
            is_target[target] = true;
        }
    }
    let clears = |kind: Kind| matches!(kind, Kind::ClearMemory);
    let ever_clears = ast.statements.iter().any(|statement| clears(statement.kind));
    let mut furthest_reached = 0;
    let mut set_for_good = HashSet::new();
    let mut just_set = HashSet::new();
    let mut unsettled = BTreeSet::new();
    for (index, &Statement { kind, .. }) in ast.statements.iter().enumerate() {
        if is_target[index] || clears(kind) {
            just_set = HashSet::new();
        }
        for (id, _) in kind.reads() {
            let is_safe = set_for_good.contains(&id) || just_set.contains(&id);
            if !is_safe && !doubtful.contains(&(index, id)) {
                unsettled.insert(id);
            }
        }
        let can_be_jumped_over = furthest_reached > index;
        let set = if can_be_jumped_over || ever_clears { &mut just_set } else { &mut set_for_good };
        set.extend(kind.reads().map(|(id, _)| id));
        set.extend(kind.sets());
        for next in ast.successors(index, false) {
            if next < ast.statements.len() {
                furthest_reached = furthest_reached.max(next);
            }
        }
    }
    unsettled.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::sandbox::parse;
    use crate::source::{Diagnostics, Source};

    fn parsed(text: &str) -> Ast {
        let source = Source::new("p.sbx", text).unwrap();
        parse(&source, false, &mut Diagnostics::default()).unwrap()
    }

    /// The statements that have a doubtful read.
    fn doubtful(text: &str) -> Vec<usize> {
        doubtful_reads(&parsed(text), false).into_iter().map(|(index, _)| index).collect()
    }

    #[test]
    fn only_the_first_read_of_each_variable_in_every_batch_is_doubtful() {
        let count = 2 * BATCH + 1;
        let sets: String = (0..count).map(|id| format!("SET v{id} 1\n")).collect();
        let reads: String = (0..count).map(|id| format!("PRINT v{id}\n")).collect();
        // The search takes the branch first. It meets the sets, so every variable must be followed.
        let ways = format!("SET a 1\nBEQ {} a 1\n{reads}{reads}exit\n{sets}", 2 * count + 1);
        let ast = parsed(&ways);
        assert_eq!(unsettled_variables(&ast, &first_reads(&ast, &[0], false)).len(), count);
        assert_eq!(doubtful(&ways), Vec::from_iter(2..2 + count));
    }

    #[test]
    fn long_lists_of_unset_names_leave_no_variable_to_follow() {
        for lines in [
            "PRINT v#\nPRINT v#",
            "BEQ -2 v# w#",
            "clearmem\nADD v# v# all",
            "SET v# 1\nBEQ 1 w# 2\nPRINT 0\nPRINT v#",
        ] {
            let copy = |number: usize| lines.replace('#', &number.to_string()) + "\n";
            let ast = parsed(&(0..300).map(copy).collect::<String>());
            let doubtful = first_reads(&ast, &fresh_starts(&ast, false), false);
            assert!(doubtful.len() >= 300, "{lines}");
            assert!(unsettled_variables(&ast, &doubtful).is_empty(), "{lines}");
        }
    }

    /// Walks every path, with no short cut, and keeps track of whether the variable `id` is set.
    fn reads_while_unset(ast: &Ast, id: VariableId) -> BTreeSet<(usize, VariableId)> {
        let mut found = BTreeSet::new();
        let mut seen = HashSet::new();
        let mut pending = vec![(0, false)];
        while let Some((index, was_set)) = pending.pop() {
            if index == ast.statements.len() || !seen.insert((index, was_set)) {
                continue;
            }
            let kind = ast.statements[index].kind;
            let is_read = kind.reads().any(|(read, _)| read == id);
            if is_read && !was_set {
                found.insert((index, id));
            }
            let stays_set = was_set && !matches!(kind, Kind::ClearMemory);
            let is_set = stays_set || is_read || kind.sets() == Some(id);
            pending.extend(ast.successors(index, false).map(|next| (next, is_set)));
        }
        found
    }

    #[test]
    fn every_short_program_gives_what_a_walk_of_all_its_paths_does() {
        const LINES: [&str; 7] =
            ["SET a 1", "PRINT a", "ADD a a b", "clearmem", "BEQ 1 b 0", "BEQ -3 a 0", "BEQ 2 0 0"];
        const LENGTH: u32 = 5;
        for number in 0..LINES.len().pow(LENGTH) {
            let line = |place| LINES[number / LINES.len().pow(place) % LINES.len()];
            let text = Vec::from_iter((0..LENGTH).map(line)).join("\n");
            let ast = parsed(&text);
            let expected = (0..ast.variables.len()).flat_map(|id| reads_while_unset(&ast, id));
            assert_eq!(doubtful_reads(&ast, false), expected.collect(), "{text}");
        }
    }

    #[test]
    fn clearmem_counts_only_where_it_is_reached() {
        let program = |branch| format!("SET a 1\n{branch}\nclearmem\nPRINT a\n");
        assert_eq!(doubtful(&program("BEQ 1 a 1")), [3]);
        assert!(doubtful(&program("BEQ 1 1 1")).is_empty());
    }
}
