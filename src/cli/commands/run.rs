use crate::cli::arguments::{Lowering, ProgramFile};
use crate::cli::failure::{Exit, Failure};
use crate::cli::terminal::Terminal;
use crate::runtime::options::{NO_LIMIT, RunOptions};
use crate::tools::debug::{Inspector, Watching, run_watched};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// Native code, in memory
    Jit,
    /// The reference interpreter
    Interp,
}

/// Run a program at once
#[derive(clap::Args)]
#[command(after_help = "Example:\n  echo 3 1 4 0 | toycc run examples/sum.toy --stats")]
pub struct Run {
    /// What runs it
    #[arg(long, value_enum, default_value_t = Engine::Jit, value_name = "NAME")]
    engine: Engine,
    /// Print a line for each step on standard error (uses the interpreter)
    #[arg(long)]
    trace: bool,
    /// Print a count for each source line on standard error (uses the interpreter)
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    lowering: Lowering,
    #[command(flatten)]
    program: ProgramFile,
}

impl Run {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let (parsed, options) = (self.program.load(terminal)?, self.lowering.options());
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
        } else {
            let program = parsed.lower(&options);
            let runner = match self.engine {
                Engine::Jit => program
                    .compile()
                    .map_err(|error| Failure::new(error).help("`--engine interp` runs anywhere"))?,
                Engine::Interp => program.interpreter(),
            };
            runner.run_on(terminal, runner.options())
        };
        Ok(outcome.status.code())
    }
}
