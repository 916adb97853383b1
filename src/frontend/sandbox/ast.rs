//! A sandbox program.

use crate::ir::{BinaryOp, Comparison, Number};
use crate::source::{Listing, Span};

/// An index into [`Ast::variables`].
pub type VariableId = usize;

#[derive(Debug)]
pub struct Ast {
    pub statements: Vec<Statement>,
    pub variables: Vec<String>,
    pub precise: bool,
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Binary(BinaryOp, VariableId, Operand, Operand),
    Sqrt(VariableId, Operand),
    Set(VariableId, Operand),
    /// The line to go on at may lie outside the file.
    Branch {
        line: i64,
        test: Comparison,
        left: Operand,
        right: Operand,
    },
    Print(Operand),
    ClearMemory,
    ClearScreen,
    Exit,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Number(f64),
    Variable(VariableId, Span),
}

impl Kind {
    pub fn reads(self) -> impl Iterator<Item = (VariableId, Span)> {
        let operands = match self {
            Self::Binary(_, _, left, right) | Self::Branch { left, right, .. } => {
                [Some(left), Some(right)]
            }
            Self::Sqrt(_, only) | Self::Set(_, only) | Self::Print(only) => [Some(only), None],
            Self::ClearMemory | Self::ClearScreen | Self::Exit => [None, None],
        };
        operands.into_iter().flatten().filter_map(|operand| match operand {
            Operand::Variable(id, span) => Some((id, span)),
            Operand::Number(_) => None,
        })
    }

    /// For a branch that always goes the same way. The language has no plain jump, so people write
    /// `BEQ j 0 0` or `BEQ j x x`. The second falls through on NaN, unless `ignoring_nan`.
    pub fn is_taken(self, ignoring_nan: bool) -> Option<bool> {
        let Self::Branch { test, left, right, .. } = self else { return None };
        match (left, right) {
            (Operand::Number(a), Operand::Number(b)) => Some(test.holds(a, b)),
            (Operand::Variable(a, _), Operand::Variable(b, _)) if a == b && ignoring_nan => {
                Some(test.holds(0, 0))
            }
            _ => None,
        }
    }

    pub fn sets(self) -> Option<VariableId> {
        match self {
            Self::Binary(_, id, ..) | Self::Sqrt(id, _) | Self::Set(id, _) => Some(id),
            Self::Branch { .. }
            | Self::Print(_)
            | Self::ClearMemory
            | Self::ClearScreen
            | Self::Exit => None,
        }
    }
}

impl Ast {
    /// The statement that runs after a jump to `line`: one past the last for a halt, and `None` for
    /// a line before the first.
    pub fn statement_at(&self, line: i64) -> Option<usize> {
        if line < 1 {
            return None;
        }
        Some(self.statements.partition_point(|statement| i64::from(statement.span.line) < line))
    }

    /// The statements that may run after this one.
    pub fn successors(&self, index: usize, ignoring_nan: bool) -> impl Iterator<Item = usize> {
        let kind = self.statements[index].kind;
        let (next, target) = match (kind, kind.is_taken(ignoring_nan)) {
            (Kind::Exit, _) => (None, None),
            (Kind::Branch { line, .. }, Some(true)) => (None, self.statement_at(line)),
            (Kind::Branch { line, .. }, None) => (Some(index + 1), self.statement_at(line)),
            _ => (Some(index + 1), None),
        };
        next.into_iter().chain(target)
    }

    /// For each variable, whether some statement sets it.
    pub fn variables_set(&self) -> Vec<bool> {
        let mut is_set = vec![false; self.variables.len()];
        for statement in &self.statements {
            if let Some(id) = statement.kind.sets() {
                is_set[id] = true;
            }
        }
        is_set
    }

    pub fn first_branch(&self) -> Option<Span> {
        self.statements.iter().find(|it| matches!(it.kind, Kind::Branch { .. })).map(|it| it.span)
    }

    pub fn starts_with_exit(&self) -> bool {
        self.statements.first().is_some_and(|it| matches!(it.kind, Kind::Exit))
    }

    pub fn listing(&self) -> Listing {
        let name = |id: VariableId| &self.variables[id];
        let show = |operand| match operand {
            Operand::Number(value) => Number::Float(value).to_string(),
            Operand::Variable(id, _) => name(id).clone(),
        };
        let mut listing = Listing::default();
        for &Statement { span, kind } in &self.statements {
            let text = match kind {
                Kind::Binary(op, id, a, b) => {
                    format!("{} = {}({}, {})", name(id), op.name(), show(a), show(b))
                }
                Kind::Sqrt(id, a) => format!("{} = sqrt({})", name(id), show(a)),
                Kind::Set(id, a) => format!("{} = {}", name(id), show(a)),
                Kind::Branch { line, test, left, right } => {
                    format!(
                        "if {} {} {} go on at line {line}",
                        show(left),
                        test.symbol(),
                        show(right)
                    )
                }
                Kind::Print(a) => format!("print {}", show(a)),
                Kind::ClearMemory => "unset every variable".into(),
                Kind::ClearScreen => "clear the screen".into(),
                Kind::Exit => "exit".into(),
            };
            listing.push(Some(span.line), format!("{:3}  {text}", span.line));
        }
        listing
    }
}
