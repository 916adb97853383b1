//! Warnings about operands that assemble, but hardly to what was meant. This file is optional reading.

use super::advice::{number_named, slip_for};
use super::{AddressTaken, Annotations};
use crate::frontend::sml::machine::{Effect, Instruction};
use crate::frontend::sml::{Address, Ast};
use crate::source::{Cure, Diagnostic, Diagnostics};

pub fn lint(ast: &Ast, assembly: &Annotations, report: &mut Diagnostics) {
    warn_of_unused_names(assembly, report);
    warn_of_data_that_runs(ast, assembly, report);
    warn_of_lost_results(ast, assembly, report);
    let rewrites_itself = (0..ast.image.cells.len()).any(|cell| ast.plan.is_rewritten(cell));
    if !rewrites_itself && !ast.machine().has_index_register() {
        warn_of_addresses_taken(assembly, report);
    }
    for (address, instruction @ Instruction { operation, operand }) in ast.plan.exact_instructions()
    {
        // An instruction that the program changes or copies may name any cell to start with.
        let is_fixed = !ast.plan.is_rewritten(address) && !ast.plan.is_named(address);
        let reads_number = operation.reads_cell() && operation.effect() != Effect::WriteString;
        let Some(written) = assembly.operands.get(&address) else { continue };
        if !is_fixed || !reads_number {
            continue;
        }
        let doubt = match &written.name {
            _ if rewrites_itself && assembly.instructions.contains(&operand) => None,
            None => doubt_about_number(ast, assembly, operand),
            Some(name) if written.has_offset => doubt_about_offset(ast, assembly, operand, name),
            Some(name) => doubt_about_name(ast, assembly, instruction, name),
        };
        if let Some(warning) = doubt {
            report.push(warning.at(written.span));
        }
    }
}

/// After `add #1`, `write x` prints `x` as it was. Someone who knows x86 expects the sum.
fn warn_of_lost_results(ast: &Ast, assembly: &Annotations, report: &mut Diagnostics) {
    let fixed_operation = |cell: Address| {
        if !assembly.instructions.contains(&cell) || ast.plan.is_rewritten(cell) {
            return None;
        }
        Some(ast.image.instruction_in(cell)?.operation)
    };
    let prints_cell = |cell| {
        fixed_operation(cell).is_some_and(|it| it.effect() == Effect::Write && it.uses_cell())
    };
    for &cell in &assembly.instructions {
        let Some(operation) = fixed_operation(cell) else { continue };
        let calculates = matches!(operation.effect(), Effect::Calculate(_));
        if !calculates || !ast.plan.is_code(cell) || !prints_cell(cell + 1) {
            continue;
        }
        let mut next = cell + 1;
        while prints_cell(next) {
            next += 1;
        }
        let is_lost =
            fixed_operation(next).is_some_and(|it| it.halts() || it.effect() == Effect::Load);
        if is_lost && let Some(span) = ast.image.spans[cell] {
            let warning = Diagnostic::warning("this result is never stored or printed").at(span);
            report.push(warning.help(
                "arithmetic changes only the accumulator: to change a variable, `load` it first, and `store` it afterwards",
            ));
        }
    }
}

/// An address is of use only to a program that can go on to reach its cell.
fn warn_of_addresses_taken(assembly: &Annotations, report: &mut Diagnostics) {
    for AddressTaken { name, on_cell, span } in &assembly.addresses_taken {
        let warning = Diagnostic::warning(format!("this takes the address of `{name}`"));
        let cure = Cure::rewrite("for its value", [format!("{} {name}", on_cell.name())]);
        report.push(warning.at(*span).help(cure));
    }
}

/// A variable such as `limit: 1000` above the code would run as an instruction, with no fault to show it.
fn warn_of_data_that_runs(ast: &Ast, assembly: &Annotations, report: &mut Diagnostics) {
    let Ast { image, plan, .. } = ast;
    let last_instruction = assembly.instructions.last().copied().unwrap_or(0);
    for (name, cell) in assembly.names.iter().filter(|&&(_, cell)| cell < last_instruction) {
        let is_data = !assembly.instructions.contains(cell) && plan.is_named(*cell);
        let holds_code = plan.writes(*cell).iter().any(|write| write.is_instruction);
        if let Some(span) = image.spans[*cell]
            && let Some(instruction) = image.machine.disassemble(image.cells[*cell])
            && is_data
            && plan.is_code(*cell)
            && !holds_code
            && !assembly.without_value.contains(cell)
        {
            let warning = format!("execution runs into `{name}`, and takes it as `{instruction}`");
            let cure = format!("move the data on line {} below the last instruction", span.line);
            report.push(Diagnostic::warning(warning).at(span).help(cure));
        }
    }
}

/// A store makes its own variable, so a slip in the name would lose the value in silence.
fn warn_of_unused_names(assembly: &Annotations, report: &mut Diagnostics) {
    for unused in &assembly.unused {
        let name = &unused.name;
        let warning = Diagnostic::warning(format!("`{name}` is given a value, but is never used"));
        let warning = warning.at(unused.span);
        match slip_for(name, &assembly.used_variables, report) {
            Some(meant) => report.push(warning.suggest(Some(meant))),
            // To read a number and drop it is a way to skip input.
            None if unused.is_input => {}
            None => report.push(warning.help(format!("to print it, add `write {name}`"))),
        }
    }
}

fn is_empty(ast: &Ast, cell: Address) -> bool {
    ast.image.spans.get(cell) == Some(&None) && ast.plan.is_constant(cell)
}

/// `add 50` is seldom meant as an address, unless the program has put something there.
fn doubt_about_number(ast: &Ast, assembly: &Annotations, cell: Address) -> Option<Diagnostic> {
    let holds = match assembly.symbols.cell_at(cell) {
        _ if is_empty(ast, cell) => "which nothing sets".to_owned(),
        Some(named) if cell >= assembly.first_variable => {
            format!("which happens to be `{}`", named.name)
        }
        _ => return None,
    };
    let layout = ast.machine().layout;
    let warning = format!("this uses cell {}, {holds}", layout.address(cell as u32));
    let reason = "an operand is an address, unless `#` makes it the number itself";
    let constant = format!("#{}", layout.digits(cell as u64, 1));
    Some(Diagnostic::warning(warning).help(Cure::rewrite(reason, [constant])))
}

/// `load x+1` is the cell after `x`, which is of use only if `x` starts an array.
fn doubt_about_offset(
    ast: &Ast,
    assembly: &Annotations,
    cell: Address,
    name: &str,
) -> Option<Diagnostic> {
    let is_something_else = assembly.instructions.contains(&cell)
        || assembly.notes.contains_key(&cell)
        || cell >= assembly.first_implied && assembly.name_of(cell).is_some()
        || assembly.without_value.contains(&cell);
    if !is_empty(ast, cell) && !is_something_else {
        return None;
    }
    let address = ast.machine().address_text(cell);
    let warning = format!("this uses cell {address}, which is no part of `{name}`");
    let help = format!(
        "`+` and `-` in an operand count cells; to calculate with the value, use `load {name}` and then `add` or `sub`"
    );
    Some(Diagnostic::warning(warning).help(help))
}

fn doubt_about_name(
    ast: &Ast,
    assembly: &Annotations,
    Instruction { operation, operand: cell }: Instruction,
    name: &str,
) -> Option<Diagnostic> {
    if assembly.instructions.contains(&cell) {
        let warning = format!("`{name}` is the label of an instruction, and not a variable");
        let help = "`store` the value under a name of its own, and use that name here";
        return Some(Diagnostic::warning(warning).help(help));
    }
    let number = number_named(name);
    if !assembly.without_value.contains(&cell) || !ast.plan.is_constant(cell) || number == Some(0) {
        return None;
    }
    let warning = format!("`{name}` is never given a value, so `{}` gets 0", operation.name());
    let value = number.map_or("VALUE".to_owned(), |number| number.to_string());
    let help =
        format!("set it with `read` or `store`, or change its declaration to `var {name} {value}`");
    Some(Diagnostic::warning(warning).help(help))
}
