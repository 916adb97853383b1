//! A program in IR, and the ways to run it.

use std::borrow::Cow;
use std::fmt;

use super::{OptLevel, Streams};
use crate::engine::Settings;
use crate::engine::interpreter::Interpreter;
use crate::engine::native::{self, BackendError, Cpu, DebugInfo, Listings, Target, Translation};
use crate::engine::plain::PlainInterpreter;
use crate::engine::wasm;
use crate::runtime::description::{Description, flags};
use crate::runtime::host::Host;
use crate::runtime::options::{NO_LIMIT, RunOptions};
use crate::runtime::report::Outcome;
use crate::source::Listing;
use crate::{ir, link, passes};

/// A program in the shared IR. It displays as IR text, which [`parse`](crate::parse) reads back.
#[derive(Debug)]
pub struct Program {
    pub(crate) ir: ir::Program,
    pub(crate) settings: Settings,
    pub(crate) level: OptLevel,
}

/// Why machine code could not be made or linked.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct CompileError(Box<dyn std::error::Error + Send + Sync>);

impl Program {
    /// Runs the program once on the bytecode interpreter.
    ///
    /// ```
    /// use toycc::{Dialect, Options, Source, Status, Streams};
    ///
    /// let source = Source::new("half.sbx", "DIV x 1 0\n")?;
    /// let program = toycc::parse(&source, &Dialect::default())?.lower(&Options::default());
    ///
    /// let (mut output, mut messages) = (Vec::new(), Vec::new());
    /// let outcome = program.interpret(Streams::new(&mut std::io::empty(), &mut output, &mut messages));
    /// assert_eq!(outcome.status, Status::Fault);
    /// assert!(String::from_utf8(messages)?.contains("half.sbx:1"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn interpret(&self, streams: Streams) -> Outcome {
        self.interpreter().run(streams)
    }

    /// Prepares the bytecode interpreter for any number of runs.
    pub fn interpreter(&self) -> Runner {
        Runner(Engine::Interpreter(Interpreter::new(&self.ir, self.settings)))
    }

    /// Prepares the plain interpreter for any number of runs. It is slow, but it defines what the
    /// IR means, so it is the one to compare another engine with.
    pub fn plain_interpreter(&self) -> Runner {
        Runner(Engine::Plain(Box::new(PlainInterpreter::new(&self.ir, self.settings))))
    }

    /// Compiles to machine code in this process's memory, for any number of runs.
    ///
    /// # Errors
    /// If Cranelift does not support this processor, or the system forbids executable memory.
    #[cfg(feature = "jit")]
    pub fn compile(&self) -> Result<Runner, CompileError> {
        let jit = native::Jit::new(&self.for_backend(), self.settings, self.translation())
            .map_err(CompileError::backend)?;
        Ok(Runner(Engine::Native(Box::new(jit))))
    }

    /// Machine code where that can be had, and otherwise the interpreter, which does the same.
    pub(crate) fn fastest(&self) -> Runner {
        #[cfg(feature = "jit")]
        if let Ok(runner) = self.compile() {
            return runner;
        }
        self.interpreter()
    }

    /// The bytes of a standalone executable for this system.
    ///
    /// # Errors
    /// If Cranelift does not support this processor, or the system needs `cc` and that fails.
    pub fn executable(&self) -> Result<Vec<u8>, CompileError> {
        self.executable_for(&Target::host(Cpu::Baseline))
    }

    /// The bytes of an executable for `target`, which may be another system.
    pub(crate) fn executable_for(&self, target: &Target) -> Result<Vec<u8>, CompileError> {
        let object = self.object(target, None).map_err(CompileError::backend)?;
        link::link(&object, target).map_err(|error| CompileError(error.into()))
    }

    /// The bytes of an object file: the program's machine code, not yet linked to the runtime.
    pub(crate) fn object(
        &self,
        target: &Target,
        debug: Option<DebugInfo>,
    ) -> Result<Vec<u8>, BackendError> {
        let is_stepped_through = debug.is_some_and(|it| it.is_unoptimised);
        if is_stepped_through {
            return native::object(&self.ir, self.settings, Translation::Plain, target, debug);
        }
        native::object(&self.for_backend(), self.settings, self.translation(), target, debug)
    }

    /// Cranelift's IR and the machine code, as text.
    pub(crate) fn listings(&self, target: &Target) -> Result<Listings, BackendError> {
        native::listings(&self.for_backend(), self.settings, self.translation(), target)
    }

    /// A WebAssembly module. This is for the tests, and is no part of the API.
    #[doc(hidden)]
    pub fn wasm_module(&self) -> Result<wasm::Module, CompileError> {
        let code = wasm::compile(&self.for_backend(), self.settings);
        wasm::encode(code).map_err(|error| CompileError(error.into()))
    }

    /// That module, as text.
    pub(crate) fn wasm_listing(&self) -> Listing {
        wasm::listing(&wasm::compile(&self.for_backend(), self.settings))
    }

    fn translation(&self) -> Translation {
        match self.level {
            OptLevel::O0 => Translation::Plain,
            OptLevel::O2 => Translation::Tuned,
        }
    }

    /// The IR to compile. Even at `-O0` its steps are merged, so that compiled code does not test
    /// the limit at every instruction.
    fn for_backend(&self) -> Cow<'_, ir::Program> {
        let mut ir = Cow::Borrowed(&self.ir);
        if self.level == OptLevel::O0 && self.settings.fuel.is_some() {
            passes::MERGE_STEPS.run(ir.to_mut());
        }
        ir
    }
}

impl CompileError {
    fn backend(error: BackendError) -> Self {
        Self(error.into())
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.ir.fmt(f)
    }
}

/// A program that is ready to run, on an interpreter or as machine code.
pub struct Runner(Engine);

enum Engine {
    Plain(Box<PlainInterpreter>),
    Interpreter(Interpreter),
    #[cfg(feature = "jit")]
    Native(Box<native::Jit>),
    Wasm(wasm::Instance),
}

impl Runner {
    /// Wraps a module that some WebAssembly engine has compiled. This is for the tests, and is no
    /// part of the API.
    #[doc(hidden)]
    pub fn of_wasm(main: wasm::Main, description: Vec<u8>) -> Self {
        Self(Engine::Wasm(wasm::Instance { main, description }))
    }

    /// Runs the program from its start.
    pub fn run(&self, mut streams: Streams) -> Outcome {
        self.run_on(&mut streams, self.options())
    }

    /// Runs it with another step limit. Gives `None` if it was lowered with no step counter.
    pub fn run_with_limit(&self, mut streams: Streams, max_steps: u64) -> Option<Outcome> {
        if !self.description().has(flags::COUNTS_STEPS) {
            return None;
        }
        let options =
            RunOptions { fuel: max_steps.try_into().unwrap_or(NO_LIMIT), ..self.options() };
        Some(self.run_on(&mut streams, options))
    }

    /// The step limit and the flags that the program was lowered with.
    pub(crate) fn options(&self) -> RunOptions {
        RunOptions::built_into(self.description())
    }

    /// Runs the program once. The `host` gives it its input, and takes its output.
    pub(crate) fn run_on(&self, host: &mut dyn Host, options: RunOptions) -> Outcome {
        match &self.0 {
            Engine::Plain(plain) => plain.run(host, options),
            Engine::Interpreter(interpreter) => interpreter.run(host, options),
            #[cfg(feature = "jit")]
            Engine::Native(jit) => jit.run(host, options),
            Engine::Wasm(instance) => instance.run(host, options),
        }
    }

    fn description(&self) -> Description<'_> {
        match &self.0 {
            Engine::Plain(plain) => plain.description(),
            Engine::Interpreter(interpreter) => interpreter.description(),
            #[cfg(feature = "jit")]
            Engine::Native(jit) => jit.description(),
            Engine::Wasm(instance) => instance.description(),
        }
    }
}
