//! Makes counting steps cheap, without making it any less exact.
//!
//! Nobody can see a program compute past its limit, only print, read, halt or fault. So a `step` may
//! sink down the program until it meets a call, or a block with other ways in, and there be counted
//! along with all those it has caught up with. It keeps the list of their positions, and the runtime
//! looks up the one at which the fuel ran out. A check that it passes on the way is told of the steps
//! still unpaid, so that the runtime can tell whether the fault or the limit came first.
//!
//! Steps sink past a place where paths meet if every path brings the same ones.
//!
//! The steps of a block that only computes, between two places where paths meet, rise instead. They
//! are counted on each way into it, where others are being counted anyway.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{BasicBlock, BinaryOp, Block, Expr, Inst, Op, Position, Program, Terminator};

/// Each check and each branch copies the list, so a long one is paid off before it gets there.
const LONGEST_COPIED: usize = 64;
/// Each way into a block gets a copy of the steps that rise from it.
const MOST_WAYS_IN: usize = 8;

type Steps = Vec<Position>;
/// For a block whose steps have risen, what each way into it must count.
type Prepaid = SecondaryMap<Block, Option<Steps>>;

fn risen(prepaid: &Prepaid, block: Block) -> &[Position] {
    prepaid[block].as_deref().unwrap_or_default()
}

pub fn merge_steps(program: &mut Program) {
    let flow = Flow::of(program);
    let prepaid = take_steps_to_prepay(program, &flow);
    let mut owed_at_end = SecondaryMap::<Block, Steps>::new();
    // Whether a block takes over the debt of those that lead to it.
    let mut inherits = SecondaryMap::<Block, bool>::new();
    for &block in &flow.order {
        let mut owed = Steps::new();
        if let [first, ..] = flow.predecessors[block][..] {
            let agrees = |&from: &Block| {
                !flow.goes_back(from, block) && owed_at_end[from] == owed_at_end[first]
            };
            inherits[block] =
                prepaid[block].is_none() && flow.predecessors[block].iter().all(agrees);
            if inherits[block] {
                owed = owed_at_end[first].clone();
            }
        }
        let data = &mut program.blocks[block];
        sink_through(data, &mut owed);
        let is_switch = matches!(data.end, Terminator::Switch { .. });
        let switches_to_join = is_switch && data.end.targets().any(|target| flow.is_join(target));
        if switches_to_join || owed.len() > LONGEST_COPIED {
            data.insts.extend(pay(&mut owed));
        }
        owed_at_end[block] = owed;
    }

    for &block in &flow.order {
        let mut owed = std::mem::take(&mut owed_at_end[block]);
        let data = &mut program.blocks[block];
        let targets: BTreeSet<Block> = data.end.targets().collect();
        // If this block's own steps have risen, its target's went with them.
        if let Terminator::Jump(target) = data.end {
            if prepaid[block].is_none() && !inherits[target] {
                owed.extend(risen(&prepaid, target));
                data.insts.extend(pay(&mut owed));
            }
            continue;
        }
        let is_same_every_way =
            targets.iter().all(|&target| !inherits[target] && risen(&prepaid, target).is_empty());
        if is_same_every_way {
            data.insts.extend(pay(&mut owed));
        }
        for target in targets.into_iter().filter(|&target| !inherits[target]) {
            if let Some(step) = pay(&mut [&owed[..], risen(&prepaid, target)].concat()) {
                program.split_edge(block, target, vec![step]);
            }
        }
    }
}

/// Takes the block's steps out and adds them to those `owed`, which are paid wherever that could show.
fn sink_through(block: &mut BasicBlock, owed: &mut Steps) {
    for mut inst in std::mem::take(&mut block.insts) {
        match &mut inst.op {
            Op::Step(steps) => {
                owed.append(steps);
                continue;
            }
            Op::Assign(..) | Op::Store { .. } => {}
            Op::Check { unpaid, .. } if owed.len() <= LONGEST_COPIED => {
                unpaid.splice(..0, owed.iter().copied());
            }
            Op::StepEither { then, otherwise, .. } if owed.len() <= LONGEST_COPIED => {
                then.splice(..0, owed.iter().copied());
                otherwise.splice(..0, owed.drain(..));
            }
            Op::Check { .. }
            | Op::StepEither { .. }
            | Op::Call { .. }
            | Op::Afford { .. }
            | Op::Fuel(_)
            | Op::Spend(_)
            | Op::Locate(_) => block.insts.extend(pay(owed)),
        }
        block.insts.push(inst);
    }
}

/// Such a block is most often the start of an outer loop, which sets up the inner one.
fn take_steps_to_prepay(program: &mut Program, flow: &Flow) -> Prepaid {
    let mut prepaid = Prepaid::new();
    for &block in flow.order.iter().rev() {
        let data = &program.blocks[block];
        let ways_in = &flow.predecessors[block];
        let Terminator::Jump(next) = data.end else { continue };
        let is_between_joins = block != Program::ENTRY
            && (2..=MOST_WAYS_IN).contains(&ways_in.len())
            && flow.is_join(next)
            && !flow.goes_back(block, next);
        let is_unseen =
            |inst: &Inst| matches!(inst.op, Op::Assign(..) | Op::Store { .. } | Op::Step(_));
        let is_switch =
            |&from: &Block| matches!(program.blocks[from].end, Terminator::Switch { .. });
        let can_rise = data.insts.iter().all(is_unseen) && !ways_in.iter().any(is_switch);
        if is_between_joins && can_rise && risen(&prepaid, next).len() <= LONGEST_COPIED {
            let mut steps = Vec::new();
            program.blocks[block].insts.retain_mut(|inst| {
                let Op::Step(own) = &mut inst.op else { return true };
                steps.append(own);
                false
            });
            steps.extend(risen(&prepaid, next));
            prepaid[block] = Some(steps);
        }
    }
    prepaid
}

fn pay(owed: &mut Steps) -> Option<Inst> {
    let at = *owed.last()?;
    Some(Op::Step(std::mem::take(owed)).at(at))
}

pub fn drop_steps(program: &mut Program) {
    for block in program.blocks.values_mut() {
        block.insts.retain_mut(|inst| {
            match &mut inst.op {
                Op::Step(_) | Op::StepEither { .. } | Op::Spend(_) => return false,
                Op::Check { unpaid, .. } => unpaid.clear(),
                &mut Op::Afford { result, trips, .. } => {
                    inst.op = Op::Assign(result, BinaryOp::Max.of(trips, 0));
                }
                &mut Op::Fuel(result) => inst.op = Op::Assign(result, Expr::Copy(i64::MAX.into())),
                Op::Assign(..) | Op::Store { .. } | Op::Call { .. } | Op::Locate(_) => {}
            }
            true
        });
    }
}
