//! One function's bytes, with what the linker, the listings and a debugger need to know of them.

use std::ops::Range;

use cranelift_codegen::Context;
use cranelift_codegen::isa::TargetIsa;
use cranelift_module::{FuncId, ModuleReloc};

use super::BackendError;
use super::notes::{Note, Notes};

pub struct MachineCode {
    /// These are instructions, with jump tables between the blocks and constants after the last.
    pub bytes: Vec<u8>,
    pub alignment: u64,
    /// Each of these is a gap in the bytes, which the linker fills with an address.
    pub relocations: Vec<ModuleReloc>,
    /// These are in order. Code that the register allocator adds is in none of them.
    pub stretches: Vec<Stretch>,
    /// These offsets are in order too.
    pub block_starts: Vec<u32>,
}

/// The bytes that have one note.
pub struct Stretch {
    pub bytes: Range<u32>,
    pub note: Note,
}

impl MachineCode {
    /// Has Cranelift choose instructions and registers for the function in `context`.
    pub fn compile(
        context: &mut Context,
        isa: &dyn TargetIsa,
        id: FuncId,
        notes: &Notes,
    ) -> Result<Self, BackendError> {
        context.compile(isa, &mut Default::default()).map_err(BackendError::internal)?;
        let code = context.compiled_code().expect("it has just been compiled");
        let mut relocations = Vec::new();
        for relocation in code.buffer.relocs() {
            relocations.push(ModuleReloc::from_mach_reloc(relocation, &context.func, id));
        }
        let mut stretches = Vec::new();
        for located in code.buffer.get_srclocs_sorted() {
            let note = notes.at(located.loc);
            stretches.push(Stretch { bytes: located.start..located.end, note });
        }
        Ok(Self {
            bytes: code.code_buffer().to_vec(),
            alignment: code.buffer.alignment.into(),
            relocations,
            stretches,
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
