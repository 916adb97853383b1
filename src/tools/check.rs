//! Reads a source as a command does: with warnings shown, hidden, or taken as errors.

use crate::api::{Parsed, parse};
use crate::frontend::Dialect;
use crate::source::{Diagnostic, Severity, Source};

#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub struct Strictness {
    pub denies_warnings: bool,
    pub hides_warnings: bool,
}

/// A source that has been read, and what there is to say about it.
pub struct Checked {
    pub name: String,
    pub source: Option<Source>,
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if it was rejected.
    pub parsed: Option<Parsed>,
}

impl Checked {
    pub fn of(
        name: String,
        source: Result<Source, Diagnostic>,
        dialect: &Dialect,
        strictness: Strictness,
    ) -> Self {
        let (diagnostics, parsed) = match source.as_ref().map(|source| parse(source, dialect)) {
            Ok(Ok(parsed)) => (parsed.warnings().to_vec(), Some(parsed)),
            Ok(Err(rejected)) => (rejected.diagnostics().to_vec(), None),
            Err(error) => (vec![error.clone()], None),
        };
        Self { name, source: source.ok(), diagnostics, parsed }.under(strictness)
    }

    /// The same, with its warnings hidden or made errors if `strictness` says so.
    pub fn under(mut self, strictness: Strictness) -> Self {
        if strictness.denies_warnings {
            for diagnostic in &mut self.diagnostics {
                diagnostic.severity = Severity::Error;
            }
        }
        if strictness.hides_warnings {
            self.diagnostics.retain(Diagnostic::is_error);
        }
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            self.parsed = None;
        }
        self
    }
}
