//! Value numbering: nothing is computed, loaded or tested again if its result is already known.
//!
//! Each value gets a number, and the same operation on the same numbers gets the same number, whatever
//! variables they pass through. The blocks are walked in order with what is *known*: which variable
//! and which cell holds which value, and how each test came out. Where paths meet, what all of them
//! know is kept. At a loop's header, what the loop may change is forgotten.

mod known;
mod value;

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::{Flow, Loop, Loops, Site};
use crate::ir::{BinaryOp, Block, Condition, Expr, Op, Operand, Program, Terminator, Type, Var};
use known::Known;
use value::{Computation, Table, Test, Value};

struct Numbering<'a> {
    program: &'a mut Program,
    table: Table,
    known: Known,
    /// The results that are needed again after their own variable is assigned, and where each is kept.
    saved: BTreeMap<Site, Var>,
}

pub fn number_values(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let mut loop_at = SecondaryMap::<Block, Option<&Loop>>::new();
    for found in &loops.all {
        if loops.has_one_way_in(&flow, found) {
            loop_at[found.header] = Some(found);
        }
    }

    let mut on_entry = SecondaryMap::<Block, Option<Known>>::new();
    let mut numbering = Numbering {
        program,
        table: Table::default(),
        known: Known::default(),
        saved: BTreeMap::new(),
    };
    for &block in &flow.order {
        let mut known = on_entry[block].take().unwrap_or_default();
        if let Some(found) = loop_at[block] {
            let program = &numbering.program;
            let body = loops.blocks(found);
            let changes_memory = program.ops_in(body).any(Op::changes_memory);
            known.enter_loop(&program.assigned_in(body), changes_memory);
        } else if flow.predecessors[block].iter().any(|&from| flow.goes_back(from, block)) {
            known = Known::default();
        }
        numbering.known = known;
        numbering.rewrite_instructions(block);
        for (target, arriving) in numbering.rewrite_terminator(block) {
            match &mut on_entry[target] {
                Some(known) => known.meet(&arriving),
                unvisited => *unvisited = Some(arriving),
            }
        }
    }
    numbering.insert_saves();
}

impl Numbering<'_> {
    fn rewrite_instructions(&mut self, block: Block) {
        for mut inst in std::mem::take(&mut self.program.blocks[block].insts) {
            let site = Site { block, index: self.program.blocks[block].insts.len() };
            if self.rewrite(&mut inst.op, site) {
                self.program.blocks[block].insts.push(inst);
            }
        }
    }

    /// Returns false if the instruction does nothing, and can go.
    fn rewrite(&mut self, op: &mut Op, site: Site) -> bool {
        for operand in op.operands_mut() {
            *operand = self.original(*operand);
        }
        match op {
            Op::Assign(var, expr) => {
                let value = self.evaluate(*expr);
                if self.known.value_of(*var) == Some(value) {
                    return false;
                }
                match self.cheaper_way(value, *expr) {
                    Some(cheaper) => *expr = cheaper,
                    None => self.known.note_computation(value, site),
                }
                self.known.assign(*var, value);
            }
            Op::Check { when, .. } => {
                let test = self.test(*when);
                if when.constant().or(self.known.outcome(test)) == Some(false) {
                    return false;
                }
                self.known.note_outcome(test, false);
            }
            Op::Store { address, value } => {
                let address = self.value(*address);
                let value = self.value(*value);
                if self.known.content(address) == Some(value) {
                    return false;
                }
                self.known.note_store(address, value);
            }
            _ => {
                if op.changes_memory() {
                    self.known.forget_memory();
                }
                if let Some(var) = op.result() {
                    self.known.assign(var, self.table.fresh());
                }
            }
        }
        true
    }

    /// Gives what is known on each way out.
    fn rewrite_terminator(&mut self, block: Block) -> Vec<(Block, Known)> {
        let mut end = self.program.blocks[block].end.clone();
        for operand in end.operands_mut() {
            *operand = self.original(*operand);
        }
        let mut ways_out = Vec::new();
        if let Terminator::Branch { when, then, otherwise } = end {
            let test = self.test(when);
            for (target, outcome) in [(then, true), (otherwise, false)] {
                if when.constant().or(self.known.outcome(test)) == Some(outcome) {
                    end = Terminator::Jump(target);
                }
                let mut known = self.known.clone();
                known.note_outcome(test, outcome);
                ways_out.push((target, known));
            }
        } else {
            ways_out.extend(end.targets().map(|target| (target, self.known.clone())));
        }
        self.program.blocks[block].end = end;
        ways_out
    }

    fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(number) => Value::of(number),
            Operand::Var(var) => self.known.value_of(var).unwrap_or_else(|| {
                let value = self.table.fresh();
                self.known.assign(var, value);
                value
            }),
        }
    }

    /// The constant or the variable that `operand` is a copy of.
    fn original(&mut self, operand: Operand) -> Operand {
        let value = self.value(operand);
        self.at_hand(value).unwrap_or(operand)
    }

    fn at_hand(&self, value: Value) -> Option<Operand> {
        match value.constant() {
            Some(number) => Some(number.into()),
            None => Some(self.known.holder_of(value)?.into()),
        }
    }

    fn test(&mut self, condition: Condition) -> Test {
        match condition {
            Condition::Compare(test, a, b) => Test::Compare(test, self.value(a), self.value(b)),
            Condition::Outside(a, low, high) => Test::Outside(self.value(a), low, high),
        }
    }

    fn evaluate(&mut self, expr: Expr) -> Value {
        if let Some(number) = expr.constant() {
            return Value::of(number);
        }
        let computation = match expr {
            Expr::Copy(a) => return self.value(a),
            Expr::Load(address) => return self.load(address),
            Expr::Binary(op, a, b) if self.program.type_of(a) == Type::Int => {
                let left = self.value(a);
                let right = self.value(b);
                return self.table.on_integers(op, left, right);
            }
            Expr::Binary(op, a, b) => Computation::Binary(op, self.value(a), self.value(b)),
            Expr::Unary(op, a) => Computation::Unary(op, self.value(a)),
            Expr::Select(when, a, b) => {
                Computation::Select(self.test(when), self.value(a), self.value(b))
            }
        };
        self.table.number(computation)
    }

    fn load(&mut self, address: Operand) -> Value {
        let address = self.value(address);
        self.known.content(address).unwrap_or_else(|| {
            let content = self.table.fresh();
            self.known.note_load(address, content);
            content
        })
    }

    /// A way to get `value` from an earlier result, and not by working out `expr`.
    fn cheaper_way(&mut self, value: Value, expr: Expr) -> Option<Expr> {
        if let Some(operand) = self.at_hand(value) {
            return Some(Expr::Copy(operand));
        }
        match expr {
            Expr::Binary(BinaryOp::Add | BinaryOp::Sub, a, b)
                if self.program.type_of(a) == Type::Int =>
            {
                // Adding a constant costs no more than keeping the sum would.
                b.var()?;
                // Once `i + j` is known, `i + (j + 1)` is that plus a constant, which a load adds for free.
                let near = self.known.computed_near(value)?;
                let distance = value.split().1.wrapping_sub(near.split().1);
                Some(BinaryOp::Add.of(self.recover(near)?, distance))
            }
            _ => Some(Expr::Copy(self.recover(value)?)),
        }
    }

    /// A variable that holds `value`. If none does any more, a new one saves it where it was computed.
    fn recover(&mut self, value: Value) -> Option<Operand> {
        if let Some(operand) = self.at_hand(value) {
            return Some(operand);
        }
        let site = self.known.computation_of(value)?;
        let result = self.program.op_at(site).result()?;
        let vars = &mut self.program.vars;
        let keeper = *self.saved.entry(site).or_insert_with(|| vars.push(vars[result].clone()));
        self.known.assign(keeper, value);
        Some(keeper.into())
    }

    /// The last go in first, so that the sites of the others stay as they are.
    fn insert_saves(self) {
        for (&site, &keeper) in self.saved.iter().rev() {
            let insts = &mut self.program.blocks[site.block].insts;
            let computation = &insts[site.index];
            if let Some(result) = computation.op.result() {
                let save = Op::Assign(keeper, Expr::Copy(result.into())).at(computation.at);
                insts.insert(site.index + 1, save);
            }
        }
    }
}
