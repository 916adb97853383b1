//! Numbers the stages of a program, so that execution never goes from one to an earlier one.
//!
//! Take the cells in reverse postorder. A cell's stage is the first place in that order which it can
//! reach. So all the cells of a loop share a stage, and start-up code has stages before it.

use super::Variant;
use super::code::Code;
use crate::frontend::sml::Address;

pub type Stage = usize;

/// The stage of each cell of code, and last that of the shared dispatch.
pub fn number(code: &Code) -> Vec<Stage> {
    // Only the cells as far as the last of code are in the graph, with the dispatch straight after.
    let dispatch = code.variants.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let ways_on = ways_on(code, dispatch);
    let mut ways_in = vec![Vec::new(); ways_on.len()];
    for (from, targets) in ways_on.iter().enumerate() {
        targets.iter().for_each(|&target| ways_in[target].push(from));
    }
    let mut stages = vec![None; code.variants.len() + 1];
    for (place, first) in postorder(&ways_on).into_iter().rev().enumerate() {
        let mut reaching = vec![first];
        while let Some(node) = reaching.pop() {
            if stages[node].is_none() {
                stages[node] = Some(place);
                reaching.extend(&ways_in[node]);
            }
        }
    }
    stages.swap(dispatch, code.variants.len());
    stages.into_iter().map(Option::unwrap_or_default).collect()
}

/// Every edge that native code has.
fn ways_on(code: &Code, dispatch: usize) -> Vec<Vec<Address>> {
    let mut ways_on = vec![Vec::new(); dispatch];
    for (address, variant) in code.all() {
        if variant.operation().falls_through() && address + 1 < dispatch {
            ways_on[address].push(address + 1);
        }
        if variant.operation().is_branch() {
            ways_on[address].push(match variant {
                Variant::Exact(branch) => branch.operand,
                Variant::Indexed { .. } => dispatch,
            });
        }
    }
    ways_on.push(code.landings.iter().copied().collect());
    ways_on
}

fn postorder(ways_on: &[Vec<Address>]) -> Vec<Address> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; ways_on.len()];
    is_seen[0] = true;
    let mut path = vec![(0, ways_on[0].iter())];
    while let Some((node, targets)) = path.last_mut() {
        match targets.next() {
            Some(&target) if is_seen[target] => {}
            Some(&target) => {
                is_seen[target] = true;
                path.push((target, ways_on[target].iter()));
            }
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
