//! Finds the cells that are both an instruction and a number, where that looks like an accident.

use super::about;
use super::flow::{Flow, expected};
use crate::frontend::sml::machine::{Effect, Instruction};
use crate::frontend::sml::plan::Write;
use crate::frontend::sml::{Address, Image};
use crate::source::{Diagnostic, Diagnostics};

/// Telling a deliberate rewrite from an accident takes a search, so only this many get one.
const MOST_OVERLAPS_EXAMINED: usize = 200;
const MOST_WRITES_FOLLOWED: usize = 8;

/// Each instruction that is overwritten by accident, with the write that does it.
pub fn overlaps(flow: &Flow) -> Vec<(Address, Write)> {
    let is_overwritten =
        |&cell: &Address| flow.plan.is_rewritten(cell) && flow.image.looks_like_code(cell);
    let examined = (0..flow.extent).filter(is_overwritten).take(MOST_OVERLAPS_EXAMINED);
    examined.filter_map(|cell| Some((cell, accidental_write(flow, cell)?))).collect()
}

/// Whether one of those instructions is a halt.
pub fn overwrites_halt(flow: &Flow) -> bool {
    overlaps(flow).iter().any(|&(cell, _)| flow.image.halts_at(cell))
}

pub fn warn_of_overlap(flow: &Flow, cell: Address, write: Write, report: &mut Diagnostics) {
    let Image { machine, cells, .. } = flow.image;
    let meaning = machine.disassemble(cells[cell]).unwrap_or_default();
    let cell = machine.address_text(cell);
    let warning = Diagnostic::warning(format!(
        "the variable in cell {cell} overlaps the code: this overwrites the instruction `{meaning}`"
    ));
    let cure = "keep the variable in a cell after the last instruction";
    report.push(about(flow.image, write.by, warning.help(cure)));
}

/// A deliberate rewrite stores an instruction that can then run. Nobody prints one, or counts in the
/// operand of a halt.
fn accidental_write(flow: &Flow, cell: Address) -> Option<Write> {
    let Flow { image, plan, graph, .. } = flow;
    let prints_it = |Instruction { operation, operand }| {
        operation.effect() == Effect::Write && operation.uses_cell() && operand == cell
    };
    let is_printed = plan.exact_instructions().any(|(_, instruction)| prints_it(instruction));
    let variants = expected(image, plan, cell);
    let counts_in_halt = variants.iter().any(|halt| halt.operation().halts() && halt.moves());
    let writes = plan.writes(cell);
    let mut followed = writes.iter().take(MOST_WRITES_FOLLOWED);
    let runs_afterwards = followed.any(|write| graph.reachable_from(write.by + 1)[cell]);
    let is_variable = is_printed || counts_in_halt || !runs_afterwards;
    let stores_number = |write: &Write| !write.is_instruction && flow.is_read[cell];
    writes.iter().copied().find(|write| is_variable || stores_number(write))
}

/// The addresses of words such as `+3001`, which adds the instruction in cell 01, and not 1. Only a
/// program that rewrites itself wants that.
pub fn instructions_as_numbers(flow: &Flow) -> Vec<Address> {
    let Flow { image, plan, .. } = flow;
    let rewrites_itself =
        (0..flow.extent).any(|cell| plan.is_rewritten(cell) || flow.is_open[cell]);
    if rewrites_itself {
        return Vec::new();
    }
    let takes_instruction = |&(_, Instruction { operation, operand }): &(Address, Instruction)| {
        let takes_number = operation.uses_cell() && operation.effect() != Effect::WriteString;
        takes_number && plan.is_code(operand) && image.looks_like_code(operand)
    };
    plan.exact_instructions().filter(takes_instruction).map(|(address, _)| address).collect()
}
