//! SML that is hard to compile: it is full of computed branches, any of which might land anywhere.

use super::sml::{ADD, BRANCH, BRANCH_ZERO, HALT, LOAD, READ, STORE, Words};

/// Works out a branch as the sum of two cells, stores it in the next word, and runs into it.
fn computed_branch(words: &mut Words, left: usize, right: usize) {
    words.instruction(LOAD, left);
    words.instruction(ADD, right);
    words.instruction(STORE, words.next_address() + 1);
    words.instruction(BRANCH, 0);
}

/// Every branch goes to an address that the input gives.
pub fn chain() -> String {
    const BRANCHES: usize = 600;
    let template = 1 + 4 * BRANCHES + 2;
    let input = template + 1;

    let mut words = Words::wide();
    words.instruction(READ, input);
    for _ in 0..BRANCHES {
        computed_branch(&mut words, template, input);
    }
    words.instruction(HALT, 0);
    words.instruction(HALT, 0);
    words.instruction(BRANCH, 1);
    words.number(0);
    words.source("; 600 computed branches. Input 0. It loops for ever, so give it --max-steps 10.")
}

/// Each caller leaves its return address in one shared cell, and each subroutine only returns.
pub fn calls() -> String {
    const CALLS: usize = 1000;
    const SUBROUTINES: usize = 300;
    let first_subroutine = 3 * CALLS + 1;
    let return_address = first_subroutine + 4 * SUBROUTINES;
    let template = return_address + 1;
    let return_addresses = template + 1;

    let mut words = Words::wide();
    for call in 0..CALLS {
        words.instruction(LOAD, return_addresses + call);
        words.instruction(STORE, return_address);
        words.instruction(BRANCH, first_subroutine + 4 * (call % SUBROUTINES));
    }
    words.instruction(HALT, 0);
    for _ in 0..SUBROUTINES {
        computed_branch(&mut words, return_address, template);
    }
    words.number(0);
    words.instruction(BRANCH, 0);
    for call in 0..CALLS {
        words.number(3 * (call + 1));
    }
    words.source(
        "; 300 subroutines called from 1000 places; each returns by branch-template + numeric address",
    )
}

/// Every second word is a conditional branch, which the word before it stores.
pub fn dense() -> String {
    const BRANCHES: usize = 495;
    let template = 3 + 2 * BRANCHES + 1;
    let input = template + 1;

    let mut words = Words::large();
    words.instruction(READ, input);
    words.instruction(LOAD, template);
    words.instruction(ADD, input);
    for _ in 0..BRANCHES {
        words.instruction(STORE, words.next_address() + 1);
        words.instruction(BRANCH_ZERO, 0);
    }
    words.instruction(HALT, 0);
    words.instruction(BRANCH_ZERO, 3);
    words.number(0);
    words.source("; 495 computed conditional branches")
}
