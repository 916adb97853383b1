//! What a folder or an archive lists.

use unicode_normalization::UnicodeNormalization;

use crate::source::printable;

/// A file that has been listed but not yet read. `Place` is where it is, on a disk or in an archive.
pub struct Entry<Place> {
    /// With `/` between the names, and at the end of a folder's.
    pub path: String,
    pub size: u64,
    pub place: Place,
    /// It is text that was typed into the site, which keeps it as a web page.
    pub is_typed: bool,
}

impl<Place> Entry<Place> {
    pub fn new(path: &str, size: u64, place: Place) -> Self {
        // macOS keeps an accent apart from its letter, and the sites do not.
        let names = path.split('/').filter(|name| !matches!(*name, "" | "." | ".."));
        let mut tidy: String = names.collect::<Vec<_>>().join("/").nfc().collect();
        tidy.extend(path.ends_with('/').then_some('/'));
        Self { path: printable(&tidy, usize::MAX), size, place, is_typed: false }
    }
}
