//! A host that keeps a run's output in memory, and ends the run if there is too much of it.

use crate::runtime::host::{Host, HostError};

/// Dumps are longer than output, and SML's `debug` makes one a step.
const MOST_MESSAGES: usize = 4 << 20;

pub struct Capture<'a> {
    input: &'a [u8],
    most_output: usize,
    pub output: Vec<u8>,
    pub messages: String,
    pub overflowed: bool,
}

impl<'a> Capture<'a> {
    pub fn new(input: &'a [u8], most_output: usize) -> Self {
        Self { input, most_output, output: Vec::new(), messages: String::new(), overflowed: false }
    }
}

impl Host for Capture<'_> {
    fn input(&mut self) -> Result<&[u8], HostError> {
        Ok(self.input)
    }

    fn consume(&mut self, count: usize) {
        self.input = &self.input[count..];
    }

    fn write(&mut self, text: &[u8]) -> Result<(), HostError> {
        self.output.extend_from_slice(text);
        self.flush()
    }

    /// The runtime flushes before each dump, so this stops a flood of those too.
    fn flush(&mut self) -> Result<(), HostError> {
        self.overflowed =
            self.output.len() > self.most_output || self.messages.len() > MOST_MESSAGES;
        if self.overflowed { Err(HostError::Abandoned) } else { Ok(()) }
    }

    fn report(&mut self, text: &str) {
        self.messages += text;
    }
}

/// The lines by which two outputs are compared. Blanks at the end of a line or of the text do not count.
pub fn lines_to_compare(output: &str) -> impl Iterator<Item = &str> {
    output.trim_end().lines().map(str::trim_end)
}
