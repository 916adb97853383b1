//! Sums such as `3 + 2·j + i·n`, in which a term has one variable or two.
//!
//! They wrap as the IR's integers do, so a polynomial is always exactly what the program computes.

use std::collections::BTreeMap;

use crate::ir::Var;

/// One with more terms than this would cost too much to work out before a loop.
const MOST_TERMS: usize = 6;

/// A variable, or the product of two with the lesser first.
pub type Term = (Var, Option<Var>);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial {
    pub constant: i64,
    /// No factor is zero.
    pub factors: BTreeMap<Term, i64>,
}

impl Polynomial {
    pub fn of_constant(constant: i64) -> Self {
        Self { constant, factors: BTreeMap::new() }
    }

    pub fn of_var(var: Var) -> Self {
        Self { constant: 0, factors: BTreeMap::from([((var, None), 1)]) }
    }

    pub fn as_constant(&self) -> Option<i64> {
        if self.factors.is_empty() { Some(self.constant) } else { None }
    }

    pub fn as_var(&self) -> Option<Var> {
        let (&(var, _), _) = self.factors.first_key_value()?;
        if *self == Self::of_var(var) { Some(var) } else { None }
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.factors.keys().flat_map(|&(first, second)| [Some(first), second]).flatten()
    }

    /// Its value, if `value_of` knows that of each variable in it.
    pub fn evaluate(&self, value_of: impl Fn(Var) -> Option<i64>) -> Option<i64> {
        let mut sum = self.constant;
        for (&(first, second), &factor) in &self.factors {
            let product = value_of(first)?.wrapping_mul(second.map_or(Some(1), &value_of)?);
            sum = sum.wrapping_add(factor.wrapping_mul(product));
        }
        Some(sum)
    }

    pub fn plus(&self, other: &Self) -> Option<Self> {
        let mut sum = self.clone();
        sum.add(other, 1);
        sum.if_short()
    }

    pub fn minus(&self, other: &Self) -> Option<Self> {
        let mut difference = self.clone();
        difference.add(other, -1);
        difference.if_short()
    }

    pub fn negate(&mut self) {
        let positive = std::mem::take(self);
        self.add(&positive, -1);
    }

    /// `None` if some term would have more than two variables.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::default();
        product.add(self, other.constant);
        product.add(&Self { constant: 0, ..other.clone() }, self.constant);
        for (&left, &left_factor) in &self.factors {
            for (&right, &right_factor) in &other.factors {
                let ((a, None), (b, None)) = (left, right) else { return None };
                product
                    .add_term((a.min(b), Some(a.max(b))), left_factor.wrapping_mul(right_factor));
            }
        }
        product.if_short()
    }

    fn add(&mut self, other: &Self, times: i64) {
        self.constant = self.constant.wrapping_add(other.constant.wrapping_mul(times));
        for (&term, &factor) in &other.factors {
            self.add_term(term, factor.wrapping_mul(times));
        }
    }

    fn add_term(&mut self, term: Term, factor: i64) {
        let total = self.factors.remove(&term).unwrap_or(0).wrapping_add(factor);
        if total != 0 {
            self.factors.insert(term, total);
        }
    }

    fn if_short(self) -> Option<Self> {
        if self.factors.len() <= MOST_TERMS { Some(self) } else { None }
    }
}
