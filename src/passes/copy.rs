//! The one way in which passes copy a loop, or any other set of blocks.
//!
//! The copies jump to each other where the originals do, and leave to the same places. They use the
//! same variables, so a run may cross from a copy to its original at any instruction. A new copy is
//! therefore always right, and a pass has only to say when it runs and what it may leave out.

use std::collections::BTreeMap;

use crate::ir::{Block, Program};

pub struct Duplicate {
    /// In the order of the originals. For a loop, the first is the header.
    pub blocks: Vec<Block>,
    by_original: BTreeMap<Block, Block>,
}

impl Duplicate {
    pub fn of(program: &mut Program, originals: &[Block]) -> Self {
        let mut blocks = Vec::new();
        let mut by_original = BTreeMap::new();
        for &original in originals {
            let copy = program.blocks.push(program.blocks[original].clone());
            blocks.push(copy);
            by_original.insert(original, copy);
        }
        for &copy in &blocks {
            for target in program.blocks[copy].end.targets_mut() {
                if let Some(&copied_target) = by_original.get(target) {
                    *target = copied_target;
                }
            }
        }
        Self { blocks, by_original }
    }

    /// So many trips of a loop in a row, the last of which goes on to `afterwards`.
    pub fn trips(
        program: &mut Program,
        body: &[Block],
        count: usize,
        afterwards: Block,
    ) -> Vec<Self> {
        let trips: Vec<Self> = (0..count).map(|_| Self::of(program, body)).collect();
        for (index, trip) in trips.iter().enumerate() {
            let next = trips.get(index + 1).map_or(afterwards, Self::header);
            go_on_to(program, &trip.blocks, next);
        }
        trips
    }

    pub fn header(&self) -> Block {
        self.blocks[0]
    }

    /// The copy of `original`, if that was among the blocks copied.
    pub fn get(&self, original: Block) -> Option<Block> {
        self.by_original.get(&original).copied()
    }

    /// Tells the views to fold these blocks away under `name`, unless they have a name already.
    pub fn set_aside(&self, program: &mut Program, name: &'static str) {
        for &block in &self.blocks {
            program.blocks[block].aside.get_or_insert(name);
        }
    }
}

impl std::ops::Index<Block> for Duplicate {
    type Output = Block;

    fn index(&self, original: Block) -> &Block {
        &self.by_original[&original]
    }
}

/// Makes a trip of the loop `body` go on to `next`, where it went back to its own header.
pub fn go_on_to(program: &mut Program, body: &[Block], next: Block) {
    for &block in body {
        program.blocks[block].end.redirect(body[0], next);
    }
}

/// Makes the loop `body` run `more` copies of itself after each trip, and then go on to `afterwards`.
pub fn add_trips(
    program: &mut Program,
    body: &[Block],
    more: usize,
    afterwards: Block,
    name: &'static str,
) {
    let trips = Duplicate::trips(program, body, more, afterwards);
    go_on_to(program, body, trips.first().map_or(afterwards, Duplicate::header));
    for trip in &trips {
        trip.set_aside(program, name);
    }
}

/// Leaves the header's old block empty, as the loop's one entrance, so that code can be put there
/// with no change outside the loop. Gives the loop's blocks as they now are.
pub fn open_entrance(program: &mut Program, body: &[Block]) -> Vec<Block> {
    let entrance = body[0];
    let mut body = body.to_vec();
    body[0] = program.split_block(entrance, 0);
    for &block in &body {
        program.blocks[block].end.redirect(entrance, body[0]);
    }
    body
}
