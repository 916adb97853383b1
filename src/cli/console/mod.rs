//! The machines' own consoles, on the same front ends and interpreter as everything else.

mod sandbox;
mod sml;

use super::arguments::{Limit, Reading};
use super::failure::{Exit, Failure};
use super::terminal::Terminal;
use crate::frontend::Language;

/// What messages call the lines that were typed.
const NAME: &str = "<console>";

/// What people type at any prompt.
enum Request {
    Help,
    Quit,
}

impl Request {
    fn typed(line: &str) -> Option<Self> {
        match line.trim().trim_end_matches("()").to_lowercase().as_str() {
            "help" | "h" | "?" => Some(Self::Help),
            "quit" | "q" | "exit" => Some(Self::Quit),
            _ => None,
        }
    }
}

/// Type a program at the sandbox's or the Simpletron's own prompt
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc console --lang sandbox")]
pub struct Console {
    #[command(flatten)]
    limit: Limit,
    /// Count the steps, and print the count on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Console {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let console = match self.reading.dialect.language {
            Some(Language::Sandbox) => sandbox::run,
            Some(Language::Sml) => sml::run,
            _ => return Err(Failure::usage("the consoles are `--lang sandbox` and `--lang sml`")),
        };
        terminal.start_editing();
        console(&self, terminal)
    }
}
