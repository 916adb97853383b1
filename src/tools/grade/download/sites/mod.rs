//! The rule by which each site names the files of a download.

pub mod blackboard;
pub mod brightspace;
pub mod canvas;
pub mod gradescope;
pub mod moodle;
pub mod plain;

use super::entry::Form;
use super::student::Student;

/// What the path of a file in a download says.
pub struct Label {
    /// The part of the path that tells one student's files from another's.
    pub owner: String,
    pub student: Student,
    /// The student's own name for it. Empty for their folder itself.
    pub file: String,
    pub form: Form,
    /// When it was handed in, if the site keeps every attempt.
    pub attempt: Option<Attempt>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Attempt {
    /// A later time sorts after an earlier one.
    At(String),
    /// The time as it is written, in another language's way. It may be the latest, so it sorts last.
    Unreadable(String),
}

impl Label {
    fn new(student: Student, file: &str) -> Self {
        let owner = format!("{}/{}", student.name, student.id.as_deref().unwrap_or_default());
        Self { owner, student, file: file.to_owned(), form: Form::Uploaded, attempt: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(rule: fn(&str) -> Option<Label>, rows: &[(&str, &str)]) {
        for &(path, expected) in rows {
            let shown = rule(path).map_or(String::new(), |label| {
                let late = if label.student.is_late { " late" } else { "" };
                let typed = if label.form == Form::Uploaded { "" } else { " typed" };
                let attempt = match label.attempt {
                    Some(Attempt::At(time)) => format!(" at {time}"),
                    Some(Attempt::Unreadable(_)) | None => String::new(),
                };
                format!("{}|{}{late}{typed}{attempt}", label.student, label.file)
            });
            assert_eq!(shown, expected, "{path}");
        }
    }

    #[test]
    fn canvas_names() {
        check(
            canvas::label,
            &[
                ("lastfirst_101_9001_main-1.sml", "lastfirst (101)|main-1.sml"),
                ("lastfirst_LATE_101_9001_my_file.sml", "lastfirst (101)|my_file.sml late"),
                ("last-first-late_101_9001_a.sml", "last-first (101)|a.sml late"),
                ("学生_7_8_900123457_1_a.sml", "学生 (7)|900123457_1_a.sml"),
                ("late_101_9001_a.sml", "late (101)|a.sml"),
                ("007_101_9001_a.sml", "007 (101)|a.sml"),
                ("lastfirst_101_text.html", "lastfirst (101)|text.html typed"),
                ("lastfirst_101_9001_text.html", "lastfirst (101)|text.html"),
                ("lastfirst_LATE_101_link.html", "lastfirst (101)|link.html late"),
                ("LATE_anon_a8Xz3_9001_a.sml", "anon (a8Xz3)|a.sml late"),
                ("anon_LATE_101_9001_a.sml", "anon (101)|a.sml late"),
                ("late", ""),
                ("hw_1.sml", ""),
                ("a/b_1_2_c.sml", ""),
            ],
        );
    }

    #[test]
    fn moodle_names() {
        check(
            moodle::label,
            &[
                ("Student A_12_assignsubmission_file/src/a.sml", "Student A (12)|src/a.sml"),
                ("Student A_12_assignsubmission_file_/a.sml", "Student A (12)|a.sml"),
                ("Student A_12_assignsubmission_file_my_a.sml", "Student A (12)|my_a.sml"),
                ("A_12_assignsubmission_onlinetext/texte.html", "A (12)|texte.html typed"),
                ("Default group_assignsubmission_file/", "Default group|"),
                ("a/B_12_assignsubmission_file/p.sml", ""),
            ],
        );
    }

    #[test]
    fn blackboard_names() {
        check(
            blackboard::label,
            &[
                ("L_a_attempt_2026-12-18-10-00-00_p_1.sml", "L_a|p_1.sml at 2026-12-18-10-00-00"),
                (
                    "L_attempt_a_attempt_2026-12-18-10-00-00.txt",
                    "L_attempt_a|receipt.txt typed at 2026-12-18-10-00-00",
                ),
                ("L_a_attempt_2.sml", ""),
            ],
        );
    }

    #[test]
    fn brightspace_names() {
        check(
            brightspace::label,
            &[
                (
                    "1-5 - A - B - Oct 9, 2025 234 PM/x/p.sml",
                    "A - B (1)|x/p.sml at 2025-10-09 14:34",
                ),
                (
                    "1-5 - A - Jan 10, 2026 1205 AM - p - 1.sml",
                    "A (1)|p - 1.sml at 2026-01-10 00:05",
                ),
                ("1-5 - A - 10 février 2026 1205/p.sml", "A (1)|p.sml"),
                ("2025-10 - notes.txt", ""),
            ],
        );
    }
}
