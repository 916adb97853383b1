//! Diagnostics as people and editors read them.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Severity, Source, printable};

/// How much of a long line is kept on each side of a marker's start, in bytes.
const CONTEXT: usize = 2000;

/// A diagnostic for an editor. Columns count characters from 1, and `end_column` is past the end.
#[derive(serde::Serialize)]
pub struct Record {
    file: String,
    severity: Severity,
    line: Option<u32>,
    column: Option<usize>,
    end_column: Option<usize>,
    message: String,
    help: Option<String>,
}

impl Diagnostic {
    /// The message as the command prints it, with the source line and a marker, in plain text.
    pub fn render(&self, source: &Source) -> String {
        self.render_for(source.name(), Some(source), false)
    }

    /// There is no `source` when the file could not be read.
    pub(crate) fn render_for(&self, file: &str, source: Option<&Source>, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let file = printable(file, usize::MAX);
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some((span, source)) = self.span.zip(source) {
            let text = source.line(span.line).text;
            let (start, end) = (span.start as usize, span.end as usize);
            let from = text.floor_char_boundary(start.saturating_sub(CONTEXT));
            let to = text.floor_char_boundary(start + CONTEXT);
            let marker = AnnotationKind::Primary.span(start - from..end.min(to) - from);
            let snippet = Snippet::source(&text[from..to]).line_start(span.line as usize);
            group = group.element(snippet.path(&file).annotation(marker));
        } else if !file.is_empty() {
            group = group.element(Origin::path(&file));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }

    pub(crate) fn record(&self, file: &str, source: Option<&Source>) -> Record {
        let column = |offset: fn(super::Span) -> u32| {
            let (span, source) = self.span.zip(source)?;
            Some(source.line(span.line).text.get(..offset(span) as usize)?.chars().count() + 1)
        };
        Record {
            file: file.to_owned(),
            severity: self.severity,
            line: self.line(),
            column: column(|span| span.start),
            end_column: column(|span| span.end),
            message: self.message.clone(),
            help: self.help.clone(),
        }
    }
}
