//! Sorts the files of a download by student.

use std::collections::{HashMap, HashSet};

use super::choose::is_about_the_work;
use super::entry::Entry;
use super::files::is_clutter;
use super::naming::{self, Label, Student};
use crate::tools::grade::cases::natural_order;

pub struct Roster<Place> {
    /// In the order of their names, each with their files under their own names for them.
    pub students: Vec<(Student, Vec<Entry<Place>>)>,
    /// Files beside the students' that are nobody's program.
    pub left_out: Vec<String>,
}

impl<Place> Roster<Place> {
    /// An archive that was made from a folder has that folder around everything.
    pub fn of(mut entries: Vec<Entry<Place>>, is_archive: bool) -> Self {
        entries.retain(|entry| !is_clutter(&entry.path));
        while let Some(wrapper) = wrapper(&entries, is_archive) {
            entries
                .iter_mut()
                .for_each(|entry| _ = entry.path.drain(..wrapper.min(entry.path.len())));
        }
        entries.retain(|entry| !entry.path.trim_matches('/').is_empty());

        // A few names could look like Canvas's by chance, but not most of them.
        let files = || entries.iter().filter(|entry| !entry.path.ends_with('/'));
        let is_canvas = 2 * files().filter(|entry| naming::canvas(&entry.path).is_some()).count()
            > files().count();
        let stems: HashSet<String> =
            entries.iter().map(|entry| top_stem(&entry.path).to_owned()).collect();

        let mut roster = Self { students: Vec::new(), left_out: Vec::new() };
        let mut indices = HashMap::new();
        for entry in entries {
            let by_site = naming::moodle(&entry.path)
                .or_else(|| naming::canvas(&entry.path).filter(|_| is_canvas));
            if by_site.is_none() && !entry.path.contains('/') && is_about_the_work(&entry.path) {
                roster.left_out.push(entry.path);
                continue;
            }
            let Label { student, file, is_typed } =
                by_site.unwrap_or_else(|| plain(&entry.path, &stems));
            // Some sites alter the name, so the id decides where there is one.
            let key = student.id.clone().ok_or_else(|| student.name.clone());
            let index = *indices.entry(key).or_insert_with(|| {
                roster.students.push((student.clone(), Vec::new()));
                roster.students.len() - 1
            });
            let (known, own) = &mut roster.students[index];
            known.is_late |= student.is_late;
            own.extend((!file.is_empty()).then_some(Entry { path: file, is_typed, ..entry }));
        }
        roster
            .students
            .sort_by(|(one, _), (other, _)| natural_order(&one.to_string(), &other.to_string()));
        roster
    }
}

/// The length of the name of a folder that holds everything, and is not itself a student's.
fn wrapper<Place>(entries: &[Entry<Place>], is_archive: bool) -> Option<usize> {
    let mut paths = entries.iter().map(|entry| &*entry.path).filter(|path| !path.is_empty());
    let first = paths.clone().next()?;
    let folder = &first[..=first.find('/')?];
    let insides: Vec<&str> =
        paths.by_ref().map(|path| path.strip_prefix(folder)).collect::<Option<_>>()?;
    let is_by_site = |path: &&str| naming::moodle(path).or_else(|| naming::canvas(path)).is_some();
    let owners: HashSet<&str> =
        insides.iter().map(|path| top_stem(path)).filter(|stem| !stem.is_empty()).collect();
    let holds_a_class = insides.iter().any(is_by_site) || is_archive && owners.len() > 1;
    (holds_a_class && naming::moodle(folder).is_none()).then_some(folder.len())
}

/// The name of the outermost folder, or else the file's name without its extension.
fn top_stem(path: &str) -> &str {
    let without_extension =
        || path.rsplit_once('.').map_or(path, |(stem, _)| stem.trim_end_matches(".tar"));
    path.split_once('/').map_or_else(without_extension, |(folder, _)| folder)
}

/// A file or a folder named for its student. `ada (1).sml` is Ada's too, if there is an `ada`.
fn plain(path: &str, stems: &HashSet<String>) -> Label {
    let stem = top_stem(path);
    let earlier = naming::earlier_name(&stem.replace('.', " "))
        .map(|(name, _)| stem[..name.len()].to_owned());
    let name = earlier.filter(|name| stems.contains(name)).unwrap_or_else(|| stem.to_owned());
    let file = path.split_once('/').map_or(path, |(_, inside)| inside).to_owned();
    Label { student: Student { name, ..Student::default() }, file, is_typed: false }
}
