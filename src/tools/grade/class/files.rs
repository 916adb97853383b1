//! Reads what one student handed in, within limits that only a mistake or an attack would meet.

use serde::{Deserialize, Serialize};

use super::archive::Archive;
use super::entry::Entry;
use crate::source::MAX_BYTES;
use crate::tools::grade::cases::as_base64;

/// These three are for each student, and count what is in their archives too.
const MOST_FILES: usize = 2000;
const MOST_BYTES: u64 = 64 << 20;
const DEEPEST_ARCHIVE: usize = 3;

/// Files that cannot be a program, and so are not read at all.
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
    #[serde(with = "as_base64")]
    pub bytes: Vec<u8>,
    /// Why it was not read.
    pub trouble: Option<String>,
    pub is_typed: bool,
}

impl File {
    pub fn new(name: String, content: Result<Vec<u8>, String>) -> Self {
        let (bytes, trouble) =
            content.map_or_else(|trouble| (Vec::new(), Some(trouble)), |bytes| (bytes, None));
        Self { name, bytes, trouble, is_typed: false }
    }
}

/// What systems and tools leave in a folder unasked.
pub fn is_clutter(path: &str) -> bool {
    let is_clutter = |name: &str| {
        name.starts_with('.')
            || name.starts_with("~$")
            || name.ends_with('~')
            || ["__MACOSX", "Thumbs.db", "desktop.ini", "node_modules"].contains(&name)
    };
    path.split('/').any(is_clutter)
}

/// In lower case, and without its dot.
pub fn extension(path: &str) -> String {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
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
        for entry in
            entries.iter().filter(|entry| !entry.path.ends_with('/') && !is_clutter(&entry.path))
        {
            self.files = self
                .files
                .checked_sub(1)
                .ok_or(format!("there are more than the limit of {MOST_FILES} files"))?;
            let extension = extension(&entry.path);
            let content = match NOT_TEXT
                .iter()
                .find(|(_, extensions)| extensions.contains(&&*extension))
            {
                Some((kind, _)) => Err((*kind).to_owned()),
                None if entry.size > MAX_BYTES as u64 && extension != "zip" => {
                    Err(format!("larger than the limit of {} MiB", MAX_BYTES >> 20))
                }
                None => {
                    let too_much = || {
                        format!("the files come to more than the limit of {} MiB", MOST_BYTES >> 20)
                    };
                    self.bytes = self.bytes.checked_sub(entry.size).ok_or_else(too_much)?;
                    read(&entry.place)
                }
            };
            files.push(File { is_typed: entry.is_typed, ..File::new(entry.path.clone(), content) });
        }
        Ok(files)
    }

    /// `depth` is how many archives of the student's own the files are in.
    fn unpack(&mut self, files: Vec<File>, depth: usize) -> Result<Vec<File>, String> {
        let mut unpacked = Vec::new();
        for file in files {
            if extension(&file.name) != "zip" || file.trouble.is_some() {
                unpacked.push(file);
                continue;
            }
            if depth == DEEPEST_ARCHIVE {
                return Err(format!(
                    "archives lie in archives more than the limit of {DEEPEST_ARCHIVE} deep"
                ));
            }
            // Clutter such as a repository's history does not count as files, but has a bound too.
            match Archive::open(&file.bytes)
                .and_then(|archive| Ok((archive.entries(25 * MOST_FILES)?, archive)))
            {
                Err(trouble) => unpacked.push(File::new(file.name.clone(), Err(trouble))),
                Ok((entries, archive)) => {
                    let mut inside = self.read(&entries, |member| archive.read(member))?;
                    inside
                        .iter_mut()
                        .for_each(|inner| inner.name = format!("{}/{}", file.name, inner.name));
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
