//! Which of the assignment's languages a file is in, or which other one.

use std::collections::BTreeSet;

use crate::api::parse;
use crate::frontend::{self, Dialect, Language};
use crate::source::Source;
use crate::tools::grade::rules::Rules;

/// On how many lines the source has errors, or `None` if it is no program at all.
pub fn errors_in(source: &Source, dialect: &Dialect) -> Option<usize> {
    match parse(source, dialect) {
        Ok(parsed) if parsed.ast.is_more_than_data() => Some(0),
        Ok(_) => None,
        Err(rejected) => {
            let mut lines = BTreeSet::new();
            for error in rejected.diagnostics().iter().filter(|message| message.is_error()) {
                lines.insert(error.line()?);
            }
            Some(lines.len())
        }
    }
}

/// Of several languages, one in which the source is sound. Failing that, the one that its name gives,
/// or else the one in which it has the fewest errors.
pub fn dialect_for(source: &Source, rules: &Rules) -> Dialect {
    if let [only] = rules.languages[..] {
        return rules.dialect_of(Some(only));
    }
    let named = frontend::by_extension(source.name()).map(Language::extension);
    let badness = |language: &Language| {
        let errors = errors_in(source, &rules.dialect_of(Some(*language))).unwrap_or(usize::MAX);
        let is_misnamed = named != Some(language.extension());
        (errors > 0, is_misnamed, errors)
    };
    rules.dialect_of(rules.languages.iter().copied().min_by_key(badness))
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
    let errors = |dialect: Dialect| errors_in(source, &dialect).unwrap_or(usize::MAX);
    if rules.languages.is_empty() {
        return None;
    }
    if let Some(named) = frontend::by_extension(source.name())
        && !rules.allows(named)
        && errors(rules.dialect_of(Some(named))) <= errors(dialect_for(source, rules))
    {
        return Some(named);
    }
    let nameless = Source::new("", source.text()).ok()?;
    let seen = frontend::detect(&nameless, &rules.dialect_of(None)).ok()?;
    let is_other = !rules.allows(seen) && errors(rules.dialect_of(Some(seen))) == 0;
    if is_other { Some(seen) } else { None }
}
