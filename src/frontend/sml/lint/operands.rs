//! Warnings for an operand that names the wrong cell.
//!
//! Such a program runs, and prints a wrong answer. The words cannot show which cell was meant, so a
//! cure says for which intention it holds.

use super::about;
use super::code_as_data::instructions_as_numbers;
use super::flow::{Flow, expected};
use crate::frontend::sml::Address;
use crate::frontend::sml::assembly::Annotations;
use crate::frontend::sml::machine::{Arithmetic, Effect, Instruction, OperandKind, Operation};
use crate::ir::Number;
use crate::source::{Diagnostic, Diagnostics};

/// Each cure costs a walk over memory, and nobody reads more than this.
const MOST_CURES: usize = 50;

/// Whether neither the file nor any instruction gives the cell a value.
pub fn is_never_set(flow: &Flow, cell: Address) -> bool {
    flow.image.spans[cell].is_none() && flow.plan.is_constant(cell)
}

/// `is_data` tells the cells that execution reaches only for want of a halt.
pub fn warn(
    flow: &Flow,
    assembly: Option<&Annotations>,
    is_data: impl Fn(Address) -> bool,
    report: &mut Diagnostics,
) {
    let Flow { image, plan, .. } = flow;
    let is_assembly = assembly.is_some();
    let as_numbers = instructions_as_numbers(flow);
    let needs_accumulator = flow.needs_accumulator();
    let may_have_result = flow.may_have_set_accumulator();
    let unused = unused_data(flow);
    let mut warnings = 0;
    for (address, instruction @ Instruction { operation, operand }) in plan.exact_instructions() {
        // Assembly has its own warnings for an operand that is a name.
        let is_named = assembly.is_some_and(|assembly| assembly.has_named_operand(address));
        if !operation.uses_cell() || is_named || is_data(address) || is_data(operand) {
            continue;
        }
        let cell = image.machine.address_text(operand);
        let takes = format!("`{} {cell}` takes what cell {cell} holds", operation.name());
        let forgets_store = !is_assembly
            && operation.effect() == Effect::Write
            && follows(flow, address, |effect| matches!(effect, Effect::Calculate(_)))
            && !needs_accumulator[address];
        let warning = if forgets_store {
            let problem = "the result in the accumulator is never used";
            Diagnostic::warning(format!("{problem}: {takes}, and not the accumulator"))
                .help(how_to_store(flow, address, operand))
        } else if as_numbers.binary_search(&address).is_ok() {
            let word = image.word_in(operand);
            let mut cure = if is_assembly {
                format!(
                    "an operand is an address; for the number {operand} itself, put `#` before it"
                )
            } else {
                how_to_name(flow, instruction, &unused, warnings)
            };
            if operation.effect() == Effect::Write && may_have_result[address] {
                let to_print = if is_assembly {
                    "to print it, use `writea`".to_owned()
                } else {
                    how_to_store(flow, address, operand)
                };
                cure +=
                    &format!("; if you mean the accumulator, no operand names that: {to_print}");
            }
            Diagnostic::warning(format!(
                "this uses an instruction as a number: {takes}, which is {word}"
            ))
            .help(cure)
        } else if !is_assembly && takes_zero_by_mistake(flow, address, instruction, &unused) {
            let cure = format!(
                "{}; if cell {cell} is the right one, an earlier `read` or `store` must name it",
                how_to_name(flow, instruction, &unused, warnings)
            );
            Diagnostic::warning(format!("{takes}, which is 0 because nothing sets it")).help(cure)
        } else {
            continue;
        };
        report.push(about(image, address, warning));
        warnings += 1;
        if warnings == MOST_CURES {
            return;
        }
    }
}

/// Whether the instruction in the cell before `address` has such an effect.
fn follows(flow: &Flow, address: Address, is_such: fn(Effect) -> bool) -> bool {
    let before = address.checked_sub(1).and_then(|before| flow.plan.variants(before));
    before.is_some_and(|variants| variants.iter().any(|it| is_such(it.operation().effect())))
}

/// The cells that the file or the program gives a value, and that nothing then uses.
fn unused_data(flow: &Flow) -> Vec<Address> {
    let Flow { image, plan, .. } = flow;
    let is_unused = |&cell: &Address| {
        let is_number =
            image.cells[cell].as_float() != 0.0 && expected(image, plan, cell).is_empty();
        let has_value = is_number || !plan.writes(cell).is_empty();
        has_value && !flow.is_read[cell] && !plan.is_code(cell)
    };
    if flow.has_arrays() { Vec::new() } else { (0..image.cells.len()).filter(is_unused).collect() }
}

/// An empty cell is a handy 0 to load or to compare with, unless some value goes unused meanwhile.
fn takes_zero_by_mistake(
    flow: &Flow,
    address: Address,
    Instruction { operation, operand }: Instruction,
    unused: &[Address],
) -> bool {
    let next = flow.plan.variants(address + 1).unwrap_or_default();
    let may_want_zero = match operation.effect() {
        Effect::Load => true,
        Effect::Calculate(Arithmetic::Subtract) => next.iter().any(|it| it.operation().is_branch()),
        Effect::Calculate(_) | Effect::Write => false,
        _ => return false,
    };
    let is_sentinel = flow.image.short_sentinel.is_some_and(|(cell, _)| cell == operand);
    let is_explained = flow.image.may_lack_words || is_sentinel;
    is_never_set(flow, operand) && !is_explained && !(may_want_zero && unused.is_empty())
}

fn how_to_store(flow: &Flow, write: Address, cell: Address) -> String {
    let image = flow.image;
    let spell = |effect, cell| image.machine.spell(effect, cell).unwrap_or_default();
    // The new line moves every later word, so the result goes where none of them can land.
    let beyond = flow.last_moved() + 2..image.machine.addressable();
    let Some(spare) = beyond.into_iter().find(|&spare| spare == cell || !flow.is_taken(spare))
    else {
        return "`store` the result first, and write that cell".into();
    };
    let store = spell(Effect::Store, spare);
    let cure = format!(
        "to print the result, replace this word with {store} and {}",
        spell(Effect::Write, spare)
    );
    cure + &flow.renumbering(write + 1, Some(write))
}

/// `earlier` counts the cures before this one, each of which may have taken a free cell.
fn how_to_name(
    flow: &Flow,
    instruction: Instruction,
    unused: &[Address],
    earlier: usize,
) -> String {
    let Instruction { operation, operand } = instruction;
    let machine = &flow.image.machine;
    let word = |operation, operand| {
        machine.layout.word(Number::Int(machine.encode(Instruction { operation, operand })))
    };
    let number = machine.layout.word(Number::Int(operand as i64));
    let immediate = Operation::with(operation.effect(), OperandKind::Value);
    let for_number = if let Some(immediate) = immediate.filter(|&it| machine.opcode(it).is_some()) {
        format!("use `{}`, which is {}", immediate.name(), word(immediate, operand))
    } else if let Some((free, cell)) = flow.free_cell(earlier) {
        format!("put {number} in {cell}, and write {}", word(operation, free))
    } else {
        format!("put {number} in a cell that holds no code, and name that cell")
    };
    let for_number = format!("if you mean the number {operand} itself, {for_number}");
    let Some(&meant) = unused.iter().min_by_key(|cell| cell.abs_diff(operand)) else {
        return format!("an operand is the address of a cell; {for_number}");
    };
    let cell = machine.address_text(meant);
    // If a row of data is out by one cell, the operands miss the cell at one end and pass the other.
    let mut between = meant.min(operand) + 1..meant.max(operand);
    let is_row =
        !between.is_empty() && between.all(|it| flow.is_read[it] && !flow.plan.is_code(it));
    let for_cell = if is_row && meant < operand {
        format!(
            "cells count from 0, so if the operands are one too high, take 1 from {}",
            flow.operands_between(meant + 1, operand)
        )
    } else if is_row {
        format!(
            "if a new line has moved the data, add 1 to {}",
            flow.operands_between(operand, meant - 1)
        )
    } else {
        format!("if you mean that, write {}", word(operation, meant))
    };
    format!("nothing uses the value in cell {cell}: {for_cell}; {for_number}")
}
