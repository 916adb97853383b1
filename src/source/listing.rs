//! The text of one stage of the pipeline, in which each row remembers the line it came from.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[serde(transparent)]
pub struct Listing {
    pub rows: Vec<Row>,
}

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
    pub fn push(&mut self, line: Option<u32>, text: impl Into<String>) {
        self.rows.push(Row { text: text.into(), line, fold: None });
    }

    /// Puts the rows from `start` on in a fold.
    pub fn fold_from(&mut self, start: usize, fold: Option<&'static str>) {
        self.rows[start..].iter_mut().for_each(|row| row.fold = fold);
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.rows.iter().try_for_each(|row| writeln!(f, "{}", row.text))
    }
}
