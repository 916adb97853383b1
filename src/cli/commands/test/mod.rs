//! `toycc test`: reads the `assignment` and the `submissions`, has the `pool` grade them in processes
//! that each run `worker`, and prints the marks.

mod assignment;
mod pool;
mod submissions;
pub mod worker;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::progress_bar;
use crate::cli::arguments::Reading;
use crate::cli::dialect::DialectFlags;
use crate::cli::failure::{Exit, FAILED, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::runtime::host::Host;
use crate::runtime::options::parse_limit;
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
    after_help = "Example:\n  toycc test --class submissions.zip --cases cases --format marks > marks.csv"
)]
pub struct Test {
    /// The programs to grade. A folder or a zip is one student's, and is searched for their program
    #[arg(required_unless_present = "class", conflicts_with = "class")]
    programs: Vec<PathBuf>,
    /// Grade a whole class: a zip from Canvas or Moodle, or a folder with a file or folder for each student
    #[arg(long, value_name = "PATH")]
    class: Option<PathBuf>,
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
    /// Print this CSV, exported by Canvas or Moodle, with the marks filled in
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column, if it has several assignments
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    column: Option<String>,
    /// Scale the points so that they add up to N
    #[arg(long, value_name = "N", value_parser = positive)]
    out_of: Option<f64>,
    /// Also write a short text for each student in this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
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
        let assignment = self.assignment(terminal)?;
        let exported = self.gradebook.as_deref().map(files::read_input).transpose()?;
        let gradebook = exported.as_deref().map(|bytes| self.read_gradebook(bytes)).transpose()?;
        let download = self.download()?;
        let submissions = self.submissions(download.as_deref(), terminal)?;

        let bar = progress_bar(submissions.len() as u64);
        let caps = Caps {
            time: Duration::from_secs_f64(self.time_limit),
            mebibytes: self.memory_limit.ceil() as u64,
        };
        let graded = pool::grade(&assignment, &submissions, caps, || bar.inc(1));
        drop(bar);
        if let Some(cause) = graded.uncapped {
            terminal.report(&format!("warning: time and memory were not capped, as no process could be started: {cause}\n"));
        }

        let report = Report {
            cases: assignment.cases,
            sheets: graded.sheets,
            is_class: self.class.is_some(),
            out_of: self.out_of,
            shows_hidden: self.show_hidden,
        };
        self.print(&report, gradebook, terminal)?;
        if let Some(folder) = &self.feedback {
            self.write_feedback(&report, folder)?;
        }
        Ok(if report.all_passed() { SUCCESS } else { FAILED })
    }

    fn read_gradebook<'a>(&self, bytes: &'a [u8]) -> Result<Gradebook<'a>, Failure> {
        let name = self.gradebook.as_deref().map(files::name).unwrap_or_default();
        Gradebook::read(bytes, self.column.as_deref()).map_err(|mistake| match mistake {
            Mistake::NotAGradebook(cause) => {
                Failure::new(format!("cannot use `{name}` as a gradebook: {cause}"))
            }
            Mistake::WhichColumn(columns) => Failure::usage(format!(
                "which column of `{name}` is for these marks?"
            ))
            .help(&format!("add one of these:\n--column \"{}\"", columns.join("\"\n--column \""))),
        })
    }

    fn print(
        &self,
        report: &Report,
        gradebook: Option<Gradebook>,
        terminal: &mut Terminal,
    ) -> Result<(), Failure> {
        if let Some(gradebook) = gradebook {
            let (filled, notes) = gradebook.fill(report);
            terminal.report(&(report.looks() + &notes));
            return terminal.print(filled);
        }
        if self.format != Format::Text {
            terminal.report(&report.looks());
        }
        terminal.print(match self.format {
            Format::Text => report.text(),
            Format::Json => report.json(),
            Format::Csv => report.csv(),
            Format::Junit => report.junit(),
            Format::Marks => report.marks(),
            Format::Gradescope => report.gradescope(&report.sheets[0]),
        })
    }

    fn write_feedback(&self, report: &Report, folder: &Path) -> Result<(), Failure> {
        std::fs::create_dir_all(folder)
            .map_err(|error| files::cannot("make the folder", folder, &error))?;
        for (name, text) in report.feedback() {
            files::write(&folder.join(name), text.as_bytes(), false, &[])?;
        }
        Ok(())
    }
}
