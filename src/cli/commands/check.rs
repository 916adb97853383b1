use std::path::PathBuf;

use crate::cli::arguments::Reading;
use crate::cli::failure::{Exit, FAILED, SUCCESS};
use crate::cli::terminal::Terminal;
use crate::runtime::host::Host;
use crate::tools::escape;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Short,
    Json,
}

/// Report programs' errors and warnings, and run nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc check --deny-warnings examples/*.sml")]
pub struct Check {
    /// The programs; - is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// `short` is a line for each message, for editors. JSON alone goes to standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

impl Check {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let mut records = Vec::new();
        let mut status = SUCCESS;
        for file in &self.files {
            let checked = self.reading.check_file(file);
            if checked.parsed.is_none() {
                status = FAILED;
            }
            match self.format {
                Format::Text => _ = terminal.show_checked(checked),
                Format::Short => {
                    for diagnostic in &checked.diagnostics {
                        let source = checked.source.as_ref();
                        terminal.report(&diagnostic.render_short(&checked.name, source));
                    }
                }
                Format::Json => {
                    for diagnostic in &checked.diagnostics {
                        records.push(diagnostic.record(&checked.name, checked.source.as_ref()));
                    }
                }
            }
        }
        if self.format == Format::Json {
            terminal.print(escape::json(&records) + "\n")?;
        }
        Ok(status)
    }
}
