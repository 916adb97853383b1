//! Type inference: a float that can only be a whole number becomes an integer.
//!
//! One decimal point makes every value in a Simple program a float, its counters and indexes too.
//! Range analysis knows where a float is sure to be whole and small enough to be exact. Wherever that
//! is so, an integer variable, its *stand-in*, holds the value. Where paths meet and it is no longer
//! so, the value is converted back.
//!
//! That takes a language whose values have bounds. Toy's and the sandbox's have none, so their loops are
//! left to `whole_numbers`, which tests as it goes.
//!
//! `guess` makes more values whole by testing the input, and `arrays` finds the cells that are.

mod arrays;
mod guess;
mod rewrite;

use super::ranges::Ranges;
use crate::ir::analysis::{Flow, Loops};
use crate::ir::{Block, Condition, Op, Program, Type};

pub fn infer_integers(program: &mut Program) {
    let blocks: Vec<Block> = program.blocks.keys().collect();
    if !program.ops_in(&blocks).any(|op| bounds_a_float(program, op)) {
        return;
    }
    if Loops::of(&Flow::of(program)).all.is_empty() {
        return;
    }
    let fallback = guess::that_inputs_are_whole(program);

    // No run comes back from the fallback, so nothing that it does can spoil what is known here.
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let ranges = Ranges::without(&fallback, program, &flow, &loops);
    let moved = arrays::move_to_int_cells(program, &ranges);
    rewrite::use_stand_ins(program, &loops, &ranges, &moved);
    if !moved.is_empty() {
        arrays::read_both_cells(program, &fallback);
    }
}

fn bounds_a_float(program: &Program, op: &Op) -> bool {
    match *op {
        Op::Check { when: Condition::Outside(value, ..), .. } => {
            program.type_of(value) == Type::Float
        }
        _ => program.memory.ty == Type::Float && op.changes_memory(),
    }
}
