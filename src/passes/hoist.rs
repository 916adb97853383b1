//! Computes before a loop what would come out the same in every trip.
//!
//! Only the start of an innermost loop is searched, as far as its first fork. Nearly every trip runs
//! that, so even a loop of one trip does no more work than before.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::analysis::{Flow, Loop, Loops};
use crate::ir::{BinaryOp, Block, Expr, Inst, Op, Operand, Program, Type, Var};

/// Each result takes a register for the whole loop.
const MOST_PER_LOOP: usize = 4;
const MOST_IN_ALL: usize = 64;
/// Each way into the loop gets a copy of the computations.
const MOST_WAYS_IN: usize = 4;

pub fn hoist(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let mut hoisted = 0;
    let mut edges_to_fill = Vec::new();
    for found in loops.hot_innermost(program) {
        let edges_to = |&to: &Block| flow.predecessors[to].iter().map(move |&from| (from, to));
        let edges = loops.blocks(found).iter().flat_map(edges_to);
        let ways_in: BTreeSet<_> =
            edges.filter(|&(from, _)| !loops.contains(found, from)).collect();
        if found.header != Program::ENTRY && ways_in.len() <= MOST_WAYS_IN && hoisted < MOST_IN_ALL
        {
            let insts = take_invariants(program, &loops, found);
            hoisted += insts.len();
            edges_to_fill.extend((!insts.is_empty()).then_some((ways_in, insts)));
        }
    }
    for (ways_in, insts) in edges_to_fill {
        ways_in.into_iter().for_each(|(from, to)| _ = program.split_edge(from, to, insts.clone()));
    }
}

/// Leaves a copy in the place of each, and returns the computations, which assign new variables.
fn take_invariants(program: &mut Program, loops: &Loops, found: &Loop) -> Vec<Inst> {
    let insts = loops.blocks(found).iter().flat_map(|&block| &program.blocks[block].insts);
    let assigned: BTreeSet<Var> = insts.filter_map(|inst| inst.op.result()).collect();
    let mut taken = Vec::new();
    for &block in loops.blocks(found) {
        // The variables that hold a hoisted result just now, and the new variable for each.
        let mut holders = BTreeMap::<Var, Var>::new();
        for index in 0..program.blocks[block].insts.len() {
            let Inst { op, at } = &program.blocks[block].insts[index];
            let (result, at) = (op.result(), *at);
            let invariant = invariant_expr(program, op, &assigned, &holders);
            let Some(var) = result else { continue };
            holders.remove(&var);
            if let Some(expr) = invariant.filter(|_| taken.len() < MOST_PER_LOOP) {
                let early = program.vars.push(program.vars[var].clone());
                taken.push(Op::Assign(early, expr).at(at));
                program.blocks[block].insts[index].op = Op::Assign(var, Expr::Copy(early.into()));
                holders.insert(var, early);
            }
        }
        if program.blocks[block].end.targets().filter(|&to| loops.contains(found, to)).count() > 1 {
            break;
        }
    }
    taken
}

/// What `op` computes, in terms that hold before the loop, if it can be computed there.
fn invariant_expr(
    program: &Program,
    op: &Op,
    assigned: &BTreeSet<Var>,
    holders: &BTreeMap<Var, Var>,
) -> Option<Expr> {
    let &Op::Assign(var, mut expr) = op else { return None };
    for operand in expr.operands_mut() {
        if let Some(changing) = operand.var().filter(|var| assigned.contains(var)) {
            *operand = Operand::Var(*holders.get(&changing)?);
        }
    }
    let can_move = match expr {
        // A division must stay behind the check of its divisor.
        Expr::Binary(BinaryOp::Div(_) | BinaryOp::Rem(_), _, divisor) => {
            let is_nonzero = divisor.constant().is_some_and(|number| number.as_float() != 0.0);
            is_nonzero && program.type_of(var) == Type::Float
        }
        Expr::Binary(..) | Expr::Unary(..) => true,
        Expr::Copy(_) | Expr::Load(_) | Expr::Select(..) => false,
    };
    can_move.then_some(expr)
}
