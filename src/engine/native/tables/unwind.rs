//! The tables by which Windows walks the stack: `.pdata` lists the functions, and `.xdata` says how
//! to undo each one's prologue.

use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_module::FuncId;
use cranelift_object::ObjectProduct;
use object::write::Relocation;
use object::{RelocationFlags, SectionKind, pe};

use crate::engine::native::BackendError;
use crate::engine::native::module::CompiledFunction;

#[derive(Default)]
pub struct UnwindTables(Vec<Function>);

struct Function {
    id: FuncId,
    size: usize,
    prologue: Vec<u8>,
}

impl UnwindTables {
    /// Does nothing unless the function is for Windows.
    pub fn add(&mut self, function: &CompiledFunction) {
        let Some(code) = function.context.compiled_code() else { return };
        if let Ok(Some(UnwindInfo::WindowsX64(info))) =
            code.create_unwind_info(function.module.isa())
        {
            let mut prologue = vec![0; info.emit_size()];
            info.emit(&mut prologue);
            self.0.push(Function { id: function.id, size: function.code.bytes.len(), prologue });
        }
    }

    pub fn write(&self, product: &mut ObjectProduct) -> Result<(), BackendError> {
        if self.0.is_empty() {
            return Ok(());
        }
        let [functions, prologues] = [".pdata", ".xdata"].map(|name| {
            product.object.add_section(Vec::new(), name.into(), SectionKind::ReadOnlyData)
        });
        let first_prologue = product.object.section_symbol(prologues);
        for function in &self.0 {
            let start = product.function_symbol(function.id);
            let object = &mut product.object;
            let prologue = object.append_section_data(prologues, &function.prologue, 4);
            for (symbol, addend) in
                [(start, 0), (start, function.size as i64), (first_prologue, prologue as i64)]
            {
                let offset = object.append_section_data(functions, &[0; 4], 4);
                let flags = RelocationFlags::Coff { typ: pe::IMAGE_REL_AMD64_ADDR32NB };
                object
                    .add_relocation(functions, Relocation { offset, symbol, addend, flags })
                    .map_err(BackendError::internal)?;
            }
        }
        Ok(())
    }
}
