use std::path::{Path, PathBuf};
use std::time::Duration;

use super::progress_bar;
use crate::api::StepLimit;
use crate::cli::arguments::{ProgramFile, step_limit};
use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::tools::bench::{Budget, EVERY_ENGINE, measure};
use crate::tools::escape;

const BUDGET: Budget = Budget {
    longest_run: Duration::from_secs(2),
    sampling: Duration::from_secs(2),
    most_steps: u64::MAX,
    shortest_sample: Duration::from_millis(4),
    engines: EVERY_ENGINE,
};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
}

/// Time a program on the interpreters and as native code
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc bench examples/pi.sbx --plot pi.svg")]
pub struct Bench {
    /// The program's input, or - for standard input [default: its `input:` comments]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Time only the first N steps [default: as many as the slowest engine runs in two seconds]
    #[arg(long, value_name = "N|none", value_parser = step_limit)]
    max_steps: Option<StepLimit>,
    /// How to print the figures
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Also draw the times as a chart
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    program: ProgramFile,
}

impl Bench {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let parsed = self.program.load(terminal)?;
        let input = self.input.as_deref().map(files::read_input).transpose()?;
        let bar = progress_bar(100);
        let mut progress = |doing: &str, done: f64| {
            bar.set_position((100.0 * done) as u64);
            bar.set_message(doing.to_owned());
        };
        let limit = self.max_steps.unwrap_or_default();
        let report = measure(&parsed, input.as_deref(), limit, BUDGET, &mut progress);
        drop(bar);

        let report = report.map_err(Failure::new)?;
        terminal.print(match self.format {
            Format::Text => report.table(),
            Format::Json => escape::json(&report) + "\n",
            Format::Csv => report.csv(),
        })?;
        if let Some(path) = &self.plot {
            let inputs: Vec<&Path> =
                [&self.program.file].into_iter().chain(&self.input).map(PathBuf::as_path).collect();
            files::write(path, report.plot().as_bytes(), false, &inputs)?;
        }
        Ok(SUCCESS)
    }
}
