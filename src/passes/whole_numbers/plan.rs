//! Decides whether a loop would gain from integers, and which of its floats are to have stand-ins.

use std::collections::BTreeSet;

use crate::ir::analysis::{Liveness, Loop, Loops};
use crate::ir::{BinaryOp, Block, Expr, Op, Operand, Program, Terminator, Type, UnaryOp, Var};

/// Converting costs about what this many trips gain, and those trips may take this many instructions.
const WARM_UP_TRIPS: usize = 12;
const LARGEST_WARM_UP: usize = 96;
/// Floats multiply faster than guarded integers. In a longer loop that outweighs faster counting.
const LARGEST_MULTIPLYING: usize = 40;
/// How many instructions a detour may repeat.
const LONGEST_DETOUR: usize = 8;

pub struct Plan {
    pub replaced: BTreeSet<Var>,
    /// How many trips run on floats first, so that a loop which ends soon is never converted.
    pub warm_up: usize,
}

pub struct Planner<'a> {
    pub program: &'a Program,
    pub loops: &'a Loops,
    pub liveness: &'a Liveness,
}

/// Floats that one instruction uses together. Either all have stand-ins, or none has.
struct Group {
    operands: Vec<Operand>,
    makes_fractions: bool,
}

/// Each result, operation and second operand.
pub fn float_arithmetic<'a>(
    program: &'a Program,
    blocks: &'a [Block],
) -> impl Iterator<Item = (Var, BinaryOp, Operand)> {
    program.ops_in(blocks).filter_map(|op| match *op {
        Op::Assign(var, Expr::Binary(op, _, right)) if program.type_of(var) == Type::Float => {
            Some((var, op, right))
        }
        _ => None,
    })
}

pub fn takes_remainder_by(program: &Program, blocks: &[Block], divisor: Operand) -> bool {
    float_arithmetic(program, blocks).any(|(_, op, right)| (op, right) == (BinaryOp::REM, divisor))
}

/// The targets of `block` that need nothing which it assigns from instruction `index` on. A loop that
/// divides a place value until it is a fraction goes to one of these with that fraction.
pub fn forgetful_targets(
    program: &Program,
    liveness: &Liveness,
    block: Block,
    index: usize,
) -> Vec<Block> {
    let data = &program.blocks[block];
    let rest = &data.insts[index..];
    let forgets = |&target: &Block| {
        let mut assigned = rest.iter().filter_map(|inst| inst.op.result());
        !assigned.any(|var| liveness.on_entry(target).contains(var))
    };
    let is_short_test =
        rest.len() <= LONGEST_DETOUR && matches!(data.end, Terminator::Branch { .. });
    if is_short_test { data.end.targets().filter(forgets).collect() } else { Vec::new() }
}

impl Planner<'_> {
    pub fn plan(&self, found: &Loop) -> Option<Plan> {
        let (program, blocks) = (self.program, self.loops.blocks(found));
        let (replaced, is_all_whole) = self.whole_variables(blocks);
        let is_inside =
            |inner: &&Loop| inner.is_innermost && self.loops.contains(found, inner.header);
        let innermost: Vec<&[Block]> =
            self.loops.all.iter().filter(is_inside).map(|inner| self.loops.blocks(inner)).collect();

        let takes_remainders = float_arithmetic(program, blocks)
            .any(|(result, op, _)| op == BinaryOp::REM && replaced.contains(&result));
        let is_outermost = self.loops.depth[found.header] == 1;
        // Inside a loop over fractions, what is multiplied is likely to be one too.
        let counts = innermost.iter().any(|inner| {
            self.counts_faster(inner, &replaced)
                && (is_outermost || !self.multiplies(inner, &replaced))
        });
        // Beside fractions, a counter holds things up only by joining one run of a loop to the next.
        let is_partial_gain = is_outermost && !found.is_innermost || takes_remainders;
        let serves = |inner: &&[Block]| {
            let (alone, _) = self.whole_variables(inner);
            let has_remainder = float_arithmetic(program, inner).any(|it| it.1 == BinaryOp::REM);
            alone.is_subset(&replaced) || self.multiplies(inner, &alone) && !has_remainder
        };
        let is_worthwhile = (takes_remainders || counts)
            && (is_all_whole || is_partial_gain && innermost.iter().all(serves));

        let may_end_soon = found.is_innermost && !is_outermost && !takes_remainders;
        let most_trips = (LARGEST_WARM_UP / program.size_of(blocks)).min(WARM_UP_TRIPS);
        let warm_up = if may_end_soon { most_trips } else { 0 };
        if is_worthwhile { Some(Plan { replaced, warm_up }) } else { None }
    }

    fn multiplies(&self, blocks: &[Block], replaced: &BTreeSet<Var>) -> bool {
        float_arithmetic(self.program, blocks).any(|(result, op, right)| {
            op == BinaryOp::Mul && right.var().is_some() && replaced.contains(&result)
        })
    }

    fn counts_faster(&self, blocks: &[Block], replaced: &BTreeSet<Var>) -> bool {
        let computes =
            float_arithmetic(self.program, blocks).any(|(result, ..)| replaced.contains(&result));
        let calls = self.program.ops_in(blocks).any(|op| matches!(op, Op::Call { .. }));
        let is_small = self.program.size_of(blocks) <= LARGEST_MULTIPLYING;
        computes && !calls && (is_small || !self.multiplies(blocks, replaced))
    }

    /// The floats that never meet a fraction in `blocks`, and whether those are all of them.
    fn whole_variables(&self, blocks: &[Block]) -> (BTreeSet<Var>, bool) {
        let groups = self.groups(blocks);
        let vars =
            |group: &Group| group.operands.iter().filter_map(|it| it.var()).collect::<Vec<_>>();
        let mut whole: BTreeSet<Var> = groups.iter().flat_map(vars).collect();
        let all = whole.len();
        loop {
            let before = whole.len();
            for group in &groups {
                let is_whole = |operand: &Operand| match *operand {
                    Operand::Var(var) => whole.contains(&var),
                    Operand::Const(number) => number.whole().is_some(),
                };
                if group.makes_fractions || !group.operands.iter().all(is_whole) {
                    for var in vars(group) {
                        whole.remove(&var);
                    }
                }
            }
            if whole.len() == before {
                return (whole, before == all);
            }
        }
    }

    fn groups(&self, blocks: &[Block]) -> Vec<Group> {
        let mut groups = Vec::new();
        let mut add = |mut operands: Vec<Operand>, makes_fractions| {
            operands.retain(|&operand| self.program.type_of(operand) == Type::Float);
            groups.push(Group { operands, makes_fractions });
        };
        for &block in blocks {
            let data = &self.program.blocks[block];
            for (index, inst) in data.insts.iter().enumerate() {
                let operands = match inst.op {
                    // What a fault shows looks the same as either type.
                    Op::Check { when, .. } => when.operands().collect(),
                    ref op => op.operands().chain(op.result().map(Operand::from)).collect(),
                };
                add(operands, self.makes_fractions(blocks, block, index));
            }
            add(data.end.operands().collect(), false);
        }
        groups
    }

    fn makes_fractions(&self, blocks: &[Block], block: Block, index: usize) -> bool {
        match self.program.blocks[block].insts[index].op {
            Op::Assign(_, Expr::Binary(BinaryOp::Div(_), _, divisor)) => {
                // A program that takes the remainder by a number has probably seen that it divides.
                let is_checked = takes_remainder_by(self.program, blocks, divisor);
                let ends_a_loop = divisor.constant().is_some()
                    && !forgetful_targets(self.program, self.liveness, block, index).is_empty();
                !is_checked && !ends_a_loop
            }
            Op::Assign(_, Expr::Binary(BinaryOp::Pow, ..))
            | Op::Assign(_, Expr::Unary(UnaryOp::Sqrt | UnaryOp::ToFloat, _))
            | Op::Assign(_, Expr::Select(..))
            | Op::StepEither { .. } => true,
            // An array that `integers` has left as floats is likely to hold fractions.
            Op::Assign(_, Expr::Load(_)) => self.program.memory.layout.is_none(),
            _ => false,
        }
    }
}
