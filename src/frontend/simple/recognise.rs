//! Tells Simple from the other languages by its content.

use super::parse::COMPARISONS;
use super::token::{Kind, Tokens};
use crate::source::Line;

/// Whether most lines start with a command, and one of them could be in no other language.
pub fn recognises<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let mut counted = 0;
    let mut commands = 0;
    let mut is_unmistakable = false;
    for (number, tokens) in lines.filter_map(statement_of) {
        counted += 1;
        if tokens.peek().is_command() {
            commands += 1;
        }
        if is_only_simple(number, tokens) {
            is_unmistakable = true;
        }
    }
    2 * commands > counted && is_unmistakable
}

/// Whether the line, taken alone, looks like Simple.
pub fn fits(line: Line) -> bool {
    statement_of(line).is_some_and(|(_, tokens)| tokens.peek().is_command())
}

/// The line's number, and what follows that and its label. `None` for a line that tells nothing.
fn statement_of(line: Line<'_>) -> Option<(Option<&str>, Tokens<'_>)> {
    let mut tokens = Tokens::new(line);
    let number =
        if tokens.peek().kind == Kind::Number { Some(tokens.take().word.text) } else { None };
    let has_label = tokens.at_label();
    if has_label {
        tokens.find(":");
    }
    // A number alone does tell something: it is how SML looks.
    let is_empty = tokens.peek().kind == Kind::End && (has_label || number.is_none());
    if is_empty { None } else { Some((number, tokens)) }
}

fn is_only_simple(number: Option<&str>, mut tokens: Tokens) -> bool {
    if tokens.eat("let") {
        tokens.take().kind == Kind::Name && tokens.peek().is_any(&["=", "(", "["])
    } else if tokens.eat("if") {
        let compares_then_jumps = |(comparison, _): &(&str, _)| {
            let mut rest = tokens;
            rest.find(comparison) && rest.find("goto")
        };
        COMPARISONS.iter().any(compares_then_jumps)
    } else {
        // With four digits, it would be a word of SML and its comment.
        let has_short_number = number.is_some_and(|digits| digits.len() < 4);
        has_short_number && tokens.peek().is_any(&["rem", "input", "end"])
    }
}
