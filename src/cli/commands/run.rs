use std::path::PathBuf;

use crate::api::OptLevel;
use crate::cli::arguments::{Lowering, ProgramFile};
use crate::cli::failure::{Exit, Failure};
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::engine::plain::PlainInterpreter;
use crate::runtime::host::Host;
use crate::runtime::options::{NO_LIMIT, RunOptions};
use crate::tools::debug::{Inspector, Watching, run_watched};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// Native code, in memory
    Jit,
    /// The bytecode interpreter
    Interp,
    /// The slow and simple interpreter that defines what the IR means
    Plain,
}

/// Run a program at once
#[derive(clap::Args)]
#[command(after_help = "Example:\n  echo 3 1 4 0 | toycc run examples/sum.toy --stats")]
pub struct Run {
    /// What runs it [default: jit, or interp where the system forbids that]
    #[arg(long, value_enum, value_name = "NAME")]
    engine: Option<Engine>,
    /// The program's input [default: standard input]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Print a line for each step on standard error (always uses interp)
    #[arg(long)]
    trace: bool,
    /// Print a count for each source line on standard error (always uses interp)
    #[arg(long)]
    profile: bool,
    /// Print the number of IR instructions executed on standard error (uses plain, and -O0 unless
    /// -O2 is given)
    #[arg(long, conflicts_with_all = ["engine", "trace", "profile"])]
    count: bool,
    #[command(flatten)]
    lowering: Lowering,
    #[command(flatten)]
    program: ProgramFile,
}

impl Run {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let parsed = self.program.load(terminal)?;
        let mut options = self.lowering.options();
        if let Some(path) = self.input.as_deref().filter(|path| !files::is_stdin(path)) {
            terminal.replace_input(files::read_input(path)?);
        }
        let outcome = if self.trace || self.profile {
            let inspector = Inspector::new(&parsed.source, &parsed.ast);
            let fuel = options.settings(inspector.program.step_limit).fuel.unwrap_or(NO_LIMIT);
            let options = RunOptions { fuel, dump: options.dump, stats: options.stats };
            run_watched(
                &inspector,
                Watching { trace: self.trace, profile: self.profile },
                terminal,
                options,
            )
        } else if self.count {
            // toycc's own passes would hide the work of the pass that is being scored.
            options.level = self.lowering.level.unwrap_or(OptLevel::O0);
            let program = parsed.lower(&options);
            let plain = PlainInterpreter::new(&program.ir, program.settings);
            let (outcome, executed) =
                plain.run_counting(terminal, RunOptions::built_into(plain.description()));
            terminal.report(&format!("instructions: {executed}\n"));
            outcome
        } else {
            let program = parsed.lower(&options);
            let runner = match self.engine {
                None => program.fastest(),
                Some(Engine::Jit) => program
                    .compile()
                    .map_err(|error| Failure::new(error).help("`--engine interp` runs anywhere"))?,
                Some(Engine::Interp) => program.interpreter(),
                Some(Engine::Plain) => program.plain_interpreter(),
            };
            runner.run_on(terminal, runner.options())
        };
        Ok(outcome.status.code())
    }
}
