//! `toycc test`: reads the `assignment` and the submissions, has the `pool` grade them in processes
//! that each run `worker`, and writes the `results`.

mod assignment;
mod pool;
mod results;
pub mod worker;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::progress_bar;
use crate::cli::arguments::Reading;
use crate::cli::dialect::DialectFlags;
use crate::cli::failure::{Exit, FAILED, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::submissions::{Class, Submission};
use crate::cli::terminal::Terminal;
use crate::runtime::host::Host;
use crate::runtime::options::parse_limit;
use crate::tools::grade::cases::{Case, points_text};
use crate::tools::grade::download::Kind;
use crate::tools::grade::gradebook::{Gradebook, Mistake};
use crate::tools::grade::report::Report;
use pool::Caps;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For a person
    Text,
    /// Every run, and every total
    Json,
    /// A row for each run
    Csv,
    /// XML for a CI system
    Junit,
    /// CSV with a row for each student, and their total
    Marks,
    /// Gradescope's results.json, for one submission
    Gradescope,
}

/// Grade programs against pairs of input and expected output
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  toycc test --class submissions.zip --cases cases --format marks -o marks.csv"
)]
pub struct Test {
    /// The programs to grade. A folder or a zip is one student's, and is searched for their program
    #[arg(required_unless_present = "class", conflicts_with = "class")]
    programs: Vec<PathBuf>,
    /// Grade a whole class: a site's download, or a zip or folder with a file or folder for each student
    #[arg(long, value_name = "PATH")]
    class: Option<PathBuf>,
    /// What kind of download the class is [default: told from its names]
    #[arg(long, value_name = "NAME", requires = "class", conflicts_with = "programs")]
    kind: Option<Kind>,
    /// A folder of NAME.in and NAME.out files, and perhaps cases.toml
    #[arg(long, value_name = "DIR")]
    cases: PathBuf,
    /// A right program, whose output is expected where a case has no NAME.out
    #[arg(long, value_name = "PROGRAM")]
    reference: Option<PathBuf>,
    /// The step limit for each run [default: 1000 for Toy, otherwise 10000000]
    #[arg(long, value_name = "N", value_parser = some_limit)]
    max_steps: Option<u64>,
    /// The longest that compiling a program may take, and each of its runs
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = positive)]
    time_limit: f64,
    /// The most memory that compiling and running a program may take
    #[arg(long, value_name = "MIB", default_value = "512", value_parser = positive)]
    memory_limit: f64,
    /// How to print the marks
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Write the marks to this file, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print this CSV, exported by Canvas or Moodle, with the marks filled in
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column, if it has several assignments
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    column: Option<String>,
    /// Fill in a gradebook's row that has the student's id, even if it has another name
    #[arg(long, requires = "gradebook")]
    trust_ids: bool,
    /// Scale the points so that they add up to N
    #[arg(long, value_name = "N", value_parser = positive)]
    out_of: Option<f64>,
    /// Also write a short text for each student in this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    /// Also write those texts as a zip that Canvas or Moodle hands back in bulk
    #[arg(long, value_name = "FILE", requires = "class", conflicts_with = "programs")]
    feedback_zip: Option<PathBuf>,
    /// Print the input and output of hidden cases too. Feedback and Gradescope never have them
    #[arg(long)]
    show_hidden: bool,
    #[command(flatten)]
    reading: Reading<DialectFlags>,
}

fn some_limit(text: &str) -> Result<u64, &'static str> {
    parse_limit(text)?
        .ok_or("grading always has a limit, so that an endless program cannot stall it")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&number| number > 0.0 && number <= 1e6)
        .ok_or("expected a number above 0, up to a million")
}

impl Test {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        if self.format == Format::Gradescope && self.programs.len() != 1 {
            return Err(Failure::usage("Gradescope grades one submission at a time")
                .help("name one file or folder"));
        }
        // Every mistake of the teacher's is found before any grading.
        let (assignment, rules) = self.assignment(terminal)?;
        let gradebook =
            self.gradebook.as_deref().map(|path| self.read_gradebook(path)).transpose()?;
        let class = self.class(gradebook.as_ref(), terminal)?;
        if let Some(gradebook) = &gradebook {
            self.check_gradebook(gradebook, class.kind, &assignment.cases)?;
        }
        self.check_outputs(class.kind)?;

        let bar = progress_bar(class.submissions.len() as u64);
        let caps = Caps {
            time: Duration::from_secs_f64(self.time_limit),
            mebibytes: self.memory_limit.ceil() as u64,
        };
        let graded = pool::grade(&assignment, &class, caps, || bar.inc(1));
        drop(bar);
        if let Some(cause) = graded.uncapped {
            terminal.report(&format!("warning: time and memory were not capped, as no process could be started: {cause}\n"));
        }

        let report = Report {
            cases: assignment.cases,
            sheets: graded.sheets,
            is_class: self.class.is_some(),
            kind: class.kind,
            left_out: class.left_out,
            names_the_file: rules.file.is_some(),
            out_of: self.out_of,
            shows_hidden: self.show_hidden,
        };
        self.write_marks(&report, gradebook, terminal)?;
        self.write_feedback(&report, terminal)?;
        Ok(if report.all_passed() { SUCCESS } else { FAILED })
    }

    fn class(
        &self,
        gradebook: Option<&Gradebook>,
        terminal: &mut Terminal,
    ) -> Result<Class, Failure> {
        let optional =
            [&self.reference, &self.gradebook, &self.output, &self.feedback, &self.feedback_zip];
        let own: Vec<&Path> =
            optional.into_iter().flatten().chain([&self.cases]).map(PathBuf::as_path).collect();
        let Some(path) = &self.class else {
            let submissions = self.programs.iter().map(|path| Submission::at(path, &own)).collect();
            return Ok(Class { submissions, ..Class::default() });
        };
        let mut class = Class::read(path, self.kind, &own)?;
        let students: Vec<_> =
            class.submissions.iter().map(|submission| &submission.student).collect();
        let may_be_groups = self.kind.is_none() && class.kind == Kind::Moodle;
        if may_be_groups && gradebook.is_some_and(|gradebook| gradebook.shows_groups(&students)) {
            class.kind = Kind::MoodleGroups;
        }
        terminal.report(&class.summary(path));
        Ok(class)
    }

    fn read_gradebook(&self, path: &Path) -> Result<Gradebook, Failure> {
        match Gradebook::read(&files::read_input(path)?, self.column.as_deref()) {
            Ok(gradebook) => Ok(gradebook),
            Err(Mistake::NotAGradebook(cause)) => Err(self.bad_gradebook(&cause)),
            Err(Mistake::WhichColumn(columns)) => {
                let question =
                    format!("which column of `{}` is for these marks?", files::name(path));
                let flags =
                    format!("add one of these:\n--column \"{}\"", columns.join("\"\n--column \""));
                Err(Failure::usage(question).help(&flags))
            }
        }
    }

    fn bad_gradebook(&self, cause: &str) -> Failure {
        let name = self.gradebook.as_deref().map(files::name).unwrap_or_default();
        Failure::new(format!("cannot use `{name}` as a gradebook: {cause}"))
    }

    fn check_gradebook(
        &self,
        gradebook: &Gradebook,
        kind: Kind,
        cases: &[Case],
    ) -> Result<(), Failure> {
        gradebook.check_site(kind).map_err(|cause| self.bad_gradebook(&cause))?;
        let most_points = cases.iter().map(|case| case.points).sum();
        if self.out_of.is_none()
            && let Some(maximum) = gradebook.maximum_below(most_points)
        {
            let ours = points_text(most_points);
            let theirs = points_text(maximum);
            // An assignment for extra credit is out of 0.
            let scale = if maximum > 0.0 { &theirs } else { &ours };
            return Err(Failure::usage(format!(
                "the cases are worth {ours}, but the gradebook's maximum is {theirs}"
            ))
            .help(&format!("say what the marks are to be out of, as with `--out-of {scale}`")));
        }
        Ok(())
    }
}
