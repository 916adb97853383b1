//! The sandbox, for programs in capitals with no comments.

use std::collections::HashMap;

use super::{End, Run, fault_if, numbers};
use crate::Case;

pub fn run(case: &Case, run: &mut Run) -> Result<(), End> {
    let mut variables = HashMap::<&str, f64>::new();
    let mut line = 0;
    while let Some(text) = case.lines.get(line) {
        line += 1;
        let words: Vec<&str> = text.split_whitespace().collect();
        let Some(&name) = words.first() else { continue };
        run.step(Some(line))?;
        let value = |word: &&str| {
            if word.contains(char::is_alphabetic) {
                variables.get(word).copied()
            } else {
                word.parse().ok()
            }
        };
        let operands = words.iter().skip(if name == "PRINT" { 1 } else { 2 });
        let operands = operands.map(value).collect::<Option<Vec<f64>>>().ok_or(End::Fault)?;
        let [a, b] = [0, 1].map(|index| operands.get(index).copied().unwrap_or(0.0));

        let tests = [
            ("BEQ", a == b),
            ("BNE", a != b),
            ("BGT", a > b),
            ("BLT", a < b),
            ("BGE", a >= b),
            ("BLE", a <= b),
        ];
        if let Some((_, is_taken)) = tests.into_iter().find(|test| test.0 == name) {
            line = line
                .checked_add_signed(if is_taken { words[1].parse().unwrap() } else { 0 })
                .ok_or(End::Fault)?;
            continue;
        }
        let mut set = |value| _ = variables.insert(words[1], value);
        match name {
            "ADD" => set(a + b),
            "SUB" => set(a - b),
            "MUL" => set(a * b),
            "DIV" => fault_if(b == 0.0).map(|()| set(a / b))?,
            "SQRT" => fault_if(a < 0.0).map(|()| set(a.sqrt()))?,
            "POW" => fault_if(a == 0.0 && b < 0.0 || a < 0.0 && b.is_finite() && b.floor() != b)
                .map(|()| set(numbers::power(a, b)))?,
            "SET" | "CP" => set(a),
            "PRINT" if case.precise => run.print(&numbers::like_javascript(a)),
            "PRINT" => run.print(&numbers::like_the_sandbox(a)),
            "CLEARMEM" => variables.clear(),
            "CLEAR" => {}
            _ => break,
        }
    }
    Ok(())
}
