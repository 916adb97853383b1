//! What to tell a beginner about a line that is wrong or doubtful. A first reading can skip all this.
//!
//! The parser decides that a line is wrong. This folder guesses what was meant, so that the message
//! can give a *cure*: the text to write instead. `unknown` and `operands` know what people write in place
//! of Toy, `spell` writes the Toy for it, and `usage` looks at the rest of the program for evidence.
//!
//! A function that gives a cure gives `None` unless it is sure what was meant, since anything else on a
//! line may be a comment in plain prose.

mod operands;
mod spell;
mod unknown;
mod usage;

pub use usage::Usage;
use usage::before_punctuation;

use super::ast::Opcode;
use super::line::{Body, Instruction, Parsed, Words, fold_case, instructions, is_name};
use super::names::Names;
use crate::frontend::advice::is_foreign_instruction;
use crate::runtime::number::parse_float;
use crate::source::{Cure, Diagnostic, Diagnostics, Word};

/// Makes the messages that depend on the program's names.
pub struct Adviser<'a> {
    pub names: &'a Names,
    pub usage: &'a Usage<'a>,
    pub report: &'a mut Diagnostics,
}

impl Adviser<'_> {
    /// Adds a place and a cure to a diagnostic about an operand that names nothing.
    pub fn unknown_name(
        &mut self,
        diagnostic: Diagnostic,
        line: &Parsed,
        instruction: Instruction,
        operand: Word,
    ) -> Diagnostic {
        if let Some(declaration) = self.usage.punctuated_labels.get(&fold_case(operand.text))
            && let Some(label) = declaration.label
            && let Some(meant) = before_punctuation(label.text)
        {
            let code = declaration.onwards_from(label);
            let used_on = operand.span.line;
            let message = format!(
                "this label is {label}, punctuation and all, but line {used_on} wants {operand}"
            );
            let cure = unknown::punctuated_label(meant, code.text);
            return Diagnostic { message, ..diagnostic }.at(code.span).help(cure);
        }
        let opcode = instruction.opcode;
        if let Some(cure) = self.odd_operand(line, opcode, operand) {
            return diagnostic.at(line.onwards_from(instruction.name).span).help(cure);
        }
        let name = fold_case(operand.text);
        let help = if opcode.is_jump() && Opcode::named(&name).is_some() {
            format!(
                "a jump names a label, not an instruction: label a line, as in `there {name}`, and jump to `there`"
            )
        } else if opcode.is_jump() {
            "put it in column one, before the instruction to go on at".to_owned()
        } else if matches!(name.as_str(), "acc" | "accumulator") {
            "the accumulator has no name, since every instruction works on it: to use its value later, `store` it in a cell".to_owned()
        } else if opcode == Opcode::Store {
            format!("declare it after the last instruction, as `{} 0`", operand.text)
        } else {
            format!(
                "`store` a value in it first, or declare it after the last instruction, as {operand} and then its value"
            )
        };
        let suitable = self.names.suited_to(opcode).iter();
        let suggestion =
            self.report.nearest_name(operand.text, suitable.map(|cell| cell.name.as_str()));
        diagnostic.at(operand.span).help(help).suggest(suggestion)
    }

    /// The error for an operand that is no name, and no number that the instruction could take.
    pub fn wrong_operand(&self, line: &Parsed, instruction: Instruction, word: Word) -> Diagnostic {
        let Instruction { opcode, name, .. } = instruction;
        let error = if opcode.takes_number() {
            not_a_number(word)
        } else {
            let (wanted, example) = operand_wanted(opcode);
            Diagnostic::error(format!("{name} needs {wanted}, not {word}")).help(example)
        };
        match self.odd_operand(line, opcode, word) {
            Some(cure) => error.at(line.onwards_from(name).span).help(cure),
            None => error.at(word.span),
        }
    }

    fn odd_operand(&self, line: &Parsed, opcode: Opcode, operand: Word) -> Option<Cure> {
        let is_known = |name: &str| self.names.contains(name);
        operands::odd_operand(opcode, line.onwards_from(operand).text, is_known)
    }

    /// The error for a line whose body starts with `word`, which is no instruction and no value.
    pub fn unknown_word(&mut self, line: &Parsed, word: Word) -> Diagnostic {
        if let Some((code, cure)) = self.cure_for_line(line, word) {
            let error = Diagnostic::error(format!("{code} is not an instruction"));
            return error.at(code.span).help(cure);
        }
        if let Some(label) = line.label
            && let Some(opcode) = self.usage.misspelt_opcode(label)
        {
            let error = Diagnostic::error(format!("unknown instruction {label}"));
            return error.at(label.span).suggest(Some(opcode));
        }
        let error = if word.text.eq_ignore_ascii_case("init") {
            Diagnostic::error("`init` needs a value").help("write it as in `total init 0`")
        } else if is_name(word.text) {
            self.unknown_instruction(line, word)
        } else {
            not_a_number(word)
        };
        error.at(word.span)
    }

    fn unknown_instruction(&mut self, line: &Parsed, word: Word) -> Diagnostic {
        let error = Diagnostic::error(format!("unknown instruction {word}"));
        if !is_foreign_instruction(word.text)
            && let Some(opcode) = self.report.nearest(word.text, Opcode::names())
        {
            return error.suggest(Some(opcode));
        }
        let is_data = line.label.is_some() && self.usage.opcode_after(word).is_none();
        if is_data && parse_float(line.after(word).text).is_some() {
            return error.help("a data line is one name, with no spaces in it, and then its value");
        }
        let opcodes: Vec<&str> = Opcode::names().collect();
        error.help(format!("Toy has only {}; a line of prose starts with `#`", opcodes.join(", ")))
    }

    /// The part of the line that is a known mistake, and its cure.
    fn cure_for_line<'l>(&self, line: &Parsed<'l>, word: Word) -> Option<(Word<'l>, Cure)> {
        // In column one, an unknown instruction looks like a label with its operand after it.
        let mut readings = Vec::new();
        if let Some(label) = line.doubtful_label() {
            readings.push(line.onwards_from(label));
        }
        readings.push(line.onwards_from(word));

        // A line to write instead is better than general advice, so every reading is tried for one.
        for &code in &readings {
            if let Some(cure) = self.usage.cure_for_unknown(code) {
                return Some((code, cure));
            }
        }
        for &code in &readings {
            if let Some(cure) = unknown::missing_feature(code.text) {
                return Some((code, cure));
            }
        }
        None
    }

    /// Warns of a line that is well formed, but probably does not do what its writer meant.
    pub fn warn_of_doubtful_line(&mut self, line: &Parsed) {
        if let Some(warning) = self.usage.instruction_taken_as_label(line) {
            self.report.push(warning);
        } else if let Some(warning) = self.ignored_code(line) {
            self.report.push(warning);
        }
    }

    /// Unmarked text is a comment even where it is plainly meant as code, as in `print x`.
    fn ignored_code(&self, line: &Parsed) -> Option<Diagnostic> {
        if let Body::Value { word, .. } = line.body {
            let text = line.onwards_from(word);
            let cure = operands::arithmetic_in_data(text.text)?;
            let warning =
                format!("{} comes after the value, so it is only a comment", line.after(word));
            return Some(Diagnostic::warning(warning).at(text.span).help(cure));
        }
        let Body::Instruction(Instruction { opcode, name, operand }) = line.body else {
            return None;
        };
        let last_word = operand.unwrap_or(name);
        let marked = line.after_semicolon(last_word);
        let ignored = marked.unwrap_or(line.after(last_word));
        if ignored.text.is_empty() {
            return None;
        }
        // An operand such as `a,` or `into` has had its message.
        if let Some(operand) = operand
            && self.is_declared_by_store(operand)
            && self.odd_operand(line, opcode, operand).is_some()
        {
            return None;
        }
        let is_cell = |name: &str| {
            let is_jump_target = opcode.is_jump() && self.names.contains(name);
            is_jump_target || self.usage.is_cell(name)
        };
        let operand = operand.map_or("", |operand| operand.text);
        // A comment may well name this instruction or the next, or say where a jump leads.
        let second = operands::whole_instruction(ignored.text, is_cell);
        let next = self.usage.opcode_after(name);
        let second_operand = ignored.text.split_whitespace().nth(1).unwrap_or_default();
        let is_remark = if second == Some(opcode) {
            opcode.is_jump() || self.mean_the_same(operand, second_operand)
        } else {
            opcode.is_jump() || second == next
        };
        let first = format!("{} {operand}", name.text).trim_end().to_owned();
        let cure = if second.is_some() && !is_remark {
            Cure::rewrite("a line has one instruction", [first, ignored.text.to_owned()])
        } else if let Some(others) = operands::several_instructions(ignored.text) {
            Cure::rewrite("a line has one instruction", [vec![first], others].concat())
        } else if marked.is_some() {
            return None;
        } else if let Some(label) = ignored.text.strip_prefix("else ")
            && opcode.is_jump()
            && is_cell(label)
            && next != Some(Opcode::Goto)
        {
            Cure::rewrite("Toy has no `else`", [first, format!("goto {label}")])
        } else {
            operands::ignored_code(opcode, operand, ignored.text, is_cell)?
        };
        let warning =
            format!("{ignored} comes after a complete instruction, so it is only a comment");
        Some(Diagnostic::warning(warning).at(name.span.to(ignored.span)).help(cure))
    }

    /// Whether two operands are one name, or one number, as `one` and `1` may be.
    fn mean_the_same(&self, left: &str, right: &str) -> bool {
        if is_name(left) && is_name(right) {
            return fold_case(left) == fold_case(right);
        }
        let value = |operand: &str| match self.names.find(operand) {
            Some(id) => Some(self.names.cells[id].initial),
            None => parse_float(operand),
        };
        value(left) == value(right)
    }

    fn is_declared_by_store(&self, operand: Word) -> bool {
        self.names.find(operand.text).is_some_and(|id| self.names.cells[id].labels.is_none())
    }
}

/// The error for an instruction that needs an operand, and has none.
pub fn missing_operand(line: &Parsed, instruction: Instruction) -> Diagnostic {
    let Instruction { opcode, name, .. } = instruction;
    let (wanted, example) = operand_wanted(opcode);
    let error = Diagnostic::error(format!("{name} is missing its operand: {wanted}"));
    if opcode.takes_number()
        && let Some(number) = line.constant_in_comment()
    {
        let code = format!("{} {}", opcode.name(), number.text);
        let cure = Cure::rewrite("`#` starts a comment", [code]);
        return error.at(name.span.to(number.span)).help(cure);
    }
    error.at(name.span).help(example)
}

/// The error for a line that starts with a number.
pub fn value_without_label(line: &Parsed, value: Word) -> Diagnostic {
    let error = Diagnostic::error(format!("the value {value} has no label")).at(value.span);
    let is_opcode = |word: &str| Opcode::named(word).is_some();
    if line.after(value).text.split_whitespace().take(2).any(is_opcode) {
        return error.help(Cure::removal("Toy has no line numbers, and a jump names a label"));
    }
    error.help(format!("name its cell, as in `total {}`", value.text))
}

/// The kind of operand that an instruction takes, in words, and an example.
fn operand_wanted(opcode: Opcode) -> (&'static str, String) {
    let (wanted, example) = if opcode.is_jump() {
        ("a label", "top")
    } else if opcode == Opcode::Store {
        ("a cell's name", "total")
    } else {
        ("a number or a cell's name", "1")
    };
    let place =
        if opcode.is_jump() { ", with `top` in column one of the line to go on at" } else { "" };
    (wanted, format!("for example, `{} {example}`{place}", opcode.name()))
}

fn not_a_number(word: Word) -> Diagnostic {
    Diagnostic::error(format!("{word} is neither a number nor a name")).help(
        "numbers look like `7`, `-2.5` or `1e21`, with no commas, and names start with a letter",
    )
}

/// Among indented instructions, one in column one may have been meant as a label.
pub fn warn_of_missing_indentation(words: &[Words], lines: &[Parsed], report: &mut Diagnostics) {
    let mut indented_count = 0;
    let mut in_column_one = Vec::new();
    for (words, line) in words.iter().zip(lines) {
        if line.label.is_none()
            && let Body::Instruction(instruction) = line.body
        {
            if words.indented {
                indented_count += 1;
            } else {
                in_column_one.push(instruction.name);
            }
        }
    }
    if indented_count >= in_column_one.len() {
        for name in in_column_one {
            let warning = format!("{name} stands in column one, but is taken as an instruction");
            let help = "indent it like the others, or give it a colon if it is a label";
            report.push(Diagnostic::warning(warning).at(name.span).help(help));
        }
    }
}

/// `init` comes from the 2005 simulator, where `ifpos` means something else.
pub fn warn_of_two_readings(lines: &[Parsed], report: &mut Diagnostics) {
    let has_init =
        lines.iter().any(|line| matches!(line.body, Body::Value { after_init: true, .. }));
    if has_init && let Some(ifpos) = instructions(lines).find(|it| it.opcode == Opcode::IfPos) {
        let warning =
            "`ifpos` is read as \"jump if ≥ 0\", but simulators with `init` often mean \"> 0\"";
        let help = "choose with `--lang toy` for ≥ 0, or `--lang toy2005` for > 0";
        report.push(Diagnostic::warning(warning).at(ifpos.name.span).help(help));
    }
}
