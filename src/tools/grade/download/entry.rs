//! What a folder or an archive lists.

use std::fmt;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::frontend::by_extension;
use crate::source::printable;

/// A file that has been listed but not yet read. `Place` is where it is, on a disk or in an archive.
#[derive(Clone)]
pub struct Entry<Place> {
    /// With `/` between the names, and at the end of a folder's.
    pub path: String,
    pub size: u64,
    pub place: Place,
    pub form: Form,
    /// Why there is no need to read it, if there is none.
    pub irrelevance: Option<&'static str>,
}

/// How a file holds what the student handed in.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Form {
    Uploaded,
    /// Text that was typed into the site, which keeps it as a web page.
    Typed,
    /// Blackboard's record of an attempt, which has any text that was typed.
    Receipt,
}

impl<Place> Entry<Place> {
    pub fn new(path: &str, size: u64, place: Place) -> Self {
        let names = path.split('/').filter(|name| !matches!(*name, "" | "." | ".."));
        // macOS keeps an accent apart from its letter, and the sites do not.
        let mut tidy: String = names.collect::<Vec<_>>().join("/").nfc().collect();
        if path.ends_with('/') {
            tidy.push('/');
        }
        let path = printable(&tidy, usize::MAX);
        Self { path, size, place, form: Form::Uploaded, irrelevance: None }
    }

    pub fn is_folder(&self) -> bool {
        self.path.ends_with('/')
    }
}

/// A file that was not taken as a program.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct PassedOver {
    pub file: String,
    pub reason: String,
    /// It could not be read, so it may be the program for all that toycc knows.
    #[serde(rename = "unread")]
    pub is_unread: bool,
}

impl PassedOver {
    pub const CLUTTER: &str = "left by a system or a tool";
    pub const POSSIBLE: &str = "it may be the program";

    pub fn new(file: &str, reason: &str) -> Self {
        Self { file: file.to_owned(), reason: reason.to_owned(), is_unread: false }
    }
}

impl fmt::Display for PassedOver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`{}` ({})", printable(&self.file, 200), self.reason)
    }
}

/// The start of the path, up to the first file or folder that a system or a tool leaves unasked.
pub fn clutter_in(path: &str) -> Option<&str> {
    const CLUTTER: [&str; 4] = ["__MACOSX/", "node_modules/", "Thumbs.db", "desktop.ini"];
    let mut end = 0;
    for name in path.split_inclusive('/') {
        end += name.len();
        // A site writes a full stop for a student who has only one name: `. Student`.
        let is_hidden =
            name.strip_prefix('.').is_some_and(|it| it.starts_with(char::is_alphanumeric));
        let is_program = !name.ends_with('/') && by_extension(&format!("name{name}")).is_some();
        let is_copy = name.starts_with("._") || name.starts_with("~$") || name.ends_with('~');
        if is_hidden && !is_program || is_copy || CLUTTER.contains(&name) {
            return Some(&path[..end]);
        }
    }
    None
}

#[test]
fn clutter_is_told_from_work() {
    assert_eq!(clutter_in("a/.git/objects/1"), Some("a/.git/"));
    assert_eq!(clutter_in("a/._p.sml"), Some("a/._p.sml"));
    assert_eq!([". Student/p.sml", "a/.p.sml", "a/.sml"].map(clutter_in), [None; 3]);
}
