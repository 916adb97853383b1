//! The tree as text: a row for each node, under its parent.

use super::ast::{Action, Ast, Destination, Item, Node, NodeId};
use crate::source::{Listing, printable, printable_name};

/// A long sum is as deep as it is long. Past this depth, rows are indented no further.
const DEEPEST_SHOWN: usize = 40;

/// Whatever gets a row.
#[derive(Clone, Copy)]
enum Branch<'a> {
    Action(&'a Action),
    Destination(&'a Destination),
    Item(&'a Item),
    Node(NodeId),
}

impl Ast {
    pub fn listing(&self) -> Listing {
        let mut listing = Listing::default();
        let mut labels = self.labels_in_order().into_iter().peekable();
        for index in 0..=self.statements.len() {
            while let Some(label) = labels.next_if(|label| label.statement == index) {
                listing.push(Some(label.line), format!("{}:", printable_name(&label.name)));
            }
            if let Some(statement) = self.statements.get(index) {
                self.draw(&statement.action, statement.span.line, &mut listing);
            }
        }
        for (value, span) in &self.data {
            listing.push(Some(span.line), format!("data {value}"));
        }
        listing
    }

    fn draw(&self, action: &Action, line: u32, listing: &mut Listing) {
        // Each with what stands before its own row, and before the rows of its children.
        let mut pending = vec![(Branch::Action(action), "    ".to_owned(), "    ".to_owned())];
        while let Some((branch, before, below)) = pending.pop() {
            let (text, children) = self.parts_of(branch);
            listing.push(Some(line), format!("{before}{}", printable(&text, 100)));
            for (from_last, child) in children.into_iter().rev().enumerate() {
                let (twig, trunk) =
                    if from_last == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                let trunk = if below.chars().count() > DEEPEST_SHOWN * 3 { "" } else { trunk };
                pending.push((child, format!("{below}{twig}"), format!("{below}{trunk}")));
            }
        }
    }

    /// The text of a branch's own row, and its children.
    fn parts_of<'a>(&'a self, branch: Branch<'a>) -> (String, Vec<Branch<'a>>) {
        match branch {
            Branch::Action(action) => self.parts_of_action(action),
            Branch::Destination(Destination { variable, index: None }) => {
                (self.name(*variable).into(), vec![])
            }
            Branch::Destination(Destination { variable, index: Some(index) }) => {
                (format!("{}()", self.name(*variable)), vec![Branch::Node(index.root())])
            }
            Branch::Item(Item::Number(value)) => self.parts_of(Branch::Node(value.root())),
            Branch::Item(Item::Text(text)) => (format!("{text:?}"), vec![]),
            Branch::Item(Item::String(id)) => {
                (format!("string {}", self.strings[id.0].name), vec![])
            }
            Branch::Node(NodeId(index)) => {
                let children = match self.nodes[index] {
                    Node::Number(_) | Node::Variable(_) => vec![],
                    Node::Element { index, .. } => vec![Branch::Node(index)],
                    Node::Operation { left, right, .. } => {
                        vec![Branch::Node(left), Branch::Node(right)]
                    }
                };
                (self.text_of(self.nodes[index]), children)
            }
        }
    }

    fn parts_of_action<'a>(&'a self, action: &'a Action) -> (String, Vec<Branch<'a>>) {
        let counter = |id: usize| self.name(self.loops[id].counter);
        match action {
            Action::Input(list) => ("input".into(), list.iter().map(Branch::Destination).collect()),
            Action::Let(destination, value) => {
                ("let".into(), vec![Branch::Destination(destination), Branch::Node(value.root())])
            }
            Action::Print(items) => ("print".into(), items.iter().map(Branch::Item).collect()),
            Action::Goto(label) => (format!("goto {}", self.labels[label.0].name), vec![]),
            Action::Gosub(label) => (format!("gosub {}", self.labels[label.0].name), vec![]),
            Action::If { left, test, right, then } => {
                let children = vec![
                    Branch::Node(left.root()),
                    Branch::Node(right.root()),
                    Branch::Action(then),
                ];
                (format!("if {}", test.symbol()), children)
            }
            Action::For { id, start, limit, step } => {
                let children = [start, limit, step].map(|value| Branch::Node(value.root()));
                (format!("for {}: from, to, step", counter(id.0)), children.into())
            }
            Action::Next(id) => (format!("next {}", counter(id.0)), vec![]),
            Action::InputStrings(list) => {
                let names: Vec<&str> = list.iter().map(|id| &*self.strings[id.0].name).collect();
                (format!("sinput {}", names.join(", ")), vec![])
            }
            Action::Return => ("return".into(), vec![]),
            Action::End => ("end".into(), vec![]),
        }
    }

    pub(super) fn text_of(&self, node: Node) -> String {
        match node {
            Node::Number(value) => value.to_string(),
            Node::Variable(variable) => self.name(variable).into(),
            Node::Element { array, .. } => format!("{}()", self.name(array)),
            Node::Operation { operator, .. } => operator.symbol().into(),
        }
    }
}
