//! Basic blocks for a language whose program is a list of statements.
//!
//! A statement that starts a block is called a *leader*. The leaders are the statements at which a
//! jump can land, and those that follow a jump. Which those are is all that differs between the
//! languages. The index after the last statement stands for the program's end.

use crate::ir::{Block, Builder};

/// The block that each leader starts.
pub struct StatementBlocks {
    /// There is an entry for each statement, and one for the end.
    starting_at: Vec<Option<Block>>,
}

impl StatementBlocks {
    /// Makes an empty block for each of `leaders`, which may come in any order and may repeat. `name`
    /// gives the name for the block at an index.
    pub fn new(
        builder: &mut Builder,
        statement_count: usize,
        leaders: impl IntoIterator<Item = usize>,
        name: impl Fn(usize) -> String,
    ) -> Self {
        let mut is_leader = vec![false; statement_count + 1];
        for index in leaders {
            is_leader[index] = true;
        }
        let mut starting_at = vec![None; statement_count + 1];
        for index in 0..=statement_count {
            if is_leader[index] {
                starting_at[index] = Some(builder.block(name(index)));
            }
        }
        Self { starting_at }
    }

    /// The block that the leader at `index` starts.
    pub fn at(&self, index: usize) -> Block {
        self.starting_at[index].expect("a block starts at this statement")
    }

    /// Prepares to lower the statement at `index`: if it is a leader, switches to its block.
    /// `falls_through` says whether the statement before runs on into this one. Between two blocks,
    /// that takes a jump.
    ///
    /// Returns false if nothing can reach the statement, because it is no leader and is not run into.
    pub fn enter(&self, builder: &mut Builder, index: usize, falls_through: bool) -> bool {
        let Some(block) = self.starting_at[index] else { return falls_through };
        if falls_through {
            builder.jump(block);
        }
        builder.switch_to(block);
        true
    }
}

/// The name for the block of a statement that has no label. The program's end has no line either.
pub fn named_by_line(line: Option<u32>) -> String {
    match line {
        Some(line) => format!("line{line}"),
        None => "end".to_owned(),
    }
}
