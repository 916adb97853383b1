//! What to tell a beginner about a line that does not parse. A first reading can skip all this.
//!
//! A *repair* turns one habit from another language into Simple that means the same. The adviser
//! tries the repairs at the token where the parser stopped, and parses the result again, until every
//! line of it parses. Only then is it offered. If no repairs lead there, toycc cannot know what was
//! meant, and `explain` says what the language does have.
//!
//! `repairs` has those within a statement, `conditions` those of an `if`, and `blocks` those that
//! take several lines together. `printing` warns of items that parse, but mislead.

mod blocks;
mod conditions;
mod explain;
mod phrase;
mod printing;
mod repairs;

pub use explain::instead_of_function;
pub use printing::doubtful_item;

use std::cell::Cell;
use std::collections::HashSet;

use super::card::COMMANDS;
use super::token::{Kind, Token};
use crate::source::{Cure, Diagnostic, Diagnostics, Line, Source};
use phrase::{Written, text, tokens};

/// No repairs are tried on a longer statement.
const LONGEST: usize = 250;
/// The search gives up on a statement after this many repairs.
const MOST_REPAIRS: u32 = 40;

/// A statement whose message has no cure yet.
pub struct Mistake<'a> {
    pub line: Line<'a>,
    pub diagnostic: Diagnostic,
}

/// The program's names, in lower case. They tell a variable from a word of prose.
#[derive(Default)]
pub struct Vocabulary {
    /// The variables and arrays that some statement sets.
    pub set: HashSet<String>,
    pub read: HashSet<String>,
    pub strings: HashSet<String>,
    pub labels: HashSet<String>,
}

pub struct Adviser<'a> {
    names: Vocabulary,
    /// Parses one statement, and gives the offset at which the parser stopped, if it is wrong.
    stop_in: &'a dyn Fn(&str) -> Option<u32>,
    repairs_left: Cell<u32>,
    labels_made: Cell<u32>,
}

/// Lines to write in place of a statement, and why.
#[derive(Default)]
struct Repair {
    reasons: Vec<&'static str>,
    lines: Vec<String>,
}

impl Repair {
    fn new(reason: &'static str, lines: impl IntoIterator<Item = String>) -> Self {
        Self { reasons: vec![reason], lines: lines.into_iter().collect() }
    }

    fn note(&mut self, reasons: &[&'static str]) {
        for reason in reasons {
            if !self.reasons.contains(reason) {
                self.reasons.push(reason);
            }
        }
    }

    fn cure(self) -> Cure {
        let reasons = match self.reasons.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{}, and {last}", others.join(", "))
            }
            _ => self.reasons.concat(),
        };
        Cure::rewrite(reasons, self.lines)
    }
}

/// A statement that does not parse.
struct Attempt<'a> {
    adviser: &'a Adviser<'a>,
    tokens: &'a [Token<'a>],
    /// The index of the token at which the parser stopped. It may be one past the last.
    stop: usize,
}

impl<'a> Adviser<'a> {
    pub fn new(names: Vocabulary, stop_in: &'a dyn Fn(&str) -> Option<u32>) -> Self {
        Self { names, stop_in, repairs_left: Cell::new(0), labels_made: Cell::new(0) }
    }

    /// Reports each mistake with its cure. Returns whether some cure supplies a `next`.
    pub fn report(
        mut self,
        mistakes: Vec<Mistake>,
        source: &Source,
        report: &mut Diagnostics,
    ) -> bool {
        // A variable is a variable even if the line that sets it lacks its `let`.
        for mistake in &mistakes {
            let tokens = Written::of(mistake.line).tokens;
            if let [name, equals, ..] =
                phrase::after(&tokens, &["int", "var", "set"]).unwrap_or(&tokens)
                && equals.is("=")
            {
                self.names.set.insert(name.word.text.to_lowercase());
            }
        }
        let mut in_blocks = blocks::cures(&self, &mistakes, source);
        let mut supplies_next = false;
        for Mistake { line, diagnostic } in mistakes {
            let diagnostic = match in_blocks.remove(&line.number) {
                Some(error) => error,
                None => self.cured(line, diagnostic, report),
            };
            supplies_next |= diagnostic.help.as_ref().is_some_and(|help| writes_next(help));
            report.push(diagnostic);
        }
        for error in in_blocks.into_values() {
            report.push(error);
        }
        supplies_next
    }

    fn cured(&self, line: Line, diagnostic: Diagnostic, report: &mut Diagnostics) -> Diagnostic {
        let written = Written::of(line);
        if let Some(repair) = self.mend_across_semicolon(&written) {
            return diagnostic.at(written.with_comment.span).help(repair.cure());
        }
        if !diagnostic.is_error() {
            return diagnostic;
        }
        if let Some(repair) = self.mend_foreign_comment(&written) {
            return diagnostic.at(written.code.span).help(repair.cure());
        }
        if written.code.text == "{" {
            return diagnostic.help(Cure::removal("Simple has no blocks"));
        }
        if let Some(repair) = self.mend(written.code.text)
            && !repair.reasons.is_empty()
        {
            return diagnostic.at(written.code.span).help(repair.cure());
        }
        let stop = (self.stop_in)(written.code.text).unwrap_or(0);
        let attempt = self.attempt(&written.tokens, written.code.span.start + stop);
        if let Some(advice) = explain::missing_feature(&attempt) {
            return diagnostic.help(advice);
        }
        let suggestion = self.misspelt_word(&attempt, report);
        diagnostic.help(explain::proper_form(&attempt)).suggest(suggestion)
    }

    /// The warning for `let x = 1; print x`, where what is taken as a comment is plainly a statement.
    pub fn statement_in_comment(&self, line: Line) -> Option<Diagnostic> {
        let written = Written::of(line);
        if !tokens(written.comment()?).first()?.is_command() {
            return None;
        }
        let repair = self.mend_across_semicolon(&written)?;
        let warning =
            Diagnostic::warning("`;` starts a comment, so the statement after it never runs");
        Some(warning.at(written.with_comment.span).help(repair.cure()))
    }

    /// Other languages have `;` between statements, between items, and in a `for`.
    fn mend_across_semicolon(&self, written: &Written) -> Option<Repair> {
        let comment = tokens(written.comment()?);
        let whole = written.with_comment.text;
        let first = written.tokens.first()?;
        let is_prose = self.is_prose(&comment);
        if whole.len() > LONGEST || comment.is_empty() {
            return None;
        }
        let is_statement =
            comment.len() > 1 && comment[0].is_command() || comment.iter().any(|it| it.is("="));
        let touches = whole[written.code.text.len()..].starts_with(';');
        let has_prompt = first.is("input") && written.tokens.last()?.kind == Kind::Text;
        let has_more_items =
            (first.is("print") || first.is("sprint")) && !is_prose && !is_statement;
        let has_three_parts = first.is("for") && written.tokens.get(1)?.is("(");
        let (separator, reason) = if has_three_parts {
            (",", repairs::COUNTING)
        } else if has_prompt || has_more_items {
            (",", "`;` does not separate items")
        } else if touches && is_statement && !is_prose && !first.is("if") {
            (" :", repairs::ONE_STATEMENT)
        } else {
            return None;
        };
        let mut repair = self.mend(&phrase::with_semicolons_as(whole, separator))?;
        repair.note(&[reason]);
        Some(repair)
    }

    /// `//`, `#`, `/*` and `'` start comments elsewhere.
    fn mend_foreign_comment(&self, written: &Written) -> Option<Repair> {
        let all = &written.tokens[..];
        let at = phrase::find(all, &["//", "#", "/*", "'"])?;
        let code = &all[..at];
        let marker = all[at];
        let remark = &all[at + 1..];
        let is_division = marker.is("//") && !code.is_empty() && !self.is_prose(remark);
        let is_quote = marker.is("'") && at > 0 && (at == 1 || remark.iter().any(|it| it.is("'")));
        let is_open = marker.is("/*") && !written.code.text.ends_with("*/");
        if is_division || is_quote || is_open || written.code.text.len() > LONGEST {
            return None;
        }
        let mut repair = Repair::new("a comment starts with `;`", []);
        if !code.is_empty() {
            repair.lines.push(text(code));
            repair = self.mend_each(repair)?;
        }
        let last = repair.lines.pop().unwrap_or_default();
        let remark = text(remark);
        repair.lines.push(format!("{last} ; {}", remark.trim_end_matches("*/")).trim().to_owned());
        Some(repair)
    }

    /// Starts a search for repairs that make `statement` parse.
    fn mend(&self, statement: &str) -> Option<Repair> {
        self.mend_each(Repair { reasons: Vec::new(), lines: vec![statement.to_owned()] })
    }

    /// Starts a search for repairs that make every line of a first repair parse.
    fn mend_each(&self, repair: Repair) -> Option<Repair> {
        self.repairs_left.set(MOST_REPAIRS);
        self.complete(repair)
    }

    /// Repairs each line of `repair` in its turn, until all parse.
    fn complete(&self, repair: Repair) -> Option<Repair> {
        let mut whole = Repair { reasons: repair.reasons, lines: Vec::new() };
        for line in repair.lines {
            let part = self.search(line)?;
            whole.note(&part.reasons);
            whole.lines.extend(part.lines);
        }
        Some(whole)
    }

    fn search(&self, statement: String) -> Option<Repair> {
        if statement.len() > LONGEST {
            return None;
        }
        let Some(stop) = (self.stop_in)(&statement) else {
            return Some(Repair { reasons: Vec::new(), lines: vec![statement] });
        };
        let tokens = tokens(&statement);
        let attempt = self.attempt(&tokens, stop);
        for rule in repairs::ALL.into_iter().chain([conditions::if_statement as repairs::Rule]) {
            if tokens.is_empty() || self.repairs_left.get() == 0 {
                return None;
            }
            let Some(repair) = rule(&attempt) else { continue };
            if repair.lines == [statement.as_str()] {
                continue;
            }
            self.repairs_left.set(self.repairs_left.get().saturating_sub(1));
            if let Some(whole) = self.complete(repair) {
                return Some(whole);
            }
        }
        None
    }

    fn attempt<'t>(&'t self, tokens: &'t [Token<'t>], offset: u32) -> Attempt<'t> {
        let stop = tokens.partition_point(|token| token.word.span.end <= offset);
        Attempt { adviser: self, tokens, stop }
    }

    /// The keyword that the parser's last word is a slip for, if the statement makes sense with that.
    fn misspelt_word(&self, attempt: &Attempt, report: &mut Diagnostics) -> Option<&'static str> {
        let (before, rest) = attempt.tokens.split_at(attempt.stop);
        let (word, after) = rest.split_first()?;
        let keywords = [&COMMANDS[..], &["then", "to", "step"]].concat();
        let keyword = report.nearest(word.word.text, keywords)?;
        // Anything at all parses after `rem`.
        if word.kind != Kind::Name || keyword == "rem" && after.len() < 2 {
            return None;
        }
        self.mend(&format!("{} {keyword} {}", text(before), text(after)))?;
        Some(keyword)
    }

    fn is_set(&self, token: Token) -> bool {
        self.names.set.contains(&token.word.text.to_lowercase())
    }

    fn is_string(&self, token: Token) -> bool {
        self.names.strings.contains(&token.word.text.to_lowercase())
    }

    /// Whether a word is surely a variable. A lone letter is one, unless it may be meant as a digit.
    fn is_variable(&self, token: Token) -> bool {
        let is_letter = token.word.text.len() == 1 && !token.is("o") && !token.is("l");
        token.kind == Kind::Name && (is_letter || self.is_set(token))
    }

    /// Whether these tokens have a word that is no keyword and no name of the program's.
    fn is_prose(&self, tokens: &[Token]) -> bool {
        for (index, &token) in tokens.iter().enumerate() {
            let is_assigned =
                tokens.get(index + 1).is_some_and(|next| next.is("=") || next.is("$"));
            let is_known = self.is_variable(token) || self.is_string(token) || token.is_command();
            if token.kind == Kind::Name && !is_known && !is_assigned {
                return true;
            }
        }
        false
    }

    /// A label that neither the program nor any other cure has.
    fn new_label(&self, stem: &str) -> String {
        loop {
            self.labels_made.set(self.labels_made.get() + 1);
            let label = format!("{stem}{}", self.labels_made.get());
            if !self.names.labels.contains(&label) {
                return label;
            }
        }
    }
}

fn writes_next(help: &str) -> bool {
    help.split_once("; write ").is_some_and(|(_, lines)| lines.contains("`next"))
}
