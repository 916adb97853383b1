//! Reads the cases, their rules, and the reference program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Test;
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::submissions::read_named;
use crate::cli::terminal::Terminal;
use crate::runtime::host::Host;
use crate::tools::check::Strictness;
use crate::tools::grade::cases::{Case, natural_order};
use crate::tools::grade::examine::Assignment;
use crate::tools::grade::mark::Candidate;
use crate::tools::grade::rules::{self, Rules};

const MOST_REFERENCE_OUTPUT: usize = 16 << 20;
const PAIRS: &str = "each case is a pair of files, NAME.in and NAME.out; with `--reference PROGRAM`, NAME.in will do";

/// A case's files. One with no `.in` has no input.
#[derive(Default)]
struct Pair {
    input: Option<PathBuf>,
    expected: Option<PathBuf>,
}

impl Test {
    pub(super) fn assignment(
        &self,
        terminal: &mut Terminal,
    ) -> Result<(Assignment, Rules), Failure> {
        let (pairs, rules_path) = (pairs_in(&self.cases)?, self.cases.join(rules::FILE_NAME));
        let mut assignment = Assignment {
            cases: Vec::new(),
            rules: if rules_path.exists() { files::read_text(&rules_path)? } else { String::new() },
            language: self.reading.dialect.language,
            settings: self.reading.dialect.settings.clone(),
            strictness: self.reading.strictness(),
        };
        let in_rules = |cause| Failure::new(format!("in `{}`, {cause}", files::name(&rules_path)));
        let rules = assignment.rules().map_err(in_rules)?;
        rules.check_names(|name| pairs.iter().any(|(known, _)| known == name)).map_err(in_rules)?;
        let mut reference =
            self.reference.as_deref().map(|path| reference(path, &rules, terminal)).transpose()?;

        for (name, Pair { input, expected }) in pairs {
            let own = rules.for_case(&name);
            let mut case = Case {
                input: input.as_deref().map(files::read_input).transpose()?.unwrap_or_default(),
                expected: expected
                    .as_deref()
                    .map(files::read_text)
                    .transpose()?
                    .unwrap_or_default(),
                points: own.points.unwrap_or(1.0),
                is_hidden: own.is_hidden.unwrap_or(false),
                max_steps: self.max_steps.or(own.max_steps),
                name,
            };
            let name = &case.name;
            match (&mut reference, expected) {
                (None, None) => {
                    return Err(
                        Failure::new(format!("`{name}.in` has no `{name}.out`")).help(PAIRS)
                    );
                }
                (Some(reference), None) => case.expected = output_of(reference, &case)?,
                (Some(reference), Some(_)) => {
                    let mark = reference.mark(&case, &mut |_| {});
                    let how = if mark.has_same_numbers {
                        ", only by how the numbers are written"
                    } else {
                        ""
                    };
                    if !mark.has_passed() {
                        terminal.report(&format!(
                            "warning: the reference fails the case `{name}`{how}; `{name}.out` is used\n"
                        ));
                    }
                }
                (None, Some(_)) => {}
            }
            assignment.cases.push(case);
        }
        Ok((assignment, rules))
    }
}

fn reference(path: &Path, rules: &Rules, terminal: &mut Terminal) -> Result<Candidate, Failure> {
    let checked = read_named(path, rules, Strictness::default());
    Ok(Candidate::new(terminal.show_checked(checked)?))
}

fn output_of(reference: &mut Candidate, case: &Case) -> Result<String, Failure> {
    let (mark, output) = reference.run(case, MOST_REFERENCE_OUTPUT, &mut |_| {});
    if mark.has_passed() {
        return Ok(output);
    }
    // This may go to a log that students read.
    let detail = if case.is_hidden { String::new() } else { format!("\n{}", mark.detail) };
    let (name, verdict) = (&case.name, mark.verdict.name());
    Err(Failure::new(format!(
        "the reference does not halt on the case `{name}`: {verdict}{detail}"
    ))
    .help("mend the reference or the case, or raise the limit with `--max-steps N`"))
}

fn pairs_in(folder: &Path) -> Result<Vec<(String, Pair)>, Failure> {
    let cannot_read = |error| files::cannot("read the cases in", folder, &error);
    let mut pairs = BTreeMap::<String, Pair>::new();
    for entry in std::fs::read_dir(folder).map_err(cannot_read)? {
        let path = entry.map_err(cannot_read)?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        // macOS leaves a hidden twin of each file in an archive.
        match extension.to_str().filter(|_| !name.starts_with("._")) {
            Some("in") => pairs.entry(name).or_default().input = Some(path),
            Some("out") => pairs.entry(name).or_default().expected = Some(path),
            _ => {}
        }
    }
    if pairs.is_empty() {
        return Err(
            Failure::new(format!("there are no cases in `{}`", files::name(folder))).help(PAIRS)
        );
    }
    let mut pairs = Vec::from_iter(pairs);
    pairs.sort_by(|(one, _), (other, _)| natural_order(one, other));
    Ok(pairs)
}
