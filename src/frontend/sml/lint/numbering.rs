//! Finds the flags for a program that was written to another course's numbering.
//!
//! A program that can run into a word that is no instruction, or that can reach no halt, is tried under
//! each numbering that courses are known to use. Those under which `sense` finds it sound are offered.
//! That is only a guess, so the offer says what the words would mean, and what it cannot know. Nothing
//! is ever renumbered unasked.

use std::collections::BTreeMap;

use super::flow::Flow;
use super::sense;
use super::strays::{Cause, Stray};
use crate::frontend::sml::machine::{
    Arithmetic, Effect, Machine, Model, Opcodes, OperandKind, Operation, SmlOptions,
};
use crate::frontend::sml::plan::{Plan, Variant};
use crate::frontend::sml::{Address, Image};
use crate::ir::Packing;

/// A course makes at most one choice from each row.
const HABITS: [&[&str]; 5] = [
    &["halt=45", "halt=50", "halt=0"],
    &["newline=12", "newline=14", "newline=16", "newline=12,readstring=13,writestring=14"],
    &[
        "branch=50,branchneg=51,branchzero=52,halt=53",
        "branch=50,branchneg=51,branchzero=52,halt=53,addi=40,subtracti=41,dividei=42,multiplyi=43",
    ],
    &["writeacc=12,loadi=22,remainder=33,multiply=34,addi=35,subtracti=36,dividei=37,\
       remainderi=38,multiplyi=39"],
    &["read=11,write=12,store=21,load=22,add=31,subtract=32,multiply=33,divide=34,\
       branch=41,branchzero=42,branchneg=43,halt=44"],
];

/// Where more are sound, the oddest are left out.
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
    let unknown: Vec<&Stray> =
        strays.iter().filter(|it| it.cause == Cause::BadInstruction).collect();
    let mut fits: Vec<Fit> = Vec::new();
    for candidate in candidates(image, options).into_iter().take(BUDGET / words.max(1)) {
        let Some(fit) = Fit::of(image, options, &candidate) else { continue };
        // A numbering that only keeps execution away from the unknown words explains nothing.
        let is_code = |cell| fit.code.iter().any(|&(address, _)| address == cell);
        let explains = unknown.is_empty() || unknown.iter().any(|stray| is_code(stray.cell));
        // Of the numberings that mean the same, the simplest is enough.
        if explains && !fits.iter().any(|simpler| simpler.code == fit.code) {
            fits.push(fit);
        }
    }
    fits.sort_by_key(|fit| fit.oddities);
    fits.truncate(MOST_OFFERED);
    if fits.is_empty() {
        return None;
    }
    let offers: Vec<&str> = fits.iter().map(|fit| &*fit.offer).collect();
    let mut text = format!(
        "the program may be for another course's machine, which is a guess to check against your handout: {}",
        offers.join("; or ")
    );
    // A short program can make sense even with `read` and `load` exchanged.
    let assumed: Meanings = fits.into_iter().flat_map(|fit| fit.assumed).collect();
    if !assumed.is_empty() {
        text += &format!("; check also that {}", listed(&assumed));
    }
    Some(text)
}

struct Candidate {
    model: Model,
    /// The user's own, and more.
    opcodes: Opcodes,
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
    let mut candidates: Vec<Candidate> = renumbered.collect();
    candidates.sort_by_key(|candidate| candidate.opcodes.entries().len());
    if model == Model::Wide {
        // Only a single change to the textbook's numbers is simpler than this.
        let one_more = own.entries().len() + 1;
        let place = candidates.partition_point(|it| it.opcodes.entries().len() <= one_more);
        candidates.insert(place, Candidate { model: Model::Indexed, opcodes: own });
    }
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
    /// What each cell of code then does. One calculation counts as any other, and the offer says so.
    code: Vec<(Address, (Effect, OperandKind))>,
    oddities: usize,
    offer: String,
    /// The opcodes that the offer does not show.
    assumed: Meanings,
}

/// What is said of each opcode.
type Meanings = BTreeMap<i64, String>;

fn listed(meanings: &Meanings) -> String {
    Vec::from_iter(meanings.values().map(String::as_str)).join(", ")
}

impl Fit {
    fn of(given: &Image, options: &SmlOptions, candidate: &Candidate) -> Option<Self> {
        let options = SmlOptions { opcodes: Some(candidate.opcodes.clone()), ..options.clone() };
        let mut image = given.clone();
        image.machine.opcodes = Machine::new(candidate.model, &options).ok()?.opcodes;
        let plan = Plan::of(&image);
        let mut flags = if candidate.model == given.machine.model {
            format!("--opcodes {}", candidate.opcodes)
        } else {
            "--machine indexed".to_owned()
        };
        let mut oddities = sense::judge(&Flow::of(&image, &plan));
        let has_strings =
            plan.all_variants().any(|it| it.operation().effect() == Effect::WriteString);
        if oddities.is_none() && has_strings && image.machine.packing == Packing::Packed {
            image.machine.packing = Packing::Unpacked;
            flags += " --strings unpacked";
            oddities = sense::judge(&Flow::of(&image, &plan));
        }
        let oddities = oddities?;
        let mut code = Vec::new();
        for cell in 0..image.cells.len() {
            for operation in plan.variants(cell).unwrap_or_default().iter().map(Variant::operation)
            {
                let effect = match operation.effect() {
                    Effect::Calculate(_) => Effect::Calculate(Arithmetic::Add),
                    other => other,
                };
                code.push((cell, (effect, operation.operand())));
            }
        }
        let (explanation, assumed) = meanings(&given.machine, &image, &plan);
        Some(Self { code, oddities, offer: format!("use `{flags}`{explanation}"), assumed })
    }
}

/// Says what a word of each renumbered opcode would mean, and what the program cannot confirm: it
/// makes as much sense if it multiplies where it should divide, or branches on another sign.
/// Also gives the program's other opcodes, which keep their meanings.
fn meanings(before: &Machine, image: &Image, plan: &Plan) -> (String, Meanings) {
    let machine = &image.machine;
    let opcode_of = |operation: Operation| machine.opcode(operation).unwrap_or(0);
    let mut changed = BTreeMap::new();
    for (_, instruction) in plan.exact_instructions() {
        let opcode = opcode_of(instruction.operation);
        if before.operation(opcode) != machine.operation(opcode) {
            let word = machine.word_type.number(machine.encode(instruction));
            let meaning = machine.disassemble(word).unwrap_or_default();
            changed
                .entry(opcode)
                .or_insert(format!("{} is `{meaning}`", machine.layout.word(word)));
        }
    }
    let mut unsure = Meanings::new();
    let mut assumed = Meanings::new();
    for operation in plan.all_variants().map(Variant::operation) {
        let opcode = opcode_of(operation);
        let meaning = format!("{} is `{}`", machine.opcode_text(opcode), operation.name());
        if matches!(operation.effect(), Effect::Calculate(_) | Effect::Branch(_)) {
            unsure.insert(opcode, meaning);
        } else if !changed.contains_key(&opcode) {
            assumed.insert(opcode, meaning);
        }
    }

    let mut text = String::new();
    if !changed.is_empty() {
        text += &format!(", by which {}", listed(&changed));
    }
    if !unsure.is_empty() {
        text += &format!(" (courses swap these, so toycc cannot know that {})", listed(&unsure));
    }
    (text, assumed)
}
