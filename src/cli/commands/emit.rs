use std::path::PathBuf;

use crate::api::{Parsed, parse};
use crate::cli::arguments::{Lowering, ProgramFile, Targeting};
use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::frontend::ir::{remove_implicit_checks, to_json};
use crate::frontend::simple::{self, Translation};
use crate::frontend::{Ast, Dialect, Language};
use crate::link;
use crate::passes::{self, Pass};
use crate::source::Source;
use crate::tools::stages::{Recorder, graphviz};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Stage {
    /// Simple: the tokens that the parser reads
    Tokens,
    /// The program as it was understood
    Ast,
    /// The SML words, as a file that loads; for Simple, the textbook's translation
    Words,
    /// SML assembly with labels, which gives the same words
    Mnemonics,
    /// The IR as the front end wrote it
    Ir,
    /// The IR after the passes
    Opt,
    /// The control-flow graph, for Graphviz
    Cfg,
    /// WebAssembly, in its text format
    Wasm,
    /// Cranelift's IR
    Clif,
    /// The machine code, disassembled
    Asm,
    /// What the linker does: symbols, relocations, addresses, and each call before and after
    Link,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// For people
    #[default]
    Text,
    /// For scripts. toycc reads it back
    Json,
}

/// Print one stage of the pipeline
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc emit opt examples/multiply.toy --each-pass")]
pub struct Emit {
    /// The stage to print
    stage: Stage,
    /// With ir or opt: how to write the IR
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// With words: one word a line, with no addresses or comments, and no cell left out
    #[arg(long)]
    bare: bool,
    /// With opt: show what each pass changed
    #[arg(long)]
    each_pass: bool,
    /// Run just these passes, in this order
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = pass)]
    passes: Option<Vec<&'static Pass>>,
    /// Write to this file. With wasm, a name that ends in .wasm gets the binary module
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    lowering: Lowering,
    #[command(flatten)]
    targeting: Targeting,
    #[command(flatten)]
    program: ProgramFile,
}

fn pass(name: &str) -> Result<&'static Pass, String> {
    let names: std::collections::BTreeSet<&str> = passes::all().map(|pass| pass.name).collect();
    Pass::named(name).ok_or_else(|| format!("the passes are {}", Vec::from_iter(names).join(", ")))
}

impl Emit {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        self.check_flags()?;
        let target = self.targeting.target()?;
        let parsed = self.program.load(terminal)?;
        let options = self.lowering.options();
        if let Some(path) = &self.output
            && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wasm"))
        {
            if self.stage != Stage::Wasm {
                return Err(Failure::usage("a .wasm file goes with the stage `wasm`"));
            }
            let module = parsed.lower(&options).wasm_module().map_err(Failure::new)?;
            return self.deliver(&module.bytes, terminal);
        }
        let text = match self.stage {
            Stage::Tokens => match &parsed.ast {
                Ast::Simple(ast) => simple::tokens(ast, &parsed.source).to_string(),
                _ => {
                    let failure = Failure::new("only Simple has a stage of tokens");
                    return Err(failure.help("`toycc emit ast` shows how this file was read"));
                }
            },
            Stage::Ast => parsed.ast.listing().to_string(),
            Stage::Words | Stage::Mnemonics => self.as_sml(&parsed, terminal)?,
            Stage::Ir | Stage::Opt => self.as_ir(&parsed),
            Stage::Cfg => graphviz(&parsed.lower(&options).ir),
            Stage::Wasm => parsed.lower(&options).wasm_listing().to_string(),
            Stage::Clif | Stage::Asm => {
                let listings = parsed.lower(&options).listings(&target).map_err(Failure::new)?;
                if self.stage == Stage::Clif { listings.clif } else { listings.asm }.to_string()
            }
            Stage::Link => {
                let program = parsed.lower(&options);
                let compiled = program.listings(&target).map_err(Failure::new)?;
                let listing = link::listing(&compiled, &program.ir.origin, &target);
                listing.map_err(Failure::new)?.to_string()
            }
        };
        self.deliver(text.as_bytes(), terminal)
    }

    fn deliver(&self, bytes: &[u8], terminal: &mut Terminal) -> Exit {
        match &self.output {
            Some(path) => files::write(path, bytes, false, &[&self.program.file])?,
            None => terminal.print(bytes)?,
        }
        Ok(SUCCESS)
    }

    fn check_flags(&self) -> Result<(), Failure> {
        if (self.each_pass || self.passes.is_some()) && self.stage != Stage::Opt {
            return Err(Failure::usage("`--each-pass` and `--passes` go with the stage `opt`"));
        }
        let prints_ir = matches!(self.stage, Stage::Ir | Stage::Opt) && !self.each_pass;
        if self.format == Format::Json && !prints_ir {
            return Err(Failure::usage(
                "`--format json` goes with the stages `ir` and `opt`, and not with `--each-pass`",
            ));
        }
        if self.bare && self.stage != Stage::Words {
            return Err(Failure::usage("`--bare` goes with the stage `words`"));
        }
        Ok(())
    }

    fn as_ir(&self, parsed: &Parsed) -> String {
        let chosen = if self.stage == Stage::Ir { Some(&[][..]) } else { self.passes.as_deref() };
        let mut recorder = Recorder::default();
        let mut changes = String::new();
        let mut program = parsed.lower_watching(&self.lowering.options(), chosen, |pass, ir| {
            if self.each_pass
                && let Some(change) = recorder.record(pass, ir)
            {
                changes += &format!("{change}\n");
            }
        });
        match self.format {
            Format::Text if self.each_pass => changes,
            Format::Text => program.to_string(),
            Format::Json => {
                // Reading the JSON adds these again. If they were in it too, they would be scored.
                if self.stage == Stage::Ir {
                    remove_implicit_checks(&mut program.ir);
                }
                to_json(&program.ir)
            }
        }
    }

    fn as_sml(&self, parsed: &Parsed, terminal: &mut Terminal) -> Result<String, Failure> {
        let source = &parsed.source;
        match &parsed.ast {
            Ast::Sml(ast) if self.bare => Ok(ast.bare_words()),
            Ast::Sml(ast) if self.stage == Stage::Words => Ok(ast.words(source)),
            Ast::Sml(ast) => Ok(ast.mnemonics(source)),
            Ast::Simple(ast) => {
                let translation = Translation::of(ast, self.lowering.options().textbook_style())
                    .map_err(|errors| {
                        terminal.show_diagnostics(source.name(), Some(source), &errors);
                        Failure::REPORTED
                    })?;
                let words = translation.listing(source).to_string();
                if self.stage == Stage::Words && !self.bare {
                    return Ok(words);
                }
                let mut dialect =
                    Dialect { language: Some(Language::Sml), ..self.program.dialect().clone() };
                dialect.sml.machine = Some(ast.machine.model);
                self.as_sml(
                    &parse(&Source::new(source.name(), words)?, &dialect).map_err(Failure::new)?,
                    terminal,
                )
            }
            _ => Err(Failure::new("only SML, its assembly and Simple have words and mnemonics")),
        }
    }
}
