use std::io::Write;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use target_lexicon::BinaryFormat;

use crate::api::{OptLevel, Parsed};
use crate::cli::arguments::{Lowering, ProgramFile, Targeting};
use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::Terminal;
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
    /// Link against this build of the runtime, as another target needs
    #[arg(long, value_name = "LIB")]
    runtime: Option<PathBuf>,
    #[command(flatten)]
    program: ProgramFile,
}

impl Build {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let target = self.targeting.target()?;
        if !self.object_only
            && !target.is_host()
            && (self.runtime.is_none() || self.linker.is_none())
        {
            let failure =
                Failure::usage(format!("toycc carries no runtime or linker for {}", target.triple));
            return Err(failure.help(
                "stop at the object with `-c`, or give both `--runtime LIB` and `--linker CC`",
            ));
        }
        let parsed = self.program.load(terminal)?;
        let output = self.output.clone().map_or_else(|| self.default_output(&target), Ok)?;

        let object = self.object(&parsed, &target)?;
        let bytes = if self.object_only { object } else { self.link(&object)? };
        if files::is_stdin(&output) && !self.run {
            return terminal.print(bytes).map(|()| SUCCESS);
        }
        let inputs: Vec<&Path> =
            [&self.program.file].into_iter().chain(&self.runtime).map(PathBuf::as_path).collect();
        files::write(&output, &bytes, !self.object_only, &inputs)?;
        if self.run { self.start(&output, terminal) } else { Ok(SUCCESS) }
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
        name.push(match (self.object_only, target.triple.binary_format == BinaryFormat::Coff) {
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

    fn link(&self, object: &[u8]) -> Result<Vec<u8>, Failure> {
        let linked = match (&self.linker, &self.runtime) {
            (None, None) => link::link(object),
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
            return Err(cannot_run(command.exec()));
        }
        // Some of the program's input has been read along with its source, and must be passed on.
        let mut child = command.stdin(Stdio::piped()).spawn().map_err(cannot_run)?;
        let mut pipe = child.stdin.take().expect("it was asked for");
        let waiter = std::thread::spawn(move || {
            let status = child
                .wait()
                .ok()
                .and_then(|status| status.code().or(status.signal().map(|it| 128 + it)));
            std::process::exit(status.unwrap_or(1));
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
