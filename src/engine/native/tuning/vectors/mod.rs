//! Does two trips of a loop at once, in the processor's 128-bit vectors.
//!
//! The `predicate` pass leaves a simple loop over arrays as one block, a *round* of several trips with
//! no index checks. If `pairs` can match up its instructions, the round is translated to vectors. All
//! its loads and checks come first, and change nothing. If a check fails, or two stretches of memory
//! overlap, the round is run again in the ordinary way.

mod pairs;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64X2, I32, I64X2};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Value};
use target_lexicon::Architecture;

use super::Tuner;
use super::integers::add_constant;
use crate::engine::native::translate::{Address, Storage};
use crate::ir::analysis::Polynomial;
use crate::ir::{BinaryOp, Block, Type};
use pairs::{Recipe, Round};

/// The cells of a round whose addresses differ only by constants.
struct Stretch {
    /// What those addresses have in common.
    start: Polynomial,
    start_value: Value,
    least_offset: i64,
    greatest_offset: i64,
    is_stored_to: bool,
}

impl Tuner<'_, '_> {
    /// Translates `block` to vectors if it can. Returns whether the ordinary translation must follow.
    pub(super) fn try_vectors(&mut self, block: Block) -> bool {
        let data = &self.program.blocks[block];
        let architecture = self.module.isa().triple().architecture;
        let has_vectors = matches!(architecture, Architecture::X86_64 | Architecture::Aarch64(_));
        let is_whole_loop = data.end.targets().any(|target| target == block);
        if !has_vectors || !is_whole_loop || !data.is_settled {
            return true;
        }
        let live = self.shared.regions.liveness.before_end(data);
        let Some(round) = pairs::find(self.program, block, live) else { return true };
        let is_near =
            |address: &Polynomial| address.constant.unsigned_abs() < super::storage::FURTHEST;
        if !round.addresses.values().all(is_near) {
            return true;
        }

        let mut ordinary = None;
        self.annotate(block, 0, data.insts[0].at);
        let stretches = self.stretches(&round);
        self.leave_if_overlapping(&stretches, &mut ordinary);
        let vectors = self.compute_pairs(&round, &stretches);
        self.leave_if_check_fails(&round, &vectors, &mut ordinary);
        for &(index, pair) in &round.stores {
            self.annotate(block, index, data.insts[index].at);
            let Address { base, offset } =
                self.vector_address(&round.addresses[&index], &stretches);
            self.builder.ins().store(unaligned(), vectors[pair], base, offset);
        }
        for &index in &round.scalars {
            self.annotate(block, index, data.insts[index].at);
            self.tuned_instruction(&data.insts[index]);
        }
        self.annotate(block, data.insts.len(), data.end_at);
        self.tuned_terminator(block);

        // None of that has run on the way to the ordinary round.
        self.extra.assignments.clear();
        self.inherit_quotients(block);
        if let Some(ordinary) = ordinary {
            self.enter(ordinary);
        }
        ordinary.is_some()
    }

    fn stretches(&mut self, round: &Round) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        for (index, address) in &round.addresses {
            let offset = address.constant;
            let is_stored_to = round.stores.iter().any(|(store, _)| store == index);
            if let Some(stretch) =
                stretches.iter_mut().find(|it| it.start.factors == address.factors)
            {
                stretch.least_offset = stretch.least_offset.min(offset);
                stretch.greatest_offset = stretch.greatest_offset.max(offset);
                stretch.is_stored_to |= is_stored_to;
            } else {
                let start = Polynomial { constant: 0, ..address.clone() };
                stretches.push(Stretch {
                    start_value: self.polynomial(&start),
                    start,
                    least_offset: offset,
                    greatest_offset: offset,
                    is_stored_to,
                });
            }
        }
        stretches
    }

    fn polynomial(&mut self, polynomial: &Polynomial) -> Value {
        let mut terms = Vec::new();
        for (&(first, second), &factor) in &polynomial.factors {
            let mut term = self.operand(first.into());
            if let Some(second) = second {
                let second = self.operand(second.into());
                term = self.builder.ins().imul(term, second);
            }
            if factor != 1 {
                term = self.builder.ins().imul_imm_s(term, factor);
            }
            terms.push(term);
        }
        let sum = terms.into_iter().reduce(|sum, term| self.builder.ins().iadd(sum, term));
        sum.unwrap_or_else(|| self.int(0))
    }

    fn vector_address(&mut self, address: &Polynomial, stretches: &[Stretch]) -> Address {
        let stretch = stretches.iter().find(|it| it.start.factors == address.factors);
        let start = stretch.expect("every address is in a stretch").start_value;
        self.cell_at_offset(start, address.constant)
    }

    fn leave_if_overlapping(&mut self, stretches: &[Stretch], ordinary: &mut Option<clif::Block>) {
        for (index, one) in stretches.iter().enumerate() {
            for other in stretches[..index].iter().filter(|it| it.is_stored_to || one.is_stored_to)
            {
                // They overlap if the distance between their starts is from `least` to `greatest`.
                let least = other.least_offset - one.greatest_offset;
                let greatest = other.greatest_offset - one.least_offset;
                let distance = self.builder.ins().isub(one.start_value, other.start_value);
                let excess = add_constant(&mut self.builder, distance, -least);
                let test = IntCC::UnsignedLessThanOrEqual;
                let overlap = self.builder.ins().icmp_imm_s(test, excess, greatest - least);
                self.leave_for(ordinary, overlap);
            }
        }
    }

    fn compute_pairs(&mut self, round: &Round, stretches: &[Stretch]) -> Vec<Value> {
        let mut vectors: Vec<Value> = Vec::new();
        for pair in &round.pairs {
            let ty = if pair.ty == Type::Float { F64X2 } else { I64X2 };
            let vector = match pair.recipe {
                Recipe::Repeat(operand) => {
                    let value = self.operand(operand);
                    self.builder.ins().splat(ty, value)
                }
                Recipe::Load(index) => {
                    let Address { base, offset } =
                        self.vector_address(&round.addresses[&index], stretches);
                    self.builder.ins().load(ty, unaligned(), base, offset)
                }
                Recipe::Sqrt(a) => self.builder.ins().sqrt(vectors[a]),
                // Cranelift's arithmetic has the same names for vectors.
                Recipe::Binary(op, a, b) => {
                    self.vector_arithmetic(op, pair.ty, vectors[a], vectors[b])
                }
            };
            vectors.push(vector);
        }
        vectors
    }

    fn vector_arithmetic(&mut self, op: BinaryOp, ty: Type, a: Value, b: Value) -> Value {
        match ty {
            Type::Int => self.int_arithmetic(op, a, b),
            Type::Float => self.float_arithmetic(op, a, b),
        }
    }

    /// All the checks of a round share one branch.
    fn leave_if_check_fails(
        &mut self,
        round: &Round,
        vectors: &[Value],
        ordinary: &mut Option<clif::Block>,
    ) {
        let mut constants: Vec<(u64, Value)> = Vec::new();
        let mut constant = |tuner: &mut Self, bits: u64| {
            if let Some(&(_, vector)) = constants.iter().find(|known| known.0 == bits) {
                return vector;
            }
            let bytes = [bits.to_le_bytes(), bits.to_le_bytes()].concat();
            let pooled = tuner.builder.func.dfg.constants.insert(bytes.into());
            let vector = tuner.builder.ins().vconst(F64X2, pooled);
            constants.push((bits, vector));
            vector
        };

        let mut passes = Vec::new();
        for &(pair, low, high) in &round.checks {
            let mut vector = vectors[pair];
            if low == -high {
                let all_but_sign = constant(self, u64::MAX >> 1);
                vector = self.builder.ins().band(vector, all_but_sign);
            } else if low > f64::NEG_INFINITY {
                let low = constant(self, low.to_bits());
                passes.push(self.builder.ins().fcmp(FloatCC::LessThanOrEqual, low, vector));
            }
            if high < f64::INFINITY {
                let high = constant(self, high.to_bits());
                passes.push(self.builder.ins().fcmp(FloatCC::LessThanOrEqual, vector, high));
            }
            // Joining the answers as they come keeps few of them in registers.
            let joined = passes.drain(..).reduce(|a, b| self.builder.ins().band(a, b));
            passes.extend(joined);
        }
        if let Some(&all_pass) = passes.first() {
            let bit_for_each = self.builder.ins().vhigh_bits(I32, all_pass);
            let some_fail = self.builder.ins().icmp_imm_s(IntCC::NotEqual, bit_for_each, 0b11);
            self.leave_for(ordinary, some_fail);
        }
    }

    /// Goes to the ordinary round if `condition` is not zero.
    fn leave_for(&mut self, ordinary: &mut Option<clif::Block>, condition: Value) {
        let ordinary = *ordinary.get_or_insert_with(|| self.new_cold_block());
        let rest = self.new_block();
        self.builder.ins().brif(condition, ordinary, &[], rest, &[]);
        self.enter(rest);
    }
}

/// The address is valid, but need not be a multiple of a vector's size.
fn unaligned() -> MemFlagsData {
    MemFlagsData::new().with_notrap()
}
