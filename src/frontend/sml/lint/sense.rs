//! Judges whether a program makes sense on its machine.
//!
//! Words that merely decode prove little, since most numbers are some course's opcode. A program is
//! *sound* if it can halt, runs into no data, does something first, prints only what it has set, and
//! has strings that read as text. People do leave a needless word here and there, so each such
//! *oddity* is only counted, and a sound program has few of them.

use super::code_as_data::{instructions_as_numbers, overlaps};
use super::flow::Flow;
use super::operands::is_never_set;
use crate::frontend::sml::Address;
use crate::frontend::sml::machine::{Effect, Instruction, OperandKind};
use crate::ir::Type;
use crate::ir::analysis::graph::reachable;
use crate::runtime::strings::StringFormat;

/// A sound program may have one oddity, and one more for each so many instructions.
const INSTRUCTIONS_FOR_AN_ODDITY: usize = 12;
/// Each print costs a search, so only this many are examined.
const MOST_PRINTS_EXAMINED: usize = 100;

/// How many oddities the program has, or `None` if it is not sound.
pub fn judge(flow: &Flow) -> Option<usize> {
    let Flow { plan, graph, .. } = flow;
    let has_halt = plan.all_variants().any(|variant| variant.operation().halts());
    if !has_halt || !graph.faults_run_into().is_empty() {
        return None;
    }
    let does_something = plan.all_variants().any(|variant| {
        let operation = variant.operation();
        operation.writes_memory() || prints(operation.effect())
    });
    let is_sound = does_something
        && prints_only_what_it_has_set(flow)
        && strings_read_as_text(flow)
        && (0..flow.extent).all(|cell| is_written_on_purpose(flow, cell));
    let oddities = count_oddities(flow);
    let allowed = 1 + plan.all_variants().count() / INSTRUCTIONS_FOR_AN_ODDITY;
    if is_sound && oddities <= allowed { Some(oddities) } else { None }
}

fn prints(effect: Effect) -> bool {
    matches!(effect, Effect::Write | Effect::WriteString)
}

fn prints_only_what_it_has_set(flow: &Flow) -> bool {
    let Flow { image, plan, graph, .. } = flow;
    let comes_after = |setters: Vec<Address>, print: Address| {
        reachable(graph.nodes.len(), setters, |node| graph.successors(node))[print]
    };
    let is_set = |(print, Instruction { operation, operand }): (Address, Instruction)| {
        if operation.operand() == OperandKind::Accumulator {
            let setters = (0..flow.extent).filter(|&cell| plan.is_code(cell));
            let setters = setters.filter(|&cell| graph.nodes[cell].leaves.is_some());
            return comes_after(setters.collect(), print);
        }
        let setters: Vec<Address> = plan.writes(operand).iter().map(|write| write.by).collect();
        if setters.is_empty() {
            !is_never_set(flow, operand) && !plan.is_code(operand)
        } else {
            image.cells[operand].as_float() != 0.0 || comes_after(setters, print)
        }
    };
    let all_prints = plan.exact_instructions().filter(|(_, it)| prints(it.operation.effect()));
    all_prints.take(MOST_PRINTS_EXAMINED).all(is_set)
}

/// Only the strings that the file gives can be read before the program runs.
fn strings_read_as_text(Flow { image, plan, .. }: &Flow) -> bool {
    let machine = &image.machine;
    let is_float = machine.word_type == Type::Float;
    let format = StringFormat::new(machine.packing, Some(machine.layout), is_float);
    let memory: Vec<u64> = image.cells.iter().map(|word| word.to_bits()).collect();
    let is_text = |start: Address| {
        let Ok(codes) = format.load(&memory[start..]) else { return false };
        let codes: Vec<u8> = codes.collect();
        let is_legible = |code: &u8| code.is_ascii_graphic() || code.is_ascii_whitespace();
        !codes.is_empty() && codes.iter().all(is_legible)
    };
    let instructions = plan.exact_instructions().map(|(_, instruction)| instruction);
    let strings = instructions.filter(|it| it.operation.effect() == Effect::WriteString);
    strings.map(|it| it.operand).filter(|&start| plan.is_constant(start)).all(is_text)
}

/// Nobody names a variable in an operand that is ignored. And a halt at opcode 0 must be a word of
/// its own, or else every program that runs off its end would have one.
fn is_written_on_purpose(flow: &Flow, address: Address) -> bool {
    let Flow { image, plan, .. } = flow;
    let Some(Instruction { operation, operand }) = image.instruction_in(address) else {
        return true;
    };
    if !plan.is_code(address) || plan.writes(address).iter().any(|write| write.is_instruction) {
        return true;
    }
    if !operation.halts() {
        return !(operation.ignores_operand() && operand != 0 && plan.is_named(operand));
    }
    let is_spare_zero = |cell: Address| {
        let is_given = image.spans.get(cell).is_some_and(Option::is_some);
        is_given && image.cells[cell].as_float() == 0.0 && !plan.is_named(cell)
    };
    let is_padding = is_spare_zero(address + 1) && !plan.is_code(address + 1);
    image.machine.first_word(operation) != 0 || is_spare_zero(address) && !is_padding
}

fn count_oddities(flow: &Flow) -> usize {
    let Flow { image, plan, .. } = flow;
    let has_arrays = flow.has_arrays();
    let needs_accumulator = flow.needs_accumulator();
    let mut count = overlaps(flow).len() + instructions_as_numbers(flow).len();
    for (address, Instruction { operation, operand }) in plan.exact_instructions() {
        let is_odd = match operation.effect() {
            Effect::Read => !has_arrays && !flow.is_read[operand] && !plan.is_code(operand),
            Effect::Load | Effect::Calculate(_) => {
                let takes_nothing = operation.uses_cell() && is_never_set(flow, operand);
                takes_nothing || !needs_accumulator[address + 1]
            }
            _ => operation.ignores_operand() && operand != 0,
        };
        // To load over a fresh result is odder still. It is how `store` looks if it has `load`'s number.
        let next = plan.variants(address + 1).unwrap_or_default();
        let loads_over_result = matches!(operation.effect(), Effect::Calculate(_))
            && next.iter().any(|it| it.operation().effect() == Effect::Load);
        count += usize::from(is_odd) + 2 * usize::from(loads_over_result);
    }
    for cell in (0..flow.extent).filter(|&cell| !plan.is_code(cell) && !plan.is_named(cell)) {
        let is_lost_code = image.looks_like_code(cell);
        let is_unexplained = is_lost_code || !has_arrays && image.cells[cell].as_float() != 0.0;
        count += usize::from(is_unexplained);
    }
    count
}
