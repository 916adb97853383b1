//! Walks over a directed graph, which may be of the IR's blocks or of a front end's instructions.
//!
//! A graph is given as a count of its nodes, and a function from a node to its neighbours. Each walk
//! keeps a stack of its own, since recursion would overflow on a long program.

use cranelift_entity::EntityRef;

use crate::ir::Block;

/// The nodes of a graph are numbered from 0.
pub trait Node: Copy {
    fn number(self) -> usize;
}

impl Node for usize {
    fn number(self) -> usize {
        self
    }
}

impl Node for Block {
    fn number(self) -> usize {
        self.index()
    }
}

/// For each node, whether a path leads to it from one of `starts`.
pub fn reachable<N: Node, Next: IntoIterator<Item = N>>(
    count: usize,
    starts: Vec<N>,
    successors: impl Fn(N) -> Next,
) -> Vec<bool> {
    let mut is_reached = vec![false; count];
    let mut pending = starts;
    while let Some(node) = pending.pop() {
        if !is_reached[node.number()] {
            is_reached[node.number()] = true;
            pending.extend(successors(node));
        }
    }
    is_reached
}

/// What a depth-first search finds.
pub struct DepthFirst<N> {
    /// The reachable nodes in reverse postorder: a node comes before its successors, except where an
    /// edge closes a cycle.
    pub order: Vec<N>,
    /// For each node, where its edges come from, once for each edge from a reachable node.
    pub predecessors: Vec<Vec<N>>,
}

pub fn depth_first<N: Node, Next: Iterator<Item = N>>(
    count: usize,
    start: N,
    successors: impl Fn(N) -> Next,
) -> DepthFirst<N> {
    let mut order = Vec::new();
    let mut predecessors = vec![Vec::new(); count];
    let mut is_seen = vec![false; count];
    is_seen[start.number()] = true;
    let mut path = vec![(start, successors(start))];
    while let Some((node, targets)) = path.last_mut() {
        if let Some(target) = targets.next() {
            predecessors[target.number()].push(*node);
            if !is_seen[target.number()] {
                is_seen[target.number()] = true;
                path.push((target, successors(target)));
            }
        } else {
            order.push(*node);
            path.pop();
        }
    }
    order.reverse();
    DepthFirst { order, predecessors }
}

/// Finds strongly connected components: the largest sets of nodes that can all reach each other.
/// It keeps its tables between calls, so that splitting a small part of a large graph is cheap.
pub struct Components {
    is_unclaimed: Vec<bool>,
    component_of: Vec<usize>,
}

impl Components {
    pub fn new(count: usize) -> Self {
        Self { is_unclaimed: vec![false; count], component_of: vec![0; count] }
    }

    /// Splits the part of the graph that has only `nodes`, which are in reverse postorder. The
    /// components keep that order, and so do the nodes within each.
    ///
    /// This is Kosaraju's method: in turn, each unclaimed node claims all those that reach it.
    pub fn split<'a, N: Node + 'a>(
        &mut self,
        nodes: &[N],
        predecessors: impl Fn(N) -> &'a [N],
    ) -> Vec<Vec<N>> {
        for node in nodes {
            self.is_unclaimed[node.number()] = true;
        }
        let mut components: Vec<Vec<N>> = Vec::new();
        let mut reaching = Vec::new();
        for &first in nodes {
            if self.is_unclaimed[first.number()] {
                reaching.push(first);
                while let Some(node) = reaching.pop() {
                    if self.is_unclaimed[node.number()] {
                        self.is_unclaimed[node.number()] = false;
                        self.component_of[node.number()] = components.len();
                        reaching.extend(predecessors(node));
                    }
                }
                components.push(Vec::new());
            }
            components[self.component_of[first.number()]].push(first);
        }
        components
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Nodes 1 to 3 are a loop with a loop of 2 and 3 inside it, and nothing leads to 5.
    const EDGES: [&[usize]; 6] = [&[1], &[2, 4], &[3], &[2, 1], &[], &[4]];

    fn successors(node: usize) -> impl Iterator<Item = usize> {
        EDGES[node].iter().copied()
    }

    #[test]
    fn a_walk_leaves_out_what_cannot_be_reached() {
        assert_eq!(reachable(6, vec![2], successors), [false, true, true, true, true, false]);
        let search = depth_first(6, 0, successors);
        assert_eq!(search.order, [0, 1, 4, 2, 3]);
        assert_eq!(search.predecessors[1], [0, 3]);
        assert_eq!(search.predecessors[4], [1]);
    }

    #[test]
    fn a_loop_without_its_header_splits_into_its_inner_loops() {
        let search = depth_first(6, 0, successors);
        let mut components = Components::new(6);
        let mut split = |nodes| components.split(nodes, |node: usize| &search.predecessors[node]);
        assert_eq!(split(&search.order), [vec![0], vec![1, 2, 3], vec![4]]);
        assert_eq!(split(&[2, 3]), [[2, 3]]);
    }
}
