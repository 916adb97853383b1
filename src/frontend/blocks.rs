//! Basic blocks for a language whose program is a list of statements.
//!
//! A block starts wherever a jump can land, and after every jump. Which statements those are is all
//! that differs between the languages. The index after the last statement is the program's end.

use crate::ir::{Block, Builder};

pub struct StatementBlocks(Vec<Option<Block>>);

impl StatementBlocks {
    /// Makes a block for each statement in `starts`, which may repeat. `name` is given its index.
    pub fn new(
        builder: &mut Builder,
        statements: usize,
        starts: impl IntoIterator<Item = usize>,
        name: impl Fn(usize) -> String,
    ) -> Self {
        let mut is_start = vec![false; statements + 1];
        starts.into_iter().for_each(|index| is_start[index] = true);
        Self(
            (0..=statements)
                .map(|index| is_start[index].then(|| builder.block(name(index))))
                .collect(),
        )
    }

    /// The block of a statement that was among the starts.
    pub fn at(&self, index: usize) -> Block {
        self.0[index].expect("a block starts at this statement")
    }

    /// Moves to the statement's block if it starts one. Returns whether there is a way to get there.
    pub fn enter(&self, builder: &mut Builder, index: usize, falls_through: bool) -> bool {
        let Some(block) = self.0[index] else { return falls_through };
        if falls_through {
            builder.jump(block);
        }
        builder.switch_to(block);
        true
    }
}

/// For the block of a statement that has no label. Past the last, there is no line.
pub fn named_by_line(line: Option<u32>) -> String {
    line.map_or("end".into(), |line| format!("line{line}"))
}
