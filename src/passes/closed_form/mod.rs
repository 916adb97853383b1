//! Closed forms: a loop that only adds and subtracts does nearly all its trips at once.
//!
//! The loop is kept. After a few ordinary trips, new code on the way back to the header calculates
//! how many more are sure to pass every test, which covers the loop's own exit, overflow checks and
//! the step limit alike. It moves the variables on by one trip fewer than that. The loop then runs
//! the last whole trip, which redoes its stores and temporaries, and then whatever ends it. So there
//! is no second version of any fault, and an estimate that is too low only means another go.

mod linear;
mod trip;

use super::Budget;
use super::copy::add_trips;
use crate::ir::analysis::{Flow, Loops};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Condition, Number, Op, Operand, Program, UnaryOp, Var,
};
use linear::{LARGEST_VARIABLE, Linear};
use trip::{LoopTest, Trip};

/// A loop that ends within these few trips never pays for the calculation.
const ORDINARY_TRIPS: usize = 4;
/// Nor does one with fewer than these still to go, and as many again for each division it takes.
const FEWEST_SKIPPED: i64 = 16;
const LARGEST_LOOP: usize = 60;

/// How far one skip may move a variable. With [`LARGEST_VARIABLE`], this keeps all sums from wrapping.
const LARGEST_MOVE: i64 = 4 * LARGEST_VARIABLE;
/// Where a variable grows with the square of the trips, this keeps the square small enough.
const MOST_QUADRATIC_TRIPS: i64 = 1 << 27;

pub fn skip_trips(program: &mut Program) {
    let loops = Loops::of(&Flow::of(program));
    let mut budget = Budget::of(program);
    let mut chosen = Vec::new();
    for found in loops.worth_copying(program) {
        let size = program.size_of(loops.blocks(found));
        if size <= LARGEST_LOOP
            && let Some(trip) = Trip::of(program, &loops, found)
            && budget.take(ORDINARY_TRIPS * size)
        {
            chosen.push((found, trip));
        }
    }
    for (found, trip) in chosen {
        let at = program.blocks[found.header].end_at;
        let builder = Builder::new(program, "skip_trips", at);
        let start = builder.current();
        Skip { builder, header: found.header }.emit(&trip);
        super::set_aside(program, start, "Many trips at once, calculated by closed-form");
        let name = "More trips of the loop, copied by closed-form";
        add_trips(program, loops.blocks(found), ORDINARY_TRIPS - 1, start, name);
        program.blocks[found.header].is_settled = true;
    }
}

struct Skip<'a> {
    builder: Builder<'a>,
    header: Block,
}

impl Skip<'_> {
    fn emit(&mut self, trip: &Trip) {
        self.give_up_if_nearly_done(trip);
        for &var in &trip.vars {
            self.give_up_if(Condition::Outside(var.into(), -LARGEST_VARIABLE, LARGEST_VARIABLE));
        }
        let is_quadratic = trip.moves.iter().any(|(_, motion)| !motion.acceleration.is_zero());
        let trips = self.builder.program.add_var("trips", Number::Int(0));
        self.builder.copy(trips, if is_quadratic { MOST_QUADRATIC_TRIPS } else { i64::MAX });
        for test in &trip.tests {
            self.limit_trips(trips, test);
        }
        // No test will ever end this loop, and nothing is gained by being stuck faster.
        self.give_up_if(Comparison::Eq.of(trips, i64::MAX));

        // All the moves are calculated from the old values, before any is made.
        let mut rates = Vec::new();
        for (var, motion) in &trip.moves {
            rates.push((
                *var,
                self.value("rate", &motion.speed),
                self.value("growth", &motion.acceleration),
            ));
        }
        let pairs = if is_quadratic { self.pairs(trips) } else { 0.into() };
        for &(_, speed, acceleration) in &rates {
            self.bounded_product(speed, trips.into());
            self.bounded_product(acceleration, pairs);
        }
        if trip.steps > 0 {
            self.builder.emit(Op::Afford {
                result: trips,
                trips: trips.into(),
                steps_each: trip.steps,
            });
        }
        let pairs = if is_quadratic { self.pairs(trips) } else { 0.into() };
        for (var, speed, acceleration) in rates {
            for (rate, times) in [(speed, trips.into()), (acceleration, pairs)] {
                if rate != 0.into() {
                    let distance = self.compute("distance", BinaryOp::Mul, rate, times);
                    self.builder.assign(var, BinaryOp::Add.of(var, distance));
                }
            }
        }
        self.builder.jump(self.header);
    }

    /// A short loop comes here every few trips, so this must be quick. If `ranges` can tell that the
    /// loop is always short, the whole calculation goes.
    fn give_up_if_nearly_done(&mut self, trip: &Trip) {
        let Some(nearest) = trip.tests.first().filter(|test| test.fall.acceleration.is_zero())
        else {
            return;
        };
        let divisions = trip.tests.iter().filter(|test| test.fall.speed.as_constant().is_none());
        let fewest = FEWEST_SKIPPED * (1 + divisions.count().min(3) as i64);
        if let Some(fall) = nearest.fall.speed.as_constant() {
            let (gap, reach) = (self.value("gap", &nearest.value), fall * fewest);
            let is_far = if nearest.is_nonzero {
                Condition::Outside(gap, reach.min(0), reach.max(0))
            } else {
                Comparison::Gt.of(gap, reach)
            };
            let far = self.builder.block("skip_trips");
            self.builder.branch(is_far, far, self.header);
            self.builder.switch_to(far);
        } else {
            let (gap, fall, _) = self.distance_to(nearest);
            let worthwhile = self.compute("worthwhile", BinaryOp::Mul, fall, fewest);
            self.give_up_if(Comparison::Lt.of(gap, worthwhile));
        }
    }

    /// How far the test is from failing, how much closer the next trip brings it, and how much more
    /// than that each trip after.
    fn distance_to(&mut self, test: &LoopTest) -> (Operand, Operand, Operand) {
        let mut gap = self.value("gap", &test.value);
        let mut fall = self.value("fall", &test.fall.speed);
        let mut steepening = self.value("steepening", &test.fall.acceleration);
        if test.is_nonzero {
            // Whichever side of zero it is on, it is safe while it stays there.
            let at_least = self.compute("sign", BinaryOp::Max, gap, -1);
            let sign = self.compute("sign", BinaryOp::Min, at_least, 1);
            let size = self.compute("gap", BinaryOp::Mul, gap, sign);
            gap = self.compute("gap", BinaryOp::Sub, size, 1);
            fall = self.compute("fall", BinaryOp::Mul, fall, sign);
            steepening = self.compute("steepening", BinaryOp::Mul, steepening, sign);
        }
        (gap, fall, steepening)
    }

    /// Lowers `trips` so that the test still passes in the trip after that many.
    fn limit_trips(&mut self, trips: Var, test: &LoopTest) {
        let (gap, mut fall, mut steepening) = self.distance_to(test);
        if !test.fall.acceleration.is_zero() {
            // Take the steepest fall in the stretch for all of it, and keep the stretch short enough
            // for that to be a fair estimate.
            steepening = self.compute("steepening", BinaryOp::Max, steepening, 0);
            let square = self.compute("square", BinaryOp::Fits, gap, steepening);
            let root = self.builder.program.add_var("root", Number::Float(0.0));
            let stretch = self.builder.program.add_var("stretch", Number::Int(0));
            self.builder.assign(root, UnaryOp::ToFloat.of(square));
            self.builder.assign(root, UnaryOp::Sqrt.of(root));
            self.builder.assign(stretch, UnaryOp::ToInt.of(root));
            self.builder.assign(trips, BinaryOp::Min.of(trips, stretch));
            let extra = self.bounded_product(steepening, trips.into());
            fall = self.compute("fall", BinaryOp::Add, fall, extra);
        }
        let safe = self.compute("safe", BinaryOp::Fits, gap, fall);
        self.builder.assign(trips, BinaryOp::Min.of(trips, safe));
    }

    /// 0 + 1 + ... + (trips - 1).
    fn pairs(&mut self, trips: Var) -> Operand {
        let fewer = self.compute("pairs", BinaryOp::Sub, trips, 1);
        let twice = self.compute("pairs", BinaryOp::Mul, fewer, trips);
        self.compute("pairs", BinaryOp::DIV, twice, 2)
    }

    fn bounded_product(&mut self, a: Operand, b: Operand) -> Operand {
        if a == 0.into() {
            return a;
        }
        let product = self.compute("distance", BinaryOp::MulSaturating, a, b);
        self.give_up_if(Condition::Outside(product, -LARGEST_MOVE, LARGEST_MOVE));
        product
    }

    /// The value now, in a variable that the moves will not change.
    fn value(&mut self, name: &str, linear: &Linear) -> Operand {
        linear.terms().fold(linear.constant().into(), |sum, (var, factor)| match factor {
            1 => self.compute(name, BinaryOp::Add, sum, var),
            -1 => self.compute(name, BinaryOp::Sub, sum, var),
            _ => {
                let term = self.compute(name, BinaryOp::Mul, var, factor);
                self.compute(name, BinaryOp::Add, sum, term)
            }
        })
    }

    fn compute(
        &mut self,
        name: &str,
        op: BinaryOp,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
    ) -> Operand {
        let result = self.builder.program.add_var(name, Number::Int(0));
        self.builder.assign(result, op.of(a, b));
        result.into()
    }

    fn give_up_if(&mut self, when: Condition) {
        self.builder.leave_if(when, self.header);
    }
}
