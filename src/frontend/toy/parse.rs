//! From lines to a program: tells labels from instructions, then resolves every name.

use std::collections::{HashMap, HashSet};

use super::ast::{Ast, Cell, CellId, Kind, Opcode, Operand, Statement};
use super::line::{Body, Parsed, Words, fold, is_name};
use crate::frontend::{Language, no_instructions};
use crate::runtime::number::parse_float;
use crate::source::{Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Word};

/// Labels and data lines are not instructions, but a program has no use for more than this.
const MAX_LINES: usize = 4 * MAX_INSTRUCTIONS;

/// Everyday labels that happen to be one letter from an instruction.
const ORDINARY_LABELS: [&str; 11] =
    ["top", "sum", "set", "odd", "step", "mid", "mode", "got", "lead", "score", "point"];

/// `named` is the language that the user asked for, if any.
pub fn parse(source: &Source, named: Option<Language>, report: &mut Diagnostics) -> Option<Ast> {
    let words: Vec<Words> = source.lines().filter_map(Words::of).take(MAX_LINES + 1).collect();
    let (lines, operands) = classify(&words);
    let instructions = lines.iter().filter(|line| matches!(line.body, Body::Instruction { .. }));
    if lines.len() > MAX_LINES || instructions.count() > MAX_INSTRUCTIONS {
        report.too_many_instructions();
        return None;
    }

    let ifpos_takes_zero = named != Some(Language::Toy2005);
    let ast = Ast { statements: Vec::new(), cells: Vec::new(), ifpos_takes_zero };
    let mut parser = Parser { ast, ids: HashMap::new(), operands, report };
    parser.declare_labels(&lines);
    parser.declare_stored_names(&lines);
    lines.iter().for_each(|line| parser.statement(line));

    let Parser { ast, report, .. } = parser;
    warn_of_missing_indentation(&words, &lines, report);
    if named.is_none() {
        warn_of_two_readings(&lines, report);
    }
    if ast.statements.is_empty() && !report.has_errors() {
        report.push(no_instructions());
    }
    (!report.has_errors()).then_some(ast)
}

/// Which words are operands depends on how lines are read, and the other way round. A few rounds
/// settle both.
fn classify<'a>(words: &[Words<'a>]) -> (Vec<Parsed<'a>>, HashSet<String>) {
    let (mut lines, mut operands) = (Vec::new(), HashSet::new());
    for _ in 0..4 {
        lines = words.iter().map(|it| it.parse(|word| operands.contains(&fold(word)))).collect();
        let found = instructions(&lines).filter_map(|(.., operand)| operand);
        let found: HashSet<_> =
            found.filter(|it| is_name(it.text)).map(|it| fold(it.text)).collect();
        if found == operands {
            break;
        }
        operands = found;
    }
    (lines, operands)
}

fn instructions<'a>(
    lines: &[Parsed<'a>],
) -> impl Iterator<Item = (Opcode, Word<'a>, Option<Word<'a>>)> {
    lines.iter().filter_map(|line| match line.body {
        Body::Instruction { opcode, name, operand } => Some((opcode, name, operand)),
        Body::Nothing | Body::Value { .. } | Body::Unknown(_) => None,
    })
}

struct Parser<'a> {
    ast: Ast,
    ids: HashMap<String, CellId>,
    operands: HashSet<String>,
    report: &'a mut Diagnostics,
}

impl Parser<'_> {
    fn declare(&mut self, name: Word, initial: f64, labels: Option<usize>) {
        self.ids.insert(fold(name.text), self.ast.cells.len());
        self.ast.cells.push(Cell { name: name.text.to_owned(), span: name.span, initial, labels });
    }

    fn declare_labels(&mut self, lines: &[Parsed]) {
        let mut next_statement = 0;
        for line in lines {
            if let Some(label) = line.label {
                if let Some(&earlier) = self.ids.get(&fold(label.text)) {
                    let earlier = self.ast.cells[earlier].span.line;
                    let error = Diagnostic::error(format!("the label {label} is defined twice"));
                    let help = format!("it is also on line {earlier}; rename one of them");
                    self.report.push(error.at(label.span).help(help));
                } else {
                    let initial =
                        if let Body::Value { value, .. } = line.body { value } else { 0.0 };
                    self.declare(label, initial, Some(next_statement));
                }
            }
            next_statement += usize::from(!matches!(line.body, Body::Nothing));
        }
    }

    fn declare_stored_names(&mut self, lines: &[Parsed]) {
        for (opcode, _, operand) in instructions(lines) {
            if let (Opcode::Store, Some(name)) = (opcode, operand)
                && is_name(name.text)
                && !self.ids.contains_key(&fold(name.text))
            {
                let warning =
                    Diagnostic::warning(format!("{name} is never declared, so it starts at 0"));
                let help = format!("declare it after the last instruction, as `{} 0`", name.text);
                let suggestion =
                    self.report.nearest(name.text, self.ast.cells.iter().map(|it| &*it.name));
                self.report.push(warning.at(name.span).help(help).suggest(suggestion));
                self.declare(name, 0.0, None);
            }
        }
    }

    fn statement(&mut self, line: &Parsed) {
        let statement = match (line.label, line.body) {
            (_, Body::Nothing) => Ok(None),
            (_, Body::Instruction { opcode, name, operand }) => {
                let span = name.span.to(operand.unwrap_or(name).span);
                let operand = self.operand(opcode, name, operand);
                operand.map(|operand| {
                    Some(Statement { span, kind: Kind::Instruction(opcode, operand) })
                })
            }
            (Some(label), Body::Value { word, .. }) => {
                let kind = Kind::Data(self.ids[&fold(label.text)]);
                Ok(Some(Statement { span: label.span.to(word.span), kind }))
            }
            (None, Body::Value { word, .. }) => {
                let error = Diagnostic::error(format!("the value {word} has no label"));
                Err(error.at(word.span).help(format!("name its cell, as in `total {}`", word.text)))
            }
            (label, Body::Unknown(word)) => Err(self.unknown_word(label, word)),
        };
        match statement {
            Ok(statement) => self.ast.statements.extend(statement),
            Err(error) => return self.report.push(error),
        }
        if let Some((label, opcode)) =
            line.label.and_then(|it| Some((it, self.misspelt_opcode(it)?)))
        {
            let message = format!("{label} is taken as a label, and nothing uses it");
            self.report.push(Diagnostic::warning(message).at(label.span).suggest(Some(opcode)));
        }
    }

    /// The instruction that an unused label is probably meant to be.
    fn misspelt_opcode(&mut self, label: Word) -> Option<&'static str> {
        let name = fold(label.text);
        if self.operands.contains(&name) || ORDINARY_LABELS.contains(&&*name) || name.len() < 3 {
            return None;
        }
        Opcode::names().find(|opcode| name.len() < 8 && strsim::osa_distance(&name, opcode) == 1)
    }

    fn unknown_word(&mut self, label: Option<Word>, word: Word) -> Diagnostic {
        // In column one, a misspelt instruction looks like a label with its operand after it.
        if let Some((label, opcode)) = label.and_then(|it| Some((it, self.misspelt_opcode(it)?))) {
            let error = Diagnostic::error(format!("unknown instruction {label}"));
            return error.at(label.span).suggest(Some(opcode));
        }
        let error = if word.text.eq_ignore_ascii_case("init") {
            Diagnostic::error("`init` needs a value").help("write it as in `total init 0`")
        } else if is_name(word.text) {
            Diagnostic::error(format!("unknown instruction {word}"))
                .help("if this line is a comment, start it with `#`")
                .suggest(self.report.nearest(word.text, Opcode::names()))
        } else {
            not_a_number(word)
        };
        error.at(word.span)
    }

    fn operand(
        &mut self,
        opcode: Opcode,
        name: Word,
        word: Option<Word>,
    ) -> Result<Operand, Diagnostic> {
        let (wanted, example) = match opcode {
            _ if !opcode.has_operand() => return Ok(Operand::None),
            _ if opcode.is_jump() => ("a label", "top"),
            Opcode::Store => ("a cell's name", "total"),
            _ => ("a number or a cell's name", "1"),
        };
        let example = format!("for example, `{} {example}`", opcode.name());
        let Some(word) = word else {
            let error = Diagnostic::error(format!("{name} is missing its operand: {wanted}"));
            return Err(error.at(name.span).help(example));
        };
        let takes_number = opcode != Opcode::Store && !opcode.is_jump();
        let error = match parse_float(word.text) {
            _ if is_name(word.text) => return self.resolve(word, opcode).map(Operand::Cell),
            Some(value) if takes_number => return Ok(Operand::Number(value)),
            None if takes_number => not_a_number(word),
            _ => Diagnostic::error(format!("{name} needs {wanted}, not {word}")).help(example),
        };
        Err(error.at(word.span))
    }

    fn resolve(&mut self, name: Word, opcode: Opcode) -> Result<CellId, Diagnostic> {
        let suits = |cell: &Cell| cell.labels.is_some() || !opcode.is_jump();
        let cells = &self.ast.cells;
        if let Some(&cell) = self.ids.get(&fold(name.text)).filter(|&&cell| suits(&cells[cell])) {
            return Ok(cell);
        }
        let error = if opcode.is_jump() {
            Diagnostic::error(format!("there is no label {name} to jump to"))
                .help("put it in column one, before the instruction to go on at")
        } else {
            Diagnostic::error(format!("{name} is read, but never declared or stored to"))
                .help(format!("declare it after the last instruction, as `{} 0`", name.text))
        };
        let names = cells.iter().filter(|cell| suits(cell)).map(|cell| &*cell.name);
        Err(error.at(name.span).suggest(self.report.nearest(name.text, names)))
    }
}

fn not_a_number(word: Word) -> Diagnostic {
    Diagnostic::error(format!("{word} is neither a number nor a name"))
        .help("numbers look like `7`, `-2.5` or `1e21`, and names start with a letter")
}

/// Among indented instructions, one in column one may have been meant as a label.
fn warn_of_missing_indentation(words: &[Words], lines: &[Parsed], report: &mut Diagnostics) {
    let unlabelled =
        words.iter().zip(lines).filter_map(|(words, line)| match (line.label, line.body) {
            (None, Body::Instruction { name, .. }) => Some((words.indented, name)),
            _ => None,
        });
    let (indented, flush): (Vec<_>, Vec<_>) = unlabelled.partition(|&(indented, _)| indented);
    if indented.len() >= flush.len() {
        for (_, name) in flush {
            let warning = format!("{name} stands in column one, but is taken as an instruction");
            let help = "indent it like the others, or give it a colon if it is a label";
            report.push(Diagnostic::warning(warning).at(name.span).help(help));
        }
    }
}

/// `init` comes from the 2005 simulator, where `ifpos` means something else.
fn warn_of_two_readings(lines: &[Parsed], report: &mut Diagnostics) {
    let has_init =
        lines.iter().any(|line| matches!(line.body, Body::Value { after_init: true, .. }));
    if let Some((_, name, _)) = instructions(lines).find(|it| has_init && it.0 == Opcode::IfPos) {
        let warning =
            "`ifpos` is read as \"jump if ≥ 0\", but simulators with `init` often mean \"> 0\"";
        let help = "choose with `--lang toy` for ≥ 0, or `--lang toy2005` for > 0";
        report.push(Diagnostic::warning(warning).at(name.span).help(help));
    }
}
