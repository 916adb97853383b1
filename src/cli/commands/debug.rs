use std::path::PathBuf;

use crate::cli::arguments::ProgramFile;
use crate::cli::failure::{Exit, SUCCESS};
use crate::cli::terminal::{Terminal, Typed};
use crate::cli::{files, interrupt};
use crate::runtime::host::Host;
use crate::tools::debug::{Debugger, Inspector, Screen};

/// Step through a program, forwards and backwards
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  toycc debug examples/gcd.sml --input numbers.txt\n\nAt its prompt, `help` lists the commands."
)]
pub struct Debug {
    /// The program's input [default: asked for when it is wanted]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    program: ProgramFile,
}

impl Debug {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let parsed = self.program.load(terminal)?;
        let inspector = Inspector::new(&parsed.source, &parsed.ast);
        let input = self.input.as_deref().map(files::read_input).transpose()?;
        terminal.start_editing();
        interrupt::catch();
        let mut debugger = Debugger::new(&inspector, input, terminal);
        let mut last = String::new();
        loop {
            match terminal.ask("(toycc) ")? {
                // As in gdb, Enter alone repeats a command.
                Typed::Line(line) if line.trim().is_empty() && terminal.terminals().input => {}
                Typed::Line(line) => last = line,
                Typed::Interrupted => continue,
                Typed::End => break,
            }
            interrupt::take();
            if !debugger.obey(&last, terminal) {
                break;
            }
        }
        terminal.print("").map(|()| SUCCESS)
    }
}

impl Screen for Terminal {
    /// If nobody is reading, the run breaks off, and the next prompt ends the debugger.
    fn show(&mut self, text: &str) {
        if self.write(text.as_bytes()).is_err() {
            interrupt::press();
        }
    }

    fn ask(&mut self) -> Option<String> {
        match Terminal::ask(self, "input? ") {
            Ok(Typed::Line(line)) => return Some(line),
            Ok(Typed::Interrupted) => interrupt::press(),
            Ok(Typed::End) | Err(_) => {}
        }
        None
    }

    fn is_terminal(&self) -> bool {
        self.terminals().input
    }

    fn was_interrupted(&mut self) -> bool {
        interrupt::take()
    }
}
