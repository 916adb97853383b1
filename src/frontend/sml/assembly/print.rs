//! A program as words that load as SML, and as assembly that gives the same words back.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::{MACHINE_COMMENT, machine_named_in};
use crate::frontend::Named;
use crate::frontend::sml::machine::{Instruction, OperandKind, Operation};
use crate::frontend::sml::{Address, Ast, Image, Model};
use crate::ir::Type;
use crate::source::{COMMENT_MARKERS, Line, Source, printable};

/// A longer stretch of empty cells is skipped with `@`.
const MOST_ZEROS_SPELLED: usize = 4;
const LONGEST_COMMENT: usize = 200;

impl Ast {
    /// A line for each word, with its address.
    pub fn words(&self, source: &Source) -> String {
        let Image { machine, cells, spans, .. } = &self.image;
        let comments = trailing_comments(&self.image, source);
        let mut text = String::new();
        for address in (0..cells.len()).filter(|&address| address == 0 || spans[address].is_some())
        {
            let word = self.spell_word(address);
            let meaning = self.meaning(address);
            let line = format!("{} {word} ; {meaning}", machine.address_text(address));
            push_line(&mut text, &line, comments.get(&address));
        }
        text + &self.sentinel_if_needed()
    }

    /// A line for each cell up to the last that the source gives, with only the word on it.
    pub fn bare_words(&self) -> String {
        let last = self.image.last_given().unwrap_or(0);
        let words: String = (0..=last).map(|address| self.spell_word(address) + "\n").collect();
        words + &self.sentinel_if_needed()
    }

    fn spell_word(&self, address: Address) -> String {
        self.as_float_word(address).unwrap_or(self.image.word_in(address))
    }

    /// Without a sentinel, the word -9999 would be taken for one.
    fn sentinel_if_needed(&self) -> String {
        let layout = self.machine().layout;
        if self.image.cells.iter().any(|word| word.as_float() == -layout.largest_word() as f64) {
            return format!("{}\n", layout.sentinel());
        }
        String::new()
    }

    /// Assembly in which each operand that is an address is a label, so that lines can be inserted.
    pub fn mnemonics(&self, source: &Source) -> String {
        let Image { machine, spans, .. } = &self.image;
        let comments = trailing_comments(&self.image, source);
        let instructions = self.instructions_to_spell();
        let labels = self.labels_for(&instructions);
        let width = labels.values().map(|label| label.len() + 2).max().unwrap_or(0).max(8);

        let mut text = String::new();
        if machine.model != Model::Classic {
            let _ = writeln!(text, "{MACHINE_COMMENT} {}", machine.model.name());
        }
        let mut comment_lines = comment_lines(&self.image, source).into_iter().peekable();
        let is_shown = |&cell: &Address| spans[cell].is_some() || labels.contains_key(&cell);
        let mut next = 0;
        for address in (0..spans.len()).filter(is_shown) {
            if address - next > MOST_ZEROS_SPELLED {
                let _ = writeln!(text, "\n@{}", self.spell_operand(address));
            } else {
                text += &format!("{:width$}0\n", "").repeat(address - next);
            }
            let own_line = spans[address].map_or(0, |span| span.line);
            while let Some(line) = comment_lines.next_if(|line| line.number < own_line) {
                push_line(&mut text, &printable(line.text.trim(), LONGEST_COMMENT), None);
            }
            let label = labels.get(&address).map_or(String::new(), |label| format!("{label}:"));
            let body = match instructions.get(&address) {
                Some(&instruction) => self.spell(address, instruction, &labels),
                None => self.spell_number(address),
            };
            push_line(&mut text, &format!("{label:width$}{body}"), comments.get(&address));
            next = address + 1;
        }
        for line in comment_lines {
            push_line(&mut text, &printable(line.text.trim(), LONGEST_COMMENT), None);
        }
        text
    }

    /// A word that is written with a decimal point: one with a fraction, and on a machine of floats
    /// the last, so that the text says that it is for one.
    fn as_float_word(&self, address: Address) -> Option<String> {
        let Image { machine, cells, spans, .. } = &self.image;
        if machine.word_type != Type::Float || machine.layout.radix != 10 {
            return None;
        }
        let is_last =
            || spans[address].is_some() && spans[address + 1..].iter().all(Option::is_none);
        let has_no_fractions = || cells.iter().all(|word| word.whole().is_some());
        match cells[address].whole() {
            Some(_) if !(is_last() && has_no_fractions()) => None,
            Some(_) => Some(format!("{}.0", machine.layout.word(cells[address]))),
            None => Some(format!("{:+}", cells[address].as_float())),
        }
    }

    /// On the hexadecimal machine, a 0 in front keeps it from reading as a name.
    fn spell_operand(&self, operand: Address) -> String {
        let layout = self.image.machine.layout;
        layout.digits(operand as u64, if layout.radix == 16 { 3 } else { 1 }).to_string()
    }

    fn spell_number(&self, address: Address) -> String {
        let layout = self.image.machine.layout;
        let word = self.image.cells[address];
        self.as_float_word(address).unwrap_or_else(|| match word.whole() {
            Some(whole) if layout.radix == 10 => whole.to_string(),
            _ => layout.word(word).to_string(),
        })
    }

    /// The cells to write as instructions: code, and the templates that code is rewritten from.
    fn instructions_to_spell(&self) -> BTreeMap<Address, Instruction> {
        let Image { cells, spans, .. } = &self.image;
        let plan = &self.plan;
        let rewritten = (0..cells.len()).filter(|&cell| plan.is_rewritten(cell));
        let variants = rewritten.flat_map(|cell| plan.variants(cell).unwrap_or_default());
        let made_at_run_time: BTreeSet<Operation> = variants.map(|it| it.operation()).collect();
        let last_code = (0..cells.len()).rfind(|&cell| plan.is_code(cell)).unwrap_or(0);

        let instruction = |cell: Address| {
            let instruction = self.image.instruction_in(cell)?;
            let is_deliberate = self.image.looks_like_code(cell);
            let is_lost_code =
                !plan.is_named(cell) && (cell < last_code || instruction.operation.halts());
            let is_template = made_at_run_time.contains(&instruction.operation);
            let is_meant = plan.is_code(cell) || is_deliberate && (is_lost_code || is_template);
            let has_no_spelling = instruction.operation == Operation::SKIPPED
                || instruction == Instruction { operation: Operation::LOAD_NEGATED, operand: 0 }
                || self.as_float_word(cell).is_some();
            let is_given = spans[cell].is_some();
            if is_given && is_meant && !has_no_spelling { Some((cell, instruction)) } else { None }
        };
        (0..cells.len()).filter_map(instruction).collect()
    }

    fn labels_for(
        &self,
        instructions: &BTreeMap<Address, Instruction>,
    ) -> BTreeMap<Address, String> {
        let machine = &self.image.machine;
        let label = |cell: Address| {
            let kind = if self.plan.is_code(cell) { "at" } else { "cell" };
            (cell, format!("{kind}{}", machine.address_text(cell)))
        };
        let named = instructions.iter().filter_map(|(&cell, &it)| self.cell_named(cell, it));
        named.map(label).collect()
    }

    /// Operand 0 in a template or a placeholder is no address: the program adds one to it.
    fn cell_named(
        &self,
        cell: Address,
        Instruction { operation, operand }: Instruction,
    ) -> Option<Address> {
        let runs_as_it_is = self.plan.is_code(cell) && !self.plan.is_rewritten(cell);
        let is_address = operation.takes_address() && (operand != 0 || runs_as_it_is);
        if is_address && operand < self.image.cells.len() { Some(operand) } else { None }
    }

    fn spell(
        &self,
        cell: Address,
        instruction: Instruction,
        labels: &BTreeMap<Address, String>,
    ) -> String {
        let Instruction { operation, operand } = instruction;
        let name = operation.name();
        let number = self.spell_operand(operand);
        match self.cell_named(cell, instruction) {
            Some(named) => format!("{name} {}", labels[&named]),
            None if operation.ignores_operand() && operand == 0 => name.to_owned(),
            None if operation.operand() == OperandKind::NegatedValue => format!("{name} -{number}"),
            None => format!("{name} {number}"),
        }
    }
}

fn push_line(text: &mut String, line: &str, comment: Option<&String>) {
    let _ = match comment {
        Some(comment) => writeln!(text, "{line:31} ; {comment}"),
        None => writeln!(text, "{line}"),
    };
}

/// What follows the last word on each line, by the address of that word.
fn trailing_comments(image: &Image, source: &Source) -> BTreeMap<Address, String> {
    let mut last_on_line = BTreeMap::<u32, (u32, Address)>::new();
    for (address, span) in image.spans.iter().enumerate() {
        let Some(span) = span else { continue };
        let last = last_on_line.entry(span.line).or_insert((span.end, address));
        if span.end > last.0 {
            *last = (span.end, address);
        }
    }
    let comment = |(line, (end, address)): (u32, (u32, Address))| {
        let rest = source.line(line).text.get(end as usize..)?;
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || ",;#/".contains(c));
        if !rest.contains(char::is_alphanumeric) {
            return None;
        }
        Some((address, printable(rest.trim_end(), LONGEST_COMMENT)))
    };
    last_on_line.into_iter().filter_map(comment).collect()
}

/// The lines that are nothing but a marked comment.
fn comment_lines<'a>(image: &Image, source: &'a Source) -> Vec<Line<'a>> {
    let with_words: BTreeSet<u32> = image.spans.iter().flatten().map(|span| span.line).collect();
    let is_comment = |line: &Line| {
        let is_marked =
            COMMENT_MARKERS.iter().any(|marker| line.text.trim_start().starts_with(marker));
        is_marked && !with_words.contains(&line.number) && machine_named_in(line.text).is_none()
    };
    source.lines().filter(is_comment).collect()
}
