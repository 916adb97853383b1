//! Brightspace: a folder for each attempt, `<id>-<number> - <Full Name> - Oct 10, 2025 234 PM`.
//!
//! Without folders, the file's name follows after one more ` - `. A student's name may hold that too.

use super::{Attempt, Label};
use crate::source::{MONTHS, is_digits};
use crate::tools::grade::download::student::Student;

const DASH: &str = " - ";

pub fn label(path: &str) -> Option<Label> {
    let top = path.split('/').next()?;
    let parts: Vec<&str> = top.split(DASH).collect();
    let (id, number) = parts[0].split_once('-')?;
    let at_time = (2..parts.len()).find(|&index| has_year(parts[index]))?;
    if !is_digits(id) || !is_digits(number) {
        return None;
    }
    let rest = &path[parts[..=at_time].join(DASH).len()..];
    let file = rest.strip_prefix('/').or(rest.strip_prefix(DASH))?;
    let student = Student::new(&parts[1..at_time].join(DASH), Some(id));
    let time = parts[at_time];
    let attempt = sortable_time(time).map_or(Attempt::Unreadable(time.to_owned()), Attempt::At);
    Some(Label { attempt: Some(attempt), ..Label::new(student, file) })
}

fn has_year(text: &str) -> bool {
    let words: Vec<&str> = text.split([' ', ',']).collect();
    words.len() > 2 && words.iter().any(|word| word.len() == 4 && is_digits(word))
}

/// Gives `None` for a time that is written in another language's way.
fn sortable_time(text: &str) -> Option<String> {
    let text = text.to_lowercase().replace(',', "");
    let words: Vec<&str> = text.split_whitespace().collect();
    let (month, day, year, clock, half) = match words[..] {
        [day, month, year, clock, half] if is_digits(day) => (month, day, year, clock, half),
        [month, day, year, clock, half] => (month, day, year, clock, half),
        _ => return None,
    };
    let month = 1 + MONTHS.iter().position(|name| month.starts_with(name))?;
    let day: u32 = day.parse().ok()?;
    let clock: u32 = clock.parse().ok()?;
    let hour = match half {
        "am" => clock / 100 % 12,
        "pm" => clock / 100 % 12 + 12,
        _ => return None,
    };
    Some(format!("{year}-{month:02}-{day:02} {hour:02}:{:02}", clock % 100))
}
