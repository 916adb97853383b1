//! Closed forms: a loop that only adds and subtracts does nearly all its trips at once.
//!
//! The loop is kept. After a few ordinary trips, new code on the way back to the header calculates
//! how many more are sure to pass every test, which covers the loop's own exit, overflow checks and
//! the step limit alike. It moves the variables on by one trip fewer than that. The loop then runs
//! the last whole trip, which redoes its stores and temporaries, and then whatever ends it. So there
//! is no second version of any fault, and an estimate that is too low only means another go.

mod linear;
mod trip;

use crate::ir::analysis::{Flow, Loops};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Condition, Number, Op, Operand, Program, UnaryOp, Var,
};
use linear::{LARGEST_VARIABLE, Linear};
use trip::{Stay, Trip};

/// A loop that ends within these few trips never pays for the calculation.
const ORDINARY_TRIPS: usize = 4;
/// Nor does one with fewer than these still to go, and as many again for each division it takes.
const FEWEST_SKIPPED: i64 = 16;
const LARGEST_LOOP: usize = 60;
const MOST_LOOPS: usize = 50;

/// How far one skip may move a variable. With [`LARGEST_VARIABLE`], this keeps all sums from wrapping.
const LARGEST_MOVE: i64 = 4 * LARGEST_VARIABLE;
/// Where a variable grows with the square of the trips, this keeps the square small enough.
const MOST_QUADRATIC_TRIPS: i64 = 1 << 27;

pub fn skip_trips(program: &mut Program) {
    let loops = Loops::of(&Flow::of(program));
    let small = loops
        .hot_innermost(program)
        .into_iter()
        .filter(|it| program.size_of(loops.blocks(it)) <= LARGEST_LOOP);
    let trips = small.filter_map(|found| Some((found, Trip::of(program, &loops, found)?)));
    for (found, trip) in trips.take(MOST_LOOPS).collect::<Vec<_>>() {
        let at = program.blocks[found.header].end_at;
        let b = Builder::new(program, "skip_trips", at);
        let start = b.current();
        Skip { b, header: found.header }.emit(&trip);
        super::set_aside(program, start, "Many trips at once, calculated by closed-form");
        let first_copy = program.blocks.next_key();
        super::unroll::repeat_body(program, loops.blocks(found), ORDINARY_TRIPS, start);
        super::set_aside(program, first_copy, "More trips of the loop, copied by closed-form");
    }
}

struct Skip<'a> {
    b: Builder<'a>,
    header: Block,
}

impl Skip<'_> {
    fn emit(&mut self, trip: &Trip) {
        self.give_up_if_nearly_done(trip);
        for &var in &trip.vars {
            self.give_up_if(Condition::Outside(var.into(), -LARGEST_VARIABLE, LARGEST_VARIABLE));
        }
        let is_quadratic = trip.moves.iter().any(|(_, motion)| !motion.acceleration.is_zero());
        let trips = self.b.program.add_var("trips", Number::Int(0));
        self.b.copy(trips, if is_quadratic { MOST_QUADRATIC_TRIPS } else { i64::MAX });
        trip.stays.iter().for_each(|stay| self.limit_trips(trips, stay));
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
            self.b.emit(Op::Afford { result: trips, trips: trips.into(), steps_each: trip.steps });
        }
        let pairs = if is_quadratic { self.pairs(trips) } else { 0.into() };
        for (var, speed, acceleration) in rates {
            for (rate, times) in [(speed, trips.into()), (acceleration, pairs)] {
                if rate != 0.into() {
                    let distance = self.compute("distance", BinaryOp::Mul, rate, times);
                    self.b.assign(var, BinaryOp::Add.of(var, distance));
                }
            }
        }
        self.b.jump(self.header);
    }

    /// A short loop comes here every few trips, so this must be quick. If `ranges` can tell that the
    /// loop is always short, the whole calculation goes.
    fn give_up_if_nearly_done(&mut self, trip: &Trip) {
        let Some(nearest) = trip.stays.first().filter(|stay| stay.fall.acceleration.is_zero())
        else {
            return;
        };
        let divisions = trip.stays.iter().filter(|stay| stay.fall.speed.as_constant().is_none());
        let fewest = FEWEST_SKIPPED * (1 + divisions.count().min(3) as i64);
        if let Some(fall) = nearest.fall.speed.as_constant() {
            let (gap, reach) = (self.value("gap", &nearest.value), fall * fewest);
            let is_far = if nearest.is_nonzero {
                Condition::Outside(gap, reach.min(0), reach.max(0))
            } else {
                Comparison::Gt.of(gap, reach)
            };
            let far = self.b.block("skip_trips");
            self.b.branch(is_far, far, self.header);
            self.b.switch_to(far);
        } else {
            let (gap, fall, _) = self.distance_to(nearest);
            let worthwhile = self.compute("worthwhile", BinaryOp::Mul, fall, fewest);
            self.give_up_if(Comparison::Lt.of(gap, worthwhile));
        }
    }

    /// How far the test is from failing, how much closer the next trip brings it, and how much more
    /// than that each trip after.
    fn distance_to(&mut self, stay: &Stay) -> (Operand, Operand, Operand) {
        let mut gap = self.value("gap", &stay.value);
        let mut fall = self.value("fall", &stay.fall.speed);
        let mut steepening = self.value("steepening", &stay.fall.acceleration);
        if stay.is_nonzero {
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
    fn limit_trips(&mut self, trips: Var, stay: &Stay) {
        let (gap, mut fall, mut steepening) = self.distance_to(stay);
        if !stay.fall.acceleration.is_zero() {
            // Take the steepest fall in the stretch for all of it, and keep the stretch short enough
            // for that to be a fair estimate.
            steepening = self.compute("steepening", BinaryOp::Max, steepening, 0);
            let square = self.compute("square", BinaryOp::Fits, gap, steepening);
            let root = self.b.program.add_var("root", Number::Float(0.0));
            let stretch = self.b.program.add_var("stretch", Number::Int(0));
            self.b.assign(root, UnaryOp::ToFloat.of(square));
            self.b.assign(root, UnaryOp::Sqrt.of(root));
            self.b.assign(stretch, UnaryOp::ToInt.of(root));
            self.b.assign(trips, BinaryOp::Min.of(trips, stretch));
            let extra = self.bounded_product(steepening, trips.into());
            fall = self.compute("fall", BinaryOp::Add, fall, extra);
        }
        let safe = self.compute("safe", BinaryOp::Fits, gap, fall);
        self.b.assign(trips, BinaryOp::Min.of(trips, safe));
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
        let result = self.b.program.add_var(name, Number::Int(0));
        self.b.assign(result, op.of(a, b));
        result.into()
    }

    fn give_up_if(&mut self, when: Condition) {
        self.b.leave_if(when, self.header);
    }
}
