//! Puts off a store to a fixed cell, in the hope that the next store to that cell makes it needless.
//!
//! A Simpletron program keeps its variables in memory, where a dump shows them, so an unrolled loop
//! stores to the same cells again and again. Here the value waits in a variable instead. It is stored
//! when the loop goes round or is left, and on the way to a fault.

use std::collections::{BTreeMap, BTreeSet};

use super::Budget;
use crate::ir::analysis::{Flow, Loops};
use crate::ir::{
    Block, Builder, Expr, Inst, Number, Op, Operand, Position, Program, Terminator, Var,
};

/// Each waiting value takes a register.
const MOST_CELLS: usize = 6;

/// The cells whose value is waiting to be stored.
type Waiting = BTreeSet<i64>;

pub fn sink_stores(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let mut budget = Budget::of(program);
    let mut holders = BTreeMap::new();
    for found in loops.hot_innermost(program) {
        let body = loops.blocks(found);
        let Some(stored) = only_stores_to_fixed_cells(program, body) else { continue };
        let (_, overwritten) = find_waiting(program, &flow, body, &stored);
        let cells: Waiting = overwritten.into_iter().take(MOST_CELLS).collect();
        if cells.is_empty() || !budget.take(program.size_of(body)) {
            continue;
        }
        for &cell in &cells {
            let zero = program.memory.ty.number(0);
            holders.entry(cell).or_insert_with(|| program.add_var(format!("stored{cell}"), zero));
        }
        let (on_entry, _) = find_waiting(program, &flow, body, &cells);
        let sinker = Sinker { cells, holders: &holders, on_entry };
        for &block in body {
            sinker.rewrite(program, block);
        }
    }
}

fn cell_stored(op: &Op) -> Option<i64> {
    match *op {
        Op::Store { address: Operand::Const(Number::Int(cell)), .. } => Some(cell),
        _ => None,
    }
}

/// Gives the cells, unless the loop does anything else with memory.
fn only_stores_to_fixed_cells(program: &Program, body: &[Block]) -> Option<Waiting> {
    let mut cells = Waiting::new();
    for op in program.ops_in(body) {
        match *op {
            Op::Store { value, .. } if program.type_of(value) == program.memory.ty => {
                cells.insert(cell_stored(op)?);
            }
            Op::Store { .. } | Op::Assign(_, Expr::Load(_)) | Op::Call { .. } => return None,
            _ => {}
        }
    }
    Some(cells)
}

/// Gives those of `cells` that wait on every way into each block, and those that are stored to again
/// while they wait.
fn find_waiting(
    program: &Program,
    flow: &Flow,
    body: &[Block],
    cells: &Waiting,
) -> (BTreeMap<Block, Waiting>, Waiting) {
    let mut on_entry = BTreeMap::new();
    let mut at_end = BTreeMap::<Block, Waiting>::new();
    let mut overwritten = Waiting::new();
    for &block in body {
        // Nothing waits on a way that has not been walked, which comes from outside or goes back.
        let mut waiting = cells.clone();
        for from in &flow.predecessors[block] {
            waiting.retain(|cell| at_end.get(from).is_some_and(|it| it.contains(cell)));
        }
        on_entry.insert(block, waiting.clone());
        for cell in program.ops_in(&[block]).filter_map(cell_stored) {
            if cells.contains(&cell) && !waiting.insert(cell) {
                overwritten.insert(cell);
            }
        }
        at_end.insert(block, waiting);
    }
    (on_entry, overwritten)
}

struct Sinker<'a> {
    cells: Waiting,
    /// The variable in which each cell's value waits.
    holders: &'a BTreeMap<i64, Var>,
    on_entry: BTreeMap<Block, Waiting>,
}

impl Sinker<'_> {
    fn rewrite(&self, program: &mut Program, block: Block) {
        let mut waiting = self.on_entry[&block].clone();
        let data = &mut program.blocks[block];
        let insts = std::mem::take(&mut data.insts);
        let end = data.end.clone();
        let end_at = data.end_at;
        let mut builder = Builder::appending_to(program, block);
        for Inst { op, at } in insts {
            builder.at = at;
            match (cell_stored(&op), op) {
                (Some(cell), Op::Store { value, .. }) if self.cells.contains(&cell) => {
                    builder.copy(self.holders[&cell], value);
                    waiting.insert(cell);
                }
                (_, Op::Check { when, fault, unpaid }) if !waiting.is_empty() => {
                    let failure = builder.cold_block("fault");
                    builder.leave_if(when, failure);
                    let failure = &mut builder.program.blocks[failure];
                    failure.aside = Some("Stores on the way to a fault, from sink-stores");
                    failure.insts = self.stores(&waiting, at);
                    if !unpaid.is_empty() {
                        failure.insts.push(Op::Step(unpaid).at(at));
                    }
                    failure.end = Terminator::Fault(fault);
                }
                (_, op) => builder.emit(op),
            }
        }
        builder.at = end_at;
        builder.end(end);
        let last = builder.current();
        self.store_on_ways_out(program, last, waiting);
    }

    fn store_on_ways_out(&self, program: &mut Program, block: Block, mut waiting: Waiting) {
        let data = &mut program.blocks[block];
        let at = data.end_at;
        let targets: BTreeSet<Block> = data.end.targets().collect();
        let waits_in =
            |target, cell| self.on_entry.get(&target).is_some_and(|it| it.contains(&cell));

        // What no target takes over is stored here. The steps stay last, where they are cheapest.
        let mut due_now = waiting.clone();
        due_now.retain(|&cell| !targets.iter().any(|&target| waits_in(target, cell)));
        waiting.retain(|cell| !due_now.contains(cell));
        let ends_in_step = matches!(data.insts.last(), Some(Inst { op: Op::Step(_), .. }));
        let place = data.insts.len() - usize::from(ends_in_step);
        data.insts.splice(place..place, self.stores(&due_now, at));

        for &target in &targets {
            let mut due = waiting.clone();
            due.retain(|&cell| !waits_in(target, cell));
            if !due.is_empty() {
                program.split_edge(block, target, self.stores(&due, at));
            }
        }
    }

    fn stores(&self, cells: &Waiting, at: Position) -> Vec<Inst> {
        let store =
            |&cell: &i64| Op::Store { address: cell.into(), value: self.holders[&cell].into() };
        cells.iter().map(|cell| store(cell).at(at)).collect()
    }
}
