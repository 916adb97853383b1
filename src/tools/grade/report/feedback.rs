//! A file for each student, named for a person to hand back or for the site to.

use std::collections::HashSet;

use super::{Reader, Report};
use crate::tools::grade::download::Student;

/// In bytes. Most systems allow 255.
const LONGEST_STEM: usize = 120;

impl Report {
    /// A file's name and its text, for each student.
    pub fn feedback(&self) -> Vec<(String, String)> {
        let mut taken = HashSet::new();
        let mut files = Vec::new();
        for sheet in &self.sheets {
            let stem = stem_for(&sheet.student);
            let mut name = format!("{stem}_feedback.txt");
            let mut copy = 1;
            while !taken.insert(name.to_lowercase()) {
                copy += 1;
                name = format!("{stem}_{copy}_feedback.txt");
            }
            files.push((name, self.sheet_text(sheet, Reader::Student)));
        }
        files
    }

    /// The same, under the names by which Canvas or Moodle hands files back. Also gives what the teacher
    /// must be told of the students whom the site cannot reach so.
    pub fn feedback_for_site(&self) -> (Vec<(String, String)>, String) {
        let mut files = Vec::new();
        let mut notes = String::new();
        for sheet in &self.sheets {
            match &sheet.student.return_address {
                Some(address) => files.push((
                    format!("{address}feedback.txt"),
                    self.sheet_text(sheet, Reader::Student),
                )),
                None => notes += &format!("  {}\n", sheet.student),
            }
        }
        if !notes.is_empty() {
            notes.insert_str(0, "The site takes no feedback in bulk for these, so hand theirs back from `--feedback DIR`:\n");
        }
        (files, notes)
    }
}

/// The name came from an archive, so only its letters and digits are trusted.
fn stem_for(student: &Student) -> String {
    let shown = student.to_string();
    let words: Vec<&str> =
        shown.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let whole = words.join("_");
    whole[..whole.floor_char_boundary(LONGEST_STEM)].to_owned()
}
