//! Gradescope's export: a folder `submission_<number>` for each submission, and a file that says whose each is.

use std::collections::HashMap;

use yaml_rust2::{Yaml, YamlLoader};

use super::Label;
use crate::source::is_digits;
use crate::tools::grade::download::student::Student;

pub const METADATA: &str = "submission_metadata.yml";

pub fn label(path: &str) -> Option<Label> {
    let (folder, file) = path.split_once('/')?;
    if !is_digits(folder.strip_prefix("submission_")?) {
        return None;
    }
    Some(Label::new(Student::new(folder, None), file))
}

/// The students of each folder. A group's has several.
pub fn submitters(metadata: &str) -> Result<HashMap<String, Vec<Student>>, String> {
    let documents = YamlLoader::load_from_str(metadata).map_err(|error| error.to_string())?;
    let folders = documents.first().and_then(Yaml::as_hash).ok_or("it lists no submissions")?;
    let mut submitters = HashMap::new();
    for (folder, about) in folders {
        let mut students = Vec::new();
        for person in about[":submitters"].as_vec().into_iter().flatten() {
            if let Some(name) = text_of(&person[":name"]) {
                students.push(Student::new(&name, text_of(&person[":sid"]).as_deref()));
            }
        }
        submitters.insert(text_of(folder).unwrap_or_default(), students);
    }
    Ok(submitters)
}

fn text_of(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) if !text.is_empty() => Some(text.clone()),
        Yaml::Integer(number) => Some(number.to_string()),
        _ => None,
    }
}
