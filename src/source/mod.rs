//! Source text, and what is said about it.
//!
//! A [`Source`] is a file's decoded text. A front end takes it a [`Line`] at a time, and cuts each into
//! [`Word`]s. A word keeps its [`Span`], so that a [`Diagnostic`] can point at it.
//! `text` has the small questions about words that every reader asks.

mod decode;
mod diagnostic;
mod listing;
mod render;
pub mod sample_runs;
mod text;

pub use decode::{plain_text, to_unicode};
pub use diagnostic::{Cure, Diagnostic, Diagnostics, Severity, Span};
pub use listing::{Listing, Row};
pub use text::{
    MONTHS, counted, is_among, is_digits, is_word_character, length_of_quoted, printable,
    printable_name,
};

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
    /// The offset in `text` at which each line starts.
    line_starts: Vec<u32>,
}

impl Source {
    /// Decodes a file's bytes: UTF-8, UTF-16 or Windows-1252, with any kind of line end.
    ///
    /// # Errors
    /// If the bytes are not text, or there are over 16 MiB of them.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self, Diagnostic> {
        let text = plain_text(bytes.as_ref())?;
        let mut line_starts = Vec::new();
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            line_starts.push(start);
            start += line.len() as u32;
        }
        Ok(Self { name: name.into(), text, line_starts })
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
        let end = line_starts[span.line as usize - 1] + span.end;
        let (text, rest) = self.text.split_at(end as usize);
        (Self { name: self.name.clone(), text: text.to_owned(), line_starts }, rest)
    }

    /// Every line, without its line end.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        (1..).zip(self.text.lines()).map(|(number, text)| Line { number, text })
    }

    /// The line with this number, counting from 1. Empty if there is none.
    pub(crate) fn line(&self, number: u32) -> Line<'_> {
        if number == 0 {
            return Line { number, text: "" };
        }
        let start_of = |index: u32| match self.line_starts.get(index as usize) {
            Some(&start) => start as usize,
            None => self.text.len(),
        };
        let text = &self.text[start_of(number - 1)..start_of(number)];
        Line { number, text: text.trim_end_matches('\n') }
    }
}

/// One line of a source. The first has the number 1.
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
    /// A piece of text, to be read as if it were the only line of a file.
    pub fn alone(text: &'a str) -> Self {
        Self { number: 1, text }
    }

    /// Makes a word of `part`, which must be a slice of this line's text. Its address tells its column.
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

    /// The span of the whole line, without the spaces at its ends.
    pub fn span(self) -> Span {
        self.word(self.text.trim()).span
    }

    /// The text before the first of these comment markers.
    pub fn before(self, markers: &[&str]) -> &'a str {
        let end = markers.iter().filter_map(|marker| self.text.find(marker)).min();
        &self.text[..end.unwrap_or(self.text.len())]
    }

    /// The line without its marked comment, and with single spaces between the words.
    pub fn code(self) -> String {
        self.before(&COMMENT_MARKERS).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The line as messages and listings quote it: trimmed, short, and safe on a terminal.
    pub fn excerpt(self) -> String {
        printable(self.text.trim(), 100)
    }
}

/// A message shows a word in backquotes, cut short if it is long.
impl std::fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "`{}`", printable_name(self.text))
    }
}
