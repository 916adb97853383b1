//! The runs that a program suggests for itself, in comments that each have a line to themselves.
//!
//! ```text
//! # run: --max-steps 5      starts a run, with these flags; the first run may do without
//! # input: 3 4              a line of its input
//! # output: 7               what it does, like `stderr:` and `status:`; only the tests look at these
//! ```
//!
//! Any language's comment marker will do: `#`, `//`, `;` or Simple's `rem`. This is the only reader of
//! such comments, for the tools, the tests and the benchmarks.

use super::COMMENT_MARKERS;

const KEYS: [&str; 5] = ["run", "input", "output", "stderr", "status"];

/// One run that a program's comments describe.
#[derive(Debug, PartialEq)]
pub struct SampleRun<'a> {
    /// How its first comment starts, such as `#`.
    pub marker: &'a str,
    /// What follows `run:`, if the run starts with such a line.
    pub flags: Option<&'a str>,
    /// Its lines of input, each with a line end.
    pub input: String,
}

/// A comment such as `# input: 3 4`.
struct KeyedComment<'a> {
    marker: &'a str,
    key: &'a str,
    value: &'a str,
}

/// Gives the text that comes before the first of these comments, and the runs that they describe.
pub fn split(text: &str) -> (&str, Vec<SampleRun<'_>>) {
    let mut program_length = 0;
    let mut runs: Vec<SampleRun> = Vec::new();
    for line in text.split_inclusive('\n') {
        let Some(KeyedComment { marker, key, value }) = keyed_comment(line) else {
            if runs.is_empty() {
                program_length += line.len();
            }
            continue;
        };
        if key == "run" {
            runs.push(SampleRun { marker, flags: Some(value), input: String::new() });
        } else if runs.is_empty() {
            runs.push(SampleRun { marker, flags: None, input: String::new() });
        }
        if key == "input"
            && let Some(run) = runs.last_mut()
        {
            run.input.push_str(value);
            run.input.push('\n');
        }
    }
    (&text[..program_length], runs)
}

/// The input of the first run that has any.
pub fn suggested_input(text: &str) -> String {
    first_with_input(text).map(|run| run.input).unwrap_or_default()
}

pub(crate) fn first_with_input(text: &str) -> Option<SampleRun<'_>> {
    let (_, runs) = split(text);
    runs.into_iter().find(|run| !run.input.is_empty())
}

fn keyed_comment(line: &str) -> Option<KeyedComment<'_>> {
    let (marker, comment) = split_marker(line.trim())?;
    let (key, value) = comment.trim_start().split_once(':')?;
    if !KEYS.contains(&key) {
        return None;
    }
    Some(KeyedComment { marker, key, value: value.trim_start() })
}

/// Parts a line that holds only a comment into its marker and the rest.
fn split_marker(line: &str) -> Option<(&str, &str)> {
    for marker in COMMENT_MARKERS {
        if let Some(comment) = line.strip_prefix(marker) {
            return Some((marker, comment));
        }
    }
    // A remark in Simple is a statement, so it may have a line number.
    let statement = line.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start();
    let (command, comment) = statement.split_once(char::is_whitespace)?;
    if command.eq_ignore_ascii_case("rem") { Some((command, comment)) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_run_has_its_own_flags_and_lines_of_input() {
        let program = "; A note: this is no key.\n10 input a ; input: nor is this\n\n";
        let foot = "; output: 1\n\n; run: --stats -q\r\n; input: 1 a:b \n; input:\n; stderr: input: 5\n; run:";
        let text = format!("{program}{foot}");
        let run = |flags, input: &str| SampleRun { marker: ";", flags, input: input.into() };
        let runs = vec![run(None, ""), run(Some("--stats -q"), "1 a:b\n\n"), run(Some(""), "")];
        assert_eq!(split(&text), (program, runs));
        assert_eq!(suggested_input(&text), "1 a:b\n\n");
    }

    #[test]
    fn a_program_without_such_comments_is_left_whole() {
        let text = "input: read x\nremainder input: 3\n# the input: two numbers";
        assert_eq!(split(text), (text, Vec::new()));
        assert_eq!(suggested_input(text), "");
    }
}
