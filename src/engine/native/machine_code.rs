//! One function's bytes, with what the linker, the listings and a debugger need to know of them.

use std::ops::Range;

use cranelift_codegen::Context;
use cranelift_codegen::isa::TargetIsa;
use cranelift_module::{FuncId, ModuleReloc};

use super::BackendError;
use super::translate::Note;

pub struct MachineCode {
    /// Instructions, with jump tables between the blocks and constants after the last.
    pub bytes: Vec<u8>,
    pub alignment: u64,
    pub relocations: Vec<ModuleReloc>,
    /// In order. Code that the register allocator adds is in none.
    pub stretches: Vec<Stretch>,
    /// In order.
    pub block_starts: Vec<u32>,
}

/// The bytes that came from one place.
pub struct Stretch {
    pub bytes: Range<u32>,
    pub note: Note,
}

impl MachineCode {
    /// `notes` is indexed by the source location of an instruction.
    pub fn compile(
        context: &mut Context,
        isa: &dyn TargetIsa,
        id: FuncId,
        notes: &[Note],
    ) -> Result<Self, BackendError> {
        context.compile(isa, &mut Default::default()).map_err(BackendError::internal)?;
        let code = context.compiled_code().expect("it has just been compiled");
        let (relocations, locations) = (code.buffer.relocs(), code.buffer.get_srclocs_sorted());
        let stretches = locations.iter().map(|located| Stretch {
            bytes: located.start..located.end,
            note: Note::at(located.loc, notes),
        });
        Ok(Self {
            bytes: code.code_buffer().to_vec(),
            alignment: code.buffer.alignment.into(),
            relocations: relocations
                .iter()
                .map(|relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, id))
                .collect(),
            stretches: stretches.collect(),
            block_starts: code.bb_starts.clone(),
        })
    }

    pub fn stretch_at(&self, offset: u32) -> Option<&Stretch> {
        let index = self.stretches.partition_point(|stretch| stretch.bytes.end <= offset);
        self.stretches.get(index).filter(|stretch| stretch.bytes.contains(&offset))
    }

    pub fn note_at(&self, offset: u32) -> Note {
        self.stretch_at(offset).map(|stretch| stretch.note).unwrap_or_default()
    }
}
