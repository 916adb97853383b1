//! `playground.toml`, the file in which a teacher sets the site up for a course. See `docs/hosting.md`.

use serde::Serialize;

use super::caps::check_step_limit;
use super::check::{OpenCase, read_cases};
use super::examples::{self, Example};
use super::subject::Subject;
use crate::frontend::settings::{self, Choices, Document, Entry};
use crate::frontend::{Language, Named};
use crate::source::Source;

#[derive(Default, Serialize)]
pub struct Course {
    title: Option<String>,
    /// What a new program starts as.
    blank: Example,
    /// The example that a first visit opens, if not a new program.
    first: Option<String>,
    examples: Vec<Example>,
    starters: Vec<Starter>,
}

/// One of the examples that is the teacher's own, and so is there for students to start from.
#[derive(Serialize)]
struct Starter {
    name: String,
    cases: Vec<OpenCase>,
}

impl Course {
    /// The playground of a site with no such file.
    pub fn usual() -> Self {
        let examples: Vec<_> = examples::built_in().collect();
        let first = examples.first().and_then(|example| example.subject.name.clone());
        Self { first, examples, ..Self::default() }
    }

    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let source = Source::new("", bytes).map_err(|error| error.to_string())?;
        let document = Document::parse(source.text())?;
        let entries = document.entries();
        let mut blank = Subject::default();
        configure(&mut blank, &entries, &["title", "built-in-examples", "example", "options"])?;

        let mut course = Self::default();
        let mut shows_built_in = true;
        for entry in entries {
            match entry.key {
                "title" => course.title = Some(entry.text()?.to_owned()),
                "built-in-examples" => shows_built_in = entry.switch()?,
                "example" => course.read_examples(entry, &blank)?,
                _ => {}
            }
        }
        course.first = course.examples.first().and_then(|example| example.subject.name.clone());
        course.blank.subject = blank;
        if shows_built_in {
            course.add_built_in_examples();
        }
        Ok(course)
    }

    fn add_built_in_examples(&mut self) {
        let usual = Self::usual();
        let blank = &self.blank.subject;
        // Our examples are for their own machines, so a course's students should not start on one.
        let is_usual_machine = blank.language.is_none() && blank.settings.is_empty();
        if self.first.is_none() && is_usual_machine {
            self.first = usual.first;
        }
        for mut example in usual.examples {
            example.subject.limit = example.subject.limit.or(blank.limit);
            if self.examples.iter().all(|own| own.subject.name != example.subject.name) {
                self.examples.push(example);
            }
        }
    }

    /// Each example starts as `blank`, and may make choices of its own.
    fn read_examples(&mut self, list: Entry, blank: &Subject) -> Result<(), String> {
        const NO_TABLE: &str = "each example is a table under the heading `[[example]]`";
        const OWN_KEYS: [&str; 7] =
            ["name", "source", "input", "options", "cases", "points", "hidden"];
        for example in list.list().ok_or_else(|| list.mistake(NO_TABLE))? {
            let entries = example.table().ok_or_else(|| example.mistake(NO_TABLE))?;
            let mut subject = blank.clone();
            configure(&mut subject, &entries, &OWN_KEYS)?;

            let text_of = |key: &str| match entries.iter().find(|entry| entry.key == key) {
                Some(entry) => entry.text(),
                None if key == "input" => Ok(""),
                None => Err(example.mistake(&format!("this example has no `{key}`"))),
            };
            let name = text_of("name")?;
            subject.name = Some(name.to_owned());
            subject.source = text_of("source")?.to_owned();
            let is_repeated = self.examples.iter().any(|other| other.subject.name == subject.name);
            if is_repeated || name.trim().is_empty() {
                let fault = if is_repeated { "is taken" } else { "is blank" };
                let rule = format!("each example needs a name of its own, and `{name}` {fault}");
                return Err(example.mistake(&rule));
            }
            let cases = read_cases(&entries, subject.limit)?;
            if !cases.is_empty() {
                check_language(&subject).map_err(|cause| example.mistake(&cause))?;
            }
            self.starters.push(Starter { name: name.to_owned(), cases });
            self.examples.push(Example { subject, input: text_of("input")?.to_owned() });
        }
        Ok(())
    }
}

/// Check reads every answer in the starter's language, so none would pass if that were the wrong one.
fn check_language(starter: &Subject) -> Result<(), String> {
    let better = starter.examine().ok().and_then(|examined| examined.better_language);
    match better.map(Language::name) {
        Some(name) => {
            Err(format!("this example is in another language; give it `lang = \"{name}\"`"))
        }
        None => Ok(()),
    }
}

/// Gives `subject` the choices that one table makes, beside its `own_keys` and under its `options`.
fn configure(
    subject: &mut Subject,
    entries: &[Entry],
    own_keys: &[&'static str],
) -> Result<(), String> {
    let mut choices = Choices::default();
    for &entry in entries.iter().filter(|entry| !own_keys.contains(&entry.key)) {
        choices.read(entry, own_keys)?;
        check_step_limit(choices.max_steps, entry)?;
    }
    if let Some(options) = entries.iter().find(|entry| entry.key == "options") {
        for entry in options.table().ok_or_else(|| options.mistake("`options` is a table"))? {
            let setting = settings::named(entry.key).map_err(|cause| entry.mistake(&cause))?;
            // A key of the table itself wins over the same key among its options.
            if !choices.mentions(setting) {
                choices.read_setting(setting, entry)?;
            }
        }
    }

    subject.language = choices.language.or(subject.language);
    subject.limit = choices.max_steps.or(subject.limit);
    for (setting, value) in choices.settings {
        match value {
            Some(value) => subject.settings.insert(setting.name.to_owned(), value),
            None => subject.settings.remove(setting.name),
        };
    }
    Ok(())
}
