//! Makes the constants that a region's loops use once, before those loops.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Variable;

use super::{Translator, arithmetic};
use crate::engine::native::regions::is_long_loop;
use crate::ir::{BasicBlock, Block, Condition, Number, Op, Operand, Program, Terminator, Type};

const MOST_FLOATS: usize = 32;
const MOST_BOUNDS: usize = 2;
const MOST_BOUNDS_IF_LONG: usize = 3;

#[derive(Default)]
pub struct Constants {
    /// By their bits. Floats but 0 take several instructions to make.
    floats: BTreeMap<u64, Variable>,
    /// Integers that checks compare with, and that x86 has no short instruction for.
    bounds: HashMap<i64, Value>,
}

impl Constants {
    pub fn bound(&self, value: i64) -> Option<Value> {
        self.bounds.get(&value).copied()
    }
}

/// Up to `count` of `items`, the commonest first.
pub fn commonest<T: Ord>(items: impl Iterator<Item = T>, count: usize) -> Vec<T> {
    let mut uses = BTreeMap::<T, usize>::new();
    items.for_each(|item| *uses.entry(item).or_default() += 1);
    let mut uses: Vec<(T, usize)> = uses.into_iter().collect();
    uses.sort_by_key(|&(_, uses)| Reverse(uses));
    uses.into_iter().take(count).map(|(item, _)| item).collect()
}

fn floats_in(block: &BasicBlock) -> impl Iterator<Item = u64> {
    let operands =
        block.insts.iter().flat_map(|inst| inst.op.operands()).chain(block.end.operands());
    operands.filter_map(|operand| match operand {
        Operand::Const(Number::Float(value)) if value != 0.0 => Some(value.to_bits()),
        _ => None,
    })
}

/// The integers that the code for the block's checks and guards needs.
fn bounds_in(program: &Program, block: &BasicBlock) -> Vec<i64> {
    let checks = block.insts.iter().filter_map(|inst| match inst.op {
        Op::Check { when, .. } => Some(when),
        _ => None,
    });
    let guard = match block.end {
        Terminator::Branch { when, then, .. } if program.blocks[then].cold => Some(when),
        _ => None,
    };
    let bounds = |condition| match condition {
        Condition::Compare(_, _, Operand::Const(Number::Int(bound))) => vec![bound],
        Condition::Outside(subject, low, high) if program.type_of(subject) == Type::Int => {
            vec![low.wrapping_neg(), high.wrapping_sub(low)]
        }
        _ => Vec::new(),
    };
    checks.chain(guard).flat_map(bounds).collect()
}

impl Translator<'_, '_, '_> {
    pub(super) fn keep_constants(&mut self, looping: &[Block]) {
        let program = self.program;
        let blocks = || looping.iter().map(|&block| &program.blocks[block]);
        let is_long = is_long_loop(program, looping);
        for bits in commonest(blocks().flat_map(floats_in), MOST_FLOATS) {
            self.constants.floats.insert(bits, self.b.declare_var(F64));
        }
        self.make_floats();

        let is_x86 = self.is_x86();
        let is_awkward = |&bound: &i64| {
            is_x86
                && if is_long {
                    i8::try_from(bound).is_err()
                } else {
                    i32::try_from(bound).is_err()
                }
        };
        let bounds = blocks().flat_map(|block| bounds_in(program, block)).filter(is_awkward);
        for bound in commonest(bounds, if is_long { MOST_BOUNDS_IF_LONG } else { MOST_BOUNDS }) {
            let value = self.b.ins().iconst(I64, bound);
            self.constants.bounds.insert(bound, arithmetic::opaque(&mut self.b, value));
        }
    }

    pub(super) fn make_floats(&mut self) {
        for (&bits, &variable) in &self.constants.floats {
            let value = self.b.ins().f64const(f64::from_bits(bits));
            self.b.def_var(variable, value);
        }
    }

    pub(super) fn float(&mut self, value: f64) -> Value {
        match self.constants.floats.get(&value.to_bits()) {
            Some(&variable) => self.b.use_var(variable),
            None => self.b.ins().f64const(value),
        }
    }

    /// An x86 instruction can read its second operand from memory, so a constant there needs no register.
    pub(super) fn second_operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(Number::Float(value)) if self.is_x86() => self.b.ins().f64const(value),
            _ => self.operand(operand),
        }
    }

    /// An integer to compare with.
    pub(super) fn bound(&mut self, operand: Operand) -> Value {
        let kept =
            operand.constant().and_then(Number::whole).and_then(|it| self.constants.bound(it));
        kept.unwrap_or_else(|| self.operand(operand))
    }
}
