//! How a command ends.

use std::fmt::Display;

use crate::source::Diagnostic;

/// The exit status, or why there is none.
pub type Exit = Result<u8, Failure>;

pub const SUCCESS: u8 = 0;
/// The source was rejected, or there is a problem with a file or the toolchain.
pub const FAILED: u8 = 1;
const BAD_COMMAND_LINE: u8 = 2;

pub struct Failure {
    pub status: u8,
    /// `None` if all has been said.
    pub error: Option<Diagnostic>,
}

impl Failure {
    pub const REPORTED: Self = Self { status: FAILED, error: None };

    pub fn new(cause: impl Display) -> Self {
        Self { status: FAILED, error: Some(Diagnostic::error(cause.to_string())) }
    }

    pub fn usage(cause: impl Display) -> Self {
        Self { status: BAD_COMMAND_LINE, ..Self::new(cause) }
    }

    pub fn help(self, cure: &str) -> Self {
        Self { error: self.error.map(|error| error.help(cure)), ..self }
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self { status: FAILED, error: Some(error) }
    }
}
