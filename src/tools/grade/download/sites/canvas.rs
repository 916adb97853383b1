//! Canvas: `<name>_[LATE_]<id>_<file id>_<file>`, or with `text.html` or `link.html` for the last two.
//!
//! A student's own name for a file may have numbers in it too. As Canvas itself does, this takes the
//! first two numbers for the ids.

use std::collections::{BTreeSet, HashSet};

use super::Label;
use crate::source::is_digits;
use crate::tools::grade::download::entry::Form;
use crate::tools::grade::download::student::Student;

pub fn label(path: &str) -> Option<Label> {
    let parts: Vec<&str> = path.split('_').collect();
    // Anonymous grading writes `[LATE_]anon_<id>`, and such an id may have letters.
    let at_id = match parts[..] {
        ["LATE", "anon", ..] => 2,
        ["anon", id, ..] if id != "LATE" => 1,
        _ => (1..parts.len()).find(|&index| is_digits(parts[index]))?,
    };
    let at_file = match parts.get(at_id + 1..)? {
        ["text.html" | "link.html"] => at_id + 1,
        [file_id, _, ..] if is_digits(file_id) => at_id + 2,
        _ => return None,
    };
    let site_part = parts[..at_file].join("_");
    if site_part.contains('/') {
        return None;
    }

    let before_id = parts[..at_id].join("_");
    let late_name = without_late_mark(&before_id);
    let mut student = Student::new(late_name.unwrap_or(&before_id), Some(parts[at_id]));
    student.is_late = late_name.is_some();
    let is_upload = at_file == at_id + 2;
    // Canvas finds whom to give a file back to by the id of a file that they uploaded.
    if is_upload {
        student.return_address = Some(site_part + "_");
    }
    let mut label = Label::new(student, &parts[at_file..].join("_"));
    if !is_upload && label.file == "text.html" {
        label.form = Form::Typed;
    }
    Some(label)
}

fn without_late_mark(name: &str) -> Option<&str> {
    if name == "LATE_anon" {
        return Some("anon");
    }
    ["_LATE", "_late", "-late"].iter().find_map(|mark| name.strip_suffix(mark))
}

/// How many of the names can be Canvas's. It gives no two files one id, and no student two files of one name.
pub fn evidence(names: &BTreeSet<&str>) -> usize {
    let mut file_ids = HashSet::new();
    let mut files = HashSet::new();
    for label in names.iter().filter_map(|name| label(name)) {
        let file_id = match &label.student.return_address {
            Some(address) => address.rsplit('_').nth(1).unwrap_or_default().to_owned(),
            None => label.owner.clone(),
        };
        file_ids.insert(file_id);
        files.insert((label.owner, label.file));
    }
    file_ids.len().min(files.len())
}
