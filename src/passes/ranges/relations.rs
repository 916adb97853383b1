//! A few recent facts that tie one variable to others.
//!
//! An accumulator machine compares by subtracting, and takes a remainder by dividing, multiplying and
//! subtracting. Ranges alone would miss both. A relation is always among whole numbers, and exact:
//! nothing in it has wrapped or been rounded.

use crate::ir::{Operand, Var};

/// The oldest are forgotten first.
const MOST_RELATIONS: usize = 12;

/// `var` is the `kind` of `a` and `b`.
#[derive(Clone, Copy)]
pub struct Relation {
    pub var: Var,
    pub kind: Kind,
    pub a: Operand,
    pub b: Operand,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A copy is a sum with 0.
    Sum,
    Difference,
    Quotient,
    /// `a / b * b`.
    Multiple,
    /// A test has shown that `var` is at least `a + b`.
    AtLeast,
    /// A test has shown that `var` is not 0.
    NotZero,
}

/// The oldest comes first.
#[derive(Clone, Default)]
pub struct Relations(pub Vec<Relation>);

impl Relations {
    pub fn remember(&mut self, relation: Relation) {
        if self.0.len() == MOST_RELATIONS {
            self.0.remove(0);
        }
        self.0.push(relation);
    }

    /// `var` has been assigned. What was known of its old value lives on in a copy, if it has one.
    pub fn replace(&mut self, var: Var, new: Option<Relation>) {
        let heir = self.copy_of(var.into());
        self.0.retain_mut(|relation| relation.var != var && relation.pass_on(var, heir));
        if let Some(mut new) = new
            && new.pass_on(var, heir)
        {
            self.remember(new);
        }
    }

    /// A variable that is a copy of `operand`.
    pub fn copy_of(&self, operand: Operand) -> Option<Var> {
        self.result_of(Kind::Sum, operand, 0.into())
    }

    /// A variable that is the `kind` of `a` and `b`.
    pub fn result_of(&self, kind: Kind, a: Operand, b: Operand) -> Option<Var> {
        let found = self.0.iter().find(|it| it.kind == kind && it.a == a && it.b == b)?;
        Some(found.var)
    }

    /// The relation of this kind that describes `operand`.
    pub fn about(&self, operand: Operand, kind: Kind) -> Option<Relation> {
        self.0.iter().find(|it| operand == it.var.into() && it.kind == kind).copied()
    }

    /// The latest gap by which `larger` was shown to exceed `smaller`.
    pub fn gap(&self, larger: Operand, smaller: Operand) -> Option<Operand> {
        let is_about_them =
            |it: &&Relation| it.kind == Kind::AtLeast && larger == it.var.into() && it.a == smaller;
        Some(self.0.iter().rfind(is_about_them)?.b)
    }
}

impl Relation {
    /// Puts `heir` in the place of the operand `old`. Returns whether the relation still holds.
    fn pass_on(&mut self, old: Var, heir: Option<Var>) -> bool {
        for operand in [&mut self.a, &mut self.b] {
            if *operand == old.into() {
                match heir {
                    Some(heir) if heir != self.var => *operand = heir.into(),
                    _ => return false,
                }
            }
        }
        true
    }
}
