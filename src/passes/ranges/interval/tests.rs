//! Every interval whose ends are near zero or at the edge of the range, against plain evaluation.

use super::Interval;
use crate::ir::{BinaryOp, Comparison, Width};

/// In order. A run of neighbours at each edge stands in for a small word size.
#[rustfmt::skip]
const POINTS: [i64; 13] = [
    i64::MIN, i64::MIN + 1, -(1 << 32), -3, -2, -1, 0, 1, 2, 3, 1 << 31, i64::MAX - 1, i64::MAX,
];

/// Each interval, and the points within it.
fn intervals() -> impl Iterator<Item = (Interval, &'static [i64])> {
    let ends = (0..POINTS.len()).flat_map(|low| (low..POINTS.len()).map(move |high| (low, high)));
    ends.map(|(low, high)| (Interval::new(POINTS[low], POINTS[high]), &POINTS[low..=high]))
}

/// Calls `check` with each two intervals, and each two points within them.
fn for_all_pairs(check: impl Fn(Interval, Interval, &mut dyn Iterator<Item = (i64, i64)>)) {
    for (left, lefts) in intervals() {
        for (right, rights) in intervals() {
            check(
                left,
                right,
                &mut lefts.iter().flat_map(|&a| rights.iter().map(move |&b| (a, b))),
            );
        }
    }
}

fn holds(interval: Interval, value: i64) -> bool {
    (interval.low..=interval.high).contains(&value)
}

#[test]
fn a_result_is_within_its_interval() {
    for op in BinaryOp::all() {
        let is_allowed = |&(a, b): &(i64, i64)| match op {
            BinaryOp::Div(_) | BinaryOp::Rem(_) => {
                b != 0 && [a, b].iter().all(|operand| Width::Full.operands().contains(operand))
            }
            _ => true,
        };
        for_all_pairs(|left, right, points| {
            let result = left.apply(op, right);
            for (a, b) in points.filter(is_allowed) {
                assert!(holds(result, op.on_ints(a, b)), "{op:?} {a}, {b} in {left:?}, {right:?}");
            }
        });
    }
}

#[test]
fn what_is_said_not_to_wrap_does_not() {
    for_all_pairs(|left, right, points| {
        let claims = [left.plus(right), left.minus(right), left.times(right)];
        for (a, b) in points {
            let exact = [a.checked_add(b), a.checked_sub(b), a.checked_mul(b)];
            let is_true =
                |(claim, exact): (&Option<_>, Option<_>)| claim.is_none() || exact.is_some();
            assert!(claims.iter().zip(exact).all(is_true), "{a}, {b} in {left:?}, {right:?}");
        }
    });
}

#[test]
fn a_test_keeps_every_pair_that_passes_it() {
    for test in Comparison::ALL {
        for_all_pairs(|left, right, points| {
            let kept = left.assuming(test, right);
            for (a, b) in points.filter(|&(a, b)| test.holds(a, b)) {
                let is_kept = kept.is_some_and(|(left, right)| holds(left, a) && holds(right, b));
                assert!(is_kept, "{a} {test:?} {b} in {left:?}, {right:?}");
            }
        });
    }
}

#[test]
fn joining_and_cutting_lose_no_point() {
    for_all_pairs(|left, right, points| {
        let joined =
            [left.hull(right), left.widen(right, &[0, 2, 1 << 31]), left.widen(right, &[])];
        for (a, b) in points {
            assert!(joined.iter().all(|&both| holds(both, a) && holds(both, b)));
            let part = if holds(right, a) { left.meet(right) } else { left.outside(right) };
            assert!(part.is_some_and(|part| holds(part, a)), "{a} in {left:?}, cut by {right:?}");
        }
    });
}
