//! Adds, multiplies and shifts an integer by a constant. The other files build on these.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData, Opcode, Value};
use cranelift_frontend::FunctionBuilder;

pub fn int(builder: &mut FunctionBuilder, value: i64) -> Value {
    builder.ins().iconst(I64, value)
}

/// Hides where `value` came from, at no cost. Cranelift would make one slow `lea` of two sums in a
/// row, and would load a constant afresh at each use.
pub fn opaque(builder: &mut FunctionBuilder, value: Value) -> Value {
    let ty = builder.func.dfg.value_type(value);
    builder.ins().bitcast(ty, MemFlagsData::new(), value)
}

/// Finds the instruction that made `value`, unless that is a block's parameter.
fn definition(builder: &FunctionBuilder, value: Value) -> Option<InstructionData> {
    let inst = builder.func.dfg.value_def(value).inst()?;
    Some(builder.func.dfg.insts[inst])
}

pub fn as_constant(builder: &FunctionBuilder, value: Value) -> Option<i64> {
    match definition(builder, value)? {
        InstructionData::UnaryImm { imm, .. } => Some(imm.bits()),
        _ => None,
    }
}

pub fn as_sum_with_constant(builder: &FunctionBuilder, value: Value) -> Option<(Value, i64)> {
    match definition(builder, value)? {
        InstructionData::Binary { opcode: Opcode::Iadd, args: [base, added] } => {
            Some((base, as_constant(builder, added)?))
        }
        _ => None,
    }
}

/// Gives the condition, and the constants for when it holds and when it does not.
pub fn as_choice_of_constants(
    builder: &FunctionBuilder,
    value: Value,
) -> Option<(Value, i64, i64)> {
    match definition(builder, value)? {
        InstructionData::Ternary { opcode: Opcode::Select, args: [holds, then, otherwise] } => {
            Some((holds, as_constant(builder, then)?, as_constant(builder, otherwise)?))
        }
        _ => None,
    }
}

/// If `value` is a sum with a constant, adds the two again in the current block.
pub fn redone_here(builder: &mut FunctionBuilder, value: Value) -> Value {
    let Some((base, added)) = as_sum_with_constant(builder, value) else { return value };
    let added = int(builder, added);
    builder.ins().iadd(base, added)
}

/// Adding a constant twice is adding their sum once, so an unrolled counter waits for no other copy.
pub fn add_constant(builder: &mut FunctionBuilder, value: Value, constant: i64) -> Value {
    if constant != 0
        && let Some((base, added)) = as_sum_with_constant(builder, value)
    {
        let both = int(builder, added.wrapping_add(constant));
        return builder.ins().iadd(base, both);
    }
    if constant == 0 {
        return value;
    }
    let value = opaque(builder, value);
    let constant = int(builder, constant);
    builder.ins().iadd(value, constant)
}

pub fn multiply_by_constant(builder: &mut FunctionBuilder, value: Value, factor: i64) -> Value {
    match factor {
        1.. if factor.count_ones() == 1 => shift_left(builder, value, factor.ilog2()),
        // Processors can shift a little and add in one instruction.
        3 | 5 | 9 => {
            let shifted = shift_left(builder, value, factor.ilog2());
            builder.ins().iadd(value, shifted)
        }
        _ => {
            let factor = int(builder, factor);
            builder.ins().imul(value, factor)
        }
    }
}

fn shift_left(builder: &mut FunctionBuilder, value: Value, places: u32) -> Value {
    let count = int(builder, places.into());
    builder.ins().ishl(value, count)
}

/// Fills in from the left with copies of the sign.
pub fn shift_right_signed(builder: &mut FunctionBuilder, value: Value, places: u32) -> Value {
    let count = int(builder, places.into());
    if places == 0 { value } else { builder.ins().sshr(value, count) }
}

/// Fills in from the left with zeros.
pub fn shift_right_unsigned(builder: &mut FunctionBuilder, value: Value, places: u32) -> Value {
    let count = int(builder, places.into());
    if places == 0 { value } else { builder.ins().ushr(value, count) }
}
