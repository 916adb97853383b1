//! Reads Simple by recursive descent: each rule of the grammar is a function of the same name.
//!
//! ```text
//! line       = [NUMBER] [NAME ":"] [statement]                      this file
//! statement  = "rem" ... | "dim" ... | "if" ... | ...               statement.rs
//! expression = term {("+" | "-") term}                              expression.rs
//! ```
//!
//! An error abandons its line only, so one run finds the errors of all the lines. What can be judged
//! only with the whole file in hand, such as a jump forward, is kept in `names` and `labels`.

mod expression;
mod labels;
mod names;
mod statement;

use super::ast::{Ast, Loop, Node, Part, Statement};
use super::token::{Kind, Token, Tokens};
use crate::frontend::sml::{Machine, Model, SmlOptions};
use crate::ir::Type;
use crate::source::{Diagnostic, Diagnostics, Line, MAX_INSTRUCTIONS, Source, Span, Word};
use labels::Labels;
use names::Names;
pub use statement::{COMMANDS, COMPARISONS};

/// One line can hold any amount of work, so the words and symbols have a limit as the statements do.
const MOST_PARTS: usize = 1_000_000;

type Parse<T> = Result<T, Diagnostic>;

struct Parser<'a> {
    tokens: Tokens<'a>,
    report: &'a mut Diagnostics,
    machine: Machine,
    statements: Vec<Statement>,
    nodes: Vec<Node>,
    parts: Vec<(Span, Part)>,
    names: Names,
    labels: Labels<'a>,
    loops: Vec<Loop>,
    /// Each `for` whose `next` is yet to come, with its index in `loops` unless it had an error.
    open_loops: Vec<(Span, Option<usize>)>,
    data: Vec<(f64, Span)>,
    first_fraction: Option<Span>,
    /// How many brackets, signs and powers surround the next token.
    depth: usize,
}

pub fn parse(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Ast> {
    let machine = Machine::new(options.machine.unwrap_or(Model::Classic), options);
    let mut parser = Parser {
        tokens: Tokens::new(source.line(1)),
        machine: machine.map_err(|cause| report.push(Diagnostic::error(cause))).ok()?,
        report,
        statements: Vec::new(),
        nodes: Vec::new(),
        parts: Vec::new(),
        names: Names::default(),
        labels: Labels::default(),
        loops: Vec::new(),
        open_loops: Vec::new(),
        data: Vec::new(),
        first_fraction: None,
        depth: 0,
    };
    for line in source.lines() {
        let read = parser.line(line);
        if parser.statements.len() > MAX_INSTRUCTIONS {
            parser.report.too_many_instructions();
            return None;
        }
        if let Err(error) = read {
            parser.report.push(error);
        }
        if parser.parts.len() > MOST_PARTS {
            return None;
        }
    }
    parser.finish()
}

impl<'a> Parser<'a> {
    /// `[NUMBER] [NAME ":"] [statement]`
    fn line(&mut self, line: Line<'a>) -> Parse<()> {
        self.tokens = Tokens::new(line);
        self.depth = 0;
        let next_statement = self.statements.len();
        if matches!(self.peek().kind, Kind::Number | Kind::BadNumber) {
            let number = self.line_number()?;
            self.labels.define_number(number, next_statement, self.report);
        }
        if self.peek().kind == Kind::Name && self.tokens.second().is(":") {
            let label = self.take(Part::Label)?;
            self.expect(":")?;
            self.labels.define_name(label, next_statement, self.report);
        }
        if self.peek().kind == Kind::End {
            return Ok(());
        }
        let start = self.peek().word.span;
        if let Some(action) = self.statement()? {
            self.statements.push(Statement { span: start.to(self.last_span()), action });
        }
        Ok(())
    }

    fn line_number(&mut self) -> Parse<Word<'a>> {
        const MOST_DIGITS: usize = 9;
        let number = self.peek().word;
        if self.peek().kind == Kind::BadNumber {
            return Err(self.expected("a line number"));
        }
        if number.text.contains('.') || number.text.len() > MOST_DIGITS {
            let error = Diagnostic::error(format!("{number} is not a line number")).at(number.span);
            return Err(error.help("a line number is a whole number of at most nine digits"));
        }
        self.take(Part::Label)
    }

    fn finish(self) -> Option<Ast> {
        let Self { report, mut machine, statements, nodes, parts, loops, first_fraction, .. } =
            self;
        if first_fraction.is_some() {
            machine.word_type = Type::Float;
        }
        for (span, _) in self.open_loops {
            let error = Diagnostic::error("this `for` has no `next`").at(span);
            report.push(error.help("put `next` on a line after the loop's last statement"));
        }
        let labels = self.labels.finish(report);
        let (variables, strings) = self.names.finish(report);
        if statements.is_empty() && !report.has_errors() {
            report.push(crate::frontend::no_instructions());
        }
        let ast = Ast {
            machine,
            statements,
            nodes,
            variables,
            strings,
            labels,
            loops,
            data: self.data,
            first_fraction,
            parts,
        };
        if report.has_errors() { None } else { Some(ast) }
    }

    fn peek(&self) -> Token<'a> {
        self.tokens.peek()
    }

    fn last_span(&self) -> Span {
        self.parts.last().map(|&(span, _)| span).unwrap_or_default()
    }

    /// Takes the next token, and notes what it is.
    fn take(&mut self, part: Part) -> Parse<Word<'a>> {
        let word = self.tokens.take().word;
        self.parts.push((word.span, part));
        if self.parts.len() > MOST_PARTS {
            let limit = "the program is longer than the limit of 1,000,000 words and symbols";
            return Err(Diagnostic::error(limit));
        }
        Ok(word)
    }

    /// Takes the next token if it is this word or symbol.
    fn eat(&mut self, text: &str) -> Parse<bool> {
        let next = self.peek();
        if next.is(text) {
            self.take(if next.kind == Kind::Name { Part::Command } else { Part::Punctuation })?;
        }
        Ok(next.is(text))
    }

    fn expect(&mut self, text: &str) -> Parse<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn name(&mut self, what: &str) -> Parse<Word<'a>> {
        if self.peek().kind == Kind::Name {
            self.take(Part::Name)
        } else {
            Err(self.expected(what))
        }
    }

    /// The error for a next token that is not what the grammar wants.
    fn expected(&self, wanted: &str) -> Diagnostic {
        let Token { kind, word } = self.peek();
        match kind {
            Kind::End => {
                Diagnostic::error(format!("expected {wanted}, but the statement ends")).at(self.last_span())
            }
            Kind::BadNumber => Diagnostic::error(format!("{word} is not a number"))
                .at(word.span)
                .help("a number has only digits and a point, and a space must come between it and a word"),
            Kind::OpenText => {
                Diagnostic::error("this text has no closing quote").at(word.span).help("end it with `\"`")
            }
            _ if word.text.starts_with(['“', '”', '\'', '‘']) => {
                let error = Diagnostic::error(format!("expected {wanted}, but found {word}"));
                error.at(word.span).help("a text stands between straight double quotes: `\"`")
            }
            _ => Diagnostic::error(format!("expected {wanted}, but found {word}")).at(word.span),
        }
    }
}
