use crate::api::{Parsed, parse};
use crate::cli::arguments::{Lowering, ProgramFile, Targeting};
use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::terminal::Terminal;
use crate::frontend::simple::Translation;
use crate::frontend::{Ast, Dialect, Language};
use crate::passes::{self, Pass};
use crate::source::Source;
use crate::tools::stages::{Recorder, graphviz};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Stage {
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
    /// Cranelift's IR
    Clif,
    /// The machine code, disassembled
    Asm,
}

/// Print one stage of the pipeline
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc emit opt examples/multiply.toy --each-pass")]
pub struct Emit {
    /// The stage to print
    stage: Stage,
    /// With opt: show what each pass changed
    #[arg(long)]
    each_pass: bool,
    /// Run just these passes, in this order
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = pass)]
    passes: Option<Vec<&'static Pass>>,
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
        if (self.each_pass || self.passes.is_some()) && self.stage != Stage::Opt {
            return Err(Failure::usage("`--each-pass` and `--passes` go with the stage `opt`"));
        }
        let (target, parsed, options) =
            (self.targeting.target()?, self.program.load(terminal)?, self.lowering.options());
        let (mut recorder, mut changes) = (Recorder::default(), String::new());
        let mut watch = |pass, ir: &_| {
            if let Some(pass) = self.each_pass.then(|| recorder.record(pass, ir)).flatten() {
                changes += &format!("{pass}\n");
            }
        };
        let text = match self.stage {
            Stage::Ast => parsed.ast.listing().to_string(),
            Stage::Words | Stage::Mnemonics => self.as_sml(&parsed, terminal)?,
            Stage::Ir | Stage::Opt => {
                let chosen = self.passes.as_deref().or((self.stage == Stage::Ir).then_some(&[]));
                let program = parsed.lower_watching(&options, chosen, &mut watch);
                if self.each_pass { changes } else { program.to_string() }
            }
            Stage::Cfg => graphviz(&parsed.lower(&options).ir),
            Stage::Clif | Stage::Asm => {
                let listings = parsed.lower(&options).listings(&target).map_err(Failure::new)?;
                if self.stage == Stage::Clif { listings.clif } else { listings.asm }.to_string()
            }
        };
        terminal.print(text).map(|()| SUCCESS)
    }

    fn as_sml(&self, parsed: &Parsed, terminal: &mut Terminal) -> Result<String, Failure> {
        let source = &parsed.source;
        match &parsed.ast {
            Ast::Sml(ast) if self.stage == Stage::Words => Ok(ast.words(source)),
            Ast::Sml(ast) => Ok(ast.mnemonics(source)),
            Ast::Simple(ast) => {
                let translation = Translation::of(ast, self.lowering.options().textbook_style())
                    .map_err(|errors| {
                        terminal.show_diagnostics(source.name(), Some(source), &errors);
                        Failure::REPORTED
                    })?;
                let words = translation.listing(source).to_string();
                if self.stage == Stage::Words {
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
