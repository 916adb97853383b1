//! Changes to the control-flow graph that several passes make. None alters what a program does.
//!
//! Each adds blocks at the end of the program, so every existing [`Block`] keeps its meaning.

use super::{BasicBlock, Block, Comparison, Inst, Program, Terminator};

impl Program {
    /// Cuts `block` in two before the instruction at `index`, and returns the second half. The first
    /// half ends in a jump to it.
    pub fn split_block(&mut self, block: Block, index: usize) -> Block {
        let second_block = self.blocks.next_key();
        let first = &mut self.blocks[block];
        let insts = first.insts.split_off(index);
        let end = std::mem::replace(&mut first.end, Terminator::Jump(second_block));
        let second = BasicBlock { name: first.name.clone(), insts, end, ..*first };
        if let Some(next_inst) = second.insts.first() {
            first.end_at = next_inst.at;
        }
        self.blocks.push(second)
    }

    /// If `block` ends in a switch with more than `most_cases`, replaces that by a binary search that
    /// leads to smaller switches.
    pub fn split_switch(&mut self, block: Block, most_cases: usize) {
        let mut pending = vec![block];
        while let Some(block) = pending.pop() {
            let data = &mut self.blocks[block];
            let Terminator::Switch { value, ref mut cases, default } = data.end else { continue };
            if cases.len() <= most_cases.max(1) {
                continue;
            }
            cases.sort_unstable();
            let (lower_cases, upper_cases) = cases.split_at(cases.len() / 2);
            let (first_upper_case, _) = upper_cases[0];
            let switch_among = |cases: &[(i64, Block)]| BasicBlock {
                name: data.name.clone(),
                cold: data.cold,
                is_settled: false,
                aside: data.aside,
                insts: Vec::new(),
                end: Terminator::Switch { value, cases: cases.to_vec(), default },
                end_at: data.end_at,
            };
            let lower = switch_among(lower_cases);
            let upper = switch_among(upper_cases);

            let when = Comparison::Lt.of(value, first_upper_case);
            let then = self.blocks.push(lower);
            let otherwise = self.blocks.push(upper);
            self.blocks[block].end = Terminator::Branch { when, then, otherwise };
            pending.extend([then, otherwise]);
        }
    }

    /// Puts a new block on the edge between two others, and returns it. Its `insts` run when `from`
    /// goes to `to`, and at no other time.
    pub fn split_edge(&mut self, from: Block, to: Block, insts: Vec<Inst>) -> Block {
        let source = &self.blocks[from];
        let target = &self.blocks[to];
        let between = BasicBlock {
            name: format!("to_{}", target.name),
            cold: source.cold || target.cold,
            is_settled: false,
            aside: source.aside.or(target.aside),
            insts,
            end: Terminator::Jump(to),
            end_at: source.end_at,
        };
        let between = self.blocks.push(between);
        self.blocks[from].end.redirect(to, between);
        between
    }
}
