//! Fills the marks into the CSV that Canvas or Moodle exported, and changes nothing else in it.

mod table;

use std::collections::{BTreeMap, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::cases::points_text;
use super::class::Student;
use super::report::Report;
use crate::source::printable;
use table::Table;

/// Of Canvas and Moodle. A file may be named by any of these instead of by its student's name.
const OTHER_NAMES: [&str; 6] =
    ["SIS User ID", "SIS Login ID", "Email address", "ID number", "Username", "Full name"];

pub struct Gradebook<'a> {
    table: Table<'a>,
    /// The column for the marks.
    marks: usize,
    most_points: Option<f64>,
    rows: Vec<Row>,
}

/// A student, as the site lists them.
struct Row {
    index: usize,
    id: String,
    shown: String,
    /// What a file of theirs might be called, as by [`squashed`].
    names: Vec<String>,
}

pub enum Mistake {
    NotAGradebook(String),
    /// These are the columns that could be meant.
    WhichColumn(Vec<String>),
}

impl<'a> Gradebook<'a> {
    /// `wanted` is the heading of the column for the marks, or for Canvas its title or its number.
    pub fn read(bytes: &'a [u8], wanted: Option<&str>) -> Result<Self, Mistake> {
        let table = Table::read(bytes).map_err(Mistake::NotAGradebook)?;
        let headings: Vec<String> = table.columns().map(|column| table.cell(0, column)).collect();
        let named = |heading: &str| headings.iter().position(|it| it.eq_ignore_ascii_case(heading));
        let is_canvas = named("Student") == Some(0) && named("ID") == Some(1);
        let ids = if is_canvas {
            Some(1)
        } else {
            named("Identifier").or_else(|| translated_identifier(&table))
        };
        let ids = ids.ok_or_else(|| {
            let cause = "it starts with neither Canvas's `Student,ID` nor the `Identifier` of Moodle's grading worksheet";
            Mistake::NotAGradebook(cause.into())
        })?;

        let for_marks: Vec<usize> = match named("Grade") {
            _ if is_canvas => {
                table.columns().filter(|&column| assignment(&headings[column]).is_some()).collect()
            }
            Some(grade) => vec![grade],
            None => table.columns().filter(|&column| column != ids).collect(),
        };
        let marks = choose_column(&headings, &for_marks, wanted)?;
        let most_points = if is_canvas {
            table
                .rows()
                .find(|&row| table.cell(row, 0) == "Points Possible")
                .map(|row| table.cell(row, marks))
        } else {
            named("Maximum grade")
                .zip(table.rows().nth(1))
                .map(|(column, row)| table.cell(row, column))
        };

        let name = if is_canvas { 0 } else { named("Full name").unwrap_or(ids + 1) };
        let others: Vec<usize> = OTHER_NAMES.into_iter().filter_map(named).collect();
        let rows = table
            .rows()
            .skip(1)
            .filter_map(|row| Row::read(&table, row, ids, name, &others))
            .collect();
        let most_points = most_points.and_then(|points| points.replace(',', ".").parse().ok());
        Ok(Self { table, marks, most_points, rows })
    }

    /// Gives the file, and what the teacher must be told about it.
    pub fn fill(mut self, report: &Report) -> (Vec<u8>, String) {
        let mut claims = BTreeMap::<usize, Vec<usize>>::new();
        let mut lists = BTreeMap::<&str, Vec<String>>::new();
        let mut list = |heading, who: String| lists.entry(heading).or_default().push(who);
        let index = Index::of(&self.rows);
        for (number, sheet) in report.sheets.iter().enumerate() {
            match index.rows_of(&sheet.student) {
                &[row] => claims.entry(row).or_default().push(number),
                [] => list("Not in the gradebook", sheet.student.to_string()),
                _ => {
                    list("Could be more than one row, so not filled in", sheet.student.to_string())
                }
            }
        }
        for (number, row) in self.rows.iter().enumerate() {
            let shown = row.shown.clone();
            match claims.get(&number).map(Vec::as_slice) {
                None => list("No submission, so left as it was", shown),
                Some(_) if self.table.cell(row.index, self.marks).eq_ignore_ascii_case("EX") => {
                    list("Excused, so left as it was", shown);
                }
                Some(&[sheet]) => {
                    let total = report.total(&report.sheets[sheet]);
                    if !total.is_some_and(|total| {
                        self.table.set(row.index, self.marks, points_text(total))
                    }) {
                        list("No mark, so left as it was", shown);
                    }
                }
                Some(_) => list("More than one submission, so left as it was", shown),
            }
        }

        let mut notes = String::new();
        for (heading, students) in lists {
            notes += &format!("{heading}:\n  {}\n", students.join("\n  "));
        }
        let ours = points_text(report.most_points());
        if let Some(theirs) = self.most_points.map(points_text).filter(|theirs| *theirs != ours) {
            notes += &format!(
                "The marks are out of {ours}, but the gradebook's out of {theirs}: `--out-of {theirs}` scales them.\n"
            );
        }
        (self.table.write(), notes)
    }
}

impl Row {
    /// Gives `None` for a row that is no student's, such as Canvas's of the points possible.
    fn read(
        table: &Table,
        index: usize,
        ids: usize,
        name: usize,
        others: &[usize],
    ) -> Option<Self> {
        let identifier = table.cell(index, ids);
        let id = number_at_end(&identifier)?.to_owned();
        let name = table.cell(index, name);
        let split = name.split_once(',').or_else(|| name.rsplit_once(' '));
        let mut names = vec![squashed(&name), id.clone()];
        names.extend(split.map(|(one, other)| squashed(other) + &squashed(one)));
        for other in others.iter().map(|&column| table.cell(index, column)) {
            names.extend([squashed(&other), squashed(other.split('@').next().unwrap_or_default())]);
        }
        names.retain(|name| !name.is_empty());
        names.sort();
        names.dedup();
        Some(Self { index, shown: format!("{} ({id})", printable(&name, 200)), id, names })
    }
}

/// Which rows have each id, and each name.
#[derive(Default)]
struct Index<'a> {
    by_id: HashMap<&'a str, Vec<usize>>,
    by_name: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Index<'a> {
    fn of(rows: &'a [Row]) -> Self {
        let mut index = Self::default();
        for (number, row) in rows.iter().enumerate() {
            index.by_id.entry(&row.id).or_default().push(number);
            row.names.iter().for_each(|name| index.by_name.entry(name).or_default().push(number));
        }
        index
    }

    /// Two people can share a name, so a student who has an id is known by that alone.
    fn rows_of(&self, student: &Student) -> &[usize] {
        let rows = match &student.id {
            Some(id) => self.by_id.get(&**id),
            None => self.by_name.get(&*squashed(&student.name)),
        };
        rows.map_or(&[], Vec::as_slice)
    }
}

/// Only the letters and digits, in lower case.
fn squashed(name: &str) -> String {
    name.nfc().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn number_at_end(text: &str) -> Option<&str> {
    let start = text.trim_end_matches(|it: char| it.is_ascii_digit()).len();
    Some(&text[start..]).filter(|digits| !digits.is_empty())
}

/// Canvas heads an assignment `Title (number)`.
fn assignment(heading: &str) -> Option<(&str, &str)> {
    let (title, number) = heading.strip_suffix(')')?.rsplit_once('(')?;
    (number_at_end(number) == Some(number)).then_some((title.trim_end(), number))
}

/// In another language, Moodle's first column still holds one same word and a number in every row.
fn translated_identifier(table: &Table) -> Option<usize> {
    let word = |row| {
        let cell = table.cell(row, 0);
        Some(cell[..cell.len() - number_at_end(&cell)?.len()].to_owned())
            .filter(|word| !word.is_empty())
    };
    let first = word(table.rows().nth(1)?)?;
    table.rows().skip(1).all(|row| word(row).as_ref() == Some(&first)).then_some(0)
}

fn choose_column(
    headings: &[String],
    for_marks: &[usize],
    wanted: Option<&str>,
) -> Result<usize, Mistake> {
    let is_wanted = |&column: &usize| {
        let (title, number) = assignment(&headings[column]).unwrap_or_default();
        let names = [&*headings[column], title, number];
        wanted.is_none_or(|wanted| {
            names.iter().any(|name| name.to_lowercase() == wanted.to_lowercase())
        })
    };
    match for_marks.iter().copied().filter(is_wanted).collect::<Vec<_>>()[..] {
        [column] => Ok(column),
        _ if for_marks.is_empty() => {
            Err(Mistake::NotAGradebook("it has no column for an assignment".into()))
        }
        _ => Err(Mistake::WhichColumn(
            for_marks.iter().map(|&column| printable(&headings[column], 100)).collect(),
        )),
    }
}
