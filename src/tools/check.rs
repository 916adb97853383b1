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
        let (mut diagnostics, parsed) = match source.as_ref().map(|source| parse(source, dialect)) {
            Ok(Ok(parsed)) => (parsed.warnings().to_vec(), Some(parsed)),
            Ok(Err(rejected)) => (rejected.diagnostics().to_vec(), None),
            Err(error) => (vec![error.clone()], None),
        };
        if strictness.denies_warnings {
            diagnostics.iter_mut().for_each(|it| it.severity = Severity::Error);
        }
        diagnostics.retain(|it| it.is_error() || !strictness.hides_warnings);
        let parsed = parsed.filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
        Self { name, source: source.ok(), diagnostics, parsed }
    }
}
