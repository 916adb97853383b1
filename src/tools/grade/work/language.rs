//! Which of the assignment's languages a file is in, or which other one.

use std::collections::BTreeSet;

use crate::frontend::{self, Language};
use crate::source::{Diagnostic, Source};
use crate::tools::check::{Checked, Strictness};
use crate::tools::grade::rules::Rules;

/// On how many lines it has errors, or `None` if it is no program at all.
pub fn errors_in(checked: &Checked) -> Option<usize> {
    if let Some(parsed) = &checked.parsed {
        return if parsed.ast.is_more_than_data() { Some(0) } else { None };
    }
    let mut lines = BTreeSet::new();
    for error in checked.diagnostics.iter().filter(|message| message.is_error()) {
        lines.insert(error.line()?);
    }
    Some(lines.len())
}

/// Reads a source in one of the assignment's languages in which it is sound. Failing that, in the one
/// that its name gives, or else the one in which it has the fewest errors.
pub fn read_program(name: &str, source: Result<Source, Diagnostic>, rules: &Rules) -> Checked {
    let read_as = |language| {
        let dialect = rules.dialect_of(language);
        Checked::of(name.to_owned(), source.clone(), &dialect, Strictness::default())
    };
    let named = frontend::by_extension(name).map(Language::extension);
    let badness = |(language, checked): &(Language, Checked)| {
        let errors = errors_in(checked).unwrap_or(usize::MAX);
        let is_misnamed = named != Some(language.extension());
        (errors > 0, is_misnamed, errors)
    };
    let readings = rules.languages.iter().map(|&language| (language, read_as(Some(language))));
    match readings.min_by_key(badness) {
        Some((_, best)) => best,
        None => read_as(None),
    }
}

/// What to say of a source that is no sound program in the assignment's languages, if it is in another.
pub fn wrong_language(source: &Source, rules: &Rules) -> Option<String> {
    let found = other_language(source, rules)?;
    let wanted: Vec<&str> = rules.languages.iter().map(|language| language.title()).collect();
    let mut complaint =
        format!("it is {}, and the assignment asks for {}", found.title(), wanted.join(" or "));
    if rules.allows(Language::Sml) && matches!(found, Language::SmlAsm | Language::Simple) {
        complaint += ", which `toycc emit words` makes of it";
    }
    Some(complaint)
}

fn other_language(source: &Source, rules: &Rules) -> Option<Language> {
    if rules.languages.is_empty() {
        return None;
    }
    let name = source.name();
    let errors = |checked: Checked| errors_in(&checked).unwrap_or(usize::MAX);
    let errors_as = |language| {
        let dialect = rules.dialect_of(Some(language));
        errors(Checked::of(name.to_owned(), Ok(source.clone()), &dialect, Strictness::default()))
    };
    if let Some(named) = frontend::by_extension(name)
        && !rules.allows(named)
        && errors_as(named) <= errors(read_program(name, Ok(source.clone()), rules))
    {
        return Some(named);
    }
    let nameless = Source::new("", source.text()).ok()?;
    let seen = frontend::detect(&nameless, &rules.dialect_of(None)).ok()?;
    if !rules.allows(seen) && errors_as(seen) == 0 { Some(seen) } else { None }
}
