//! Turns a graph of blocks into nested loops and `if`s, by the method of Norman Ramsey's paper
//! "Beyond Relooper".
//!
//! A branch can go only to the start of a `loop` that it is in, or to the end of a `block` that it
//! is in. So each of our blocks is placed by the ways into it:
//!
//! * If jumps go back to it, it stands at the start of a `loop`.
//! * If just one jump goes forward to it, it is written in place of that jump.
//! * If several do, it is a *follower*: it follows the end of a `block` that has all those jumps in
//!   it. That `block` opens at its *immediate dominator*, the last place that every way to it passes.
//!
//! ```text
//! top:  if x goto a else b          loop $top
//! a:    A; goto join                  block $join
//! b:    B; goto join                    x  if  A  br $join  end
//! join: J; goto top                     B
//!                                     end
//!                                     J  br $top
//!                                   end
//! ```
//!
//! What comes after a loop is a follower too, so that it is not written inside the loop.

use cranelift_entity::SecondaryMap;

use super::code::Instruction::{self, Br, BrIf, BrTable, End, If};
use super::code::{Note, int, op};
use super::writer::Writer;
use crate::ir::analysis::{Dominators, Flow, Loop, Loops};
use crate::ir::{Block, Comparison, Condition, Operand, Program, Terminator, Type};

/// A switch with no more cases than this compares its value with each.
const MOST_CASES_COMPARED: usize = 3;
/// A table of branches may have this many entries for each case.
const MOST_ENTRIES_PER_CASE: usize = 16;
/// Browsers take no longer table than this.
const MOST_ENTRIES: usize = 65_520;

/// Something that is still to be written. A stack of these does the work of recursion, which would
/// overflow on a long program.
enum Task {
    /// A block, with all those that it dominates.
    Tree(Block),
    /// The end of the `block` that this follower follows.
    EndBefore(Block),
    /// The end of a `loop` or an `if`.
    End,
}

struct Structurer<'w, 'a> {
    writer: &'w mut Writer<'a>,
    flow: &'w Flow,
    dominators: Dominators,
    is_follower: SecondaryMap<Block, bool>,
    /// The followers whose `block`s open at each block, with the last to run first.
    followers: SecondaryMap<Block, Vec<Block>>,
    /// The same for the followers that come after the loop which a block is the header of.
    after_loop: SecondaryMap<Block, Vec<Block>>,
    /// The next to be done is on top, so tasks are pushed in reverse.
    tasks: Vec<Task>,
}

/// Writes all the blocks of a program, each of whose loops has one way in.
pub fn write_blocks(writer: &mut Writer, flow: &Flow, loops: &Loops) {
    let mut structurer = Structurer {
        writer,
        flow,
        dominators: Dominators::of(flow),
        is_follower: SecondaryMap::new(),
        followers: SecondaryMap::new(),
        after_loop: SecondaryMap::new(),
        tasks: vec![Task::Tree(Program::ENTRY)],
    };
    structurer.find_followers(loops);
    while let Some(task) = structurer.tasks.pop() {
        structurer.writer.note = Note::default();
        match task {
            Task::Tree(block) => structurer.tree(block),
            Task::EndBefore(follower) => structurer.end_before(follower),
            Task::End => structurer.writer.write([End]),
        }
    }
}

impl Structurer<'_, '_> {
    fn find_followers(&mut self, loops: &Loops) {
        let around = loops.around_each_block();
        for &block in self.flow.order[1..].iter().rev() {
            let dominator = self.dominators.immediate(block);
            let is_left = |found: &&&Loop| !loops.contains(found, block);
            if let Some(outermost_left) = around[dominator].iter().find(is_left) {
                self.is_follower[block] = true;
                self.after_loop[outermost_left.header].push(block);
                continue;
            }
            let ways_in = self.flow.predecessors[block].iter();
            let jumps_forward = ways_in.filter(|&&from| !self.flow.goes_back(from, block)).count();
            // A table can hold only branches, so no case of a switch is written in place.
            let end = &self.writer.program.blocks[dominator].end;
            if jumps_forward > 1 || matches!(end, Terminator::Switch { .. }) {
                self.is_follower[block] = true;
                self.followers[dominator].push(block);
            }
        }
    }

    /// Opens the scopes that start at `block`, and translates it.
    fn tree(&mut self, block: Block) {
        for follower in std::mem::take(&mut self.after_loop[block]) {
            self.open_block_for(follower);
        }
        if self.flow.predecessors[block].iter().any(|&from| self.flow.goes_back(from, block)) {
            self.writer.write([Instruction::Loop(block)]);
            self.tasks.push(Task::End);
        }
        for follower in std::mem::take(&mut self.followers[block]) {
            self.open_block_for(follower);
        }

        let data = &self.writer.program.blocks[block];
        for (index, inst) in data.insts.iter().enumerate() {
            self.writer.note.source = Some((block, index));
            self.writer.instruction(inst);
        }
        self.writer.note.source = Some((block, data.insts.len()));
        match data.end {
            Terminator::Jump(target) => self.jump(block, target),
            Terminator::Branch { when, then, otherwise } => {
                self.branch(block, when, then, otherwise);
            }
            Terminator::Switch { value, ref cases, default } => self.switch(value, cases, default),
            Terminator::Halt { accumulator } => {
                let exit = self.writer.describer.halt(data.end_at, accumulator);
                self.writer.exit(exit);
            }
            Terminator::Fault(fault) => {
                let exit = self.writer.describer.fault(data.end_at, fault, &[]);
                self.writer.exit(exit);
            }
        }
    }

    fn open_block_for(&mut self, follower: Block) {
        self.writer.write([Instruction::Block(follower)]);
        self.tasks.extend([Task::Tree(follower), Task::EndBefore(follower)]);
    }

    fn end_before(&mut self, follower: Block) {
        // A branch to the very next instruction is not needed.
        let body = &mut self.writer.function.body;
        if matches!(body.last(), Some(&(Br(target), _)) if target == follower) {
            body.pop();
        }
        self.writer.write([End]);
    }

    /// Whether a branch can make this jump. If not, its target is written in its place.
    fn has_scope(&self, from: Block, to: Block) -> bool {
        self.is_follower[to] || self.flow.goes_back(from, to)
    }

    fn jump(&mut self, from: Block, to: Block) {
        if self.has_scope(from, to) {
            self.writer.write([Br(to)]);
        } else {
            self.tasks.push(Task::Tree(to));
        }
    }

    /// One side is taken if a test passes, and the other comes after it. No `else` is needed, since
    /// every path through a tree ends in a branch or a `return`.
    fn branch(&mut self, from: Block, when: Condition, then: Block, otherwise: Block) {
        // The side with less code comes first, which keeps the nesting shallow.
        let size = |to| if self.has_scope(from, to) { 0 } else { self.dominators.count_under(to) };
        let mut sides = [then, otherwise];
        if size(then) <= size(otherwise) {
            self.writer.condition(when);
        } else {
            self.opposite(when);
            sides.reverse();
        }
        let [first, second] = sides;
        if self.has_scope(from, first) {
            self.writer.write([BrIf(first)]);
            self.jump(from, second);
        } else {
            self.writer.write([If]);
            self.tasks.extend([Task::Tree(second), Task::End, Task::Tree(first)]);
        }
    }

    /// Pushes 1 if the condition does not hold. A test of floats cannot simply be turned round,
    /// since NaN fails both `<` and `>=`.
    fn opposite(&mut self, condition: Condition) {
        if let Condition::Compare(comparison, a, b) = condition
            && self.writer.program.type_of(a) == Type::Int
        {
            self.writer.condition(comparison.negated().of(a, b));
        } else {
            self.writer.condition(condition);
            self.writer.write([op!(i32_eqz)]);
        }
    }

    fn switch(&mut self, value: Operand, cases: &[(i64, Block)], default: Block) {
        let Some((low, high)) = range_of_table(cases) else {
            for &(case, target) in cases {
                self.writer.condition(Comparison::Eq.of(value, case));
                self.writer.write([BrIf(target)]);
            }
            return self.writer.write([Br(default)]);
        };
        let mut table = vec![default; (high - low) as usize + 1];
        for &(case, target) in cases {
            table[(case - low) as usize] = target;
        }
        // An index has only 32 bits, so a value that is far outside the table could wrap into it.
        self.writer.condition(Condition::Outside(value, low, high));
        self.writer.write([BrIf(default)]);
        self.writer.push(&[value]);
        self.writer.write([int(low), op!(i64_sub), op!(i32_wrap_i64), BrTable(table, default)]);
    }
}

/// The lowest and highest of the cases, if they are many and close enough together for a table.
fn range_of_table(cases: &[(i64, Block)]) -> Option<(i64, i64)> {
    let low = cases.iter().map(|&(case, _)| case).min()?;
    let high = cases.iter().map(|&(case, _)| case).max()?;
    let most_entries = MOST_ENTRIES.min(cases.len() * MOST_ENTRIES_PER_CASE);
    let suits_table = cases.len() > MOST_CASES_COMPARED && high.abs_diff(low) < most_entries as u64;
    if suits_table { Some((low, high)) } else { None }
}

/// Turns each switch that does not suit a table into a binary search.
pub fn split_sparse_switches(program: &mut Program) {
    for block in program.blocks.keys() {
        if let Terminator::Switch { cases, .. } = &program.blocks[block].end
            && range_of_table(cases).is_none()
        {
            program.split_switch(block, MOST_CASES_COMPARED);
        }
    }
}
