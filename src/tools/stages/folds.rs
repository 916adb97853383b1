//! Names the code that a first reading can skip.
//!
//! A pass names the copies that it makes, in each block's `aside`. This names the cold blocks too.
//! The name then follows a block into every listing and into the graph, where the page folds by it.

use crate::ir::print::Printer;
use crate::ir::{Block, Position, Program};
use crate::source::Listing;

const COLD: &str = "Cold paths, which rarely run";
const DECODER: &str = "Fetch-and-decode loop, for words that were not foreseen";

pub fn set_cold_blocks_aside(program: &mut Program) {
    // Only a loop that decodes as it goes has to look up where in the program it is.
    let decodes = |block: Block| program.blocks[block].end_at == Position::LOCATED;
    let mut names = Vec::new();
    for (block, data) in program.blocks.iter().filter(|&(block, data)| data.cold || decodes(block))
    {
        let is_decoder = decodes(block) || data.end.targets().any(decodes);
        names.push((block, if is_decoder { DECODER } else { COLD }));
    }
    for (block, name) in names {
        program.blocks[block].aside.get_or_insert(name);
    }
    program.blocks[Program::ENTRY].aside = None;
}

/// The program's code, with each row in the fold of its block.
pub fn folded_code(program: &Program) -> Listing {
    let printer = Printer::new(program);
    let mut listing = Listing::default();
    for (block, data) in &program.blocks {
        let start = listing.rows.len();
        listing.rows.extend(printer.block(block).rows);
        listing.fold_from(start, data.aside);
    }
    listing
}
