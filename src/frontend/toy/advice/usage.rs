//! How a whole program uses its names, which tells a mistake from a label or a comment.

use std::collections::{HashMap, HashSet};

use super::unknown;
use crate::frontend::toy::ast::Opcode;
use crate::frontend::toy::line::{Body, Parsed, fold_case, instructions};
use crate::source::{Cure, Diagnostic, Word};

/// Everyday labels that happen to be one letter from an instruction.
const ORDINARY_LABELS: [&str; 11] =
    ["top", "sum", "set", "odd", "step", "mid", "mode", "got", "lead", "score", "point"];

/// What the whole program shows about its names and its layout. The names are case-folded.
pub struct Usage<'a> {
    /// The names that any instruction has as its operand.
    operands: HashSet<String>,
    /// The names that are given a value, read or stored to.
    cells: HashSet<String>,
    /// Lines with a label such as `x,` or `x=4`, under the name that was meant.
    pub punctuated_labels: HashMap<String, Parsed<'a>>,
    /// The line and the opcode of each instruction.
    opcodes: Vec<(u32, Opcode)>,
    has_stop: bool,
    /// Whether at least half of the instructions start after column one.
    is_indented: bool,
}

impl<'a> Usage<'a> {
    /// Surveys a program's lines. The parser has found its `operands` already.
    pub fn of(lines: &[Parsed<'a>], operands: HashSet<String>) -> Self {
        let mut cells = HashSet::new();
        let mut punctuated_labels = HashMap::new();
        for line in lines {
            let Some(label) = line.label else { continue };
            if matches!(line.body, Body::Value { .. }) {
                cells.insert(fold_case(label.text));
            }
            if let Some(meant) = before_punctuation(label.text)
                && !operands.contains(&fold_case(label.text))
            {
                punctuated_labels.insert(fold_case(meant), *line);
            }
        }

        let mut opcodes = Vec::new();
        let mut has_stop = false;
        let mut indented_count = 0;
        for instruction in instructions(lines) {
            if let Some(operand) = instruction.operand
                && !instruction.opcode.is_jump()
            {
                cells.insert(fold_case(operand.text));
            }
            if instruction.opcode == Opcode::Stop {
                has_stop = true;
            }
            if instruction.name.span.start > 0 {
                indented_count += 1;
            }
            opcodes.push((instruction.name.span.line, instruction.opcode));
        }
        let is_indented = 2 * indented_count >= instructions(lines).count();
        Self { operands, cells, punctuated_labels, opcodes, has_stop, is_indented }
    }

    /// Whether there is an instruction on some line after `word`.
    fn is_among_code(&self, word: Word) -> bool {
        self.opcode_after(word).is_some()
    }

    /// The cure for `code` that starts with no instruction of Toy's.
    pub fn cure_for_unknown(&self, code: Word) -> Option<Cure> {
        let is_among_data = !self.is_among_code(code);
        let cure =
            unknown::unknown_instruction(code.text, is_among_data, |name| self.is_cell(name))?;
        let is_data = unknown::data_line(code.text, is_among_data).is_some();
        let stands_out = self.is_indented && code.span.start == 0 && !is_data;
        Some(if stands_out { cure.and("indent it") } else { cure })
    }

    pub fn is_cell(&self, name: &str) -> bool {
        self.cells.contains(&fold_case(name))
    }

    /// The opcode of the first instruction after the line of `word`.
    pub fn opcode_after(&self, word: Word) -> Option<Opcode> {
        let next = self.opcodes.partition_point(|&(line, _)| line <= word.span.line);
        self.opcodes.get(next).map(|&(_, opcode)| opcode)
    }

    fn is_operand(&self, name: &str) -> bool {
        self.operands.contains(&fold_case(name))
    }

    /// The warning for a label that nothing uses, and that was probably meant as an instruction. In
    /// column one, `prnt`, `halt` and `subtract 1` are all well-formed labels.
    pub fn instruction_taken_as_label(&self, line: &Parsed) -> Option<Diagnostic> {
        let label = line.label?;
        if self.is_operand(label.text) {
            return None;
        }
        let warning =
            || Diagnostic::warning(format!("{label} is taken as a label, and nothing uses it"));
        let code = line.onwards_from(label);
        if line.doubtful_label().is_some()
            && self.reads_as_code(label, line.body)
            && let Some(cure) = self.cure_for_unknown(code)
        {
            return Some(warning().at(code.span).help(cure));
        }
        let opcode = self.misspelt_opcode(label)?;
        Some(warning().at(label.span).suggest(Some(opcode)))
    }

    /// Whether a line that starts with `label` makes more sense as an instruction. `end` after a
    /// `stop` does not, nor does `input 0` among the data: those are everyday labels.
    fn reads_as_code(&self, label: Word, body: Body) -> bool {
        let is_among_code = self.is_among_code(label);
        match (unknown::opcode_also_called(label.text), body) {
            (_, Body::Instruction(_)) => false,
            (Some(Opcode::Stop), Body::Nothing) => {
                !self.has_stop || fold_case(label.text) == "halt"
            }
            (Some(opcode), Body::Value { .. }) => opcode.has_operand() && is_among_code,
            (Some(opcode), _) => !opcode.has_operand() && is_among_code,
            (None, Body::Nothing) if unknown::without_its_space(label.text).is_some() => true,
            (None, Body::Nothing) if ["inc", "dec"].contains(&&*fold_case(label.text)) => true,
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
        let name = fold_case(label.text);
        let is_real_label =
            self.operands.contains(&name) || ORDINARY_LABELS.contains(&name.as_str());
        let is_as_long_as_an_opcode = (3..8).contains(&name.len());
        if is_real_label || !is_as_long_as_an_opcode {
            return None;
        }
        Opcode::names().find(|opcode| strsim::osa_distance(&name, opcode) == 1)
    }
}

/// The name that was meant by a label such as `x,`, `x=4` or `x.`, if it has such punctuation.
pub fn before_punctuation(label: &str) -> Option<&str> {
    match label.split_once([',', '=']) {
        Some((name, _)) => Some(name),
        None => label.strip_suffix('.'),
    }
}
