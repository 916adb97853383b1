//! Moves invariants out of a loop: computes before it what would come out the same in every trip.
//!
//! The computation then runs even if the loop would not have reached it, and before any check that
//! stood in front of it. So an operand that has a precondition is first replaced by a harmless one if
//! it breaks that. The check stays in the loop, and ends the run before the wrong result is used.

mod memory;

use std::collections::{BTreeMap, BTreeSet};

use super::ranges::Interval;
use crate::ir::analysis::{Flow, Loop, Loops, Site};
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Inst, Op, Operand, Position, Program, Type,
    UnaryOp, Var,
};
use memory::Accesses;

/// Each result may take a register for the whole loop.
const MOST_PER_LOOP: usize = 24;
/// Each way into the loop gets a copy of the computations.
const MOST_WAYS_IN: usize = 4;

/// For the variables that hold an invariant just now, the operand that has it before the loop.
type Holders = BTreeMap<Var, Operand>;

struct Hoister<'a> {
    program: &'a mut Program,
    accesses: &'a Accesses,
    /// The instructions of the loop that change memory.
    stores: Vec<Site>,
    assigned: BTreeSet<Var>,
    /// What is to run before the loop. Each instruction assigns a new variable.
    hoisted: Vec<Inst>,
    /// The loads and stores still in the loop whose address is invariant.
    fixed_addresses: BTreeMap<Site, Operand>,
}

pub fn hoist(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let accesses = Accesses::in_loops(program, &flow, &loops);
    let mut to_insert = Vec::new();
    for found in loops.hot_innermost(program) {
        let ways_in = loops.ways_in(&flow, found);
        if found.header == Program::ENTRY || ways_in.len() > MOST_WAYS_IN {
            continue;
        }
        let body = loops.blocks(found);
        let stores = program.sites_in(body).filter(|&site| program.op_at(site).changes_memory());
        let mut hoister = Hoister {
            stores: stores.collect(),
            assigned: program.assigned_in(body),
            program,
            accesses: &accesses,
            hoisted: Vec::new(),
            fixed_addresses: BTreeMap::new(),
        };
        hoister.take_invariants(&flow, &loops, found);
        hoister.keep_cells_in_variables();
        if !hoister.hoisted.is_empty() {
            to_insert.push((ways_in, hoister.hoisted));
        }
    }
    for (ways_in, insts) in to_insert {
        for (from, to) in ways_in {
            program.split_edge(from, to, insts.clone());
        }
    }
}

impl Hoister<'_> {
    /// Leaves a copy in the place of each.
    fn take_invariants(&mut self, flow: &Flow, loops: &Loops, found: &Loop) {
        let on_every_trip = loops.on_every_trip(self.program, found);
        let mut at_end = BTreeMap::<Block, Holders>::new();
        for &block in loops.blocks(found) {
            let mut holders = common_to_all(&flow.predecessors[block], &at_end);
            for index in 0..self.program.blocks[block].insts.len() {
                let site = Site { block, index };
                let early = self.try_to_hoist(site, &holders, on_every_trip.contains(&block));
                let Some(var) = self.program.op_at(site).result() else { continue };
                holders.remove(&var);
                if let Some(early) = early {
                    self.program.blocks[block].insts[index].op = Op::Assign(var, Expr::Copy(early));
                    holders.insert(var, early);
                }
            }
            at_end.insert(block, holders);
        }
    }

    /// Gives the operand that has the instruction's result before the loop.
    fn try_to_hoist(&mut self, site: Site, holders: &Holders, is_usual: bool) -> Option<Operand> {
        let Inst { op, at } = self.program.blocks[site.block].insts[site.index].clone();
        if let Op::Store { address, .. } | Op::Assign(_, Expr::Load(address)) = op {
            self.fixed_addresses.insert(site, self.before_loop(address, holders)?);
        }
        let Op::Assign(var, mut expr) = op else { return None };
        for operand in expr.operands_mut() {
            *operand = self.before_loop(*operand, holders)?;
        }
        if let Expr::Copy(source) = expr {
            return Some(source);
        }
        let is_worthwhile = is_usual || !is_slow(expr) && !self.program.blocks[site.block].cold;
        if !is_worthwhile || self.hoisted.len() >= MOST_PER_LOOP {
            return None;
        }
        let harmless = match expr {
            Expr::Load(_) if !self.stores_that_may_reach(site).is_empty() => return None,
            Expr::Load(_) => self.harmless_load(site)?,
            Expr::Binary(op @ (BinaryOp::Div(_) | BinaryOp::Rem(_)), a, b) => {
                self.harmless_division(op, a, b, at)
            }
            _ => expr,
        };
        self.fixed_addresses.remove(&site);
        Some(self.compute(var, harmless, at))
    }

    fn before_loop(&self, operand: Operand, holders: &Holders) -> Option<Operand> {
        match operand {
            Operand::Var(var) if self.assigned.contains(&var) => holders.get(&var).copied(),
            _ => Some(operand),
        }
    }

    /// Works out `expr` before the loop, in a variable like `model`, unless that is done already.
    fn compute(&mut self, model: Var, expr: Expr, at: Position) -> Operand {
        for inst in &self.hoisted {
            if let Op::Assign(early, done) = inst.op
                && done == expr
            {
                return early.into();
            }
        }
        let early = self.program.vars.push(self.program.vars[model].clone());
        self.hoisted.push(Op::Assign(early, expr).at(at));
        early.into()
    }

    fn harmless_division(&mut self, op: BinaryOp, a: Operand, b: Operand, at: Position) -> Expr {
        let ty = self.program.type_of(a);
        let mut operands = [a, b];
        if let (BinaryOp::Div(width) | BinaryOp::Rem(width), Type::Int) = (op, ty) {
            let allowed = Interval::new(*width.operands().start(), *width.operands().end());
            operands = operands.map(|operand| self.kept_within(operand, allowed, at));
        }
        let [dividend, mut divisor] = operands;
        // A float's remainder by 0 is allowed, and is NaN.
        if ty == Type::Int || op == BinaryOp::DIV {
            let is_zero = Comparison::Eq.of(divisor, ty.number(0));
            divisor = self.replaced_if(is_zero, ty.number(1).into(), at);
        }
        op.of(dividend, divisor)
    }

    fn kept_within(&mut self, operand: Operand, allowed: Interval, at: Position) -> Operand {
        let is_outside = Condition::Outside(operand, allowed.low, allowed.high);
        self.replaced_if(is_outside, allowed.high.into(), at)
    }

    /// The subject of `is_harmful`, or if that holds, `harmless`.
    fn replaced_if(&mut self, is_harmful: Condition, harmless: Operand, at: Position) -> Operand {
        match is_harmful.subject() {
            Operand::Var(var) => {
                self.compute(var, Expr::Select(is_harmful, harmless, var.into()), at)
            }
            Operand::Const(_) if is_harmful.constant() == Some(true) => harmless,
            constant => constant,
        }
    }
}

/// Such a computation is not worth doing on the chance that it will be needed.
fn is_slow(expr: Expr) -> bool {
    match expr {
        Expr::Binary(BinaryOp::Div(_) | BinaryOp::Rem(_) | BinaryOp::Pow | BinaryOp::Fits, ..) => {
            true
        }
        Expr::Unary(op, _) => op == UnaryOp::Sqrt,
        Expr::Binary(..) | Expr::Copy(_) | Expr::Load(_) | Expr::Select(..) => false,
    }
}

/// What holds at the end of every one of `ways_in`. Nothing holds on a way that has not been walked.
fn common_to_all(ways_in: &[Block], at_end: &BTreeMap<Block, Holders>) -> Holders {
    let mut common = at_end.get(&ways_in[0]).cloned().unwrap_or_default();
    for from in ways_in {
        common.retain(|var, early| at_end.get(from).and_then(|it| it.get(var)) == Some(early));
    }
    common
}
