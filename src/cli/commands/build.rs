use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::api::{OptLevel, Parsed};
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
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let target = self.targeting.target()?;
        self.check_can_link(&target)?;
        let parsed = self.program.load(terminal)?;
        let output = match &self.output {
            Some(named) => self.runnable_name(named, &target),
            None => self.default_output(&target)?,
        };

        let object = self.object(&parsed, &target)?;
        let bytes = if self.object_only { object } else { self.link(&object, &target)? };
        if files::is_stdin(&output) && !self.run {
            return terminal.print(bytes).map(|()| SUCCESS);
        }
        let inputs: Vec<&Path> =
            [&self.program.file].into_iter().chain(&self.runtime).map(PathBuf::as_path).collect();
        files::write(&output, &bytes, !self.object_only, &inputs)?;
        if self.run { self.start(&output, terminal) } else { Ok(SUCCESS) }
    }

    fn check_can_link(&self, target: &Target) -> Result<(), Failure> {
        if self.run && !target.is_host() && self.linker.is_none() {
            let cause = format!("`--run` cannot run an executable for {} here", target.triple);
            return Err(
                Failure::usage(cause).help("leave it out, and copy the executable to that system")
            );
        }
        let has_means = match (&self.linker, &self.runtime) {
            (None, None) => link::can_link_for(target),
            (Some(_), Some(_)) => true,
            _ => target.is_host(),
        };
        if has_means || self.object_only {
            Ok(())
        } else if link::can_link_for(target) {
            Err(Failure::usage("for another system, `--runtime LIB` and `--linker CC` go together")
                .help("give both, or neither"))
        } else {
            let carried: Vec<_> =
                link::carried_targets().iter().map(|it| it.triple.to_string()).collect();
            let carried = if carried.is_empty() { "none".into() } else { carried.join(", ") };
            Err(Failure::usage(LinkError::NoRuntime(target.triple.clone())).help(&format!(
                "it has {carried}. A release has those for Windows and for Linux on x86-64 and AArch64, \
                 and so does a toycc installed with TOYCC_RUNTIMES=all (see docs/targets.md).\n\
                 Or stop at the object with `-c`, or give both `--runtime LIB` and `--linker CC`"
            )))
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

    fn object(&self, parsed: &Parsed, target: &Target) -> Result<Vec<u8>, Failure> {
        let folder = std::env::current_dir().unwrap_or(".".into());
        let is_unoptimised = self.debug && self.lowering.level != Some(OptLevel::O2);
        // With no pass at all, the steps stay even if they are not counted, and mark the lines.
        let program = parsed.lower_watching(
            &self.lowering.options(),
            is_unoptimised.then_some(&[]),
            |_, _| {},
        );
        program
            .object(target, self.debug.then_some(DebugInfo { folder: &folder, is_unoptimised }))
            .map_err(Failure::new)
    }

    fn default_output(&self, target: &Target) -> Result<PathBuf, Failure> {
        let file = &self.program.file;
        let mut name = file
            .file_stem()
            .filter(|_| !files::is_stdin(file))
            .unwrap_or("a.out".as_ref())
            .to_owned();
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

    fn link(&self, object: &[u8], target: &Target) -> Result<Vec<u8>, Failure> {
        let linked = match (&self.linker, &self.runtime) {
            (None, None) => link::link(object, target),
            (linker, runtime) => {
                link::link_with(linker.as_deref().unwrap_or("cc"), object, runtime.as_deref())
            }
        };
        linked.map_err(|error| match error {
            LinkError::NoLinker { .. } => Failure::new(error)
                .help("install it, name another with `--linker CC`, or use `toycc run`"),
            _ => Failure::new(error),
        })
    }

    fn start(&self, executable: &Path, terminal: &mut Terminal) -> Exit {
        let mut command = Command::new(Path::new(".").join(executable));
        let cannot_run =
            |error| Failure::new(format!("cannot run `{}`: {error}", files::name(executable)));
        if !files::is_stdin(&self.program.file) || terminal.terminals().input {
            std::process::exit(system::hand_over_to(&mut command).map_err(cannot_run)?);
        }
        // Some of the program's input has been read along with its source, and must be passed on.
        let mut child = command.stdin(Stdio::piped()).spawn().map_err(cannot_run)?;
        let mut pipe = child.stdin.take().expect("it was asked for");
        let waiter = std::thread::spawn(move || {
            std::process::exit(child.wait().ok().and_then(system::exit_code).unwrap_or(1));
        });
        while let Ok(input @ [_, ..]) = terminal.input()
            && pipe.write_all(input).is_ok()
        {
            let count = input.len();
            terminal.consume(count);
        }
        drop(pipe);
        waiter.join().map_err(|_| Failure::REPORTED)
    }
}
