//! No word vanishes or appears in silence: the checks on what was loaded, and on what was skipped.

use super::ending::Ending;
use super::item::{Doubt, Entry, Item, words};
use super::prose::signed_word;
use super::scan::Row;
use crate::frontend::sml::machine::{Instruction, Successor};
use crate::frontend::sml::{Address, Image, Machine};
use crate::ir::analysis::graph::reachable;
use crate::source::{Diagnostic, Diagnostics, Word};

/// What the words do with each cell, going by how they stand in the file.
struct Usage {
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

/// Settles each loaded word's doubt, and says if a commented number may be missed.
pub fn settle_loaded<'w>(
    image: &mut Image,
    doubtful: &[(Address, &Entry)],
    commented_numbers: impl Iterator<Item = &'w Word<'w>>,
    report: &mut Diagnostics,
) {
    let mut commented_numbers = commented_numbers.peekable();
    if doubtful.is_empty() && commented_numbers.peek().is_none() {
        return;
    }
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
    let is_never_set = |&cell: &Address| {
        usage.is_read[cell] && !usage.is_written[cell] && image.spans[cell].is_none()
    };
    let Some(cell) = (0..image.cells.len()).find(is_never_set) else { return };
    let cell = image.machine.layout.address(cell as u32);
    for comment in commented_numbers {
        let warning = format!(
            "{comment} is a comment, and the program reads cell {cell}, which nothing sets"
        );
        let cure = "a word stands alone on its line, and `@50` puts the next word at address 50; if it is a remark, add some text to it";
        report.push(Diagnostic::warning(warning).at(comment.span).help(cure));
    }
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
        let operation =
            image.machine.decode(image.cells[address]).map(|instruction| instruction.operation);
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
            report.push(
                Diagnostic::error(error)
                    .at(entry.span)
                    .help("write both halves, as the other lines do"),
            );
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
    const CURE: &str = "give it a sign if it is a word, or put `#` before it";
    let is_last = image.spans.get(address + 1).is_none_or(Option::is_none);
    let is_reached = usage.is_reached[address];
    let is_named = usage.times_named[address] > 0;
    let is_code = image.machine.decode(image.cells[address]).is_some() && (is_reached || !is_last);
    // That its cell is named proves nothing for an oddly written number that would be run as it stands.
    let is_oddly_in_the_way = is_reached && is_out_of_style && !usage.is_written[address];
    let is_data = is_named && !is_oddly_in_the_way;
    if is_code || is_data {
        return None;
    }
    // To load one of these would stop the program there, or change all its arithmetic.
    if is_out_of_style && (is_reached && !is_last || entry.digits.contains('.')) {
        return Some(
            Diagnostic::error("this may be a word with a comment, or a line of prose").help(CURE),
        );
    }
    // A whole word that execution reaches may be another course's instruction.
    let may_be_instruction =
        is_reached && entry.digits.len() == image.machine.layout.word_digits() as usize;
    if may_be_instruction {
        return None;
    }
    let cell = image.machine.layout.address(address as u32);
    let warning = format!(
        "this number is loaded into cell {cell} from a line that may be prose, and no instruction uses it"
    );
    Some(Diagnostic::warning(warning).help(CURE))
}

/// `1030 Computing` reads into cell 30, which a true first word would share with a later one. And
/// `2450 Computing` is the only word on the way to the halt that is no instruction.
fn title(image: &Image, usage: &Usage, address: Address) -> Option<Diagnostic> {
    let is_shared = |cell: Address| {
        usage.times_named[cell] > 1 || image.spans[cell].is_some() && !usage.is_reached[cell]
    };
    let can_run = |cell: Address| {
        !usage.is_reached[cell] || image.machine.decode(image.cells[cell]).is_some()
    };
    let is_doubtful = match image.machine.runnable(image.cells[address]) {
        Some(instruction) => instruction.operation.uses_cell() && !is_shared(instruction.operand),
        None => (address + 1..image.cells.len()).all(can_run),
    };
    if !is_doubtful {
        return None;
    }
    let warning = Diagnostic::warning("this may be a title, but it is loaded as the first word");
    Some(warning.help("give it a sign if it is a word, or put `#` before it"))
}

fn skipped_word(line: Word, machine: &Machine) -> Option<Diagnostic> {
    let word = signed_word(line, machine.layout.word_digits() as usize, machine.layout.radix)?;
    let warning = Diagnostic::warning(format!("this line is skipped, so `{word}` takes no cell"));
    Some(
        warning
            .at(line.span)
            .help("put `#` before the line if it is a comment, and otherwise put its word first"),
    )
}

/// Prose is worth a warning if it holds a word, or if it would have moved the words below it.
pub fn warn_of_skipped_lines(program: &[Item], machine: &Machine, report: &mut Diagnostics) {
    let is_word = |item: &Item| matches!(item, Item::Word(_));
    let first = program.iter().position(is_word).unwrap_or(0);
    let last_unaddressed = program
        .iter()
        .rposition(|item| matches!(item, Item::Word(entry) if entry.address.is_none()));
    for (index, item) in program.iter().enumerate() {
        let Item::Prose(line) = item else { continue };
        let is_rule = !line.text.contains(char::is_alphanumeric);
        if let Some(warning) = skipped_word(*line, machine) {
            report.push(warning);
        } else if first < index && Some(index) < last_unaddressed && !is_rule {
            let warning =
                "this line does not start with a word, so it is skipped and takes no cell";
            let cure = "put `#` before it if it is a comment, and otherwise put its word first";
            report.push(Diagnostic::warning(warning).at(line.span).help(cure));
        }
    }
}

/// `rest` starts with the sentinel, or with the second program. One warning covers all of it.
pub fn warn_of_words_after_end(
    rest: &[Item],
    ending: Ending,
    machine: &Machine,
    report: &mut Diagnostics,
) {
    let (cause, later) = match ending {
        Ending::EndOfFile => return,
        Ending::Restart => ("the addresses start again at 0", words(rest).next()),
        Ending::Sentinel | Ending::LowestWord => (
            "there are more words after the sentinel",
            words(rest).skip(1).find(|entry| !entry.is_zero()),
        ),
    };
    let second_program = later.map(|entry| {
        let warning = Diagnostic::warning(format!("{cause}; only the first program is used"));
        warning.at(entry.span).help("give each program a file of its own")
    });
    let in_prose = |item: &Item| match item {
        Item::Prose(line) | Item::Skipped(line, _) => skipped_word(*line, machine),
        _ => None,
    };
    let after_sentinel = |warning: Diagnostic| {
        warning.help("it is after the sentinel; put `#` before the line if it is a comment")
    };
    let warning = second_program.or_else(|| rest.iter().find_map(in_prose).map(after_sentinel));
    if let Some(warning) = warning {
        report.push(warning);
    }
}

/// For the rows around an array, a fenced block or a dump. One warning covers each run of them.
pub fn warn_of_words_outside(rows: &[Row], machine: &Machine, report: &mut Diagnostics) {
    let has_signed_word = |row: &Row| skipped_word(row.whole(), machine).is_some();
    let is_code = |row: &Row| {
        row.has_wordlike_number() && !row.has_text() && !row.opcodes(machine).is_empty()
    };
    let has_words = |row: &Row| has_signed_word(row) || is_code(row);
    for run in rows.chunk_by(|a, b| has_words(a) == has_words(b)).filter(|run| has_words(&run[0])) {
        // One unsigned number is more likely a sample of the output.
        if run.len() > 1 || has_signed_word(&run[0]) {
            let warning = Diagnostic::warning(
                "there are words here, outside the part of the file that is loaded",
            );
            let cure = "only one block, array or dump is read; put `#` before these lines, or give them a file of their own";
            report.push(warning.at(run[0].line.span()).help(cure));
        }
    }
}
