//! Finds the flags for a program that was written to another course's numbering.
//!
//! A program is *sound* on a machine if it can halt there and cannot run into a word that is no
//! instruction. One that is not is tried under each numbering that courses are known to use. Of those
//! that make it sound, the best explains the most words as code. Nothing is ever renumbered unasked.

use super::flow::Flow;
use super::strays::{Cause, Stray};
use crate::frontend::sml::Image;
use crate::frontend::sml::machine::{Machine, Model, Opcodes, SmlOptions};
use crate::frontend::sml::plan::Plan;

/// A course makes at most one choice from each row.
const HABITS: [&[&str]; 4] = [
    &["halt=45", "halt=50", "halt=0"],
    &["newline=12", "newline=14", "newline=16", "newline=12,readstring=13,writestring=14"],
    &[
        "branch=50,branchneg=51,branchzero=52,halt=53",
        "branch=50,branchneg=51,branchzero=52,halt=53,addi=40,subtracti=41,dividei=42,multiplyi=43",
    ],
    &["writeacc=12,loadi=22,remainder=33,multiply=34,addi=35,subtracti=36,dividei=37,\
       remainderi=38,multiplyi=39"],
];

/// Where more fit equally well, the rest are left out.
const MOST_OFFERED: usize = 3;
/// This bounds words times numberings, so a huge program is tried under only the simplest few.
const BUDGET: usize = 40_000;

/// The flags, if any, under which an unsound program is sound.
pub fn offer(flow: &Flow, strays: &[Stray], options: &SmlOptions) -> Option<String> {
    let image = flow.image;
    // An address beyond memory takes more memory, not other numbers.
    let is_stuck = strays.iter().any(|stray| stray.cause != Cause::BeyondMemory);
    let is_endless = strays.is_empty() && !flow.can_halt();
    if !is_stuck && !is_endless {
        return None;
    }
    let words = image.spans.iter().flatten().count();
    let mut fits: Vec<Fit> = candidates(image, options)
        .into_iter()
        .take(BUDGET / words.max(1))
        .filter_map(|candidate| Fit::of(image, options, candidate))
        .collect();
    let best = fits.iter().map(Fit::merit).max()?;
    fits.retain(|fit| fit.merit() == best);
    // Where the textbook's machine with a few changes fits as well, it is the likelier.
    fits.sort_by_key(|fit| fit.candidate.model != image.machine.model);
    let is_simplest =
        |fit: &&Fit| !fits.iter().any(|other| fit.candidate.adds_to(&other.candidate));
    let offered = fits.iter().filter(is_simplest).take(MOST_OFFERED);
    let flags: Vec<String> = offered.map(|fit| fit.candidate.flags(image.machine.model)).collect();
    Some(format!("If your course numbers its instructions so, use `{}`", flags.join("`, or `")))
}

struct Candidate {
    model: Model,
    /// The user's own, and more.
    opcodes: Opcodes,
}

impl Candidate {
    fn adds_to(&self, other: &Self) -> bool {
        self.model == other.model
            && self.opcodes.includes(&other.opcodes)
            && !other.opcodes.includes(&self.opcodes)
    }

    fn flags(&self, current: Model) -> String {
        if self.model == current {
            format!("--opcodes {}", self.opcodes)
        } else {
            "--machine indexed".to_owned()
        }
    }
}

/// The numberings worth trying, with the simplest first.
fn candidates(image: &Image, options: &SmlOptions) -> Vec<Candidate> {
    let model = image.machine.model;
    let own = options.opcodes.clone().unwrap_or_default();
    let mut numberings = vec![own.clone()];
    for row in HABITS {
        let habits = row.iter().filter_map(|habit| habit.parse().ok());
        let habits: Vec<Opcodes> = habits.filter(|habit| is_in_evidence(habit, image)).collect();
        let with_habits = |earlier: &Opcodes| {
            habits.iter().filter_map(|habit| earlier.joined(habit)).collect::<Vec<_>>()
        };
        numberings.extend(numberings.iter().flat_map(with_habits).collect::<Vec<_>>());
    }
    let renumbered = numberings.into_iter().skip(1).map(|opcodes| Candidate { model, opcodes });
    let mut candidates = Vec::new();
    if model == Model::Wide {
        candidates.push(Candidate { model: Model::Indexed, opcodes: own });
    }
    candidates.extend(renumbered);
    candidates.sort_by_key(|candidate| candidate.opcodes.entries().len());
    candidates
}

/// Whether any word has one of the habit's opcodes. Most habits are ruled out by this alone.
fn is_in_evidence(habit: &Opcodes, image: &Image) -> bool {
    let layout = image.machine.layout;
    let opcodes: Vec<i64> = (habit.entries().iter())
        .filter_map(|entry| i64::from_str_radix(&entry.digits, layout.radix).ok())
        .collect();
    let mut words = image.cells.iter().filter_map(|word| word.whole());
    words.any(|word| opcodes.contains(&(word / layout.addresses()).abs()))
}

/// A numbering under which the program is sound.
struct Fit {
    candidate: Candidate,
    words_explained: usize,
    halts_at_zero: bool,
}

impl Fit {
    fn of(image: &Image, options: &SmlOptions, candidate: Candidate) -> Option<Self> {
        let options = SmlOptions { opcodes: Some(candidate.opcodes.clone()), ..options.clone() };
        let opcodes = Machine::new(candidate.model, &options).ok()?.opcodes;
        let mut image = image.clone();
        image.machine.opcodes = opcodes;
        let plan = Plan::of(&image);
        let flow = Flow::of(&image, &plan);
        if !flow.can_halt() || !flow.graph.faults_run_into().is_empty() {
            return None;
        }
        // A cell that is merely empty, or is a variable, is no halt that somebody wrote.
        let is_unwritten = |cell: usize| image.spans[cell].is_none() || plan.is_named(cell);
        let is_empty_halt = |(cell, _): (usize, _)| {
            image.machine.deliberate(image.cells[cell]).is_none() && is_unwritten(cell)
        };
        if plan.exact_instructions().filter(|(_, it)| it.operation.halts()).any(is_empty_halt) {
            return None;
        }
        let is_explained = |&cell: &usize| {
            flow.graph.reachable[cell] && image.machine.deliberate(image.cells[cell]).is_some()
        };
        Some(Self {
            candidate,
            words_explained: (0..flow.extent).filter(is_explained).count(),
            halts_at_zero: image.machine.operation(0).is_some_and(|operation| operation.halts()),
        })
    }

    fn merit(&self) -> (usize, bool) {
        (self.words_explained, !self.halts_at_zero)
    }
}
