//! The warnings about control flow that all the languages share.
//!
//! A front end describes its program as a graph with a node for each instruction or data word, where
//! node 0 runs first.

use crate::ir::analysis::graph::{depth_first, reachable};
use crate::source::{Diagnostic, Diagnostics, Span};

/// The signs that the accumulator may have. Following them shows that `ifpos` then `ifneg` leaves no
/// third way to go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Signs(u8);

impl Signs {
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const POSITIVE: Self = Self(4);
    pub const ANY: Self = Self(7);

    pub fn of(value: f64) -> Self {
        match value {
            0.0 => Self::ZERO,
            ..0.0 => Self::NEGATIVE,
            _ => Self::POSITIVE,
        }
    }

    pub fn others(self) -> Self {
        Self(Self::ANY.0 & !self.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    #[default]
    Plain,
    /// A halt, or an instruction that can be one.
    Halts,
    /// Data, or the place past the end: a fault to run.
    Faults,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub span: Option<Span>,
    pub role: Role,
    /// If it changes the accumulator, to what.
    pub leaves: Option<Signs>,
    /// Each with the signs for which it is taken.
    pub edges: Vec<(usize, Signs)>,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    pub reachable: Vec<bool>,
}

impl Graph {
    pub fn new(nodes: Vec<Node>) -> Self {
        let mut graph = Self { nodes, reachable: Vec::new() };
        graph.reachable = graph.reachable_from(0);
        graph
    }

    pub fn reachable_from(&self, start: usize) -> Vec<bool> {
        reachable(self.nodes.len(), vec![start], |node| self.successors(node))
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].edges.iter().map(|&(target, _)| target)
    }

    /// Each faulting node that execution can run into, and the node that it comes from.
    pub fn faults_run_into(&self) -> Vec<(usize, Option<usize>)> {
        let mut signs = vec![Signs::default(); self.nodes.len()];
        let mut found = Vec::new();
        let mut pending = vec![(0, None, Signs::ZERO)];
        while let Some((index, from, arriving)) = pending.pop() {
            let node = &self.nodes[index];
            let known = signs[index];
            let brings_new_sign = arriving.0 & !known.0 != 0;
            if !brings_new_sign {
                continue;
            }
            if node.role == Role::Faults && known.0 == 0 {
                found.push((index, from));
            }
            signs[index].0 |= arriving.0;
            let after = node.leaves.unwrap_or(arriving);
            for &(target, taken) in &node.edges {
                pending.push((target, Some(index), Signs(after.0 & taken.0)));
            }
        }
        found
    }

    /// Warns of the first loop that has no way out. `cure` says how this language makes one.
    pub fn warn_of_endless_loop(&self, cure: &str, report: &mut Diagnostics) {
        let count = self.nodes.len();
        let predecessors = depth_first(count, 0, |node| self.successors(node)).predecessors;
        let ends = (0..count).filter(|&node| self.nodes[node].role != Role::Plain).collect();
        let can_end = reachable(count, ends, |node: usize| predecessors[node].iter().copied());
        let jumps_back = |node: usize| self.successors(node).any(|target| target <= node);
        let is_trap = |&node: &usize| self.reachable[node] && !can_end[node] && jumps_back(node);
        if let Some(span) = (0..count).rev().filter(is_trap).find_map(|node| self.nodes[node].span)
        {
            let message = if can_end[0] {
                "once execution is in this loop, no halt can be reached"
            } else {
                "no halt can be reached: the program loops here for ever"
            };
            report.push(Diagnostic::warning(message).at(span).help(cure));
        }
    }

    /// Warns once for each run of unreachable nodes that `is_code` accepts.
    pub fn warn_of_unreachable_code(
        &self,
        is_code: impl Fn(&[usize]) -> bool,
        report: &mut Diagnostics,
    ) {
        let is_lost =
            |&node: &usize| !self.reachable[node] && self.nodes[node].role != Role::Faults;
        let lost: Vec<usize> = (0..self.nodes.len()).filter(is_lost).collect();
        for run in lost.chunk_by(|lower, higher| lower + 1 == *higher) {
            // Many people close a program with a halt, needed or not.
            let is_spare_halt = |&node: &usize| self.nodes[node].edges.is_empty();
            if let Some(span) = self.nodes[run[0]].span
                && !run.iter().all(is_spare_halt)
                && is_code(run)
            {
                let warning =
                    Diagnostic::warning("unreachable code: nothing leads to this instruction");
                report.push(warning.at(span).help("jump to it from somewhere, or remove it"));
            }
        }
    }
}
