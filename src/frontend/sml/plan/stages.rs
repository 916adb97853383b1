//! Numbers the stages of a program, so that execution never goes from one to an earlier one.
//!
//! A stage is a strongly connected component of the code, and its number is the rank of its first cell
//! in reverse postorder. So all the cells of a loop share a stage, and start-up code has stages before it.

use super::code::Code;
use crate::frontend::sml::Address;
use crate::ir::analysis::graph::{Components, DepthFirst, depth_first};

pub type Stage = usize;

/// The stage of each cell of code, and last that of the shared dispatch.
pub fn number(code: &Code) -> Vec<Stage> {
    // Only the cells as far as the last of code are in the graph, with the dispatch straight after.
    let dispatch = code.variants.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let edges = edges(code, dispatch);
    let DepthFirst { order, predecessors } =
        depth_first(edges.len(), 0, |node: Address| edges[node].iter().copied());
    let mut stages = vec![0; code.variants.len() + 1];
    for (rank, &node) in order.iter().enumerate() {
        stages[node] = rank;
    }
    for component in Components::new(edges.len()).split(&order, |node| &predecessors[node]) {
        for &node in &component {
            stages[node] = stages[component[0]];
        }
    }
    stages.swap(dispatch, code.variants.len());
    stages
}

/// Whether each cell is code in a loop, which is to say that it shares its stage with another.
pub fn cells_in_loops(code: &Code, stages: &[Stage]) -> Vec<bool> {
    let cells = 0..code.variants.len();
    let mut sizes = vec![0; stages.len()];
    for cell in cells.clone().filter(|&cell| code.is_code(cell)) {
        sizes[stages[cell]] += 1;
    }
    cells.map(|cell| code.is_code(cell) && sizes[stages[cell]] > 1).collect()
}

/// Where native code can go from each cell, and last from the dispatch.
fn edges(code: &Code, dispatch: usize) -> Vec<Vec<Address>> {
    let mut edges = vec![Vec::new(); dispatch];
    for (address, variant) in code.all() {
        for successor in variant.successors(address) {
            match successor.address() {
                Some(cell) if code.is_code(cell) => edges[address].push(cell),
                // Past the end of memory, the run ends.
                Some(_) => {}
                None => edges[address].push(dispatch),
            }
        }
    }
    edges.push(code.landings.iter().copied().collect());
    edges
}
