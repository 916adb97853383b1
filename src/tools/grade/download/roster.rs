//! Sorts the files of a download by student.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::entry::{Entry, Form, PassedOver, clutter_in};
use super::kind::{self, Kind, is_nobodys};
use super::names::top_name;
use super::sites::{Attempt, Label, blackboard, gradescope};
use super::student::Student;
use crate::frontend::Named;
use crate::source::{MAX_BYTES, plain_text};
use crate::tools::grade::cases::natural_order;

/// Gradescope's list of submitters also holds the results of every attempt.
const MOST_METADATA_BYTES: u64 = 256 << 20;

pub struct Roster<Place> {
    pub kind: Kind,
    /// In the order of the students' names.
    pub works: Vec<Work<Place>>,
    /// The files that are nobody's.
    pub left_out: Vec<PassedOver>,
}

/// What one student handed in.
#[derive(Clone)]
pub struct Work<Place> {
    pub student: Student,
    /// Under the student's own names for them.
    pub entries: Vec<Entry<Place>>,
    /// Why a person must look, whatever the files hold.
    pub doubt: Option<&'static str>,
}

type Reader<'a, Place> = &'a dyn Fn(&Place) -> Result<Vec<u8>, String>;

impl<Place: Clone> Roster<Place> {
    /// The kind is recognised, unless it is `named`. Two of the sites keep students' names in files, which
    /// is what `read` is for.
    pub fn of(
        entries: Vec<Entry<Place>>,
        named: Option<Kind>,
        is_archive: bool,
        read: Reader<Place>,
    ) -> Result<Self, String> {
        let relevant = entries.iter().filter(|entry| entry.irrelevance.is_none());
        let paths: Vec<&str> = relevant.map(|entry| &*entry.path).collect();
        let (kind, wrapper) = kind::recognise(&paths, named, is_archive);
        let wrapper = wrapper.to_owned();

        let mut by_owner = BTreeMap::<String, Vec<(Label, Entry<Place>)>>::new();
        let mut left_out = Vec::new();
        let mut already_left_out = HashSet::new();
        let mut submitters = HashMap::new();
        for entry in entries {
            if wrapper.starts_with(&entry.path) || entry.path == "/" {
                continue;
            }
            let path = entry.path.strip_prefix(&wrapper).unwrap_or(&entry.path);
            if kind == Kind::Gradescope && path == gradescope::METADATA {
                submitters = read_submitters(&entry, read)?;
            }
            match label_of(path, entry.irrelevance, kind) {
                Ok(label) => by_owner.entry(label.owner.clone()).or_default().push((label, entry)),
                Err(reason) if already_left_out.insert(top_name(path).to_owned()) => {
                    left_out.push(PassedOver::new(top_name(path), &reason));
                }
                Err(_) => {}
            }
        }

        let mut works = Vec::new();
        for files in by_owner.into_values() {
            let mut work = Work::of(files);
            if kind == Kind::Blackboard {
                work.take_name_from_receipt(read);
            }
            match submitters.remove(&work.student.name) {
                Some(students) if !students.is_empty() => {
                    for student in students {
                        works.push(Work { student, ..work.clone() });
                    }
                }
                _ => works.push(work),
            }
        }
        // These have a submission with no folder.
        for student in submitters.into_values().flatten() {
            works.push(Work { student, entries: Vec::new(), doubt: None });
        }
        works.sort_by(|one, other| {
            natural_order(&one.student.to_string(), &other.student.to_string())
        });
        Ok(Self { kind, works, left_out })
    }
}

/// Fails with the reason why the file is nobody's.
fn label_of(path: &str, irrelevance: Option<&str>, kind: Kind) -> Result<Label, String> {
    let name = top_name(path);
    if let Some(reason) = irrelevance
        && name == path
    {
        return Err(reason.into());
    }
    let label = kind.label(path);
    // A student's name can start with a full stop, and the site's rule then shows that it is a name.
    let is_by_site = kind != Kind::Plain && label.is_some() && !name.starts_with("._");
    if clutter_in(name).is_some() && !is_by_site {
        return Err(PassedOver::CLUTTER.into());
    }
    match label {
        Some(label) if is_by_site || !is_nobodys(name) => Ok(label),
        _ if is_nobodys(name) => Err("about the work, and no student's".into()),
        _ => Err(format!("its name does not fit {}", kind.about())),
    }
}

fn read_submitters<Place>(
    metadata: &Entry<Place>,
    read: Reader<Place>,
) -> Result<HashMap<String, Vec<Student>>, String> {
    let in_metadata = |cause| format!("in `{}`, {cause}", gradescope::METADATA);
    if metadata.size > MOST_METADATA_BYTES {
        return Err(in_metadata(format!(
            "there is more than the limit of {} MiB",
            MOST_METADATA_BYTES >> 20
        )));
    }
    let bytes = read(&metadata.place).map_err(in_metadata)?;
    let text = String::from_utf8_lossy(&bytes);
    gradescope::submitters(text.trim_start_matches('\u{feff}')).map_err(in_metadata)
}

impl<Place> Work<Place> {
    /// `files` all have one owner, and there is at least one.
    fn of(files: Vec<(Label, Entry<Place>)>) -> Self {
        let attempts: BTreeSet<Attempt> =
            files.iter().filter_map(|(label, _)| label.attempt.clone()).collect();
        let latest = attempts.last().cloned();
        let mut work =
            Self { student: files[0].0.student.clone(), entries: Vec::new(), doubt: None };
        if attempts.len() > 1 && matches!(latest, Some(Attempt::Unreadable(_))) {
            work.doubt = Some(
                "there are several attempts, and toycc cannot read their times to find the latest",
            );
        }
        for (label, mut entry) in files {
            work.student.is_late |= label.student.is_late;
            work.student.return_address =
                work.student.return_address.or(label.student.return_address);
            if label.file.is_empty() {
                continue;
            }
            entry.form = label.form;
            if label.attempt != latest {
                entry.irrelevance = Some("of an earlier attempt");
            } else {
                entry.path = label.file;
            }
            work.entries.push(entry);
        }
        work
    }

    /// Without a receipt, the student keeps the name on their files: the title and their login.
    fn take_name_from_receipt(&mut self, read: Reader<Place>) {
        for entry in &self.entries {
            if entry.form == Form::Receipt
                && entry.size <= MAX_BYTES as u64
                && let Ok(bytes) = read(&entry.place)
                && let Ok(receipt) = plain_text(&bytes)
                && let Some(student) = blackboard::student_on(&receipt, &self.student.name)
            {
                self.student = student;
                return;
            }
        }
    }
}
