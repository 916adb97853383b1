//! The commands, and the flags that several of them share.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};
use target_lexicon::Triple;

use super::failure::Failure;
use super::terminal::Terminal;
use super::{commands, console, files};
use crate::api::{OptLevel, Options, Parsed, StepLimit, parse};
use crate::engine::native::{Cpu, Target};
use crate::frontend::sml::SmlOptions;
use crate::frontend::{Dialect, Language};
use crate::runtime::options::parse_limit;
use crate::source::{Diagnostic, Severity, Source};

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
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Build(commands::Build),
    Run(commands::Run),
    Check(commands::Check),
    Test(commands::Test),
    Bench(commands::Bench),
    Console(console::Console),
    Debug(commands::Debug),
    Emit(commands::Emit),
    Explain(commands::Explain),
    Serve(commands::Serve),
    Completions(commands::Completions),
    Man(commands::Man),
}

#[derive(Args)]
#[command(next_help_heading = "Reading the source")]
pub struct Reading {
    /// The language [default: told from the extension, or else the content]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub lang: Option<Language>,
    #[command(flatten)]
    sml: SmlOptions,
    /// Sandbox: print every digit
    #[arg(long)]
    precise: bool,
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
    pub fn dialect(&self) -> Dialect {
        Dialect { language: self.lang, sml: self.sml.clone(), precise: self.precise }
    }

    pub fn check_file(&self, path: &Path) -> Checked {
        self.check(files::name(path), files::read_source(path))
    }

    pub fn check(&self, name: String, source: Result<Source, Diagnostic>) -> Checked {
        let (mut diagnostics, parsed) =
            match source.as_ref().map(|source| parse(source, &self.dialect())) {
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
    /// Reads the program, and shows its errors and warnings.
    pub fn load(&self, terminal: &mut Terminal) -> Result<Parsed, Failure> {
        let source = if files::is_stdin(&self.file) {
            files::read_piped_source(terminal, &self.reading.dialect())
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
    cpu: Cpu,
}

impl Targeting {
    pub fn target(&self) -> Result<Target, Failure> {
        let target =
            Target { triple: self.target.clone().unwrap_or(Triple::host()), cpu: self.cpu };
        if target.cpu == Cpu::Native && !target.is_host() {
            return Err(Failure::usage(
                "`--cpu native` means this machine, and `--target` names another",
            ));
        }
        Ok(target)
    }
}
