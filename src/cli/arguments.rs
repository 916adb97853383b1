//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use target_lexicon::Triple;

use super::failure::Failure;
use super::files;
use super::terminal::Terminal;
use crate::api::{OptLevel, Options, Parsed, StepLimit};
use crate::engine::native::{Cpu, Target};
use crate::frontend::Dialect;
use crate::runtime::options::parse_limit;
use crate::source::{Diagnostic, Source};
use crate::tools::check::{Checked, Strictness};

#[derive(Args)]
#[command(next_help_heading = "Reading the source")]
pub struct Reading<D: clap::Args = Dialect> {
    #[command(flatten)]
    pub dialect: D,
    /// Treat warnings as errors
    #[arg(long)]
    deny_warnings: bool,
    /// Hide warnings
    #[arg(short, long)]
    quiet: bool,
}

impl<D: clap::Args> Reading<D> {
    pub fn strictness(&self) -> Strictness {
        Strictness { denies_warnings: self.deny_warnings, hides_warnings: self.quiet }
    }
}

impl Reading {
    pub fn check_file(&self, path: &Path) -> Checked {
        self.check(files::name(path), files::read_source(path))
    }

    pub fn check(&self, name: String, source: Result<Source, Diagnostic>) -> Checked {
        Checked::of(name, source, &self.dialect, self.strictness())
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
        terminal.show_checked(self.reading.check(files::name(&self.file), source))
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
