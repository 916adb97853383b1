//! Moodle: `<Full Name>_<id>_assignsubmission_<plugin>`, and then `/`, `_/` or `_` before the file.
//!
//! A group's is named in the same way, with the group's name and id.

use super::Label;
use crate::source::is_digits;
use crate::tools::grade::download::entry::Form;
use crate::tools::grade::download::student::Student;

pub fn label(path: &str) -> Option<Label> {
    let (owner, rest) = path.split_once("_assignsubmission_")?;
    if owner.contains('/') {
        return None;
    }
    let (plugin, file) = rest.split_once(['_', '/']).unwrap_or((rest, ""));
    let student = match owner.rsplit_once('_') {
        Some((name, id)) if is_digits(id) => {
            let name = name.replace('_', " ");
            let return_address = Some(format!("{name}_{id}_assignsubmission_file_"));
            Student { return_address, ..Student::new(&name, Some(id)) }
        }
        // The default group has no id.
        _ => Student::new(&owner.trim_end_matches('_').replace('_', " "), None),
    };
    let mut label = Label::new(student, file.trim_start_matches('/'));
    if plugin == "onlinetext" && file.ends_with(".html") {
        label.form = Form::Typed;
    }
    Some(label)
}
