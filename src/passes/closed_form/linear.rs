//! Sums of the form `c + k₁·v₁ + k₂·v₂ + ...`.
//!
//! The factors and the constant are kept so small that a sum cannot wrap while its variables stay
//! within a few times [`LARGEST_VARIABLE`]. An operation that would outgrow that gives `None`.

use std::collections::BTreeMap;

use crate::ir::Var;
use crate::runtime::number::EXACT_LIMIT;

pub const LARGEST_VARIABLE: i64 = EXACT_LIMIT;
const LARGEST_CONSTANT: u64 = 4 * EXACT_LIMIT as u64;
/// Of all the factors together.
const LARGEST_WEIGHT: u64 = 32;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linear {
    constant: i64,
    /// None is zero.
    factors: BTreeMap<Var, i64>,
}

impl Linear {
    pub fn of_constant(constant: i64) -> Option<Self> {
        Self { constant, ..Self::default() }.if_small()
    }

    pub fn of_var(var: Var) -> Self {
        Self { constant: 0, factors: BTreeMap::from([(var, 1)]) }
    }

    pub fn constant(&self) -> i64 {
        self.constant
    }

    pub fn as_constant(&self) -> Option<i64> {
        if self.factors.is_empty() { Some(self.constant) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.as_constant() == Some(0)
    }

    pub fn terms(&self) -> impl Iterator<Item = (Var, i64)> {
        self.factors.iter().map(|(&var, &factor)| (var, factor))
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.factors.keys().copied()
    }

    /// `self + other × times`.
    pub fn plus(&self, other: &Self, times: i64) -> Option<Self> {
        let mut sum = self.clone();
        sum.constant = sum.constant.checked_add(other.constant.checked_mul(times)?)?;
        for (var, factor) in other.terms() {
            let total = sum.factors.entry(var).or_default();
            *total = total.checked_add(factor.checked_mul(times)?)?;
        }
        sum.factors.retain(|_, factor| *factor != 0);
        sum.if_small()
    }

    pub fn times(&self, factor: i64) -> Option<Self> {
        Self::default().plus(self, factor)
    }

    /// Puts each of `values` in place of its variable.
    pub fn substitute(&self, values: &BTreeMap<Var, Self>) -> Option<Self> {
        self.terms().try_fold(Self::of_constant(self.constant)?, |sum, (var, factor)| {
            sum.plus(values.get(&var).unwrap_or(&Self::of_var(var)), factor)
        })
    }

    /// By how much it changes when each variable changes by its entry in `changes`.
    pub fn change(&self, changes: &BTreeMap<Var, Self>) -> Option<Self> {
        let mut changing =
            self.terms().filter_map(|(var, factor)| Some((changes.get(&var)?, factor)));
        changing.try_fold(Self::default(), |sum, (change, factor)| sum.plus(change, factor))
    }

    fn if_small(self) -> Option<Self> {
        let weight = self
            .factors
            .values()
            .fold(0u64, |sum, factor| sum.saturating_add(factor.unsigned_abs()));
        let is_small = weight <= LARGEST_WEIGHT && self.constant.unsigned_abs() <= LARGEST_CONSTANT;
        if is_small { Some(self) } else { None }
    }
}
