use std::path::{Path, PathBuf};

use crate::cli::arguments::{Lowering, ProgramFile};
use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::runtime::host::Host;
use crate::tools::web;

/// Write a web page that follows a program through every stage
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc explain examples/sum.toy -o sum.html")]
pub struct Explain {
    /// Where to write the page, or - for standard output [default: standard output, or on a
    /// terminal the program's name with .html]
    #[arg(short, long, value_name = "PAGE")]
    output: Option<PathBuf>,
    /// The input on which to count the work that each pass saves [default: what follows `input:`
    /// in the program's comments]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    lowering: Lowering,
    #[command(flatten)]
    program: ProgramFile,
}

impl Explain {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let source = self.program.file.as_path();
        if files::is_stdin(source) && self.input.as_deref().is_some_and(files::is_stdin) {
            return Err(Failure::usage("the program and its input cannot both be standard input"));
        }
        let parsed = self.program.load(terminal)?;
        let input = self.input.as_deref().map(files::read_input).transpose()?;
        let page = web::explain(&parsed, &self.lowering.options(), input.as_deref())
            .map_err(Failure::new)?;

        let inputs: Vec<&Path> = [source].into_iter().chain(self.input.as_deref()).collect();
        let write = |path: &Path| files::write(path, page.as_bytes(), false, &inputs);
        match &self.output {
            Some(path) if !files::is_stdin(path) => write(path)?,
            None if terminal.terminals().output => {
                let path = unasked_path(source)?;
                write(&path)?;
                terminal.print(format!("Wrote {}. Open it in a browser.\n", files::name(&path)))?;
            }
            Some(_) | None => terminal.print(&page)?,
        }
        Ok(SUCCESS)
    }
}

/// A name in the current folder. As the user did not choose it, it may replace only an earlier page.
fn unasked_path(source: &Path) -> Result<PathBuf, Failure> {
    let stem = if files::is_stdin(source) { None } else { source.file_stem() };
    let path = Path::new(stem.unwrap_or("program".as_ref())).with_added_extension("html");
    let is_earlier_page =
        || path.is_file() && files::read_input(&path).is_ok_and(|old| web::is_explanation(&old));
    if path.symlink_metadata().is_ok() && !is_earlier_page() {
        let cause = format!("`{}` exists, and is not a page that toycc wrote", files::name(&path));
        return Err(Failure::new(cause).help("say where to write the page with `-o`"));
    }
    Ok(path)
}
