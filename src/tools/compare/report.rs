//! Shows what came of the comparisons, to a person or to a script.

use serde::Serialize;

use super::confirm::{Difference, Kind, SourceLine};
use super::{Comparison, Reference, Verdict};
use crate::runtime::number::Number;
use crate::source::{counted, printable};
use crate::tools::escape;

/// How many entries of an input are shown, and how many lines of an output.
const SHOWN_ENTRIES: usize = 100;
const SHOWN_LINES: usize = 10;
/// How many runs of unreached lines are shown.
const SHOWN_RUNS: usize = 20;
/// `toycc test` gives a Toy program only this many steps, unless it is told otherwise.
const TOY_STEPS: u64 = 1000;

/// One program, and what came of it.
#[derive(Serialize)]
pub struct Row {
    /// The file that was named, or the student.
    pub program: String,
    /// Which of a student's files was taken.
    pub file: Option<String>,
    /// Why it was not compared.
    pub reason: Option<String>,
    /// Why `file`, which did not pass, may not be the student's program.
    pub doubt: Option<String>,
    #[serde(flatten)]
    pub comparison: Comparison,
    /// The file in which its input has been saved as a case.
    pub saved: Option<String>,
}

pub struct Report<'a> {
    /// What the reference's file is called.
    pub name: String,
    pub reference: &'a Reference,
    pub rows: Vec<Row>,
}

impl Report<'_> {
    pub fn all_passed(&self) -> bool {
        self.rows.iter().all(|row| row.comparison.has_passed())
    }

    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Json<'a> {
            reference: &'a str,
            range: String,
            scored_inputs: usize,
            reference_instructions: u64,
            passed: bool,
            programs: &'a [Row],
        }
        let json = Json {
            reference: &self.name,
            range: self.reference.bounds.range.to_string(),
            scored_inputs: self.reference.scored.len(),
            reference_instructions: self.reference.instructions,
            passed: self.all_passed(),
            programs: &self.rows,
        };
        escape::json(&json) + "\n"
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for row in &self.rows {
            let (headline, mut details) = self.describe(row);
            if let Some(doubt) = &row.doubt {
                details.push(format!("note: {doubt}"));
            }
            text += &printable(&row.program, 200);
            if let Some(file) = &row.file {
                text += &format!(", {}", printable(file, 200));
            }
            text += &format!(": {headline}\n");
            for line in details.iter().flat_map(|detail| detail.lines()) {
                text += &format!("  {}\n", printable(line, 1000));
            }
        }
        if self.rows.len() > 1 {
            text += &self.totals();
        }
        text
    }

    fn totals(&self) -> String {
        let passed = self.rows.iter().filter(|row| row.comparison.has_passed()).count();
        let different = self.rows.iter().filter(|row| row.comparison.difference.is_some()).count();
        let others = self.rows.len() - passed - different;
        format!(
            "\n{different} different, {passed} with no difference found, {others} not compared\n"
        )
    }

    /// Gives a row's verdict in words, and the lines that go under it.
    fn describe(&self, row: &Row) -> (String, Vec<String>) {
        let comparison = &row.comparison;
        if let Some(difference) = &comparison.difference {
            let headline = match difference.kind {
                Kind::Output => "its output differs from that of",
                Kind::Fault => "faults, unlike",
                Kind::TooLong => "runs far longer than",
            };
            let mut details = details_of(difference);
            details.extend(self.notes_on(row, difference));
            return (format!("{headline} {}", self.name), details);
        }
        let tried = counted(comparison.inputs, "input");
        match comparison.verdict {
            Verdict::Proved => (format!("the same as {}", self.name), self.evidence(comparison)),
            Verdict::NoneFound => {
                (format!("no difference from {} was found", self.name), self.evidence(comparison))
            }
            Verdict::Untested => (
                format!("not compared, since {} halted on none of the {tried} tried", self.name),
                vec!["help: `--cases`, `--range` or `--max-steps` may lead to one".into()],
            ),
            Verdict::NotCompared | Verdict::Different => {
                ("not compared".into(), row.reason.iter().cloned().collect())
            }
        }
    }

    fn notes_on(&self, row: &Row, difference: &Difference) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(range) = row.comparison.narrower_range {
            notes.push(format!("note: `--range={range}` keeps to numbers that both can read"));
        }
        if let Some(file) = &row.saved {
            notes.push(format!("saved as {file}"));
            if difference.reference_steps > TOY_STEPS {
                let steps = difference.reference_steps;
                notes.push(format!("note: `toycc test` must allow at least {steps} steps for it"));
            }
        }
        notes
    }

    /// Says what was tried, and what was not.
    fn evidence(&self, comparison: &Comparison) -> Vec<String> {
        let bounds = self.reference.bounds;
        let all = if comparison.is_input_read {
            let [low, high] = [bounds.range.low, bounds.range.high].map(Number::Float);
            format!("every input of whole numbers from {low} to {high} was tried")
        } else {
            "no input is read, so one run is all that there is".into()
        };
        let mut lines = vec![match comparison.undecided {
            Some(0) => format!("proved: {all}"),
            Some(undecided) => format!(
                "not a proof: {all}, but on {undecided} the reference had not halted after {}",
                counted(bounds.max_steps, "step")
            ),
            None => "not a proof: there are inputs that were not tried".into(),
        }];
        if comparison.is_input_read {
            let tried = counted(comparison.inputs, "input");
            lines.push(format!("tried {tried}; the reference halted on {}", comparison.compared));
        }
        for (file, missed) in [
            (&comparison.source, &comparison.unreached),
            (&self.reference.program.origin.file_name, &comparison.reference_unreached),
        ] {
            if !missed.is_empty() {
                lines.push(format!("no input reached {} of {file}", line_numbers(missed)));
            }
        }
        if comparison.unreached.is_empty() && comparison.reference_unreached.is_empty() {
            lines.push("every line of both was reached".into());
        }
        // IR that names the reference as its source may miss the same lines.
        lines.dedup();
        if let Some(instructions) = comparison.instructions {
            lines.push(format!(
                "IR instructions executed on {}: {instructions}, against the reference's {}",
                counted(self.reference.scored.len(), "fixed input"),
                self.reference.instructions
            ));
        }
        lines
    }
}

fn details_of(difference: &Difference) -> Vec<String> {
    // The lines that are shown must hold the first that differs.
    let skipped = difference.output_line.unwrap_or(0).saturating_sub(SHOWN_LINES - 2);
    let mut lines = vec![
        format!("input:    {}", excerpt(&difference.input, 0, SHOWN_ENTRIES, " ")),
        format!("expected: {}", excerpt(&difference.expected, skipped, SHOWN_LINES, ", ")),
        format!("printed:  {}", excerpt(&difference.output, skipped, SHOWN_LINES, ", ")),
    ];
    let quote = |it: &SourceLine| format!("  {}:{}: {}", it.file, it.line, it.text);
    if let Some(number) = difference.output_line {
        if let Some(printer) = &difference.printed_by {
            lines.push(format!("line {number} of the output is the first to differ, and is from"));
            lines.push(quote(printer));
        } else if let (Some(printer), Kind::Output) = (&difference.expected_by, difference.kind) {
            lines.push(format!("it halted without line {number}, which the reference prints at"));
            lines.push(quote(printer));
        }
    }
    if difference.kind == Kind::TooLong {
        lines.push(format!("the reference took {}", counted(difference.reference_steps, "step")));
    }
    lines.extend(difference.message.clone());
    lines
}

/// Puts at most `most` lines of `text` on one line, after leaving out the first `skipped`.
fn excerpt(text: &str, skipped: usize, most: usize, separator: &str) -> String {
    let count = text.lines().count();
    let mut parts = Vec::new();
    if skipped > 0 {
        parts.push(format!("({})", counted(skipped, "line")));
    }
    for line in text.lines().skip(skipped).take(most) {
        let is_plain = !line.is_empty() && !line.contains([' ', ',']);
        let line = printable(line, 130);
        parts.push(if is_plain { line } else { format!("\"{line}\"") });
    }
    if count > skipped + most {
        parts.push(format!("({} more)", count - skipped - most));
    }
    if parts.is_empty() { "(nothing)".into() } else { parts.join(separator) }
}

/// Writes `line 3`, or `lines 3, 7-9`.
fn line_numbers(numbers: &[u32]) -> String {
    let mut runs = Vec::new();
    for run in numbers.chunk_by(|number, next| number + 1 == *next) {
        runs.push(match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
    }
    if runs.len() > SHOWN_RUNS {
        runs.truncate(SHOWN_RUNS);
        runs.push("and others".into());
    }
    format!("{} {}", if numbers.len() == 1 { "line" } else { "lines" }, runs.join(", "))
}
