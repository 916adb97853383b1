//! Range analysis: finds an interval for each integer variable at each point, and puts it to use.
//!
//! The intervals flow forward from the start, narrowed by every test and joined where paths meet. A
//! loop could grow one a little at a time for ever, so on an edge that goes back, a bound that moves
//! jumps straight to the next of a few *thresholds*.

mod interval;
mod state;

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::{Flow, Loops, Worklist, busiest_vars};
use crate::ir::{
    BasicBlock, BinaryOp, Block, Comparison, Condition, Expr, Layout, Op, Operand, Program,
    Terminator, Type, Width,
};
use crate::runtime::number::EXACT_LIMIT;
use interval::Interval;
use state::{Context, State};

/// Variables times edges. A huge program has only its busiest variables followed.
const BUDGET: usize = 3 << 16;
/// A block visited this often gets no more thresholds, so tangled jumps stay linear in time.
const PATIENCE: u32 = 12;

pub fn use_ranges(program: &mut Program) {
    let flow = Flow::of(program);
    let edges: usize = flow.order.iter().map(|&block| flow.predecessors[block].len()).sum();
    let count = (BUDGET / edges.max(1)).clamp(8, 256);
    let followed = busiest_vars(program, &Loops::of(&flow), &flow.order, count);

    // Suppose that memory holds only the machine's words. If a store says otherwise, start again.
    let largest = program.memory.layout.map_or(i64::MAX, Layout::largest_word);
    let mut context = Context::new(program, &followed, Interval::new(-largest, largest));
    let mut states = analyse(program, &flow, &context);
    if states.is_none() {
        context = Context::new(program, &followed, Interval::ALL);
        states = analyse(program, &flow, &context);
    }
    for (block, state) in states.iter_mut().flat_map(|states| states.iter_mut()) {
        if let Some(state) = state.take() {
            rewrite(&mut program.blocks[block], state);
        }
    }
}

/// The state on entry to each block that can be reached. `None` if the context was wrong about memory.
fn analyse<'a>(
    program: &Program,
    flow: &Flow,
    context: &'a Context,
) -> Option<SecondaryMap<Block, Option<State<'a>>>> {
    // A float's twin that stays this small can be squared, and a few such squares added.
    let modest = program.memory.layout.map_or(1 << 25, Layout::largest_word);
    let mut thresholds = [0, 1, modest, i32::MAX.into(), EXACT_LIMIT];
    thresholds.sort_unstable();
    let mut on_entry = SecondaryMap::<Block, Option<State>>::new();
    on_entry[Program::ENTRY] = Some(State::initial(program, context)?);
    let mut visits = SecondaryMap::<Block, u32>::new();
    let mut worklist = Worklist::forward(flow);
    'blocks: while let Some(block) = worklist.pop() {
        visits[block] += 1;
        let Some(mut state) = on_entry[block].clone() else { continue };
        for inst in &program.blocks[block].insts {
            if !state.respects_memory(&inst.op) {
                return None;
            } else if !state.apply(&inst.op) {
                continue 'blocks;
            }
        }
        for (target, arriving) in state.successors(&program.blocks[block].end) {
            let changed = match &mut on_entry[target] {
                Some(known) if flow.is_join(target) => {
                    let thresholds = if visits[target] < PATIENCE { &thresholds[..] } else { &[] };
                    known.join(
                        &arriving,
                        (flow.goes_back(block, target) || thresholds.is_empty())
                            .then_some(thresholds),
                    )
                }
                entry => {
                    *entry = Some(if flow.is_join(target) {
                        arriving.without_relations()
                    } else {
                        arriving
                    });
                    true
                }
            };
            if changed {
                worklist.push(target);
            }
        }
    }
    Some(on_entry)
}

fn rewrite(block: &mut BasicBlock, mut state: State) {
    for mut inst in std::mem::take(&mut block.insts) {
        inst.op.operands_mut().for_each(|operand| *operand = state.constant_or(*operand));
        let original = inst.op.clone();
        match &mut inst.op {
            Op::Assign(_, expr) => *expr = cheaper_expr(*expr, &state),
            Op::Check { when, fault, unpaid } => match state.outcome(*when) {
                Some(false) => continue,
                Some(true) => {
                    block
                        .insts
                        .extend((!unpaid.is_empty()).then(|| Op::Step(unpaid.clone()).at(inst.at)));
                    (block.end, block.end_at) = (Terminator::Fault(*fault), inst.at);
                    return;
                }
                None => *when = cheaper_condition(*when, &state),
            },
            _ => {}
        }
        state.apply(&original);
        block.insts.push(inst);
    }

    block.end.operands_mut().for_each(|operand| *operand = state.constant_or(*operand));
    match &mut block.end {
        Terminator::Branch { when, then, otherwise } => match state.outcome(*when) {
            Some(taken) => block.end = Terminator::Jump(if taken { *then } else { *otherwise }),
            None => *when = cheaper_condition(*when, &state),
        },
        Terminator::Switch { value, cases, default } => {
            let possible = state.interval(*value);
            cases.retain(|&(case, _)| possible.contains(Interval::point(case)));
            if let Operand::Const(_) = value {
                block.end = Terminator::Jump(cases.first().map_or(*default, |case| case.1));
            }
        }
        Terminator::Jump(_) | Terminator::Halt { .. } | Terminator::Fault(_) => {}
    }
}

fn cheaper_expr(expr: Expr, state: &State) -> Expr {
    if let Expr::Select(when, then, otherwise) = expr {
        let decided = |holds| Expr::Copy(if holds { then } else { otherwise });
        return state.outcome(when).map_or(expr, decided);
    }
    let Expr::Binary(op, a, b) = expr else { return expr };
    if state.type_of(a) == Type::Float {
        return expr;
    }
    let (left, right) = (state.interval(a), state.interval(b));
    let narrowest = |known: Width| {
        let holds_both = |width: &Width| {
            let allowed = Interval::new(*width.operands().start(), *width.operands().end());
            allowed.contains(left) && allowed.contains(right)
        };
        Width::ALL.into_iter().take(known as usize).find(holds_both).unwrap_or(known)
    };
    match op {
        BinaryOp::Div(width) => BinaryOp::Div(narrowest(width)).of(a, b),
        BinaryOp::Rem(width) => BinaryOp::Rem(narrowest(width)).of(a, b),
        BinaryOp::MulSaturating if left.times(right).is_some() => BinaryOp::Mul.of(a, b),
        BinaryOp::Min if right.high <= left.low => Expr::Copy(b),
        BinaryOp::Min if left.high <= right.low => Expr::Copy(a),
        BinaryOp::Fits if left.low >= 0 && right == Interval::point(1) => Expr::Copy(a),
        _ => expr,
    }
}

fn cheaper_condition(condition: Condition, state: &State) -> Condition {
    match condition {
        // An accumulator machine compares by subtracting, and the difference may have no other use.
        Condition::Compare(test, difference, zero) if zero == 0.into() => {
            state.as_difference(difference).map_or(condition, |(a, b)| test.of(a, b))
        }
        // A value that can leave its bounds on one side only needs one comparison.
        Condition::Outside(value, low, high) if state.type_of(value) == Type::Int => {
            match state.interval(value) {
                known if known.low >= low => Comparison::Gt.of(value, high),
                known if known.high <= high => Comparison::Lt.of(value, low),
                _ => condition,
            }
        }
        _ => condition,
    }
}
