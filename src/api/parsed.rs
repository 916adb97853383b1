//! A program that its front end has accepted.

use std::fmt;

use super::{Options, Program};
use crate::frontend::{self, Ast, Dialect, Purpose};
use crate::ir;
use crate::passes::Pass;
use crate::source::{Diagnostic, Diagnostics, Source};

/// Reads a program, and finds all its errors and warnings.
///
/// # Errors
/// If there is at least one error.
///
/// ```
/// let source = toycc::Source::new("slip.toy", " lod 5\n stop\n")?;
/// let rejected = toycc::parse(&source, &toycc::Dialect::default()).unwrap_err();
///
/// let error = &rejected.diagnostics()[0];
/// assert_eq!(error.line(), Some(1));
/// assert!(error.render(&source).contains("did you mean `load`?"));
/// # Ok::<(), toycc::Diagnostic>(())
/// ```
pub fn parse(source: &Source, dialect: &Dialect) -> Result<Parsed, Rejected> {
    let mut report = Diagnostics::default();
    match frontend::parse(source, dialect, &mut report) {
        Some(ast) => Ok(Parsed { source: source.clone(), ast, warnings: report.into_sorted() }),
        None => Err(Rejected(report.into_sorted())),
    }
}

/// A well-formed program, still in the terms of its own language.
#[derive(Debug)]
pub struct Parsed {
    pub(crate) source: Source,
    pub(crate) ast: Ast,
    warnings: Vec<Diagnostic>,
}

impl Parsed {
    /// The warnings, in the order of the file.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Translates the program to IR, and optimises that.
    pub fn lower(&self, options: &Options) -> Program {
        self.lower_watching(options, None, |_, _| {})
    }

    /// Lowers the program and runs the passes: the `chosen` ones if given, or else those that `options`
    /// call for. `watch` is shown the IR as the front end wrote it, and again after each pass.
    pub(crate) fn lower_watching(
        &self,
        options: &Options,
        chosen: Option<&[&'static Pass]>,
        mut watch: impl FnMut(Option<&'static Pass>, &ir::Program),
    ) -> Program {
        let (mut ir, _symbols) = self.ast.lower(&self.source, Purpose::Running);
        let settings = options.settings(ir.step_limit);
        ir.step_limit = options.max_steps.or_default(ir.step_limit);
        debug_assert!(ir::verify::verify(&ir).is_empty(), "{:?}", ir::verify::verify(&ir));
        watch(None, &ir);

        let passes = match chosen {
            Some(passes) => passes.to_vec(),
            None => options.passes(settings),
        };
        for pass in passes {
            pass.run(&mut ir);
            watch(Some(pass), &ir);
        }
        Program { ir, settings, level: options.level }
    }
}

/// Why a source was not accepted.
#[derive(Debug)]
pub struct Rejected(Vec<Diagnostic>);

impl Rejected {
    /// All the errors and warnings, in the order of the file.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

/// Shows the first error alone.
impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.iter().find(|diagnostic| diagnostic.is_error()) {
            Some(error) => error.fmt(f),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Rejected {}
