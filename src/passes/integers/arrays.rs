//! Finds the arrays of floats that only ever hold whole numbers, and moves them to cells for integers.
//!
//! Every cell for a float gets a partner for an integer, as far after it as memory is long. An array
//! uses one or the other, and those that it does not use stay 0.

use std::collections::BTreeSet;

use crate::ir::analysis::Site;
use crate::ir::{BinaryOp, Block, Expr, Inst, Number, Op, Program, Type, UnaryOp};
use crate::passes::ranges::{Interval, Ranges};

/// Cells that are used together, and the instructions that use them.
struct Array {
    cells: Interval,
    users: Vec<Site>,
}

/// Gives the loads and stores that are to use the new cells.
pub fn move_to_int_cells(program: &mut Program, ranges: &Ranges) -> BTreeSet<Site> {
    let mut moved = BTreeSet::new();
    // A machine's dump shows every cell where it is.
    let memory = &program.memory;
    if memory.ty == Type::Int || memory.layout.is_some() || memory.int_cells > 0 {
        return moved;
    }
    for Array { cells, users } in arrays(program, ranges) {
        let initial = &program.memory.cells[cells.low as usize..=cells.high as usize];
        let starts_empty = initial.iter().all(|cell| cell.to_bits() == 0);
        let holds_strings =
            users.iter().any(|&site| matches!(program.op_at(site), Op::Call { .. }));
        let is_whole = ranges.memory.load(cells).held_as(Type::Float).whole().is_some();
        if is_whole && starts_empty && !holds_strings {
            program.memory.int_cells = program.memory.cells.len();
            moved.extend(users);
        }
    }
    moved
}

/// Lets `blocks`, which still work on floats, take over at any time. To them, a value is the sum of
/// its two cells, so nothing has to be moved back first.
pub fn read_both_cells(program: &mut Program, blocks: &BTreeSet<Block>) {
    let distance = program.memory.cells.len() as i64;
    let partner = program.add_var("partner", Number::Int(0));
    let part = program.add_var("part", Number::Float(0.0));
    for &block in blocks {
        for Inst { op, at } in std::mem::take(&mut program.blocks[block].insts) {
            let ops = match op {
                Op::Assign(var, Expr::Load(address)) => vec![
                    Op::Assign(partner, BinaryOp::Add.of(address, distance)),
                    Op::Assign(partner, Expr::Load(partner.into())),
                    Op::Assign(part, UnaryOp::ToFloat.of(partner)),
                    op,
                    Op::Assign(var, BinaryOp::Add.of(var, part)),
                ],
                Op::Store { address, .. } => vec![
                    Op::Assign(partner, BinaryOp::Add.of(address, distance)),
                    Op::Store { address: partner.into(), value: 0.into() },
                    op,
                ],
                _ => vec![op],
            };
            program.blocks[block].insts.extend(ops.into_iter().map(|op| op.at(at)));
        }
    }
}

/// Instructions whose addresses overlap are using one array.
fn arrays(program: &Program, ranges: &Ranges) -> Vec<Array> {
    let all_cells = Interval::new(0, program.memory.cells.len() as i64 - 1);
    let mut uses = Vec::new();
    for (site, addresses) in ranges.addresses(program) {
        if let Some(cells) = addresses.meet(all_cells) {
            uses.push((site, cells));
        }
    }
    uses.sort_by_key(|&(_, cells)| cells.low);

    let mut arrays: Vec<Array> = Vec::new();
    for (site, cells) in uses {
        match arrays.last_mut() {
            Some(array) if cells.low <= array.cells.high => {
                array.cells = array.cells.hull(cells);
                array.users.push(site);
            }
            _ => arrays.push(Array { cells, users: vec![site] }),
        }
    }
    arrays
}
