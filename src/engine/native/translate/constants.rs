//! Makes the constants that a region's loops use once, at its start.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, Value};

use super::{Translator, arithmetic};
use crate::engine::native::regions::Region;
use crate::ir::{BasicBlock, Condition, Number, Op, Operand, Program, Terminator, Type};

const MOST_FLOATS: usize = 32;
const MOST_BOUNDS: usize = 2;
/// Loops of more instructions than this outgrow the processor's cache of decoded ones, and then it is
/// the bytes of code and of constants that take the time.
const LONG: usize = 600;
const MOST_FLOATS_IF_LONG: usize = 64;
const FLOATS_IN_REGISTERS_IF_LONG: usize = 2;
const MOST_BOUNDS_IF_LONG: usize = 3;

#[derive(Default)]
pub struct Constants {
    /// By their bits. Floats but 0 take several instructions to make.
    floats: HashMap<u64, Value>,
    /// For long loops. Cranelift would give each use of a float its own copy among the code.
    /// Each has a base and an offset.
    stacked_floats: HashMap<u64, (Value, i32)>,
    /// Integers that checks compare with, and that x86 has no short instruction for.
    bounds: HashMap<i64, Value>,
}

impl Constants {
    pub fn bound(&self, value: i64) -> Option<Value> {
        self.bounds.get(&value).copied()
    }
}

/// Up to `count` of `items`, the commonest first.
fn commonest<T: Ord>(items: impl Iterator<Item = T>, count: usize) -> Vec<T> {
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
    pub(super) fn keep_constants(&mut self, region: &Region) {
        let (program, depth) = (self.program, &self.shared.regions.loops.depth);
        let mut looping = region.blocks.clone();
        looping.retain(|&block| depth[block] > 0 && !program.blocks[block].cold);
        let blocks = || looping.iter().map(|&block| &program.blocks[block]);
        let is_long = program.size_of(&looping) > LONG;

        let most_floats = if is_long { MOST_FLOATS_IF_LONG } else { MOST_FLOATS };
        let floats = commonest(blocks().flat_map(floats_in), most_floats);
        let in_registers = if is_long { FLOATS_IN_REGISTERS_IF_LONG } else { MOST_FLOATS };
        let (in_registers, on_stack) = floats.split_at(in_registers.min(floats.len()));
        for &bits in in_registers {
            let value = self.b.ins().f64const(f64::from_bits(bits));
            let value = if is_long { arithmetic::opaque(&mut self.b, value) } else { value };
            self.constants.floats.insert(bits, value);
        }
        if !on_stack.is_empty() {
            self.stack_floats(on_stack);
        }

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

    fn stack_floats(&mut self, floats: &[u64]) {
        // With the base this far in, the first 32 are within an offset of one byte.
        const BIAS: i32 = 128;
        let slot =
            StackSlotData::new(StackSlotKind::ExplicitSlot, MOST_FLOATS_IF_LONG as u32 * 8, 3);
        let slot = self.b.create_sized_stack_slot(slot);
        let base = self.b.ins().stack_addr(I64, slot, BIAS);
        let base = arithmetic::opaque(&mut self.b, base);
        for (&bits, offset) in floats.iter().zip((-BIAS..).step_by(8)) {
            let value = self.b.ins().iconst(I64, bits as i64);
            self.b.ins().store(MemFlagsData::trusted(), value, base, offset);
            self.constants.stacked_floats.insert(bits, (base, offset));
        }
    }

    pub(super) fn float(&mut self, value: f64) -> Value {
        if let Some(&(base, offset)) = self.constants.stacked_floats.get(&value.to_bits()) {
            return self.b.ins().load(F64, MemFlagsData::trusted(), base, offset);
        }
        let kept = self.constants.floats.get(&value.to_bits()).copied();
        kept.unwrap_or_else(|| self.b.ins().f64const(value))
    }

    /// An integer to compare with.
    pub(super) fn bound(&mut self, operand: Operand) -> Value {
        let kept =
            operand.constant().and_then(Number::whole).and_then(|it| self.constants.bound(it));
        kept.unwrap_or_else(|| self.operand(operand))
    }
}
