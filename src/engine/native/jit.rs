//! Native code in toycc's own memory, run at once.
//!
//! Calling code that was just generated cannot be anything but `unsafe`.

#![allow(unsafe_code)]

use std::mem::ManuallyDrop;

use cranelift_jit::{JITBuilder, JITModule};

use super::module::compile;
use super::translate::Usage;
use super::{BackendError, Cpu, Target};
use crate::engine::Settings;
use crate::ir::Program;
use crate::runtime::abi::{self, Entry};
use crate::runtime::description::{Description, Field};
use crate::runtime::functions::{FUNCTIONS, Function};
use crate::runtime::host::Host;
use crate::runtime::options::RunOptions;
use crate::runtime::report::Outcome;
use crate::runtime::services::Runtime;

pub struct Jit {
    module: ManuallyDrop<JITModule>,
    entry: Entry,
    description: Vec<u8>,
}

// SAFETY: once made, the module is not touched until it is dropped, and the code keeps all its state
// in the frame that each run brings.
unsafe impl Sync for Jit {}

impl Jit {
    pub fn new(program: &Program, settings: Settings) -> Result<Self, BackendError> {
        let isa = Target::host(Cpu::Baseline).isa(false)?;
        let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
        builder.symbols(FUNCTIONS.iter().map(|it| (Function::name(&it.name), it.address)));
        let mut module = JITModule::new(builder);
        let (entry, description) =
            compile(&mut module, program, settings, Usage::default(), &mut |_| {})?;
        module.finalize_definitions()?;
        // SAFETY: the function was declared with this signature and the host's calling convention.
        let entry = unsafe {
            std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(entry))
        };
        Ok(Self { module: ManuallyDrop::new(module), entry, description })
    }

    pub fn description(&self) -> Description<'_> {
        Description(&self.description)
    }

    pub fn run(&self, host: &mut dyn Host, options: RunOptions) -> Outcome {
        let mut frame = vec![0; self.description().field(Field::FrameWords) as usize];
        // SAFETY: `new` made the entry and the description together.
        unsafe {
            abi::run(self.entry, &mut Runtime::new(host, self.description()), &mut frame, options)
        }
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        // SAFETY: the code is only ever called through `self`, and the module is not used again.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
