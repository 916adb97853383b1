//! Decides what the boxes and arrows of a drawn graph are. `drawing` then places them.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::{Flow, Loops};
use crate::ir::{Block, Program, Terminator};

/// A larger graph says nothing to the eye. Its start is drawn.
const MOST_NODES: usize = 90;
const MOST_EDGES: usize = 200;
const THE_REST: &str = "The rest, which is too large to draw";

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// Blocks that were set aside together share a node, and a cold way out does not end a node.
    Folded,
    EveryBlock,
}

pub struct Node {
    pub blocks: Vec<Block>,
    /// The name to show in place of the blocks.
    pub fold: Option<&'static str>,
}

pub struct Edge {
    pub label: String,
    pub is_cold: bool,
}

pub struct Outline {
    /// The entry is first, and each comes before those it leads to, unless it closes a loop.
    pub nodes: Vec<Node>,
    /// By the indices of the nodes that they lead from and to.
    pub edges: BTreeMap<(usize, usize), Edge>,
}

impl Outline {
    pub fn of(program: &Program, detail: Detail) -> Self {
        let mut nodes = Grouper::new(program, detail).nodes();
        let drawn = count_that_fit(program, &nodes);
        if drawn < nodes.len() {
            let blocks = nodes.drain(drawn..).flat_map(|node| node.blocks).collect();
            nodes.push(Node { blocks, fold: Some(THE_REST) });
        }
        Self { edges: edges_between(program, &nodes), nodes }
    }
}

/// How many of the first nodes are drawn. The entry always is.
fn count_that_fit(program: &Program, nodes: &[Node]) -> usize {
    let mut edge_count = 0;
    for (index, node) in nodes.iter().enumerate() {
        edge_count += match (node.fold, node.blocks.last()) {
            (None, Some(&last)) => program.blocks[last].end.targets().count(),
            (Some(_), _) | (None, None) => 1,
        };
        if index == MOST_NODES || edge_count > MOST_EDGES {
            return index.max(1);
        }
    }
    nodes.len()
}

struct Grouper<'a> {
    program: &'a Program,
    detail: Detail,
    flow: Flow,
    is_taken: SecondaryMap<Block, bool>,
}

impl<'a> Grouper<'a> {
    fn new(program: &'a Program, detail: Detail) -> Self {
        Self { program, detail, flow: Flow::of(program), is_taken: SecondaryMap::new() }
    }

    fn nodes(mut self) -> Vec<Node> {
        let mut nodes = Vec::new();
        // The second round finds the blocks that nothing reaches.
        for block in Loops::of(&self.flow).order.into_iter().chain(self.program.blocks.keys()) {
            if self.take(block) {
                let fold = self.fold_of(block);
                let blocks = if fold.is_some() { self.cluster(block) } else { self.chain(block) };
                nodes.push(Node { blocks, fold });
            }
        }
        nodes
    }

    /// False if a node has it already.
    fn take(&mut self, block: Block) -> bool {
        !std::mem::replace(&mut self.is_taken[block], true)
    }

    fn fold_of(&self, block: Block) -> Option<&'static str> {
        match self.detail {
            Detail::Folded => self.program.blocks[block].aside,
            Detail::EveryBlock => None,
        }
    }

    /// All the blocks of the same fold that hang together with `first`, or branch off beside it.
    fn cluster(&mut self, first: Block) -> Vec<Block> {
        let mut blocks = vec![first];
        let mut visited = 0;
        while let Some(&block) = blocks.get(visited) {
            visited += 1;
            let predecessors = self.flow.predecessors[block].clone();
            let targets = |&from: &Block| self.program.blocks[from].end.targets();
            let siblings = predecessors.iter().flat_map(targets).take(MOST_EDGES);
            let neighbours: Vec<Block> =
                targets(&block).chain(siblings).chain(predecessors.iter().copied()).collect();
            for neighbour in neighbours {
                if self.fold_of(neighbour) == self.fold_of(first) && self.take(neighbour) {
                    blocks.push(neighbour);
                }
            }
        }
        blocks
    }

    /// `first`, and the blocks that are sure to follow it unless a cold path is taken.
    fn chain(&mut self, first: Block) -> Vec<Block> {
        let mut blocks = vec![first];
        let mut last = first;
        while let Some(next) = self.after_guard(last)
            && self.take(next)
        {
            blocks.push(next);
            last = next;
        }
        blocks
    }

    /// If `block` ends by testing for a cold path, the block that only it leads to otherwise.
    fn after_guard(&self, block: Block) -> Option<Block> {
        let is_cold = |&to: &Block| self.program.blocks[to].cold && self.fold_of(to).is_some();
        let targets = self.program.blocks[block].end.targets();
        let (cold, usual): (Vec<Block>, Vec<Block>) = targets.partition(is_cold);
        let [next] = usual[..] else { return None };
        let stands_alone = self.flow.is_join(next) || self.fold_of(next).is_some();
        if cold.is_empty() || stands_alone { None } else { Some(next) }
    }
}

fn edges_between(program: &Program, nodes: &[Node]) -> BTreeMap<(usize, usize), Edge> {
    let mut node_of = SecondaryMap::new();
    for (index, node) in nodes.iter().enumerate() {
        for &block in &node.blocks {
            node_of[block] = index;
        }
    }
    let mut edges = BTreeMap::new();
    for (from, node) in nodes.iter().enumerate() {
        for &block in &node.blocks {
            let end = &program.blocks[block].end;
            let only_enters_folds = end.targets().all(|to| nodes[node_of[to]].fold.is_some());
            for (target, label) in labelled_targets(end) {
                let to = node_of[target];
                let is_own_loop = node.fold.is_none() && target == node.blocks[0];
                if from != to || is_own_loop {
                    let is_cold = program.blocks[block].cold || program.blocks[target].cold;
                    // A label answers a test, so it goes when the test is part of a fold's business.
                    let is_guard = only_enters_folds || is_cold && nodes[to].fold.is_some();
                    let is_hidden = node.fold.is_some() || is_guard;
                    let label = if is_hidden { String::new() } else { label };
                    edges.entry((from, to)).or_insert(Edge { label, is_cold }).is_cold &= is_cold;
                }
            }
        }
    }
    edges
}

/// The blocks that `end` leads to, each with when it does.
pub fn labelled_targets(end: &Terminator) -> BTreeMap<Block, String> {
    let labelled: Vec<(Block, String)> = match end {
        Terminator::Branch { then, otherwise, .. } => {
            vec![(*then, "yes".into()), (*otherwise, "no".into())]
        }
        Terminator::Switch { cases, default, .. } => cases
            .iter()
            .map(|(value, target)| (*target, value.to_string()))
            .chain([(*default, "else".into())])
            .collect(),
        _ => end.targets().map(|target| (target, String::new())).collect(),
    };
    let mut edges = BTreeMap::<Block, String>::new();
    for (target, label) in labelled {
        edges.entry(target).and_modify(|known| *known += &format!(", {label}")).or_insert(label);
    }
    edges
}
