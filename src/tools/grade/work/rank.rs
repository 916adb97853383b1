//! How likely one file is to be the student's program.

use super::files::{Content, File};
use super::html::typed_text;
use super::language::{errors_in, read_program, wrong_language};
use super::uploads::first_upload;
use crate::frontend::by_extension;
use crate::source::Source;
use crate::tools::check::Checked;
use crate::tools::grade::download::{
    Form, Kind, PassedOver, base_name, extension, is_about_the_work, typed_answer,
};
use crate::tools::grade::rules::Rules;

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// It has the name that the assignment asks for, or a later upload's form of that.
    AskedFor,
    /// The same, but for a `.txt` that an editor added, or the extension of another allowed language.
    NearlyAskedFor,
    /// It has the extension of one of the assignment's languages.
    OwnExtension,
    /// Its text is a program, or one with errors on a few of its lines.
    ReadsAsProgram,
    /// The same, but in a file such as a README or a program in C, which may only be quoting one.
    Quotes,
}

/// A file that may be the program.
pub struct Ranked {
    pub rank: Rank,
    pub source: Source,
}

/// Of files that go with a program, and can look like one since they hold numbers.
const DATA: [&str; 8] = ["csv", "in", "json", "log", "out", "toml", "xml", "yml"];
const OTHER_LANGUAGES: [&str; 10] = ["c", "cc", "cpp", "cs", "h", "java", "js", "py", "rs", "sh"];

/// Also gives the file as it was parsed on the way. Fails with what the file is instead.
pub fn rank(file: &File, rules: &Rules, kind: Kind) -> Result<(Ranked, Checked), PassedOver> {
    let source = text_of(file)?;
    let extension = extension(&file.name);
    let by_name = rank_by_name(&file.name, rules, kind);
    if source.text().trim().is_empty() {
        return Err(PassedOver::new(&file.name, "empty"));
    }
    if by_name.is_none() && DATA.contains(&&*extension) {
        return Err(PassedOver::new(&file.name, "data"));
    }
    let start = source.text().trim_start().chars().take(20).collect::<String>().to_lowercase();
    let is_page = start.starts_with("<!doctype html") || start.starts_with("<html");
    if file.form == Form::Uploaded
        && (is_page || by_name.is_none() && ["htm", "html"].contains(&&*extension))
    {
        return Err(unread(file, "a web page or a link"));
    }

    let checked = read_program(&file.name, Ok(source.clone()), rules);
    let errors = errors_in(&checked);
    let may_only_quote = is_about_the_work(&file.name) || OTHER_LANGUAGES.contains(&&*extension);
    if errors != Some(0)
        && !may_only_quote
        && let Some(complaint) = wrong_language(&source, rules)
    {
        return Err(unread(file, &complaint));
    }
    let lines = source.lines().filter(|line| !line.code().is_empty()).count();
    let rank = match (by_name, errors) {
        (Some(rank), _) => rank,
        (None, Some(0)) if may_only_quote => Rank::Quotes,
        (None, Some(errors)) if !may_only_quote && 2 * errors < lines => Rank::ReadsAsProgram,
        (None, _) => return Err(PassedOver::new(&file.name, "its text is no program")),
    };
    Ok((Ranked { rank, source }, checked))
}

fn unread(file: &File, reason: &str) -> PassedOver {
    PassedOver { is_unread: true, ..PassedOver::new(&file.name, reason) }
}

/// The student's own text, without what the site has wrapped around it.
fn text_of(file: &File) -> Result<Source, PassedOver> {
    let decode =
        |bytes: &[u8]| Source::new(&file.name, bytes).map_err(|_| unread(file, "not plain text"));
    let whole = match &file.content {
        Content::Bytes(bytes) => decode(bytes)?,
        Content::Unreadable(reason) => return Err(unread(file, reason)),
        Content::Irrelevant(reason) => return Err(PassedOver::new(&file.name, reason)),
    };
    let page = match file.form {
        Form::Uploaded => return Ok(whole),
        Form::Typed => whole.text(),
        Form::Receipt => {
            typed_answer(whole.text()).ok_or_else(|| PassedOver::new(&file.name, "a receipt"))?
        }
    };
    decode(typed_text(page).as_bytes())
}

pub fn rank_by_name(path: &str, rules: &Rules, kind: Kind) -> Option<Rank> {
    let has_own_extension = by_extension(path).is_some_and(|language| rules.allows(language));
    let (first_name, _) = first_upload(base_name(path), kind);
    if rules.asks_for(base_name(path)) || rules.asks_for(&first_name) {
        return Some(Rank::AskedFor);
    }
    if let Some((stem, _)) = first_name.rsplit_once('.')
        && let Some(asked) = &rules.file
    {
        let has_txt_added = extension(path) == "txt" && rules.asks_for(stem);
        let as_asked = format!("{stem}.{}", extension(asked));
        let is_in_other_language =
            has_own_extension && !rules.languages.is_empty() && rules.asks_for(&as_asked);
        if has_txt_added || is_in_other_language {
            return Some(Rank::NearlyAskedFor);
        }
    }
    if has_own_extension { Some(Rank::OwnExtension) } else { None }
}
