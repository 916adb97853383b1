//! Loads from an address that the loop does not change.
//!
//! If no store in the loop can reach the cell, the load is invariant. If the only stores that can are
//! to that very address, a variable can follow the cell, and the loads read that.

use std::collections::BTreeMap;

use super::Hoister;
use crate::ir::analysis::{Flow, Loops, Site};
use crate::ir::{Expr, Op, Program};
use crate::passes::ranges::{Interval, Ranges};

/// The addresses that each load and store may use. Those of two arrays never overlap.
pub struct Accesses(BTreeMap<Site, Interval>);

impl Accesses {
    pub fn in_loops(program: &Program, flow: &Flow, loops: &Loops) -> Self {
        let is_load = |op: &Op| matches!(op, Op::Assign(_, Expr::Load(_)));
        let innermost = loops.hot_innermost(program);
        if !innermost.iter().any(|found| program.ops_in(loops.blocks(found)).any(is_load)) {
            return Self(BTreeMap::new());
        }
        Self(Ranges::of(program, flow, loops).addresses(program))
    }
}

impl Hoister<'_> {
    /// The stores in the loop that might be to the cell which `load` reads.
    pub(super) fn stores_that_may_reach(&self, load: Site) -> Vec<Site> {
        let reach = |site| self.accesses.0.get(&site).copied().unwrap_or(Interval::ALL);
        let may_reach = |&store: &Site| reach(store).meet(reach(load)).is_some();
        self.stores.iter().copied().filter(may_reach).collect()
    }

    /// The load at `site`, as it can be done before the loop. `None` if it can never run.
    pub(super) fn harmless_load(&mut self, site: Site) -> Option<Expr> {
        let inst = &self.program.blocks[site.block].insts[site.index];
        let at = inst.at;
        let cells = self.program.memory.addresses(self.program.type_of(inst.op.result()?));
        let allowed =
            self.accesses.0.get(&site)?.meet(Interval::new(cells.start, cells.end - 1))?;
        Some(Expr::Load(self.kept_within(self.fixed_addresses[&site], allowed, at)))
    }

    /// The stores stay, so memory is right wherever the loop ends.
    pub(super) fn keep_cells_in_variables(&mut self) {
        let mut follower_of_store = BTreeMap::new();
        for (site, address) in self.fixed_addresses.clone() {
            let Some(result) = self.program.op_at(site).result() else { continue };
            let stores = self.stores_that_may_reach(site);
            let is_to_same_cell = |store: &Site| match *self.program.op_at(*store) {
                Op::Store { value, .. } => {
                    self.fixed_addresses.get(store) == Some(&address)
                        && self.program.type_of(value) == self.program.type_of(result)
                }
                _ => false,
            };
            if stores.is_empty() || !stores.iter().all(is_to_same_cell) {
                continue;
            }
            let is_followed_already = stores.iter().any(|it| follower_of_store.contains_key(it));
            if is_followed_already {
                continue;
            }
            let Some(load) = self.harmless_load(site) else { continue };
            let follower = self.program.vars.push(self.program.vars[result].clone());
            let inst = &mut self.program.blocks[site.block].insts[site.index];
            self.hoisted.push(Op::Assign(follower, load).at(inst.at));
            inst.op = Op::Assign(result, Expr::Copy(follower.into()));
            follower_of_store.extend(stores.into_iter().map(|store| (store, follower)));
        }
        // The last go in first, so that the sites of the others stay as they are.
        for (site, follower) in follower_of_store.into_iter().rev() {
            let insts = &mut self.program.blocks[site.block].insts;
            if let Op::Store { value, .. } = insts[site.index].op {
                let follow = Op::Assign(follower, Expr::Copy(value)).at(insts[site.index].at);
                insts.insert(site.index + 1, follow);
            }
        }
    }
}
