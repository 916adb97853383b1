//! The text of one stage of the pipeline, in which each row remembers the line it came from.

use std::fmt;

/// What `toycc emit` prints for a stage, and what a pane of `toycc explain` shows.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[serde(transparent)]
pub struct Listing {
    pub rows: Vec<Row>,
}

/// One line of a listing.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
pub struct Row {
    pub text: String,
    /// The number of the source line.
    pub line: Option<u32>,
    /// The name under which a page may hide the row, if a first reading can skip it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fold: Option<&'static str>,
}

impl Listing {
    /// Adds a row, which comes from the source line with this number, if from any.
    pub fn push(&mut self, line: Option<u32>, text: impl Into<String>) {
        self.rows.push(Row { text: text.into(), line, fold: None });
    }

    /// Puts the rows from `start` on in a fold.
    pub fn fold_from(&mut self, start: usize, fold: Option<&'static str>) {
        for row in &mut self.rows[start..] {
            row.fold = fold;
        }
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for row in &self.rows {
            writeln!(f, "{}", row.text)?;
        }
        Ok(())
    }
}
