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

    /// The message about `file`, in colour or not. There is no `source` if the file could not be read.
    pub(crate) fn render_for(&self, file: &str, source: Option<&Source>, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let file = printable(file, usize::MAX);
        let mut group = Group::with_title(level.primary_title(&self.message));
        let mut place_if_cut = None;
        if let Some(span) = self.span
            && let Some(source) = source
        {
            let text = source.line(span.line).text;
            let start = span.start as usize;
            let end = span.end as usize;
            let from = text.floor_char_boundary(start.saturating_sub(CONTEXT));
            let to = text.floor_char_boundary(start + CONTEXT);
            let marker = AnnotationKind::Primary.span(start - from..end.min(to) - from);
            let snippet = Snippet::source(&text[from..to]).line_start(span.line as usize);
            group = group.element(snippet.path(&file).annotation(marker));
            if from > 0 {
                let place =
                    |before: &str| format!("{file}:{}:{}", span.line, before.chars().count() + 1);
                place_if_cut = Some((place(&text[from..start]), place(&text[..start])));
            }
        } else if !file.is_empty() {
            group = group.element(Origin::path(&file));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let rendered = renderer.render(&[group]) + "\n";
        // The renderer counts the column from where a long line was cut, and not from its start.
        match place_if_cut {
            Some((counted, true_place)) => rendered.replacen(&counted, &true_place, 1),
            None => rendered,
        }
    }

    /// The same on one line, in the form that editors know from gcc. They skip a line with no place
    /// in it, so a message about the whole file is put at its start.
    pub(crate) fn render_short(&self, file: &str, source: Option<&Source>) -> String {
        let Record { line, column, message, help, .. } = self.record(file, source);
        let severity = if self.is_error() { "error" } else { "warning" };
        let place = format!("{file}:{}:{}", line.unwrap_or(1), column.unwrap_or(1));
        let help = help.map_or(String::new(), |help| format!("; help: {help}"));
        let text = format!("{place}: {severity}: {message}{help}").replace('\n', " ");
        printable(&text, usize::MAX) + "\n"
    }

    /// The same as data, for an editor.
    pub(crate) fn record(&self, file: &str, source: Option<&Source>) -> Record {
        let mut record = Record {
            file: file.to_owned(),
            severity: self.severity,
            line: self.line(),
            column: None,
            end_column: None,
            message: self.message.clone(),
            help: self.help.clone(),
        };
        if let Some(span) = self.span
            && let Some(source) = source
        {
            let text = source.line(span.line).text;
            record.column = column_at(text, span.start);
            record.end_column = column_at(text, span.end);
        }
        record
    }
}

/// The column of the character that is `offset` bytes into a line.
fn column_at(line: &str, offset: u32) -> Option<usize> {
    let before = line.get(..offset as usize)?;
    Some(before.chars().count() + 1)
}
