//! What the editor shows of a text as it is typed: its language, colours, addresses and card.

use std::collections::BTreeSet;

use serde::Serialize;

use super::Refusal;
use super::card::Card;
use super::colours::{self, Token};
use super::products::other_notation;
use super::subject::{Answer, Examined, Subject};
use crate::api::{Parsed, parse};
use crate::frontend::{Ast, Dialect, Language, Purpose, sml};
use crate::source::{Diagnostic, Source};

/// Leaving out a wrong line can make others wrong, such as those that use its label.
const MOST_SALVAGE_ROUNDS: usize = 4;

#[derive(Serialize)]
pub struct Reading {
    language: Option<Language>,
    better_language: Option<Language>,
    file_name: String,
    default_limit: Option<u64>,
    empty_entry_ends_input: bool,
    tokens: Vec<Token>,
    /// Only SML's words are placed by address.
    cells: Option<Vec<Cell>>,
    card: Option<Card>,
    converts_to: Option<Language>,
}

#[derive(Serialize)]
struct Cell {
    line: u32,
    address: String,
    /// The mnemonic of a word, the word of a mnemonic, or where the assembler put a name.
    note: String,
}

/// There is a result even for a program with errors, which is what most programs are as they are typed.
pub fn read(subject: Subject) -> Result<Answer<Reading>, Refusal> {
    let examined = subject.examine()?;
    let Examined { source, dialect, language, better_language, outcome } = &examined;
    let salvaged = if outcome.is_err() { salvage(&examined) } else { None };
    let parsed = outcome.as_ref().ok().or(salvaged.as_ref());
    let words = parsed.and_then(sml_words);

    // No address is sure after a line that cannot be read.
    let first_error = wrong_lines(examined.diagnostics()).first().copied().unwrap_or(u32::MAX);
    let is_assembly = *language == Some(Language::SmlAsm);
    let mut cells = words.map_or(Vec::new(), |ast| cells(ast, is_assembly));
    cells.retain(|cell| cell.line < first_error);
    let converts_to = language.and_then(other_notation);

    let reading = Reading {
        language: *language,
        better_language: *better_language,
        file_name: source.name().to_owned(),
        default_limit: parsed.and_then(default_limit),
        empty_entry_ends_input: parsed.is_some_and(empty_entry_ends_input),
        tokens: language.map_or(Vec::new(), |language| colours::tokens(source, language, parsed)),
        cells: if converts_to.is_some() { Some(cells) } else { None },
        card: language
            .and_then(|language| Card::of(language, dialect, words.map(sml::Ast::machine))),
        converts_to,
    };
    Ok(Answer { diagnostics: examined.records(), result: Some(reading) })
}

fn sml_words(parsed: &Parsed) -> Option<&sml::Ast> {
    match &parsed.ast {
        Ast::Sml(ast) => Some(ast),
        Ast::Toy(_) | Ast::Simple(_) | Ast::Sandbox(_) | Ast::Ir(_) => None,
    }
}

fn empty_entry_ends_input(parsed: &Parsed) -> bool {
    match parsed.ast {
        Ast::Toy(_) => true,
        Ast::Sml(_) | Ast::Simple(_) | Ast::Sandbox(_) | Ast::Ir(_) => false,
    }
}

fn default_limit(parsed: &Parsed) -> Option<u64> {
    parsed.ast.lower(&parsed.source, Purpose::Inspecting).0.step_limit
}

fn wrong_lines(diagnostics: &[Diagnostic]) -> BTreeSet<u32> {
    diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
        .filter_map(Diagnostic::line)
        .collect()
}

/// What the front end makes of the program when its wrong lines are left blank.
fn salvage(examined: &Examined) -> Option<Parsed> {
    let dialect = Dialect { language: Some(examined.language?), ..examined.dialect.clone() };
    let mut wrong = wrong_lines(examined.diagnostics());
    for _ in 0..MOST_SALVAGE_ROUNDS {
        let lines = examined.source.lines();
        let kept: Vec<_> =
            lines.map(|line| if wrong.contains(&line.number) { "" } else { line.text }).collect();
        match parse(&Source::new(examined.source.name(), kept.join("\n")).ok()?, &dialect) {
            Ok(parsed) => return Some(parsed),
            Err(rejected) => wrong.extend(wrong_lines(rejected.diagnostics())),
        }
    }
    None
}

fn cells(ast: &sml::Ast, is_assembly: bool) -> Vec<Cell> {
    let layout = ast.machine().layout;
    let cell = |listed: sml::ListedCell| {
        let address = layout.address(listed.address as u32).to_string();
        let note = match ast.implied_name(listed.address) {
            Some(name) => format!("{name} at {address}"),
            None if is_assembly => layout.word(listed.word).to_string(),
            None => listed.meaning,
        };
        Cell { line: listed.span.line, address, note }
    };
    ast.cells().map(cell).collect()
}
