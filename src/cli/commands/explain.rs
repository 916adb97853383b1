use std::path::PathBuf;

use crate::cli::arguments::{Lowering, ProgramFile};
use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::tools::web;

/// Write a web page that follows a program through every stage
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc explain examples/sum.toy -o sum.html")]
pub struct Explain {
    /// Where to write the page [default: standard output]
    #[arg(short, long, value_name = "PAGE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    lowering: Lowering,
    #[command(flatten)]
    program: ProgramFile,
}

impl Explain {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let page = web::explain(&self.program.load(terminal)?, &self.lowering.options())
            .map_err(Failure::new)?;
        match self.output.filter(|path| !files::is_stdin(path)) {
            Some(path) => files::write(&path, page.as_bytes(), false, &[&self.program.file])?,
            None => terminal.print(page)?,
        }
        Ok(SUCCESS)
    }
}
