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

pub fn harden(mut program: Program) -> Program {
    check_preconditions(&mut program);
    count_a_step_in_every_loop(&mut program);
    program.blocks.keys().for_each(|block| program.split_switch(block, MOST_CASES));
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
                    let is_total = ty == Type::Float
                        && matches!(inst.op, Op::Assign(_, Expr::Binary(BinaryOp::REM, ..)));
                    checks.extend(
                        (!is_total).then_some((Comparison::Eq.of(b, ty.number(0)), by_zero)),
                    );
                    if ty == Type::Int {
                        let (low, high) = width.operands().into_inner();
                        checks.extend([a, b].map(|operand| within(operand, low, high, too_wide)));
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
            checks.retain(|(when, _)| when.constant() != Some(false));
            let checks = checks
                .into_iter()
                .map(|(when, fault)| Op::Check { when, fault, unpaid: Vec::new() }.at(inst.at));
            program.blocks[block].insts.extend(checks);
            program.blocks[block].insts.push(inst);
        }
    }
}

/// Otherwise no step limit could end such a loop.
fn count_a_step_in_every_loop(program: &mut Program) {
    let flow = Flow::of(program);
    let is_free =
        |block: Block| !program.blocks[block].insts.iter().any(|inst| inst.op.always_steps());
    let free: Vec<Block> = flow.order.iter().copied().filter(|&block| is_free(block)).collect();

    // Peel off the free blocks that lead to no other free block. Those that stay lead to a cycle.
    let mut ways_on = SecondaryMap::<Block, usize>::new();
    let mut counts_as_free = SecondaryMap::<Block, bool>::new();
    free.iter().for_each(|&block| counts_as_free[block] = true);
    for &block in &free {
        ways_on[block] =
            program.blocks[block].end.targets().filter(|&it| counts_as_free[it]).count();
    }
    let mut peeled: Vec<Block> =
        free.iter().copied().filter(|&block| ways_on[block] == 0).collect();
    while let Some(block) = peeled.pop() {
        for &earlier in flow.predecessors[block].iter().filter(|&&it| counts_as_free[it]) {
            ways_on[earlier] -= 1;
            peeled.extend((ways_on[earlier] == 0).then_some(earlier));
        }
    }

    for block in free {
        let data = &mut program.blocks[block];
        if data.end.targets().any(|target| ways_on[target] > 0 && flow.goes_back(block, target)) {
            data.insts.push(Op::Step(vec![data.end_at]).at(data.end_at));
        }
    }
}
