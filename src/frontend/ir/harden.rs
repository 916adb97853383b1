//! Makes IR that came from outside safe to run.
//!
//! The front ends keep the instructions' preconditions and count a step in every loop. Text cannot be
//! trusted to, so this adds the checks and steps. The optimiser removes the checks that are needless.

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Fault, Op, Operand, Program, Service, Type,
};

/// One block cannot be shared out among functions, so none may be huge.
const MOST_CASES: usize = 256;

/// Adds the checks and steps that `program` may lack, and splits any huge switch.
pub fn harden(mut program: Program) -> Program {
    check_preconditions(&mut program);
    count_a_step_in_every_loop(&mut program);
    for block in program.blocks.keys() {
        program.split_switch(block, MOST_CASES);
    }
    program
}

fn check_preconditions(program: &mut Program) {
    let by_zero = Fault::new(program.add_message("by_zero", "division by zero", ""));
    let too_wide =
        Fault::new(program.add_message("too_wide", "{} is outside what this division allows", ""));
    let bad_address =
        Fault::new(program.add_message("bad_address", "the address {} is outside memory", ""));
    let last_cell = program.memory.cells.len() as i64 - 1;
    let last_word = program.memory.words() as i64 - 1;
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
                &Op::Assign(_, Expr::Load(address)) | &Op::Store { address, .. } => {
                    checks.push(within(address, 0, last_word, bad_address));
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
