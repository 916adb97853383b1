//! Random IR text: small loops over integers near the ends of their range, or one of `nests` or `counted`.

mod counted;
mod nests;

use fastrand::Rng;
use toycc::Language;

use crate::Case;
use crate::model::Machine;

const BINARY: [&str; 16] = [
    "add", "sub", "mul", "div", "rem", "div.u31", "rem.u31", "div.i32", "rem.i32", "div.u63",
    "rem.u63", "pow", "mul.sat", "min", "max", "fits",
];
const BLOCKS: usize = 4;

fn integer(random: &mut Rng) -> i64 {
    let size = match random.u32(..8) {
        0..4 => random.i64(0..12),
        4 => random.i64(0..i64::MAX) >> random.u32(..63),
        _ => (1i64 << *random.choice(&[31, 32, 53, 55, 62, 63]).unwrap())
            .wrapping_add(random.i64(-9..9)),
    };
    if random.u32(..4) == 0 { size.wrapping_neg() } else { size }
}

fn variable(random: &mut Rng) -> String {
    format!("v{}", random.u32(..3))
}

fn operand(random: &mut Rng) -> String {
    if random.bool() { variable(random) } else { integer(random).to_string() }
}

fn condition(random: &mut Rng) -> String {
    let (a, b) = (integer(random), integer(random));
    match *random.choice(&["==", "!=", "<", "<=", ">", ">=", "outside"]).unwrap() {
        "outside" => format!("{} outside {} to {}", variable(random), a.min(b), a.max(b)),
        test => format!("{} {test} {}", variable(random), operand(random)),
    }
}

fn instruction(random: &mut Rng) -> String {
    let (v, a, b) = (variable(random), operand(random), operand(random));
    match random.u32(..30) {
        0..8 => format!("{v} = {} {v}, {b}", BINARY[random.usize(..2)]),
        8..14 => format!("{v} = {} {a}, {b}", random.choice(BINARY).unwrap()),
        14 => format!("{v} = {a}"),
        15 => format!("if {} fault bad({a}) showing {b}", condition(random)),
        16 => format!("[{}] = {a}", random.u32(..4)),
        17 => format!("{v} = [{}]", if random.bool() { a } else { "1".into() }),
        18 => format!("f = to_float {a}"),
        19 => format!("{v} = to_int f"),
        20 => format!(
            "f = {} f, {}.0",
            random.choice(["add", "mul", "rem", "div"]).unwrap(),
            integer(random)
        ),
        21 => format!("print {}", if random.bool() { a } else { "f".into() }),
        22 => format!("{v} = if {} then {a} else {b}", condition(random)),
        23 => format!(
            "step if {} then 7 8 else {}",
            condition(random),
            random.choice(["9", "none"]).unwrap()
        ),
        24 | 25 => {
            let test = random.choice(["<", ">=", "=="]).unwrap();
            format!("{v} = sub {v}, {b}\nif {v} {test} 0 fault bad({v})")
        }
        26 | 27 => near_remainder(random, &v),
        _ => "step".into(),
    }
}

/// Divides, multiplies and subtracts, often by two different numbers, and then tests the result.
fn near_remainder(random: &mut Rng, whole: &str) -> String {
    let (part, [divisor, factor]) = (variable(random), [(); 2].map(|()| random.i32(2..5)));
    format!(
        "{whole} = rem {whole}, 1000\n{part} = div {whole}, {divisor}\n{part} = mul {part}, {factor}\n\
         {part} = sub {whole}, {part}\nif {part} outside -4 to 4 fault bad({part})"
    )
}

pub fn raw_ir(seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let (lines, input, most_steps) = if seed % 4 == 2 {
        let (lines, input) = counted::program(random);
        (lines, input, 100)
    } else if seed.is_multiple_of(4) {
        let lines = tangle(random);
        (lines, (0..2).map(|_| integer(random).to_string()).collect(), 100)
    } else {
        let (lines, input) = nests::program(random);
        (lines, input, 400)
    };
    Case {
        language: Language::Ir,
        machine: Machine::default(),
        precise: false,
        lines,
        input,
        most_steps,
    }
}

fn tangle(random: &mut Rng) -> Vec<String> {
    let head = [
        "toycc-ir 1",
        "memory 4 int",
        "machine radix 10 digits 2 2",
        "message bad \"bad {}\"",
        "var f float",
    ];
    let mut lines: Vec<String> = head.map(String::from).into();
    lines.extend((0..3).map(|index| format!("var v{index} int = {}", integer(random))));
    lines.extend([
        "start:".into(),
        format!("{} = read int", variable(random)),
        format!("{} = read int", variable(random)),
        "goto b0".into(),
    ]);
    for block in 0..BLOCKS {
        lines.push(format!("b{block}:"));
        lines.extend((0..random.usize(..5)).map(|_| instruction(random)));
        let [anywhere, elsewhere] = [(); 2].map(|()| random.usize(..=BLOCKS));
        lines.push(match random.u32(..8) {
            0 => format!("goto b{}", block + 1),
            1 => format!(
                "switch {}, {}: b{anywhere}, -12: b{block}, else b{elsewhere}",
                variable(random),
                random.i64(-3..9)
            ),
            2..5 => format!("if {} goto b{block} else b{}", condition(random), block + 1),
            _ => format!("if {} goto b{anywhere} else b{}", condition(random), block + 1),
        });
    }
    lines.extend(
        [&format!("b{BLOCKS}:"), "print v0", "print v1", "print v2", "print f", "halt"]
            .map(String::from),
    );
    lines
}
