//! The command line. With the consoles and the server, it is all that touches files and terminals.

mod arguments;
mod cases;
mod commands;
mod console;
mod dialect;
mod failure;
mod files;
mod interrupt;
mod server;
mod submissions;
mod system;
mod terminal;

use std::path::Path;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use failure::{Exit, FAILED};
use terminal::Terminal;

/// For the benchmarks, which draw their plot as `toycc bench` does.
pub use crate::tools::bench::{Bar, bar_chart};

/// A compiler for three teaching machines: Toy, the Simpletron, and the sandbox language
#[derive(Parser)]
#[command(
    name = "toycc",
    version,
    after_help = "\
Example:
  toycc build examples/primes.sml --run

Exit status:
  0 halted, 1 source rejected or a file problem, 2 bad command line, 3 run-time fault, 4 step limit"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Build(commands::Build),
    Run(commands::Run),
    Check(commands::Check),
    Test(commands::Test),
    Compare(commands::Compare),
    Bench(commands::Bench),
    Console(console::Console),
    Debug(commands::Debug),
    Emit(commands::Emit),
    Explain(commands::Explain),
    Serve(commands::Serve),
    Completions(commands::Completions),
    Man(commands::Man),
}

/// Runs the `toycc` command on this process's arguments.
pub fn main() -> ExitCode {
    if let Some(status) = commands::work_if_asked() {
        return ExitCode::from(status);
    }
    let terminal = &mut Terminal::new();
    let status = match Arguments::try_parse_from(system::arguments()) {
        Ok(Arguments { command }) => {
            run(command, terminal).unwrap_or_else(|failure| terminal.show_failure(failure))
        }
        Err(mut usage) => {
            suggest_command_for_file(&mut usage);
            let _ = usage.print();
            // A flag may name a file, which is then read as the flags are.
            if usage.kind() == ErrorKind::Io { FAILED } else { usage.exit_code() as u8 }
        }
    };
    terminal.keep_window_open();
    ExitCode::from(status)
}

/// For `toycc prog.sml`, which is also what dropping a file on toycc's icon runs.
fn suggest_command_for_file(usage: &mut clap::Error) {
    if let Some(ContextValue::String(file)) = usage.get(ContextKind::InvalidSubcommand)
        && Path::new(file).is_file()
    {
        let tip = format!(
            "to run this file, use `toycc run {file}`; to make an executable of it, `toycc build {file}`"
        );
        usage.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
}

fn run(command: Command, terminal: &mut Terminal) -> Exit {
    match command {
        Command::Build(command) => command.run(terminal),
        Command::Run(command) => command.run(terminal),
        Command::Check(command) => command.run(terminal),
        Command::Test(command) => command.run(terminal),
        Command::Compare(command) => command.run(terminal),
        Command::Bench(command) => command.run(terminal),
        Command::Console(command) => command.run(terminal),
        Command::Debug(command) => command.run(terminal),
        Command::Emit(command) => command.run(terminal),
        Command::Explain(command) => command.run(terminal),
        Command::Serve(command) => command.run(terminal),
        Command::Completions(command) => command.run(Arguments::command(), terminal),
        Command::Man(command) => command.run(Arguments::command(), terminal),
    }
}
