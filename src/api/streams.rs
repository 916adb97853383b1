//! A caller's readers and writers, as the runtime's host.

use std::io::{self, BufRead, Write};

use crate::runtime::host::{Host, HostError};
use crate::runtime::system::UNKNOWN_ERROR;

/// Where one run reads and writes.
pub struct Streams<'a> {
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    messages: &'a mut dyn Write,
}

impl<'a> Streams<'a> {
    /// `messages` gets what the command writes to standard error: faults, dumps and step counts.
    pub fn new(
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        messages: &'a mut dyn Write,
    ) -> Self {
        Self { input, output, messages }
    }
}

fn host_error(error: io::Error) -> HostError {
    match error.kind() {
        io::ErrorKind::BrokenPipe => HostError::Abandoned,
        _ => HostError::Os(error.raw_os_error().unwrap_or(UNKNOWN_ERROR)),
    }
}

impl Host for Streams<'_> {
    fn input(&mut self) -> Result<&[u8], HostError> {
        self.input.fill_buf().map_err(host_error)
    }

    fn consume(&mut self, count: usize) {
        self.input.consume(count);
    }

    fn write(&mut self, text: &[u8]) -> Result<(), HostError> {
        self.output.write_all(text).map_err(host_error)
    }

    fn flush(&mut self) -> Result<(), HostError> {
        self.output.flush().map_err(host_error)
    }

    fn report(&mut self, text: &str) {
        let _ = self.messages.write_all(text.as_bytes());
    }
}
