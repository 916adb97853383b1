//! Makes the constants that a region's loops use once, before those loops.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Variable;

use super::conditions::size_in_bits;
use super::integers::opaque;
use super::{Tuner, commonest, is_long_loop};
use crate::engine::native::translate::Storage;
use crate::ir::analysis::Loops;
use crate::ir::{
    self, BinaryOp, Block, Condition, Expr, Number, Op, Operand, Program, Terminator, Type,
};

const MOST_FLOATS: usize = 32;
const MOST_POOLED_FLOATS: usize = 256;
const MOST_BOUNDS: usize = 2;
const MOST_BOUNDS_IF_LONG: usize = 3;

#[derive(Default)]
pub struct Constants {
    /// Floats are found by their bits. Any but 0 takes several instructions to make.
    floats: BTreeMap<u64, Variable>,
    /// These are integers that checks compare with, and that x86 has no short instruction for.
    bounds: HashMap<i64, Value>,
}

impl Constants {
    /// Gives the register that holds this bound, if one does.
    pub fn bound(&self, value: i64) -> Option<Value> {
        self.bounds.get(&value).copied()
    }
}

impl Tuner<'_, '_> {
    /// Makes the commonest constants of `hot_blocks`, at the start of the function.
    pub(super) fn make_constants(&mut self, hot_blocks: &[Block], has_long_loop: bool) {
        for bits in commonest(floats_in(self.program, hot_blocks), MOST_FLOATS) {
            self.extra.constants.floats.insert(bits, self.builder.declare_var(F64));
        }
        self.make_floats();
        if self.is_x86() {
            self.make_bounds(hot_blocks, has_long_loop);
        }
    }

    pub(super) fn make_floats(&mut self) {
        for (&bits, &variable) in &self.extra.constants.floats {
            let value = self.builder.ins().f64const(f64::from_bits(bits));
            self.builder.def_var(variable, value);
        }
    }

    /// An x86 instruction can hold a constant of four bytes. In a long loop even that is too many.
    fn make_bounds(&mut self, hot_blocks: &[Block], has_long_loop: bool) {
        let mut bounds = bounds_in(self.program, hot_blocks);
        let kept = if has_long_loop {
            bounds.retain(|&bound| i8::try_from(bound).is_err());
            commonest(bounds, MOST_BOUNDS_IF_LONG)
        } else {
            bounds.retain(|&bound| i32::try_from(bound).is_err());
            commonest(bounds, MOST_BOUNDS)
        };
        for bound in kept {
            let value = self.int(bound);
            self.extra.constants.bounds.insert(bound, opaque(&mut self.builder, value));
        }
    }

    /// Gives a float constant, from its register if it has one.
    pub(super) fn float(&mut self, value: f64) -> Value {
        match self.extra.constants.floats.get(&value.to_bits()) {
            Some(&variable) => self.builder.use_var(variable),
            None => self.builder.ins().f64const(value),
        }
    }

    /// An x86 instruction can read its second operand from memory, so a constant there needs no
    /// register.
    pub(super) fn second_operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(Number::Float(value)) if self.is_x86() => {
                self.builder.ins().f64const(value)
            }
            _ => self.operand(operand),
        }
    }

    /// Gives an integer to compare with, from its register if it has one.
    pub(super) fn bound(&mut self, operand: Operand) -> Value {
        if let Operand::Const(Number::Int(bound)) = operand
            && let Some(value) = self.extra.constants.bound(bound)
        {
            return value;
        }
        self.operand(operand)
    }
}

/// Lists the bits of a float constant once for each use of it. Zero is left out.
fn floats_in(program: &Program, blocks: &[Block]) -> Vec<u64> {
    let mut floats = Vec::new();
    for &block in blocks {
        let data = &program.blocks[block];
        let operands = data.insts.iter().flat_map(|inst| inst.op.operands());
        for operand in operands.chain(data.end.operands()) {
            if let Operand::Const(Number::Float(value)) = operand
                && value != 0.0
            {
                floats.push(value.to_bits());
            }
        }
    }
    floats
}

/// Lists the integers that are needed by the checks in `blocks`, and by their branches to cold
/// code.
fn bounds_in(program: &Program, blocks: &[Block]) -> Vec<i64> {
    let mut conditions = Vec::new();
    for &block in blocks {
        let data = &program.blocks[block];
        for inst in &data.insts {
            if let Op::Check { when, .. } = inst.op {
                conditions.push(when);
            }
        }
        if let Terminator::Branch { when, then, .. } = data.end
            && program.blocks[then].cold
        {
            conditions.push(when);
        }
    }

    let mut bounds = Vec::new();
    for condition in conditions {
        match condition {
            Condition::Compare(_, _, Operand::Const(Number::Int(bound))) => bounds.push(bound),
            // `conditions` tests a range by adding the first of these and comparing with the
            // second.
            Condition::Outside(subject, low, high) if program.type_of(subject) == Type::Int => {
                bounds.extend([low.wrapping_neg(), high.wrapping_sub(low)]);
            }
            Condition::Outside(_, low, high) if low.checked_neg() == Some(high) => {
                bounds.push(size_in_bits(high as f64));
            }
            _ => {}
        }
    }
    bounds
}

/// Gives each float constant of a long loop a variable. Cranelift would give each use its own copy
/// among the code.
pub fn pool_floats(program: &mut Cow<Program>, loops: &Loops) {
    let mut pool = BTreeMap::new();
    for found in loops.hot_innermost(program) {
        if !is_long_loop(program, loops.blocks(found)) {
            continue;
        }
        let Program { blocks, vars, .. } = program.to_mut();
        for &block in loops.blocks(found) {
            for inst in &mut blocks[block].insts {
                // A divisor stays a constant, since knowing it may spare the division.
                let Op::Assign(
                    _,
                    Expr::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, a, b),
                ) = &mut inst.op
                else {
                    continue;
                };
                for operand in [a, b] {
                    if let Operand::Const(initial @ Number::Float(_)) = *operand
                        && pool.len() < MOST_POOLED_FLOATS
                    {
                        let new_var =
                            || vars.push(ir::Variable { name: "constant".into(), initial });
                        let var = *pool.entry(initial.to_bits()).or_insert_with(new_var);
                        *operand = Operand::Var(var);
                    }
                }
            }
        }
    }
}
