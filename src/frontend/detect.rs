//! Tells a file's language from its extension, or else from its content.

use std::cmp::Reverse;
use std::path::Path;

use super::{Dialect, Language, Named, sandbox, simple, sml, toy};
use crate::source::{COMMENT_MARKERS, Diagnostic, Diagnostics, Line, Source};

/// Enough lines to be sure, and few enough that a huge file is refused at once.
const LINES_READ: usize = 20_000;
/// Enough lines to see that an extension is wrong, and few enough to cost a right one nothing.
const LINES_GLANCED_AT: usize = 100;

/// The language that a file's name gives, if it gives one.
pub fn by_extension(name: &str) -> Option<Language> {
    let extension = Path::new(name).extension()?;
    Language::ALL
        .iter()
        .copied()
        .find(|language| extension.eq_ignore_ascii_case(language.extension()))
}

pub fn detect(source: &Source, dialect: &Dialect) -> Result<Language, Diagnostic> {
    if super::ir::recognises_json(source) {
        return Ok(Language::Ir);
    }
    let Some(named) = by_extension(source.name()) else { return by_content(source, dialect) };
    // Courses that write mnemonics call their files `.sml` too.
    if named == Language::Sml && is_assembly(source, dialect) {
        return Ok(Language::SmlAsm);
    }
    match by_lines(source, dialect, LINES_GLANCED_AT) {
        Ok(seen) if seen != named && is_misnamed(source, dialect, named, seen) => {
            Err(wrong_extension(named, seen))
        }
        _ => Ok(named),
    }
}

/// Refuses to take assembly as words, for any number among its lines would load as the program.
pub fn confirm(
    chosen: Language,
    source: &Source,
    dialect: &Dialect,
) -> Result<Language, Diagnostic> {
    if chosen == Language::Sml && is_assembly(source, dialect) {
        let error = Diagnostic::error("the file holds no program of words: it reads as assembly");
        return Err(error.help("use `--lang sml-asm`"));
    }
    Ok(chosen)
}

fn is_assembly(source: &Source, dialect: &Dialect) -> bool {
    sml::assembly::recognises(source, LINES_READ) && !holds_sml_program(source, dialect)
}

/// The file is refused under its extension, and either it is sound in the other language or not one
/// of its lines fits its own.
fn is_misnamed(source: &Source, dialect: &Dialect, named: Language, seen: Language) -> bool {
    let fitting = |language| count_fitting(source, dialect, language, LINES_GLANCED_AT);
    let is_sound = || match seen {
        // Nearly any file with a number in it loads as SML.
        Language::Sml => holds_sml_program(source, dialect),
        Language::Ir => true,
        Language::Simple if named == Language::Sml => true,
        _ => fitting(seen) > 1 && is_accepted(source, dialect, seen),
    };
    // Simple with a number among its lines would load as that one word.
    let is_refused = match (named, seen) {
        (Language::Sml, Language::SmlAsm) => false,
        (Language::Sml, Language::Simple) => !holds_sml_program(source, dialect),
        _ => !is_accepted(source, dialect, named),
    };
    is_refused && (fitting(named) == 0 && fitting(seen) > 2 || is_sound())
}

fn wrong_extension(named: Language, seen: Language) -> Diagnostic {
    let extension = named.extension();
    let own = seen.extension();
    let name = seen.name();
    Diagnostic::error(format!("this file's name ends in `.{extension}`, but it reads as {name}"))
        .help(format!("end its name with `.{own}`, or use `--lang {name}`"))
}

/// Prose such as `Add two numbers` fits Toy, and an array is one line among many. So a file that is
/// not sound in the language of most of its lines is SML if it holds a whole SML program.
fn by_content(source: &Source, dialect: &Dialect) -> Result<Language, Diagnostic> {
    match by_lines(source, dialect, LINES_READ) {
        Ok(sure @ (Language::Sml | Language::Simple)) => Ok(sure),
        found if !holds_sml_program(source, dialect) => found,
        Ok(language) if is_accepted(source, dialect, language) => Ok(language),
        _ => Ok(Language::Sml),
    }
}

/// The language that fits the most of the first `limit` lines.
fn by_lines(source: &Source, dialect: &Dialect, limit: usize) -> Result<Language, Diagnostic> {
    let first_line = lines_of_code(source).next();
    if first_line.is_some_and(|line| line.text.trim_start().starts_with(crate::ir::MAGIC)) {
        return Ok(Language::Ir);
    }
    if simple::recognises(source.lines().take(limit)) {
        return Ok(Language::Simple);
    }
    if sml::assembly::recognises(source, limit) {
        return Ok(Language::SmlAsm);
    }
    let mut scores = [Language::Toy, Language::Sml, Language::Sandbox]
        .map(|language| (count_fitting(source, dialect, language, limit), language));
    scores.sort_by_key(|&(score, _)| Reverse(score));
    match scores {
        [(0, _), ..] => Err(Diagnostic::error(
            "cannot tell the language: no line fits any of them",
        )
        .help("name it with `--lang toy`, `--lang sml`, `--lang simple` or `--lang sandbox`")),
        [(best, one), (second, other), _] if best == second => {
            let one = one.name();
            let other = other.name();
            let error = format!("cannot tell the language: {one} and {other} fit equally well");
            Err(Diagnostic::error(error)
                .help(format!("name it with `--lang {one}` or `--lang {other}`")))
        }
        [(_, language), ..] => Ok(language),
    }
}

fn lines_of_code(source: &Source) -> impl Iterator<Item = Line<'_>> {
    source.lines().filter(|line| !line.before(&COMMENT_MARKERS).trim().is_empty())
}

fn count_fitting(source: &Source, dialect: &Dialect, language: Language, limit: usize) -> usize {
    let fits = |&line: &Line| match language {
        Language::Toy | Language::Toy2005 => toy::fits(line),
        Language::Sml => sml::fits(line, &dialect.sml),
        Language::SmlAsm => sml::assembly::fits(line),
        Language::Simple => simple::fits(line),
        Language::Sandbox => sandbox::fits(line),
        _ => false,
    };
    lines_of_code(source).take(limit).filter(fits).count()
}

fn is_accepted(source: &Source, dialect: &Dialect, language: Language) -> bool {
    let dialect = Dialect { language: Some(language), ..dialect.clone() };
    super::parse(source, &dialect, &mut Diagnostics::default()).is_some()
}

fn holds_sml_program(source: &Source, dialect: &Dialect) -> bool {
    count_fitting(source, dialect, Language::Sml, LINES_READ) > 0
        && sml::load(source, &dialect.sml, &mut Diagnostics::default())
            .is_some_and(|image| image.holds_program())
}
