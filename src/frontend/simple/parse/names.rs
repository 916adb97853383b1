//! The symbol table: each variable, array and string, from the first time that it is named.

use std::collections::HashMap;

use super::Parse;
use crate::frontend::simple::advice::Vocabulary;
use crate::frontend::simple::ast::{StringId, Variable, VariableId};
use crate::source::{Diagnostic, Diagnostics, Span, Word};

/// Of an array with no `dim`.
const USUAL_LAST_INDEX: usize = 99;
const MOST_ELEMENTS: usize = 1_000_000;
/// Each has room for the longest string, so together they take about as much as the arrays can.
const MOST_STRINGS: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Read,
    Set,
    Declare,
}

#[derive(Default)]
struct Table {
    indices: HashMap<String, usize>,
    entries: Vec<Variable>,
    first_mentions: Vec<Span>,
}

impl Table {
    /// Adds the name if it is new, and gives its index.
    fn mention(&mut self, word: Word, last_index: Option<usize>, how: Use) -> usize {
        let index = *self.indices.entry(word.text.to_lowercase()).or_insert_with_key(|name| {
            self.entries.push(Variable {
                name: name.clone(),
                last_index,
                first_read: None,
                is_set: false,
                has_dim: false,
            });
            self.first_mentions.push(word.span);
            self.entries.len() - 1
        });
        match how {
            Use::Read => _ = self.entries[index].first_read.get_or_insert(word.span),
            Use::Set => self.entries[index].is_set = true,
            Use::Declare => self.entries[index].has_dim = true,
        }
        index
    }
}

#[derive(Default)]
pub struct Names {
    variables: Table,
    strings: Table,
    dims: HashMap<VariableId, Span>,
}

impl Names {
    pub fn variable(&mut self, name: Word, is_array: bool, how: Use) -> Parse<VariableId> {
        let last_index = if is_array { Some(USUAL_LAST_INDEX) } else { None };
        let index = self.variables.mention(name, last_index, how);
        if self.variables.entries[index].last_index.is_some() == is_array {
            return Ok(VariableId(index));
        }
        let [here, there] =
            [is_array, !is_array].map(|it| if it { "an array" } else { "a plain variable" });
        let line = self.variables.first_mentions[index].line;
        let error = format!("{name} is {here} here, but {there} on line {line} of the file");
        let cure = match (is_array, how) {
            (true, Use::Read) => {
                "to multiply, put `*` before the bracket; an array needs a name of its own"
            }
            (true, _) => "an array needs a name of its own",
            (false, _) => {
                "an array is used one element at a time, with an index in brackets; a plain variable needs a name of its own"
            }
        };
        Err(Diagnostic::error(error).at(name.span).help(cure))
    }

    pub fn dimension(&mut self, name: Word, last_index: usize) -> Parse<()> {
        let array = self.variable(name, true, Use::Declare)?;
        if let Some(first) = self.dims.get(&array) {
            let error = format!("{name} already has a `dim`, on line {} of the file", first.line);
            return Err(Diagnostic::error(error).at(name.span).help("remove one of them"));
        }
        self.dims.insert(array, name.span);
        self.variables.entries[array.0].last_index = Some(last_index);
        Ok(())
    }

    pub fn string(&mut self, name: Word, how: Use) -> Parse<StringId> {
        let index = self.strings.mention(name, None, how);
        if index == MOST_STRINGS {
            let error = format!("the program has more than the limit of {MOST_STRINGS} strings");
            return Err(Diagnostic::error(error).at(name.span));
        }
        Ok(StringId(index))
    }

    pub fn name_of(&self, variable: VariableId) -> &str {
        &self.variables.entries[variable.0].name
    }

    pub fn vocabulary(&self) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        for variable in &self.variables.entries {
            if variable.is_set {
                vocabulary.set.insert(variable.name.clone());
            }
            if variable.first_read.is_some() {
                vocabulary.read.insert(variable.name.clone());
            }
        }
        vocabulary.strings.extend(self.strings.indices.keys().cloned());
        vocabulary
    }

    /// Gives the variables and the strings.
    pub fn finish(self, report: &mut Diagnostics) -> (Vec<Variable>, Vec<Variable>) {
        let mut elements = 0;
        let one_too_many = self.variables.entries.iter().position(|variable| {
            elements += variable.last_index.map_or(0, |last| last + 1);
            elements > MOST_ELEMENTS
        });
        if let Some(index) = one_too_many {
            let span =
                self.dims.get(&VariableId(index)).unwrap_or(&self.variables.first_mentions[index]);
            let error = "with this one, the arrays hold more than the limit of 1,000,000 elements";
            report.push(
                Diagnostic::error(error).at(*span).help("give the arrays smaller sizes with `dim`"),
            );
        }
        (self.variables.entries, self.strings.entries)
    }
}
