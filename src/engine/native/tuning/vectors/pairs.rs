//! Finds the pairs of instructions in a round that one vector instruction can do.
//!
//! It starts from two stores to neighbouring cells, and works back through how their values were
//! computed. The two must be alike at each stage, down to loads from neighbouring cells, or to one
//! value that they share. The textbook calls this *superword-level parallelism*.

use std::collections::BTreeMap;

use crate::ir::analysis::{Induction, Live, Polynomial, Site};
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Op, Operand, Program, Type, UnaryOp,
};

/// Where a value comes from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// A constant, or a variable as it was when the round began.
    Before(Operand),
    /// The instruction with this index.
    Computed(usize),
}

/// How to get two values into one vector. A number is the index of an earlier pair.
pub enum Recipe {
    Repeat(Operand),
    /// Loads the cell that the instruction at this index does, and the next cell.
    Load(usize),
    Binary(BinaryOp, usize, usize),
    Sqrt(usize),
}

pub struct Pair {
    sources: [Source; 2],
    pub recipe: Recipe,
    pub ty: Type,
}

/// A round, as vector instructions.
pub struct Round {
    pub pairs: Vec<Pair>,
    /// A pair, and the bounds that both its values must be within.
    pub checks: Vec<(usize, f64, f64)>,
    /// The index of the instruction that stores to the first cell, and the pair to store.
    pub stores: Vec<(usize, usize)>,
    /// The address of each load and store, by its index.
    pub addresses: BTreeMap<usize, Polynomial>,
    /// The instructions that no vector does: those that count, and work out addresses.
    pub scalars: Vec<usize>,
}

struct Finder<'a> {
    program: &'a Program,
    block: Block,
    /// The sources of each instruction's operands.
    operands: Vec<Vec<Source>>,
    round: Round,
}

/// `block` is a whole loop, and `live` is what is live at its end.
pub fn find(program: &Program, block: Block, live: Live) -> Option<Round> {
    let addresses = Induction::of(program, &[block]).addresses;
    let addresses = addresses.into_iter().map(|(site, address)| (site.index, address)).collect();
    let round = Round { pairs: vec![], checks: vec![], stores: vec![], addresses, scalars: vec![] };
    let mut finder = Finder { program, block, operands: Vec::new(), round };
    finder.trace_values(live)?;
    finder.pair_stores()?;
    finder.pair_checks()?;
    if finder.keeps_the_order_of_memory() { Some(finder.round) } else { None }
}

impl Finder<'_> {
    fn op(&self, index: usize) -> &Op {
        self.program.op_at(Site { block: self.block, index })
    }

    /// Fails if anything but a counter is carried out of the round.
    fn trace_values(&mut self, live: Live) -> Option<()> {
        let mut sources = BTreeMap::new();
        let mut holds_data = BTreeMap::new();
        for (index, inst) in self.program.blocks[self.block].insts.iter().enumerate() {
            let source_of = |operand: Operand| {
                let assigned = operand.var().and_then(|var| sources.get(&var).copied());
                assigned.unwrap_or(Source::Before(operand))
            };
            self.operands.push(inst.op.operands().map(source_of).collect());
            let mut read = inst.op.operands().filter_map(Operand::var);
            let reads_data = read.any(|var| holds_data.get(&var) == Some(&true));
            match inst.op {
                Op::Assign(var, expr) => {
                    let is_data = reads_data || matches!(expr, Expr::Load(_));
                    if !is_data {
                        self.round.scalars.push(index);
                    }
                    holds_data.insert(var, is_data);
                    match expr {
                        Expr::Copy(_) => sources.insert(var, self.operands[index][0]),
                        _ => sources.insert(var, Source::Computed(index)),
                    };
                }
                Op::Spend(_) if !reads_data => self.round.scalars.push(index),
                Op::Store { .. } | Op::Check { .. } => {}
                _ => return None,
            }
        }
        let carries_data = holds_data.iter().any(|(&var, &is_data)| is_data && live.contains(var));
        if carries_data { None } else { Some(()) }
    }

    /// How far the second instruction's address is past the first's, if that is a constant.
    fn distance(&self, first: usize, second: usize) -> Option<i64> {
        let addresses = &self.round.addresses;
        addresses.get(&second)?.minus(addresses.get(&first)?)?.as_constant()
    }

    fn pair_stores(&mut self) -> Option<()> {
        let is_store = |&index: &usize| matches!(self.op(index), Op::Store { .. });
        let mut unpaired: Vec<usize> = (0..self.operands.len()).filter(is_store).collect();
        while !unpaired.is_empty() {
            let one = unpaired.remove(0);
            let is_neighbour = |&other: &usize| matches!(self.distance(one, other), Some(1 | -1));
            let other = unpaired.remove(unpaired.iter().position(is_neighbour)?);
            let [first, second] =
                if self.distance(one, other)? == 1 { [one, other] } else { [other, one] };
            let pair = self.pair([self.operands[first][1], self.operands[second][1]])?;
            self.round.stores.push((first, pair));
        }
        if self.round.stores.is_empty() { None } else { Some(()) }
    }

    fn pair(&mut self, sources: [Source; 2]) -> Option<usize> {
        if let Some(known) = self.round.pairs.iter().position(|pair| pair.sources == sources) {
            return Some(known);
        }
        let (recipe, ty) = match sources {
            [Source::Before(first), Source::Before(second)] if first == second => {
                (Recipe::Repeat(first), self.program.type_of(first))
            }
            [Source::Computed(first), Source::Computed(second)] => {
                let ty = self.program.type_of(self.op(first).result()?);
                (self.recipe(first, second, ty)?, ty)
            }
            _ => return None,
        };
        self.round.pairs.push(Pair { sources, recipe, ty });
        Some(self.round.pairs.len() - 1)
    }

    fn recipe(&mut self, first: usize, second: usize, ty: Type) -> Option<Recipe> {
        let (&Op::Assign(_, one), &Op::Assign(_, other)) = (self.op(first), self.op(second)) else {
            return None;
        };
        let mut pair_operands =
            |which: usize| self.pair([self.operands[first][which], self.operands[second][which]]);
        match (one, other) {
            (Expr::Binary(op, ..), Expr::Binary(other_op, ..)) if op == other_op => {
                // Vectors of 64-bit integers have no quick product.
                let has_vector_form = match op {
                    BinaryOp::Add | BinaryOp::Sub => true,
                    BinaryOp::Mul | BinaryOp::Div(_) => ty == Type::Float,
                    _ => false,
                };
                if !has_vector_form {
                    return None;
                }
                Some(Recipe::Binary(op, pair_operands(0)?, pair_operands(1)?))
            }
            (Expr::Unary(UnaryOp::Sqrt, _), Expr::Unary(UnaryOp::Sqrt, _)) => {
                Some(Recipe::Sqrt(pair_operands(0)?))
            }
            (Expr::Load(_), Expr::Load(_)) if self.distance(first, second) == Some(1) => {
                Some(Recipe::Load(first))
            }
            _ => None,
        }
    }

    /// Each check must be of a float in some pair. Testing its partner as well does no harm.
    fn pair_checks(&mut self) -> Option<()> {
        for index in 0..self.operands.len() {
            let Op::Check { when, .. } = *self.op(index) else { continue };
            let (low, high) = match when {
                Condition::Outside(_, low, high) => (low as f64, high as f64),
                Condition::Compare(Comparison::Gt, _, bound) => {
                    (f64::NEG_INFINITY, bound.constant()?.as_float())
                }
                Condition::Compare(Comparison::Lt, _, bound) => {
                    (bound.constant()?.as_float(), f64::INFINITY)
                }
                Condition::Compare(..) => return None,
            };
            let subject = self.operands[index][0];
            let holds_subject =
                |pair: &Pair| pair.ty == Type::Float && pair.sources.contains(&subject);
            let check = (self.round.pairs.iter().position(holds_subject)?, low, high);
            if !self.round.checks.contains(&check) {
                self.round.checks.push(check);
            }
        }
        Some(())
    }

    /// The vectors are all loaded before any is stored. So no cell may be used after it is stored to.
    /// Where the distance between two addresses is not a constant, the code tests it as it runs.
    fn keeps_the_order_of_memory(&self) -> bool {
        let count = self.operands.len();
        let mut stores = (0..count).filter(|&index| matches!(self.op(index), Op::Store { .. }));
        stores.all(|store| (store + 1..count).all(|later| self.distance(store, later) != Some(0)))
    }
}
