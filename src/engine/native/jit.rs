//! Puts a program's machine code in toycc's own memory, and runs it there. The textbook calls this
//! *just-in-time* compilation. No linker is needed, since toycc has the runtime in it already.
//!
//! Calling code that was just generated cannot be anything but `unsafe`.

#![allow(unsafe_code)]

use std::mem::ManuallyDrop;

use cranelift_jit::{JITBuilder, JITModule};

use super::module::compile;
use super::target::Destination;
use super::translate::CodeOptions;
use super::{BackendError, Cpu, Target, Translation};
use crate::engine::Settings;
use crate::ir::Program;
use crate::runtime::abi::{self, Entry};
use crate::runtime::description::{Description, Field};
use crate::runtime::functions::{FUNCTIONS, Function};
use crate::runtime::host::Host;
use crate::runtime::options::RunOptions;
use crate::runtime::report::Outcome;
use crate::runtime::services::Runtime;

/// A compiled program that is ready for any number of runs.
pub struct Jit {
    /// This owns the memory that the code lies in.
    module: ManuallyDrop<JITModule>,
    entry: Entry,
    description: Vec<u8>,
}

// SAFETY: once made, the module is not touched until it is dropped, and the code keeps all its
// state in the frame that each run brings.
unsafe impl Sync for Jit {}

impl Jit {
    /// Compiles `program` for the processor that toycc is running on.
    pub fn new(
        program: &Program,
        settings: Settings,
        translation: Translation,
    ) -> Result<Self, BackendError> {
        let isa = Target::host(Cpu::Baseline).isa(Destination::Memory)?;
        let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
        for function in &FUNCTIONS {
            builder.symbol(Function::name(&function.name), function.address);
        }
        let mut module = JITModule::new(builder);

        let options = CodeOptions { translation, runtime_is_near: false, marks_lines: false };
        let compiled = compile(&mut module, program, settings, options, &mut |_| {})?;
        // This fills in the addresses of the calls, and makes the memory executable.
        module.finalize_definitions()?;
        let address = module.get_finalized_function(compiled.entry);
        // SAFETY: the function was declared with this signature and the host's calling convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(address) };
        Ok(Self { module: ManuallyDrop::new(module), entry, description: compiled.description })
    }

    pub fn description(&self) -> Description<'_> {
        Description(&self.description)
    }

    /// Runs the program from its start, in a new frame.
    pub fn run(&self, host: &mut dyn Host, options: RunOptions) -> Outcome {
        let mut frame = vec![0; self.description().field(Field::FrameWords) as usize];
        let mut runtime = Runtime::new(host, self.description());
        // SAFETY: `new` made the entry and the description together.
        unsafe { abi::run(self.entry, &mut runtime, &mut frame, options) }
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        // SAFETY: the code is only ever called through `self`, and the module is not used again.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
