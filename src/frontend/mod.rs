//! Front ends: each reads one language, says what is wrong with a program, and lowers it to IR.
//!
//! [`parse`] picks the front end, and [`Ast::lower`] gives the IR. Each language has a folder. They
//! share `advice`, `blocks`, `graph` and `symbols`. `detect` tells a file's language, and `settings`
//! holds the choices that a user can make about how it is read.

mod advice;
mod blocks;
mod detect;
mod graph;
pub mod ir;
mod language;
mod named;
pub mod sandbox;
pub mod settings;
pub mod simple;
pub mod sml;
mod symbols;
pub mod toy;

pub use detect::{by_extension, detect};
pub use language::Language;
pub use named::Named;
pub use symbols::{
    CellKind, ControlRegisters, Linkage, NamedCell, Region, Subroutines, Symbol, Symbols,
};

use crate::ir::Program;
use crate::source::{Diagnostic, Diagnostics, Listing, Source, printable_name};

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
    let chosen = match dialect.language {
        Some(language) => detect::confirm(language, source, dialect),
        None => detect(source, dialect),
    };
    let language = match chosen {
        Ok(language) => language,
        Err(error) => {
            report.push(error);
            return None;
        }
    };
    let ast = match language {
        Language::Toy | Language::Toy2005 => {
            Ast::Toy(toy::parse(source, dialect.language, report)?)
        }
        Language::Sml => Ast::Sml(sml::parse(source, &dialect.sml, report)?),
        Language::SmlAsm => {
            let ast = sml::parse_assembly(source, &dialect.sml, report);
            advice::withdraw_rewrites_that_drop_a_division(source, "`div` divides", report);
            Ast::Sml(ast?)
        }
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

/// The cause of the fault for a division by a variable with this name, or else by the number 0.
fn division_by_zero(divisor: Option<&str>) -> String {
    let divisor = match divisor {
        Some(name) => format!("`{}`, which is 0", printable_name(name)),
        None => "0".to_owned(),
    };
    format!("division by zero: {{}} is divided by {divisor}")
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
        match self {
            Self::Sml(ast) => ast.holds_program(),
            Self::Toy(_) | Self::Simple(_) | Self::Sandbox(_) | Self::Ir(_) => true,
        }
    }

    /// The Simpletron that the program is loaded into, if it is SML.
    pub fn machine(&self) -> Option<&sml::Machine> {
        match self {
            Self::Sml(ast) => Some(ast.machine()),
            Self::Toy(_) | Self::Simple(_) | Self::Sandbox(_) | Self::Ir(_) => None,
        }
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
