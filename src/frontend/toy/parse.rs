//! From lines to a program: tells labels from instructions, and then resolves every name.
//!
//! Like an assembler, it goes over the lines twice. The first time it declares the names, so that the
//! second time a jump can refer to a label further down. It carries on after an error, so that the
//! user hears of them all at once. Working out what a wrong line was meant to be is left to `advice`.

use std::collections::HashSet;

use super::advice::{self, Adviser, Usage};
use super::ast::{Ast, CellId, Kind, Opcode, Operand, Statement};
use super::line::{Body, Instruction, Parsed, Words, fold_case, instructions, is_name};
use super::names::Names;
use crate::frontend::advice::withdraw_rewrites_that_drop_a_division;
use crate::frontend::{Language, no_instructions};
use crate::runtime::number::parse_float;
use crate::source::{Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Word};

/// Labels and data lines are not instructions, but a program has no use for more than this.
const MAX_LINES: usize = 4 * MAX_INSTRUCTIONS;
/// How often [`classify`] reads the lines before it settles for what it has.
const MOST_ROUNDS: usize = 4;

/// Parses a Toy program. Gives `None` if it reports an error. `named` is the language that the user
/// asked for, if any.
pub fn parse(source: &Source, named: Option<Language>, report: &mut Diagnostics) -> Option<Ast> {
    let words: Vec<Words> = source.lines().filter_map(Words::of).take(MAX_LINES + 1).collect();
    let (lines, operands) = classify(&words);
    if lines.len() > MAX_LINES || instructions(&lines).count() > MAX_INSTRUCTIONS {
        report.too_many_instructions();
        return None;
    }

    let usage = Usage::of(&lines, operands);
    let mut parser = Parser { names: Names::default(), usage, report };
    parser.declare_labels(&lines);
    parser.declare_stored_names(&lines);
    let statements = parser.statements(&lines);
    let cells = parser.names.cells;

    withdraw_rewrites_that_drop_a_division(source, "`div` divides, and keeps the fraction", report);
    advice::warn_of_missing_indentation(&words, &lines, report);
    if named.is_none() {
        advice::warn_of_two_readings(&lines, report);
    }
    if statements.is_empty() && !report.has_errors() {
        report.push(no_instructions());
    }
    if report.has_errors() {
        return None;
    }
    Some(Ast { statements, cells, ifpos_takes_zero: named != Some(Language::Toy2005) })
}

/// Splits each line into its label and its body. Also returns the names that are used as operands.
///
/// A first word such as `add` is a label if some line uses it as an operand. But which words are
/// operands depends in turn on how the lines are split. So this repeats until the two agree.
fn classify<'a>(words: &[Words<'a>]) -> (Vec<Parsed<'a>>, HashSet<String>) {
    let mut lines = Vec::new();
    let mut operands = HashSet::new();
    for _ in 0..MOST_ROUNDS {
        let is_operand = |word: &str| operands.contains(&fold_case(word));
        lines = words.iter().map(|line| line.parse(is_operand)).collect();

        let mut found = HashSet::new();
        for instruction in instructions(&lines) {
            if let Some(operand) = instruction.operand
                && is_name(operand.text)
            {
                found.insert(fold_case(operand.text));
            }
        }
        if found == operands {
            break;
        }
        operands = found;
    }
    (lines, operands)
}

struct Parser<'a> {
    names: Names,
    usage: Usage<'a>,
    report: &'a mut Diagnostics,
}

impl Parser<'_> {
    fn adviser(&mut self) -> Adviser<'_> {
        Adviser { names: &self.names, usage: &self.usage, report: self.report }
    }

    /// Declares each label as a cell, and notes which statement it stands before.
    fn declare_labels(&mut self, lines: &[Parsed]) {
        let mut next_statement = 0;
        let mut labels_of_wrong_lines = Vec::new();
        for line in lines {
            if let Some(label) = line.label {
                match line.body {
                    Body::Value { value, .. } => self.declare_label(label, value, next_statement),
                    Body::Unknown(_) => labels_of_wrong_lines.push((label, next_statement)),
                    Body::Nothing | Body::Instruction(_) => {
                        self.declare_label(label, 0.0, next_statement)
                    }
                }
            }
            if !matches!(line.body, Body::Nothing) {
                next_statement += 1;
            }
        }
        // The `x` of `x = x + 1` must not count as a second label, as its line gets an error anyway.
        for (label, statement) in labels_of_wrong_lines {
            if !self.names.contains(label.text) {
                self.names.declare(label, 0.0, Some(statement));
            }
        }
    }

    fn declare_label(&mut self, label: Word, initial: f64, statement: usize) {
        if let Some(earlier) = self.names.find(label.text) {
            let earlier_line = self.names.cells[earlier].span.line;
            let error = Diagnostic::error(format!("the label {label} is defined twice"));
            let help = format!("it is also on line {earlier_line}; rename one of them");
            self.report.push(error.at(label.span).help(help));
        } else {
            self.names.declare(label, initial, Some(statement));
        }
    }

    /// A `store` to a name that is no label declares a cell, with a warning.
    fn declare_stored_names(&mut self, lines: &[Parsed]) {
        for line in lines {
            if let Body::Instruction(instruction) = line.body
                && instruction.opcode == Opcode::Store
                && let Some(cell) = instruction.operand
                && is_name(cell.text)
                && !self.names.contains(cell.text)
            {
                let warning =
                    Diagnostic::warning(format!("{cell} is never declared, so it starts at 0"));
                let warning = self.adviser().unknown_name(warning, line, instruction, cell);
                self.report.push(warning);
                self.names.declare(cell, 0.0, None);
            }
        }
    }

    /// Parses every line, and reports those that are wrong or doubtful.
    fn statements(&mut self, lines: &[Parsed]) -> Vec<Statement> {
        let mut statements = Vec::new();
        for line in lines {
            match self.statement(line) {
                Ok(statement) => {
                    statements.extend(statement);
                    self.adviser().warn_of_doubtful_line(line);
                }
                Err(error) => self.report.push(error),
            }
        }
        statements
    }

    /// Gives `None` for a line that has only a label.
    fn statement(&mut self, line: &Parsed) -> Result<Option<Statement>, Diagnostic> {
        match line.body {
            Body::Nothing => Ok(None),
            Body::Instruction(instruction) => {
                let operand = self.operand(line, instruction)?;
                let kind = Kind::Instruction(instruction.opcode, operand);
                Ok(Some(Statement { span: instruction.span(), kind }))
            }
            Body::Value { word, .. } => {
                let Some(label) = line.label else {
                    return Err(advice::value_without_label(line, word));
                };
                let cell = self.names.find(label.text).expect("every label has been declared");
                Ok(Some(Statement { span: label.span.to(word.span), kind: Kind::Data(cell) }))
            }
            Body::Unknown(word) => Err(self.adviser().unknown_word(line, word)),
        }
    }

    /// An operand is a name or a number, whichever the instruction takes.
    fn operand(&mut self, line: &Parsed, instruction: Instruction) -> Result<Operand, Diagnostic> {
        if !instruction.opcode.has_operand() {
            return Ok(Operand::None);
        }
        let Some(word) = instruction.operand else {
            return Err(advice::missing_operand(line, instruction));
        };
        if is_name(word.text) {
            return Ok(Operand::Cell(self.resolve(line, instruction, word)?));
        }
        if instruction.opcode.takes_number()
            && let Some(value) = parse_float(word.text)
        {
            return Ok(Operand::Number(value));
        }
        Err(self.adviser().wrong_operand(line, instruction, word))
    }

    /// Looks up the cell that the name `operand` stands for.
    fn resolve(
        &mut self,
        line: &Parsed,
        instruction: Instruction,
        operand: Word,
    ) -> Result<CellId, Diagnostic> {
        if let Some(id) = self.names.find(operand.text)
            && self.names.cells[id].suits(instruction.opcode)
        {
            return Ok(id);
        }
        let message = if instruction.opcode.is_jump() {
            format!("there is no label {operand} to jump to")
        } else {
            format!("{operand} is read, but never declared or stored to")
        };
        Err(self.adviser().unknown_name(Diagnostic::error(message), line, instruction, operand))
    }
}
