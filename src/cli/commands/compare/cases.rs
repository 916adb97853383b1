//! Reads the inputs of a folder of cases, and saves new cases in one.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::failure::Failure;
use crate::cli::files;
use crate::tools::compare::Difference;
use crate::tools::compare::report::Row;
use crate::tools::grade::cases::natural_order;

/// Gives the path and the text of each `NAME.in`, in the order in which `toycc test` runs them.
pub fn read(folder: &Path) -> Result<Vec<(PathBuf, String)>, Failure> {
    let mut cases = Vec::new();
    for path in inputs_in(folder)? {
        let text = files::read_text(&path)?;
        cases.push((path, text));
    }
    if cases.is_empty() {
        let cause = format!("there are no inputs in `{}`", files::name(folder));
        return Err(Failure::new(cause).help("each case's input is a file called NAME.in"));
    }
    Ok(cases)
}

fn inputs_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let cannot_read = |error| files::cannot("read the cases in", folder, &error);
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(cannot_read)? {
        let path = entry.map_err(cannot_read)?.path();
        let is_input = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("in"));
        // macOS leaves a hidden twin of each file in an archive.
        let is_twin = path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b"._");
        if is_input && !is_twin {
            paths.push(path);
        }
    }
    paths.sort_by(|one, other| natural_order(&one.to_string_lossy(), &other.to_string_lossy()));
    Ok(paths)
}

/// Writes the input of each difference and the reference's output as a case, and notes where.
pub fn save(rows: &mut [Row], folder: &Path) -> Result<(), Failure> {
    for row in rows {
        let Some(difference) = &row.comparison.difference else { continue };
        fs::create_dir_all(folder)
            .map_err(|error| files::cannot("make the folder", folder, &error))?;
        let path = match existing_case(difference, folder)? {
            Some(path) => path,
            None => write_case(difference, folder)?,
        };
        row.saved = Some(files::name(&path));
    }
    Ok(())
}

/// Many students make the same mistake, and one case will do for them all.
fn existing_case(difference: &Difference, folder: &Path) -> Result<Option<PathBuf>, Failure> {
    let holds = |path: &Path, text: &str| {
        path.is_file() && files::read_input(path).is_ok_and(|bytes| bytes == text.as_bytes())
    };
    let is_same = |path: &PathBuf| {
        holds(path, &difference.input) && holds(&path.with_extension("out"), &difference.expected)
    };
    Ok(inputs_in(folder)?.into_iter().find(is_same))
}

/// Takes the first name that no file has, and gives the path of the input.
fn write_case(difference: &Difference, folder: &Path) -> Result<PathBuf, Failure> {
    let mut number = 1;
    loop {
        let input = folder.join(format!("found-{number}.in"));
        let output = input.with_extension("out");
        if input.symlink_metadata().is_err() && output.symlink_metadata().is_err() {
            write_new(&input, &difference.input)?;
            write_new(&output, &difference.expected)?;
            return Ok(input);
        }
        number += 1;
    }
}

fn write_new(path: &Path, text: &str) -> Result<(), Failure> {
    let written = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
    Ok(written.map_err(|error| files::cannot("write", path, &error))?)
}
