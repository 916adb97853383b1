//! Which rows of the gradebook a student of the download is.
//!
//! An id alone is not enough. Moodle numbers groups and participants alike from 1, and numbers the
//! participants afresh for each assignment. So the names must agree too, wherever both sides have one.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::row::{Row, without_decimals};
use crate::tools::grade::download::{Kind, Student};

/// A name of more words is compared in its own order only.
const MOST_WORDS: usize = 7;

/// The rows are indices into the gradebook's list.
pub enum Identity {
    /// One row, or for a group one for each member.
    Rows(Vec<usize>),
    Unknown,
    /// It could be any of these.
    Ambiguous(Vec<usize>),
    /// This row has the student's id, and somebody else's name.
    Disputed(usize),
}

/// The rows that have each key.
#[derive(Default)]
struct Lookup(HashMap<String, Vec<usize>>);

impl Lookup {
    fn add(&mut self, key: String, row: usize) {
        if key.is_empty() {
            return;
        }
        let rows = self.0.entry(key).or_default();
        if rows.last() != Some(&row) {
            rows.push(row);
        }
    }

    fn get(&self, key: &str) -> &[usize] {
        self.0.get(key).map_or(&[], Vec::as_slice)
    }
}

#[derive(Default)]
pub struct Register<'a> {
    rows: &'a [Row],
    by_id: Lookup,
    /// These two have all that a teacher might name a file by: in lower case, and [`squashed`].
    by_any_name: Lookup,
    by_any_squashed_name: Lookup,
    by_squashed_name: Lookup,
    by_squashed_group: Lookup,
}

impl<'a> Register<'a> {
    pub fn of(rows: &'a [Row]) -> Self {
        let mut register = Self { rows, ..Self::default() };
        for (index, row) in rows.iter().enumerate() {
            register.by_id.add(row.id.clone(), index);
            register.by_squashed_name.add(squashed(&row.name), index);
            for group in &row.groups {
                register.by_squashed_group.add(squashed(group), index);
            }
            for name in ids_of(row).into_iter().chain([&*row.name]) {
                register.by_any_name.add(name.to_lowercase(), index);
                // A browser's copy `ann (1)` is not the login `ann1`.
                if name == row.name || !name.contains(|it: char| it.is_ascii_digit()) {
                    register.by_any_squashed_name.add(squashed(name), index);
                }
            }
            if let Some((one, other)) = row.name.split_once(',').or(row.name.rsplit_once(' ')) {
                register.by_any_squashed_name.add(squashed(other) + &squashed(one), index);
            }
        }
        register
    }

    /// Whether more of the names are those of groups than of students.
    pub fn are_groups(&self, students: &[&Student]) -> bool {
        let count_in = |lookup: &Lookup| {
            students.iter().filter(|it| !lookup.get(&squashed(&it.name)).is_empty()).count()
        };
        count_in(&self.by_squashed_group) > count_in(&self.by_squashed_name)
    }

    pub fn identify(&self, student: &Student, kind: Kind) -> Identity {
        match (kind, &student.id) {
            (Kind::MoodleGroups, _) => self.members_of(&student.name),
            (Kind::Canvas | Kind::Moodle, Some(id)) => self.confirmed(self.by_id.get(id), student),
            (Kind::Blackboard | Kind::Gradescope, Some(id)) => {
                // Another site's id can only be a login or the school's number, and needs a name to go with it.
                let mut rows = self.by_any_name.get(&id.to_lowercase()).to_vec();
                if rows.is_empty() {
                    // A spreadsheet drops the zeros in front of a number.
                    rows = self.by_any_name.get(id.trim_start_matches('0')).to_vec();
                }
                rows.retain(|&row| !self.rows[row].name.is_empty());
                self.confirmed(&rows, student)
            }
            // Brightspace's number is in no other site's gradebook.
            (Kind::Brightspace, _) | (_, None) | (Kind::Plain, _) => {
                self.by_name_alone(&student.name)
            }
        }
    }

    fn by_name_alone(&self, name: &str) -> Identity {
        match self.by_any_name.get(&name.to_lowercase()) {
            [] => only(self.by_any_squashed_name.get(&squashed(name))),
            rows => only(rows),
        }
    }

    /// The one among `rows`, which have the student's id, that has their name too.
    fn confirmed(&self, rows: &[usize], student: &Student) -> Identity {
        let agreeing: Vec<usize> =
            rows.iter().copied().filter(|&row| self.agrees(row, &student.name)).collect();
        match rows.first() {
            Some(&row) if agreeing.is_empty() => Identity::Disputed(row),
            _ => only(&agreeing),
        }
    }

    fn agrees(&self, index: usize, name: &str) -> bool {
        let row = &self.rows[index];
        let mut name = squashed(name);
        if name == squashed(&row.name) {
            return true;
        }
        if !self.by_squashed_group.get(&name).is_empty() {
            return false;
        }
        if row.name.is_empty() {
            return true;
        }
        // Lee Kim is not Kim Lee, if the class has both.
        if !self.by_squashed_name.get(&name).is_empty() {
            return false;
        }
        // An older Moodle gives each member a copy of the group's work, with both names on it.
        if let Some(own) = row.groups.iter().find_map(|group| name.strip_prefix(&squashed(group))) {
            name = own.to_owned();
        }
        let is_anonymous = !name.is_empty() && name == squashed(&row.placeholder);
        let words: Vec<String> =
            row.name.split([' ', ',']).map(squashed).filter(|word| !word.is_empty()).collect();
        is_anonymous
            || name == words.concat()
            || words.len() <= MOST_WORDS && is_made_of(&name, &words)
    }

    /// A group's id is not in the worksheet, so its name must be that of exactly one group.
    fn members_of(&self, name: &str) -> Identity {
        let mut members = Vec::new();
        for &row in self.by_squashed_group.get(&squashed(name)) {
            let group =
                self.rows[row].groups.iter().find(|group| squashed(group) == squashed(name));
            members.extend(group.map(|group| (row, group)));
        }
        // `Team 1.1` is not `Team 11`.
        if members.iter().any(|(_, group)| as_in_a_download(group) == name) {
            members.retain(|(_, group)| as_in_a_download(group) == name);
        }
        match members.iter().map(|(_, group)| group).collect::<HashSet<_>>().len() {
            0 => Identity::Unknown,
            1 => Identity::Rows(members.into_iter().map(|(row, _)| row).collect()),
            _ => Identity::Ambiguous(members.into_iter().map(|(row, _)| row).collect()),
        }
    }
}

fn only(rows: &[usize]) -> Identity {
    match rows {
        [] => Identity::Unknown,
        [_] => Identity::Rows(rows.to_vec()),
        _ => Identity::Ambiguous(rows.to_vec()),
    }
}

/// The start of an email address counts as a login.
fn ids_of(row: &Row) -> Vec<&str> {
    let mut ids = vec![&*row.id];
    for id in &row.other_ids {
        ids.push(without_decimals(id));
        ids.extend(id.split_once('@').map(|(login, _)| login));
    }
    ids
}

/// Only the letters and digits, in lower case, since each site drops other characters from a file's name.
fn squashed(name: &str) -> String {
    let letters: String = name.to_lowercase().nfc().filter(|it| it.is_alphanumeric()).collect();
    letters.replace('ς', "σ")
}

/// Moodle keeps these characters out of a file's name.
fn as_in_a_download(group: &str) -> String {
    group
        .replace('_', " ")
        .replace(['&', '<', '>', '"', '`', '|', '\'', ':', '\\', '/'], "")
        .nfc()
        .collect()
}

/// Whether `name` is all the words, in some order. Sites differ on where a family name goes.
fn is_made_of(name: &str, words: &[String]) -> bool {
    for (index, word) in words.iter().enumerate() {
        let others = [&words[..index], &words[index + 1..]].concat();
        if name.strip_prefix(word).is_some_and(|rest| is_made_of(rest, &others)) {
            return true;
        }
    }
    name.is_empty() && words.is_empty()
}
