//! The command line. With the consoles and the server, it is all that touches files and terminals.

mod arguments;
mod commands;
mod console;
mod failure;
mod files;
mod interrupt;
mod server;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use terminal::Terminal;

/// For the benchmarks, which draw their plot as `toycc bench` does.
pub use crate::tools::bench::{Bar, bar_chart};

/// Runs the `toycc` command on this process's arguments.
pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let terminal = &mut Terminal::new();
    let result = match command {
        Command::Build(command) => command.run(terminal),
        Command::Run(command) => command.run(terminal),
        Command::Check(command) => command.run(terminal),
        Command::Test(command) => command.run(terminal),
        Command::Bench(command) => command.run(terminal),
        Command::Console(command) => command.run(terminal),
        Command::Debug(command) => command.run(terminal),
        Command::Emit(command) => command.run(terminal),
        Command::Explain(command) => command.run(terminal),
        Command::Serve(command) => command.run(terminal),
        Command::Completions(command) => command.run(terminal),
        Command::Man(command) => command.run(terminal),
    };
    ExitCode::from(result.unwrap_or_else(|failure| failure.report(terminal)))
}
