//! Finds what a time does not show: how many steps a run skipped, and whether its input ran out.
//!
//! Every skipped step is counted by an `afford`. The program's IR is given one more variable, which
//! adds those up, and is run on the interpreter. Native code skips the same steps, as it is made from
//! the same IR.

use crate::api;
use crate::engine::interpreter::Interpreter;
use crate::ir::{BinaryOp, Number, Op, Program, Var};
use crate::runtime::host::Host;
use crate::runtime::services::Runtime;

pub struct Observed {
    /// These steps were counted, but a closed form gave their result without running them.
    pub skipped_steps: u64,
    pub input_ran_out: bool,
}

/// Runs the program once, for at most `fuel` steps.
pub fn observe(program: api::Program, host: &mut dyn Host, fuel: i64) -> Observed {
    let api::Program { mut ir, settings, .. } = program;
    let skipped = count_skipped_steps(&mut ir);
    let interpreter = Interpreter::new(&ir, settings);
    let mut runtime = Runtime::new(host, interpreter.description());
    let mut state = interpreter.start();
    state.add_fuel(fuel);
    interpreter.resume(&mut state, &mut runtime);
    Observed {
        skipped_steps: state.get(&ir, skipped).to_bits(),
        input_ran_out: runtime.ran_out_of_input(),
    }
}

/// Returns the variable that holds the count. It cannot overflow, since it never passes the fuel.
fn count_skipped_steps(program: &mut Program) -> Var {
    let skipped = program.add_var("skipped", Number::Int(0));
    let steps = program.add_var("steps", Number::Int(0));
    for block in program.blocks.values_mut() {
        for inst in std::mem::take(&mut block.insts) {
            block.insts.push(inst.clone());
            if let Op::Afford { result: trips, steps_each, .. } = inst.op {
                let product = BinaryOp::Mul.of(trips, i64::from(steps_each));
                block.insts.push(Op::Assign(steps, product).at(inst.at));
                block.insts.push(Op::Assign(skipped, BinaryOp::Add.of(skipped, steps)).at(inst.at));
            }
        }
    }
    skipped
}
