//! Finds the program among a student's files.
//!
//! Each file gets a rank, and the program is the only one of the best rank. Where there are two, or
//! none, nothing is guessed: a wrong guess would be a wrong mark that nobody checks.

use std::collections::BTreeSet;

use super::files::{File, extension, unpack_all};
use super::html::typed_text;
use super::naming::{self, earlier_name};
use crate::api::parse;
use crate::frontend::{self, Dialect};
use crate::source::{Source, printable};
use crate::tools::grade::rules::Rules;

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It has the name that the assignment asks for, or a later upload's form of that.
    AskedFor,
    /// It has the extension of the assignment's language, or if none is set, of any of ours.
    OwnExtension,
    /// Its text is a program, or one with errors on a few of its lines.
    ReadsAsProgram,
    /// The same, but in a file such as a README or a program in C, which may only be quoting one.
    Quotes,
}

const ABOUT_THE_WORK: [&str; 8] =
    ["readme", "read_me", "license", "licence", "makefile", "notes", "report", "instructions"];
/// Of files that go with a program, and can look like one since they hold numbers.
const DATA: [&str; 7] = ["csv", "in", "json", "log", "out", "toml", "yml"];
const OTHER_LANGUAGES: [&str; 10] = ["c", "cc", "cpp", "cs", "h", "java", "js", "py", "rs", "sh"];

/// Whether its name says that it is a README or the like.
pub fn is_about_the_work(path: &str) -> bool {
    let name = base_name(path).to_lowercase();
    frontend::by_extension(path).is_none()
        && ABOUT_THE_WORK.contains(&name.split('.').next().unwrap_or_default())
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Gives the program and a note on what was passed over, or else why a person must look.
pub fn choose(files: Vec<File>, rules: &Rules) -> Result<(File, String), String> {
    let (mut ranked, mut passed_over) = (Vec::new(), Vec::new());
    for mut file in unpack_all(files)? {
        if file.is_typed
            && let Ok(page) = Source::new("", &file.bytes)
        {
            file.bytes = typed_text(page.text()).into_bytes();
        }
        match rank(&file, rules) {
            Ok(rank) => ranked.push((rank, file)),
            Err(reason) => passed_over.push(format!("{} ({reason})", quoted(&file))),
        }
    }
    let Some(best) = ranked.iter().map(|&(rank, _)| rank).min() else {
        if passed_over.is_empty() {
            return Err("nothing was handed in".into());
        }
        return Err(format!("no program was found, only {}", listed(&passed_over)));
    };
    let (rivals, lesser): (Vec<_>, Vec<_>) =
        ranked.into_iter().partition(|&(rank, _)| rank == best);
    let mut rivals: Vec<File> = rivals.into_iter().map(|(_, file)| file).collect();
    let Some(winner) = only_or_latest(&rivals, rules) else {
        let names: Vec<_> = rivals.iter().map(quoted).collect();
        let hint = if are_by_several_students(&rivals) {
            "; if this is a whole class, put `--class` before it"
        } else {
            ""
        };
        return Err(format!("more than one file could be the program: {}{hint}", listed(&names)));
    };
    let program = rivals.remove(winner);
    let others: Vec<_> =
        rivals.iter().chain(lesser.iter().map(|(_, file)| file)).map(quoted).collect();
    Ok((
        program,
        if others.is_empty() { String::new() } else { format!("passed over {}", listed(&others)) },
    ))
}

/// Fails with what the file is instead.
fn rank(file: &File, rules: &Rules) -> Result<Rank, String> {
    if let Some(trouble) = &file.trouble {
        return Err(trouble.clone());
    }
    let source = Source::new(&file.name, &file.bytes).map_err(|_| "not plain text")?;
    let (extension, named) = (extension(&file.name), frontend::by_extension(&file.name));
    let is_asked_for =
        |name: &str| rules.file.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(base_name(name)));
    let wanted = rules.dialect.language.map(frontend::Language::extension);
    if source.text().trim().is_empty() {
        Err("empty".into())
    } else if is_asked_for(&file.name)
        || earlier_name(&file.name).is_some_and(|(name, _)| is_asked_for(&name))
    {
        Ok(Rank::AskedFor)
    } else if named.is_some() && wanted.is_none_or(|wanted| wanted == extension) {
        Ok(Rank::OwnExtension)
    } else if DATA.contains(&&*extension) {
        Err("data".into())
    } else if extension == "html" && !file.is_typed {
        Err("a web page or a link".into())
    } else {
        let may_only_quote =
            is_about_the_work(&file.name) || OTHER_LANGUAGES.contains(&&*extension);
        match errors_in(&source, &rules.dialect) {
            Some(0) if may_only_quote => Ok(Rank::Quotes),
            Some(errors) if !may_only_quote && 2 * errors < lines_in(&source) => {
                Ok(Rank::ReadsAsProgram)
            }
            _ => Err("its text is no program".into()),
        }
    }
}

fn lines_in(source: &Source) -> usize {
    source.lines().filter(|line| !line.code().is_empty()).count()
}

/// On how many lines, or `None` if it is no program at all.
fn errors_in(source: &Source, dialect: &Dialect) -> Option<usize> {
    match parse(source, dialect) {
        Ok(parsed) => parsed.ast.is_more_than_data().then_some(0),
        Err(rejected) => {
            let errors = rejected.diagnostics().iter().filter(|message| message.is_error());
            Some(errors.map(|error| error.line()).collect::<Option<BTreeSet<_>>>()?.len())
        }
    }
}

/// The index of the one that counts, if they are all copies or later uploads of one file.
fn only_or_latest(rivals: &[File], rules: &Rules) -> Option<usize> {
    if rivals.iter().all(|file| file.bytes == rivals[0].bytes) {
        return Some(0);
    }
    // A later upload of an archive changes the archive's name, not those in it.
    let upload = |file: &File| {
        let end = file.name.find(".zip/").map_or(file.name.len(), |start| start + ".zip".len());
        let (outer, inner) = file.name.split_at(end);
        let (name, number) = earlier_name(outer).unwrap_or((outer.to_owned(), 0));
        (name + inner, number)
    };
    let uploads: Vec<(String, u32)> = rivals.iter().map(upload).collect();
    let numbers: BTreeSet<u32> = uploads.iter().map(|&(_, number)| number).collect();
    let first_name = &uploads[0].0;
    // `part-1` and `part-2`, with no `part`, are more likely two programs.
    let is_known = numbers.contains(&0) || rules.file.as_deref() == Some(base_name(first_name));
    let is_one_series =
        uploads.iter().all(|(name, _)| name == first_name) && numbers.len() == uploads.len();
    uploads
        .iter()
        .position(|(_, number)| is_known && is_one_series && Some(number) == numbers.last())
}

/// Whether they are named as in a download from Canvas or Moodle, and not all for one student.
fn are_by_several_students(files: &[File]) -> bool {
    let owner = |file: &File| {
        let mut names = file.name.split('/');
        names.find_map(|name| naming::moodle(name).or_else(|| naming::canvas(name)))?.student.id
    };
    files.iter().filter_map(owner).collect::<BTreeSet<_>>().len() > 1
}

fn quoted(file: &File) -> String {
    format!("`{}`", printable(&file.name, 100))
}

fn listed(items: &[String]) -> String {
    const SHOWN: usize = 5;
    let more = (items.len() > SHOWN).then(|| format!("{} more", items.len() - SHOWN));
    items.iter().take(SHOWN).cloned().chain(more).collect::<Vec<_>>().join(", ")
}
