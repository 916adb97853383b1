//! How a whole program uses its names, which tells a mistake from a label or a comment.

use std::collections::{HashMap, HashSet};

use super::ast::Opcode;
use super::line::{Body, Parsed, fold, instructions};
use super::mistakes;
use crate::source::{Cure, Diagnostic, Word};

/// Everyday labels that happen to be one letter from an instruction.
const ORDINARY_LABELS: [&str; 11] =
    ["top", "sum", "set", "odd", "step", "mid", "mode", "got", "lead", "score", "point"];

pub struct Usage<'a> {
    operands: HashSet<String>,
    /// The names that are given a value, read or stored to.
    pub cells: HashSet<String>,
    /// Lines with a label such as `x,` or `x=4`, under the name that was meant.
    pub punctuated_labels: HashMap<String, Parsed<'a>>,
    last_instruction_line: u32,
    has_stop: bool,
    /// Most instructions do not start in column one.
    is_indented: bool,
}

impl<'a> Usage<'a> {
    pub fn of(lines: &[Parsed<'a>], operands: HashSet<String>) -> Self {
        let values = instructions(lines).filter(|(opcode, ..)| !opcode.is_jump());
        let data = lines.iter().filter(|line| matches!(line.body, Body::Value { .. }));
        let cells =
            values.filter_map(|(.., operand)| operand).chain(data.filter_map(|line| line.label));
        let punctuated = |line: &Parsed<'a>| {
            let label = line.label.filter(|label| !operands.contains(&fold(label.text)))?;
            Some((fold(before_punctuation(label.text)?), *line))
        };
        let indented = instructions(lines).filter(|(_, name, _)| name.span.start > 0).count();
        Self {
            cells: cells.map(|name| fold(name.text)).collect(),
            punctuated_labels: lines.iter().filter_map(punctuated).collect(),
            last_instruction_line: instructions(lines)
                .last()
                .map_or(0, |(_, name, _)| name.span.line),
            has_stop: instructions(lines).any(|(opcode, ..)| opcode == Opcode::Stop),
            is_indented: 2 * indented >= instructions(lines).count(),
            operands,
        }
    }

    /// Whether an instruction comes after it.
    fn is_among_code(&self, word: Word) -> bool {
        word.span.line < self.last_instruction_line
    }

    /// The cure for `code` that starts with no instruction of Toy's.
    pub fn cure_for_unknown(&self, code: Word) -> Option<Cure> {
        let is_among_data = !self.is_among_code(code);
        let cure = mistakes::unknown_instruction(code.text, is_among_data)?;
        let is_data = is_among_data && code.text.contains('=');
        let stands_out = self.is_indented && code.span.start == 0 && !is_data;
        Some(if stands_out { cure.and("indent it") } else { cure })
    }

    fn is_operand(&self, name: &str) -> bool {
        self.operands.contains(&fold(name))
    }

    /// In column one, `prnt`, `halt` and `subtract 1` are all well-formed labels.
    pub fn instruction_taken_as_label(&self, line: &Parsed) -> Option<Diagnostic> {
        let label = line.label.filter(|label| !self.is_operand(label.text))?;
        let warning =
            || Diagnostic::warning(format!("{label} is taken as a label, and nothing uses it"));
        let code = line.onwards_from(label);
        if line.doubtful_label().is_some()
            && self.reads_as_code(label, line.body)
            && let Some(cure) = self.cure_for_unknown(code)
        {
            return Some(warning().at(code.span).help(cure));
        }
        self.misspelt_opcode(label).map(|opcode| warning().at(label.span).suggest(Some(opcode)))
    }

    /// `end` after a `stop`, and `input 0` among the data, are everyday labels.
    fn reads_as_code(&self, label: Word, body: Body) -> bool {
        let is_among_code = self.is_among_code(label);
        match (mistakes::opcode_also_called(label.text), body) {
            (_, Body::Instruction { .. }) => false,
            (Some(Opcode::Stop), Body::Nothing) => !self.has_stop || fold(label.text) == "halt",
            (Some(opcode), Body::Value { .. }) => opcode.has_operand() && is_among_code,
            (Some(opcode), _) => !opcode.has_operand() && is_among_code,
            (None, _) => {
                // The line that wants the `x` of a data line `x=4` gives the message.
                let is_wanted =
                    before_punctuation(label.text).is_some_and(|name| self.is_operand(name));
                label.text.contains(['(', '=', '+']) && (is_among_code || !is_wanted)
            }
        }
    }

    /// The instruction that an unused label is probably meant to be.
    pub fn misspelt_opcode(&self, label: Word) -> Option<&'static str> {
        let name = fold(label.text);
        if self.operands.contains(&name) || ORDINARY_LABELS.contains(&&*name) || name.len() < 3 {
            return None;
        }
        Opcode::names().find(|opcode| name.len() < 8 && strsim::osa_distance(&name, opcode) == 1)
    }
}

pub fn before_punctuation(label: &str) -> Option<&str> {
    label.split_once([',', '=']).map(|(name, _)| name).or(label.strip_suffix('.'))
}
