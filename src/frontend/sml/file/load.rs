//! Picks the machine, finds where the program ends, and puts its words in memory.

use super::layout::{self, Entry, Item};
use super::scan::{self, Scanner};
use crate::frontend::settings::Named;
use crate::frontend::sml::{Address, Image, Machine, Model, SmlOptions};
use crate::ir::{Number, Type};
use crate::runtime::number::parse_float;
use crate::source::{Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Span, Word};

/// A word takes up to three numbers: an address and two halves.
const MAX_NUMBERS: usize = 3 * MAX_INSTRUCTIONS + 1;
const MAX_ROWS: usize = 4 * MAX_INSTRUCTIONS;

pub fn load(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Image> {
    let (items, mut machine) = match read(source, options) {
        Ok(Some(read)) => read,
        Ok(None) => {
            report.too_many_instructions();
            return None;
        }
        Err(error) => {
            report.push(error);
            return None;
        }
    };
    let (end, ending) = find_end(&items, &machine);
    let (program, rest) = items.split_at(end);
    if words(program).any(|entry| entry.digits.contains('.')) {
        machine.word_type = Type::Float;
    }

    let cells = vec![machine.word_type.number(0); machine.cells];
    let image = Image { spans: vec![None; machine.cells], machine, cells, short_sentinel: None };
    let mut loader = Loader { image, next: 0, report };
    loader.place_all(program);
    let Loader { mut image, next, report } = loader;

    if let (Ending::LowestWord, Some(sentinel)) = (ending, words(rest).next()) {
        image.short_sentinel = Some((sentinel.address.map_or(next, |it| it.0), sentinel.span));
    }
    let mut later = words(rest).skip(usize::from(ending != Ending::Restart));
    if let Some(entry) = later.find(|entry| ending == Ending::Restart || !is_zero(entry)) {
        let cause = if ending == Ending::Restart {
            "the addresses start again at 0"
        } else {
            "there are more words after the sentinel"
        };
        let warning = Diagnostic::warning(format!("{cause}; only the first program is used"));
        report.push(warning.at(entry.span).help("give each program a file of its own"));
    }
    if words(program).next().is_none() && !report.has_errors() {
        report.push(
            Diagnostic::error("the file holds no program: it has no SML words")
                .help("a line starts with a word, such as `+1007`"),
        );
    }
    (!report.has_errors()).then_some(image)
}

/// Where the first true sentinel is. In a stream, what follows it is the program's input.
pub fn find_sentinel(source: &Source, options: &SmlOptions) -> Option<Span> {
    let (items, machine) = read(source, options).ok()??;
    words(&items).find(|entry| is_sentinel(entry, &machine)).map(|entry| entry.span)
}

/// Gives `None` for a file that is too long.
fn read<'a>(
    source: &'a Source,
    options: &SmlOptions,
) -> Result<Option<(Vec<Item<'a>>, Machine)>, Diagnostic> {
    let mut scanner = Scanner::new(options, MAX_NUMBERS);
    let rows: Vec<_> = source.lines().filter_map(|line| scanner.row(line)).take(MAX_ROWS).collect();
    if scanner.budget == 0 || rows.len() == MAX_ROWS {
        return Ok(None);
    }
    if scanner.in_block_comment {
        return Err(Diagnostic::error("a `/*` comment is never closed").help("end it with `*/`"));
    }
    // The layout needs only opcodes, and the decimal machine with the longest takes them all.
    let roomiest = if scan::radix(options) == 16 { Model::Hex } else { Model::Uvsim };
    let items = layout::items(&rows, &Machine::new(roomiest, options).map_err(Diagnostic::error)?)?;
    if words(&items).count() > MAX_INSTRUCTIONS {
        return Ok(None);
    }
    let model = options
        .machine
        .map_or_else(|| words(&items).next().map_or(Ok(Model::Classic), model_of), Ok)?;
    let machine = Machine::new(model, options).map_err(Diagnostic::error)?;
    Ok(Some((items, machine)))
}

fn words<'a>(items: &'a [Item]) -> impl Iterator<Item = &'a Entry> {
    items.iter().filter_map(|item| if let Item::Word(entry) = item { Some(entry) } else { None })
}

fn model_of(first: &Entry) -> Result<Model, Diagnostic> {
    let digits = first.digits.split('.').next().unwrap_or_default();
    let is_padded = digits.starts_with('0') && !digits.starts_with("00");
    Ok(match digits.len() {
        _ if first.negative && digits.bytes().all(|digit| digit == b'9') => Model::Classic,
        ..=4 => Model::Classic,
        5 if is_padded => {
            let error = Diagnostic::error(
                "this first word may be a classic one with an extra 0, or one of five digits",
            );
            return Err(error
                .at(first.span)
                .help("say which with `--machine classic` or `--machine large`"));
        }
        5 => Model::Large,
        6 if digits.starts_with('0') => Model::Uvsim,
        _ => Model::Wide,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// Or the end of the file.
    Sentinel,
    LowestWord,
    /// The addresses start again.
    Restart,
}

/// How many of the machine's highest digit follow a minus, if nothing else does.
fn nines(entry: &Entry, digit: char) -> usize {
    if entry.negative && entry.digits.chars().all(|c| c.eq_ignore_ascii_case(&digit)) {
        entry.digits.len()
    } else {
        0
    }
}

fn highest_digit(machine: &Machine) -> char {
    if machine.layout.radix == 16 { 'F' } else { '9' }
}

fn is_sentinel(entry: &Entry, machine: &Machine) -> bool {
    nines(entry, '9').max(nines(entry, highest_digit(machine)))
        > machine.layout.word_digits() as usize
}

fn is_zero(entry: &Entry) -> bool {
    entry.digits.chars().all(|c| c == '0' || c == '.')
}

/// How many of the items belong to the first program, and what ends it.
fn find_end(items: &[Item], machine: &Machine) -> (usize, Ending) {
    let has_sentinel = words(items).any(|entry| is_sentinel(entry, machine));
    let last_nonzero =
        items.iter().rposition(|item| matches!(item, Item::Word(entry) if !is_zero(entry)));
    let mut previous = None;
    for (index, item) in items.iter().enumerate() {
        let Item::Word(entry) = item else { continue };
        let address = entry.address.map(|it| it.0);
        let is_lowest =
            nines(entry, highest_digit(machine)) == machine.layout.word_digits() as usize;
        let ends =
            Some(index) == last_nonzero || matches!(items.get(index + 1), Some(Item::Prose(_)));
        if is_sentinel(entry, machine) {
            return (index, Ending::Sentinel);
        } else if is_lowest && ends && !has_sentinel {
            return (index, Ending::LowestWord);
        } else if address == Some(0) && previous > Some(0) {
            return (index, Ending::Restart);
        }
        previous = address;
    }
    (items.len(), Ending::Sentinel)
}

struct Loader<'a> {
    image: Image,
    /// Where a word with no address goes.
    next: Address,
    report: &'a mut Diagnostics,
}

impl Loader<'_> {
    fn place_all(&mut self, items: &[Item]) {
        let count = words(items).count();
        let has_addresses = words(items).next().is_some_and(|entry| entry.address.is_some());
        let mut placed = 0;
        let mut out_of_style = Vec::new();
        for item in items {
            match item {
                Item::Word(entry) => {
                    placed += 1;
                    if entry.is_out_of_style
                        && !is_zero(entry)
                        && (placed < count || entry.digits.contains('.'))
                    {
                        out_of_style.push((self.next, entry.span));
                    }
                    self.place(entry, count).unwrap_or_else(|error| self.report.push(error));
                }
                Item::Prose(line) => {
                    self.prose(*line, !has_addresses && (1..count).contains(&placed))
                }
                Item::Spoiled(word) => {
                    self.next += 1;
                    self.report.push(spoiled(*word, &self.image.machine));
                }
                Item::Problem(problem) => self.report.push(problem.clone()),
            }
        }
        self.refuse_unless_used(&out_of_style);
    }

    fn place(&mut self, entry: &Entry, count: usize) -> Result<(), Diagnostic> {
        let machine = &self.image.machine;
        let (address, address_span) = entry.address.unwrap_or((self.next, entry.span));
        let expected = std::mem::replace(&mut self.next, address + 1);
        let cell = machine.layout.address(address as u32);
        if address >= machine.cells {
            if entry.address.is_none() && address > machine.cells {
                return Ok(());
            }
            let error = match entry.address {
                Some(_) => format!("the address {cell} is beyond {machine}"),
                None => format!("the program has {count} words, which is too long for {machine}"),
            };
            return Err(Diagnostic::error(error)
                .at(address_span)
                .help("`--memory N` gives the machine more cells, up to 10000"));
        }
        if let Some(earlier) = self.image.spans[address].replace(entry.span) {
            let error =
                Diagnostic::error(format!("the address {cell} is given twice")).at(address_span);
            return Err(
                error.help(format!("it is also on line {}; renumber one of them", earlier.line))
            );
        }
        if address < expected && !entry.is_marked {
            let error = Diagnostic::error(
                "the first numbers do not rise here, so they may be addresses or words",
            );
            return Err(error.at(address_span).help("put the lines in order if they are addresses, and give them signs if they are words"));
        }
        self.image.cells[address] = value(entry, machine)?;
        Ok(())
    }

    fn prose(&mut self, line: Word, shifts_words: bool) {
        let is_word = |piece: &&str| {
            let digits = piece.strip_prefix('+').unwrap_or_default();
            digits.len() == self.image.machine.layout.word_digits() as usize
                && digits.bytes().all(|b| b.is_ascii_digit())
        };
        let holds_word = line.text.split_whitespace().take(3).any(|piece| is_word(&piece));
        let is_rule = !line.text.contains(char::is_alphanumeric);
        if shifts_words && !is_rule || holds_word {
            let warning = Diagnostic::warning(
                "this line does not start with a word, so it is skipped and takes no cell",
            );
            self.report.push(
                warning
                    .at(line.span)
                    .help("put `#` before it if it is a comment, and otherwise put its word first"),
            );
        }
    }

    /// `2 numbers follow` among signed words is data if an instruction names its cell. If not, nothing
    /// says whether the words after it were numbered with it or without.
    fn refuse_unless_used(&mut self, doubtful: &[(Address, Span)]) {
        let Image { machine, cells, .. } = &self.image;
        let named = cells
            .iter()
            .filter_map(|&word| machine.decode(word))
            .filter(|it| it.operation.uses_cell());
        let named: std::collections::HashSet<Address> = named.map(|it| it.operand).collect();
        let first_halt = cells
            .iter()
            .position(|&word| machine.decode(word).is_some_and(|it| !it.operation.falls_through()));
        for &(address, span) in doubtful {
            let is_instruction =
                cells.get(address).is_some_and(|&word| machine.decode(word).is_some());
            let is_data = named.contains(&address) && Some(address) > first_halt;
            if !(is_data || is_instruction && address > 0) {
                let error =
                    Diagnostic::error("this may be a word with a comment, or a line of prose");
                self.report.push(
                    error.at(span).help("give it a sign if it is a word, or put `#` before it"),
                );
            }
        }
    }
}

fn value(entry: &Entry, machine: &Machine) -> Result<Number, Diagnostic> {
    let layout = machine.layout;
    let size = match i64::from_str_radix(&entry.digits, layout.radix) {
        Ok(whole) => Some(whole as f64),
        Err(_) => parse_float(&entry.digits).filter(|_| layout.radix == 10),
    };
    let Some(size) = size.filter(|&size| size <= layout.largest_word() as f64) else {
        let largest = layout.digits(layout.largest_word() as u64, 0);
        let error = format!(
            "this word is outside the range -{largest} to +{largest} of the {} machine",
            machine.model.name()
        );
        let help = "the first word decides the machine; `--machine large`, `uvsim` or `wide` has longer words";
        return Err(Diagnostic::error(error).at(entry.span).help(help));
    };
    let value = if entry.negative { 0.0 - size } else { size };
    Ok(if machine.word_type == Type::Float {
        Number::Float(value)
    } else {
        Number::Int(value as i64)
    })
}

fn spoiled(word: Word, machine: &Machine) -> Diagnostic {
    let digits = word.text.trim_start_matches(['+', '-']).trim_start_matches("0x");
    let help = if machine.layout.radix == 10
        && digits.len() <= 4
        && digits.chars().all(|c| c.is_ascii_hexdigit())
    {
        "if the program is in hexadecimal, use `--machine hex`"
    } else if digits.contains(['O', 'o', 'l', 'I']) {
        "look for a letter O or l where a 0 or 1 should be"
    } else {
        "correct it, or put `#` before it if it is a comment"
    };
    Diagnostic::error(format!("{word} is nearly a word, but is not a number"))
        .at(word.span)
        .help(help)
}
