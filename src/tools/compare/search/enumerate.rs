//! Lists every input, from the smallest on. Only this can lead to a proof.
//!
//! Inputs form a tree, with the empty one at its root. If neither program meets the end of an input,
//! nothing that might follow it could matter, and it is a leaf. Otherwise it is *open*, and has a
//! child for each number of the range. When the tree has been walked, every input has been tried.
//!
//! The tree may be endless in depth and all but endless in width, so it is walked by *weight*. An
//! entry weighs one more than the binary digits of its rank. So a short list of large numbers and a
//! long list of small ones get their turns together.

use crate::tools::compare::input::{Entry, Input, Range};

/// Of open inputs, and of postponed ones. Beyond this there is no hope of a proof.
const MOST_KEPT: usize = 1_000_000;

/// An input: an open one and one more number, or else the root.
#[derive(Clone, Copy)]
pub struct Node {
    /// The index of the open input, and the rank of the number.
    from: Option<(usize, u64)>,
    weight: u32,
    /// The reference was cut off on it once, and now has all its steps.
    pub is_postponed: bool,
}

struct Open {
    node: Node,
    /// The rank of the first child that has not been listed.
    next_rank: u64,
}

pub struct Enumerator {
    range: Range,
    has_begun: bool,
    open: Vec<Open>,
    /// The first open input that has children left. All before it are done with.
    first_unfinished: usize,
    /// The inputs up to this weight are being listed, and `cursor` is the open one whose turn it is.
    weight: u32,
    cursor: usize,
    postponed: Vec<Node>,
    has_dropped_some: bool,
    /// How many children have not been listed, of the inputs that are open so far.
    waiting: f64,
}

impl Enumerator {
    pub fn new(range: Range) -> Self {
        Self {
            range,
            has_begun: false,
            open: Vec::new(),
            first_unfinished: 0,
            weight: 0,
            cursor: 0,
            postponed: Vec::new(),
            has_dropped_some: false,
            waiting: 0.0,
        }
    }

    /// Gives the next input. The postponed ones come when there is no other.
    pub fn next(&mut self) -> Option<Node> {
        if !self.has_begun {
            self.has_begun = true;
            return Some(Node { from: None, weight: 0, is_postponed: false });
        }
        while self.first_unfinished < self.open.len() {
            if self.cursor == self.open.len() {
                self.weight += 1;
                self.cursor = self.first_unfinished;
            }
            let open = &mut self.open[self.cursor];
            let rank = open.next_rank;
            let weight = open.node.weight + 1 + (u64::BITS - rank.leading_zeros());
            let is_finished = rank == self.range.count();
            if !is_finished && weight <= self.weight {
                open.next_rank += 1;
                self.waiting -= 1.0;
                return Some(Node { from: Some((self.cursor, rank)), weight, is_postponed: false });
            }
            if is_finished && self.cursor == self.first_unfinished {
                self.first_unfinished += 1;
            }
            self.cursor += 1;
        }
        self.postponed.pop()
    }

    /// Writes out the entries of `node`.
    pub fn spell(&self, mut node: Node, input: &mut Input) {
        input.clear();
        while let Some((parent, rank)) = node.from {
            input.push(Entry::Number(self.range.nth(rank)));
            node = self.open[parent].node;
        }
        input.reverse();
    }

    /// Notes that a program met the end of this input, so that its children must be tried.
    pub fn open(&mut self, node: Node) {
        if self.open.len() < MOST_KEPT {
            self.open.push(Open { node, next_rank: 0 });
            self.waiting += self.range.count() as f64;
        } else {
            self.has_dropped_some = true;
        }
    }

    /// Notes that the reference needs more steps for this input than it was given.
    pub fn postpone(&mut self, node: Node) {
        if self.postponed.len() < MOST_KEPT {
            self.postponed.push(Node { is_postponed: true, ..node });
        } else {
            self.has_dropped_some = true;
        }
    }

    /// At least this many inputs are still to come, apart from the postponed ones.
    pub fn waiting(&self) -> f64 {
        self.waiting
    }

    /// Whether any run has asked for input.
    pub fn is_input_read(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether there was no room to remember some inputs, which will therefore never be listed.
    pub fn has_dropped_some(&self) -> bool {
        self.has_dropped_some
    }
}
