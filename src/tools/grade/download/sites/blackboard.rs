//! Blackboard: `<title>_<login>_attempt_<time>_<file>`, with a receipt for each attempt.
//!
//! Both the title and the login may hold `_`, so only the receipt can say who it is.

use super::{Attempt, Label};
use crate::tools::grade::download::entry::Form;
use crate::tools::grade::download::student::Student;

const MARK: &str = "_attempt_";
/// Each 0 stands for a digit.
const SHAPE_OF_TIME: &str = "0000-00-00-00-00-00";

pub fn label(path: &str) -> Option<Label> {
    for (start, _) in path.match_indices(MARK) {
        let owner = &path[..start];
        let (time, rest) = path[start + MARK.len()..].split_at_checked(SHAPE_OF_TIME.len())?;
        let shape = time.replace(|it: char| it.is_ascii_digit(), "0");
        if shape != SHAPE_OF_TIME || owner.contains('/') {
            continue;
        }
        let (file, form) = match rest {
            ".txt" => ("receipt.txt", Form::Receipt),
            _ => (rest.strip_prefix('_')?, Form::Uploaded),
        };
        let attempt = Some(Attempt::At(time.to_owned()));
        return Some(Label { form, attempt, ..Label::new(Student::new(owner, None), file) });
    }
    None
}

/// Reads the receipt's first line, `Name: <Full Name> (<login>)`. The login must be the one at the end
/// of `title_and_login`.
pub fn student_on(receipt: &str, title_and_login: &str) -> Option<Student> {
    let (_, who) = receipt.lines().next()?.split_once(':')?;
    let (name, login) = who.trim().strip_suffix(')')?.rsplit_once('(')?;
    if !title_and_login.ends_with(&format!("_{login}")) {
        return None;
    }
    Some(Student::new(name.trim(), Some(login)))
}

/// What the student typed into the site, as HTML, if anything.
pub fn typed_answer(receipt: &str) -> Option<&str> {
    let (_, rest) = receipt.split_once("\nSubmission Field:\n")?;
    let answer = rest.rsplit_once("\nComments:\n").map_or(rest, |(answer, _)| answer);
    if answer.starts_with("There is no student submission text") { None } else { Some(answer) }
}
