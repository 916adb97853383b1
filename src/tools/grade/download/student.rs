//! Whose work it is, as the download has it.

use std::fmt;

use serde::Serialize;

use crate::source::printable;

/// One student, or a group that hands in together.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Student {
    pub name: String,
    /// What the site knows them by, such as Canvas's number for the user.
    pub id: Option<String>,
    #[serde(rename = "late")]
    pub is_late: bool,
    /// How a file's name must start for the site to hand that file back to them.
    #[serde(skip)]
    pub return_address: Option<String>,
}

impl Student {
    pub fn new(name: &str, id: Option<&str>) -> Self {
        Self { name: name.to_owned(), id: id.map(str::to_owned), ..Self::default() }
    }
}

impl fmt::Display for Student {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&printable(&self.name, 200))?;
        match &self.id {
            Some(id) => write!(f, " ({})", printable(id, 200)),
            None => Ok(()),
        }
    }
}
