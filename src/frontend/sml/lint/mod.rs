//! Warnings about what an SML program will do when it runs. This folder is optional reading.
//!
//! `flow` follows the plan through the program, and the rest works from that. `strays` finds why
//! execution can leave the code. `code_as_data` and `operands` find instructions that name the wrong
//! cell, and `accumulator` a missing `load`. `numbering` tries the machines of other courses, and
//! `sense` judges the program on each.

mod accumulator;
mod code_as_data;
mod flow;
mod numbering;
mod operands;
mod sense;
mod strays;

use super::assembly::Annotations;
use super::machine::{Effect, OperandKind, SmlOptions};
use super::plan::{Plan, Variant};
use super::{Address, Ast, Image};
use crate::ir::Number;
use crate::source::{Diagnostic, Diagnostics};
use flow::{Flow, expected};
use strays::{Cause, Stray};

/// What the warnings and the faults both have to say about words that cannot be run.
#[derive(Debug)]
pub struct Advice {
    strays: Vec<Stray>,
    /// The other numberings under which the program makes sense, if there are any.
    offer: Option<String>,
}

impl Advice {
    pub fn for_words(image: &Image, plan: &Plan, options: &SmlOptions) -> Self {
        let flow = Flow::of(image, plan);
        let strays = strays::find(&flow, None);
        // An overwritten halt explains why none is reached, and has a warning of its own.
        let is_explained = strays.is_empty() && code_as_data::overwrites_halt(&flow);
        let offer = if is_explained { None } else { numbering::offer(&flow, &strays, options) };
        Self { strays, offer }
    }

    /// It was assembled for this machine, so no other numbering could suit it better.
    pub fn for_assembly(image: &Image, plan: &Plan, assembly: &Annotations) -> Self {
        let flow = Flow::with_variables(image, plan, assembly.first_variable);
        Self { strays: strays::find(&flow, Some(assembly)), offer: None }
    }

    /// The cure for a run that comes to a word which is no instruction.
    pub fn cure_for_fault(&self) -> String {
        const MOST_CURES: usize = 2;
        let is_no_instruction = |stray: &&Stray| stray.cause != Cause::BeyondMemory;
        let cures: Vec<&str> =
            self.strays.iter().filter(is_no_instruction).map(|stray| &*stray.cure).collect();
        match cures.len() {
            0 => self.or("look for the instruction that stored this word, or that branched to it"),
            1..=MOST_CURES => self.or(&cures.join("; and ")),
            _ => self.or("`toycc check` shows each place where execution can leave the code"),
        }
    }

    /// Whether the only words foreseen to fault are data, and none is a faulty instruction.
    pub fn foresees_only_data(&self) -> bool {
        !self.strays.is_empty() && !self.has(Cause::BadInstruction)
    }

    /// Each cell that execution runs into for want of a halt, with the last instruction before it.
    pub fn missing_halts(&self) -> impl Iterator<Item = (Address, Address)> {
        let missing = self.strays.iter().filter(|stray| stray.cause == Cause::MissingHalt);
        missing.map(|stray| (stray.cell, stray.blamed))
    }

    fn has(&self, cause: Cause) -> bool {
        self.strays.iter().any(|stray| stray.cause == cause)
    }

    /// Adds the offer to `usual`, which is the cure for a program that is numbered rightly.
    fn or(&self, usual: &str) -> String {
        match &self.offer {
            Some(offer) if self.is_misnumbered() => format!("{offer}; otherwise, {usual}"),
            Some(offer) => format!("{usual}; or else, {offer}"),
            None => usual.to_owned(),
        }
    }

    /// Whether another numbering is likelier than a slip. Nothing is likelier than a forgotten halt.
    fn is_misnumbered(&self) -> bool {
        self.offer.is_some() && !self.has(Cause::MissingHalt)
    }
}

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    if let Some(assembly) = &ast.assembly {
        super::assembly::lint(ast, assembly, report);
    }
    let flow = match &ast.assembly {
        Some(assembly) => Flow::with_variables(&ast.image, &ast.plan, assembly.first_variable),
        None => Flow::of(&ast.image, &ast.plan),
    };
    let advice = &ast.advice;
    warn_of_short_sentinel(&flow, report);
    let way_out = "leave the loop with a `branchneg` or `branchzero` that leads to a halt";
    for stray in &advice.strays {
        let warning = Diagnostic::warning(&stray.problem).help(advice.or(&stray.cure));
        report.push(about(&ast.image, stray.blamed, warning));
        // Under the wrong numbering, whatever else the words seem to do says nothing.
        if advice.is_misnumbered() {
            return;
        }
    }
    if advice.is_misnumbered() {
        return flow.graph.warn_of_endless_loop(&advice.or(way_out), report);
    }

    let is_data = |cell| advice.missing_halts().any(|(data, last)| last < cell && cell <= data);
    let mut overlaps = code_as_data::overlaps(&flow);
    overlaps.retain(|(cell, write)| !is_data(*cell) && !is_data(write.by));
    for &(cell, write) in &overlaps {
        code_as_data::warn_of_overlap(&flow, cell, write, report);
    }
    // Once code has been overwritten with data, nobody can say where execution goes.
    if !overlaps.is_empty() || flow.is_open.contains(&true) {
        return;
    }
    // The code that a stray cuts off may set any cell, and will be reached once the stray is mended.
    let is_cut_off = advice.strays.iter().any(|stray| stray.cause != Cause::MissingHalt);
    flow.graph.warn_of_endless_loop(way_out, report);
    if !is_cut_off {
        operands::warn(&flow, ast.assembly.as_deref(), is_data, report);
        accumulator::warn(&flow, ast.assembly.as_deref(), report);
        warn_of_lost_code(ast, &flow, report);
    }
}

fn warn_of_lost_code(ast: &Ast, flow: &Flow, report: &mut Diagnostics) {
    let mut lost = Diagnostics::default();
    let is_code = |run: &[Address]| is_lost_code(flow, run) || is_lost_line(ast, run[0]);
    flow.graph.warn_of_unreachable_code(is_code, &mut lost);
    let has_branch = flow.plan.all_variants().any(|variant| variant.operation().is_branch());
    for warning in lost.into_sorted() {
        let cure = "the halt above ends the program, so remove that halt if this should run";
        report.push(if has_branch { warning } else { warning.help(cure) });
    }
}

/// Places a warning on the cell's line, if the file gives it one.
fn about(image: &Image, address: Address, warning: Diagnostic) -> Diagnostic {
    match image.spans[address] {
        Some(span) => warning.at(span),
        None => warning,
    }
}

fn warn_of_short_sentinel(&Flow { image, plan, .. }: &Flow, report: &mut Diagnostics) {
    let Some((address, span)) = image.short_sentinel else { return };
    if plan.is_named(address) && plan.writes(address).is_empty() {
        let layout = image.machine.layout;
        let word = layout.word(Number::Int(-layout.largest_word()));
        let cell = image.machine.address_text(address);
        let warning = format!(
            "{word} is taken as the sentinel, so cell {cell}, which the program reads, holds 0"
        );
        let nines = "9".repeat(layout.word_digits() as usize + 1);
        report.push(
            Diagnostic::warning(warning)
                .at(span)
                .help(format!("if it is data, put the sentinel -{nines} after it")),
        );
    }
}

/// In assembly, an instruction straight after the code was meant to run, unless a label says otherwise.
fn is_lost_line(ast: &Ast, cell: Address) -> bool {
    let Some(assembly) = &ast.assembly else { return false };
    let follows_code = cell > 0 && ast.plan.is_code(cell - 1);
    follows_code && assembly.instructions.contains(&cell) && assembly.name_of(cell).is_none()
}

/// Data often reads as instructions by chance. Code runs on into more code, or ends in a jump or halt,
/// or takes a value that the program sets and never uses.
fn is_lost_code(flow: &Flow, run: &[Address]) -> bool {
    let &Flow { image, plan, extent, .. } = flow;
    let first = run[0];
    let last = run[run.len() - 1];
    let may_be_its_array = |variant: &Variant| match variant {
        _ if variant.operation().operand() == OperandKind::AtIndex => true,
        Variant::Indexed { operation, bases } => {
            operation.uses_cell() && bases.iter().any(|&(base, _)| base <= first)
        }
        Variant::Exact(instruction) => {
            instruction.operation.effect() == Effect::WriteString && instruction.operand <= first
        }
    };
    if last >= extent || expected(image, plan, 0).is_empty() {
        return false;
    }
    let is_amid_code = plan.is_code(last + 1);
    let ends = expected(image, plan, last).iter().any(|end| !end.operation().falls_through());
    let takes_unused_value = |&cell: &Address| {
        let [Variant::Exact(it)] = expected(image, plan, cell)[..] else { return false };
        let takes_value = it.operation.reads_cell();
        takes_value && !plan.writes(it.operand).is_empty() && !flow.is_read[it.operand]
    };
    let looks_like_code = ends || run.iter().any(takes_unused_value);
    is_amid_code || looks_like_code && !plan.all_variants().any(may_be_its_array)
}
