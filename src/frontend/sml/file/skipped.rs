//! No word vanishes in silence: the warnings for text that is not loaded, and may stand for a word.

use super::doubts::Usage;
use super::ending::{self, Ending};
use super::item::{Item, Prose, words};
use super::prose::word_in;
use super::scan::Row;
use super::token::FULL_WIDTH;
use crate::frontend::sml::machine::Instruction;
use crate::frontend::sml::{Address, Image, Machine, assembly};
use crate::source::{Diagnostic, Diagnostics, Line, Source, Span, is_digits};

const CURE: &str =
    "put `#` before the line if it is a comment, and otherwise write its word like the others";

/// A line of prose, and where it stands.
pub struct Gap<'p> {
    pub prose: &'p Prose<'p>,
    /// The cell that it would fill, if that is plain.
    pub cell: Option<Address>,
    /// Words with no addresses come before it, and more of them or the sentinel after it.
    pub is_amid_words: bool,
}

pub fn warn_of_line(gap: &Gap, image: &Image, usage: &Usage) -> Option<Diagnostic> {
    let Prose { line, number, .. } = *gap.prose;
    let machine = &image.machine;
    let is_rule = !line.text.contains(char::is_alphanumeric);
    let is_missed = |&cell: &Address| {
        image.spans.get(cell) == Some(&None) && usage.needs_word(cell) && !is_rule
    };
    let warning = if let Some(warning) = mnemonic(gap.prose, machine) {
        warning
    } else if let Some(word) = number.or_else(|| word_in(line.text, machine)) {
        Diagnostic::warning(format!("this line is skipped, so `{word}` takes no cell")).help(CURE)
    } else if gap.is_amid_words && !is_rule {
        let problem = "this line does not start with a word, so it is skipped and takes no cell";
        Diagnostic::warning(problem).help(CURE)
    } else {
        let cell = machine.address_text(gap.cell.filter(is_missed)?);
        let problem =
            format!("this line has no word, so cell {cell}, which the program uses, is 0");
        Diagnostic::warning(problem).help(CURE)
    };
    Some(warning.at(line.span))
}

/// For `WRITE 01` and `HALT`. Only after an address does `load total` look more like code than prose.
fn mnemonic(prose: &Prose, machine: &Machine) -> Option<Diagnostic> {
    let code = Line::alone(prose.line.text).code();
    let parts = code.split([' ', '|', ':', '?', ',']).filter(|part| !["", "-"].contains(part));
    let parts: Vec<&str> = parts.skip(usize::from(prose.address.is_some())).take(3).collect();
    let operation = assembly::operation(parts.first()?)?;
    // With more text after it, only its capitals tell `ADD 10` from the start of `Add 10 numbers`.
    let is_in_capitals = !parts[0].contains(char::is_lowercase);
    let number = |digits| Address::from_str_radix(digits, machine.layout.radix).ok();
    let operand = match parts[1..] {
        [] if operation.ignores_operand() => Some(0),
        _ if operation.ignores_operand() && is_in_capitals => Some(0),
        [digits] => number(digits),
        [digits, _] if is_in_capitals && digits.len() > 1 => number(digits),
        _ => None,
    };
    if operand.is_none() && prose.address.is_none() {
        return None;
    }
    let can_spell =
        |&cell: &Address| cell < machine.addressable() && machine.opcode(operation).is_some();
    let word = operand.filter(can_spell).map_or("its word".to_owned(), |operand| {
        let word = machine.encode(Instruction { operation, operand });
        machine.layout.word(machine.word_type.number(word)).to_string()
    });
    let problem = format!("`{}` is a mnemonic among words, so this line is skipped", parts[0]);
    let mut cure =
        format!("write {word} for the instruction, or put `#` before the line if it is a comment");
    if !operation.ignores_operand() {
        cure += "; an operand is the address of a cell, and never a value";
    }
    Some(Diagnostic::warning(problem).help(cure))
}

/// For a marked comment that may be meant as a word: the 1008 of `1007;1008`, or `#50` alone.
pub fn warn_of_comments(
    source: &Source,
    program: &[Item],
    lines: std::ops::Range<u32>,
    empty_cell: Option<String>,
    report: &mut Diagnostics,
) {
    let is_number = |text: &str, fewest_digits: usize| {
        let digits = text.trim_start_matches(['+', '-']);
        digits.len() >= fewest_digits && is_digits(digits)
    };
    for entry in words(program) {
        let line = source.line(entry.span.line);
        let Some(comment) = line.text[entry.span.end as usize..].strip_prefix(';') else {
            continue;
        };
        let first = comment.split([';', ' ']).next().unwrap_or(comment);
        if is_number(first, FULL_WIDTH) {
            let warning =
                Diagnostic::warning("`;` starts a comment, so this is not loaded as a word");
            report.push(
                warning.at(line.word(first).span).help("separate words with spaces or commas"),
            );
        }
    }
    let Some(cell) = empty_cell else { return };
    for line in source.lines().filter(|line| lines.contains(&line.number)) {
        let comment = line.word(line.text.trim());
        let inside = comment.text.trim_matches(|c: char| c.is_whitespace() || "#;/*,".contains(c));
        if comment.text.starts_with(['#', ';', '/']) && is_number(inside, 1) {
            let warning = format!(
                "{comment} is a comment, and the program reads cell {cell}, which nothing sets"
            );
            let cure = "a word stands alone on its line, and `@50` puts the next word at address 50; if it is a remark, add some text to it";
            report.push(Diagnostic::warning(warning).at(comment.span).help(cure));
        }
    }
}

/// `rest` starts with the sentinel, or with the second program. One warning covers all of it.
pub fn warn_of_rest(
    rest: &[Item],
    ending: Ending,
    file: &str,
    machine: &Machine,
) -> Option<Diagnostic> {
    const SECOND_PROGRAM: &str = "give each program a file of its own";
    let end = words(rest).next()?.span;
    if ending == Ending::Restart {
        let problem = "the addresses start again at 0; only the first program is used";
        return Some(Diagnostic::warning(problem).at(end).help(SECOND_PROGRAM));
    }
    let word_at = |item: &Item| -> Option<Span> {
        match item {
            Item::Word(entry) => {
                let is_padding = entry.is_zero()
                    && (ending == Ending::LowestWord || entry.digits.len() >= FULL_WIDTH);
                if is_padding || ending::is_sentinel(entry, machine) {
                    None
                } else {
                    Some(entry.span)
                }
            }
            Item::Prose(prose) => word_in(prose.line.text, machine).and(Some(prose.line.span)),
            Item::Problem(problem) => problem.span,
            Item::Origin(_) | Item::Spoiled(_) => None,
        }
    };
    let span = rest[1..].iter().find_map(word_at)?;
    let problem = format!(
        "there are more words after the sentinel on line {}, and they are not loaded",
        end.line
    );
    let as_input = match ending {
        Ending::Sentinel => format!(" if they are its input, use `toycc run - < {file}`;"),
        _ => String::new(),
    };
    let cure = format!(
        "if they belong to the program, move the sentinel below them;{as_input} otherwise, {SECOND_PROGRAM}"
    );
    Some(Diagnostic::warning(problem).at(span).help(cure))
}

/// For the rows around an array, a block or a dump. One warning covers each run of them.
pub fn warn_of_surroundings(rows: &[Row], machine: &Machine, report: &mut Diagnostics) {
    let holds_word = |row: &Row| word_in(row.line.text, machine).is_some();
    let is_code = |row: &Row| {
        row.has_wordlike_number() && !row.has_text() && !row.opcodes(machine).is_empty()
    };
    let has_words = |row: &Row| holds_word(row) || is_code(row);
    for run in rows.chunk_by(|a, b| has_words(a) == has_words(b)).filter(|run| has_words(&run[0])) {
        // One unsigned number is more likely a sample of the output.
        if run.len() > 1 || holds_word(&run[0]) {
            let problem = "there are words here, outside the part of the file that is loaded";
            let cure = "only one block, table, list, array or dump is read; put `#` before these lines, or give them a file of their own";
            report.push(Diagnostic::warning(problem).at(run[0].line.span()).help(cure));
        }
    }
}
