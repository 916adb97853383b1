//! Line numbers and labels. A jump may name one before the line that has it is read.

use std::collections::{HashMap, HashSet};

use crate::frontend::simple::ast::{Label, LabelId};
use crate::source::{Diagnostic, Diagnostics, Word};

/// The line of a label that has been jumped to, but not yet found.
const NOT_FOUND: u32 = 0;

#[derive(Default)]
pub struct Labels<'a> {
    ids: HashMap<String, LabelId>,
    all: Vec<Label>,
    jumps: Vec<(Word<'a>, LabelId)>,
    last_number: Option<u32>,
}

impl<'a> Labels<'a> {
    pub fn jump_to(&mut self, name: Word<'a>) -> LabelId {
        let id = self.id(name);
        self.jumps.push((name, id));
        id
    }

    /// What a wrong line seems to jump to may be no label at all, as in `goto line 10`.
    pub fn forget_jumps_on(&mut self, line: u32) {
        self.jumps.pop_if(|(name, _)| name.span.line == line);
    }

    pub fn names(&self) -> HashSet<String> {
        self.ids.keys().cloned().collect()
    }

    pub fn define_number(&mut self, word: Word, statement: usize, report: &mut Diagnostics) {
        let number = word.text.parse().ok();
        let last = std::mem::replace(&mut self.last_number, number);
        if let Err(first) = self.define(word, statement) {
            let warning =
                format!("the number {word} is on line {first} of the file too, and jumps go there");
            report.push(
                Diagnostic::warning(warning)
                    .at(word.span)
                    .help("give this line a number of its own"),
            );
        } else if number < last
            && let Some(last) = last
        {
            let warning = format!(
                "the number {word} comes after {last}, and lines run in the order of the file"
            );
            report.push(
                Diagnostic::warning(warning).at(word.span).help("move the line, or renumber it"),
            );
        }
    }

    pub fn define_name(&mut self, label: Word, statement: usize, report: &mut Diagnostics) {
        if let Err(first) = self.define(label, statement) {
            let error = format!("the label {label} is already on line {first} of the file");
            report.push(
                Diagnostic::error(error).at(label.span).help("give one of them another name"),
            );
        }
    }

    /// Gives a label its statement. If it has one already, the error is that statement's line.
    fn define(&mut self, name: Word, statement: usize) -> Result<(), u32> {
        let LabelId(index) = self.id(name);
        let label = &mut self.all[index];
        if label.line != NOT_FOUND {
            return Err(label.line);
        }
        label.line = name.span.line;
        label.statement = statement;
        Ok(())
    }

    fn id(&mut self, word: Word) -> LabelId {
        // `06` is the same as `6`, and `Top` as `top`.
        let name = match word.text.parse::<u32>() {
            Ok(number) => number.to_string(),
            Err(_) => word.text.to_lowercase(),
        };
        *self.ids.entry(name).or_insert_with_key(|name| {
            self.all.push(Label { name: name.clone(), line: NOT_FOUND, statement: 0 });
            LabelId(self.all.len() - 1)
        })
    }

    pub fn finish(self, report: &mut Diagnostics) -> Vec<Label> {
        let found = self.all.iter().filter(|label| label.line != NOT_FOUND);
        let found_names: Vec<&str> = found.map(|label| label.name.as_str()).collect();
        let mut numbers: Vec<u32> =
            found_names.iter().filter_map(|name| name.parse().ok()).collect();
        numbers.sort();
        for &(name, _) in self.jumps.iter().filter(|(_, id)| self.all[id.0].line == NOT_FOUND) {
            let error = match name.text.parse::<u32>() {
                Ok(missing) => {
                    let error = Diagnostic::error(format!("no line has the number {name}"));
                    match numbers.get(numbers.partition_point(|&number| number < missing)) {
                        Some(next) => {
                            error.help(format!("the next number that a line has is {next}"))
                        }
                        None => error.help(format!("add a line such as `{missing} end`")),
                    }
                }
                Err(_) => Diagnostic::error(format!("no line has the label {name}"))
                    .help("put it, with a colon, before the statement to go on at")
                    .suggest(report.nearest_name(name.text, found_names.iter().copied())),
            };
            report.push(error.at(name.span));
        }
        self.all
    }
}
