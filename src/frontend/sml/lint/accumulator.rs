//! The warning for a program that expects `read` to set the accumulator.

use super::about;
use super::flow::Flow;
use crate::frontend::sml::Address;
use crate::frontend::sml::assembly::Annotations;
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind, When};
use crate::frontend::sml::plan::Variant;
use crate::source::{Diagnostic, Diagnostics};

/// Only the first is reported, because its cure sets the accumulator for the rest.
pub fn warn(flow: &Flow, assembly: Option<&Annotations>, report: &mut Diagnostics) {
    let may_be_set = flow.may_have_set_accumulator();
    for (address, Instruction { operation, operand: input }) in flow.plan.exact_instructions() {
        let next = address + 1;
        let is_read = operation.effect() == Effect::Read;
        if is_read && !may_be_set[next] && takes_accumulator_for(flow, next, input) {
            let problem = "the accumulator is still 0 here: `read` sets only its cell";
            let cure = how_to_load(flow, assembly, address, input);
            return report.push(about(flow.image, next, Diagnostic::warning(problem).help(cure)));
        }
    }
}

/// Whether the instruction at `address` seems to want the number that was read into `input`.
fn takes_accumulator_for(flow: &Flow, address: Address, input: Address) -> bool {
    let Some(&[Variant::Exact(Instruction { operation, operand })]) = flow.plan.variants(address)
    else {
        return false;
    };
    match operation.effect() {
        // To store the first 0 in another cell is a fair way to clear it.
        Effect::Store => {
            let is_input_lost = !flow.is_read[input] && !flow.has_arrays();
            operation.uses_cell() && (operand == input || is_input_lost)
        }
        Effect::Branch(when) => when != When::Always,
        _ => operation.operand() == OperandKind::Accumulator,
    }
}

fn how_to_load(
    flow: &Flow,
    assembly: Option<&Annotations>,
    read: Address,
    input: Address,
) -> String {
    let machine = &flow.image.machine;
    let cure = |load: &str| format!("to use the number that was read, put {load} before this");
    if let Some(assembly) = assembly {
        let address = machine.address_text(input);
        return cure(&format!("`load {}`", assembly.name_of(input).unwrap_or(&address)));
    }
    let load = machine.spell(Effect::Load, input).unwrap_or("a `load`".into());
    cure(&load) + &flow.renumbering(read + 1, None)
}
