//! Moodle's grading worksheet, which is for one assignment.
//!
//! Its headings are in the teacher's language. In English they are read. In any other the teacher names
//! the grade's column, and the rest is found by its order, which is always the same:
//!
//! `Identifier, [Full name, ...], Status, [Group], Grade, Maximum grade or Scale, [Workflow], Grade can be changed`

use std::ops::Range;

use super::row::{Layout, Mistake, ON_A_SCALE, Row, Site, choose_column, number_in};
use super::table::Table;

const OTHER_IDS: [&str; 3] = ["Email address", "ID number", "Username"];

const YES: [&str; 21] = [
    "yes", "ja", "oui", "sí", "sì", "sim", "kyllä", "tak", "ano", "áno", "igen", "da", "да", "так",
    "evet", "ναι", "ya", "כן", "نعم", "是", "예",
];
const NO: [&str; 21] = [
    "no",
    "nein",
    "non",
    "nee",
    "nej",
    "nei",
    "não",
    "ei",
    "nie",
    "ne",
    "nem",
    "nu",
    "нет",
    "ні",
    "hayır",
    "όχι",
    "tidak",
    "לא",
    "لا",
    "否",
    "아니오",
];

/// Where the worksheet has each thing. A range holds every column that may be it.
struct Columns {
    ids: usize,
    name: Option<usize>,
    other_ids: Vec<usize>,
    groups: Range<usize>,
    marks: usize,
    maximum: Option<usize>,
    is_on_a_scale: bool,
    can_be_changed: Range<usize>,
}

pub fn is_a_worksheet(table: &Table, headings: &[String]) -> bool {
    // In any language, the first column holds one same word and a number in every row.
    let mut words =
        table.rows().map(|row| word_and_number(&table.cell(row, 0)).map(|(word, _)| word));
    let has_identifiers = match words.next() {
        Some(Some(first)) => !first.is_empty() && words.all(|word| word.as_ref() == Some(&first)),
        _ => false,
    };
    has_identifiers || position(headings, "Identifier").is_some()
}

pub fn read(table: &Table, headings: &[String], wanted: Option<&str>) -> Result<Layout, Mistake> {
    let columns = find_columns(table, headings, wanted)?;
    let mut layout = Layout {
        site: Site::Moodle,
        marks: columns.marks,
        most_points: None,
        rows: Vec::new(),
        remarks: Vec::new(),
    };
    let mut are_locks_known = true;
    for index in table.rows() {
        let cell = |column| table.cell(index, column);
        let Some((placeholder, id)) = word_and_number(&cell(columns.ids)) else { continue };
        let answers: Vec<String> =
            columns.can_be_changed.clone().map(|column| cell(column).to_lowercase()).collect();
        let says = |words: &[&str]| answers.iter().any(|answer| words.contains(&&**answer));
        are_locks_known &= answers.is_empty() || says(&YES) || says(&NO);
        let obstacle = if columns.is_on_a_scale {
            Some(ON_A_SCALE)
        } else if says(&NO) {
            Some("Locked in Moodle")
        } else {
            None
        };
        if let Some(column) = columns.maximum {
            layout.most_points = layout.most_points.or(number_in(&cell(column)));
        }
        layout.rows.push(Row {
            index,
            id,
            name: columns.name.map(cell).unwrap_or_default(),
            placeholder,
            other_ids: columns.other_ids.iter().copied().map(cell).collect(),
            groups: columns.groups.clone().map(cell).collect(),
            obstacle,
        });
    }
    if columns.name.is_none() {
        layout
            .remarks
            .push("The worksheet has no names, so make sure that it is this assignment's.".into());
    }
    if position(headings, "Grade").is_some()
        && position(headings, "Last modified (grade)").is_none()
    {
        layout.remarks.push(
            "Moodle refuses a worksheet with no column `Last modified (grade)`. Export it again."
                .into(),
        );
    }
    if !are_locks_known {
        layout.remarks.push(
            "toycc cannot tell which grades are locked. Moodle will skip any that are.".into(),
        );
    }
    Ok(layout)
}

fn find_columns(
    table: &Table,
    headings: &[String],
    wanted: Option<&str>,
) -> Result<Columns, Mistake> {
    let named = |heading| position(headings, heading);
    let only = |heading| named(heading).map_or(0..0, |column| column..column + 1);
    if let (Some(ids), Some(grade)) = (named("Identifier"), named("Grade")) {
        return Ok(Columns {
            ids,
            name: named("Full name"),
            other_ids: OTHER_IDS.into_iter().filter_map(named).collect(),
            groups: only("Group"),
            marks: choose_column(&[(grade, vec![&headings[grade]])], wanted)?,
            maximum: named("Maximum grade"),
            is_on_a_scale: named("Scale").is_some(),
            can_be_changed: only("Grade can be changed"),
        });
    }

    let ids = named("Identifier").unwrap_or(0);
    let others = table.columns().filter(|&column| column != ids);
    let marks = choose_column(
        &Vec::from_iter(others.map(|column| (column, vec![&*headings[column]]))),
        wanted,
    )?;
    let in_first_row =
        |column| table.rows().next().map(|row| table.cell(row, column)).unwrap_or_default();
    Ok(Columns {
        ids,
        name: Some(ids + 1),
        other_ids: (ids + 1..marks).filter(|&column| in_first_row(column).contains('@')).collect(),
        groups: ids + 2..marks,
        marks,
        maximum: Some(marks + 1),
        // A scale's items are on a line each.
        is_on_a_scale: in_first_row(marks + 1).contains('\n'),
        can_be_changed: marks + 2..(marks + 4).min(headings.len()),
    })
}

fn position(headings: &[String], heading: &str) -> Option<usize> {
    headings.iter().position(|it| it.eq_ignore_ascii_case(heading))
}

/// Splits an identifier such as `Participant 12`.
fn word_and_number(identifier: &str) -> Option<(String, String)> {
    let word = identifier.trim_end_matches(|it: char| it.is_ascii_digit());
    let number = &identifier[word.len()..];
    if number.is_empty() { None } else { Some((word.trim().to_owned(), number.to_owned())) }
}
