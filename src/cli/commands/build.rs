//! `toycc build`: the *driver*, which takes a program through each stage of the compiler in turn.
//!
//! [`Build::run`] is the whole journey: parse, lower and optimise, compile to an object, link, and
//! write the file. The rest of this file chooses the output's name and explains what can go wrong.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::api::{OptLevel, Parsed, Program};
use crate::cli::arguments::{Lowering, ProgramFile, Targeting};
use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::terminal::Terminal;
use crate::cli::{files, system};
use crate::engine::native::{DebugInfo, Target};
use crate::link::{self, LinkError};
use crate::runtime::host::Host;

/// Compile a program to a standalone executable
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc build examples/gcd.toy -o gcd && echo 1071 462 | ./gcd")]
pub struct Build {
    /// Where to write it [default: the program's name without its extension]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Then run it
    #[arg(long, conflicts_with = "object_only")]
    run: bool,
    /// Stop at the object file
    #[arg(short = 'c')]
    object_only: bool,
    /// Add line tables for gdb, and default to -O0
    #[arg(short = 'g')]
    debug: bool,
    #[command(flatten)]
    lowering: Lowering,
    #[command(flatten)]
    targeting: Targeting,
    /// Link with this C compiler instead of toycc's own linker
    #[arg(long, value_name = "CC")]
    linker: Option<String>,
    /// Link against this build of the runtime, for a target whose own toycc does not carry
    #[arg(long, value_name = "LIB")]
    runtime: Option<PathBuf>,
    #[command(flatten)]
    program: ProgramFile,
}

impl Build {
    /// Compiles the program, and gives the command's exit status.
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let target = self.targeting.target()?;
        self.check_can_link(&target)?;

        let parsed = self.program.load(terminal)?;
        let output = self.output_path(&target)?;
        let program = self.lower(&parsed);
        let object = self.compile(&program, &target)?;
        let bytes = if self.object_only { object } else { self.link(&object, &target)? };

        // As an output, the name `-` means standard output.
        if files::is_stdin(&output) && !self.run {
            terminal.print(bytes)?;
            return Ok(SUCCESS);
        }
        self.write(&output, &bytes)?;
        if self.run { self.start(&output, terminal) } else { Ok(SUCCESS) }
    }

    /// Translates the program to IR, and optimises that.
    fn lower(&self, parsed: &Parsed) -> Program {
        let options = self.lowering.options();
        if self.is_for_stepping_through() {
            // With no pass at all, the steps stay even if they are not counted, and mark the lines.
            parsed.lower_watching(&options, Some(&[]), |_, _| {})
        } else {
            parsed.lower(&options)
        }
    }

    /// `-g` keeps the code as it was written, unless `-O2` is given too.
    fn is_for_stepping_through(&self) -> bool {
        self.debug && self.lowering.level != Some(OptLevel::O2)
    }

    /// Makes an *object*: machine code whose calls to the runtime have no addresses yet.
    fn compile(&self, program: &Program, target: &Target) -> Result<Vec<u8>, Failure> {
        let folder = std::env::current_dir().unwrap_or(".".into());
        let debug_info = if self.debug {
            Some(DebugInfo { folder: &folder, is_unoptimised: self.is_for_stepping_through() })
        } else {
            None
        };
        program.object(target, debug_info).map_err(Failure::new)
    }

    /// Joins the object to the runtime, and gives the bytes of the executable.
    fn link(&self, object: &[u8], target: &Target) -> Result<Vec<u8>, Failure> {
        let uses_own_linker = self.linker.is_none() && self.runtime.is_none();
        let linked = if uses_own_linker {
            link::link(object, target)
        } else {
            let linker = self.linker.as_deref().unwrap_or("cc");
            link::link_with(linker, object, self.runtime.as_deref())
        };
        match linked {
            Ok(executable) => Ok(executable),
            Err(error @ LinkError::NoLinker { .. }) => Err(Failure::new(error)
                .help("install it, name another with `--linker CC`, or use `toycc run`")),
            Err(error) => Err(Failure::new(error)),
        }
    }

    /// Writes the output, unless that would overwrite one of the inputs.
    fn write(&self, output: &Path, bytes: &[u8]) -> Result<(), Failure> {
        let mut inputs = vec![self.program.file.as_path()];
        if let Some(runtime) = &self.runtime {
            inputs.push(runtime);
        }
        let is_executable = !self.object_only;
        files::write(output, bytes, is_executable, &inputs)
    }

    /// Refuses, before any work is done, a target that the flags give no way to link for or to run.
    fn check_can_link(&self, target: &Target) -> Result<(), Failure> {
        if self.run && !target.is_host() && self.linker.is_none() {
            let cause = format!("`--run` cannot run an executable for {} here", target.triple);
            let help = "leave it out, and copy the executable to that system";
            return Err(Failure::usage(cause).help(help));
        }
        let can_link = match (&self.linker, &self.runtime) {
            (None, None) => link::can_link_for(target),
            (Some(_), Some(_)) => true,
            // The one that is not given defaults to this system's own.
            (Some(_), None) | (None, Some(_)) => target.is_host(),
        };
        if can_link || self.object_only {
            return Ok(());
        }
        if link::can_link_for(target) {
            let cause = "for another system, `--runtime LIB` and `--linker CC` go together";
            return Err(Failure::usage(cause).help("give both, or neither"));
        }
        let carried: Vec<String> =
            link::carried_targets().iter().map(|target| target.triple.to_string()).collect();
        let carried = if carried.is_empty() { "none".into() } else { carried.join(", ") };
        Err(Failure::usage(LinkError::NoRuntime(target.triple.clone())).help(&format!(
            "it has {carried}. A release has those for Windows and for Linux on x86-64 and AArch64, \
             and so does a toycc installed with TOYCC_RUNTIMES=all (see docs/targets.md).\n\
             Or stop at the object with `-c`, or give both `--runtime LIB` and `--linker CC`"
        )))
    }

    fn output_path(&self, target: &Target) -> Result<PathBuf, Failure> {
        match &self.output {
            Some(named) => Ok(self.runnable_name(named, target)),
            None => self.default_output(target),
        }
    }

    /// Windows runs only what has an extension, so its compilers add one.
    fn runnable_name(&self, named: &Path, target: &Target) -> PathBuf {
        let is_file = !files::is_stdin(named) && !system::is_device(named);
        let is_run_here = target.is_host() && !self.object_only;
        if is_file && is_run_here && named.extension().is_none() {
            named.with_added_extension(std::env::consts::EXE_EXTENSION)
        } else {
            named.to_owned()
        }
    }

    /// The program's name, with the extension that the target gives such a file.
    fn default_output(&self, target: &Target) -> Result<PathBuf, Failure> {
        let file = &self.program.file;
        let mut name = match file.file_stem() {
            Some(stem) if !files::is_stdin(file) => stem.to_owned(),
            _ => "a.out".into(),
        };
        name.push(match (self.object_only, target.is_windows()) {
            (true, true) => ".obj",
            (true, false) => ".o",
            (false, true) => ".exe",
            (false, false) => "",
        });
        if files::is_same_file(name.as_ref(), file) || Path::new(&name).is_dir() {
            name.push(".out");
        }
        // People keep programs in files with any extension or none, so this may be another source.
        if files::holds_text(name.as_ref()) {
            let failure = Failure::new(format!(
                "the output would overwrite `{}`, which is a text file",
                name.display()
            ));
            return Err(failure.help("name the output with `-o`"));
        }
        Ok(name.into())
    }

    /// Runs the executable, for `--run`, and ends this process with its exit status.
    fn start(&self, executable: &Path, terminal: &mut Terminal) -> Exit {
        let mut command = Command::new(Path::new(".").join(executable));
        let cannot_run =
            |error| Failure::new(format!("cannot run `{}`: {error}", files::name(executable)));
        let source_was_piped = files::is_stdin(&self.program.file) && !terminal.terminals().input;
        if !source_was_piped {
            std::process::exit(system::hand_over_to(&mut command).map_err(cannot_run)?);
        }
        // Some of the program's input has been read along with its source, and must be passed on.
        let mut child = command.stdin(Stdio::piped()).spawn().map_err(cannot_run)?;
        let mut pipe = child.stdin.take().expect("it was asked for");
        let waiter = std::thread::spawn(move || {
            std::process::exit(child.wait().ok().and_then(system::exit_code).unwrap_or(1));
        });
        while let Ok(input) = terminal.input() {
            if input.is_empty() || pipe.write_all(input).is_err() {
                break;
            }
            let count = input.len();
            terminal.consume(count);
        }
        drop(pipe);
        waiter.join().map_err(|_| Failure::REPORTED)
    }
}
