//! Toy, for programs with labels in column one and indented instructions.

use std::collections::HashMap;

use toycc::Language;

use super::{End, Run, fault_if, numbers};
use crate::Case;

pub fn run(case: &Case, run: &mut Run) -> Result<(), End> {
    let (mut statements, mut labels, mut cells) = (Vec::new(), HashMap::new(), HashMap::new());
    for (line, text) in (1..).zip(&case.lines) {
        let mut words = text.split_whitespace();
        let label = if text.starts_with(' ') { None } else { words.next() };
        labels.extend(label.map(|label| (label, statements.len())));
        if let Some(name) = words.next() {
            cells.extend(label.zip(numbers::float(name)));
            statements.push((line, name, words.next().unwrap_or("")));
        }
    }

    let mut input = case.input.iter().flat_map(|line| line.split_whitespace());
    let (mut accumulator, mut next) = (0.0f64, 0);
    loop {
        let &(line, name, operand) = statements.get(next).unwrap_or(statements.last().unwrap());
        run.step(Some(line))?;
        fault_if(next == statements.len())?;
        next += 1;
        let value = numbers::float(operand).or(cells.get(operand).copied()).unwrap_or(0.0);
        let mut jump_if = |is_taken: bool| next = if is_taken { labels[operand] } else { next };
        match name {
            "get" => {
                accumulator = numbers::float(input.next().ok_or(End::Halt)?).ok_or(End::Fault)?
            }
            "print" => run.print(&numbers::like_javascript(accumulator)),
            "load" => accumulator = value,
            "store" => _ = cells.insert(operand, accumulator),
            "add" => accumulator += value,
            "sub" => accumulator -= value,
            "mul" => accumulator *= value,
            "div" if value != 0.0 => accumulator /= value,
            "mod" if value != 0.0 => accumulator %= value,
            "goto" => jump_if(true),
            "ifzero" => jump_if(accumulator == 0.0),
            "ifneg" => jump_if(accumulator < 0.0),
            "ifpos" => {
                jump_if(accumulator > 0.0 || accumulator == 0.0 && case.language == Language::Toy)
            }
            "stop" => return Ok(()),
            _ => return Err(End::Fault),
        }
    }
}
