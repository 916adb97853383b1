//! Lists the runtime's functions as compiled code sees them. `runtime/abi.rs` defines them.

use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{AbiParam, Signature, Type};
use cranelift_module::Module;

/// A function that compiled code calls by name, and that the linker supplies.
#[derive(Clone, Copy)]
pub struct Import {
    pub name: &'static str,
    pub parameters: &'static [Type],
    pub result: Type,
}

/// Defines an [`Import`] for each line of the list below.
macro_rules! imports {
    ($($constant:ident = $function:ident($($parameter:ident),*) -> $result:ident;)*) => {
        $(pub const $constant: Import = Import {
            name: stringify!($function),
            parameters: &[$($parameter),*],
            result: $result,
        };)*
    };
}

imports! {
    PRINT_INT = toycc_print_int(I64, I64) -> I32;
    PRINT_FLOAT = toycc_print_float(I64, F64) -> I32;
    PRINT_ROUNDED = toycc_print_rounded(I64, F64) -> I32;
    PRINT_TEXT = toycc_print_text(I64, I64) -> I32;
    NEWLINE = toycc_newline(I64) -> I32;
    CLEAR_SCREEN = toycc_clear_screen(I64) -> I32;
    READ = toycc_read(I64, I64, I64, I64) -> I32;
    READ_STRING = toycc_read_string(I64, I64) -> I32;
    WRITE_STRING = toycc_write_string(I64, I64) -> I32;
    DUMP = toycc_dump(I64, I64, F64, F64) -> I32;
    POWER_INT = toycc_power_int(I64, I64) -> I64;
    POWER_FLOAT = toycc_power_float(F64, F64) -> F64;
    REMAINDER_FLOAT = toycc_remainder_float(F64, F64) -> F64;
}

/// Makes a signature with the calling convention of the system that `module` is for.
pub fn signature(module: &dyn Module, parameters: &[Type], result: Type) -> Signature {
    let mut signature = module.make_signature();
    signature.params.extend(parameters.iter().copied().map(AbiParam::new));
    signature.returns.push(AbiParam::new(result));
    signature
}
