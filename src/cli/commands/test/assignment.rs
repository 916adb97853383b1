//! Reads the cases, their rules, and the reference program.

use super::Test;
use crate::cli::cases::{self, CaseFiles};
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::submissions::read_named;
use crate::cli::terminal::Terminal;
use crate::runtime::host::Host;
use crate::tools::check::Strictness;
use crate::tools::grade::cases::Case;
use crate::tools::grade::examine::Assignment;
use crate::tools::grade::mark::Candidate;
use crate::tools::grade::rules::Rules;

const MOST_REFERENCE_OUTPUT: usize = 16 << 20;
const PAIRS: &str = "each case is a pair of files, NAME.in and NAME.out; with `--reference PROGRAM`, NAME.in will do";

impl Test {
    pub(super) fn assignment(
        &self,
        terminal: &mut Terminal,
    ) -> Result<(Assignment, Rules), Failure> {
        let listed = cases::list(&self.cases)?;
        if listed.is_empty() {
            let cause = format!("there are no cases in `{}`", files::name(&self.cases));
            return Err(Failure::new(cause).help(PAIRS));
        }
        let (mut assignment, rules) = cases::assignment(Some(&self.cases), &self.reading)?;
        let exists = |name: &str| listed.iter().any(|(known, _)| known == name);
        rules.check_names(exists).map_err(|cause| cases::mistake_in_rules(&self.cases, &cause))?;

        let mut reference = None;
        if let Some(path) = &self.reference {
            let checked = read_named(path, &rules, Strictness::default());
            reference = Some(Candidate::new(terminal.show_checked(checked)?));
        }
        for (name, case_files) in listed {
            let mut case = self.read_case(&name, &case_files, &rules)?;
            match (&mut reference, case_files.expected) {
                (None, None) => {
                    let cause = format!("`{name}.in` has no `{name}.out`");
                    return Err(Failure::new(cause).help(PAIRS));
                }
                (Some(reference), None) => case.expected = output_of(reference, &case)?,
                (Some(reference), Some(_)) => warn_if_it_fails(reference, &case, terminal),
                (None, Some(_)) => {}
            }
            assignment.cases.push(case);
        }
        Ok((assignment, rules))
    }

    /// A file that the case lacks counts as empty.
    fn read_case(&self, name: &str, case: &CaseFiles, rules: &Rules) -> Result<Case, Failure> {
        let own = rules.for_case(name);
        Ok(Case {
            name: name.to_owned(),
            input: match &case.input {
                Some(path) => files::read_input(path)?,
                None => Vec::new(),
            },
            expected: match &case.expected {
                Some(path) => files::read_text(path)?,
                None => String::new(),
            },
            points: own.points.unwrap_or(1.0),
            is_hidden: own.is_hidden.unwrap_or(false),
            max_steps: self.max_steps.or(own.max_steps),
        })
    }
}

fn warn_if_it_fails(reference: &mut Candidate, case: &Case, terminal: &mut Terminal) {
    let mark = reference.mark(case, &mut |_| {});
    if !mark.has_passed() {
        let name = &case.name;
        let how = if mark.has_same_numbers { ", only by how the numbers are written" } else { "" };
        terminal.report(&format!(
            "warning: the reference fails the case `{name}`{how}; `{name}.out` is used\n"
        ));
    }
}

fn output_of(reference: &mut Candidate, case: &Case) -> Result<String, Failure> {
    let (mark, output) = reference.run(case, MOST_REFERENCE_OUTPUT, &mut |_| {});
    if mark.has_passed() {
        return Ok(output);
    }
    // This may go to a log that students read.
    let detail = if case.is_hidden { String::new() } else { format!("\n{}", mark.detail) };
    let verdict = mark.verdict.name();
    let cause =
        format!("the reference does not halt on the case `{}`: {verdict}{detail}", case.name);
    Err(Failure::new(cause)
        .help("mend the reference or the case, or raise the limit with `--max-steps N`"))
}
