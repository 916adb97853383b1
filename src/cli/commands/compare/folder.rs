//! Reads the inputs of a folder of cases, and saves new cases in one.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::failure::Failure;
use crate::cli::{cases, files};
use crate::tools::compare::Difference;
use crate::tools::compare::report::Row;

/// Gives the path and the text of each `NAME.in`, in the order in which `toycc test` runs them.
pub fn read_inputs(folder: &Path) -> Result<Vec<(PathBuf, String)>, Failure> {
    let mut inputs = Vec::new();
    for path in inputs_in(folder)? {
        let text = files::read_text(&path)?;
        inputs.push((path, text));
    }
    if inputs.is_empty() {
        let cause = format!("there are no inputs in `{}`", files::name(folder));
        return Err(Failure::new(cause).help("each case's input is a file called NAME.in"));
    }
    Ok(inputs)
}

fn inputs_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    Ok(cases::list(folder)?.into_iter().filter_map(|(_, case)| case.input).collect())
}

/// Writes the input of each difference and the reference's output as a case, and notes where.
pub fn save(rows: &mut [Row], folder: &Path) -> Result<(), Failure> {
    for row in rows {
        let Some(difference) = &row.comparison.difference else { continue };
        files::make_folder(folder)?;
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
