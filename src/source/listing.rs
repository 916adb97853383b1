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
}

impl Listing {
    pub fn push(&mut self, line: Option<u32>, text: impl Into<String>) {
        self.rows.push(Row { text: text.into(), line });
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.rows.iter().try_for_each(|row| writeln!(f, "{}", row.text))
    }
}
