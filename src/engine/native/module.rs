//! Compiles a whole program into a Cranelift *module*, which is a collection of functions and data.
//!
//! An ordinary program is a single *region*, and becomes one function, `toycc_main`. That takes the
//! address of the frame, and returns the index of the exit by which the program stopped. Only a
//! very large program has several regions, with a function for each.

use cranelift_codegen::Context;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{FuncId, Linkage, Module};

use super::machine_code::MachineCode;
use super::notes::Notes;
use super::regions::{Regions, trampoline};
use super::translate::{self, CodeOptions, Shared};
use super::{BackendError, ENTRY_SYMBOL, Translation, tuning};
use crate::engine::Settings;
use crate::ir::Program;

/// What the runtime needs in order to run a program.
pub struct CompiledProgram {
    pub entry: FuncId,
    pub description: Vec<u8>,
}

/// One function, just after it was compiled.
pub struct CompiledFunction<'a> {
    pub id: FuncId,
    pub name: &'a str,
    /// This holds the function in Cranelift's IR.
    pub context: &'a Context,
    pub code: &'a MachineCode,
    pub module: &'a dyn Module,
    /// The program that the notes refer to.
    pub program: &'a Program,
    pub notes: &'a Notes,
}

/// Adds the program's functions to `module`, and shows each of them to `inspect`.
pub fn compile(
    module: &mut dyn Module,
    program: &Program,
    settings: Settings,
    options: CodeOptions,
    inspect: &mut dyn FnMut(CompiledFunction),
) -> Result<CompiledProgram, BackendError> {
    let mut regions = Regions::of(program);
    if options.translation == Translation::Tuned {
        tuning::prepare(&mut regions);
    }
    let mut shared = Shared::new(&regions, settings, options);
    // Cranelift reuses the memory in these two from one function to the next.
    let mut context = module.make_context();
    let mut scratch = FunctionBuilderContext::new();

    let mut functions = Vec::new();
    for region in &regions.all {
        context.func.signature = regions.signature(module);
        let builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        match options.translation {
            Translation::Plain => translate::translate(builder, module, &mut shared, region),
            Translation::Tuned => tuning::translate(builder, module, &mut shared, region),
        }
        let name = regions.function_name(region);
        functions.push(define(module, &name, &mut context, &shared, inspect)?);
    }

    let entry = if regions.is_single() {
        functions[0]
    } else {
        let builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        trampoline::build(builder, module, &regions, &functions);
        define(module, ENTRY_SYMBOL, &mut context, &shared, inspect)?
    };
    Ok(CompiledProgram { entry, description: shared.describer.finish(settings) })
}

/// Has Cranelift compile the function in `context`, and adds its machine code to `module`.
fn define(
    module: &mut dyn Module,
    name: &str,
    context: &mut Context,
    shared: &Shared,
    inspect: &mut dyn FnMut(CompiledFunction),
) -> Result<FuncId, BackendError> {
    let linkage = if name == ENTRY_SYMBOL { Linkage::Export } else { Linkage::Local };
    let id = module.declare_function(name, linkage, &context.func.signature)?;
    let notes = &shared.notes;
    let mut code = MachineCode::compile(context, module.isa(), id, notes)?;
    if shared.options.translation == Translation::Tuned {
        code = tuning::finish(code, module.isa(), shared.regions);
    }
    module.define_function_bytes(id, code.alignment, &code.bytes, &code.relocations)?;

    let program = &shared.regions.program;
    inspect(CompiledFunction { id, name, context, code: &code, module, program, notes });
    module.clear_context(context);
    Ok(id)
}
