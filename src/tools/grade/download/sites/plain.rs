//! No site at all: each file or folder is named for its student, and two names are two students.

use super::Label;
use crate::frontend::by_extension;
use crate::tools::grade::download::names::extension;
use crate::tools::grade::download::student::Student;

/// Besides those of our languages. Anything else after a full stop is part of a name, as in `ann.lee`.
const EXTENSIONS: [&str; 26] = [
    "7z", "asm", "bas", "basic", "bml", "dat", "doc", "docx", "gz", "htm", "html", "jpeg", "jpg",
    "md", "odt", "pages", "pdf", "png", "rar", "rtf", "s", "tar", "text", "tgz", "txt", "zip",
];

pub fn label(path: &str) -> Option<Label> {
    let (name, file) = path.split_once('/').unwrap_or_else(|| (without_extension(path), path));
    Some(Label::new(Student::new(name, None), file))
}

fn without_extension(name: &str) -> &str {
    let is_known = by_extension(name).is_some() || EXTENSIONS.contains(&&*extension(name));
    let stem = match name.rsplit_once('.') {
        Some((stem, _)) if is_known && !stem.is_empty() => stem,
        _ => return name,
    };
    // These have two: `ada.tar.gz`, and `ada.sml.txt`, which is how Notepad saves.
    let has_another = extension(stem) == "tar" || by_extension(stem).is_some();
    match stem.rsplit_once('.') {
        Some((shorter, _)) if has_another => shorter,
        _ => stem,
    }
}
