//! Expressions. Each level of precedence is a rule, and gets its operands from the next tighter one:
//!
//! ```text
//! expression = term {("+" | "-") term}
//! term       = signed {("*" | "/" | "%") signed}
//! signed     = ("+" | "-") signed | power
//! power      = primary ["^" signed]
//! primary    = NUMBER | NAME [group] | group
//! group      = "(" expression ")" | "[" expression "]" | "{" expression "}"
//! ```
//!
//! A rule that loops groups from the left, and one that calls itself groups from the right.

use super::names::Use;
use super::{Parse, Parser, Part};
use crate::frontend::simple::ast::{Expression, Node, NodeId, Operator, WIDER_MACHINES};
use crate::frontend::simple::token::Kind;
use crate::source::Diagnostic;

/// Only nesting makes the parser call itself, so this bounds its stack.
const DEEPEST_NESTING: usize = 100;
const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

impl Parser<'_> {
    /// Runs a rule, and gives all the nodes that it made.
    pub(super) fn tree(&mut self, rule: fn(&mut Self) -> Parse<NodeId>) -> Parse<Expression> {
        let start = self.nodes.len();
        rule(self)?;
        Ok(Expression(start..self.nodes.len()))
    }

    /// For an operand that a statement may leave out.
    pub(super) fn implied(&mut self, value: f64) -> Expression {
        let NodeId(only) = self.add(Node::Number(value));
        Expression(only..only + 1)
    }

    pub(super) fn expression(&mut self) -> Parse<NodeId> {
        let mut left = self.term()?;
        while let Some(operator) = self.operator(&[Operator::Add, Operator::Subtract])? {
            let right = self.term()?;
            left = self.add(Node::Operation { operator, left, right });
        }
        Ok(left)
    }

    fn term(&mut self) -> Parse<NodeId> {
        let mut left = self.signed()?;
        while let Some(operator) =
            self.operator(&[Operator::Multiply, Operator::Divide, Operator::Remainder])?
        {
            let right = self.signed()?;
            left = self.add(Node::Operation { operator, left, right });
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parse<NodeId> {
        match self.operator(&[Operator::Add, Operator::Subtract])? {
            None => self.power(),
            Some(Operator::Add) => self.nested(Self::signed),
            // The sign is part of a number, except in `-2^2`, where the power comes first.
            Some(_) if self.peek().kind == Kind::Number && !self.tokens.second().is("^") => {
                self.nested(|parser| parser.number(-1.0))
            }
            Some(operator) => {
                let left = self.add(Node::Number(0.0));
                let right = self.nested(Self::signed)?;
                Ok(self.add(Node::Operation { operator, left, right }))
            }
        }
    }

    fn power(&mut self) -> Parse<NodeId> {
        let left = self.primary()?;
        let Some(operator) = self.operator(&[Operator::Power])? else { return Ok(left) };
        let right = self.nested(Self::signed)?;
        Ok(self.add(Node::Operation { operator, left, right }))
    }

    fn primary(&mut self) -> Parse<NodeId> {
        match self.peek().kind {
            Kind::Number => self.number(1.0),
            Kind::Name => {
                let name = self.take(Part::Name)?;
                let is_array = self.at_index();
                let variable = self.names.variable(name, is_array, Use::Read)?;
                let node = if is_array {
                    Node::Element { array: variable, index: self.group()? }
                } else {
                    Node::Variable(variable)
                };
                Ok(self.add(node))
            }
            _ => self.group(),
        }
    }

    pub(super) fn group(&mut self) -> Parse<NodeId> {
        let close = self.opening_bracket()?;
        let inside = self.nested(Self::expression)?;
        self.expect(close)?;
        Ok(inside)
    }

    /// Gives the bracket that must close it.
    pub(super) fn opening_bracket(&mut self) -> Parse<&'static str> {
        let pair = BRACKETS.into_iter().find(|(open, _)| self.peek().is(open));
        let (open, close) = pair.ok_or_else(|| self.expected("a number, a name or `(`"))?;
        self.expect(open)?;
        Ok(close)
    }

    /// After a name, whether it is an array's.
    pub(super) fn at_index(&self) -> bool {
        self.peek().is("(") || self.peek().is("[")
    }

    fn number(&mut self, sign: f64) -> Parse<NodeId> {
        let value = self.value(sign)?;
        Ok(self.add(Node::Number(value)))
    }

    /// Takes a NUMBER, and gives its value with this sign.
    pub(super) fn value(&mut self, sign: f64) -> Parse<f64> {
        let word = self.take(Part::Value)?;
        let largest = self.largest;
        let Some(size) = word.text.parse().ok().filter(|&size: &f64| size <= largest as f64) else {
            let error =
                Diagnostic::error(format!("{word} is outside the range -{largest} to {largest}"));
            return Err(error.at(word.span).help(WIDER_MACHINES));
        };
        if word.text.contains('.') {
            self.first_fraction.get_or_insert(word.span);
        }
        // Adding zero turns -0 into 0.
        Ok(sign * size + 0.0)
    }

    /// Takes the next token if it is one of these.
    fn operator(&mut self, operators: &[Operator]) -> Parse<Option<Operator>> {
        let found = operators.iter().copied().find(|operator| self.peek().is(operator.symbol()));
        if found.is_some() {
            self.take(Part::Punctuation)?;
        }
        Ok(found)
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parse<NodeId>) -> Parse<NodeId> {
        if self.depth == DEEPEST_NESTING {
            let error =
                format!("brackets, signs and powers nest more than {DEEPEST_NESTING} deep here");
            let cure = "work out a part of it first, in a `let` of its own";
            return Err(Diagnostic::error(error).at(self.last_span()).help(cure));
        }
        self.depth += 1;
        let node = rule(self)?;
        self.depth -= 1;
        Ok(node)
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }
}
