//! Counts the IR instructions that a run executes. Several passes make code longer to make it
//! faster, so its size alone does not say what they bought. Unlike a time, the count is the same on
//! every machine and in every run.

use crate::engine::Settings;
use crate::engine::interpreter::Interpreter;
use crate::ir::{BinaryOp, Comparison, Fault, Number, Op, Program, Var};
use crate::runtime::options::NO_LIMIT;
use crate::runtime::services::Runtime;
use crate::tools::capture::Capture;

pub const MOST_EXECUTED: i64 = 1_000_000;
const MOST_OUTPUT: usize = 1 << 20;

/// Gives `None` for a run that is too long to finish here.
pub fn count_executed(program: &Program, settings: Settings, input: &[u8]) -> Option<i64> {
    let mut program = program.clone();
    let counter = add_counter(&mut program);
    let interpreter = Interpreter::new(&program, settings);
    let mut state = interpreter.start();
    state.add_fuel(settings.fuel.unwrap_or(NO_LIMIT));
    let mut host = Capture::new(input, MOST_OUTPUT);
    interpreter.resume(&mut state, &mut Runtime::new(&mut host, interpreter.description()));
    let executed = state.get(&program, counter).whole()?;
    (executed <= MOST_EXECUTED && !host.overflowed).then_some(executed)
}

/// Makes the program count its own instructions, and fault once there have been too many.
fn add_counter(program: &mut Program) -> Var {
    let counter = program.add_var("executed", Number::Int(0));
    let fault = Fault::new(program.add_message("too_long", "the run is too long to count", ""));
    let count = |amount: i64| Op::Assign(counter, BinaryOp::Add.of(counter, amount));
    for block in program.blocks.values_mut() {
        let mut uncounted = 0;
        for inst in std::mem::take(&mut block.insts) {
            uncounted += 1;
            let may_end_the_run = !matches!(inst.op, Op::Assign(..) | Op::Store { .. });
            if may_end_the_run {
                block.insts.push(count(std::mem::take(&mut uncounted)).at(inst.at));
            }
            block.insts.push(inst);
        }
        let when = Comparison::Gt.of(counter, MOST_EXECUTED);
        let ending = [count(uncounted + 1), Op::Check { when, fault, unpaid: Vec::new() }];
        block.insts.extend(ending.map(|op| op.at(block.end_at)));
    }
    counter
}
