//! Reads what one student handed in, within limits that only a mistake or an attack would meet.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::source::MAX_BYTES;
use crate::tools::grade::cases::as_base64;
use crate::tools::grade::download::{Archive, Entry, Form, PassedOver, clutter_in, extension};

/// These three are for each student, and count what is in their archives too.
const MOST_FILES: usize = 2000;
const MOST_BYTES: u64 = 64 << 20;
const DEEPEST_ARCHIVE: usize = 3;

/// Files that are not plain text, and so are not read at all.
const NOT_TEXT: [(&str, &[&str]); 5] = [
    ("a word processor's document", &["doc", "docx", "odt", "pages", "rtf"]),
    ("a PDF document", &["pdf"]),
    (
        "a picture or a recording",
        &["bmp", "gif", "heic", "jpeg", "jpg", "mov", "mp4", "png", "webp"],
    ),
    ("an archive that toycc does not open", &["7z", "bz2", "gz", "jar", "rar", "tar", "tgz", "xz"]),
    ("a binary file", &["class", "dll", "exe", "o", "obj", "pptx", "pyc", "xls", "xlsx"]),
];

#[derive(Serialize, Deserialize)]
pub struct File {
    pub name: String,
    pub content: Content,
    pub form: Form,
}

#[derive(Serialize, Deserialize)]
pub enum Content {
    Bytes(#[serde(with = "as_base64")] Vec<u8>),
    /// Why it could not be read.
    Unreadable(String),
    /// Why there was no need to read it.
    Irrelevant(String),
}

impl File {
    pub fn new(name: String, read: Result<Vec<u8>, String>) -> Self {
        Self {
            name,
            content: read.map_or_else(Content::Unreadable, Content::Bytes),
            form: Form::Uploaded,
        }
    }

    fn irrelevant(name: &str, reason: &str) -> Self {
        Self {
            name: name.to_owned(),
            content: Content::Irrelevant(reason.to_owned()),
            form: Form::Uploaded,
        }
    }
}

/// What is left of a student's limits.
struct Allowance {
    files: usize,
    bytes: u64,
}

impl Allowance {
    const WHOLE: Self = Self { files: MOST_FILES, bytes: MOST_BYTES };

    /// Fails if a limit on the whole is met. A file that cannot be read only says why.
    fn read<Place>(
        &mut self,
        entries: &[Entry<Place>],
        read: impl Fn(&Place) -> Result<Vec<u8>, String>,
    ) -> Result<Vec<File>, String> {
        let mut files = Vec::new();
        // A folder of clutter counts as one file, whatever it holds.
        let mut clutter_seen = HashSet::new();
        for entry in entries {
            let file = match (entry.irrelevance, clutter_in(&entry.path)) {
                (Some(reason), _) => File::irrelevant(&entry.path, reason),
                (None, Some(clutter)) if clutter_seen.insert(clutter) => {
                    File::irrelevant(clutter, PassedOver::CLUTTER)
                }
                (None, None) if !entry.is_folder() => self.read_one(entry, &read)?,
                (None, _) => continue,
            };
            if self.files == 0 {
                return Err(format!("there are more than the limit of {MOST_FILES} files"));
            }
            self.files -= 1;
            files.push(file);
        }
        Ok(files)
    }

    fn read_one<Place>(
        &mut self,
        entry: &Entry<Place>,
        read: impl Fn(&Place) -> Result<Vec<u8>, String>,
    ) -> Result<File, String> {
        let extension = extension(&entry.path);
        let content =
            match NOT_TEXT.iter().find(|(_, extensions)| extensions.contains(&&*extension)) {
                Some(&(what, _)) => Err(what.to_owned()),
                None if entry.size > MAX_BYTES as u64 && extension != "zip" => {
                    Err(format!("larger than the limit of {} MiB", MAX_BYTES >> 20))
                }
                None if entry.size > self.bytes => {
                    return Err(format!(
                        "the files come to more than the limit of {} MiB",
                        MOST_BYTES >> 20
                    ));
                }
                None => {
                    self.bytes -= entry.size;
                    read(&entry.place)
                }
            };
        Ok(File { form: entry.form, ..File::new(entry.path.clone(), content) })
    }

    /// `depth` is how many archives of the student's own the files are in.
    fn unpack(&mut self, files: Vec<File>, depth: usize) -> Result<Vec<File>, String> {
        let mut unpacked = Vec::new();
        for file in files {
            let bytes = match &file.content {
                Content::Bytes(bytes) if extension(&file.name) == "zip" => bytes,
                _ => {
                    unpacked.push(file);
                    continue;
                }
            };
            if depth == DEEPEST_ARCHIVE {
                return Err(format!(
                    "archives lie in archives more than the limit of {DEEPEST_ARCHIVE} deep"
                ));
            }
            // Clutter such as a repository's history does not count as files, but has a bound too.
            match Archive::open(bytes, 25 * MOST_FILES) {
                Err(trouble) => unpacked.push(File::new(file.name.clone(), Err(trouble))),
                Ok((archive, entries)) => {
                    let mut inside = self.read(&entries, |member| archive.read(member))?;
                    if inside.is_empty() {
                        unpacked.push(File::irrelevant(&file.name, "empty"));
                    }
                    for inner in &mut inside {
                        inner.name = format!("{}/{}", file.name, inner.name);
                    }
                    unpacked.extend(self.unpack(inside, depth + 1)?);
                }
            }
        }
        Ok(unpacked)
    }
}

/// Reads a student's files, but leaves their own archives packed.
pub fn read_all<Place>(
    entries: &[Entry<Place>],
    read: impl Fn(&Place) -> Result<Vec<u8>, String>,
) -> Result<Vec<File>, String> {
    let mut allowance = Allowance::WHOLE;
    allowance.read(entries, read)
}

/// Replaces each archive with what it holds.
pub fn unpack_all(files: Vec<File>) -> Result<Vec<File>, String> {
    let mut allowance = Allowance::WHOLE;
    allowance.unpack(files, 0)
}
