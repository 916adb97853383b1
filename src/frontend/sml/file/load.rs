//! Puts a file's words in the memory of the machine that they are written for.

use super::ending::{self, Ending};
use super::item::{Entry, Item, words};
use super::region::{Contents, File, Markdown};
use super::skipped::{self, Gap};
use super::{doubts, model, spoiled};
use crate::frontend::sml::{Address, Image, Machine, Model, SmlOptions};
use crate::ir::{Number, Type};
use crate::runtime::number::parse_float;
use crate::source::{Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Span, counted};

/// Gives `None` if, and only if, it reports an error.
pub fn load(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Image> {
    let markdown = Markdown::of(source);
    let read = read(source, markdown.as_ref(), options);
    let (contents, mut machine) = read.map_err(|error| report.push(error)).ok()?;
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
    let mut loader =
        Loader { image, next: 0, doubtful: Vec::new(), gaps: Vec::new(), is_overfull: false };
    loader.place_all(program, ending, report);
    let Loader { mut image, next, doubtful, gaps, .. } = loader;
    if let (Ending::LowestWord, Some(sentinel)) = (ending, words(rest).next()) {
        image.short_sentinel =
            Some((sentinel.address.map_or(next, |given| given.address), sentinel.span));
    }

    let usage = doubts::settle(&mut image, &doubtful, report);
    let machine = &image.machine;
    let lines = gaps.iter().filter_map(|gap| skipped::warn_of_line(gap, &image, &usage));
    for warning in lines.chain(skipped::warn_of_rest(rest, ending, source.name(), machine)) {
        report.push(warning);
    }
    let first_line = |items| words(items).next().map_or(u32::MAX, |entry| entry.span.line);
    let is_missed = |&cell: &Address| usage.needs_number(cell) && image.spans[cell].is_none();
    let missed = (0..machine.cells).find(is_missed);
    let missed = missed.map(|cell| machine.address_text(cell));
    skipped::warn_of_comments(
        source,
        program,
        first_line(program)..first_line(rest),
        missed,
        report,
    );
    skipped::warn_of_surroundings(&contents.surroundings, machine, report);
    image.may_lack_words = !report.is_empty();
    if words(program).next().is_none() && !report.has_errors() {
        let error = Diagnostic::error("the file holds no program: it has no SML words");
        report.push(error.help("a line starts with a word, such as `+1007`"));
    }
    if report.has_errors() { None } else { Some(image) }
}

/// The mark that ends a program: a minus and more nines than a word holds, or `GO` or `END`.
pub struct Sentinel {
    pub span: Span,
    /// Whether a word of the program stands before it on its line. An address is no word.
    pub shares_line: bool,
}

/// Finds the first sentinel. In a stream or at the console, what follows it is the program's input.
pub fn find_sentinel(source: &Source, options: &SmlOptions) -> Option<Sentinel> {
    let markdown = Markdown::of(source);
    let (contents, machine) = read(source, markdown.as_ref(), options).ok()?;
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

fn read<'a>(
    source: &'a Source,
    markdown: Option<&'a Markdown>,
    options: &SmlOptions,
) -> Result<(Contents<'a>, Machine), Diagnostic> {
    let build = |model| Machine::new(model, options).map_err(Diagnostic::error);
    // A layout needs only opcodes, and the machine with the longest takes them all.
    let provisional = build(options.machine.unwrap_or(Model::Uvsim))?;
    let contents = File { source, options, machine: &provisional }.read(markdown)?;
    if words(&contents.items).count() > MAX_INSTRUCTIONS {
        return Err(Diagnostic::too_many_instructions());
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
    gaps: Vec<Gap<'e>>,
    /// A word with no address has been refused for want of room, which is said only once.
    is_overfull: bool,
}

impl<'e> Loader<'e> {
    fn place_all(&mut self, items: &'e [Item], ending: Ending, report: &mut Diagnostics) {
        let count = words(items).count();
        let is_listed = |item: &Item| matches!(item, Item::Word(entry) if entry.address.is_none());
        let first = items.iter().position(|item| matches!(item, Item::Word(_))).unwrap_or(0);
        let last = match items.iter().rposition(is_listed) {
            Some(_) if matches!(ending, Ending::Sentinel | Ending::LowestWord) => items.len(),
            last => last.unwrap_or(0),
        };
        for (index, item) in items.iter().enumerate() {
            match item {
                Item::Word(entry) => {
                    if let Err(error) = self.place(entry, count) {
                        report.push(error);
                    }
                }
                Item::Origin(address) => self.next = *address,
                Item::Prose(prose) => {
                    let follows_word = matches!(items[..index], [.., Item::Word(_)]);
                    let cell = if follows_word {
                        prose.address.or(Some(self.next))
                    } else {
                        prose.address
                    };
                    self.gaps.push(Gap {
                        prose,
                        cell,
                        is_amid_words: first < index && index < last,
                    });
                }
                Item::Spoiled(word) => {
                    self.next += 1;
                    report.push(spoiled::error(*word, &self.image.machine));
                }
                Item::Problem(diagnostic) => report.push(diagnostic.clone()),
            }
        }
    }

    /// `count` is how many words the program has.
    fn place(&mut self, entry: &'e Entry, count: usize) -> Result<(), Diagnostic> {
        let machine = &self.image.machine;
        let (address, at) =
            entry.address.map_or((self.next, entry.span), |given| (given.address, given.span));
        let expected = std::mem::replace(&mut self.next, address + 1);
        let cell = machine.address_text(address);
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
        let error = format!("this word is outside {}", machine.range_text());
        let help = if entry.digits.bytes().all(|digit| digit == b'9') {
            "if this is the sentinel, put a minus before it"
        } else {
            "look for an extra digit; for larger numbers, write every instruction with a longer address, as in `+10007` or `+100007`"
        };
        return Err(Diagnostic::error(error).at(entry.span).help(help));
    };
    Ok(machine.word_of(if entry.negative { 0.0 - size } else { size }))
}
