//! The sandbox's grammar: `[line number] instruction operand...`, one to a line.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::advice::{self, Survey, line_number};
use super::ast::{Ast, Kind, Operand, Statement, VariableId};
use crate::frontend::advice::{
    is_foreign_instruction, is_number, withdraw_rewrites_that_drop_a_division,
};
use crate::frontend::no_instructions;
use crate::ir::{BinaryOp, Comparison};
use crate::runtime::number::{parse_float, parse_int};
use crate::source::{Cure, Diagnostic, Diagnostics, Line, MAX_INSTRUCTIONS, Source, Word, counted};

const COMMENT_MARKERS: [&str; 2] = ["#", "//"];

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

/// The instructions in brief: how each is written, and what it does.
pub const CARD: [(&str, &str); 8] = [
    ("SET r a", "r = a; so does CP"),
    ("ADD r a b", "r = a + b; likewise SUB, MUL, DIV and POW"),
    ("SQRT r a", "r = the square root of a"),
    ("PRINT a", "print a, to three places"),
    ("BEQ j a b", "skip j lines if a = b; likewise BNE, BGT, BLT, BGE and BLE"),
    ("clearmem", "unset every variable"),
    ("clear", "clear the screen"),
    ("exit", "halt"),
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

    /// Whether these are as many operands as it takes, and each of the right kind.
    fn takes(self, words: &[Word]) -> bool {
        let fits = |(&role, word): (&&str, &Word)| match role {
            "result" => is_variable(word.text),
            "lines" => parse_int(word.text).is_some(),
            _ => is_variable(word.text) || is_number(word.text),
        };
        words.len() == self.operands().len() && self.operands().iter().zip(words).all(fits)
    }
}

/// The number that the line starts with, if any, and enough of its other words to tell what it is.
fn split(line: Line<'_>) -> (Option<Word<'_>>, Vec<Word<'_>>) {
    let mut words =
        line.before(&COMMENT_MARKERS).split_whitespace().map(|it| line.word(it)).peekable();
    let number = words.next_if(|word| line_number(word.text).is_some());
    (number, words.take(64).collect())
}

/// Whether the line, taken alone, looks like the sandbox language.
pub fn fits(line: Line) -> bool {
    let (_, words) = split(line);
    let Some((name, operands)) = words.split_first() else { return false };
    Form::named(name.text).is_some_and(|form| form.operands().len() == operands.len())
}

pub fn is_blank(typed: &str) -> bool {
    matches!(split(Line::alone(typed)), (None, words) if words.is_empty())
}

/// If `typed` is the console's `load`, the file name after it, which may be empty.
pub fn load_argument(typed: &str) -> Option<&str> {
    let (name, argument) =
        typed.trim().split_once(char::is_whitespace).unwrap_or((typed.trim(), ""));
    let is_load = matches!(Form::named(name), Some(Form::Load));
    if is_load { Some(argument.trim()) } else { None }
}

/// Parses a sandbox program. Gives `None` if it reports an error.
pub fn parse(source: &Source, precise: bool, report: &mut Diagnostics) -> Option<Ast> {
    let ast = Ast { statements: Vec::new(), variables: Vec::new(), precise };
    let mut parser = Parser { ast, ids: HashMap::new(), source, survey: OnceCell::new(), report };
    let mut instructions = 0;
    for line in source.lines().filter(|line| !line.text.is_empty()) {
        let (number, words) = split(line);
        if let Some(number) = number
            && line_number(number.text) != Some(line.number.into())
        {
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
        parser.statement(line, name, operands);
    }
    parser.warn_of_false_variables();
    withdraw_rewrites_that_drop_a_division(
        source,
        "`DIV` divides, and keeps the fraction",
        parser.report,
    );
    if instructions == 0 {
        parser.report.push(no_instructions());
    }
    if parser.report.has_errors() { None } else { Some(parser.ast) }
}

struct Parser<'a> {
    ast: Ast,
    ids: HashMap<&'a str, VariableId>,
    source: &'a Source,
    /// Made only if some line needs a cure.
    survey: OnceCell<Survey<'a>>,
    report: &'a mut Diagnostics,
}

impl<'a> Parser<'a> {
    /// A wrong operand is reported and stood in for, so that the rest of its line is checked too.
    fn statement(&mut self, line: Line, name: Word, words: &[Word<'a>]) {
        let code = line.onwards_from(name, &COMMENT_MARKERS);
        let span = name.span.to(words.last().unwrap_or(&name).span);
        let Some(form) = Form::named(name.text) else {
            return self.unknown_instruction(code, name, words);
        };
        if let Some((diagnostic, cure)) = commas(form, code, words) {
            let is_error = diagnostic.is_error();
            self.report.push(diagnostic.help(self.survey().keeping_branches(cure, line.number)));
            if is_error {
                return;
            }
        }
        if !form.takes(words)
            && let Some(cure) = self.cure_for_operands(code)
        {
            let error = Diagnostic::error(format!("{name} cannot take these operands"));
            return self.report.push(error.at(code.span).help(cure));
        }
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
            // With a variable and a value, it is not meant as the console's.
            (Form::Load, [_, _]) => return self.unknown_instruction(code, name, words),
            (Form::Load, _) => {
                let error = Diagnostic::error("`load` works only at the console's prompt").at(span);
                return self
                    .report
                    .push(error.help("start the console with `toycc console --lang sandbox`"));
            }
            _ => {
                let wanted = form.operands();
                let error = format!(
                    "{name} takes {}, not {}",
                    counted(wanted.len(), "operand"),
                    words.len()
                );
                let usage = [&[name.text], wanted].concat().join(" ");
                let cure = format!("write it as `{usage}`");
                return self.report.push(Diagnostic::error(error).at(span).help(cure));
            }
        };
        self.ast.statements.push(Statement { span, kind });
    }

    fn survey(&self) -> &Survey<'a> {
        self.survey.get_or_init(|| Survey::of(self.source))
    }

    fn unknown_instruction(&mut self, code: Word, name: Word, operands: &[Word]) {
        let line = code.span.line;
        if let Some(cure) = self.survey().unknown_instruction(code.text, line) {
            let error = Diagnostic::error(format!("{code} is not an instruction")).at(code.span);
            return self.report.push(error.help(self.survey().keeping_branches(cure, line)));
        }
        // A slip for an instruction has that instruction's operands.
        let mut candidates = Vec::new();
        for (own, form) in INSTRUCTIONS {
            if form.operands().len() == operands.len() && !is_foreign_instruction(name.text) {
                candidates.push(own);
            }
        }
        let names = INSTRUCTIONS.map(|(own, _)| own)[..INSTRUCTIONS.len() - 1].join(", ");
        let error = Diagnostic::error(format!("unknown instruction {name}"))
            .help(format!("the sandbox has only {names}; a line of prose starts with `#`"))
            .suggest(self.report.nearest(name.text, candidates));
        self.report.push(error.at(name.span));
    }

    /// The cure for `code`, which is an instruction with operands that are wrong or doubtful.
    fn cure_for_operands(&self, code: Word) -> Option<Cure> {
        let (name, operands) = code.text.split_once(char::is_whitespace)?;
        let cure = self.survey().odd_operands(name, operands.trim(), code.span.line)?;
        Some(self.survey().keeping_branches(cure, code.span.line))
    }

    /// `a+1` and `"hello"` have a letter in them, so they are variables, though nothing sets them.
    fn warn_of_false_variables(&mut self) {
        let is_set = self.ast.variables_set();
        for statement in &self.ast.statements {
            let span = statement.span;
            let code = &self.source.line(span.line).text[span.start as usize..span.end as usize];
            for (id, at) in statement.kind.reads() {
                // A line with commas has had a message about those.
                if is_set[id] || code.contains(',') {
                    continue;
                }
                let variable = Word { text: &self.ast.variables[id], span: at };
                let Some(reason) = advice::not_meant_as_variable(variable.text) else { continue };
                let cure = self.cure_for_operands(Word { text: code, span });
                let warning =
                    format!("{variable} is taken as a variable's name, and is always unset");
                let warning = Diagnostic::warning(warning).at(span);
                self.report.push(warning.help(cure.unwrap_or_else(|| Cure::advice(reason))));
            }
        }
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
            let help = "numbers look like `7` or `-2.5`, with no commas, and only spaces come between operands";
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
                "it comes first, and counts lines from the next one: 2 skips two lines, and -1 repeats this one";
            self.report.push(error.at(word.span).help(help));
            0
        });
        jump.saturating_add(i64::from(word.span.line) + 1)
    }
}

/// Commas between operands. It is only a warning where each can be read as part of a variable's name.
fn commas(form: Form, code: Word, operands: &[Word]) -> Option<(Diagnostic, Cure)> {
    if matches!(form, Form::Load) {
        return None;
    }
    let has_comma = |word: &&Word| word.text.contains(',');
    let first = operands.iter().find(has_comma)?;
    // In `PRINT 1,000` and `SET a 2,5` the comma is part of a number.
    let is_in_number = !first.text.ends_with(',') && is_number(&first.text.replace(',', ""));
    if is_in_number && operands.len() == form.operands().len() {
        return None;
    }
    let is_well_formed = operands.len() == form.operands().len()
        && operands.iter().filter(has_comma).all(|word| is_variable(word.text));
    let diagnostic = if is_well_formed {
        Diagnostic::warning(format!("the comma is taken as part of a variable's name, {first}"))
    } else {
        Diagnostic::error("operands are separated by spaces, not commas")
    };
    let spaced = code.text.replace(',', " ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let lines = match form {
        Form::Print if !code.text.contains('"') && words.len() <= 8 => {
            words[1..].iter().map(|operand| format!("{} {operand}", words[0])).collect()
        }
        _ if words.len() == form.operands().len() + 1 => vec![words.join(" ")],
        _ => Vec::new(),
    };
    if lines.is_empty() {
        if !is_well_formed {
            return None;
        }
        let reason = advice::not_meant_as_variable(first.text)?;
        return Some((diagnostic.at(code.span), Cure::advice(reason)));
    }
    Some((diagnostic.at(code.span), Cure::rewrite("leave the commas out", lines)))
}

fn is_variable(word: &str) -> bool {
    word.contains(char::is_alphabetic)
}
