//! Fills the marks into the CSV that Canvas or Moodle exported.
//!
//! `canvas` and `moodle` read the `table` as a `row` for each student. `identity` finds the rows that
//! a submission belongs to. A mark is written only if that is beyond doubt, and the site will take it.

mod canvas;
mod identity;
mod moodle;
mod row;
mod table;

use std::collections::BTreeMap;

use super::cases::points_text;
use super::download::{Kind, Student};
use super::report::{Report, list};
use crate::frontend::Named;
use identity::{Identity, Register};
pub use row::Mistake;
use row::{Layout, Row, Site, number_in};
use table::Table;

pub struct Gradebook {
    table: Table,
    layout: Layout,
}

/// The students whom the teacher must be told about, under a heading for each reason.
#[derive(Default)]
struct Lists(BTreeMap<String, Vec<String>>);

impl Lists {
    fn add(&mut self, heading: &str, who: impl ToString) {
        self.0.entry(heading.to_owned()).or_default().push(who.to_string());
    }
}

impl Gradebook {
    /// `wanted` is the heading of the column for the marks, or for Canvas its title or its number.
    pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Self, Mistake> {
        let mut table = Table::read(bytes).map_err(Mistake::NotAGradebook)?;
        let headings: Vec<String> = table.columns().map(|column| table.cell(0, column)).collect();
        let mut layout = if let Some(ids) = canvas::column_of_ids(&headings) {
            canvas::read(&mut table, &headings, ids, wanted)?
        } else if moodle::is_a_worksheet(&table, &headings) {
            moodle::read(&table, &headings, wanted)?
        } else {
            let cause = "it starts with neither Canvas's `Student,ID` nor the `Identifier` of Moodle's grading worksheet";
            return Err(Mistake::NotAGradebook(cause.into()));
        };
        if table.is_from_spreadsheet {
            layout.remarks.push(
                "A spreadsheet saved this gradebook. The new one is a plain CSV again.".into(),
            );
        }
        if !table.is_utf8() {
            layout.remarks.push(
                "The gradebook is not in UTF-8, which the site may refuse. Export it again.".into(),
            );
        }
        Ok(Self { table, layout })
    }

    /// The ids in a download mean nothing to the other site.
    pub fn check_site(&self, kind: Kind) -> Result<(), String> {
        match self.layout.site {
            Site::Canvas if kind.is_moodle() => {
                Err(format!("it is Canvas's, and the class is {}", kind.about()))
            }
            Site::Moodle if kind == Kind::Canvas => {
                Err(format!("it is Moodle's, and the class is {}", kind.about()))
            }
            Site::Canvas | Site::Moodle => Ok(()),
        }
    }

    /// Nothing in Moodle's download tells a group from a student, but the worksheet does.
    pub fn shows_groups(&self, students: &[&Student]) -> bool {
        Register::of(&self.layout.rows).are_groups(students)
    }

    /// The gradebook's maximum, if full marks of `most_points` would be above it.
    pub fn maximum_below(&self, most_points: f64) -> Option<f64> {
        let rounded = |points: f64| (points * 100.0).round();
        self.layout.most_points.filter(|&maximum| rounded(maximum) < rounded(most_points))
    }

    /// Gives the file, and what the teacher must be told about it. With `trusts_ids`, a name need not agree.
    pub fn fill(mut self, report: &Report, trusts_ids: bool) -> (Vec<u8>, String) {
        let mut lists = Lists::default();
        let claims = self.claims(report, trusts_ids, &mut lists);
        for (row, sheets) in self.layout.rows.iter().zip(claims) {
            let Some(sheets) = sheets else { continue };
            let total = match sheets[..] {
                [] => Err("No submission"),
                [sheet] => self.mark_for(row, report.total(&report.sheets[sheet])),
                _ => Err("More than one submission"),
            };
            match total {
                Ok(total) => {
                    let mark = points_text(total);
                    let old =
                        number_in(&self.table.cell(row.index, self.layout.marks)).map(points_text);
                    if let Some(old) = old.filter(|old| *old != mark) {
                        lists.add("An earlier mark is replaced", format!("{row}: {old} by {mark}"));
                    }
                    if mark == "0" && self.layout.site == Site::Moodle {
                        lists.add("A mark of 0, which some versions of Moodle skip", row);
                    }
                    self.table.set(row.index, self.layout.marks, mark);
                }
                Err(reason) => lists.add(&format!("{reason}, so left as it was"), row),
            }
        }

        let mut notes = String::new();
        for (heading, students) in lists.0 {
            notes += &list(&heading, &students);
        }
        for remark in &self.layout.remarks {
            notes += &format!("{remark}\n");
        }
        if self.layout.site == Site::Canvas {
            notes += "Import this before you mark anything by hand, since Canvas takes even an empty cell as a change.\n";
        }
        let ours = points_text(report.most_points());
        if let Some(theirs) =
            self.layout.most_points.map(points_text).filter(|theirs| *theirs != ours)
        {
            notes += &format!(
                "The marks are out of {ours}, but the gradebook's out of {theirs}: `--out-of {theirs}` scales them.\n"
            );
        }
        (self.table.write(), notes)
    }

    /// For each row, the sheets that are its student's. It is `None` if one only seems to be.
    fn claims(
        &self,
        report: &Report,
        trusts_ids: bool,
        lists: &mut Lists,
    ) -> Vec<Option<Vec<usize>>> {
        let rows = &self.layout.rows;
        let register = Register::of(rows);
        let mut claims = vec![Some(Vec::new()); rows.len()];
        let mut doubtful = Vec::new();
        for (index, sheet) in report.sheets.iter().enumerate() {
            let student = &sheet.student;
            let mut own_rows = Vec::new();
            match register.identify(student, report.kind) {
                Identity::Rows(own) => own_rows = own,
                Identity::Unknown if student.name == "anon" => {
                    lists.add(
                        "Anonymous, so not in the gradebook until the marks are posted",
                        student,
                    );
                }
                Identity::Unknown => lists.add("Not in the gradebook", student),
                Identity::Ambiguous(possible) => {
                    lists.add("Could be more than one row, so not filled in", student);
                    doubtful.extend(possible);
                }
                Identity::Disputed(row) if trusts_ids => own_rows.push(row),
                Identity::Disputed(row) => {
                    lists.add(
                        &dispute(report.kind),
                        format!("{student} is {} in the gradebook", rows[row]),
                    );
                    doubtful.push(row);
                }
            }
            for row in own_rows {
                claims[row].get_or_insert_default().push(index);
            }
        }
        for row in doubtful {
            claims[row].take_if(|sheets| sheets.is_empty());
        }
        claims
    }

    /// Fails with the reason why nothing may be written.
    fn mark_for(&self, row: &Row, total: Option<f64>) -> Result<f64, &'static str> {
        if let Some(obstacle) = row.obstacle {
            return Err(obstacle);
        }
        let total = total.ok_or("No mark")?;
        // Canvas takes such a mark as extra credit, which the teacher has asked for with `--out-of`.
        if self.layout.site == Site::Moodle && self.maximum_below(total).is_some() {
            return Err("Above the maximum, which Moodle skips");
        }
        if !self.table.has_cell(row.index, self.layout.marks) {
            return Err("The row has no cell for the mark");
        }
        Ok(total)
    }
}

fn dispute(kind: Kind) -> String {
    let cause = match kind {
        Kind::Canvas => "the work may be by groups, or a name may have changed",
        Kind::Moodle => "the worksheet may be another assignment's, or the site may alter names",
        _ => "a name may have changed",
    };
    format!(
        "The same id has another name, so not filled in ({cause}; if the ids are right, add `--trust-ids`)"
    )
}
