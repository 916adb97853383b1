//! Native code as an object file, with the description beside it.

use std::path::Path;

use cranelift_module::{DataDescription, Linkage, Module};
use cranelift_object::{ObjectBuilder, ObjectModule};
use target_lexicon::BinaryFormat;

use super::dwarf::LineTables;
use super::module::{Compiled, compile};
use super::translate::Usage;
use super::unwind::UnwindTables;
use super::{BackendError, Target};
use crate::engine::Settings;
use crate::ir::Program;

/// The two symbols that the runtime expects of a program.
pub const ENTRY_SYMBOL: &str = "toycc_main";
pub const DESCRIPTION_SYMBOL: &str = "toycc_description";

/// Asks for line tables.
#[derive(Clone, Copy)]
pub struct DebugInfo<'a> {
    /// From which the source's name leads to it.
    pub folder: &'a Path,
    /// The IR is as the front end wrote it, with a `step` at the start of each instruction.
    pub is_unoptimised: bool,
}

pub fn object(
    program: &Program,
    settings: Settings,
    target: &Target,
    debug: Option<DebugInfo>,
) -> Result<Vec<u8>, BackendError> {
    if debug.is_some() && target.triple.binary_format == BinaryFormat::Macho {
        return Err(BackendError(format!(
            "`-g` needs a Linux or Windows target, and this one is {}",
            target.triple
        )));
    }
    let (mut lines, mut unwinding) = (LineTables::default(), UnwindTables::default());
    let mut note = |function: Compiled| {
        if target.is_windows() {
            unwinding.add(&function);
        }
        if debug.is_some() {
            lines.add(&function);
        }
    };
    let mut product =
        build(program, settings, target, debug.is_some_and(|it| it.is_unoptimised), &mut note)?
            .finish();
    unwinding.write(&mut product)?;
    if let Some(debug) = debug {
        lines.write(&mut product, debug, &program.origin.file_name)?;
    }
    product.emit().map_err(BackendError::internal)
}

pub(super) fn build(
    program: &Program,
    settings: Settings,
    target: &Target,
    marks_lines: bool,
    inspect: &mut dyn FnMut(Compiled),
) -> Result<ObjectModule, BackendError> {
    let builder = ObjectBuilder::new(
        target.isa(true)?,
        "program",
        cranelift_module::default_libcall_names(),
    )?;
    let mut module = ObjectModule::new(builder);
    let (_, description) = compile(
        &mut module,
        program,
        settings,
        Usage { runtime_is_near: true, marks_lines },
        inspect,
    )?;
    let id = module.declare_data(DESCRIPTION_SYMBOL, Linkage::Export, false, false)?;
    let mut data = DataDescription::new();
    data.define(description.into());
    data.set_align(4);
    module.define_data(id, &data)?;
    Ok(module)
}
