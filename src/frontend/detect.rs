//! Tells a file's language from its extension, or else from its content.

use std::cmp::Reverse;
use std::path::Path;

use super::{Dialect, Language, sandbox, sml, toy};
use crate::source::{COMMENT_MARKERS, Diagnostic, Source};

/// Enough lines to be sure, and few enough that a huge file is refused at once.
const LINES_READ: usize = 20_000;

pub fn detect(source: &Source, dialect: &Dialect) -> Result<Language, Diagnostic> {
    let extension = Path::new(source.name()).extension().map(|it| it.to_ascii_lowercase());
    match extension.as_ref().and_then(|it| it.to_str()) {
        Some("toy") => Ok(Language::Toy),
        Some("sml") => Ok(Language::Sml),
        Some("sbx") => Ok(Language::Sandbox),
        Some("ir") => Ok(Language::Ir),
        _ => by_content(source, dialect),
    }
}

fn by_content(source: &Source, dialect: &Dialect) -> Result<Language, Diagnostic> {
    let lines = || source.lines().filter(|line| !line.before(&COMMENT_MARKERS).trim().is_empty());
    if lines().next().is_some_and(|line| line.text.trim_start().starts_with(crate::ir::MAGIC)) {
        return Ok(Language::Ir);
    }
    let lines = || lines().take(LINES_READ);
    let mut scores = [
        (lines().filter(|&line| toy::fits(line)).count(), Language::Toy, "toy"),
        (lines().filter(|&line| sml::fits(line, &dialect.sml)).count(), Language::Sml, "sml"),
        (lines().filter(|&line| sandbox::fits(line)).count(), Language::Sandbox, "sandbox"),
    ];
    scores.sort_by_key(|&(score, ..)| Reverse(score));
    match scores {
        [(0, ..), ..] => {
            Err(Diagnostic::error("cannot tell the language: no line fits any of them")
                .help("name it with `--lang toy`, `--lang sml` or `--lang sandbox`"))
        }
        [(best, _, one), (second, _, other), _] if best == second => Err(Diagnostic::error(
            format!("cannot tell the language: {one} and {other} fit equally well"),
        )
        .help(format!("name it with `--lang {one}` or `--lang {other}`"))),
        [(_, language, _), ..] => Ok(language),
    }
}
