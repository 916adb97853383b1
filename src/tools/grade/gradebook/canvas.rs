//! Canvas's gradebook: a name, `ID`, and a column `Title (number)` for each assignment.

use super::row::{
    Layout, Mistake, ON_A_SCALE, Row, Site, choose_column, number_in, without_decimals,
};
use super::table::Table;
use crate::source::{is_digits, printable};

const OTHER_IDS: [&str; 3] = ["sis user id", "sis login id", "integration id"];

/// The column of the ids, if the headings are Canvas's. The name is in the one or two before it.
pub fn column_of_ids(headings: &[String]) -> Option<usize> {
    let first: Vec<String> =
        headings.iter().take(3).map(|heading| heading.to_lowercase()).collect();
    match Vec::from_iter(first.iter().map(String::as_str))[..] {
        ["student", "id", ..] => Some(1),
        ["lastname", "firstname", "id"] => Some(2),
        _ => None,
    }
}

/// Also mends any ids that a spreadsheet has given decimals.
pub fn read(
    table: &mut Table,
    headings: &[String],
    ids: usize,
    wanted: Option<&str>,
) -> Result<Layout, Mistake> {
    let mut assignments = Vec::new();
    let mut other_ids = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        if let Some((title, number)) = title_and_number(heading) {
            assignments.push((column, vec![&**heading, title, number]));
        } else if OTHER_IDS.contains(&&*heading.to_lowercase()) {
            other_ids.push(column);
        }
    }
    let marks = choose_column(&assignments, wanted)?;

    let mut layout = Layout {
        site: Site::Canvas,
        marks,
        most_points: None,
        rows: Vec::new(),
        remarks: Vec::new(),
    };
    for index in table.rows() {
        let name = Vec::from_iter((0..ids).map(|column| table.cell(index, column))).join(", ");
        let written_id = table.cell(index, ids);
        let id = without_decimals(&written_id).to_owned();
        if id.is_empty() && layout.rows.is_empty() {
            // One of the rows above the students has the points possible.
            layout.most_points = layout.most_points.or(number_in(&table.cell(index, marks)));
        } else if is_digits(&id) {
            if id != written_id {
                table.set(index, ids, id.clone());
            }
            let other_ids = other_ids.iter().map(|&column| table.cell(index, column)).collect();
            layout.rows.push(Row { index, id, name, other_ids, ..Row::default() });
        } else if !name.trim_matches([',', ' ']).is_empty() {
            let name = printable(&name, 200);
            layout.remarks.push(format!(
                "The row of `{name}` has no id that can be read. Export the gradebook again."
            ));
        }
    }
    find_obstacles(table, &mut layout);
    if is_like_a_total(&headings[marks]) {
        for row in &mut layout.rows {
            row.obstacle = Some("Canvas takes a column with this title for a total, and skips it");
        }
    }
    Ok(layout)
}

fn is_like_a_total(heading: &str) -> bool {
    let words: Vec<&str> = heading.split(' ').collect();
    words.windows(2).any(|pair| {
        ["Current", "Final"].contains(&pair[0]) && ["Score", "Points", "Grade"].contains(&pair[1])
    })
}

fn title_and_number(heading: &str) -> Option<(&str, &str)> {
    let (title, number) = heading.strip_suffix(')')?.rsplit_once('(')?;
    if is_digits(number) { Some((title.trim_end(), number)) } else { None }
}

/// The export does not say how an assignment is marked. Only the marks that are there already show it.
fn find_obstacles(table: &Table, layout: &mut Layout) {
    let mut has_numbers = false;
    let mut has_words = false;
    for row in &mut layout.rows {
        let cell = table.cell(row.index, layout.marks);
        match &*cell.to_uppercase() {
            "" | "-" => {}
            "EX" => row.obstacle = Some("Excused"),
            "N/A" => row.obstacle = Some("Not given this assignment"),
            _ if number_in(&cell).is_some() => has_numbers = true,
            _ => {
                has_words = true;
                row.obstacle = Some(ON_A_SCALE);
            }
        }
    }
    if has_words && !has_numbers {
        for row in &mut layout.rows {
            row.obstacle = row.obstacle.or(Some(ON_A_SCALE));
        }
    }
}
