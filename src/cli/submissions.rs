//! Lists the students' work in a folder or an archive. A submission's files are read only when its turn comes.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::failure::Failure;
use super::files;
use crate::frontend::{self, Named};
use crate::source::{MAX_BYTES, counted};
use crate::tools::check::{Checked, Strictness};
use crate::tools::grade::download::{
    Archive, Entry, Kind, PassedOver, Roster, Student, Work, legacy_name,
};
use crate::tools::grade::examine::Job;
use crate::tools::grade::rules::Rules;
use crate::tools::grade::work::{File, read_all, read_program};

/// These two are for a whole class.
const MOST_DOWNLOAD_BYTES: usize = 2 << 30;
const MOST_ENTRIES: usize = 1_000_000;
/// Of folders in folders.
const DEEPEST: usize = 20;
/// Of the files that are nobody's for one reason. A report in JSON has them all.
const LEFT_OUT_SHOWN: usize = 10;

pub struct Submission {
    pub student: Student,
    /// It is one file, which the teacher has named as a program.
    is_named: bool,
    /// Fails if they are beyond the limits.
    read: Box<dyn Fn() -> Result<Vec<File>, String> + Sync>,
}

#[derive(Default)]
pub struct Class {
    pub kind: Kind,
    pub submissions: Vec<Submission>,
    /// The files that are nobody's.
    pub left_out: Vec<PassedOver>,
}

impl Submission {
    /// One student's file, folder or zip. A folder may also hold the teacher's `own` files.
    pub fn at(path: &Path, own: &[&Path]) -> Self {
        let student = Student::new(&files::name(path), None);
        if path.is_dir() {
            let entries = entries_in(path, own);
            let read = move || read_all(entries.as_ref().map_err(String::clone)?, read_file);
            return Self { student, is_named: false, read: Box::new(read) };
        }
        let is_archive =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
        let path = path.to_owned();
        let read = move || {
            let content = if path.exists() && !path.is_file() {
                Err("this is a pipe or a device, not a file".into())
            } else {
                let most = if is_archive { 4 * MAX_BYTES } else { MAX_BYTES };
                files::read_at_most(&path, most).map_err(|error| error.to_string())
            };
            Ok(vec![File::new(files::name(&path), content)])
        };
        Self { student, is_named: !is_archive, read: Box::new(read) }
    }

    /// Reads the files. Fails with the reason why a person must look instead.
    pub fn job(&self, kind: Kind, first_case: usize) -> Result<Job, String> {
        Ok(Job { files: (self.read)()?, kind, is_named: self.is_named, first_case })
    }
}

impl Class {
    /// Its kind is recognised, unless one is `named`. A folder may also hold the teacher's `own` files.
    pub fn read(path: &Path, named: Option<Kind>, own: &[&Path]) -> Result<Self, Failure> {
        let unreadable = |cause| {
            Failure::new(format!("cannot read the class in `{}`: {cause}", files::name(path)))
        };
        let class = if path.is_dir() {
            Self::of(entries_in(path, own).map_err(unreadable)?, named, false, read_file)
        } else {
            let bytes = files::read_at_most(path, MOST_DOWNLOAD_BYTES)?;
            let (archive, entries) = Archive::open(bytes, MOST_ENTRIES).map_err(unreadable)?;
            Self::of(entries, named, true, move |member| archive.read(member))
        };
        let class = class.map_err(unreadable)?;
        match named {
            _ if !class.submissions.is_empty() => Ok(class),
            Some(kind) if kind != Kind::Plain => {
                Err(unreadable(format!("no name in it fits {}", kind.about())))
            }
            _ => Err(unreadable("there is no student's work in it".into())),
        }
    }

    fn of<Place: Clone + Sync + 'static>(
        entries: Vec<Entry<Place>>,
        named: Option<Kind>,
        is_archive: bool,
        read: impl Fn(&Place) -> Result<Vec<u8>, String> + Send + Sync + 'static,
    ) -> Result<Self, String> {
        let Roster { kind, works, left_out } = Roster::of(entries, named, is_archive, &read)?;
        let read = Arc::new(read);
        let mut submissions = Vec::new();
        for Work { student, entries, doubt } in works {
            let read = read.clone();
            let read_own = move || match doubt {
                Some(doubt) => Err(doubt.to_owned()),
                None => read_all(&entries, &*read),
            };
            submissions.push(Submission { student, is_named: false, read: Box::new(read_own) });
        }
        Ok(Self { kind, submissions, left_out })
    }

    /// How the download at `path` has been understood, for standard error.
    pub fn summary(&self, path: &Path) -> String {
        let count = counted(
            self.submissions.len(),
            if self.kind == Kind::MoodleGroups { "group" } else { "student" },
        );
        let mut text = format!(
            "note: `{}` is read as {} ({count}); `--kind` names another\n",
            files::name(path),
            self.kind.about()
        );
        let mut left_out: Vec<&PassedOver> = self.left_out.iter().collect();
        left_out.sort_by_key(|file| &file.reason);
        for alike in left_out.chunk_by(|one, other| one.reason == other.reason) {
            for file in alike.iter().take(LEFT_OUT_SHOWN) {
                text += &format!("note: passed over {file}\n");
            }
            if alike.len() > LEFT_OUT_SHOWN {
                text += &format!(
                    "note: passed over {} more for that reason\n",
                    alike.len() - LEFT_OUT_SHOWN
                );
            }
        }
        text
    }
}

/// Reads a program that the teacher has named. It need not be in the students' language, if its
/// extension names another.
pub fn read_named(path: &Path, rules: &Rules, strictness: Strictness) -> Checked {
    let name = files::name(path);
    let source = files::read_source(path);
    match frontend::by_extension(&name) {
        Some(other) if !rules.allows(other) => {
            Checked::of(name, source, &rules.dialect_of(Some(other)), strictness)
        }
        _ => read_program(&name, source, rules).under(strictness),
    }
}

/// Everything in the folder. No link is followed, so that a student cannot hand in the reference.
fn entries_in(top: &Path, own: &[&Path]) -> Result<Vec<Entry<PathBuf>>, String> {
    let top = fs::canonicalize(top).map_err(|error| files::plainly(&error))?;
    fs::read_dir(&top).map_err(|error| files::plainly(&error))?;
    let own: Vec<PathBuf> = own.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    let mut entries = Vec::new();
    let mut folders = vec![(top, String::new())];
    while let Some((folder, prefix)) = folders.pop() {
        let listing = match fs::read_dir(&folder) {
            Ok(listing) if prefix.matches('/').count() <= DEEPEST => listing,
            // It stands as a file that cannot be read, and spoils nobody else's mark.
            _ => {
                entries.push(Entry::new(&format!("{prefix}*"), 0, folder));
                continue;
            }
        };
        for found in listing.flatten() {
            let about = found.metadata().ok();
            let is_folder = about.as_ref().is_some_and(fs::Metadata::is_dir);
            let name = legacy_name(found.file_name().as_encoded_bytes());
            let path = format!("{prefix}{name}{}", if is_folder { "/" } else { "" });
            let mut entry = Entry::new(&path, about.map_or(0, |about| about.len()), found.path());
            if own.contains(&entry.place) {
                entry.irrelevance = Some("named on the command line");
            } else if is_folder && name != ".git" && name != "node_modules" {
                folders.push((found.path(), path));
            }
            entries.push(entry);
        }
        if entries.len() > MOST_ENTRIES {
            return Err(format!("it holds more than the limit of {MOST_ENTRIES} files"));
        }
    }
    entries.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(entries)
}

fn read_file(path: &impl AsRef<Path>) -> Result<Vec<u8>, String> {
    let about = fs::symlink_metadata(path).map_err(|error| files::plainly(&error))?;
    if about.is_dir() {
        return Err("a folder that cannot be listed, or lies too deep".into());
    }
    if !about.is_file() {
        return Err("a link or a device, not a file".into());
    }
    fs::read(path).map_err(|error| files::plainly(&error))
}
