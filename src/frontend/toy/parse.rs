//! From lines to a program: tells labels from instructions, then resolves every name.

use std::collections::{HashMap, HashSet};

use super::ast::{Ast, Cell, CellId, Kind, Opcode, Operand, Statement};
use super::line::{Body, Parsed, Words, fold, instructions, is_name};
use super::mistakes;
use super::usage::{Usage, before_punctuation};
use crate::frontend::{Language, no_instructions};
use crate::runtime::number::parse_float;
use crate::source::{Cure, Diagnostic, Diagnostics, MAX_INSTRUCTIONS, Source, Word};

/// Labels and data lines are not instructions, but a program has no use for more than this.
const MAX_LINES: usize = 4 * MAX_INSTRUCTIONS;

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
    let mut parser =
        Parser { ast, ids: HashMap::new(), usage: Usage::of(&lines, operands), report };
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

struct Parser<'a> {
    ast: Ast,
    ids: HashMap<String, CellId>,
    usage: Usage<'a>,
    report: &'a mut Diagnostics,
}

impl Parser<'_> {
    fn declare(&mut self, name: Word, initial: f64, labels: Option<usize>) {
        self.ids.insert(fold(name.text), self.ast.cells.len());
        self.ast.cells.push(Cell { name: name.text.to_owned(), span: name.span, initial, labels });
    }

    fn declare_labels(&mut self, lines: &[Parsed]) {
        let mut next_statement = 0;
        let mut wrong_lines = Vec::new();
        for line in lines {
            if let (Some(label), Body::Unknown(_)) = (line.label, line.body) {
                wrong_lines.push((label, next_statement));
            } else if let Some(label) = line.label {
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
        // The `x` of `x = x + 1` is no second label, and its line has an error already.
        for (label, statement) in wrong_lines {
            if !self.ids.contains_key(&fold(label.text)) {
                self.declare(label, 0.0, Some(statement));
            }
        }
    }

    fn declare_stored_names(&mut self, lines: &[Parsed]) {
        for line in lines {
            if let Body::Instruction { opcode: Opcode::Store, name, operand: Some(cell) } =
                line.body
                && is_name(cell.text)
                && !self.ids.contains_key(&fold(cell.text))
            {
                let warning =
                    Diagnostic::warning(format!("{cell} is never declared, so it starts at 0"));
                let warning = self.explain_unknown_name(warning, line, Opcode::Store, name, cell);
                self.report.push(warning);
                self.declare(cell, 0.0, None);
            }
        }
    }

    /// Gives a diagnostic about an operand that names nothing its place and its cure.
    fn explain_unknown_name(
        &mut self,
        diagnostic: Diagnostic,
        line: &Parsed,
        opcode: Opcode,
        name: Word,
        operand: Word,
    ) -> Diagnostic {
        if let Some(declaration) = self.usage.punctuated_labels.get(&fold(operand.text))
            && let Some(label) = declaration.label
            && let Some(meant) = before_punctuation(label.text)
        {
            let code = declaration.onwards_from(label);
            let used_on = operand.span.line;
            let message = format!(
                "this label is {label}, punctuation and all, but line {used_on} wants {operand}"
            );
            let cure = mistakes::punctuated_label(meant, code.text);
            return Diagnostic { message, ..diagnostic }.at(code.span).help(cure);
        }
        if let Some(cure) = self.odd_operand(line, opcode, operand) {
            return diagnostic.at(line.onwards_from(name).span).help(cure);
        }
        let help = if opcode.is_jump() {
            "put it in column one, before the instruction to go on at".to_owned()
        } else {
            format!("declare it after the last instruction, as `{} 0`", operand.text)
        };
        let suitable = self.ast.cells.iter().filter(|cell| suits(cell, opcode));
        let suggestion = self.report.nearest(operand.text, suitable.map(|cell| &*cell.name));
        diagnostic.at(operand.span).help(help).suggest(suggestion)
    }

    fn odd_operand(&self, line: &Parsed, opcode: Opcode, operand: Word) -> Option<Cure> {
        let is_known = |name: &str| self.ids.contains_key(&fold(name));
        mistakes::odd_operand(opcode, line.onwards_from(operand).text, is_known)
    }

    fn statement(&mut self, line: &Parsed) {
        let statement = match (line.label, line.body) {
            (_, Body::Nothing) => Ok(None),
            (_, Body::Instruction { opcode, name, operand }) => {
                let span = name.span.to(operand.unwrap_or(name).span);
                let operand = self.operand(line, opcode, name, operand);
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
            (_, Body::Unknown(word)) => Err(self.unknown_word(line, word)),
        };
        match statement {
            Ok(statement) => self.ast.statements.extend(statement),
            Err(error) => return self.report.push(error),
        }
        let warning =
            self.usage.instruction_taken_as_label(line).or_else(|| self.ignored_code(line));
        warning.into_iter().for_each(|warning| self.report.push(warning));
    }

    /// Unmarked text is a comment even where it is plainly meant as code, as in `print x`.
    fn ignored_code(&self, line: &Parsed) -> Option<Diagnostic> {
        let Body::Instruction { opcode, name, operand } = line.body else { return None };
        let ignored = line.after(operand.unwrap_or(name));
        // An operand such as `a,` or `into` has had its message.
        if ignored.text.is_empty()
            || operand.is_some_and(|operand| {
                self.is_undeclared(operand) && self.odd_operand(line, opcode, operand).is_some()
            })
        {
            return None;
        }
        let is_cell = |name: &str| {
            let name = fold(name);
            self.usage.cells.contains(&name) || opcode.is_jump() && self.ids.contains_key(&name)
        };
        let operand = operand.map_or("", |operand| operand.text);
        let cure = mistakes::ignored_code(opcode, operand, ignored.text, is_cell)?;
        let warning =
            format!("{ignored} comes after a complete instruction, so it is only a comment");
        Some(Diagnostic::warning(warning).at(name.span.to(ignored.span)).help(cure))
    }

    fn is_undeclared(&self, operand: Word) -> bool {
        self.ids.get(&fold(operand.text)).is_some_and(|&id| self.ast.cells[id].labels.is_none())
    }

    fn unknown_word<'l>(&mut self, line: &Parsed<'l>, word: Word) -> Diagnostic {
        // In column one, an unknown instruction looks like a label with its operand after it.
        let starts = || line.doubtful_label().into_iter().chain([word]);
        let codes = || starts().map(|start| line.onwards_from(start));
        let rewrite = |code: Word<'l>| Some((code, self.usage.cure_for_unknown(code)?));
        let advice = |code: Word<'l>| Some((code, mistakes::unknown_test(code.text)?));
        if let Some((code, cure)) = codes().find_map(rewrite).or_else(|| codes().find_map(advice)) {
            return Diagnostic::error(format!("{code} is not an instruction"))
                .at(code.span)
                .help(cure);
        }
        if let Some((label, opcode)) =
            line.label.and_then(|it| Some((it, self.usage.misspelt_opcode(it)?)))
        {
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
        line: &Parsed,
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
        let takes_number = opcode != Opcode::Store && !opcode.is_jump();
        let Some(word) = word else {
            let error = Diagnostic::error(format!("{name} is missing its operand: {wanted}"));
            return Err(match line.constant_in_comment().filter(|_| takes_number) {
                Some(number) => {
                    let code = format!("{} {}", opcode.name(), number.text);
                    let cure = Cure::rewrite("`#` starts a comment", [code]);
                    error.at(name.span.to(number.span)).help(cure)
                }
                None => error.at(name.span).help(example),
            });
        };
        let error = match parse_float(word.text) {
            _ if is_name(word.text) => {
                return self.resolve(line, opcode, name, word).map(Operand::Cell);
            }
            Some(value) if takes_number => return Ok(Operand::Number(value)),
            None if takes_number => not_a_number(word),
            _ => Diagnostic::error(format!("{name} needs {wanted}, not {word}")).help(example),
        };
        Err(match self.odd_operand(line, opcode, word) {
            Some(cure) => error.at(line.onwards_from(name).span).help(cure),
            None => error.at(word.span),
        })
    }

    fn resolve(
        &mut self,
        line: &Parsed,
        opcode: Opcode,
        name: Word,
        operand: Word,
    ) -> Result<CellId, Diagnostic> {
        let id = self.ids.get(&fold(operand.text));
        if let Some(&id) = id.filter(|&&id| suits(&self.ast.cells[id], opcode)) {
            return Ok(id);
        }
        let error = Diagnostic::error(if opcode.is_jump() {
            format!("there is no label {operand} to jump to")
        } else {
            format!("{operand} is read, but never declared or stored to")
        });
        Err(self.explain_unknown_name(error, line, opcode, name, operand))
    }
}

fn suits(cell: &Cell, opcode: Opcode) -> bool {
    cell.labels.is_some() || !opcode.is_jump()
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
