//! No word appears in silence: the checks on a number that is loaded, and may be something else.

use super::item::{BOTH_HALVES, Doubt, Entry, SIGN_OR_COMMENT};
use crate::frontend::sml::machine::{Instruction, Successor};
use crate::frontend::sml::{Address, Image};
use crate::ir::analysis::graph::reachable;
use crate::source::{Diagnostic, Diagnostics};

/// What the words do with each cell, going by how they stand in the file.
pub struct Usage {
    is_reached: Vec<bool>,
    /// How many instructions have it as their operand, to read or write.
    times_named: Vec<usize>,
    is_read: Vec<bool>,
    is_written: Vec<bool>,
}

impl Usage {
    fn of(image: &Image) -> Self {
        let count = image.cells.len();
        let mut usage = Self {
            is_reached: reachable(count, vec![0], |address| successors(image, address)),
            times_named: vec![0; count],
            is_read: vec![false; count],
            is_written: vec![false; count],
        };

        for (address, &word) in image.cells.iter().enumerate() {
            let Some(Instruction { operation, operand: cell }) = image.machine.runnable(word)
            else {
                continue;
            };
            if !operation.uses_cell() {
                continue;
            }
            let writes = operation.writes_cell();
            usage.times_named[cell] += 1;
            usage.is_written[cell] |= writes;
            usage.is_read[cell] |= !writes && usage.is_reached[address];
        }
        usage
    }

    /// Whether the program takes a number from the cell, and never puts one there.
    pub fn needs_number(&self, cell: Address) -> bool {
        self.is_read[cell] && !self.is_written[cell]
    }

    pub fn needs_word(&self, cell: Address) -> bool {
        self.needs_number(cell) || self.is_reached[cell] && !self.is_written[cell]
    }
}

/// Where execution can go from the word at `address`, if no word is ever changed.
fn successors(image: &Image, address: Address) -> Vec<Address> {
    let word = image.cells[address];
    let has_opcode = word.as_float().abs() >= image.machine.layout.addresses() as f64;
    let mut cells = match image.machine.decode(word) {
        Some(Instruction { operation, operand }) => {
            operation.successors(address, Some(operand)).filter_map(Successor::address).collect()
        }
        // It may be another course's instruction.
        None if has_opcode => vec![address + 1],
        None => Vec::new(),
    };
    cells.retain(|&cell| cell < image.cells.len());
    cells
}

/// Settles each loaded word's doubt, and says how the words then use memory.
pub fn settle(
    image: &mut Image,
    doubtful: &[(Address, &Entry)],
    report: &mut Diagnostics,
) -> Usage {
    settle_lone_opcodes(image, doubtful, report);
    let usage = Usage::of(image);
    for &(address, entry) in doubtful {
        let diagnostic = match entry.doubt {
            Some(Doubt::Prose { is_out_of_style }) => {
                prose(image, &usage, address, entry, is_out_of_style)
            }
            Some(Doubt::Title) => title(image, &usage, address),
            Some(Doubt::LoneOpcode { .. }) | None => None,
        };
        if let Some(diagnostic) = diagnostic {
            report.push(diagnostic.at(entry.span));
        }
    }
    usage
}

/// Among words in halves, a lone `43` is an opcode if execution reaches it, and a lone `75` is data.
fn settle_lone_opcodes(
    image: &mut Image,
    doubtful: &[(Address, &Entry)],
    report: &mut Diagnostics,
) {
    let lone = || {
        doubtful.iter().filter_map(|&(address, entry)| match entry.doubt {
            Some(Doubt::LoneOpcode { is_signed, has_text }) => {
                Some((address, entry, is_signed, has_text))
            }
            _ => None,
        })
    };
    let as_data = image.cells.clone();
    let layout = image.machine.layout;
    let word_type = image.machine.word_type;
    for (address, ..) in lone() {
        let word = as_data[address].whole().map(|opcode| opcode * layout.addresses());
        let word = word.filter(|&word| word <= layout.largest_word());
        image.cells[address] = word.map_or(as_data[address], |word| word_type.number(word));
    }
    let usage = Usage::of(image);
    for (address, entry, is_signed, has_text) in lone() {
        let operation = image.instruction_in(address).map(|instruction| instruction.operation);
        let needs_operand = operation.is_some_and(|operation| operation.takes_address());
        let is_reached = usage.is_reached[address];
        let is_named = usage.times_named[address] > 0;
        let is_opcode = match operation {
            None => is_reached && !is_named,
            Some(_) if is_reached => !(needs_operand && has_text),
            Some(_) => !needs_operand && !is_named && !is_signed,
        };
        if is_opcode {
            continue;
        }
        image.cells[address] = as_data[address];
        if operation.is_some() && !is_signed && !entry.is_zero() {
            let error =
                format!("`{}` may be an opcode with no operand, or a whole word", entry.digits);
            report.push(Diagnostic::error(error).at(entry.span).help(BOTH_HALVES));
        } else if has_text
            && !is_signed
            && let Some(warning) = prose(image, &usage, address, entry, false)
        {
            report.push(warning.at(entry.span));
        }
    }
}

/// `2 numbers follow` is a word if the program runs it or names its cell.
fn prose(
    image: &Image,
    usage: &Usage,
    address: Address,
    entry: &Entry,
    is_out_of_style: bool,
) -> Option<Diagnostic> {
    let is_last = image.spans.get(address + 1).is_none_or(Option::is_none);
    let is_reached = usage.is_reached[address];
    let is_named = usage.times_named[address] > 0;
    let is_code = image.instruction_in(address).is_some() && (is_reached || !is_last);
    // That its cell is named proves nothing for an oddly written number that is in the way of others.
    let is_in_the_way = !is_last || is_reached && !usage.is_written[address];
    let is_data = is_named && !(is_out_of_style && is_in_the_way);
    if is_code || is_data {
        return None;
    }
    // To load one of these would stop the program there, or change all its arithmetic.
    if is_out_of_style && (is_reached && !is_last || entry.digits.contains('.')) {
        return Some(
            Diagnostic::error("this may be a word with a comment, or a line of prose")
                .help(SIGN_OR_COMMENT),
        );
    }
    // A whole word that execution reaches may be another course's instruction.
    let may_be_instruction =
        is_reached && entry.digits.len() == image.machine.layout.word_digits() as usize;
    if may_be_instruction {
        return None;
    }
    let cell = image.machine.address_text(address);
    let sign = if is_named { "it moves the words below it" } else { "no instruction uses it" };
    let warning =
        format!("this number is loaded into cell {cell} from a line that may be prose, and {sign}");
    Some(Diagnostic::warning(warning).help(SIGN_OR_COMMENT))
}

/// `1030 Computing` reads into cell 30, which a true first word would share with a later one. And
/// `2450 Computing` is the only word on the way to the halt that is no instruction.
fn title(image: &Image, usage: &Usage, address: Address) -> Option<Diagnostic> {
    let is_shared = |cell: Address| {
        usage.times_named[cell] > 1 || image.spans[cell].is_some() && !usage.is_reached[cell]
    };
    let can_run = |cell: Address| !usage.is_reached[cell] || image.instruction_in(cell).is_some();
    let is_doubtful = match image.machine.runnable(image.cells[address]) {
        Some(instruction) => instruction.operation.uses_cell() && !is_shared(instruction.operand),
        None => (address + 1..image.cells.len()).all(can_run),
    };
    if !is_doubtful {
        return None;
    }
    let warning = Diagnostic::warning("this may be a title, but it is loaded as the first word");
    Some(warning.help(SIGN_OR_COMMENT))
}
