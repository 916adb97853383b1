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
//! An error that the parser has no cure for waits until the end, and gets one from `advice`.

mod expression;
mod labels;
mod names;
mod statement;

use super::advice::{Adviser, Mistake, Vocabulary};
use super::ast::{Ast, Loop, Node, Part, Statement};
use super::card::COMMANDS;
use super::token::{Kind, Token, Tokens};
use crate::frontend::sml::{Machine, Model, SmlOptions};
use crate::ir::Type;
use crate::source::{
    Cure, Diagnostic, Diagnostics, Line, MAX_INSTRUCTIONS, Source, Span, Word, is_among,
};
use labels::Labels;
use names::Names;
pub use statement::COMPARISONS;

/// One line can hold any amount of work, so the words and symbols have a limit as the statements do.
const MOST_PARTS: usize = 1_000_000;
/// The adviser looks at no more lines than this.
const MOST_ADVISED: usize = 1000;

type Parse<T> = Result<T, Diagnostic>;

struct Parser<'a> {
    tokens: Tokens<'a>,
    report: &'a mut Diagnostics,
    /// The largest value that the machine holds.
    largest: i64,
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
    /// A warning about the current statement, for which the adviser may find a better cure.
    doubt: Option<Diagnostic>,
    mistakes: Vec<Mistake<'a>>,
    /// The lines whose comment touches their statement, and so may be meant as another.
    commented: Vec<Line<'a>>,
}

pub fn parse(source: &Source, options: &SmlOptions, report: &mut Diagnostics) -> Option<Ast> {
    let machine = Machine::new(options.machine.unwrap_or(Model::Classic), options);
    let machine = machine.map_err(|cause| report.push(Diagnostic::error(cause))).ok()?;
    let mut parser = Parser::new(source.line(1), machine.layout.largest_word(), report);
    for line in source.lines() {
        let read = parser.line(line);
        if parser.statements.len() > MAX_INSTRUCTIONS {
            parser.report.too_many_instructions();
            return None;
        }
        if parser.parts.len() > MOST_PARTS {
            parser.report.push(read.err()?);
            return None;
        }
        parser.note(line, read);
    }
    parser.finish(source, machine)
}

/// Parses one statement or label by itself. If it is wrong, gives the offset where the parser stopped.
fn stop_in(text: &str, largest: i64) -> Option<u32> {
    let mut unheard = Diagnostics::default();
    let mut parser = Parser::new(Line::alone(text), largest, &mut unheard);
    // A `next` needs some loop to close.
    parser.open_loops.push((Span::default(), None));
    let is_label =
        parser.tokens.at_label() && text.len() == parser.tokens.second().word.span.end as usize;
    if is_label || parser.statement().is_ok() { None } else { Some(parser.peek().word.span.start) }
}

impl<'a> Parser<'a> {
    fn new(first: Line<'a>, largest: i64, report: &'a mut Diagnostics) -> Self {
        Self {
            tokens: Tokens::new(first),
            largest,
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
            doubt: None,
            mistakes: Vec::new(),
            commented: Vec::new(),
        }
    }

    /// `[NUMBER] [NAME ":"] [statement]`
    fn line(&mut self, line: Line<'a>) -> Parse<()> {
        self.tokens = Tokens::new(line);
        self.depth = 0;
        let next_statement = self.statements.len();
        if matches!(self.peek().kind, Kind::Number | Kind::BadNumber) {
            self.leading_number(line)?;
        }
        if self.tokens.at_label() {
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

    /// Defines the line's number. `10.`, `10:` and `10print` are errors, but jumps to 10 are not.
    fn leading_number(&mut self, line: Line<'a>) -> Parse<()> {
        let word = self.peek().word;
        let tail = word.text.trim_start_matches(|it: char| it.is_ascii_digit());
        let digits = line.word(&word.text[..word.text.len() - tail.len()]);
        let after = self.tokens.second();
        let is_punctuated = tail.is_empty() && (after.is(":") || after.is(")"));
        let has_command = is_among(tail, &COMMANDS);
        if !is_punctuated && !has_command && tail != "." {
            let number = self.line_number()?;
            self.labels.define_number(number, self.statements.len(), self.report);
            return Ok(());
        }
        self.labels.define_number(digits, self.statements.len(), self.report);
        let marked = if is_punctuated { word.span.to(after.word.span) } else { word.span };
        let written =
            if has_command { format!("{} {tail}", digits.text) } else { digits.text.into() };
        let cure = Cure::rewrite("only a space follows a line's number", [written]);
        Err(Diagnostic::error("this is not a line number").at(marked).help(cure))
    }

    /// Reports what was wrong or doubtful in the line just read, or else keeps it for the adviser.
    fn note(&mut self, line: Line<'a>, read: Parse<()>) {
        let has_room = self.mistakes.len() + self.commented.len() < MOST_ADVISED;
        let rest = self.peek().word;
        let touches = rest.text.starts_with(';') && rest.span.start == self.last_span().end;
        match (read, self.doubt.take()) {
            (Err(diagnostic), _) | (_, Some(diagnostic)) => {
                let has_cure = diagnostic.is_error() && diagnostic.help.is_some();
                if diagnostic.is_error() {
                    self.labels.forget_jumps_on(line.number);
                }
                if has_room && !has_cure {
                    self.mistakes.push(Mistake { line, diagnostic });
                } else {
                    self.report.push(diagnostic);
                }
            }
            (Ok(()), None) if touches && has_room => self.commented.push(line),
            (Ok(()), None) => {}
        }
    }

    /// Has the adviser report the mistakes, now that all the names are known.
    fn advise(&mut self, source: &Source) {
        if self.mistakes.is_empty() && self.commented.is_empty() {
            return;
        }
        let vocabulary = Vocabulary { labels: self.labels.names(), ..self.names.vocabulary() };
        let largest = self.largest;
        let trial = |text: &str| stop_in(text, largest);
        let adviser = Adviser::new(vocabulary, &trial);
        for &line in &self.commented {
            if let Some(warning) = adviser.statement_in_comment(line) {
                self.report.push(warning);
            }
        }
        // If a cure gives some loop its `next`, a second message would have the user add another.
        let supplies_next = adviser.report(std::mem::take(&mut self.mistakes), source, self.report);
        if supplies_next {
            self.open_loops.clear();
        }
    }

    fn line_number(&mut self) -> Parse<Word<'a>> {
        const MOST_DIGITS: usize = 9;
        let number = self.peek().word;
        if self.peek().kind == Kind::BadNumber {
            return Err(self.expected("a line number").help("a line number has only digits"));
        }
        if number.text.contains('.') || number.text.len() > MOST_DIGITS {
            let error = Diagnostic::error(format!("{number} is not a line number")).at(number.span);
            return Err(error.help("a line number is a whole number of at most nine digits"));
        }
        self.take(Part::Label)
    }

    fn finish(mut self, source: &Source, mut machine: Machine) -> Option<Ast> {
        self.advise(source);
        let Self { report, statements, nodes, parts, loops, first_fraction, .. } = self;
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
            Kind::End => Diagnostic::error(format!("expected {wanted}, but the statement ends"))
                .at(self.last_span()),
            Kind::BadNumber => Diagnostic::error(format!("{word} is not a number")).at(word.span),
            Kind::OpenText => Diagnostic::error("this text has no closing quote")
                .at(word.span)
                .help("end it with `\"`"),
            _ => Diagnostic::error(format!("expected {wanted}, but found {word}")).at(word.span),
        }
    }
}
