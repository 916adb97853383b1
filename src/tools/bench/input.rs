//! What a program is given to read while it is timed.

use crate::source::{Source, printable, sample_runs};

const LONGEST_EXCERPT: usize = 32;

#[derive(serde::Serialize)]
pub struct Input {
    pub source: InputSource,
    /// Whether the run ended at a read that found no more. This is false until it has been tried.
    pub ran_out: bool,
    #[serde(skip)]
    pub bytes: Vec<u8>,
    /// These are the flags of the `run:` comment that the input belongs to.
    #[serde(skip)]
    pub flags: Option<String>,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum InputSource {
    None,
    Given,
    /// The program's own `input:` comments.
    Comment,
}

impl Input {
    /// Takes what is `given`, or else the first input that the program's comments have.
    pub fn choose(given: Option<&[u8]>, program: &Source) -> Self {
        let none =
            Self { source: InputSource::None, ran_out: false, bytes: Vec::new(), flags: None };
        if let Some(bytes) = given {
            return Self { source: InputSource::Given, bytes: bytes.to_vec(), ..none };
        }
        let Some(run) = sample_runs::first_with_input(program.text()) else { return none };
        let flags = run.flags.filter(|flags| !flags.is_empty()).map(String::from);
        Self { source: InputSource::Comment, bytes: run.input.into_bytes(), flags, ..none }
    }

    /// The start of the input, on one line.
    pub fn excerpt(&self) -> String {
        let text = String::from_utf8_lossy(&self.bytes);
        printable(&Vec::from_iter(text.split_whitespace()).join(" "), LONGEST_EXCERPT)
    }
}

impl InputSource {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Given => "given",
            Self::Comment => "comment",
        }
    }
}
