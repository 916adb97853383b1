//! A Simple program as the parser understood it.

use std::ops::Range;

use crate::frontend::sml::Machine;
use crate::ir::Comparison;
use crate::source::Span;

/// The most characters in a string variable.
pub const LONGEST_STRING: usize = 255;
/// The most calls that may be waiting to return.
pub const DEEPEST_CALLS: usize = 1000;

/// The cure for a number that is out of range.
pub const WIDER_MACHINES: &str = "`--machine large` has five digits, and `--machine wide` six";

/// What a token turned out to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Command,
    Label,
    Name,
    Value,
    Punctuation,
}

/// Each is an index into the table of that name in [`Ast`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StringId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LabelId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoopId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NodeId(pub usize);

#[derive(Debug)]
pub struct Ast {
    /// Gives the range and the type of values, and the instructions for the textbook's translation.
    pub machine: Machine,
    /// Those that are steps. `rem`, `dim` and `data` leave none.
    pub statements: Vec<Statement>,
    /// Of all the expressions.
    pub nodes: Vec<Node>,
    pub variables: Vec<Variable>,
    pub strings: Vec<Variable>,
    pub labels: Vec<Label>,
    pub loops: Vec<Loop>,
    /// The numbers of every `data`, in the order of the file. If there are any, `input` reads these.
    pub data: Vec<(f64, Span)>,
    /// The first number with a decimal point, which makes all values floats.
    pub first_fraction: Option<Span>,
    /// What each word and symbol of the source turned out to be.
    pub parts: Vec<(Span, Part)>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    /// An array's last index.
    pub last_index: Option<usize>,
    pub first_read: Option<Span>,
    pub is_set: bool,
    pub has_dim: bool,
}

/// What a jump can name: a line's number, or a name with a colon.
#[derive(Debug)]
pub struct Label {
    pub name: String,
    /// The line of the file that has it.
    pub line: u32,
    /// The first statement from there on. Past the last, it is the number of statements.
    pub statement: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Loop {
    pub counter: VariableId,
    /// The indices of its `for` and its `next`.
    pub first: usize,
    pub last: usize,
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub action: Action,
}

#[derive(Debug)]
pub enum Action {
    Input(Vec<Destination>),
    Let(Destination, Expression),
    /// With no items, an empty line.
    Print(Vec<Item>),
    Goto(LabelId),
    If {
        left: Expression,
        test: Comparison,
        right: Expression,
        then: Box<Action>,
    },
    Gosub(LabelId),
    Return,
    For {
        id: LoopId,
        start: Expression,
        limit: Expression,
        step: Expression,
    },
    Next(LoopId),
    InputStrings(Vec<StringId>),
    End,
}

/// A variable, or with an index, an element of an array.
#[derive(Debug)]
pub struct Destination {
    pub variable: VariableId,
    pub index: Option<Expression>,
}

#[derive(Debug)]
pub enum Item {
    Number(Expression),
    Text(String),
    String(StringId),
}

/// A tree, as a range of [`Ast::nodes`]. A node is added when the parser has finished it, so it comes
/// after its children, and the root is last. That order is *postfix*, the order of working it out,
/// and so even a very deep tree is walked with a plain loop.
#[derive(Clone, Debug)]
pub struct Expression(pub Range<usize>);

#[derive(Clone, Copy, Debug)]
pub enum Node {
    Number(f64),
    Variable(VariableId),
    Element {
        array: VariableId,
        index: NodeId,
    },
    /// A minus sign is `0 - operand`.
    Operation {
        operator: Operator,
        left: NodeId,
        right: NodeId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Operator {
    pub const ALL: [Self; 6] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Remainder, Self::Power];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Power => "^",
        }
    }
}

impl Expression {
    pub fn root(&self) -> NodeId {
        NodeId(self.0.end - 1)
    }
}

impl Action {
    /// Where it may jump to by name.
    pub fn label(&self) -> Option<LabelId> {
        match self {
            Self::Goto(label) | Self::Gosub(label) => Some(*label),
            Self::If { then, .. } => then.label(),
            _ => None,
        }
    }

    /// What an `if` does when its test holds, and otherwise the action itself.
    pub fn without_if(&self) -> &Self {
        match self {
            Self::If { then, .. } => then,
            _ => self,
        }
    }

    /// Whether the next statement always comes straight after it.
    pub fn is_straight(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Let(..) | Self::Print(_) | Self::InputStrings(_))
    }

    /// Whether the next statement can come after it.
    pub fn goes_on(&self) -> bool {
        !matches!(self, Self::Goto(_) | Self::Return | Self::End)
    }
}

impl Ast {
    pub fn postfix(&self, expression: &Expression) -> &[Node] {
        &self.nodes[expression.0.clone()]
    }

    pub fn name(&self, variable: VariableId) -> &str {
        &self.variables[variable.0].name
    }

    /// The index of the statement that a jump goes to.
    pub fn target(&self, label: LabelId) -> usize {
        self.labels[label.0].statement
    }

    pub fn labels_in_order(&self) -> Vec<&Label> {
        let mut labels: Vec<&Label> = self.labels.iter().collect();
        labels.sort_by_key(|label| label.line);
        labels
    }

    /// The statement after which a run can halt for want of any more, with no `end`.
    pub fn way_past_the_end(&self) -> Option<&Statement> {
        let jumps_past = |statement: &&Statement| {
            statement
                .action
                .label()
                .is_some_and(|label| self.target(label) == self.statements.len())
        };
        let falls_off = self.statements.last().filter(|last| last.action.goes_on());
        falls_off.or_else(|| self.statements.iter().find(jumps_past))
    }
}
