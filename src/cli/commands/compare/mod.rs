//! `toycc compare`: reads the reference and the programs, shares the searches among the cores, and
//! prints what they found.

mod folder;

use std::path::{Path, PathBuf};

use super::parallel::on_all_cores;
use super::progress_bar;
use crate::api::Parsed;
use crate::cli::arguments::Reading;
use crate::cli::dialect::DialectFlags;
use crate::cli::failure::{Exit, FAILED, Failure, SUCCESS};
use crate::cli::submissions::{Class, Submission, read_named};
use crate::cli::terminal::Terminal;
use crate::cli::{cases, files};
use crate::runtime::host::Host;
use crate::tools::compare::report::{Report, Row};
use crate::tools::compare::{Comparison, Range, Reference, Settings};
use crate::tools::grade::download::Kind;
use crate::tools::grade::examine::{Assignment, Event, errors_of};
use crate::tools::grade::rules::Rules;
use crate::tools::grade::work::Doubt;

/// Each program's part of the progress bar has this many marks.
const MARKS: u64 = 100;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For a person
    Text,
    /// For a script
    Json,
}

/// Look for an input on which a program differs from a right one
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  toycc compare examples/gcd.toy examples/gcd.sml --range 1..200

Exit status:
  0 no difference was found, 1 one was found or a program could not be compared, 2 bad command line")]
pub struct Compare {
    /// The right program. Only the inputs on which it halts count
    reference: PathBuf,
    /// The programs to compare with it, in any of the languages
    #[arg(required_unless_present = "class", conflicts_with = "class")]
    programs: Vec<PathBuf>,
    /// Compare a whole class, given as to `toycc test`
    #[arg(long, value_name = "PATH")]
    class: Option<PathBuf>,
    /// What kind of download the class is [default: told from its names]
    #[arg(long, value_name = "NAME", requires = "class", conflicts_with = "programs")]
    kind: Option<Kind>,
    /// The numbers to try. They are whole, unless an end has a point [default: all that the reference can read]
    #[arg(long, value_name = "LOW..HIGH", value_parser = Range::parse, allow_hyphen_values = true)]
    range: Option<Range>,
    /// A folder of NAME.in files to try first, and perhaps cases.toml. Instructions are then counted on these
    #[arg(long, value_name = "DIR")]
    cases: Option<PathBuf>,
    /// Write each input that is found in this folder, as a case for `toycc test`
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Search N times as long. 1 is about a second for each program
    #[arg(long, value_name = "N", default_value = "1", value_parser = effort)]
    effort: f64,
    /// Make other random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The most steps that the reference may take on one input
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    max_steps: u64,
    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    reading: Reading<DialectFlags>,
}

fn effort(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(effort @ 0.001..=1e6) => Ok(effort),
        _ => Err("expected a number from 0.001 to a million"),
    }
}

/// A program to compare.
struct Entrant {
    /// The file that was named, or the student.
    name: String,
    /// Which of a student's files was taken.
    file: Option<String>,
    doubt: Option<Doubt>,
    /// Fails with the reason why there is no program.
    parsed: Result<Parsed, String>,
}

impl Compare {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let (assignment, rules) = cases::assignment(self.cases.as_deref(), &self.reading)?;
        let reference = self.read_reference(&rules, terminal)?;
        let mut rows = if let Some(path) = &self.class {
            let class = self.read_class(path, terminal)?;
            in_parallel(class.submissions.len(), |index, progress| {
                let submission = &class.submissions[index];
                let entrant = find_program(submission, class.kind, &assignment, &rules);
                row_for(&entrant, &reference, progress)
            })
        } else {
            let entrants = self.read_programs(&rules, terminal);
            in_parallel(entrants.len(), |index, progress| {
                row_for(&entrants[index], &reference, progress)
            })
        };

        // What was found is printed even if it cannot be saved.
        let saved = match &self.save {
            Some(path) => folder::save(&mut rows, path),
            None => Ok(()),
        };
        let report = Report { name: files::name(&self.reference), reference: &reference, rows };
        terminal.print(match self.format {
            Format::Text => report.text(),
            Format::Json => report.json(),
        })?;
        saved?;
        Ok(if report.all_passed() { SUCCESS } else { FAILED })
    }

    fn read_class(&self, path: &Path, terminal: &mut Terminal) -> Result<Class, Failure> {
        let mut own = vec![self.reference.as_path()];
        own.extend(self.cases.as_deref());
        own.extend(self.save.as_deref());
        let class = Class::read(path, self.kind, &own)?;
        terminal.report(&class.summary(path));
        Ok(class)
    }

    /// Reads the programs that were named, and shows their errors and warnings.
    fn read_programs(&self, rules: &Rules, terminal: &mut Terminal) -> Vec<Entrant> {
        let mut entrants = Vec::new();
        for path in &self.programs {
            let checked = read_named(path, rules, self.reading.strictness());
            let first_error = checked.diagnostics.iter().find(|it| it.is_error());
            let reason = first_error.map(ToString::to_string).unwrap_or_default();
            let parsed = terminal.show_checked(checked).map_err(|_| reason);
            entrants.push(Entrant { name: files::name(path), file: None, doubt: None, parsed });
        }
        entrants
    }

    fn read_reference(&self, rules: &Rules, terminal: &mut Terminal) -> Result<Reference, Failure> {
        let checked = read_named(&self.reference, rules, self.reading.strictness());
        let parsed = terminal.show_checked(checked)?;
        let (paths, inputs): (Vec<PathBuf>, Vec<String>) = match &self.cases {
            Some(path) => folder::read_inputs(path)?.into_iter().unzip(),
            None => Default::default(),
        };
        let Self { range, max_steps, effort, seed, .. } = *self;
        let settings = Settings { range, max_steps, effort, seed };
        let reference = Reference::new(&parsed, &settings, &inputs).map_err(Failure::usage)?;
        for &index in &reference.unused_cases {
            let name = files::name(&paths[index]);
            terminal.report(&format!(
                "warning: the reference does not halt on `{name}`, so that case is not used\n"
            ));
        }
        Ok(reference)
    }
}

/// Finds and reads a student's program, as `toycc test` does.
fn find_program(
    submission: &Submission,
    kind: Kind,
    assignment: &Assignment,
    rules: &Rules,
) -> Entrant {
    let name = submission.student.to_string();
    let job = match submission.job(kind, 0) {
        Ok(job) => job,
        Err(reason) => return Entrant { name, file: None, doubt: None, parsed: Err(reason) },
    };
    let mut why_none = String::new();
    let mut doubt = None;
    let found = assignment.find_program(rules, job, &mut |event| match event {
        Event::Unclear { reason } => why_none = reason,
        Event::Chosen { doubt: about_file, .. } => doubt = about_file,
        _ => {}
    });
    let Some(mut checked) = found else {
        return Entrant { name, file: None, doubt: None, parsed: Err(why_none) };
    };
    let parsed = checked.parsed.take().ok_or_else(|| errors_of(&checked, rules));
    Entrant { name, file: Some(checked.name), doubt, parsed }
}

fn row_for(entrant: &Entrant, reference: &Reference, progress: &mut dyn FnMut(f64)) -> Row {
    let mut row = Row {
        program: entrant.name.clone(),
        file: entrant.file.clone(),
        reason: None,
        doubt: None,
        comparison: Comparison::not_made(),
        saved: None,
    };
    match &entrant.parsed {
        Ok(parsed) => row.comparison = reference.compare(parsed, progress),
        Err(reason) => row.reason = Some(reason.clone()),
    }
    // As in grading, a doubt about the file matters only if another could have done better.
    if let Some(doubt) = &entrant.doubt
        && !row.comparison.has_passed()
    {
        row.doubt = Some(doubt.cause.clone());
        if row.comparison.difference.is_some() && !doubt.is_slight {
            row.comparison = Comparison::not_made();
            row.reason = Some("this file differs, but may not be the one that was meant".into());
        }
    }
    row
}

/// Makes `count` rows on all the cores, under a progress bar. `make` is given a row's index, and a
/// function to tell how far it has come, from 0 to 1.
fn in_parallel(count: usize, make: impl Fn(usize, &mut dyn FnMut(f64)) -> Row + Sync) -> Vec<Row> {
    let bar = progress_bar(count as u64 * MARKS);
    on_all_cores(count, |index, _: &mut ()| {
        let mut shown = 0;
        let mut progress = |share: f64| {
            let marks = (share * MARKS as f64) as u64;
            if marks > shown {
                bar.inc(marks - shown);
                shown = marks;
            }
        };
        let row = make(index, &mut progress);
        progress(1.0);
        row
    })
}
