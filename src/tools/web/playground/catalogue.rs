//! All that the page offers, so that a language, setting or target that is added to the compiler
//! appears in it by itself.

use serde::{Deserialize, Serialize};
use target_lexicon::{Architecture, OperatingSystem};

use super::caps::{LONGEST_RUN, MOST_STEPS};
use super::course::Course;
use super::files::Upload;
use super::{Refusal, wording};
use crate::engine::native::Target;
use crate::frontend::settings::{self, Setting, Takes};
use crate::frontend::{Language, Named};
use crate::link;

#[derive(Deserialize)]
pub struct Request {
    /// The teacher's file.
    course: Option<Upload>,
}

#[derive(Serialize)]
pub struct Catalogue {
    languages: Vec<OfferedLanguage>,
    settings: Vec<OfferedSetting>,
    targets: Vec<OfferedTarget>,
    course: Course,
    course_mistake: Option<String>,
    most_steps: u64,
    longest_run_seconds: u64,
}

#[derive(Serialize)]
struct OfferedLanguage {
    name: &'static str,
    title: &'static str,
    about: &'static str,
    /// The address of its page in the help.
    help: String,
}

#[derive(Serialize)]
struct OfferedSetting {
    name: &'static str,
    label: String,
    help: String,
    languages: &'static [Language],
    control: &'static str,
    choices: Vec<OfferedChoice>,
}

#[derive(Serialize)]
struct OfferedChoice {
    name: &'static str,
    about: &'static str,
}

#[derive(Serialize)]
struct OfferedTarget {
    triple: String,
    title: String,
}

pub fn catalogue(request: Request) -> Result<Catalogue, Refusal> {
    let file = request.course.as_ref().map(Upload::bytes).transpose()?;
    let (course, course_mistake) = match file.as_deref().map(Course::read) {
        None => (Course::usual(), None),
        Some(Ok(course)) => (course, None),
        Some(Err(mistake)) => (
            Course::usual(),
            Some(format!("playground.toml has a mistake, and is not used: {mistake}")),
        ),
    };
    let language = |&language: &Language| OfferedLanguage {
        name: language.name(),
        title: language.title(),
        about: language.about(),
        help: format!("help/{}.html", help_page(language)),
    };
    Ok(Catalogue {
        languages: Language::ALL.iter().map(language).collect(),
        settings: settings::all().map(offer_setting).collect(),
        targets: link::carried_targets().iter().map(offer_target).collect(),
        course,
        course_mistake,
        most_steps: MOST_STEPS,
        longest_run_seconds: LONGEST_RUN.as_secs(),
    })
}

fn help_page(language: Language) -> &'static str {
    match language {
        Language::Toy | Language::Toy2005 => "toy",
        Language::Sml => "sml",
        Language::SmlAsm => "sml-assembly",
        Language::Simple => "simple",
        Language::Sandbox => "sandbox",
        Language::Ir => "ir",
    }
}

fn offer_setting(setting: &Setting) -> OfferedSetting {
    let (control, choices) = match setting.takes {
        Takes::Nothing => ("switch", Vec::new()),
        Takes::OneOf(choices) => ("choice", choices()),
        Takes::Text(_) => ("text", Vec::new()),
        Takes::File(_) => ("file", Vec::new()),
    };
    let choices =
        choices.iter().map(|choice| OfferedChoice { name: choice.name, about: choice.about });
    let Setting { name, help, languages, .. } = *setting;
    let label = wording::label(name);
    let help = wording::for_page(help, "").replace("flags", "options");
    OfferedSetting { name, label, help, languages, control, choices: choices.collect() }
}

fn offer_target(Target { triple, .. }: &Target) -> OfferedTarget {
    let system = match triple.operating_system {
        OperatingSystem::Linux => "Linux".to_owned(),
        OperatingSystem::Windows => "Windows".to_owned(),
        other => other.to_string(),
    };
    let processor = match triple.architecture {
        Architecture::X86_64 => "x86-64".to_owned(),
        Architecture::Aarch64(_) => "AArch64".to_owned(),
        other => other.to_string(),
    };
    OfferedTarget { triple: triple.to_string(), title: format!("{system}, {processor}") }
}
