//! Each rewrite of arithmetic, in the passes and in the backend, against plain evaluation: on every
//! small operand, and on those at the edges of each range.

use toycc::{Dialect, OptLevel, Options, Runner, Source, Streams};

use crate::wasm_engine;

const EXACT: i64 = 1 << 53;

/// The reference comes first.
fn engines(declarations: &str, body: &str) -> [Runner; 7] {
    let text = format!("toycc-ir 1\n{declarations}\nnext:\n{body}\ngoto next\n");
    let parsed = toycc::parse(&Source::new("p.ir", text).unwrap(), &Dialect::default()).unwrap();
    let [unoptimised, optimised] = [OptLevel::O0, OptLevel::O2].map(|level| {
        let mut options = Options::default();
        options.level = level;
        parsed.lower(&options)
    });
    [
        unoptimised.plain_interpreter(),
        unoptimised.interpreter(),
        optimised.interpreter(),
        unoptimised.compile().unwrap(),
        optimised.compile().unwrap(),
        wasm_engine::of(&unoptimised),
        wasm_engine::of(&optimised),
    ]
}

fn output(runner: &Runner, input: &[i64]) -> Vec<String> {
    let input: String = input.iter().map(|number| format!("{number}\n")).collect();
    let (mut printed, mut messages) = (Vec::new(), Vec::new());
    runner.run(Streams::new(&mut input.as_bytes(), &mut printed, &mut messages));
    assert_eq!(String::from_utf8(messages).unwrap(), "");
    String::from_utf8(printed).unwrap().lines().map(String::from).collect()
}

/// Everything up to `small`, and the neighbours of each edge, of either sign and up to `largest`.
fn operands(small: i64, edges: &[i64], largest: i64) -> Vec<i64> {
    let near_edges = edges.iter().flat_map(|&edge| [edge - 1, edge, edge.saturating_add(1)]);
    let sizes = (0..=small).chain(near_edges).filter(|&size| size <= largest);
    let mut operands: Vec<i64> = sizes.flat_map(|size| [size, -size]).collect();
    operands.sort_unstable();
    operands.dedup();
    operands
}

/// `None` for a division by zero.
fn plainly(op: &str, a: i64, b: i64) -> Option<i64> {
    let (a, b) = (i128::from(a), i128::from(b));
    Some(match op {
        "add" => a + b,
        "sub" => a - b,
        "mul" => a * b,
        "div" => a.checked_div(b)?,
        "rem" => a.checked_rem(b)?,
        "mul.sat" => (a * b).clamp(i64::MIN.into(), i64::MAX.into()),
        "min" => a.min(b),
        "max" => a.max(b),
        "fits" if a < 0 => 0,
        "fits" if b <= 0 => i64::MAX.into(),
        _ => a / b,
    } as i64)
}

const INTEGER_OPS: [&str; 9] = ["add", "sub", "mul", "div", "rem", "mul.sat", "min", "max", "fits"];
const INTEGER_EDGES: [i64; 5] = [(1 << 31) - 1, 1 << 32, 3_037_000_499, 1 << 62, i64::MAX];

/// What `ranges` is told of an operand picks the width of a division: the largest size, and whether
/// it may be negative.
const KNOWLEDGE: [(i64, bool); 5] = [
    ((1 << 31) - 1, false),
    ((1 << 31) - 1, true),
    (1 << 31, true),
    (i64::MAX, false),
    (i64::MAX, true),
];

fn read(name: &str, (largest, is_signed): (i64, bool)) -> String {
    let least = if is_signed { -largest } else { 0 };
    format!("{name} = read int or halt\nif {name} outside {least} to {largest} fault bad\n")
}

fn known_operands(small: i64, (largest, is_signed): (i64, bool)) -> Vec<i64> {
    let mut operands = operands(small, &INTEGER_EDGES, largest);
    operands.retain(|&operand| is_signed || operand >= 0);
    operands
}

fn check_integers(body: &str, input: &[i64], expected: &[(i64, i64, i64)], what: &str) {
    for runner in engines("message bad \"bad\"\nvar a int\nvar b int\nvar r int", body) {
        let printed = output(&runner, input);
        assert_eq!(printed.len(), expected.len(), "{what}");
        for (line, (a, b, result)) in printed.iter().zip(expected) {
            assert_eq!(*line, result.to_string(), "{what}: {a}, {b}");
        }
    }
}

#[test]
fn integers_and_a_constant() {
    for (op, known) in INTEGER_OPS.into_iter().flat_map(|op| KNOWLEDGE.map(|known| (op, known))) {
        let mut constants = operands(10, &INTEGER_EDGES, i64::MAX);
        constants.retain(|&constant| plainly(op, 1, constant).is_some());
        let uses = constants.iter().map(|constant| format!("r = {op} a, {constant}\nprint r\n"));
        let body = read("a", known) + &uses.collect::<String>();
        let input = known_operands(40, known);
        let results = |&a: &i64| constants.iter().map(move |&b| (a, b, plainly(op, a, b).unwrap()));
        let expected: Vec<_> = input.iter().flat_map(results).collect();
        check_integers(&body, &input, &expected, &format!("{op}, knowing {known:?}"));
    }
}

#[test]
fn two_integers() {
    for (op, known) in INTEGER_OPS.into_iter().flat_map(|op| KNOWLEDGE.map(|known| (op, known))) {
        let body = format!("{}{}r = {op} a, b\nprint r", read("a", known), read("b", known));
        let values = known_operands(7, known);
        let results =
            |&a: &i64| values.iter().filter_map(move |&b| Some((a, b, plainly(op, a, b)?)));
        let expected: Vec<_> = values.iter().flat_map(results).collect();
        let input: Vec<i64> = expected.iter().flat_map(|&(a, b, _)| [a, b]).collect();
        check_integers(&body, &input, &expected, &format!("{op}, knowing {known:?}"));
    }
}

/// A test of `a - b` becomes a test of `a` and `b` only where the subtraction cannot wrap.
#[test]
fn the_sign_of_a_difference() {
    for known in KNOWLEDGE.into_iter().chain([(1 << 62, true)]) {
        let test = "r = sub a, b\nif r < 0 goto less else more\n\
                    less:\nprint -1\ngoto next\nmore:\nprint 1";
        let body = format!("{}{}{test}", read("a", known), read("b", known));
        let values = known_operands(3, known);
        let sign = |a: i64, b| if a.wrapping_sub(b) < 0 { -1 } else { 1 };
        let results = |&a: &i64| values.iter().map(move |&b| (a, b, sign(a, b)));
        let expected: Vec<_> = values.iter().flat_map(results).collect();
        let input: Vec<i64> = expected.iter().flat_map(|&(a, b, _)| [a, b]).collect();
        check_integers(&body, &input, &expected, &format!("knowing {known:?}"));
    }
}

/// The remainder gets the loop an integer copy, which it leaves for good at the first inexact result.
/// So each pair has a run of its own.
#[test]
fn whole_floats() {
    let values = operands(3, &[EXACT.isqrt(), EXACT / 3, EXACT / 2, EXACT], i64::MAX);
    let seconds = [None, Some(1), Some(2), Some(3), Some(-3)];
    let cases = ["add", "sub", "mul", "div", "rem"].into_iter().flat_map(|op| {
        seconds.map(|second| (op, second.map_or("b".into(), |constant| format!("{constant}.0"))))
    });
    for (op, second) in cases.chain([("mul", "a".into())]) {
        let body = format!(
            "a = read float or halt\nb = read float\n\
             r = {op} a, {second}\nprint r\nr = rem b, {second}\nprint r"
        );
        let runners = engines("var a float\nvar b float\nvar r float", &body);
        let others = if second == "b" { &values[..] } else { &[1] };
        let pairs = values.iter().flat_map(|&a| others.iter().map(move |&b| [a, b]));
        for [a, b] in pairs.filter(|&[_, b]| b != 0) {
            let left = a as f64;
            let right = second.parse().unwrap_or(if second == "a" { left } else { b as f64 });
            let expected = match op {
                "add" => left + right,
                "sub" => left - right,
                "mul" => left * right,
                "div" => left / right,
                _ => left % right,
            };
            let [reference, rest @ ..] = runners.each_ref().map(|runner| output(runner, &[a, b]));
            assert_eq!(reference[0].parse(), Ok(expected), "{op} {a}, {second} with b = {b}");
            for printed in rest {
                assert_eq!(printed, reference, "{op} {a}, {second} with b = {b}");
            }
        }
    }
}
