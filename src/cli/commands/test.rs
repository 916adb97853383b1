use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::progress_bar;
use crate::cli::arguments::Reading;
use crate::cli::failure::{Exit, FAILED, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::runtime::options::parse_limit;
use crate::source::Source;
use crate::tools::escape;
use crate::tools::grade::{Case, grade};

/// Of one program. `toycc check` shows them all.
const ERRORS_SHOWN: usize = 3;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
    Junit,
}

/// Grade programs against pairs of input and expected output
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  toycc test submissions/*.toy --cases cases --format csv > marks.csv"
)]
pub struct Test {
    /// The programs to grade
    #[arg(required = true)]
    programs: Vec<PathBuf>,
    /// A folder of NAME.in and NAME.out files
    #[arg(long, value_name = "DIR")]
    cases: PathBuf,
    /// The step limit for each run [default: 1000 for Toy, otherwise 10000000]
    #[arg(long, value_name = "N", value_parser = some_limit)]
    max_steps: Option<u64>,
    /// How to print the marks
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

fn some_limit(text: &str) -> Result<u64, &'static str> {
    parse_limit(text)?
        .ok_or("grading always has a limit, so that an endless program cannot stall it")
}

impl Test {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let cases = read_cases(&self.cases)?;
        let load = |index: usize| {
            let path = &self.programs[index];
            if path.exists() && !path.is_file() && !path.is_dir() {
                return Err("error: this is a pipe or a device, not a file".to_owned());
            }
            let checked = self.reading.check_file(path);
            let errors = checked.diagnostics.iter().filter(|it| it.is_error()).take(ERRORS_SHOWN);
            let errors: String = errors
                .map(|it| it.render_for(&checked.name, checked.source.as_ref(), false))
                .collect();
            checked.parsed.ok_or(errors.trim_end().to_owned())
        };
        let bar = progress_bar((self.programs.len() * cases.len()) as u64);
        let report = grade(
            self.programs.iter().map(|path| files::name(path)).collect(),
            &cases,
            self.max_steps,
            load,
            || bar.inc(1),
        );
        drop(bar);

        terminal.print(match self.format {
            Format::Text => report.text(),
            Format::Json => escape::json(&report) + "\n",
            Format::Csv => report.csv(),
            Format::Junit => report.junit(),
        })?;
        Ok(if report.all_passed() { SUCCESS } else { FAILED })
    }
}

/// In the order of their names. A case with no `.in` has no input.
fn read_cases(folder: &Path) -> Result<Vec<Case>, Failure> {
    let cannot_read = |error| {
        Failure::new(format!("cannot read the cases in `{}`: {error}", files::name(folder)))
    };
    let mut pairs = BTreeMap::<_, [Option<PathBuf>; 2]>::new();
    for entry in std::fs::read_dir(folder).map_err(cannot_read)? {
        let path = entry.map_err(cannot_read)?.path();
        let half = ["in", "out"]
            .iter()
            .position(|wanted| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(wanted)));
        // macOS leaves a hidden twin of each file in an archive.
        if let Some((half, stem)) =
            half.zip(path.file_stem()).filter(|it| !it.1.as_encoded_bytes().starts_with(b"._"))
        {
            pairs.entry(stem.to_owned()).or_default()[half] = Some(path.clone());
        }
    }
    let cure = "each case is a pair of files, NAME.in and NAME.out";
    if pairs.is_empty() {
        return Err(
            Failure::new(format!("there are no cases in `{}`", files::name(folder))).help(cure)
        );
    }
    let case = |(stem, [input, expected]): (std::ffi::OsString, [Option<PathBuf>; 2])| {
        let name = stem.to_string_lossy().into_owned();
        let path = expected
            .ok_or_else(|| Failure::new(format!("`{name}.in` has no `{name}.out`")).help(cure))?;
        let expected = Source::new("", files::read_input(&path)?)
            .map_err(|error| Failure::new(format!("`{}`: {error}", files::name(&path))))?;
        let input = input.as_deref().map(files::read_input).transpose()?.unwrap_or_default();
        Ok(Case { name, input, expected: expected.text().to_owned() })
    };
    pairs.into_iter().map(case).collect()
}
