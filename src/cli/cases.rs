//! Reads a folder of cases, for `toycc test` and `toycc compare`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::Reading;
use super::dialect::DialectFlags;
use super::failure::Failure;
use super::files;
use crate::tools::grade::cases::natural_order;
use crate::tools::grade::examine::Assignment;
use crate::tools::grade::rules::{self, Rules};

/// A case's `NAME.in` and `NAME.out`. It has at least one of them.
#[derive(Default)]
pub struct CaseFiles {
    pub input: Option<PathBuf>,
    pub expected: Option<PathBuf>,
}

/// Gives each case's name and files, in the order in which they are run.
pub fn list(folder: &Path) -> Result<Vec<(String, CaseFiles)>, Failure> {
    let cannot_read = |error| files::cannot("read the cases in", folder, &error);
    let mut cases = BTreeMap::<String, CaseFiles>::new();
    for entry in fs::read_dir(folder).map_err(cannot_read)? {
        let path = entry.map_err(cannot_read)?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        // macOS leaves a hidden twin of each file in an archive.
        if name.starts_with("._") {
            continue;
        }
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension == "in" {
            cases.entry(name).or_default().input = Some(path);
        } else if extension == "out" {
            cases.entry(name).or_default().expected = Some(path);
        }
    }
    let mut cases = Vec::from_iter(cases);
    cases.sort_by(|(one, _), (other, _)| natural_order(one, other));
    Ok(cases)
}

/// How programs are to be found and read: as the flags say, and the folder's `cases.toml` if it has
/// one. The assignment has no cases yet.
pub fn assignment(
    folder: Option<&Path>,
    flags: &Reading<DialectFlags>,
) -> Result<(Assignment, Rules), Failure> {
    let mut assignment = Assignment {
        language: flags.dialect.language,
        settings: flags.dialect.settings.clone(),
        strictness: flags.strictness(),
        ..Assignment::default()
    };
    let rules = match folder {
        Some(folder) if folder.join(rules::FILE_NAME).exists() => {
            assignment.rules = files::read_text(&folder.join(rules::FILE_NAME))?;
            assignment.rules().map_err(|cause| mistake_in_rules(folder, &cause))?
        }
        _ => assignment.rules().map_err(Failure::new)?,
    };
    Ok((assignment, rules))
}

/// The failure for a mistake in the folder's `cases.toml`.
pub fn mistake_in_rules(folder: &Path, cause: &str) -> Failure {
    Failure::new(format!("in `{}`, {cause}", files::name(&folder.join(rules::FILE_NAME))))
}
