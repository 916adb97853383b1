//! Programs that are one hot loop of 3,000 instructions and 60 variables.

use super::sml::{
    ADD, BRANCH, BRANCH_ZERO, DIVIDE, HALT, LOAD, READ, STORE, SUBTRACT, WRITE, Words,
};

const INSTRUCTIONS: usize = 3000;
const VARIABLES: usize = 60;

/// No variable grows.
pub fn weighted_means() -> String {
    sandbox(3, 30_000, |result, left, right| {
        format!("ADD sum v{left} v{right}\nMUL sum sum 0.49\nADD v{result} sum {result}\n")
    })
}

/// Updates variables in place, and starts one again if it has grown too large.
pub fn capped_updates() -> String {
    sandbox(5, 20_000, |own, left, right| {
        format!(
            "ADD v{own} v{own} v{left}\nBLT 1 v{own} 1000000\nSET v{own} 1\n\
             ADD v{right} v{right} {own}\nMUL v{right} v{right} 0.25\n"
        )
    })
}

/// `group` writes `group_size` instructions for one variable and two random others.
fn sandbox(group_size: usize, trips: usize, group: fn(usize, usize, usize) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::from("SET trips 0\n");
    for index in 0..VARIABLES {
        text += &format!("SET v{index} {index}.5\n");
    }
    for index in 0..INSTRUCTIONS / group_size {
        text += &group(index % VARIABLES, random.usize(..VARIABLES), random.usize(..VARIABLES));
    }
    text += &format!("ADD trips trips 1\nBLT -{} trips {trips}\n", INSTRUCTIONS + 2);
    for index in 0..VARIABLES {
        text += &format!("PRINT v{index}\n");
    }
    text
}

/// Weighted means on the wide machine, where every sum is checked.
pub fn checked_means() -> String {
    let mut random = fastrand::Rng::with_seed(2);
    let after_loop = INSTRUCTIONS + 6;
    let trips = after_loop + VARIABLES + 1;
    let one = trips + 1;
    let three = trips + 2;
    let first_variable = trips + 3;

    let mut words = Words::wide();
    words.instruction(READ, trips);
    for index in 0..INSTRUCTIONS / 6 {
        words.instruction(LOAD, first_variable + random.usize(..VARIABLES));
        words.instruction(ADD, first_variable + random.usize(..VARIABLES));
        words.instruction(DIVIDE, three);
        words.instruction(ADD, trips);
        words.instruction(SUBTRACT, one);
        words.instruction(STORE, first_variable + index % VARIABLES);
    }
    words.instruction(LOAD, trips);
    words.instruction(SUBTRACT, one);
    words.instruction(STORE, trips);
    words.instruction(BRANCH_ZERO, after_loop);
    words.instruction(BRANCH, 1);
    for index in 0..VARIABLES {
        words.instruction(WRITE, first_variable + index);
    }
    words.instruction(HALT, 0);
    for value in [0, 1, 3].into_iter().chain(0..VARIABLES) {
        words.number(value);
    }
    words.source("# input: 40000")
}
