//! Makes an object file, which holds a program's machine code and its description. The linker then
//! joins that to the runtime.

use cranelift_module::{DataDescription, Linkage, Module, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use target_lexicon::BinaryFormat;

use super::module::{CompiledFunction, compile};
use super::tables::{DebugInfo, LineTables, UnwindTables};
use super::target::Destination;
use super::translate::CodeOptions;
use super::{BackendError, DESCRIPTION_SYMBOL, Target, Translation};
use crate::engine::Settings;
use crate::ir::Program;

/// Returns the bytes of the object file.
pub fn object(
    program: &Program,
    settings: Settings,
    translation: Translation,
    target: &Target,
    debug: Option<DebugInfo>,
) -> Result<Vec<u8>, BackendError> {
    object_watching(program, settings, translation, target, debug, &mut |_| {})
}

/// The same, but `watch` is shown each function as it is compiled.
pub(super) fn object_watching(
    program: &Program,
    settings: Settings,
    translation: Translation,
    target: &Target,
    debug: Option<DebugInfo>,
    watch: &mut dyn FnMut(&CompiledFunction),
) -> Result<Vec<u8>, BackendError> {
    if debug.is_some() && target.triple.binary_format == BinaryFormat::Macho {
        return Err(BackendError(format!(
            "`-g` needs a Linux or Windows target, and this one is {}",
            target.triple
        )));
    }
    let marks_lines = debug.is_some_and(|debug| debug.is_unoptimised);
    let options = CodeOptions { translation, runtime_is_near: true, marks_lines };

    let mut line_tables = LineTables::default();
    let mut unwind_tables = UnwindTables::default();
    let mut add_to_tables = |function: CompiledFunction| {
        watch(&function);
        if target.is_windows() {
            unwind_tables.add(&function);
        }
        if debug.is_some() {
            line_tables.add(&function);
        }
    };
    let module = build_module(program, settings, options, target, &mut add_to_tables)?;

    let mut product = module.finish();
    unwind_tables.write(&mut product)?;
    if let Some(debug) = debug {
        line_tables.write(&mut product, debug, &program.origin.file_name)?;
    }
    product.emit().map_err(BackendError::internal)
}

/// Makes a module with the program's functions and its description.
fn build_module(
    program: &Program,
    settings: Settings,
    options: CodeOptions,
    target: &Target,
    inspect: &mut dyn FnMut(CompiledFunction),
) -> Result<ObjectModule, BackendError> {
    let isa = target.isa(Destination::ObjectFile)?;
    let builder = ObjectBuilder::new(isa, "program", default_libcall_names())?;
    let mut module = ObjectModule::new(builder);
    let compiled = compile(&mut module, program, settings, options, inspect)?;

    let is_writable = false;
    let is_thread_local = false;
    let id =
        module.declare_data(DESCRIPTION_SYMBOL, Linkage::Export, is_writable, is_thread_local)?;
    let mut data = DataDescription::new();
    data.define(compiled.description.into());
    data.set_align(4);
    module.define_data(id, &data)?;
    Ok(module)
}
