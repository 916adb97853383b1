//! Lists what is to be graded. A submission's files are read only when its turn comes.

use std::fs;
use std::path::{Path, PathBuf};

use super::Test;
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::runtime::host::Host;
use crate::source::MAX_BYTES;
use crate::tools::grade::class::{Archive, Entry, File, Roster, Student, is_clutter, read_all};

/// These two are for a whole class.
const MOST_DOWNLOAD_BYTES: usize = 2 << 30;
const MOST_ENTRIES: usize = 1_000_000;
/// Of folders in folders.
const DEEPEST: usize = 20;

type ReadFiles<'a> = Box<dyn Fn() -> Result<Vec<File>, String> + Sync + 'a>;

pub struct Submission<'a> {
    pub student: Student,
    /// It is one file, which the teacher has named as a program.
    pub is_named: bool,
    /// Fails if they are beyond the limits.
    pub read: ReadFiles<'a>,
}

impl Test {
    /// The bytes of the class's archive, if it is one.
    pub(super) fn download(&self) -> Result<Option<Vec<u8>>, Failure> {
        let archive = self.class.as_deref().filter(|path| !path.is_dir());
        Ok(archive.map(|path| files::read_at_most(path, MOST_DOWNLOAD_BYTES)).transpose()?)
    }

    pub(super) fn submissions<'a>(
        &'a self,
        download: Option<&'a [u8]>,
        terminal: &mut Terminal,
    ) -> Result<Vec<Submission<'a>>, Failure> {
        let Some(class) = &self.class else {
            return Ok(self.programs.iter().map(|path| self.one_submission(path)).collect());
        };
        let unreadable = |cause| {
            Failure::new(format!("cannot read the class in `{}`: {cause}", files::name(class)))
        };
        let (submissions, left_out) = match download {
            Some(bytes) => {
                let archive = Archive::open(bytes).map_err(unreadable)?;
                let roster = Roster::of(archive.entries(MOST_ENTRIES).map_err(unreadable)?, true);
                by_student(roster, move |member| archive.read(member))
            }
            None => by_student(
                Roster::of(self.entries_in(class).map_err(unreadable)?, false),
                read_file,
            ),
        };
        for name in left_out {
            terminal.report(&format!("note: `{name}` is taken to be nobody's program\n"));
        }
        if submissions.is_empty() {
            return Err(unreadable("there is no student's work in it".into()));
        }
        Ok(submissions)
    }

    fn one_submission<'a>(&'a self, path: &'a Path) -> Submission<'a> {
        let student = Student { name: files::name(path), ..Student::default() };
        let is_archive =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
        let read = move || {
            if path.is_dir() {
                return read_all(&self.entries_in(path)?, read_file);
            }
            let content = if path.exists() && !path.is_file() {
                Err("this is a pipe or a device, not a file".into())
            } else {
                let most = if is_archive { 4 * MAX_BYTES } else { MAX_BYTES };
                files::read_at_most(path, most).map_err(|error| error.to_string())
            };
            Ok(vec![File::new(files::name(path), content)])
        };
        Submission { student, is_named: !is_archive && !path.is_dir(), read: Box::new(read) }
    }

    /// Everything in the folder but clutter, and the teacher's own files. No link is followed, so that a
    /// student cannot hand in the reference.
    fn entries_in(&self, top: &Path) -> Result<Vec<Entry<PathBuf>>, String> {
        let own = [
            Some(&self.cases),
            self.reference.as_ref(),
            self.gradebook.as_ref(),
            self.feedback.as_ref(),
        ];
        let top = fs::canonicalize(top).map_err(|error| files::plainly(&error))?;
        let own: Vec<PathBuf> =
            own.into_iter().flatten().filter_map(|path| fs::canonicalize(path).ok()).collect();
        let (mut entries, mut folders) = (Vec::new(), vec![(top, String::new(), 0)]);
        while let Some((folder, prefix, depth)) = folders.pop() {
            // A student's folder that cannot be read is listed as empty, and spoils nobody else's mark.
            let Ok(listing) = fs::read_dir(&folder) else { continue };
            for found in listing.flatten() {
                let (path, name) =
                    (found.path(), format!("{prefix}{}", found.file_name().to_string_lossy()));
                let Ok(about) = found.metadata() else { continue };
                if is_clutter(&name) || own.contains(&path) {
                    continue;
                }
                let name = if about.is_dir() { name + "/" } else { name };
                entries.push(Entry::new(&name, about.len(), path.clone()));
                folders.extend((about.is_dir() && depth < DEEPEST).then_some((
                    path,
                    name,
                    depth + 1,
                )));
            }
            if entries.len() > MOST_ENTRIES {
                return Err(format!("it holds more than the limit of {MOST_ENTRIES} files"));
            }
        }
        entries.sort_by(|one, other| one.path.cmp(&other.path));
        Ok(entries)
    }
}

/// Gives the submissions, and the names of the files that are nobody's.
fn by_student<'a, Place: Sync + 'a>(
    roster: Roster<Place>,
    read: impl Fn(&Place) -> Result<Vec<u8>, String> + Send + Sync + 'a,
) -> (Vec<Submission<'a>>, Vec<String>) {
    let read = std::sync::Arc::new(read);
    let submission = |(student, entries): (Student, Vec<Entry<Place>>)| {
        let read = read.clone();
        Submission { student, is_named: false, read: Box::new(move || read_all(&entries, &*read)) }
    };
    (roster.students.into_iter().map(submission).collect(), roster.left_out)
}

fn read_file(path: &impl AsRef<Path>) -> Result<Vec<u8>, String> {
    if !fs::symlink_metadata(path).is_ok_and(|about| about.is_file()) {
        return Err("a link or a device, not a file".into());
    }
    fs::read(path).map_err(|error| files::plainly(&error))
}
