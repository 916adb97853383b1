//! What a site's gradebook says, in terms that are the same for every site.

use std::fmt;

use crate::source::printable;

#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Canvas,
    Moodle,
}

/// What has been read from a gradebook's table.
pub struct Layout {
    pub site: Site,
    /// The column for the marks.
    pub marks: usize,
    pub most_points: Option<f64>,
    pub rows: Vec<Row>,
    /// What toycc could not make out, in whole sentences.
    pub remarks: Vec<String>,
}

/// A student, as the site lists them.
#[derive(Default)]
pub struct Row {
    /// Of the row in the table.
    pub index: usize,
    pub id: String,
    /// Empty if the marking is anonymous.
    pub name: String,
    /// What the site calls every student when the marking is anonymous.
    pub placeholder: String,
    /// Logins, and numbers that the school gave.
    pub other_ids: Vec<String>,
    /// The group that they hand in with. If the headings cannot be read, each cell that may be that.
    pub groups: Vec<String>,
    /// Why the site would skip or misread a number in the cell for the mark.
    pub obstacle: Option<&'static str>,
}

pub const ON_A_SCALE: &str = "Marked on a scale, and not in points";

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = if self.name.is_empty() { &self.placeholder } else { &self.name };
        write!(f, "{} ({})", printable(name, 200), printable(&self.id, 200))
    }
}

pub enum Mistake {
    NotAGradebook(String),
    /// These are the columns that could be meant.
    WhichColumn(Vec<String>),
}

/// The only one of `columns` that `wanted` names. Each comes with its names, of which its heading is the first.
pub fn choose_column(
    columns: &[(usize, Vec<&str>)],
    wanted: Option<&str>,
) -> Result<usize, Mistake> {
    if columns.is_empty() {
        return Err(Mistake::NotAGradebook("it has no column for an assignment".into()));
    }
    let mut fitting = Vec::new();
    for (column, names) in columns {
        if wanted.is_none_or(|wanted| {
            names.iter().any(|name| name.to_lowercase() == wanted.to_lowercase())
        }) {
            fitting.push(*column);
        }
    }
    match fitting[..] {
        [column] => Ok(column),
        _ => Err(Mistake::WhichColumn(
            columns.iter().map(|(_, names)| printable(names[0], 100)).collect(),
        )),
    }
}

/// The last `.` or `,` is the decimal point, and any other only separates thousands.
pub fn number_in(cell: &str) -> Option<f64> {
    let (whole, fraction) = cell.rsplit_once(['.', ',']).unwrap_or((cell, ""));
    format!("{}.{fraction}", whole.replace(['.', ',', ' '], "")).parse().ok()
}

/// A spreadsheet may turn the id `101` into `101.0`.
pub fn without_decimals(id: &str) -> &str {
    match id.rsplit_once(['.', ',']) {
        Some((whole, "0" | "00")) if whole.parse::<u64>().is_ok() => whole,
        _ => id,
    }
}
