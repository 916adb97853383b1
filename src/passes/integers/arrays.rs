//! Finds the arrays of floats that only ever hold whole numbers, and gives them cells for integers.

use std::collections::BTreeMap;

use crate::ir::analysis::Site;
use crate::ir::{Op, Program, Type};
use crate::passes::ranges::{Interval, Ranges};

/// Cells that are used together, and the instructions that use them.
struct Array {
    cells: Interval,
    users: Vec<Site>,
}

/// Gives, for each load and store that is to use the new cells, how far its address must move.
pub fn make_int_cells(program: &mut Program, ranges: &Ranges) -> BTreeMap<Site, i64> {
    let mut moves = BTreeMap::new();
    // A machine's dump shows every cell where it is.
    let memory = &program.memory;
    if memory.ty == Type::Int || memory.layout.is_some() || memory.int_cells > 0 {
        return moves;
    }
    for Array { cells, users } in arrays(program, ranges) {
        let initial = &program.memory.cells[cells.low as usize..=cells.high as usize];
        let starts_empty = initial.iter().all(|cell| cell.to_bits() == 0);
        let holds_strings =
            users.iter().any(|&site| matches!(program.op_at(site), Op::Call { .. }));
        let is_whole = ranges.memory.load(cells).held_as(Type::Float).whole().is_some();
        if is_whole && starts_empty && !holds_strings {
            let distance = program.memory.words() as i64 - cells.low;
            program.memory.int_cells += initial.len();
            moves.extend(users.into_iter().map(|site| (site, distance)));
        }
    }
    moves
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
