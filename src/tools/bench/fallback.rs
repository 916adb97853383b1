//! Finds how much of a run is spent in a self-modifying program's fetch-and-decode loop, and why.
//!
//! The program's IR is given two more variables, and run on the interpreter: one counts the steps
//! in that loop, and one remembers the line that native code was last at.

use std::collections::BTreeMap;

use super::report::Fallback;
use crate::engine::Settings;
use crate::engine::interpreter::Interpreter;
use crate::ir::{BinaryOp, Expr, Number, Op, Position, Program, Var};
use crate::runtime::host::Host;
use crate::runtime::services::Runtime;

/// How often the run is stopped, to blame a line for the steps since the last time.
const LOOKS: u64 = 4096;

/// For the first `steps` of `program`, as the front end wrote it. `None` if all of them are native.
pub fn find(mut program: Program, host: &mut dyn Host, steps: u64) -> Option<Fallback> {
    let (decoded, line) = instrument(&mut program)?;
    let settings = Settings { fuel: Some(steps as i64), ..Settings::default() };
    let interpreter = Interpreter::new(&program, settings);
    let mut runtime = Runtime::new(host, interpreter.description());
    let mut state = interpreter.start();
    let mut by_line = BTreeMap::<u64, u64>::new();
    let mut left = steps;
    let mut total = 0;
    while left > 0 {
        let stride = left.min(steps / LOOKS + 1);
        left -= stride;
        state.add_fuel(stride as i64);
        let exit = interpreter.resume(&mut state, &mut runtime);
        let [decoded, line] = [decoded, line].map(|var| state.get(&program, var).to_bits());
        *by_line.entry(line).or_default() += decoded - total;
        total = decoded;
        if interpreter.paused_at(exit, &state).is_none() {
            break;
        }
    }
    let (line, _) = by_line.into_iter().max_by_key(|&(_, steps)| steps)?;
    if total == 0 {
        return None;
    }
    let line = if line > 0 { Some(line) } else { None };
    Some(Fallback { steps: total, line })
}

/// Returns the count and the line, unless the program has no such loop.
fn instrument(program: &mut Program) -> Option<(Var, Var)> {
    let decodes: Vec<bool> =
        program.blocks.values().map(|block| block.end_at == Position::LOCATED).collect();
    if !decodes.contains(&true) {
        return None;
    }
    let [decoded, line] = ["decoded", "line"].map(|name| program.add_var(name, Number::Int(0)));
    let note_line = |at: Position| {
        let number = i64::from(program.origin.line_at(at)?);
        Some(Op::Assign(line, Expr::Copy(number.into())).at(at))
    };
    for block in program.blocks.values_mut() {
        for inst in std::mem::take(&mut block.insts) {
            let tally = match inst.op {
                Op::Step(_) if inst.at == Position::LOCATED => {
                    Some(Op::Assign(decoded, BinaryOp::Add.of(decoded, 1)).at(inst.at))
                }
                Op::Step(_) => note_line(inst.at),
                _ => None,
            };
            block.insts.push(inst);
            block.insts.extend(tally);
        }
        // A cell whose word fails its test leaves before it has taken its step.
        if block.end.targets().any(|target| decodes[target.as_u32() as usize]) {
            block.insts.extend(note_line(block.end_at));
        }
    }
    Some((decoded, line))
}
