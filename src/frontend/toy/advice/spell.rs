//! Spells out in Toy what other languages say at once: a formula, or an instruction with two operands.

use crate::frontend::advice::Formula;
use crate::frontend::toy::ast::Opcode;
use crate::frontend::toy::line::is_name;
use crate::source::Cure;

/// The instructions that leave the formula's value in the accumulator.
pub fn compute(formula: &Formula) -> Option<Vec<String>> {
    let mut lines = vec![format!("load {}", formula.first)];
    for (index, &(operator, value)) in formula.rest.iter().enumerate() {
        if (index, operator, value) == (0, '^', "2") {
            lines.push(format!("mul {}", formula.first));
            continue;
        }
        let opcode = match operator {
            '+' => Opcode::Add,
            '-' => Opcode::Sub,
            '*' => Opcode::Mul,
            '/' => Opcode::Div,
            '%' => Opcode::Mod,
            _ => return None,
        };
        lines.push(format!("{} {value}", opcode.name()));
    }
    Some(lines)
}

/// The instructions that do what `opcode` would, if a formula could be its operand.
pub fn spell_out(opcode: Opcode, formula: &Formula) -> Option<Vec<String>> {
    let name = opcode.name();
    let first = formula.first;
    let is_sum = formula.rest.iter().all(|(operator, _)| matches!(operator, '+' | '-'));
    match opcode {
        Opcode::Load => compute(formula),
        Opcode::Print => {
            let mut lines = compute(formula)?;
            lines.push(name.to_owned());
            Some(lines)
        }
        Opcode::Add if is_sum => {
            let mut lines = compute(formula)?;
            lines[0] = format!("add {first}");
            Some(lines)
        }
        // The other instructions can take only a single value, and some only a name.
        _ if !formula.rest.is_empty() => None,
        _ if !opcode.takes_number() && !is_name(first) => None,
        Opcode::Get => Some(vec![name.to_owned(), format!("store {first}")]),
        _ => Some(vec![format!("{name} {first}")]),
    }
}

pub fn through_accumulator(mut lines: Vec<String>, target: &str) -> Cure {
    lines.push(format!("store {target}"));
    Cure::rewrite("a value reaches a cell through the accumulator", lines)
}

pub fn two_operands(opcode: Opcode, first: &str, second: &str) -> Cure {
    let name = opcode.name();
    let mut reason = format!("`{name}` has one operand, and works on the accumulator");
    if opcode.takes_number() && opcode != Opcode::Load {
        reason.push_str(", where the result stays until a `store`");
    }
    let (load, then) = match opcode {
        // Some machines name the destination first, as in `load x 5`.
        Opcode::Load | Opcode::Store if is_name(first) && !is_name(second) => {
            (second, format!("store {first}"))
        }
        Opcode::Store => (first, format!("store {second}")),
        Opcode::Load | Opcode::Goto => {
            return Cure::rewrite(format!("`{name}` has one operand"), [format!("{name} {first}")]);
        }
        _ if opcode.is_jump() && !is_name(second) => return Cure::advice(reason),
        _ => (first, format!("{name} {second}")),
    };
    Cure::rewrite(reason, [format!("load {load}"), then])
}

pub fn arithmetic_in_operand(opcode: Opcode, formula: &Formula) -> Cure {
    const REASON: &str = "an operand is one name or number, with no arithmetic";
    match spell_out(opcode, formula) {
        Some(lines) => Cure::rewrite(REASON, lines),
        None if opcode.is_jump() => Cure::advice(format!("{REASON}: label the line to go on at")),
        None if opcode == Opcode::Store => {
            Cure::advice(format!("{REASON}: give each cell a name of its own"))
        }
        None => {
            Cure::advice(format!("{REASON}: work the value out first, and `store` it in a cell"))
        }
    }
}
