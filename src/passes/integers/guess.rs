//! Guesses that a float which is read will be whole, if it goes to make an index, a remainder or a
//! counter's limit.
//!
//! Such a number is tested as soon as it is read. If the guess was wrong, the run goes on in a copy of
//! the program that makes no guesses.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::{Flow, Loops, Site, Worklist};
use crate::ir::{
    BasicBlock, BinaryOp, Block, Builder, Comparison, Condition, Expr, Number, Op, Operand,
    Program, Service, Terminator, UNBOUNDED, UnaryOp, Var,
};
use crate::passes::Budget;
use crate::passes::copy::Duplicate;

const FALLBACK: &str = "The program again, for input that is not whole, copied by integers";

/// The variables that would be better whole at some point.
type Wanted = BTreeSet<Var>;

/// Gives the blocks of the copy.
pub fn that_inputs_are_whole(program: &mut Program) -> BTreeSet<Block> {
    let flow = Flow::of(program);
    let has_reads = program.ops_in(&flow.order).any(is_read_of_a_word);
    if !has_reads || !Budget::of(program).take(program.size_of(&flow.order)) {
        return BTreeSet::new();
    }
    let reads = reads_wanted_whole(program, &flow);
    if reads.is_empty() {
        return BTreeSet::new();
    }
    let fallback = Duplicate::of(program, &flow.order);
    fallback.set_aside(program, FALLBACK);
    for &block in &fallback.blocks {
        program.blocks[block].cold = true;
    }
    let mut blocks: BTreeSet<Block> = fallback.blocks.iter().copied().collect();
    // The last go first, so that the sites of the others stay as they are.
    for &read in reads.iter().rev() {
        let on_floats = program.split_block(fallback[read.block], read.index + 1);
        blocks.insert(on_floats);
        test_after(program, read, on_floats);
    }
    blocks
}

/// A float with no bound is no use even if it is whole, since its sums may be inexact.
fn is_read_of_a_word(op: &Op) -> bool {
    match op {
        Op::Call { service: Service::Read(request), .. } => {
            request.is_float && request.largest != UNBOUNDED
        }
        _ => false,
    }
}

fn test_after(program: &mut Program, read: Site, on_floats: Block) {
    let Some(number) = program.op_at(read).result() else { return };
    let whole = program.add_var("whole", Number::Int(0));
    let rounded = program.add_var("rounded", Number::Float(0.0));
    let rest = program.split_block(read.block, read.index + 1);
    let mut builder = Builder::appending_to(program, read.block);
    builder.assign(whole, UnaryOp::ToInt.of(number));
    builder.assign(rounded, UnaryOp::ToFloat.of(whole));
    builder.leave_if(Comparison::Ne.of(rounded, number), on_floats);
    builder.copy(number, rounded);
    builder.end(Terminator::Jump(rest));
}

/// Works backwards from the uses in loops, as liveness does.
fn reads_wanted_whole(program: &Program, flow: &Flow) -> BTreeSet<Site> {
    let loops = Loops::of(flow);
    let mut reads = BTreeSet::new();
    let mut on_entry = SecondaryMap::<Block, Wanted>::new();
    let mut worklist = Worklist::backward(flow);
    while let Some(block) = worklist.pop() {
        let data = &program.blocks[block];
        let mut wanted = Wanted::new();
        for target in data.end.targets() {
            wanted.extend(&on_entry[target]);
        }
        wanted.extend(limit_of_wanted_counter(data, &wanted));
        for (index, inst) in data.insts.iter().enumerate().rev() {
            let is_result_wanted = inst.op.result().is_some_and(|var| wanted.remove(&var));
            if is_result_wanted && is_read_of_a_word(&inst.op) {
                reads.insert(Site { block, index });
            }
            if let Op::Assign(_, expr) = inst.op {
                step_back(&mut wanted, expr, is_result_wanted, loops.depth[block] > 0);
            }
        }
        if !wanted.is_subset(&on_entry[block]) {
            on_entry[block].extend(wanted);
            for &earlier in &flow.predecessors[block] {
                worklist.push(earlier);
            }
        }
    }
    reads
}

/// If the block ends by moving a counter that is `wanted` and comparing it with a limit, gives the limit.
fn limit_of_wanted_counter(block: &BasicBlock, wanted: &Wanted) -> Option<Var> {
    let Terminator::Branch { when: Condition::Compare(_, Operand::Var(counter), limit), .. } =
        block.end
    else {
        return None;
    };
    let latest = block.insts.iter().rfind(|inst| inst.op.result() == Some(counter))?;
    let is_moved = matches!(
        latest.op,
        Op::Assign(_, Expr::Binary(BinaryOp::Add | BinaryOp::Sub, _, Operand::Const(_)))
    );
    if is_moved && wanted.contains(&counter) { limit.var() } else { None }
}

fn step_back(wanted: &mut Wanted, expr: Expr, is_result_wanted: bool, is_in_loop: bool) {
    let is_fraction = |operand: Operand| operand.constant().is_some_and(|it| it.whole().is_none());
    let wants_operands = match expr {
        // This is how a program finds a number's fraction, so it expects one.
        Expr::Binary(BinaryOp::Rem(_), Operand::Var(var), one) if one == 1.0.into() => {
            wanted.remove(&var);
            false
        }
        Expr::Unary(UnaryOp::ToInt, _) | Expr::Binary(BinaryOp::Rem(_), ..) => {
            is_in_loop || is_result_wanted
        }
        Expr::Copy(_) | Expr::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, ..) => {
            is_result_wanted
        }
        _ => false,
    };
    if wants_operands && !expr.operands().any(is_fraction) {
        wanted.extend(expr.operands().filter_map(Operand::var));
    }
}
