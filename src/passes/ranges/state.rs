//! What is known at one point of a program, and how each instruction changes it.

use std::collections::BTreeSet;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::interval::Interval;
use super::memory::Contents;
use super::range::{EXACT, Range};
use super::relations::{Kind, Relation, Relations};
use crate::ir::analysis::Live;
use crate::ir::{BinaryOp, Condition, Expr, Op, Operand, Program, Service, Type, UnaryOp, Var};

/// What stays the same throughout one analysis.
pub struct Context {
    types: PrimaryMap<Var, Type>,
    /// Nothing is ever known about the other variables.
    is_followed: SecondaryMap<Var, bool>,
}

impl Context {
    pub fn new(program: &Program, followed: &[Var]) -> Self {
        let mut is_followed = SecondaryMap::new();
        for &var in followed {
            is_followed[var] = true;
        }
        let types = program.vars.keys().map(|var| program.type_of(var)).collect();
        Self { types, is_followed }
    }
}

#[derive(Clone)]
pub struct State {
    context: Rc<Context>,
    /// In the order of the variables. One that is not here may hold anything.
    ranges: Vec<(Var, Range)>,
    pub(super) relations: Relations,
}

impl State {
    pub fn initial(program: &Program, context: Rc<Context>) -> Self {
        let mut state = Self { context, ranges: Vec::new(), relations: Relations::default() };
        for (var, variable) in &program.vars {
            state.set(var.into(), Range::of(variable.initial));
        }
        state
    }

    /// The variables about which anything is known.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.ranges.iter().map(|&(var, _)| var)
    }

    fn position(&self, var: Var) -> Result<usize, usize> {
        self.ranges.binary_search_by_key(&var, |&(known, _)| known)
    }

    pub fn is_followed(&self, var: Var) -> bool {
        self.context.is_followed[var]
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Var(var) => self.context.types[var],
            Operand::Const(number) => Type::of(number),
        }
    }

    pub fn range(&self, operand: Operand) -> Range {
        match operand {
            Operand::Var(var) => match self.position(var) {
                Ok(index) => self.ranges[index].1,
                Err(_) => Range::any(self.context.types[var]),
            },
            Operand::Const(number) => Range::of(number),
        }
    }

    /// Whether `operand` is an integer, or a float that an integer could stand for.
    pub fn is_whole(&self, operand: Operand) -> bool {
        self.range(operand).whole().is_some()
    }

    /// The range of an operand that is whole.
    pub fn interval(&self, operand: Operand) -> Interval {
        self.range(operand).whole().unwrap_or(Interval::ALL)
    }

    /// The cells that `op` may use, if it uses memory. A string may be of any length.
    pub fn addresses(&self, op: &Op) -> Option<Interval> {
        match op {
            &Op::Store { address, .. } | &Op::Assign(_, Expr::Load(address)) => {
                Some(self.interval(address))
            }
            Op::Call { service: Service::ReadString | Service::WriteString, arguments, .. } => {
                Some(Interval::new(self.interval(arguments[0]).low, i64::MAX))
            }
            _ => None,
        }
    }

    /// The operand's value if that is known, and otherwise the operand.
    pub fn constant_or(&self, operand: Operand) -> Operand {
        match self.range(operand).as_number(self.type_of(operand)) {
            Some(number) => number.into(),
            None => operand,
        }
    }

    pub(super) fn set(&mut self, operand: Operand, range: Range) {
        if let Operand::Var(var) = operand
            && self.context.is_followed[var]
        {
            match self.position(var) {
                Ok(index) => self.ranges[index].1 = range,
                Err(index) => self.ranges.insert(index, (var, range)),
            }
        }
    }

    /// Moves past `op`. Returns false if execution cannot get past it.
    pub fn apply(&mut self, op: &Op, memory: &Contents) -> bool {
        if let Op::Check { when, .. } = *op {
            return self.assume(when, false).is_some();
        }
        let Some(var) = op.result() else { return true };
        let ty = self.type_of(var.into());
        let (range, relation) = match *op {
            Op::Assign(_, expr) => self.evaluate(var, expr, memory),
            Op::Afford { trips, .. } => {
                (Range::Whole(Interval::new(0, self.interval(trips).high.max(0))), None)
            }
            Op::Fuel(_) => (Range::Whole(Interval::NATURAL), None),
            Op::Call { service: Service::Read(request), .. } => {
                (Range::within(request.largest, ty), None)
            }
            _ => (Range::any(ty), None),
        };
        self.set(var.into(), range);
        // A float that is not followed is never known to be whole.
        let relation = if self.is_whole(var.into()) { relation } else { None };
        self.relations.replace(var, relation);
        true
    }

    /// The range of `expr`, and how `var` is related to its operands once it is assigned that.
    fn evaluate(&self, var: Var, expr: Expr, memory: &Contents) -> (Range, Option<Relation>) {
        let ty = self.type_of(var.into());
        match expr {
            Expr::Copy(a) => {
                (self.range(a), Some(Relation { var, kind: Kind::Sum, a, b: 0.into() }))
            }
            Expr::Load(address) => (memory.load(self.interval(address)).held_as(ty), None),
            Expr::Select(when, then, otherwise) => (self.select(when, then, otherwise), None),
            Expr::Unary(op, a) => (self.unary(op, a), None),
            Expr::Binary(op, a, b) => {
                if let Some(number) = op.of(self.constant_or(a), self.constant_or(b)).constant() {
                    return (Range::of(number), None);
                }
                if self.is_as_on_integers(op, a, b) {
                    let (interval, relation) = self.on_integers(var, op, a, b);
                    if ty == Type::Int || EXACT.contains(interval) {
                        return (Range::Whole(interval), relation);
                    }
                }
                let range = self.range(a).on_reals(op, self.range(b));
                let is_square = op == BinaryOp::Mul && a == b && range != Range::ANY_FLOAT;
                if is_square { (Range::real(0.0, range.bounds().1), None) } else { (range, None) }
            }
        }
    }

    fn select(&self, when: Condition, then: Operand, otherwise: Operand) -> Range {
        let mut choices = Vec::new();
        for (outcome, operand) in [(true, then), (false, otherwise)] {
            let mut state = self.clone();
            if state.assume(when, outcome).is_some() {
                choices.push(state.range(operand));
            }
        }
        choices.into_iter().reduce(Range::hull).unwrap_or(Range::any(self.type_of(then)))
    }

    fn unary(&self, op: UnaryOp, a: Operand) -> Range {
        if let Some(number) = op.of(self.constant_or(a)).constant() {
            return Range::of(number);
        }
        let (low, high) = self.range(a).bounds();
        match op {
            UnaryOp::ToFloat => self.range(a).held_as(Type::Float),
            UnaryOp::ToInt => Range::Whole(Interval::new(low as i64, high as i64)),
            UnaryOp::Sqrt => Range::real(low.sqrt(), high.sqrt()),
        }
    }

    /// Whether `a op b` is what it would be on integers, so long as it is not too large.
    pub fn is_as_on_integers(&self, op: BinaryOp, a: Operand, b: Operand) -> bool {
        if self.type_of(a) == Type::Int {
            return true;
        }
        let is_exact = match op {
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => true,
            // A float's remainder by 0 is NaN.
            BinaryOp::Rem(_) => {
                !self.interval(b).contains(Interval::point(0))
                    || self.relations.about(b, Kind::NotZero).is_some()
            }
            _ => false,
        };
        is_exact && self.is_whole(a) && self.is_whole(b)
    }

    fn on_integers(
        &self,
        var: Var,
        op: BinaryOp,
        a: Operand,
        b: Operand,
    ) -> (Interval, Option<Relation>) {
        let left = self.interval(a);
        let right = self.interval(b);
        let result = left.apply(op, right);
        let narrowed = |better: Interval| result.meet(better).unwrap_or(result);
        let relation = |kind, a, b| Some(Relation { var, kind, a, b });
        match op {
            BinaryOp::Add if left.plus(right).is_some() => (result, relation(Kind::Sum, a, b)),
            BinaryOp::Sub if left.minus(right).is_some() => {
                (narrowed(self.difference(a, b)), relation(Kind::Difference, a, b))
            }
            BinaryOp::Div(_) => (result, relation(Kind::Quotient, a, b)),
            BinaryOp::Mul | BinaryOp::MulSaturating => {
                if let Some(division) = self.division_undone(a, b).or(self.division_undone(b, a)) {
                    let up_to_dividend = self.interval(division.a).hull(Interval::point(0));
                    (narrowed(up_to_dividend), relation(Kind::Multiple, division.a, division.b))
                } else if a == b && left.times(right).is_some() {
                    (narrowed(Interval::NATURAL), None)
                } else {
                    (result, None)
                }
            }
            _ => (result, None),
        }
    }

    /// The division that gave `quotient`, if it was by `factor`.
    fn division_undone(&self, quotient: Operand, factor: Operand) -> Option<Relation> {
        let division = self.relations.about(quotient, Kind::Quotient)?;
        if division.b == factor { Some(division) } else { None }
    }

    /// What the relations say about `a - b`.
    fn difference(&self, a: Operand, b: Operand) -> Interval {
        let negated = |interval| Interval::point(0).minus(interval).unwrap_or(Interval::ALL);
        let mut known = Interval::ALL;
        let mut learn = |fact: Interval| known = known.meet(fact).unwrap_or(known);
        if let Some(remainder) = self.remainder(a, b) {
            learn(remainder);
        }
        if let Some(remainder) = self.remainder(b, a) {
            learn(negated(remainder));
        }
        if let Some(gap) = self.relations.gap(a, b) {
            learn(Interval::new(self.interval(gap).low, i64::MAX));
        }
        if let Some(gap) = self.relations.gap(b, a) {
            learn(Interval::new(i64::MIN, -self.interval(gap).low));
        }
        if let Some(reversed) = self.relations.result_of(Kind::Difference, b, a) {
            learn(negated(self.interval(reversed.into())));
        }
        known
    }

    /// The range of `dividend - multiple`, if that is a remainder.
    fn remainder(&self, dividend: Operand, multiple: Operand) -> Option<Interval> {
        let relation = self.relations.about(multiple, Kind::Multiple)?;
        if relation.a != dividend {
            return None;
        }
        Some(self.interval(dividend).remainder(self.interval(relation.b)))
    }

    /// The operands of the subtraction that gave `operand`, if it did not wrap and was not kept.
    pub fn as_difference(&self, operand: Operand) -> Option<(Operand, Operand)> {
        if self.relations.copy_of(operand).is_some() {
            return None;
        }
        let relation = self.relations.about(operand, Kind::Difference)?;
        Some((relation.a, relation.b))
    }

    /// Gets ready for a place where paths meet, at which only these variables are `live`. Dropping the
    /// others keeps a state small, however many variables the rest of the program has.
    pub fn at_join(mut self, live: Live) -> Self {
        self.ranges.retain(|&(var, _)| live.contains(var));
        self.relations = Relations::default();
        self
    }

    /// Takes in another way of getting here. Returns whether that changed anything.
    pub fn join(&mut self, other: &Self) -> bool {
        self.grow(other, |_, known, new| known.hull(new))
    }

    /// Like `join`, but only for some of the variables.
    pub fn join_some(&mut self, other: &Self, vars: &BTreeSet<Var>) {
        self.grow(
            other,
            |var, known, new| if vars.contains(&var) { known.hull(new) } else { known },
        );
    }

    /// Like `join`, but a bound that moves goes on to the next threshold.
    pub fn widen(&mut self, other: &Self, thresholds: &[i64]) -> bool {
        self.grow(other, |var, known, new| known.widen(new, thresholds, other.type_of(var.into())))
    }

    /// Uses `combine` on each range that does not hold the other state's.
    fn grow(&mut self, other: &Self, combine: impl Fn(Var, Range, Range) -> Range) -> bool {
        self.relations = Relations::default();
        let mut has_changed = false;
        for (var, known) in &mut self.ranges {
            let new = other.range((*var).into());
            if !known.contains(new) {
                *known = combine(*var, *known, new);
                has_changed = true;
            }
        }
        has_changed
    }
}
