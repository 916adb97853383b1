//! What is known at one point of a program, and how each instruction changes it.
//!
//! An accumulator machine compares by subtracting, and takes a remainder by dividing, multiplying and
//! subtracting. Intervals alone would miss both, so a state also remembers a few recent *relations*.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::interval::Interval;
use crate::ir::{
    BinaryOp, Block, Comparison, Condition, Expr, Number, Op, Operand, Program, Service,
    Terminator, Type, Var,
};

const MOST_RELATIONS: usize = 12;

/// What stays the same throughout one analysis.
pub struct Context {
    types: PrimaryMap<Var, Type>,
    followed: Vec<Var>,
    index: SecondaryMap<Var, Option<usize>>,
    /// What any cell of an integer memory is supposed to hold.
    memory: Interval,
}

impl Context {
    pub fn new(program: &Program, followed: &[Var], memory: Interval) -> Self {
        let mut index = SecondaryMap::new();
        followed.iter().enumerate().for_each(|(place, &var)| index[var] = Some(place));
        let types = program.vars.keys().map(|var| program.type_of(var)).collect();
        let memory = if program.memory.ty == Type::Int { memory } else { Interval::ALL };
        Self { types, followed: followed.to_vec(), index, memory }
    }
}

/// `var` is `kind` of `a` and `b`, exactly: nothing wrapped.
#[derive(Clone, Copy)]
struct Relation {
    var: Var,
    kind: Kind,
    a: Operand,
    b: Operand,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A copy is a sum with 0.
    Sum,
    Difference,
    Quotient,
    /// `a / b * b`.
    Multiple,
    /// Not an equation: `var` is at least `a + b`, as a test has shown.
    AtLeast,
}

/// A float is either a known constant, kept as a point at its bits, or [`Interval::ALL`].
#[derive(Clone)]
pub struct State<'a> {
    context: &'a Context,
    intervals: Vec<Interval>,
    relations: Vec<Relation>,
}

fn bits(number: Number) -> Interval {
    Interval::point(number.to_bits() as i64)
}

impl<'a> State<'a> {
    /// `None` if memory starts with something that the context does not allow.
    pub fn initial(program: &Program, context: &'a Context) -> Option<Self> {
        let intervals =
            context.followed.iter().map(|&var| bits(program.vars[var].initial)).collect();
        let is_allowed =
            program.memory.cells.iter().all(|&cell| context.memory.contains(bits(cell)));
        is_allowed.then_some(Self { context, intervals, relations: Vec::new() })
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Var(var) => self.context.types[var],
            Operand::Const(number) => Type::of(number),
        }
    }

    pub fn interval(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Var(var) => {
                self.context.index[var].map_or(Interval::ALL, |index| self.intervals[index])
            }
            Operand::Const(number) => bits(number),
        }
    }

    pub fn constant_or(&self, operand: Operand) -> Operand {
        let point = self.interval(operand).as_point();
        point.map_or(operand, |point| self.type_of(operand).decode(point as u64).into())
    }

    fn set(&mut self, operand: Operand, interval: Interval) {
        if let Some(index) = operand.var().and_then(|var| self.context.index[var]) {
            self.intervals[index] = interval;
        }
    }

    pub fn respects_memory(&self, op: &Op) -> bool {
        !matches!(op, Op::Store { value, .. } if !self.context.memory.contains(self.interval(*value)))
    }

    /// Moves past `op`. Returns false if execution cannot get past it.
    pub fn apply(&mut self, op: &Op) -> bool {
        let (interval, relation) = match *op {
            Op::Check { when, .. } => return self.assume(when, false).is_some(),
            Op::Assign(var, expr) => self.evaluate(var, expr),
            Op::Afford { trips, .. } => (Interval::new(0, self.interval(trips).high.max(0)), None),
            Op::Call { service: Service::Read(request), .. } if !request.is_float => {
                (Interval::new(-request.largest, request.largest), None)
            }
            Op::Call { .. }
            | Op::Store { .. }
            | Op::Step(_)
            | Op::StepEither { .. }
            | Op::Locate(_) => (Interval::ALL, None),
        };
        if let Some(var) = op.result() {
            self.set(var.into(), interval);
            self.replace_relations(var, relation);
        }
        true
    }

    /// `var` has been assigned. What was known of its old value lives on in a copy, if it has one.
    fn replace_relations(&mut self, var: Var, new: Option<Relation>) {
        let heir = self.copy_of(var.into());
        let inherit = |mut relation: Relation| {
            for operand in [&mut relation.a, &mut relation.b] {
                if *operand == var.into() {
                    *operand = heir.filter(|&heir| heir != relation.var)?.into();
                }
            }
            Some(relation)
        };
        self.relations.retain_mut(|relation| {
            let inherited = inherit(*relation).filter(|_| relation.var != var);
            inherited.map(|inherited| *relation = inherited).is_some()
        });
        new.and_then(inherit).into_iter().for_each(|relation| self.remember(relation));
    }

    fn remember(&mut self, relation: Relation) {
        if self.relations.len() == MOST_RELATIONS {
            self.relations.remove(0);
        }
        self.relations.push(relation);
    }

    fn copy_of(&self, operand: Operand) -> Option<Var> {
        let is_copy = |it: &&Relation| (it.kind, it.a, it.b) == (Kind::Sum, operand, 0.into());
        self.relations.iter().find(is_copy).map(|copy| copy.var)
    }

    /// The operands of the subtraction that gave `operand`, if it did not wrap and was not kept.
    pub fn as_difference(&self, operand: Operand) -> Option<(Operand, Operand)> {
        if self.copy_of(operand).is_some() {
            return None;
        }
        self.relation(operand, Kind::Difference).map(|relation| (relation.a, relation.b))
    }

    fn evaluate(&self, var: Var, expr: Expr) -> (Interval, Option<Relation>) {
        let relation = |kind, a, b| Some(Relation { var, kind, a, b });
        let is_int = self.type_of(var.into()) == Type::Int;
        let (op, a, b) = match expr {
            Expr::Copy(a) => {
                return (self.interval(a), relation(Kind::Sum, a, 0.into()).filter(|_| is_int));
            }
            Expr::Load(_) => return (self.context.memory, None),
            Expr::Select(when, then, otherwise) if is_int => {
                let chosen = |outcome, operand| {
                    let mut state = self.clone();
                    state.assume(when, outcome).map(|()| state.interval(operand))
                };
                let both = chosen(true, then).into_iter().chain(chosen(false, otherwise));
                return (both.reduce(Interval::hull).unwrap_or(Interval::ALL), None);
            }
            Expr::Select(..) => return (Interval::ALL, None),
            Expr::Unary(op, a) => {
                return (op.of(self.constant_or(a)).constant().map_or(Interval::ALL, bits), None);
            }
            Expr::Binary(op, a, b) => (op, a, b),
        };
        match op.of(self.constant_or(a), self.constant_or(b)).constant() {
            Some(constant) => return (bits(constant), None),
            None if !is_int => return (Interval::ALL, None),
            None => {}
        }

        let (left, right) = (self.interval(a), self.interval(b));
        let result = left.apply(op, right);
        let narrowed = |better: Interval| result.meet(better).unwrap_or(result);
        match op {
            BinaryOp::Add if left.plus(right).is_some() => (result, relation(Kind::Sum, a, b)),
            BinaryOp::Sub if left.minus(right).is_some() => {
                (narrowed(self.difference(a, b)), relation(Kind::Difference, a, b))
            }
            BinaryOp::Div(_) => (result, relation(Kind::Quotient, a, b)),
            BinaryOp::Mul | BinaryOp::MulSaturating => {
                let undoes = |quotient, factor| {
                    self.relation(quotient, Kind::Quotient).filter(|it| it.b == factor)
                };
                match undoes(a, b).or_else(|| undoes(b, a)) {
                    Some(it) => (
                        narrowed(self.interval(it.a).hull(Interval::point(0))),
                        relation(Kind::Multiple, it.a, it.b),
                    ),
                    None if a == b && left.times(right).is_some() => {
                        (narrowed(Interval::NATURAL), None)
                    }
                    None => (result, None),
                }
            }
            _ => (result, None),
        }
    }

    fn relation(&self, operand: Operand, kind: Kind) -> Option<Relation> {
        self.relations.iter().find(|it| operand == it.var.into() && it.kind == kind).copied()
    }

    /// What the relations say about `a - b`.
    fn difference(&self, a: Operand, b: Operand) -> Interval {
        let negated = |interval| Interval::point(0).minus(interval);
        let remainder = |whole: Operand, multiple| {
            let relation = self.relation(multiple, Kind::Multiple).filter(|it| it.a == whole)?;
            Some(self.interval(whole).remainder(self.interval(relation.b)))
        };
        let reversed =
            self.relations.iter().find(|it| it.kind == Kind::Difference && (it.a, it.b) == (b, a));
        let reversed = reversed.and_then(|it| negated(self.interval(it.var.into())));
        let excess = |larger: Operand, smaller| {
            let is_about_them = |it: &&Relation| {
                (it.kind, it.a) == (Kind::AtLeast, smaller) && larger == it.var.into()
            };
            let gap = self.interval(self.relations.iter().rfind(is_about_them)?.b);
            Some(Interval::new(gap.low, i64::MAX))
        };
        // Not `negated`, which would leave out the most negative difference.
        let shortfall = excess(b, a).map(|excess| Interval::new(i64::MIN, -excess.low));
        let facts =
            [remainder(a, b), remainder(b, a).and_then(negated), excess(a, b), shortfall, reversed];
        facts
            .into_iter()
            .flatten()
            .fold(Interval::ALL, |known, fact| known.meet(fact).unwrap_or(known))
    }

    pub fn outcome(&self, condition: Condition) -> Option<bool> {
        [true, false]
            .into_iter()
            .find(|&outcome| self.clone().assume(condition, !outcome).is_none())
    }

    /// Narrows the state to where `condition` has this `outcome`. `None` if it cannot have it.
    fn assume(&mut self, condition: Condition, outcome: bool) -> Option<()> {
        if self.type_of(condition.subject()) == Type::Float {
            let folded = match condition {
                Condition::Compare(test, a, b) => test.of(self.constant_or(a), self.constant_or(b)),
                Condition::Outside(a, low, high) => {
                    Condition::Outside(self.constant_or(a), low, high)
                }
            };
            return (folded.constant() != Some(!outcome)).then_some(());
        }
        match condition {
            Condition::Compare(test, a, b) => {
                let test = if outcome { test } else { test.negated() };
                let (left, right) = self.interval(a).assuming(test, self.interval(b))?;
                self.narrow(a, Some(left))?;
                self.narrow(b, Some(right))?;
                self.compare_difference(test, a, b)?;
            }
            Condition::Outside(a, low, high) => {
                let bounds = Interval::new(low, high);
                self.narrow(
                    a,
                    Some(if outcome { self.interval(a).outside(bounds)? } else { bounds }),
                )?;
            }
        }
        self.follow_relations()
    }

    /// Notes what `a test b` says about `a - b`, whether that was computed already or is yet to be.
    fn compare_difference(&mut self, test: Comparison, a: Operand, b: Operand) -> Option<()> {
        let (Operand::Var(left), Operand::Var(right)) = (a, b) else { return Some(()) };
        let is_difference = |it: &&Relation| (it.kind, it.a, it.b) == (Kind::Difference, a, b);
        if let Some(difference) = self.relations.iter().find(is_difference).map(|it| it.var.into())
        {
            let (narrowed, _) = self.interval(difference).assuming(test, Interval::point(0))?;
            self.narrow(difference, Some(narrowed))?;
        }
        let (var, smaller, gap) = match test {
            Comparison::Gt => (left, b, 1),
            Comparison::Ge => (left, b, 0),
            Comparison::Lt => (right, a, 1),
            Comparison::Le => (right, a, 0),
            Comparison::Eq | Comparison::Ne => return Some(()),
        };
        self.remember(Relation { var, kind: Kind::AtLeast, a: smaller, b: gap.into() });
        Some(())
    }

    fn narrow(&mut self, operand: Operand, bounds: Option<Interval>) -> Option<()> {
        self.set(operand, self.interval(operand).meet(bounds.unwrap_or(Interval::ALL))?);
        Some(())
    }

    /// Passes news about a result back to its operands, newest first, and then forward again.
    fn follow_relations(&mut self) -> Option<()> {
        let count = self.relations.len();
        for index in (0..count).rev().chain(0..count) {
            let Relation { var, kind, a, b } = self.relations[index];
            let (sum, x, y) = match kind {
                Kind::Sum => (var.into(), a, b),
                Kind::Difference => (a, var.into(), b),
                Kind::Quotient | Kind::Multiple | Kind::AtLeast => continue,
            };
            self.narrow(x, self.interval(sum).minus(self.interval(y)))?;
            self.narrow(y, self.interval(sum).minus(self.interval(x)))?;
            self.narrow(sum, self.interval(x).plus(self.interval(y)))?;
        }
        Some(())
    }

    /// The state along each edge that can be taken.
    pub fn successors(self, end: &Terminator) -> Vec<(Block, Self)> {
        let along = |target, when, outcome| {
            let mut state = self.clone();
            state.assume(when, outcome).map(|()| (target, state))
        };
        match *end {
            Terminator::Branch { when, then, otherwise } => {
                along(then, when, true).into_iter().chain(along(otherwise, when, false)).collect()
            }
            Terminator::Switch { value, ref cases, default } => {
                let case =
                    |&(case, target)| along(target, Condition::Outside(value, case, case), false);
                cases.iter().filter_map(case).chain([(default, self.clone())]).collect()
            }
            Terminator::Jump(target) => vec![(target, self)],
            Terminator::Halt { .. } | Terminator::Fault(_) => Vec::new(),
        }
    }

    pub fn without_relations(self) -> Self {
        Self { relations: Vec::new(), ..self }
    }

    /// Takes in another way of getting here, widening if there are `thresholds`. Returns whether that
    /// was news.
    pub fn join(&mut self, other: &Self, thresholds: Option<&[i64]>) -> bool {
        let mut changed = false;
        for ((known, &new), &var) in
            self.intervals.iter_mut().zip(&other.intervals).zip(&self.context.followed)
        {
            if !known.contains(new) {
                changed = true;
                *known = match (self.context.types[var], thresholds) {
                    (Type::Float, _) => Interval::ALL,
                    (Type::Int, Some(thresholds)) => known.widen(new, thresholds),
                    (Type::Int, None) => known.hull(new),
                };
            }
        }
        changed
    }
}
