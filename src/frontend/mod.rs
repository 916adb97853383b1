//! Front ends: each reads one language, says what is wrong with a program, and lowers it to IR.

mod blocks;
mod detect;
mod graph;
pub mod ir;
pub mod machine_file;
pub mod sandbox;
pub mod settings;
pub mod simple;
pub mod sml;
mod symbols;
pub mod toy;

pub use detect::{by_extension, detect};
pub use symbols::{Region, Symbol, Symbols};

use settings::Named;

use crate::ir::Program;
use crate::source::{Diagnostic, Diagnostics, Listing, Source};

/// A language that toycc reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// Kernighan's Toy, where `ifpos` jumps on zero too
    Toy,
    /// Toy, where `ifpos` jumps only above zero
    Toy2005,
    /// The Simpletron's machine language, and BasicML
    Sml,
    /// The three-address sandbox language
    Sandbox,
    /// toycc's own IR, as text
    Ir,
    /// SML with mnemonics and labels
    #[serde(rename = "sml-asm")]
    SmlAsm,
    /// Deitel's small BASIC
    Simple,
}

impl Language {
    /// Of its files, without the dot.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Toy | Self::Toy2005 => "toy",
            Self::Sml => "sml",
            Self::SmlAsm => "sasm",
            Self::Simple => "simple",
            Self::Sandbox => "sbx",
            Self::Ir => "ir",
        }
    }
}

impl Named for Language {
    const ALL: &[Self] =
        &[Self::Toy, Self::Toy2005, Self::Sml, Self::SmlAsm, Self::Simple, Self::Sandbox, Self::Ir];

    fn name(self) -> &'static str {
        match self {
            Self::Toy => "toy",
            Self::Toy2005 => "toy2005",
            Self::Sml => "sml",
            Self::SmlAsm => "sml-asm",
            Self::Simple => "simple",
            Self::Sandbox => "sandbox",
            Self::Ir => "ir",
        }
    }

    fn about(self) -> &'static str {
        match self {
            Self::Toy => "Kernighan's Toy, where `ifpos` jumps on zero too",
            Self::Toy2005 => "Toy, where `ifpos` jumps only above zero",
            Self::Sml => "The Simpletron's machine language, and BasicML",
            Self::SmlAsm => "SML with mnemonics and labels",
            Self::Simple => "Deitel's small BASIC",
            Self::Sandbox => "The three-address sandbox language",
            Self::Ir => "toycc's own IR, as text",
        }
    }
}

/// How to read a source. The default works everything out from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dialect {
    /// If `None`, the file's extension or else its content decides.
    pub language: Option<Language>,
    /// Which Simpletron an SML program is for.
    pub sml: sml::SmlOptions,
    /// Makes the sandbox print every digit, as Toy does.
    pub precise: bool,
}

/// A program in the terms of its own language.
#[derive(Debug)]
pub enum Ast {
    Toy(toy::Ast),
    Sml(sml::Ast),
    Simple(simple::Ast),
    Sandbox(sandbox::Ast),
    Ir(Program),
}

/// Gives `None` if, and only if, it reports an error.
pub fn parse(source: &Source, dialect: &Dialect, report: &mut Diagnostics) -> Option<Ast> {
    if source.text().trim().is_empty() {
        report.push(no_instructions());
        return None;
    }
    let language = dialect.language.map_or_else(|| detect(source, dialect), Ok);
    let ast = match language.map_err(|error| report.push(error)).ok()? {
        Language::Toy | Language::Toy2005 => {
            Ast::Toy(toy::parse(source, dialect.language, report)?)
        }
        Language::Sml => Ast::Sml(sml::parse(source, &dialect.sml, report)?),
        Language::SmlAsm => Ast::Sml(sml::parse_assembly(source, &dialect.sml, report)?),
        Language::Simple => Ast::Simple(simple::parse(source, &dialect.sml, report)?),
        Language::Sandbox => Ast::Sandbox(sandbox::parse(source, dialect.precise, report)?),
        Language::Ir => Ast::Ir(ir::parse(source, report)?),
    };
    match &ast {
        Ast::Toy(ast) => toy::lint(ast, report),
        Ast::Sml(ast) => sml::lint(ast, report),
        Ast::Simple(ast) => simple::lint(ast, report),
        Ast::Sandbox(ast) => sandbox::lint(ast, report),
        Ast::Ir(_) => {}
    }
    Some(ast)
}

fn no_instructions() -> Diagnostic {
    Diagnostic::error("the file holds no program: it is empty, or has only comments")
}

/// What the IR is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Running,
    /// Assumes nothing about any value, so that a debugger may change it between steps.
    Inspecting,
}

impl Ast {
    pub fn lower(&self, source: &Source, purpose: Purpose) -> (Program, Symbols) {
        match self {
            Self::Toy(ast) => toy::lower(ast, source),
            Self::Sml(ast) => sml::lower(ast, source, purpose),
            Self::Simple(ast) => simple::lower(ast, source),
            Self::Sandbox(ast) => sandbox::lower(ast, source, purpose),
            Self::Ir(program) => (ir::harden(program.clone()), Symbols::of_every_variable(program)),
        }
    }

    /// Nearly any text with a number in it loads as SML, so loading does not show that it is a program.
    pub fn is_more_than_data(&self) -> bool {
        !matches!(self, Self::Sml(ast) if !ast.holds_program())
    }

    /// The program as it was understood.
    pub fn listing(&self) -> Listing {
        match self {
            Self::Toy(ast) => ast.listing(),
            Self::Sml(ast) => ast.listing(),
            Self::Simple(ast) => ast.listing(),
            Self::Sandbox(ast) => ast.listing(),
            Self::Ir(program) => crate::ir::print::Printer::new(program).code(),
        }
    }
}
