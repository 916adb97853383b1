//! Makes IR that came from outside safe to run.
//!
//! The front ends keep the instructions' preconditions and count a step in every loop. Text cannot be
//! trusted to, so this adds the checks and steps. The optimiser removes the checks that are needless.

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Fault, Inst, Number, Op, Operand, Program,
    Service, Type,
};

/// One block cannot be shared out among functions, so none may be huge.
const MOST_CASES: usize = 256;

/// Adds the checks and steps that `program` may lack, and splits any huge switch.
pub fn harden(mut program: Program) -> Program {
    check_preconditions(&mut program);
    test_the_fuel_at_every_step(&mut program);
    count_a_step_in_every_loop(&mut program);
    for block in program.blocks.keys() {
        program.split_switch(block, MOST_CASES);
    }
    program
}

/// Takes out again the checks that [`harden`] added, before any pass has come to rely on them.
pub fn remove_implicit_checks(program: &mut Program) {
    for block in program.blocks.keys() {
        let mut insts = std::mem::take(&mut program.blocks[block].insts);
        insts.retain(|inst| !program.is_implicit_check(&inst.op));
        program.blocks[block].insts = insts;
    }
}

fn implicit_fault(program: &mut Program, name: &str, cause: &str) -> Fault {
    let message = program.add_message(name, cause, "");
    program.messages[message].is_implicit = true;
    Fault::new(message)
}

fn check_preconditions(program: &mut Program) {
    let by_zero = implicit_fault(program, "by_zero", "division by zero");
    let too_wide = implicit_fault(program, "too_wide", "{} is outside what this division allows");
    let bad_address = implicit_fault(program, "bad_address", "the address {} is outside memory");
    let last_cell = program.memory.cells.len() as i64 - 1;
    let within = |operand: Operand, low, high, fault: Fault| {
        (Condition::Outside(operand, low, high), fault.quoting(operand))
    };

    for block in program.blocks.keys() {
        for inst in std::mem::take(&mut program.blocks[block].insts) {
            let mut checks = Vec::new();
            match &inst.op {
                &Op::Assign(_, Expr::Binary(BinaryOp::Div(width) | BinaryOp::Rem(width), a, b)) => {
                    let ty = program.type_of(a);
                    // The remainder of a float by zero is NaN, and needs no check.
                    let allows_zero = ty == Type::Float
                        && matches!(inst.op, Op::Assign(_, Expr::Binary(BinaryOp::REM, ..)));
                    if !allows_zero {
                        checks.push((Comparison::Eq.of(b, ty.number(0)), by_zero));
                    }
                    if ty == Type::Int {
                        let (low, high) = width.operands().into_inner();
                        checks.push(within(a, low, high, too_wide));
                        checks.push(within(b, low, high, too_wide));
                    }
                }
                &Op::Assign(var, Expr::Load(address)) => {
                    let cells = program.memory.addresses(program.type_of(var));
                    checks.push(within(address, cells.start, cells.end - 1, bad_address));
                }
                &Op::Store { address, value } => {
                    let cells = program.memory.addresses(program.type_of(value));
                    checks.push(within(address, cells.start, cells.end - 1, bad_address));
                }
                Op::Call {
                    service: Service::ReadString | Service::WriteString, arguments, ..
                } => {
                    checks.push(within(arguments[0], 0, last_cell, bad_address));
                }
                _ => {}
            }
            let insts = &mut program.blocks[block].insts;
            for (when, fault) in checks {
                let can_fail = when.constant() != Some(false);
                if can_fail {
                    insts.push(Op::Check { when, fault, unpaid: Vec::new() }.at(inst.at));
                }
            }
            insts.push(inst);
        }
    }
}

/// Text may `spend` more than it has. And engines differ in how much `fuel left` gives, which text
/// could print, so here it gives the one number that is always right.
fn test_the_fuel_at_every_step(program: &mut Program) {
    let mut spent = None;
    for block in program.blocks.keys() {
        for Inst { op, at } in std::mem::take(&mut program.blocks[block].insts) {
            let mut afford = |trips| {
                let result = *spent.get_or_insert_with(|| program.add_var("spent", Number::Int(0)));
                Op::Afford { result, trips, steps_each: 1 }
            };
            let safe_ops = match op {
                Op::Fuel(result) => vec![Op::Assign(result, Expr::Copy(0.into()))],
                // The last is a true step, so that a loop which spends is seen to count.
                Op::Spend(Operand::Const(Number::Int(steps @ 1..))) => {
                    vec![afford((steps - 1).into()), Op::Step(vec![at])]
                }
                Op::Spend(steps) => vec![afford(steps)],
                other => vec![other],
            };
            program.blocks[block].insts.extend(safe_ops.into_iter().map(|op| op.at(at)));
        }
    }
}

/// Adds a step to each loop that could go round without one, since no limit could end it otherwise.
/// A block that may count no step is called *free* here.
fn count_a_step_in_every_loop(program: &mut Program) {
    let flow = Flow::of(program);
    let mut free = Vec::new();
    let mut is_free = SecondaryMap::<Block, bool>::new();
    for &block in &flow.order {
        if !program.blocks[block].insts.iter().any(|inst| inst.op.always_steps()) {
            free.push(block);
            is_free[block] = true;
        }
    }

    // Peel off the free blocks that lead to no other free block. Those that remain lead to a cycle.
    let mut free_successors = SecondaryMap::<Block, usize>::new();
    let mut peeled = Vec::new();
    for &block in &free {
        let targets = program.blocks[block].end.targets();
        free_successors[block] = targets.filter(|&target| is_free[target]).count();
        if free_successors[block] == 0 {
            peeled.push(block);
        }
    }
    while let Some(block) = peeled.pop() {
        for &predecessor in &flow.predecessors[block] {
            if is_free[predecessor] {
                free_successors[predecessor] -= 1;
                if free_successors[predecessor] == 0 {
                    peeled.push(predecessor);
                }
            }
        }
    }

    for block in free {
        let data = &mut program.blocks[block];
        let closes_cycle = |target| free_successors[target] > 0 && flow.goes_back(block, target);
        if data.end.targets().any(closes_cycle) {
            data.insts.push(Op::Step(vec![data.end_at]).at(data.end_at));
        }
    }
}
