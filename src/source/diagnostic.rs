//! Errors and warnings, as data. `render` turns them into text.
//!
//! A front end does not stop at the first error. It pushes each [`Diagnostic`] on to one list, and
//! carries on as best it can.

use std::fmt;

/// A stretch of one line, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub line: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The stretch from the start of this span to the end of `last`, which is on the same line.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// An error stops a program from being compiled, and a warning does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

/// An error or a warning about a program.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
    pub(crate) help: Option<String>,
}

impl Diagnostic {
    /// An error about the whole file, until [`Diagnostic::at`] gives it a place.
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), span: None, help: None }
    }

    /// A warning about the whole file, until [`Diagnostic::at`] gives it a place.
    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// The error that a program is over the limit on its length.
    pub(crate) fn too_many_instructions() -> Self {
        let limit = super::MAX_INSTRUCTIONS / 1000;
        Self::error(format!("the program is longer than the limit of {limit},000 instructions"))
    }

    /// Marks the text that it is about.
    pub(crate) fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    /// Adds what to do about it.
    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Replaces the help with a "did you mean", if there is a suggestion.
    pub(crate) fn suggest(self, suggestion: Option<&str>) -> Self {
        match suggestion {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Whether it is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The line that it is about, counting from 1, unless it is about the whole file.
    pub fn line(&self) -> Option<u32> {
        self.span.map(|span| span.line)
    }
}

/// The cause alone. [`Diagnostic::render`] adds the source line and the cure.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// What to do about a mistake: a diagnostic's help.
pub struct Cure {
    text: String,
    /// How many lines longer it makes the file.
    pub added_lines: usize,
}

impl Cure {
    /// Says what to do, in words.
    pub fn advice(text: impl Into<String>) -> Self {
        Self { text: text.into(), added_lines: 0 }
    }

    /// Gives the lines to write in place of the text that the diagnostic marks.
    pub fn rewrite(reason: impl fmt::Display, lines: impl IntoIterator<Item = String>) -> Self {
        const LONGEST: usize = 100;
        let mut lines: Vec<String> = lines.into_iter().collect();
        // A line that was cut short would be no cure.
        if lines.iter().any(|line| line.chars().count() > LONGEST) {
            return Self::advice(reason.to_string());
        }
        for line in &mut lines {
            *line = format!("`{}`", super::printable(line, LONGEST));
        }
        let layout = if lines.len() > 1 { ", a line each" } else { "" };
        let text = format!("{reason}; write {}{layout}", lines.join(", then "));
        Self { text, added_lines: lines.len().saturating_sub(1) }
    }

    /// Says to remove the text that the diagnostic marks.
    pub fn removal(reason: &str) -> Self {
        Self::advice(format!("{reason}; remove it"))
    }

    /// Adds a further thing to do.
    pub fn and(self, more: &str) -> Self {
        Self { text: format!("{}, and {more}", self.text), ..self }
    }
}

impl From<Cure> for String {
    fn from(cure: Cure) -> Self {
        cure.text
    }
}

/// Collects all that a front end has to say, within bounds that only a hostile file meets.
#[derive(Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    names_compared: usize,
}

/// This many errors are kept, and as many warnings. The rest are only counted.
const MOST_KEPT: usize = 1000;
/// The search for a "did you mean" gives up after this many comparisons in one file.
const MOST_NAMES_COMPARED: usize = 200_000;

impl Diagnostics {
    /// Reports an error or a warning.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let count = if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= MOST_KEPT {
            self.list.push(diagnostic);
        }
    }

    /// Whether nothing has been reported.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether any error has been reported.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// All that has been reported so far, for a front end that has more to add to each.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Diagnostic> {
        self.list.iter_mut()
    }

    /// Replaces all that has been reported by the one error that the program is too long.
    pub fn too_many_instructions(&mut self) {
        *self = Self::default();
        self.push(Diagnostic::too_many_instructions());
    }

    /// The one of `names` that `word` is most likely a slip for.
    ///
    /// The number of `names` must be known, which rules out a `filter`. The names that a filter passed
    /// over would escape the bound on comparisons, and each unknown word could cost a walk of them all.
    pub fn nearest<'a>(
        &mut self,
        word: &str,
        names: impl IntoIterator<Item = &'a str, IntoIter: ExactSizeIterator>,
    ) -> Option<&'a str> {
        const LONGEST_NAME: usize = 40;
        if word.len() > LONGEST_NAME {
            return None;
        }
        let word = word.to_lowercase();
        let length = word.chars().count();
        // A slip changes up to a third of the letters, or else one, but never all of them.
        let most_edits = (length / 3).max(1).min(length.saturating_sub(1));
        let affordable = MOST_NAMES_COMPARED.saturating_sub(self.names_compared);

        let mut nearest = None;
        let mut edits_to_beat = most_edits + 1;
        for name in names.into_iter().take(affordable) {
            self.names_compared += 1;
            if name.len() > LONGEST_NAME {
                continue;
            }
            let edits = strsim::osa_distance(&word, &name.to_lowercase());
            if edits < edits_to_beat {
                nearest = Some(name);
                edits_to_beat = edits;
            }
        }
        nearest
    }

    /// Like [`Diagnostics::nearest`], among names that the user chose. Those may differ on purpose:
    /// `n3` is no slip for `n1`, nor `ab` for `a`.
    pub fn nearest_name<'a>(
        &mut self,
        word: &str,
        names: impl IntoIterator<Item = &'a str, IntoIter: ExactSizeIterator>,
    ) -> Option<&'a str> {
        let name = self.nearest(word, names)?;
        let letters = |text: &str| text.to_lowercase().replace(char::is_numeric, "");
        let bare = word.trim_matches(|c: char| c.is_ascii_punctuation());
        let differs_in_form = bare.to_lowercase() == name.to_lowercase();
        let is_deliberate = letters(word) == letters(name) || name.chars().count() == 1;
        if differs_in_form || !is_deliberate { Some(name) } else { None }
    }

    /// All that has been reported, in the order of the file.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        self.list.sort_by_key(|diagnostic| diagnostic.span);
        let more = |count: usize, what| format!("{} more {what} are not shown", count - MOST_KEPT);
        if self.warnings > MOST_KEPT {
            self.list.push(Diagnostic::warning(more(self.warnings, "warnings")));
        }
        if self.errors > MOST_KEPT {
            self.list.push(Diagnostic::error(more(self.errors, "errors")));
        }
        self.list
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_the_searches_in_a_file_share_one_bound() {
        let mut report = Diagnostics::default();
        assert_eq!(report.nearest("totl", ["count", "total"]), Some("total"));

        let names = vec!["x"; MOST_NAMES_COMPARED / 2];
        let mut looked_at = 2;
        for _ in 0..5 {
            report.nearest("y", names.iter().copied().inspect(|_| looked_at += 1));
        }
        assert_eq!(looked_at, MOST_NAMES_COMPARED);
    }
}
