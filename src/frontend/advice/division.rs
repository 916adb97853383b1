//! The one mistake that the cures themselves could hide: a division that is taken as a comment.

use std::collections::HashSet;

use super::formula::{operator, value};
use super::words::is_number;
use crate::source::{COMMENT_MARKERS, Diagnostics, Line, Source, is_word_character};

/// Python divides with `//`, which starts a comment here. A rewrite of `y = x // 2` would drop the
/// division, so this puts advice in its place. `how_to_divide` is the language's own way.
pub fn withdraw_rewrites_that_drop_a_division(
    source: &Source,
    how_to_divide: &str,
    report: &mut Diagnostics,
) {
    let mut names = None;
    for diagnostic in report.iter_mut() {
        let (Some(span), Some(help)) = (diagnostic.span, &mut diagnostic.help) else { continue };
        let line = source.line(span.line).text;
        let Some((before, after)) = line.split_at_checked(span.end as usize) else { continue };
        let Some(comment) = after.trim_start().strip_prefix("//") else { continue };
        let Some(divisor) = divisor(comment) else { continue };
        let code = &before[span.start as usize..];
        let may_be_formula = !code.contains(',') && !code.chars().all(char::is_alphanumeric);
        // A word that the code never uses is a remark, as in `x = x + 1 // count`.
        let names = names.get_or_insert_with(|| words_in_code(source));
        let is_value = is_number(divisor) || names.contains(&divisor.to_lowercase());
        if help.contains("; write `") && may_be_formula && is_value {
            *help = format!(
                "`//` starts a comment, and does not divide: {how_to_divide}; if it is a remark, start it with `#`"
            );
        }
    }
}

/// The first value of a comment that reads as the rest of a formula.
fn divisor(comment: &str) -> Option<&str> {
    let text = Line::alone(comment).before(&COMMENT_MARKERS);
    let (first, after) = value(text.trim_start_matches([' ', '\t', '(', '-']))?;
    let after = after.trim_start_matches([' ', '\t', ')']);
    if after.is_empty() || operator(after).is_some() { Some(first) } else { None }
}

/// The words outside the marked comments, in lower case.
fn words_in_code(source: &Source) -> HashSet<String> {
    let mut words = HashSet::new();
    for line in source.lines() {
        let code = line.before(&COMMENT_MARKERS);
        words.extend(code.split(|c| !is_word_character(c)).map(str::to_lowercase));
    }
    words
}
