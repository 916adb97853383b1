//! Writes the code in front of a loop that decides how many trips the fast copy may make.
//!
//! A value that moves by the same stride in each trip is within its bounds all along if it is so in
//! the first trip and the last.

use super::plan::{LARGE, Limit, Plan};
use crate::ir::analysis::Polynomial;
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Condition, Number, Op, Operand, Program, Var, Width,
};
use crate::passes::ranges::Interval;

/// Nothing that a guard divides is negative.
const DIVIDE: BinaryOp = BinaryOp::Div(Width::U63);

/// All the guards of a program work in the same few variables.
#[derive(Clone, Copy)]
pub struct Variables {
    /// How many trips are safe, and then how many rounds of the fast loop are left.
    trips: Var,
    /// The counter's value at the start of the last round that is safe.
    last: Var,
    value: Var,
    stride: Var,
    term: Var,
    room: Var,
}

impl Variables {
    pub fn add_to(program: &mut Program) -> Self {
        let mut add = |name| program.add_var(name, Number::Int(0));
        Self {
            trips: add("trips"),
            last: add("last"),
            value: add("first"),
            stride: add("stride"),
            term: add("term"),
            room: add("room"),
        }
    }
}

/// What makes the fast loop hand over to the careful one.
#[derive(Clone, Copy)]
pub enum Stop {
    /// The counter has gone past the variable `last`.
    Past { counter: Var, is_rising: bool },
    /// The variable `trips` has counted the rounds down to 0.
    AfterRounds,
    /// There is less fuel than this, which is the most that a round can take.
    LowOnFuel(i64),
}

impl Stop {
    /// Writes the end of a round. Gives the condition for going round again, if there is one.
    pub fn after_round(self, builder: &mut Builder, vars: Variables) -> Option<Condition> {
        match self {
            Self::Past { counter, is_rising: true } => Some(Comparison::Le.of(counter, vars.last)),
            Self::Past { counter, is_rising: false } => Some(Comparison::Ge.of(counter, vars.last)),
            Self::AfterRounds => {
                builder.assign(vars.trips, BinaryOp::Sub.of(vars.trips, 1));
                Some(Comparison::Ne.of(vars.trips, 0))
            }
            Self::LowOnFuel(0) => None,
            Self::LowOnFuel(steps) => {
                builder.emit(Op::Fuel(vars.room));
                Some(Comparison::Ge.of(vars.room, steps))
            }
        }
    }
}

pub struct Guard<'a> {
    pub builder: Builder<'a>,
    pub vars: Variables,
    /// The header of the loop that keeps all its tests.
    pub careful: Block,
    /// The fast loop makes this many trips in one *round*.
    pub trips_in_round: i64,
}

impl Guard<'_> {
    pub fn require(&mut self, condition: Condition, outcome: bool) {
        if outcome {
            let rest = self.builder.block("guard");
            self.builder.branch(condition, rest, self.careful);
            self.builder.switch_to(rest);
        } else {
            self.builder.leave_if(condition, self.careful);
        }
    }

    /// Tests the plan's limits, and gives the way to tell when the fast loop must stop.
    pub fn test_limits(&mut self, plan: &Plan, most_steps_in_trip: i64) -> Stop {
        if !plan.is_counted() {
            // Nothing moves, so one test is enough.
            for limit in &plan.limits {
                self.first_value(limit, limit.allowed);
            }
            let stop = Stop::LowOnFuel(most_steps_in_trip * self.trips_in_round);
            if let Some(has_fuel) = stop.after_round(&mut self.builder, self.vars) {
                self.require(has_fuel, true);
            }
            return stop;
        }

        let Variables { trips, room, .. } = self.vars;
        self.builder.copy(trips, LARGE);
        for limit in plan.limits.iter().filter(|limit| limit.bounds_the_trips()) {
            self.stop_at(limit);
            if limit.is_exit {
                self.require(Comparison::Lt.of(trips, self.trips_in_round), false);
            }
        }
        if most_steps_in_trip > 0 {
            // Dividing by a power of two is quicker, and errs on the safe side.
            let steps = (most_steps_in_trip as u64).next_power_of_two() as i64;
            self.builder.emit(Op::Fuel(room));
            self.builder.assign(room, DIVIDE.of(room, steps));
            self.builder.assign(trips, BinaryOp::Min.of(trips, room));
        }
        self.require(Comparison::Lt.of(trips, self.trips_in_round), false);
        for limit in plan.limits.iter().filter(|limit| !limit.bounds_the_trips()) {
            self.test_first_and_last(limit);
        }
        self.choose_stop(plan)
    }

    /// Watching one of the loop's own counters costs less than counting the rounds.
    fn choose_stop(&mut self, plan: &Plan) -> Stop {
        let trips = self.vars.trips;
        for limit in plan.limits.iter().filter(|limit| limit.moves()) {
            if let (Some(counter), Some(stride)) =
                (limit.value.as_var(), limit.stride.as_constant())
            {
                self.builder.assign(trips, BinaryOp::Sub.of(trips, self.trips_in_round));
                self.builder.assign(trips, BinaryOp::Mul.of(trips, stride));
                self.builder.assign(self.vars.last, BinaryOp::Add.of(counter, trips));
                return Stop::Past { counter, is_rising: stride > 0 };
            }
        }
        self.builder.assign(trips, DIVIDE.of(trips, self.trips_in_round));
        Stop::AfterRounds
    }

    /// Lowers `trips` to the number in which the limit is kept.
    fn stop_at(&mut self, limit: &Limit) {
        let Variables { trips, room, stride, .. } = self.vars;
        // If the stride is unknown, the value is taken to be moving towards its nearer bound.
        let is_rising = match limit.stride.as_constant() {
            Some(stride) => stride > 0,
            None => limit.allowed.high < -limit.allowed.low,
        };
        // From here on, a falling value is turned round, and so rises.
        let mut limit = limit.clone();
        if !is_rising {
            limit.value.negate();
            limit.stride.negate();
            limit.allowed = Interval::new(-limit.allowed.high, -limit.allowed.low);
        }
        let mut distance = limit.value.clone();
        distance.negate();
        distance.constant = limit.allowed.high;

        if limit.stride.as_constant() == Some(1) {
            // A value that is past its bound already gives no trips, so it only has to be not huge.
            self.first_value(&limit, Interval::new(limit.allowed.low, 4 * LARGE));
            distance.constant += 1;
            let distance = self.work_out(&distance, room);
            return self.builder.assign(trips, BinaryOp::Min.of(trips, distance));
        }
        let speed = self.work_out(&limit.stride, stride);
        self.first_value(&limit, limit.allowed);
        let distance = self.work_out(&distance, room);
        if speed.var().is_some() {
            self.require(Condition::Outside(speed, 1, LARGE / self.trips_in_round), false);
            // A short loop is spared the division.
            let round = self.vars.term;
            self.builder.assign(round, BinaryOp::Mul.of(speed, self.trips_in_round));
            self.require(Comparison::Lt.of(distance, round), false);
        }
        self.builder.assign(room, DIVIDE.of(distance, speed));
        self.builder.assign(room, BinaryOp::Add.of(room, 1));
        self.builder.assign(trips, BinaryOp::Min.of(trips, room));
    }

    fn test_first_and_last(&mut self, limit: &Limit) {
        let Variables { trips, room: last, stride, .. } = self.vars;
        let first = self.first_value(limit, limit.allowed);
        if limit.moves() {
            let stride = self.work_out(&limit.stride, stride);
            self.builder.assign(last, BinaryOp::Sub.of(trips, 1));
            self.builder.assign(last, BinaryOp::MulSaturating.of(last, stride));
            self.require(Condition::Outside(last.into(), -LARGE, LARGE), false);
            self.builder.assign(last, BinaryOp::Add.of(last, first));
            self.require_within(last.into(), limit.allowed);
        }
    }

    /// Works out the limit's value in the first trip, and tests it.
    fn first_value(&mut self, limit: &Limit, allowed: Interval) -> Operand {
        let first = self.work_out(&limit.value, self.vars.value);
        self.require_within(first, allowed);
        first
    }

    fn require_within(&mut self, value: Operand, allowed: Interval) {
        self.require(Condition::Outside(value, allowed.low, allowed.high), false);
    }

    /// Uses `result` if there is anything to compute.
    fn work_out(&mut self, polynomial: &Polynomial, result: Var) -> Operand {
        if let Some(var) = polynomial.as_var() {
            return var.into();
        }
        let term = self.vars.term;
        let mut sum = Operand::from(0);
        // Starting with a positive term spares a subtraction from 0.
        let mut terms: Vec<_> = polynomial.factors.iter().collect();
        terms.sort_by_key(|&(_, &factor)| factor < 0);
        let is_all_negative = terms.first().is_none_or(|&(_, &factor)| factor < 0);
        if is_all_negative {
            sum = polynomial.constant.into();
        }
        for (&(first, second), &factor) in terms {
            self.builder
                .assign(term, BinaryOp::Mul.of(first, second.map_or(1.into(), Operand::Var)));
            if factor == -1 {
                self.builder.assign(result, BinaryOp::Sub.of(sum, term));
            } else {
                self.builder.assign(term, BinaryOp::Mul.of(term, factor));
                self.builder.assign(result, BinaryOp::Add.of(sum, term));
            }
            sum = result.into();
        }
        if !is_all_negative {
            self.builder.assign(result, BinaryOp::Add.of(sum, polynomial.constant));
        }
        sum
    }
}
