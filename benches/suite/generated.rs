//! Programs that are too long to keep as files: one hot loop of 3,000 instructions and 60 variables.

use std::fmt::Write;

const INSTRUCTIONS: usize = 3000;
const VARIABLES: usize = 60;

/// Each one's name and source.
pub fn programs() -> [(String, String); 3] {
    [
        ("long-loop.sbx".into(), sandbox(3, 30_000, weighted_mean)),
        ("long-loop-branches.sbx".into(), sandbox(5, 20_000, capped_update)),
        ("long-loop.sml".into(), sml()),
    ]
}

/// `group` writes `group_size` instructions for one variable and two random others.
fn sandbox(group_size: usize, trips: usize, group: fn([usize; 3]) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::from("SET trips 0\n");
    (0..VARIABLES).for_each(|index| writeln!(text, "SET v{index} {index}.5").unwrap());
    for index in 0..INSTRUCTIONS / group_size {
        text += &group([index % VARIABLES, random.usize(..VARIABLES), random.usize(..VARIABLES)]);
    }
    writeln!(text, "ADD trips trips 1\nBLT -{} trips {trips}", INSTRUCTIONS + 2).unwrap();
    (0..VARIABLES).for_each(|index| writeln!(text, "PRINT v{index}").unwrap());
    text
}

/// No variable grows.
fn weighted_mean([result, left, right]: [usize; 3]) -> String {
    format!("ADD sum v{left} v{right}\nMUL sum sum 0.49\nADD v{result} sum {result}\n")
}

/// Updates variables in place, and starts one again if it has grown too large.
fn capped_update([own, left, right]: [usize; 3]) -> String {
    format!(
        "ADD v{own} v{own} v{left}\nBLT 1 v{own} 1000000\nSET v{own} 1\n\
         ADD v{right} v{right} {own}\nMUL v{right} v{right} 0.25\n"
    )
}

/// Weighted means on the wide machine, where every sum is checked.
fn sml() -> String {
    const READ: usize = 10;
    const WRITE: usize = 11;
    const LOAD: usize = 20;
    const STORE: usize = 21;
    const ADD: usize = 30;
    const SUBTRACT: usize = 31;
    const DIVIDE: usize = 32;
    const BRANCH: usize = 40;
    const BRANCH_ZERO: usize = 42;
    const HALT: usize = 43;

    let mut random = fastrand::Rng::with_seed(2);
    let after_loop = INSTRUCTIONS + 6;
    let trips = after_loop + VARIABLES + 1;
    let (one, three, first_variable) = (trips + 1, trips + 2, trips + 3);
    let mut code = vec![(READ, trips)];
    for index in 0..INSTRUCTIONS / 6 {
        let [left, right] = [(); 2].map(|()| first_variable + random.usize(..VARIABLES));
        let result = first_variable + index % VARIABLES;
        code.extend([(LOAD, left), (ADD, right), (DIVIDE, three)]);
        code.extend([(ADD, trips), (SUBTRACT, one), (STORE, result)]);
    }
    code.extend([(LOAD, trips), (SUBTRACT, one), (STORE, trips)]);
    code.extend([(BRANCH_ZERO, after_loop), (BRANCH, 1)]);
    code.extend((0..VARIABLES).map(|index| (WRITE, first_variable + index)));
    code.push((HALT, 0));

    let instructions = code.into_iter().map(|(opcode, address)| opcode * 10_000 + address);
    let words = instructions.chain([0, 1, 3]).chain(0..VARIABLES);
    let lines = words.enumerate().map(|(address, word)| format!("{address:04} +{word:06}\n"));
    lines.collect::<String>() + "# input: 40000\n"
}
