//! Tells Simple from the other languages by its content.

use super::parse::{COMMANDS, COMPARISONS};
use super::token::{Kind, Tokens};
use crate::source::Line;

/// Most lines start with a command, and one of them could be in no other language.
pub fn recognises<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let (mut counted, mut commands, mut is_unmistakable) = (0, 0, false);
    for (number, tokens) in lines.filter_map(statement_of) {
        counted += 1;
        commands += usize::from(is_at_command(tokens));
        is_unmistakable |= is_only_simple(number, tokens);
    }
    2 * commands > counted && is_unmistakable
}

pub fn fits(line: Line) -> bool {
    statement_of(line).is_some_and(|(_, tokens)| is_at_command(tokens))
}

/// The line's number, and what follows that and its label. `None` for a line that tells nothing.
fn statement_of(line: Line<'_>) -> Option<(Option<&str>, Tokens<'_>)> {
    let mut tokens = Tokens::new(line);
    let number = (tokens.peek().kind == Kind::Number).then(|| tokens.take().word.text);
    let has_label = tokens.peek().kind == Kind::Name && tokens.second().is(":");
    if has_label {
        tokens.find(":");
    }
    // A number alone does tell something: it is how SML looks.
    let is_empty = tokens.peek().kind == Kind::End && (has_label || number.is_none());
    (!is_empty).then_some((number, tokens))
}

fn is_at_command(tokens: Tokens) -> bool {
    COMMANDS.iter().any(|command| tokens.peek().is(command))
}

fn is_only_simple(number: Option<&str>, mut tokens: Tokens) -> bool {
    if tokens.eat("let") {
        tokens.take().kind == Kind::Name
            && ["=", "(", "["].iter().any(|symbol| tokens.peek().is(symbol))
    } else if tokens.eat("if") {
        let compares_then_jumps = |(comparison, _): &(&str, _)| {
            let mut rest = tokens;
            rest.find(comparison) && rest.find("goto")
        };
        COMPARISONS.iter().any(compares_then_jumps)
    } else {
        // With four digits, it would be a word of SML and its comment.
        let has_short_number = number.is_some_and(|digits| digits.len() < 4);
        has_short_number && ["rem", "input", "end"].iter().any(|command| tokens.peek().is(command))
    }
}
