//! The processor and system to compile for. Every Cranelift setting is made here.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, BinaryFormat, OperatingSystem, Triple};

use super::BackendError;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cpu {
    /// Any processor of the architecture
    #[default]
    Baseline,
    /// This processor, with all its extensions
    #[cfg(feature = "jit")]
    Native,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub triple: Triple,
    pub cpu: Cpu,
}

/// Where the machine code will go.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    ObjectFile,
    #[cfg(feature = "jit")]
    Memory,
}

/// Cranelift makes no WebAssembly, so a browser shows the code that most students' machines would
/// run.
const BROWSERS_DEFAULT: Triple = Triple {
    architecture: Architecture::X86_64,
    vendor: target_lexicon::Vendor::Unknown,
    operating_system: OperatingSystem::Linux,
    environment: target_lexicon::Environment::Gnu,
    binary_format: BinaryFormat::Elf,
};

fn is_supported(triple: &Triple) -> bool {
    let is_little_endian = triple.endianness() == Ok(target_lexicon::Endianness::Little);
    let is_64_bit = triple.pointer_width().is_ok_and(|width| width.bits() == 64);
    if !is_little_endian || !is_64_bit {
        return false;
    }
    let is_apple =
        matches!(triple.operating_system, OperatingSystem::Darwin(_) | OperatingSystem::MacOSX(_));
    let is_linux = triple.operating_system == OperatingSystem::Linux;
    match triple.architecture {
        Architecture::X86_64 => is_linux || is_apple || triple.binary_format == BinaryFormat::Coff,
        Architecture::Aarch64(_) => is_linux || is_apple,
        Architecture::Riscv64(_) => is_linux,
        _ => false,
    }
}

impl Target {
    pub fn host(cpu: Cpu) -> Self {
        let is_browser = cfg!(target_family = "wasm");
        Self { triple: if is_browser { BROWSERS_DEFAULT } else { Triple::host() }, cpu }
    }

    pub fn parse_triple(text: &str) -> Result<Triple, String> {
        text.parse().ok().filter(is_supported).ok_or_else(|| {
            "the targets are x86_64-unknown-linux-gnu, aarch64-unknown-linux-gnu, riscv64gc-unknown-linux-gnu, \
             x86_64-pc-windows-gnu, x86_64-pc-windows-msvc, x86_64-apple-darwin and aarch64-apple-darwin"
                .to_owned()
        })
    }

    pub fn is_host(&self) -> bool {
        self.is_same_system(&Self::host(self.cpu))
    }

    /// Whether the same executables run on both. On Windows that does not depend on the toolchain.
    pub fn is_same_system(&self, other: &Self) -> bool {
        let ours = &self.triple;
        let theirs = &other.triple;
        let library_matters = ours.operating_system == OperatingSystem::Linux;
        ours.architecture == theirs.architecture
            && ours.operating_system == theirs.operating_system
            && (!library_matters || ours.environment == theirs.environment)
    }

    pub fn is_windows(&self) -> bool {
        self.triple.operating_system == OperatingSystem::Windows
    }

    /// Sets up Cranelift's code generator for this *instruction set architecture*.
    pub(super) fn isa(&self, destination: Destination) -> Result<OwnedTargetIsa, BackendError> {
        let for_object = destination == Destination::ObjectFile;
        let switch = |on: bool| if on { "true" } else { "false" };
        let mut flags = settings::builder();
        for (name, value) in [
            // After our own passes, Cranelift's optimiser gains nothing that the benchmarks can
            // measure. Without it, builds are quicker and its trouble with irreducible loops is
            // moot.
            ("opt_level", "none"),
            ("enable_verifier", switch(cfg!(debug_assertions))),
            // An executable may be loaded at any address, so its code is position-independent.
            ("is_pic", switch(for_object)),
            // Windows walks a stack only by tables. Elsewhere the frame pointers do.
            ("unwind_info", switch(for_object && self.is_windows())),
            // The listing needs to know where blocks start.
            ("machine_code_cfg_info", "true"),
            // A stack frame may outgrow the guard page, and there is no library to call for that.
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("log2_min_function_alignment", "6"),
        ] {
            flags.set(name, value).map_err(BackendError::internal)?;
        }
        let builder = match self.cpu {
            Cpu::Baseline => isa::lookup(self.triple.clone()).map_err(|error| error.to_string()),
            #[cfg(feature = "jit")]
            Cpu::Native => cranelift_native::builder().map_err(str::to_owned),
        };
        let builder = builder.map_err(|cause| {
            BackendError(format!("cannot make code for {}: {cause}", self.triple))
        })?;
        builder.finish(settings::Flags::new(flags)).map_err(BackendError::internal)
    }
}
