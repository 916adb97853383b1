//! What is known at one point: where each value can be had, and how tests came out.

use std::collections::BTreeSet;

use super::value::{Test, Value};
use crate::ir::Var;
use crate::ir::analysis::Site;
use crate::passes::ranges::Interval;

/// Of each kind of fact. The oldest are forgotten first.
const MOST_FACTS: usize = 64;

/// An instruction can hold a constant of this size.
const NEAR: u64 = 1 << 24;

#[derive(Clone, Default)]
pub struct Known {
    holders: Vec<(Var, Value)>,
    /// Each of these has run on every way here, though its variable may have been assigned since.
    computations: Vec<(Value, Site)>,
    cells: Vec<Cell>,
    outcomes: Vec<(Test, bool)>,
}

#[derive(Clone, Copy, PartialEq)]
struct Cell {
    address: Value,
    /// Where the address may point, as far as the checks have shown.
    reach: Interval,
    content: Value,
}

fn learn<Fact>(facts: &mut Vec<Fact>, fact: Fact) {
    if facts.len() == MOST_FACTS {
        facts.remove(0);
    }
    facts.push(fact);
}

impl Known {
    /// Keeps what is also known on another way here.
    pub fn meet(&mut self, other: &Self) {
        self.holders.retain(|fact| other.holders.contains(fact));
        self.computations.retain(|fact| other.computations.contains(fact));
        self.cells.retain(|fact| other.cells.contains(fact));
        self.outcomes.retain(|fact| other.outcomes.contains(fact));
    }

    /// Keeps what will still be so after any number of trips round a loop.
    pub fn enter_loop(&mut self, assigned: &BTreeSet<Var>, changes_memory: bool) {
        self.holders.retain(|(var, _)| !assigned.contains(var));
        // A value that was saved for later would take up a register all through the loop.
        self.computations.clear();
        if changes_memory {
            self.forget_memory();
        }
    }

    pub fn value_of(&self, var: Var) -> Option<Value> {
        let &(_, value) = self.holders.iter().rfind(|&&(holder, _)| holder == var)?;
        Some(value)
    }

    /// The variable that has held `value` longest.
    pub fn holder_of(&self, value: Value) -> Option<Var> {
        let &(var, _) = self.holders.iter().find(|&&(_, held)| held == value)?;
        Some(var)
    }

    pub fn assign(&mut self, var: Var, value: Value) {
        self.holders.retain(|&(holder, _)| holder != var);
        learn(&mut self.holders, (var, value));
    }

    pub fn computation_of(&self, value: Value) -> Option<Site> {
        let &(_, site) = self.computations.iter().find(|&&(result, _)| result == value)?;
        Some(site)
    }

    /// The earliest result that differs from `value` by a small constant.
    pub fn computed_near(&self, value: Value) -> Option<Value> {
        let mut results = self.computations.iter().map(|&(result, _)| result);
        let (unknown_part, offset) = value.split();
        results.find(|result| {
            result.split().0 == unknown_part && result.split().1.abs_diff(offset) <= NEAR
        })
    }

    pub fn note_computation(&mut self, value: Value, site: Site) {
        learn(&mut self.computations, (value, site));
    }

    pub fn outcome(&self, test: Test) -> Option<bool> {
        let &(_, outcome) = self.outcomes.iter().find(|&&(tested, _)| tested == test)?;
        Some(outcome)
    }

    pub fn note_outcome(&mut self, test: Test, outcome: bool) {
        learn(&mut self.outcomes, (test, outcome));
    }

    pub fn content(&self, address: Value) -> Option<Value> {
        Some(self.cells.iter().find(|cell| cell.address == address)?.content)
    }

    pub fn note_load(&mut self, address: Value, content: Value) {
        let reach = self.reach(address);
        learn(&mut self.cells, Cell { address, reach, content });
    }

    /// Forgets each cell that the store might be to. Those of other arrays are out of its reach.
    pub fn note_store(&mut self, address: Value, content: Value) {
        let reach = self.reach(address);
        self.cells.retain(|cell| {
            let is_neighbour = cell.address.split().0 == address.split().0;
            if is_neighbour { cell.address != address } else { cell.reach.meet(reach).is_none() }
        });
        self.note_load(address, content);
    }

    pub fn forget_memory(&mut self) {
        self.cells.clear();
    }

    /// An address is an index plus a constant, and the index has been checked.
    fn reach(&self, address: Value) -> Interval {
        if let Value::Int(cell) = address {
            return Interval::point(cell);
        }
        let (unknown_part, offset) = address.split();
        let mut reach = Interval::ALL;
        for &fact in &self.outcomes {
            if let (Test::Outside(index, low, high), false) = fact
                && index.split().0 == unknown_part
            {
                let distance = Interval::point(offset.wrapping_sub(index.split().1));
                let allowed = Interval::new(low, high).plus(distance).unwrap_or(Interval::ALL);
                reach = reach.meet(allowed).unwrap_or(reach);
            }
        }
        reach
    }
}
