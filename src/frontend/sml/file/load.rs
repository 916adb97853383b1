//! Puts a file's words in the memory of the machine that they are written for.

use super::ending::{self, Ending};
use super::item::{Entry, Item, words};
use super::layout::Expected;
use super::region::{Contents, File, Refusal};
use super::{doubts, model, spoiled};
use crate::frontend::Named;
use crate::frontend::sml::{Address, Image, Machine, Model, SmlOptions};
use crate::ir::{Number, Type};
use crate::runtime::number::parse_float;
use crate::source::{Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Span, counted};

/// Gives `None` if, and only if, it reports an error.
pub fn load(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Image> {
    let (contents, mut machine) = match read(source, options) {
        Ok(read) => read,
        Err(refusal) => {
            match refusal {
                Refusal::TooLong => report.too_many_instructions(),
                Refusal::Because(error) => report.push(error),
            }
            return None;
        }
    };
    let (end, ending) = ending::find(&contents.items, &machine, contents.is_dump);
    let (program, rest) = contents.items.split_at(end);
    if words(program).any(|entry| entry.digits.contains('.')) {
        machine.word_type = Type::Float;
    }
    if options.machine.is_none()
        && let Some(slip) = model::slip_in_first_word(words(program), &machine)
    {
        report.push(slip);
        if report.has_errors() {
            return None;
        }
    }

    let image = Image::empty(machine);
    let mut loader = Loader { image, next: 0, doubtful: Vec::new(), is_overfull: false };
    loader.place_all(program, report);
    let Loader { mut image, next, doubtful, .. } = loader;
    if let (Ending::LowestWord, Some(sentinel)) = (ending, words(rest).next()) {
        image.short_sentinel =
            Some((sentinel.address.map_or(next, |given| given.address), sentinel.span));
    }

    let end_line = words(rest).next().map_or(u32::MAX, |entry| entry.span.line);
    let commented =
        contents.commented_numbers.iter().filter(|comment| comment.span.line < end_line);
    doubts::settle_loaded(&mut image, &doubtful, commented, report);
    doubts::warn_of_skipped_lines(program, &image.machine, report);
    doubts::warn_of_words_after_end(rest, ending, &image.machine, report);
    doubts::warn_of_words_outside(&contents.surroundings, &image.machine, report);
    if words(program).next().is_none() && !report.has_errors() {
        let error = Diagnostic::error("the file holds no program: it has no SML words");
        report.push(error.help("a line starts with a word, such as `+1007`"));
    }
    if report.has_errors() { None } else { Some(image) }
}

/// The mark that ends a program: a minus, and more nines than a word holds.
pub struct Sentinel {
    pub span: Span,
    /// Whether a word of the program stands before it on its line. An address is no word.
    pub shares_line: bool,
}

/// Finds the first sentinel. In a stream or at the console, what follows it is the program's input.
pub fn find_sentinel(source: &Source, options: &SmlOptions) -> Option<Sentinel> {
    let (contents, machine) = read(source, options).ok()?;
    let mut line_of_last_word = None;
    for entry in words(&contents.items) {
        if ending::is_sentinel(entry, &machine) {
            let shares_line = line_of_last_word == Some(entry.span.line);
            return Some(Sentinel { span: entry.span, shares_line });
        }
        line_of_last_word = Some(entry.span.line);
    }
    None
}

fn read<'a>(source: &'a Source, options: &SmlOptions) -> Result<(Contents<'a>, Machine), Refusal> {
    let build = |model| Machine::new(model, options).map_err(Diagnostic::error);
    // A layout needs only opcodes, and the machine with the longest takes them all.
    let provisional = build(options.machine.unwrap_or(Model::Uvsim))?;
    let operand_digits = options.machine.map(|model| model.layout().address_digits as usize);
    let contents =
        File { source, options, expected: Expected { machine: &provisional, operand_digits } }
            .read()?;
    if words(&contents.items).count() > MAX_INSTRUCTIONS {
        return Err(Refusal::TooLong);
    }
    let model = match (options.machine, words(&contents.items).next()) {
        (Some(model), _) => model,
        (None, Some(first)) => model::of(first)?,
        (None, None) => Model::Classic,
    };
    Ok((contents, build(model)?))
}

struct Loader<'e> {
    image: Image,
    /// Where a word with no address goes.
    next: Address,
    /// The words that have a doubt, and where they went.
    doubtful: Vec<(Address, &'e Entry)>,
    /// A word with no address has been refused for want of room, which is said only once.
    is_overfull: bool,
}

impl<'e> Loader<'e> {
    fn place_all(&mut self, items: &'e [Item], report: &mut Diagnostics) {
        let count = words(items).count();
        for item in items {
            match item {
                Item::Word(entry) => {
                    if let Err(error) = self.place(entry, count) {
                        report.push(error);
                    }
                }
                Item::Origin(address) => self.next = *address,
                Item::Prose(_) => {}
                Item::Spoiled(word) => {
                    self.next += 1;
                    report.push(spoiled::error(*word, &self.image.machine));
                }
                Item::Skipped(_, diagnostic) | Item::Problem(diagnostic) => {
                    report.push(diagnostic.clone())
                }
            }
        }
    }

    /// `count` is how many words the program has.
    fn place(&mut self, entry: &'e Entry, count: usize) -> Result<(), Diagnostic> {
        let machine = &self.image.machine;
        let (address, at) =
            entry.address.map_or((self.next, entry.span), |given| (given.address, given.span));
        let expected = std::mem::replace(&mut self.next, address + 1);
        let cell = machine.layout.address(address as u32);
        if address >= machine.cells {
            let error = match entry.address {
                None if std::mem::replace(&mut self.is_overfull, true) => return Ok(()),
                None if count > machine.cells => {
                    format!(
                        "the program has {}, which is too long for {machine}",
                        counted(count, "word")
                    )
                }
                _ => format!("the address {cell} is beyond {machine}"),
            };
            return Err(Diagnostic::error(error)
                .at(at)
                .help("`--memory N` gives the machine more cells, up to 10000"));
        }
        if let Some(earlier) = self.image.spans[address].replace(entry.span) {
            let error = Diagnostic::error(format!("the address {cell} is given twice")).at(at);
            return Err(
                error.help(format!("it is also on line {}; renumber one of them", earlier.line))
            );
        }
        if address < expected && entry.address.is_some_and(|given| !given.is_marked) {
            return Err(Diagnostic::error("the first numbers do not rise here, so they may be addresses or words")
                .at(at)
                .help("put the lines in order if they are addresses, and give them signs if they are words"));
        }
        self.image.cells[address] = value(entry, machine)?;
        if entry.doubt.is_some() {
            self.doubtful.push((address, entry));
        }
        Ok(())
    }
}

fn value(entry: &Entry, machine: &Machine) -> Result<Number, Diagnostic> {
    let layout = machine.layout;
    let size = match i64::from_str_radix(&entry.digits, layout.radix) {
        Ok(whole) => Some(whole as f64),
        Err(_) if layout.radix == 10 => parse_float(&entry.digits),
        Err(_) => None,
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
