//! Guesses which instructions a value may be, so that a rewritten cell can be compiled for them.
//!
//! A program builds an instruction from a *template*: a word in its memory that is one already. It
//! stores the template as it is (a return jump) or adds to it (an array index). Nothing here has to
//! be right, since compiled code tests the word before it runs it. A bad guess only costs speed.

use std::collections::BTreeMap;

use crate::frontend::sml::machine::{Instruction, Machine, Operation};
use crate::ir::Number;

/// How a template's operand has been changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Motion {
    Fixed,
    Upward,
    Either,
}

/// Past this many, a template stands for all the others with its opcode.
const MOST_TEMPLATES: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Guess(BTreeMap<(Operation, usize), Motion>);

impl Guess {
    pub fn of(template: Option<Instruction>) -> Self {
        Self(template.map(|it| ((it.operation, it.operand), Motion::Fixed)).into_iter().collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn templates(&self) -> impl Iterator<Item = (Instruction, Motion)> {
        self.0
            .iter()
            .map(|(&(operation, operand), &motion)| (Instruction { operation, operand }, motion))
    }

    /// Returns whether anything was new.
    pub fn absorb(&mut self, other: &Guess) -> bool {
        let mut grew = false;
        for (&key, &motion) in &other.0 {
            let is_full = self.0.len() >= MOST_TEMPLATES && !self.0.contains_key(&key);
            let (key, motion) = if is_full { ((key.0, 0), Motion::Either) } else { (key, motion) };
            if self.0.get(&key).is_none_or(|&known| known < motion) {
                self.0.insert(key, motion);
                grew = true;
            }
        }
        grew
    }

    pub fn moved(&self, by: Motion) -> Self {
        Self(self.0.iter().map(|(&key, &motion)| (key, motion.max(by))).collect())
    }

    /// After adding a constant. One as large as an opcode turns a `load` into a `store`, say.
    pub fn plus(&self, constant: i64, machine: &Machine) -> Self {
        if constant.abs() < machine.layout.addresses() {
            return self.moved(if constant < 0 { Motion::Either } else { Motion::Upward });
        }
        let shifted = self.templates().filter_map(|(it, motion)| {
            let it = machine.deliberate(Number::Int(machine.encode(it) + constant))?;
            Some(((it.operation, it.operand), motion))
        });
        Self(shifted.collect())
    }

    pub fn branches_only(&self) -> Self {
        Self(
            self.0
                .iter()
                .filter(|(key, _)| key.0.is_branch())
                .map(|(&key, &motion)| (key, motion))
                .collect(),
        )
    }
}
