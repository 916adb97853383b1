//! The sandbox's grammar: `[line number] instruction operand...`, one to a line.

use std::collections::HashMap;

use super::ast::{Ast, Kind, Operand, Statement, VariableId};
use crate::frontend::no_instructions;
use crate::ir::{BinaryOp, Comparison};
use crate::runtime::number::{parse_float, parse_int};
use crate::source::{Diagnostic, Diagnostics, Line, MAX_INSTRUCTIONS, Source, Word};

#[derive(Clone, Copy)]
enum Form {
    Binary(BinaryOp),
    Sqrt,
    Set,
    Branch(Comparison),
    Print,
    Bare(Kind),
    Load,
}

const INSTRUCTIONS: [(&str, Form); 19] = [
    ("ADD", Form::Binary(BinaryOp::Add)),
    ("SUB", Form::Binary(BinaryOp::Sub)),
    ("MUL", Form::Binary(BinaryOp::Mul)),
    ("DIV", Form::Binary(BinaryOp::DIV)),
    ("POW", Form::Binary(BinaryOp::Pow)),
    ("SQRT", Form::Sqrt),
    ("SET", Form::Set),
    ("CP", Form::Set),
    ("BEQ", Form::Branch(Comparison::Eq)),
    ("BNE", Form::Branch(Comparison::Ne)),
    ("BGT", Form::Branch(Comparison::Gt)),
    ("BLT", Form::Branch(Comparison::Lt)),
    ("BGE", Form::Branch(Comparison::Ge)),
    ("BLE", Form::Branch(Comparison::Le)),
    ("PRINT", Form::Print),
    ("clearmem", Form::Bare(Kind::ClearMemory)),
    ("clear", Form::Bare(Kind::ClearScreen)),
    ("exit", Form::Bare(Kind::Exit)),
    ("load", Form::Load),
];

impl Form {
    fn named(word: &str) -> Option<Self> {
        INSTRUCTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, form)| form)
    }

    fn operands(self) -> &'static [&'static str] {
        match self {
            Self::Binary(_) => &["result", "a", "b"],
            Self::Sqrt | Self::Set => &["result", "a"],
            Self::Branch(_) => &["lines", "a", "b"],
            Self::Print => &["a"],
            Self::Bare(_) | Self::Load => &[],
        }
    }
}

/// The number that the line starts with, if any, and enough of its other words to tell what it is.
fn split(line: Line<'_>) -> (Option<Word<'_>>, Vec<Word<'_>>) {
    let mut words = line.before(&["#", "//"]).split_whitespace().map(|it| line.word(it)).peekable();
    let number = words.next_if(|word| line_number(word.text).is_some());
    (number, words.take(64).collect())
}

fn line_number(word: &str) -> Option<i64> {
    parse_int(word.strip_suffix([':', '.', ')']).unwrap_or(word))
}

/// Whether the line, taken alone, looks like the sandbox language.
pub fn fits(line: Line) -> bool {
    let (_, words) = split(line);
    words
        .first()
        .and_then(|it| Form::named(it.text))
        .is_some_and(|form| form.operands().len() + 1 == words.len())
}

pub fn is_blank(typed: &str) -> bool {
    matches!(split(Line { number: 1, text: typed }), (None, words) if words.is_empty())
}

/// If `typed` is the console's `load`, the file name after it, which may be empty.
pub fn load_argument(typed: &str) -> Option<&str> {
    let (name, argument) =
        typed.trim().split_once(char::is_whitespace).unwrap_or((typed.trim(), ""));
    matches!(Form::named(name), Some(Form::Load)).then_some(argument.trim())
}

pub fn parse(source: &Source, precise: bool, report: &mut Diagnostics) -> Option<Ast> {
    let ast = Ast { statements: Vec::new(), variables: Vec::new(), precise };
    let mut parser = Parser { ast, ids: HashMap::new(), report };
    let mut instructions = 0;
    for line in source.lines().filter(|line| !line.text.is_empty()) {
        let (number, words) = split(line);
        if let Some(number) = number.filter(|it| line_number(it.text) != Some(line.number.into())) {
            let error = Diagnostic::error(format!(
                "this is line {}, but it is numbered {number}",
                line.number
            ));
            let help = "branches count every line of the file, so correct the number or remove it";
            parser.report.push(error.at(number.span).help(help));
        }
        let Some((&name, operands)) = words.split_first() else { continue };
        instructions += 1;
        if instructions > MAX_INSTRUCTIONS {
            parser.report.too_many_instructions();
            return None;
        }
        parser.statement(name, operands);
    }
    if instructions == 0 {
        parser.report.push(no_instructions());
    }
    (!parser.report.has_errors()).then_some(parser.ast)
}

struct Parser<'a> {
    ast: Ast,
    ids: HashMap<&'a str, VariableId>,
    report: &'a mut Diagnostics,
}

impl<'a> Parser<'a> {
    /// A wrong operand is reported and stood in for, so that the rest of its line is checked too.
    fn statement(&mut self, name: Word, words: &[Word<'a>]) {
        let span = name.span.to(words.last().unwrap_or(&name).span);
        let Some(form) = Form::named(name.text) else {
            let suggestion = self.report.nearest(name.text, INSTRUCTIONS.map(|(name, _)| name));
            let error = Diagnostic::error(format!("unknown instruction {name}")).at(name.span);
            return self.report.push(
                error.help("if this line is a comment, start it with `#`").suggest(suggestion),
            );
        };
        let kind = match (form, words) {
            (Form::Binary(op), &[result, a, b]) => {
                Kind::Binary(op, self.result(result), self.operand(a), self.operand(b))
            }
            (Form::Sqrt, &[result, a]) => Kind::Sqrt(self.result(result), self.operand(a)),
            (Form::Set, &[result, a]) => Kind::Set(self.result(result), self.operand(a)),
            (Form::Branch(test), &[jump, a, b]) => Kind::Branch {
                line: self.target(jump),
                test,
                left: self.operand(a),
                right: self.operand(b),
            },
            (Form::Print, &[a]) => Kind::Print(self.operand(a)),
            (Form::Bare(kind), []) => kind,
            (Form::Load, _) => {
                let error = Diagnostic::error("`load` works only at the console's prompt").at(span);
                return self
                    .report
                    .push(error.help("start the console with `toycc console --lang sandbox`"));
            }
            _ => {
                let wanted = form.operands();
                let plural = if wanted.len() == 1 { "" } else { "s" };
                let error =
                    format!("{name} takes {} operand{plural}, not {}", wanted.len(), words.len());
                let usage = [&[name.text], wanted].concat().join(" ");
                return self.report.push(
                    Diagnostic::error(error).at(span).help(format!("write it as `{usage}`")),
                );
            }
        };
        self.ast.statements.push(Statement { span, kind });
    }

    fn variable(&mut self, name: &'a str) -> VariableId {
        *self.ids.entry(name).or_insert_with(|| {
            self.ast.variables.push(name.to_owned());
            self.ast.variables.len() - 1
        })
    }

    fn result(&mut self, word: Word<'a>) -> VariableId {
        if !is_variable(word.text) {
            let error = Diagnostic::error(format!("the result must go in a variable, not {word}"));
            self.report.push(error.at(word.span).help("a variable's name has a letter in it"));
        }
        self.variable(word.text)
    }

    fn operand(&mut self, word: Word<'a>) -> Operand {
        if is_variable(word.text) {
            return Operand::Variable(self.variable(word.text), word.span);
        }
        Operand::Number(parse_float(word.text).unwrap_or_else(|| {
            let error = Diagnostic::error(format!("{word} is neither a number nor a variable"));
            let help = "numbers look like `7` or `-2.5`, with only spaces between operands";
            self.report.push(error.at(word.span).help(help));
            0.0
        }))
    }

    fn target(&mut self, word: Word) -> i64 {
        let jump = parse_int(word.text).unwrap_or_else(|| {
            let error = Diagnostic::error(format!(
                "a branch's distance must be written as a whole number, not {word}"
            ));
            let help =
                "it counts lines from the next one: 2 skips two lines, and -1 repeats this one";
            self.report.push(error.at(word.span).help(help));
            0
        });
        jump.saturating_add(i64::from(word.span.line) + 1)
    }
}

fn is_variable(word: &str) -> bool {
    word.contains(char::is_alphabetic)
}
