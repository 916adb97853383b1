//! Items of a `print` that are sound Simple, but mean something else in other languages.

use crate::frontend::advice::is_group_of_digits;
use crate::frontend::simple::token::{Kind, Token, Tokens};
use crate::source::{Cure, Diagnostic};

/// The warning for the first such item. `tokens` stands just after the command.
pub fn doubtful_item(mut tokens: Tokens) -> Option<Diagnostic> {
    loop {
        let token = tokens.take();
        let warning = match token.kind {
            Kind::End => return None,
            Kind::Number => number_with_commas(token, &mut tokens),
            Kind::Text if tokens.peek().is(",") => format_in(token),
            _ => None,
        };
        if warning.is_some() {
            return warning;
        }
    }
}

/// `1,000` is two items. So is `100,200`, but that may be meant, as no group starts with a 0.
fn number_with_commas(first: Token, tokens: &mut Tokens) -> Option<Diagnostic> {
    let mut span = first.word.span;
    let mut digits = first.word.text.to_owned();
    let mut is_one_number = false;
    while tokens.peek().is(",") {
        let group = tokens.second().word;
        if !is_group_of_digits(group.text) || group.span.start != span.end + 1 {
            break;
        }
        is_one_number |= group.text.starts_with('0');
        digits += group.text;
        span = span.to(group.span);
        tokens.take();
        tokens.take();
    }
    if !is_one_number {
        return None;
    }
    let warning = Diagnostic::warning("a comma separates items, so this is more than one number");
    Some(warning.at(span).help(Cure::rewrite("a number has no commas", [digits])))
}

/// C's `%d` or `%.2f`, in a text that has an item after it.
fn format_in(text: Token) -> Option<Diagnostic> {
    for after_percent in text.word.text.split('%').skip(1) {
        let letters = after_percent.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        if let Some(rest) = letters.strip_prefix(['d', 'i', 'f', 's'])
            && !rest.starts_with(char::is_alphabetic)
        {
            let warning =
                "Simple has no formats, so the `%` and its letter are printed as they are";
            let cure = "leave them out, since each item is printed on a line of its own";
            return Some(Diagnostic::warning(warning).at(text.word.span).help(cure));
        }
    }
    None
}
