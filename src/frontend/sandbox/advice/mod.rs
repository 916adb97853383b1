//! What to tell a beginner about a line that is wrong or doubtful. A first reading can skip all this.
//!
//! `unknown` and `operands` know what people write in place of the sandbox language, and `spell` writes
//! the instructions that say the same. All of them go by this file's [`Survey`] of the program.
//! A branch counts lines, so a cure that adds a line must also mend the branches that cross it.

mod operands;
mod spell;
mod unknown;

use std::collections::{HashMap, HashSet};

pub use operands::not_meant_as_variable;

use crate::runtime::number::parse_int;
use crate::source::{Cure, Source};

/// Other languages' words for instructions that take the same operands.
const OTHER_NAMES: [(&str, &[&str]); 8] = [
    ("SET", &["mov", "move", "let", "var", "int", "copy", "assign", "store", "load"]),
    ("SUB", &["subtract", "minus"]),
    ("MUL", &["multiply", "mult", "times"]),
    ("DIV", &["divide"]),
    ("POW", &["power"]),
    ("ADD", &["plus", "sum"]),
    ("PRINT", &["write", "output", "out", "display", "show", "echo", "println", "printf"]),
    ("exit", &["halt", "hlt", "stop", "end", "quit", "return"]),
];

const OPERATORS: [(char, &str); 5] =
    [('+', "ADD"), ('-', "SUB"), ('*', "MUL"), ('/', "DIV"), ('^', "POW")];

/// Longer signs come first.
const COMPARISONS: [(&str, &str); 8] = [
    ("==", "BEQ"),
    ("!=", "BNE"),
    ("<>", "BNE"),
    (">=", "BGE"),
    ("<=", "BLE"),
    (">", "BGT"),
    ("<", "BLT"),
    ("=", "BEQ"),
];

const BRANCHES: &str = "a branch says how many lines to skip";
/// With more branches than this, a cure does not list those that it affects.
const MOST_BRANCHES: usize = 500;

/// What the whole file shows, whether or not its lines are right.
#[derive(Default)]
pub struct Survey<'a> {
    /// The variables that some line seems to set.
    results: HashSet<&'a str>,
    /// The line of each `name:`, which may be in a comment.
    labels: HashMap<&'a str, u32>,
    /// The line and the distance of each branch.
    branches: Vec<(i64, i64)>,
    /// For each number that a line starts with, which line of the file that is.
    numbered: HashMap<i64, u32>,
    last_line: u32,
    /// The first line that would open a block in another language, as `while` does.
    first_block: Option<u32>,
}

impl<'a> Survey<'a> {
    pub fn of(source: &'a Source) -> Self {
        let mut survey = Self::default();
        for line in source.lines() {
            survey.last_line = line.number;
            if let Some(number) = line.text.split_whitespace().next().and_then(line_number) {
                survey.numbered.entry(number).or_insert(line.number);
            }
            let words = line.text.split([' ', '\t', ',']).filter(|word| !word.is_empty());
            let words: Vec<&str> =
                words.skip_while(|word| parse_int(word).is_some()).take(8).collect();
            for word in &words {
                if let Some(label) = word.strip_suffix(':') {
                    survey.labels.entry(label).or_insert(line.number);
                }
            }
            if survey.first_block.is_none() && opens_block(&words) {
                survey.first_block = Some(line.number);
            }
            let [name, operand, ..] = words[..] else { continue };
            if operand == "=" {
                survey.results.insert(name);
            } else if is_branch(name) {
                survey
                    .branches
                    .extend(parse_int(operand).map(|distance| (line.number.into(), distance)));
            } else if !name.eq_ignore_ascii_case("print") && !name.starts_with(['#', '/']) {
                survey.results.insert(operand);
            }
        }
        survey
    }

    /// Adds to a cure for `line` what its new lines do to the branches across it.
    pub fn keeping_branches(&self, mut cure: Cure, line: u32) -> Cure {
        let added = cure.added_lines as i64;
        if added == 0 {
            return cure;
        }
        if self.branches.len() > MOST_BRANCHES {
            return cure.and("lengthen each branch that jumps across the new lines");
        }
        let here = i64::from(line);
        for &(from, distance) in &self.branches {
            let to = distance.saturating_add(from + 1);
            let longer = if from < here && here < to {
                distance.saturating_add(added)
            } else if to <= here && here < from {
                distance.saturating_sub(added)
            } else {
                continue;
            };
            cure = cure
                .and(&format!("change the distance on line {from} from {distance} to {longer}"));
        }
        cure
    }
}

/// The number in `10`, `10:`, `10.` or `10)`.
pub fn line_number(word: &str) -> Option<i64> {
    parse_int(word.strip_suffix([':', '.', ')']).unwrap_or(word))
}

/// Whether a line of these words starts a loop, or an `if` that has no jump.
fn opens_block(words: &[&str]) -> bool {
    let text = words.join(" ").to_lowercase();
    match text.split([' ', '(']).next() {
        Some("while" | "for" | "repeat" | "do" | "loop") => true,
        Some("if") => !text.contains(" go"),
        _ => false,
    }
}

fn is_branch(name: &str) -> bool {
    COMPARISONS.iter().any(|(_, branch)| branch.eq_ignore_ascii_case(name))
}
