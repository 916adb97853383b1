//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use target_lexicon::Triple;

use super::failure::Failure;
use super::files;
use super::terminal::Terminal;
use crate::api::{OptLevel, Options, Parsed, StepLimit, parse};
use crate::engine::native::{Cpu, Target};
use crate::frontend::Dialect;
use crate::runtime::options::parse_limit;
use crate::source::{Diagnostic, Severity, Source};

#[derive(Args)]
#[command(next_help_heading = "Reading the source")]
pub struct Reading {
    #[command(flatten)]
    pub dialect: Dialect,
    /// Treat warnings as errors
    #[arg(long)]
    deny_warnings: bool,
    /// Hide warnings
    #[arg(short, long)]
    quiet: bool,
}

/// A source that has been read, and what there is to say about it.
pub struct Checked {
    pub name: String,
    pub source: Option<Source>,
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if it was rejected.
    pub parsed: Option<Parsed>,
}

impl Checked {
    pub fn show(self, terminal: &mut Terminal) -> Result<Parsed, Failure> {
        // A file that could not be read is named in its message.
        let is_named = self
            .diagnostics
            .iter()
            .all(|it| self.source.is_none() && it.message.contains(&format!("`{}`", self.name)));
        terminal.show_diagnostics(
            if is_named { "" } else { &self.name },
            self.source.as_ref(),
            &self.diagnostics,
        );
        self.parsed.ok_or(Failure::REPORTED)
    }
}

impl Reading {
    pub fn check_file(&self, path: &Path) -> Checked {
        self.check(files::name(path), files::read_source(path))
    }

    pub fn check(&self, name: String, source: Result<Source, Diagnostic>) -> Checked {
        let (mut diagnostics, parsed) =
            match source.as_ref().map(|source| parse(source, &self.dialect)) {
                Ok(Ok(parsed)) => (parsed.warnings().to_vec(), Some(parsed)),
                Ok(Err(rejected)) => (rejected.diagnostics().to_vec(), None),
                Err(error) => (vec![error.clone()], None),
            };
        if self.deny_warnings {
            diagnostics.iter_mut().for_each(|it| it.severity = Severity::Error);
        }
        diagnostics.retain(|it| it.is_error() || !self.quiet);
        let parsed = parsed.filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
        Checked { name, source: source.ok(), diagnostics, parsed }
    }
}

// One program, and how to read it.
#[derive(Args)]
pub struct ProgramFile {
    /// The program, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl ProgramFile {
    pub fn dialect(&self) -> &Dialect {
        &self.reading.dialect
    }

    /// Reads the program, and shows its errors and warnings.
    pub fn load(&self, terminal: &mut Terminal) -> Result<Parsed, Failure> {
        let source = if files::is_stdin(&self.file) {
            files::read_piped_source(terminal, &self.reading.dialect)
        } else {
            files::read_source(&self.file)
        };
        self.reading.check(files::name(&self.file), source).show(terminal)
    }
}

#[derive(Args)]
pub struct Limit {
    /// Let exactly N steps run [default: 1000 for Toy, otherwise none]
    #[arg(long, value_name = "N|none", value_parser = step_limit)]
    max_steps: Option<StepLimit>,
}

pub fn step_limit(text: &str) -> Result<StepLimit, &'static str> {
    Ok(parse_limit(text)?.map_or(StepLimit::None, StepLimit::Steps))
}

impl Limit {
    pub fn get(&self) -> StepLimit {
        self.max_steps.unwrap_or_default()
    }
}

#[derive(Args)]
pub struct Lowering {
    /// How much to optimise [default: 2]
    #[arg(short = 'O', value_name = "0|2", value_parser = level)]
    pub level: Option<OptLevel>,
    #[command(flatten)]
    limit: Limit,
    /// Count the steps, and print the count on standard error
    #[arg(long)]
    stats: bool,
    /// SML: print the registers and memory after a halt too
    #[arg(long)]
    dump: bool,
}

fn level(text: &str) -> Result<OptLevel, &'static str> {
    match text {
        "0" => Ok(OptLevel::O0),
        "2" => Ok(OptLevel::O2),
        _ => Err("the levels are -O0 and -O2"),
    }
}

impl Lowering {
    pub fn options(&self) -> Options {
        Options {
            level: self.level.unwrap_or_default(),
            max_steps: self.limit.get(),
            stats: self.stats,
            dump: self.dump,
        }
    }
}

#[derive(Args)]
pub struct Targeting {
    /// The system to compile for [default: this one]
    #[arg(long, value_name = "TRIPLE", value_parser = Target::parse_triple)]
    target: Option<Triple>,
    /// The processor to compile for
    #[arg(long, value_enum, default_value_t, value_name = "NAME")]
    cpu: Processor,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Processor {
    /// Any processor of the architecture
    #[default]
    Baseline,
    /// This processor, with all its extensions
    Native,
}

impl Targeting {
    pub fn target(&self) -> Result<Target, Failure> {
        let cpu = match self.cpu {
            Processor::Baseline => Cpu::Baseline,
            Processor::Native => Cpu::Native,
        };
        let target = Target { triple: self.target.clone().unwrap_or(Triple::host()), cpu };
        if target.cpu == Cpu::Native && !target.is_host() {
            return Err(Failure::usage(
                "`--cpu native` means this machine, and `--target` names another",
            ));
        }
        Ok(target)
    }
}
