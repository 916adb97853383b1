//! Guesses that values of unknown sign are not negative, where that makes a division cheaper.
//!
//! A guess is tested before the loop. It is kept only if range analysis shows that a trip which
//! starts with it true also ends with it true.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::analysis::Site;
use crate::ir::{BinaryOp, Block, Comparison, Expr, Op, Operand, Program, Type, Var, Width};
use crate::passes::ranges::{Contents, State, cheaper_expr};

/// A value whose range stops short of this was probably made negative on purpose, as a direction is.
const FAR_BELOW_ZERO: i64 = -1000;
const MOST_GUESSES: usize = 8;

#[derive(Default)]
pub struct Signs {
    pub not_negative: Vec<Var>,
    /// What each division can become, given those.
    pub divisions: BTreeMap<Site, Expr>,
}

pub fn is_signed_division(program: &Program, op: &Op) -> bool {
    match *op {
        Op::Assign(var, Expr::Binary(BinaryOp::Div(width) | BinaryOp::Rem(width), ..)) => {
            program.type_of(var) == Type::Int && matches!(width, Width::I32 | Width::Full)
        }
        _ => false,
    }
}

pub struct Guesser<'a> {
    pub program: &'a Program,
    pub body: &'a [Block],
    /// What holds at the start of every trip.
    pub at_header: &'a State,
    pub memory: &'a Contents,
}

impl Guesser<'_> {
    pub fn guess(&self) -> Signs {
        let mut best = self.with_guesses(self.candidates());
        // Each guess may be wrong, so none is made that gains nothing.
        for var in best.not_negative.clone() {
            let others = best.not_negative.iter().copied().filter(|&other| other != var);
            let without = self.with_guesses(others.collect());
            if without.divisions == best.divisions {
                best = without;
            }
        }
        best
    }

    /// The integers that a trip reads before it assigns them, and that may be of either sign.
    fn candidates(&self) -> Vec<Var> {
        let mut seen = BTreeSet::new();
        let mut candidates = Vec::new();
        for op in self.program.ops_in(self.body) {
            for var in op.operands().filter_map(Operand::var) {
                let interval = self.at_header.interval(var.into());
                let has_either_sign = interval.low <= FAR_BELOW_ZERO && interval.high > 0;
                if seen.insert(var) && self.program.type_of(var) == Type::Int && has_either_sign {
                    candidates.push(var);
                }
            }
            seen.extend(op.result());
        }
        candidates.truncate(MOST_GUESSES);
        candidates
    }

    /// Drops the guesses that a trip may spoil, until none is left to drop.
    fn with_guesses(&self, mut guesses: Vec<Var>) -> Signs {
        loop {
            let Some((at_end, divisions)) = self.walk(&guesses) else { return Signs::default() };
            let before = guesses.len();
            guesses.retain(|&var| at_end.interval(var.into()).low >= 0);
            if guesses.len() == before {
                return Signs { not_negative: guesses, divisions };
            }
        }
    }

    /// Gives what is known after one trip, and the divisions that can be narrowed in it.
    fn walk(&self, guesses: &[Var]) -> Option<(State, BTreeMap<Site, Expr>)> {
        let mut start = self.at_header.clone();
        for &var in guesses {
            start.assume(Comparison::Ge.of(var, 0), true)?;
        }
        let mut on_entry = BTreeMap::from([(self.body[0], start)]);
        let mut divisions = BTreeMap::new();
        'blocks: for &block in self.body {
            let Some(mut state) = on_entry.remove(&block) else { continue };
            for (index, inst) in self.program.blocks[block].insts.iter().enumerate() {
                if let Op::Assign(_, division) = inst.op
                    && is_signed_division(self.program, &inst.op)
                    && cheaper_expr(division, &state) != division
                {
                    divisions.insert(Site { block, index }, cheaper_expr(division, &state));
                }
                if !state.apply(&inst.op, self.memory) {
                    continue 'blocks;
                }
            }
            for (target, arriving) in state.successors(&self.program.blocks[block].end) {
                match on_entry.get_mut(&target) {
                    Some(known) => _ = known.join(&arriving),
                    None => _ = on_entry.insert(target, arriving),
                }
            }
        }
        Some((on_entry.remove(&self.body[0])?, divisions))
    }
}
