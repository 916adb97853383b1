//! Gives every loop just one way in, as WebAssembly's `loop` has. Such a graph is called *reducible*.
//!
//! Most programs are so already, and are left alone. But a `goto` can enter a loop in the middle.
//! That loop gets a new first block, its *dispatcher*. A jump into the loop, or back in it, notes
//! where it is going and goes to the dispatcher, which is a switch on that note.
//!
//! ```text
//! start: if x goto a else b         start:    if x goto to_a else to_b
//! a:     A; goto b                  to_a:     next = 0; goto dispatch
//! b:     B; goto a                  to_b:     next = 1; goto dispatch
//!                                   dispatch: switch next, 1: b, else a
//!                                   a:        A; goto b
//!                                   b:        B; goto to_a
//! ```
//!
//! A loop inside that one still jumps straight back to its own header, and so loses no speed.

use std::collections::{BTreeMap, HashMap};

use crate::ir::analysis::{Dominators, Flow, Loop, Loops};
use crate::ir::{BasicBlock, Block, Expr, Number, Op, Program, Terminator};

pub fn make_reducible(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let dominators = Dominators::of(&flow);
    let mut irreducible = Vec::new();
    for found in &loops.all {
        if is_irreducible(found, &flow, &loops, &dominators) {
            irreducible.push(found.header);
        }
    }
    if irreducible.is_empty() {
        return;
    }

    // Each dispatcher is known here by the header of its loop. It has no cases yet.
    let next = program.add_var("next", Number::Int(0));
    let mut dispatchers = BTreeMap::new();
    for header in irreducible {
        let end = Terminator::Switch { value: next.into(), cases: Vec::new(), default: header };
        let dispatcher = block_beside(&program.blocks[header], "dispatch".into(), end);
        dispatchers.insert(header, program.blocks.push(dispatcher));
    }

    let around = loops.around_each_block();
    // A detour is a block such as `to_a` above. Each is known by the jump that it replaces.
    let mut detours = HashMap::new();
    // Each block that is reached through a dispatcher gets a number, which is what `next` holds.
    let mut number = 0;
    for &to in &loops.order {
        // The way to this block leads through the dispatchers of the loops that it is in.
        let mut way = around[to].clone();
        way.retain(|found| dispatchers.contains_key(&found.header));
        let stops: Vec<Block> = way.iter().map(|found| dispatchers[&found.header]).collect();
        let innermost_header = around[to].last().map(|found| found.header);

        let mut first_stop = stops.len();
        for &from in &flow.predecessors[to] {
            let needs_dispatcher = |found: &&Loop| {
                let goes_round = flow.goes_back(from, to) && innermost_header == Some(found.header);
                goes_round || !loops.contains(found, from)
            };
            let Some(stop) = way.iter().position(needs_dispatcher) else { continue };
            first_stop = first_stop.min(stop);
            let target = &program.blocks[to];
            let name = format!("to_{}", target.name);
            let mut detour = block_beside(target, name, Terminator::Jump(stops[stop]));
            detour.insts.push(Op::Assign(next, Expr::Copy(number.into())).at(detour.end_at));
            detours.entry((from, to)).or_insert_with(|| program.blocks.push(detour));
        }

        // Each dispatcher on the way passes this number on to the next, and the last to the block.
        for stop in first_stop..stops.len() {
            let onward = stops.get(stop + 1).copied().unwrap_or(to);
            if let Terminator::Switch { cases, default, .. } = &mut program.blocks[stops[stop]].end
                && onward != *default
            {
                cases.push((number, onward));
            }
        }
        if first_stop < stops.len() {
            number += 1;
        }
    }

    // Only now do the jumps change, to go by their detours.
    for &from in &flow.order {
        for target in program.blocks[from].end.targets_mut() {
            if let Some(&detour) = detours.get(&(from, *target)) {
                *target = detour;
            }
        }
    }
}

fn is_irreducible(found: &Loop, flow: &Flow, loops: &Loops, dominators: &Dominators) -> bool {
    // `Loops` stops at some depth, so a loop that it calls innermost may still have others in it.
    // Those have one way in if each jump back is to a block that has surely been passed already.
    if found.is_innermost {
        for &to in loops.blocks(found) {
            for &from in &flow.predecessors[to] {
                if flow.goes_back(from, to) && !dominators.dominates(to, from) {
                    return true;
                }
            }
        }
    }
    !loops.has_one_way_in(flow, found)
}

/// Makes an empty block, which listings show as belonging with the start of `model`.
fn block_beside(model: &BasicBlock, name: String, end: Terminator) -> BasicBlock {
    let at = model.insts.first().map_or(model.end_at, |inst| inst.at);
    BasicBlock {
        cold: model.cold,
        aside: model.aside,
        ..BasicBlock::new(name, Vec::new(), end, at)
    }
}
