//! Warnings for a cell that is both an instruction and a number, where that looks like an accident.

use super::about;
use super::flow::{Flow, expected};
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, Operation};
use crate::frontend::sml::plan::Write;
use crate::frontend::sml::{Address, Image};
use crate::ir::Number;
use crate::source::{Diagnostic, Diagnostics};

/// Telling a deliberate rewrite from an accident takes a search, so only this many get one.
const MOST_OVERLAPS_EXAMINED: usize = 200;
const MOST_WRITES_FOLLOWED: usize = 8;

/// Returns whether it found any.
pub fn warn_of_overlaps(flow: &Flow, report: &mut Diagnostics) -> bool {
    let Image { machine, cells, .. } = flow.image;
    let is_overwritten =
        |&cell: &Address| flow.plan.is_rewritten(cell) && machine.deliberate(cells[cell]).is_some();
    let mut found = false;
    for cell in (0..flow.extent).filter(is_overwritten).take(MOST_OVERLAPS_EXAMINED) {
        let Some(write) = accidental_write(flow, cell) else { continue };
        let meaning = machine.disassemble(cells[cell]).unwrap_or_default();
        let cell = machine.layout.address(cell as u32);
        let warning = Diagnostic::warning(format!(
            "the variable in cell {cell} overlaps the code: this overwrites the instruction `{meaning}`"
        ));
        let cure = "keep the variable in a cell after the last instruction";
        report.push(about(flow.image, write.by, warning.help(cure)));
        found = true;
    }
    found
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

/// `+3001` adds the instruction in cell 01, and not 1. Only a program that rewrites itself wants that.
pub fn warn_of_instructions_as_numbers(flow: &Flow, is_assembly: bool, report: &mut Diagnostics) {
    let Flow { image, plan, .. } = flow;
    let Image { machine, cells, .. } = image;
    let rewrites_itself =
        (0..flow.extent).any(|cell| plan.is_rewritten(cell) || flow.is_open[cell]);
    if rewrites_itself {
        return;
    }
    for (address, instruction @ Instruction { operation, operand }) in plan.exact_instructions() {
        let takes_number = operation.uses_cell() && operation.effect() != Effect::WriteString;
        if !takes_number || !plan.is_code(operand) || machine.deliberate(cells[operand]).is_none() {
            continue;
        }
        let cell = machine.layout.address(operand as u32);
        let word = machine.layout.word(cells[operand]);
        let warning = Diagnostic::warning(format!(
            "this uses an instruction as a number: `{} {cell}` takes what cell {cell} holds, which is {word}",
            operation.name()
        ));
        let cure = if is_assembly {
            "put `#` before it".into()
        } else {
            how_to_use_number(flow, instruction)
        };
        let help = format!("an operand is an address; for the number {operand} itself, {cure}");
        report.push(about(image, address, warning.help(help)));
    }
}

fn how_to_use_number(flow: &Flow, Instruction { operation, operand }: Instruction) -> String {
    let machine = &flow.image.machine;
    let word = |operation, operand| {
        machine.layout.word(Number::Int(machine.encode(Instruction { operation, operand })))
    };
    let number = machine.layout.word(Number::Int(operand as i64));
    let immediate = Operation::with(operation.effect(), OperandKind::Value);
    if let Some(immediate) = immediate.filter(|&it| machine.opcode(it).is_some()) {
        format!("use `{}`, which is {}", immediate.name(), word(immediate, operand))
    } else if let Some((free, cell)) = flow.free_cell() {
        let fixed = word(operation, free);
        format!("put {number} in {cell}, and write {fixed}")
    } else {
        format!("put {number} in a cell that holds no code, and name that cell")
    }
}
