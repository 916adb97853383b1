//! What a program is given, and what it must print.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Case {
    pub name: String,
    #[serde(with = "as_base64")]
    pub input: Vec<u8>,
    pub expected: String,
    pub points: f64,
    pub is_hidden: bool,
    /// If `None`, the language decides.
    pub max_steps: Option<u64>,
}

/// JSON has no bytes, and a list of numbers would be four times the size.
pub mod as_base64 {
    use base64::prelude::{BASE64_STANDARD, Engine};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(bytes: &[u8], to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&BASE64_STANDARD.encode(bytes))
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Vec<u8>, D::Error> {
        BASE64_STANDARD.decode(String::deserialize(from)?).map_err(D::Error::custom)
    }
}

/// The order in which people count: `t2` before `t10`, whatever the case.
pub fn natural_order(one: &str, other: &str) -> Ordering {
    let pieces = |name: &str| -> Vec<(usize, String)> {
        let characters: Vec<char> = name.to_lowercase().chars().collect();
        let piece = |run: &[char]| {
            let text = String::from_iter(run);
            // Of two numbers the longer is the larger, and any number comes before a word.
            let digits = text.trim_start_matches('0');
            if run[0].is_ascii_digit() {
                (digits.len(), digits.to_owned())
            } else {
                (usize::MAX, text)
            }
        };
        characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(piece).collect()
    };
    pieces(one).cmp(&pieces(other)).then(one.cmp(other))
}

/// With at most two decimals, and none that are not needed.
pub fn points_text(points: f64) -> String {
    ((points * 100.0).round() / 100.0 + 0.0).to_string()
}

#[test]
fn names_sort_as_people_count() {
    let sorted =
        ["2", "10", "a", "B", "t", "t01", "t1", "t2", "t2b", "t10", "t99999999999999999999999"];
    let mut names: Vec<_> = sorted.into_iter().rev().collect();
    names.sort_by(|one, other| natural_order(one, other));
    assert_eq!(names, sorted);
}
