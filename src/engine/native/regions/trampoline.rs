//! The entry of a program that has several regions. In outline it is:
//!
//! ```text
//! result = the continuation for the program's first block
//! while result is a continuation:
//!     result = its region(frame, its entry)
//! return result
//! ```

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_frontend::{FunctionBuilder, Switch};
use cranelift_module::{FuncId, Module};

use super::Regions;
use crate::engine::native::imports::signature;
use crate::engine::native::notes::Notes;
use crate::ir::Program;

/// Fills the function in `builder`. There is one of `functions` for each region.
pub fn build(
    mut builder: FunctionBuilder,
    module: &mut dyn Module,
    regions: &Regions,
    functions: &[FuncId],
) {
    builder.func.signature = signature(module, &[I64], I32);
    builder.set_srcloc(Notes::nowhere());
    let start = builder.create_block();
    let test = builder.create_block();
    let choose = builder.create_block();
    let done = builder.create_block();

    builder.switch_to_block(start);
    let frame = builder.append_block_param(start, I64);
    let first = builder.ins().iconst(I64, regions.continuation(Program::ENTRY));
    builder.ins().jump(test, &[first.into()]);

    builder.switch_to_block(test);
    let result = builder.append_block_param(test, I64);
    let entry_or_exit = builder.ins().ireduce(I32, result);
    let half = builder.ins().iconst(I64, 32);
    let upper_half = builder.ins().ushr(result, half);
    builder.ins().brif(upper_half, choose, &[], done, &[]);

    builder.switch_to_block(choose);
    let all_but_sign = builder.ins().iconst(I64, i64::from(i32::MAX));
    let region = builder.ins().band(upper_half, all_but_sign);
    let mut switch = Switch::new();
    let mut calls = Vec::new();
    for (index, &function) in functions.iter().enumerate() {
        let block = builder.create_block();
        switch.set_entry(index as u128, block);
        calls.push((block, function));
    }
    switch.emit(&mut builder, region, done);

    for (block, function) in calls {
        builder.switch_to_block(block);
        let function = module.declare_func_in_func(function, builder.func);
        let call = builder.ins().call(function, &[frame, entry_or_exit]);
        let result = builder.inst_results(call)[0];
        builder.ins().jump(test, &[result.into()]);
    }

    builder.switch_to_block(done);
    builder.ins().return_(&[entry_or_exit]);
    builder.seal_all_blocks();
    builder.finalize(module.target_config());
}
