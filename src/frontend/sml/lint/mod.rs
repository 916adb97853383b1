//! Warnings about what an SML program will do when it runs. This folder is optional reading.
//!
//! `flow` follows the plan through the program. The warnings work from that, and so does `numbering`,
//! which recognises a program that was written for another course's machine.

mod code_as_data;
mod flow;
mod numbering;

pub use numbering::Advice;

use super::machine::{Effect, OperandKind};
use flow::{Flow, expected};

use super::plan::Variant;
use super::{Address, Ast, Image};
use crate::ir::Number;
use crate::source::{Diagnostic, Diagnostics, counted};

pub fn lint(ast: &Ast, report: &mut Diagnostics) {
    let flow = Flow::of(&ast.image, &ast.plan);
    warn_of_short_sentinel(&flow, report);
    warn_of_faults(&flow, &ast.advice, report);
    let overlaps = code_as_data::warn_of_overlaps(&flow, report);
    // Under the wrong numbering, what an operand seems to be says nothing.
    if ast.advice.is_empty() {
        code_as_data::warn_of_instructions_as_numbers(&flow, ast.assembly.is_some(), report);
    }
    // Once code has been overwritten with data, nobody can say where execution goes.
    if !overlaps && !flow.is_open.contains(&true) {
        let way_out = "leave the loop with a `branchneg` or `branchzero` that leads to a halt";
        flow.graph.warn_of_endless_loop(&ast.advice.or(way_out), report);
        if ast.advice.is_empty() {
            flow.graph.warn_of_unreachable_code(|run| is_lost_code(&flow, run), report);
        }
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
        let cell = layout.address(address as u32);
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

fn warn_of_faults(flow: &Flow, advice: &Advice, report: &mut Diagnostics) {
    let image = flow.image;
    for (address, from) in flow.graph.faults_run_into() {
        let from = from.filter(|&node| node < flow.extent);
        let has_line = image.spans.get(address).is_some_and(Option::is_some);
        let blamed = if has_line { address } else { from.unwrap_or(0) };
        report.push(about(image, blamed, fault_at(image, address, advice)));
    }
}

fn fault_at(Image { machine, cells, .. }: &Image, address: Address, advice: &Advice) -> Diagnostic {
    let Some(&word) = cells.get(address) else {
        let warning = "execution can run off the end of memory from here, which is a fault";
        return Diagnostic::warning(warning).help(advice.or("end the program with a halt"));
    };
    if machine.decode(word).is_some() {
        let cells = counted(machine.cells, "cell");
        let warning = format!("this address is beyond the {cells} of memory, which is a fault");
        return Diagnostic::warning(warning).help("`--memory N` gives the machine more cells");
    }
    let cell = machine.layout.address(address as u32);
    let text = machine.layout.word(word);
    match word.whole().map(|whole| whole / machine.layout.addresses()) {
        Some(opcode @ 1..) => Diagnostic::warning(format!(
            "execution can reach the unknown opcode {} in cell {cell}: this machine has {}",
            machine.opcode_text(opcode),
            machine.opcode_ranges()
        ))
        .help(advice.or("if this is data, put a halt or a branch before it; \
             for another course's numbering, see `--opcodes`")),
        _ => Diagnostic::warning(format!(
            "execution can run into data: cell {cell} holds {text}, which is no instruction"
        ))
        .help(
            advice.or("put a halt or a branch before it, or skip empty cells with `--zero-is-nop`"),
        ),
    }
}

/// Data often reads as instructions by chance. Code runs on into more code, or ends in a jump or halt.
fn is_lost_code(&Flow { image, plan, extent, .. }: &Flow, run: &[Address]) -> bool {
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
    is_amid_code || ends && !plan.all_variants().any(may_be_its_array)
}
