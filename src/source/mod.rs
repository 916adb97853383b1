//! Source text, and what is said about it.

mod decode;
mod diagnostic;
mod formula;
mod listing;
mod render;

pub use diagnostic::{Cure, Diagnostic, Diagnostics, Severity, Span};
pub use formula::{Assignment, Formula, is_quoted};
pub use listing::{Listing, Row};

/// A larger source is refused.
pub const MAX_BYTES: usize = 16 << 20;
/// A program with more instructions is refused.
pub const MAX_INSTRUCTIONS: usize = 100_000;

/// Each starts a comment in most of the languages.
pub const COMMENT_MARKERS: [&str; 3] = ["#", "//", ";"];

/// A program's text, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

impl Source {
    /// Decodes a file's bytes: UTF-8, UTF-16 or Windows-1252, with any kind of line end.
    ///
    /// # Errors
    /// If the bytes are not text, or there are over 16 MiB of them.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self, Diagnostic> {
        let text = decode::decode(bytes.as_ref())?;
        let after_line_ends = text.match_indices('\n').map(|(end, _)| end + 1);
        let starts = std::iter::once(0).chain(after_line_ends).filter(|&start| start < text.len());
        Ok(Self {
            name: name.into(),
            line_starts: starts.map(|start| start as u32).collect(),
            text,
        })
    }

    /// The name given to [`Source::new`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, in which every line end is `\n`.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The program up to the end of `span`, and the text after that.
    pub(crate) fn split_after(&self, span: Span) -> (Self, &str) {
        let line_starts = self.line_starts[..span.line as usize].to_vec();
        let (text, rest) =
            self.text.split_at((line_starts[span.line as usize - 1] + span.end) as usize);
        (Self { name: self.name.clone(), text: text.to_owned(), line_starts }, rest)
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        (1..).zip(self.text.lines()).map(|(number, text)| Line { number, text })
    }

    /// The line with this number, counting from 1. Empty if there is none.
    pub(crate) fn line(&self, number: u32) -> Line<'_> {
        let start =
            |index: usize| self.line_starts.get(index).map_or(self.text.len(), |&s| s as usize);
        let text = number.checked_sub(1).map_or("", |index| {
            self.text[start(index as usize)..start(number as usize)].trim_end_matches('\n')
        });
        Line { number, text }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub number: u32,
    pub text: &'a str,
}

/// A piece of a line that knows where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Line<'a> {
    /// `part` must be a slice of this line's text.
    pub fn word(self, part: &'a str) -> Word<'a> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        let span =
            Span { line: self.number, start: start as u32, end: (start + part.len()) as u32 };
        Word { text: part, span }
    }

    /// The text from the start of `word` to the first of these comment markers.
    pub fn onwards_from(self, word: Word, markers: &[&str]) -> Word<'a> {
        self.word(self.before(markers)[word.span.start as usize..].trim_end())
    }

    pub fn span(self) -> Span {
        self.word(self.text.trim()).span
    }

    /// The text before the first of these comment markers.
    pub fn before(self, markers: &[&str]) -> &'a str {
        let end = markers.iter().filter_map(|marker| self.text.find(marker)).min();
        &self.text[..end.unwrap_or(self.text.len())]
    }

    /// Without its marked comment, and with single spaces between the words.
    pub fn code(self) -> String {
        self.before(&COMMENT_MARKERS).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The line as messages and listings quote it: trimmed, short, and safe on a terminal.
    pub fn excerpt(self) -> String {
        printable(self.text.trim(), 100)
    }
}

/// At most `longest` characters of `text`, with none that a terminal would obey.
pub fn printable(text: &str, longest: usize) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    let mut excerpt: String = text.chars().take(longest).map(shown).collect();
    if text.chars().nth(longest).is_some() {
        excerpt.push_str("...");
    }
    excerpt
}

/// `1 step` or `2 steps`, for a noun with a regular plural.
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

impl std::fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "`{}`", printable(self.text, 40))
    }
}
