//! Makes counting steps cheap, without making it any less exact.
//!
//! Nobody can see a program compute past its limit, only print, read, halt or fault. So a `step` may
//! sink down the program until it meets a call, or a block with other ways in, and there be counted
//! along with all those it has caught up with. It keeps the list of their positions, and the runtime
//! looks up the one at which the fuel ran out. A check that it passes on the way is told of the steps
//! still unpaid, so that the runtime can tell whether the fault or the limit came first.

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{BinaryOp, Block, Inst, Op, Position, Program, Terminator};

/// Each check and each branch copies the list, so a long one is paid off before it gets there.
const LONGEST_COPIED: usize = 64;

pub fn merge_steps(program: &mut Program) {
    let flow = Flow::of(program);
    let mut owed_on_entry = SecondaryMap::<Block, Vec<Position>>::new();
    for &block in &flow.order {
        let mut owed = std::mem::take(&mut owed_on_entry[block]);
        let data = &mut program.blocks[block];
        for mut inst in std::mem::take(&mut data.insts) {
            match &mut inst.op {
                Op::Step(steps) => {
                    owed.append(steps);
                    continue;
                }
                Op::Assign(..) | Op::Store { .. } => {}
                Op::Check { unpaid, .. } if owed.len() <= LONGEST_COPIED => {
                    _ = unpaid.splice(..0, owed.iter().copied())
                }
                Op::Check { .. } | Op::Call { .. } | Op::Afford { .. } | Op::Locate(_) => {
                    data.insts.extend(pay(&mut owed))
                }
            }
            data.insts.push(inst);
        }

        let targets: Vec<Block> = data.end.targets().collect();
        let joins = targets.iter().filter(|&&target| flow.is_join(target)).count();
        let is_switch = matches!(data.end, Terminator::Switch { .. });
        if joins == targets.len() || is_switch && joins > 0 || owed.len() > LONGEST_COPIED {
            data.insts.extend(pay(&mut owed));
        }
        for target in targets.into_iter().filter(|_| !owed.is_empty()) {
            if flow.is_join(target) {
                program.split_edge(block, target, pay(&mut owed.clone()).into_iter().collect());
            } else {
                owed_on_entry[target] = owed.clone();
            }
        }
    }
}

fn pay(owed: &mut Vec<Position>) -> Option<Inst> {
    let at = *owed.last()?;
    Some(Op::Step(std::mem::take(owed)).at(at))
}

pub fn drop_steps(program: &mut Program) {
    for block in program.blocks.values_mut() {
        block.insts.retain(|inst| !matches!(inst.op, Op::Step(_)));
        for inst in &mut block.insts {
            match &mut inst.op {
                Op::Check { unpaid, .. } => unpaid.clear(),
                &mut Op::Afford { result, trips, .. } => {
                    inst.op = Op::Assign(result, BinaryOp::Max.of(trips, 0))
                }
                _ => {}
            }
        }
    }
}
