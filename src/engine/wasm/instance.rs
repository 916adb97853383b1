//! Runs a module that a WebAssembly engine has compiled. toycc has no such engine of its own. The
//! playground uses the browser's, in `tools/browser.rs`, and the tests use the interpreter `wasmi`.

use crate::runtime::abi;
use crate::runtime::description::{Description, Field};
use crate::runtime::host::Host;
use crate::runtime::options::RunOptions;
use crate::runtime::report::Outcome;
use crate::runtime::services::Runtime;

/// Has the engine call the module's function with this frame, and gives the exit that it returns.
pub type Main = Box<dyn Fn(&mut [u64]) -> u32 + Send + Sync>;

/// A module that is ready for any number of runs.
pub struct Instance {
    pub main: Main,
    pub description: Vec<u8>,
}

impl Instance {
    pub fn description(&self) -> Description<'_> {
        Description(&self.description)
    }

    /// Runs the program from its start, in a new frame.
    pub fn run(&self, host: &mut dyn Host, options: RunOptions) -> Outcome {
        let mut frame = vec![0; self.description().field(Field::FrameWords) as usize];
        let mut runtime = Runtime::new(host, self.description());
        abi::prepare(&mut runtime, &mut frame, options);
        let exit = (self.main)(&mut frame);
        runtime.finish(exit, &frame, options)
    }
}
