//! What the machine's registers and memory hold, as the page shows them.

use serde::Serialize;

use crate::engine::interpreter::State;
use crate::tools::debug::{Inspector, Item};

/// Of variables, of the elements of one array, and of cells.
const MOST_SHOWN: usize = 10_000;
/// A longer array shows only the elements that are in use.
const LONGEST_ARRAY_IN_FULL: usize = 32;
/// Cells are sent in blocks of this many, which is a whole number of rows of any length on the page.
const BLOCK: usize = 80;
/// After these first cells, a block is sent only if something in it is in use.
const CELLS_ALWAYS_SHOWN: usize = 4 * BLOCK;
/// A longer program in memory is shown a page at a time.
const LINES_ON_A_PAGE: usize = 200;

#[derive(Serialize)]
struct Shown {
    name: String,
    value: String,
    /// By the last step, or since.
    changed: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Use {
    Code,
    /// Code whose word is not the one that was loaded.
    Rewritten,
    Data,
    Unused,
}

#[derive(Serialize)]
struct Cell {
    address: usize,
    #[serde(flatten)]
    shown: Shown,
    kind: Use,
}

#[derive(Serialize)]
struct Array {
    name: String,
    length: usize,
    elements: Vec<Shown>,
}

/// An instruction that is in memory, but not as a word.
#[derive(Serialize)]
struct Line {
    line: u32,
    label: String,
    text: String,
}

#[derive(Default, Serialize)]
pub struct Contents {
    accumulator: Option<Shown>,
    index: Option<Shown>,
    variables: Vec<Shown>,
    arrays: Vec<Array>,
    cells: Vec<Cell>,
    cell_count: usize,
    /// How many cells make a row: the radix of their addresses.
    columns: u32,
    code: Vec<Line>,
}

impl Contents {
    /// `running` has the positions of the last step and the next. `used` is what the last one used.
    pub fn of(
        inspector: &Inspector,
        before: &State,
        now: &State,
        running: [u32; 2],
        used: &[Item],
    ) -> Self {
        let cell_count = inspector.program.memory.cells.len();
        let mut contents = Self { cell_count, columns: inspector.radix(), ..Self::default() };
        for region in inspector.symbols.regions().iter().filter(|region| !region.is_string) {
            let (name, length) = (region.name.clone(), region.cells.len());
            contents.arrays.push(Array { name, length, elements: Vec::new() });
        }
        let show = |item| Shown {
            name: inspector.name(item),
            value: inspector.shown(now, item),
            changed: inspector.differs(before, now, item),
        };
        let add = |list: &mut Vec<Shown>, item| {
            if list.len() < MOST_SHOWN || used.contains(&item) {
                list.push(show(item));
            }
        };
        let mut uses = Vec::new();
        for item in inspector.items() {
            let is_in_use = !inspector.is_blank(now, item) || used.contains(&item);
            match item {
                Item::Accumulator => contents.accumulator = Some(show(item)),
                Item::IndexRegister => contents.index = Some(show(item)),
                Item::Variable(_) | Item::String(_) => add(&mut contents.variables, item),
                // The arrays come before the strings, so a region's number is its array's.
                Item::Element(region, _) => {
                    let array = &mut contents.arrays[region];
                    if is_in_use || array.length <= LONGEST_ARRAY_IN_FULL {
                        add(&mut array.elements, item);
                    }
                }
                Item::Cell(address) => {
                    if is_in_use && inspector.is_variable(item) {
                        add(&mut contents.variables, item);
                    }
                    uses.push(use_of(inspector, now, address, running, is_in_use));
                }
            }
        }
        for (start, block) in (0..).step_by(BLOCK).zip(uses.chunks(BLOCK)) {
            let matters = start < CELLS_ALWAYS_SHOWN || block.iter().any(|&it| it != Use::Unused);
            if matters && contents.cells.len() < MOST_SHOWN {
                for (address, &kind) in (start..).zip(block) {
                    contents.cells.push(Cell { address, shown: show(Item::Cell(address)), kind });
                }
            }
        }
        if inspector.machine.is_none() {
            contents.code = page_of_code(inspector, running[1]);
        }
        contents
    }
}

/// Nothing marks a word as code. It is so if the compiler found a way to it, or if it is being run.
fn use_of(
    inspector: &Inspector,
    now: &State,
    address: usize,
    running: [u32; 2],
    is_in_use: bool,
) -> Use {
    let Inspector { program, symbols, machine, .. } = inspector;
    let position = address as u32;
    let is_code =
        symbols.code.contains(&position) || machine.is_some() && running.contains(&position);
    let is_given = program.origin.cell_lines.contains_key(&position);
    if is_code {
        let loaded = program.memory.cells[address];
        let is_as_loaded = inspector.value(now, Item::Cell(address)) == Some(loaded);
        if is_as_loaded { Use::Code } else { Use::Rewritten }
    } else if is_in_use || is_given || symbols.data.contains(&position) {
        Use::Data
    } else {
        Use::Unused
    }
}

fn page_of_code(inspector: &Inspector, position: u32) -> Vec<Line> {
    let code = &inspector.symbols.code;
    let page = code.range(..=position).count().saturating_sub(1) / LINES_ON_A_PAGE;
    let mut lines = Vec::new();
    for &line in code.iter().skip(page * LINES_ON_A_PAGE).take(LINES_ON_A_PAGE) {
        let (label, text) = inspector.statement(line);
        lines.push(Line { line, label, text });
    }
    lines
}
