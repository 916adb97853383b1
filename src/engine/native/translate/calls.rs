//! Calls the runtime's functions, which `runtime/abi.rs` defines.
//!
//! A service takes the address of the frame and then its own arguments. It leaves any answer in the
//! frame, and returns 0 if the run may go on or 1 if it must stop.

use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{FuncRef, InstBuilder, Value};
use cranelift_module::Linkage;

use super::{Storage, Translator};
use crate::engine::native::imports::{self, Import, signature};
use crate::ir::{Operand, Service, Type};

impl<Extra> Translator<'_, '_, Extra>
where
    Self: Storage,
{
    /// Returns a value that says whether the service stopped the run.
    pub fn call_service(
        &mut self,
        service: Service,
        arguments: &[Operand],
        accumulator: Option<Operand>,
    ) -> Value {
        match service {
            Service::Read(request) => {
                let is_float = i64::from(request.is_float);
                let end_halts = i64::from(request.end_halts);
                let arguments = [is_float.into(), request.largest.into(), end_halts.into()];
                self.call_with_frame(imports::READ, &arguments)
            }
            Service::Print => match self.program.type_of(arguments[0]) {
                Type::Int => self.call_with_frame(imports::PRINT_INT, arguments),
                Type::Float => self.call_with_frame(imports::PRINT_FLOAT, arguments),
            },
            Service::PrintRounded => self.call_with_frame(imports::PRINT_ROUNDED, arguments),
            Service::PrintText(text) => {
                let offset = i64::from(self.shared.describer.text(text));
                self.call_with_frame(imports::PRINT_TEXT, &[offset.into()])
            }
            Service::Newline => self.call_with_frame(imports::NEWLINE, &[]),
            Service::ClearScreen => self.call_with_frame(imports::CLEAR_SCREEN, &[]),
            Service::ReadString => self.call_with_frame(imports::READ_STRING, arguments),
            Service::WriteString => self.call_with_frame(imports::WRITE_STRING, arguments),
            Service::Dump => {
                let accumulator = accumulator.unwrap_or(0.into());
                self.call_with_frame(imports::DUMP, &[arguments[0], arguments[1], accumulator])
            }
        }
    }

    fn call_with_frame(&mut self, import: Import, arguments: &[Operand]) -> Value {
        let mut values = vec![self.frame_address()];
        for (&argument, &wanted) in arguments.iter().zip(&import.parameters[1..]) {
            let mut value = self.operand(argument);
            // `dump` takes floats, whichever type the machine's words have.
            if wanted == F64 && self.program.type_of(argument) == Type::Int {
                value = self.builder.ins().fcvt_from_sint(F64, value);
            }
            values.push(value);
        }
        self.call(import, &values)
    }

    /// Calls one of the runtime's functions, and returns its result.
    pub fn call(&mut self, import: Import, arguments: &[Value]) -> Value {
        let function = self.declare(import);
        let call = self.builder.ins().call(function, arguments);
        self.builder.inst_results(call)[0]
    }

    /// Tells Cranelift of a function that the linker will supply, unless it has been told already.
    fn declare(&mut self, import: Import) -> FuncRef {
        if let Some(&function) = self.imports.get(import.name) {
            return function;
        }
        let signature = signature(self.module, import.parameters, import.result);
        let id = self
            .module
            .declare_function(import.name, Linkage::Import, &signature)
            .expect("an import is always declared with the same signature");
        let function = self.module.declare_func_in_func(id, self.builder.func);
        self.builder.func.dfg.ext_funcs[function].colocated = self.shared.options.runtime_is_near;
        self.imports.insert(import.name, function);
        function
    }
}
