//! Compiles a whole program into a Cranelift module: a function for each region, and an entry.

use cranelift_codegen::Context;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};
use cranelift_module::{FuncId, Linkage, Module};
use target_lexicon::Architecture;

use super::imports::signature;
use super::machine_code::MachineCode;
use super::polish::polish;
use super::regions::Regions;
use super::translate::{Note, Shared, Usage, translate};
use super::{BackendError, ENTRY_SYMBOL};
use crate::engine::Settings;
use crate::engine::describe::Describer;
use crate::ir::Program;

/// One function, just after it was compiled.
pub struct Compiled<'a> {
    pub id: FuncId,
    pub name: &'a str,
    pub context: &'a Context,
    pub code: &'a MachineCode,
    pub module: &'a dyn Module,
    /// The program that `notes` refer to.
    pub program: &'a Program,
    /// Indexed by the source location of an instruction.
    pub notes: &'a [Note],
}

/// Returns the entry and the description.
pub fn compile(
    module: &mut dyn Module,
    program: &Program,
    settings: Settings,
    usage: Usage,
    inspect: &mut dyn FnMut(Compiled),
) -> Result<(FuncId, Vec<u8>), BackendError> {
    let regions = Regions::of(program);
    let describer = Describer::new(&regions.program);
    let mut shared = Shared {
        regions: &regions,
        describer,
        usage,
        counts_steps: settings.fuel.is_some(),
        notes: vec![Note::default()],
    };
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    let mut define =
        |module: &mut dyn Module, name: &str, context: &mut Context, notes: &[Note]| {
            let linkage = if name == ENTRY_SYMBOL { Linkage::Export } else { Linkage::Local };
            let id = module.declare_function(name, linkage, &context.func.signature)?;
            let mut code = MachineCode::compile(context, module.isa(), id, notes)?;
            if module.isa().triple().architecture == Architecture::X86_64 && !usage.marks_lines {
                code = polish(code, |note| note.is_in_hot_loop(&regions));
            }
            module.define_function_bytes(id, code.alignment, &code.bytes, &code.relocations)?;
            let program = &regions.program;
            inspect(Compiled { id, name, context, code: &code, module, program, notes });
            module.clear_context(context);
            Ok::<_, BackendError>(id)
        };

    let is_alone = regions.all.len() == 1;
    let mut functions = Vec::new();
    for index in 0..regions.all.len() {
        context.func.signature = if is_alone {
            signature(module, &[I64], I32)
        } else {
            signature(module, &[I64, I32], I64)
        };
        translate(
            FunctionBuilder::new(&mut context.func, &mut scratch),
            module,
            &mut shared,
            index,
        )?;
        let name = if is_alone { ENTRY_SYMBOL.to_owned() } else { format!("toycc_region{index}") };
        functions.push(define(module, &name, &mut context, &shared.notes)?);
    }
    let entry = if is_alone {
        functions[0]
    } else {
        context.func.signature = signature(module, &[I64], I32);
        dispatch(
            FunctionBuilder::new(&mut context.func, &mut scratch),
            module,
            &functions,
            regions.ticket(Program::ENTRY),
        );
        define(module, ENTRY_SYMBOL, &mut context, &shared.notes)?
    };
    Ok((entry, shared.describer.finish(settings)))
}

/// The entry of a program with several regions: calls whichever the last one asked for.
fn dispatch(
    mut b: FunctionBuilder,
    module: &mut dyn Module,
    regions: &[FuncId],
    first_ticket: i64,
) {
    let [start, next, choose, done] = [(); 4].map(|()| b.create_block());
    b.set_srcloc(Note::none());
    b.switch_to_block(start);
    let frame = b.append_block_param(start, I64);
    let ticket = b.ins().iconst(I64, first_ticket);
    b.ins().jump(next, &[ticket.into()]);

    b.switch_to_block(next);
    let ticket = b.append_block_param(next, I64);
    let entry_or_exit = b.ins().ireduce(I32, ticket);
    let shift = b.ins().iconst(I64, 32);
    let upper = b.ins().ushr(ticket, shift);
    b.ins().brif(upper, choose, &[], done, &[]);

    b.switch_to_block(choose);
    let mask = b.ins().iconst(I64, i64::from(i32::MAX));
    let region = b.ins().band(upper, mask);
    let mut switch = Switch::new();
    let calls: Vec<_> = regions.iter().map(|_| b.create_block()).collect();
    (0..).zip(&calls).for_each(|(index, &block)| switch.set_entry(index, block));
    switch.emit(&mut b, region, done);
    for (&function, block) in regions.iter().zip(calls) {
        b.switch_to_block(block);
        let function = module.declare_func_in_func(function, b.func);
        let call = b.ins().call(function, &[frame, entry_or_exit]);
        let ticket = b.inst_results(call)[0];
        b.ins().jump(next, &[ticket.into()]);
    }

    b.switch_to_block(done);
    b.ins().return_(&[entry_or_exit]);
    b.seal_all_blocks();
    b.finalize(module.target_config());
}
