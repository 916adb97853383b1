//! Each language, simulated straight from its text. Nothing here uses the compiler or its runtime.

mod numbers;
mod sandbox;
mod simple;
mod sml;
mod toy;

pub use sml::Machine;
use toycc::Language;

use crate::Case;

pub struct Step {
    pub line: Option<usize>,
    pub output_before: usize,
    pub dumps_before: usize,
}

/// A run, with enough of its history to say what any smaller step limit would have left.
#[derive(Default)]
pub struct Run {
    pub steps: Vec<Step>,
    pub output: String,
    /// With single spaces between the words.
    pub dumps: Vec<String>,
    pub status: u8,
    most_steps: usize,
}

/// Why a run ended, as its exit status.
#[derive(PartialEq)]
enum End {
    Halt = 0,
    Fault = 3,
    Limit = 4,
}

impl Run {
    fn step(&mut self, line: Option<usize>) -> Result<(), End> {
        self.steps.push(Step {
            line,
            output_before: self.output.len(),
            dumps_before: self.dumps.len(),
        });
        if self.steps.len() > self.most_steps { Err(End::Limit) } else { Ok(()) }
    }

    fn print(&mut self, text: &str) {
        self.output += text;
        self.output += "\n";
    }
}

fn fault_if(is_wrong: bool) -> Result<(), End> {
    if is_wrong { Err(End::Fault) } else { Ok(()) }
}

pub fn run(case: &Case) -> Option<Run> {
    let mut run = Run { most_steps: case.most_steps, ..Run::default() };
    let ended = match case.language {
        Language::Toy | Language::Toy2005 => toy::run(case, &mut run),
        Language::Sml => sml::run(case, &mut run),
        Language::Sandbox => sandbox::run(case, &mut run),
        Language::Simple => simple::run(case, &mut run),
        _ => return None,
    };
    run.status = ended.err().unwrap_or(End::Halt) as u8;
    Some(run)
}
