//! What each pass did to the IR's text.

use std::fmt;

use similar::ChangeTag;
use similar::algorithms::{Capture, Compact, Replace, myers};

use crate::ir::Program;
use crate::ir::print::Printer;
use crate::passes::Pass;
use crate::source::{Listing, Row};

/// Unchanged rows shown on each side of a change.
const CONTEXT: usize = 3;
/// Rows of each side in one comparison.
const MOST_COMPARED: usize = 50_000;

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Same,
    Added,
    Removed,
}

#[derive(serde::Serialize)]
pub struct ChangedRow {
    pub change: Change,
    #[serde(flatten)]
    pub row: Row,
}

#[derive(serde::Serialize)]
pub struct PassChanges {
    pub name: &'static str,
    pub summary: &'static str,
    /// All the code, old and new. Empty if nothing changed.
    pub rows: Vec<ChangedRow>,
}

/// Is shown the program after each pass, and compares it with the last.
#[derive(Default)]
pub struct Recorder {
    last: Listing,
}

impl Recorder {
    /// There is no `pass`, and nothing to compare with, the first time.
    pub fn record(
        &mut self,
        pass: Option<&'static Pass>,
        program: &Program,
    ) -> Option<PassChanges> {
        let before = std::mem::replace(&mut self.last, Printer::new(program).code());
        let Pass { name, summary, .. } = pass?;
        let rows =
            if before == self.last { Vec::new() } else { compare(&before.rows, &self.last.rows) };
        Some(PassChanges { name, summary, rows })
    }
}

fn compare(old: &[Row], new: &[Row]) -> Vec<ChangedRow> {
    // The time grows faster than the rows do, so a very long listing is compared a part at a time.
    // The comparison is then coarser, and still true.
    let parts = old.len().max(new.len()).div_ceil(MOST_COMPARED);
    let part = |rows: &[Row], index: usize| {
        let length = rows.len().div_ceil(parts);
        rows.len().min(index * length)..rows.len().min((index + 1) * length)
    };
    let operations = (0..parts).flat_map(|index| {
        // Naming the one algorithm keeps the others out of the playground's download.
        let mut changes = Compact::new(Replace::new(Capture::new()), old, new);
        let Ok(()) = myers::diff(&mut changes, old, part(old, index), new, part(new, index));
        changes.into_inner().into_inner().into_ops()
    });
    let changes = operations.flat_map(|operation| operation.iter_changes(old, new));
    let row = |change: similar::Change<Row>| ChangedRow {
        change: match change.tag() {
            ChangeTag::Equal => Change::Same,
            ChangeTag::Insert => Change::Added,
            ChangeTag::Delete => Change::Removed,
        },
        row: change.value(),
    };
    changes.map(row).collect()
}

impl fmt::Display for PassChanges {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.rows.is_empty() {
            return writeln!(f, "=== {}: no change", self.name);
        }
        writeln!(f, "=== {}: {}", self.name, self.summary)?;
        let mut was_shown = true;
        for (index, ChangedRow { change, row }) in self.rows.iter().enumerate() {
            let near =
                &self.rows[index.saturating_sub(CONTEXT)..self.rows.len().min(index + CONTEXT + 1)];
            let is_shown = near.iter().any(|it| it.change != Change::Same);
            if is_shown {
                writeln!(f, "{} {}", [' ', '+', '-'][*change as usize], row.text)?;
            } else if was_shown {
                writeln!(f, "  ...")?;
            }
            was_shown = is_shown;
        }
        Ok(())
    }
}
