//! What a reader may change about how the program is compiled.

use serde::{Deserialize, Serialize};
use target_lexicon::Triple;

use crate::engine::native::{Cpu, Target};
use crate::passes::Pass;

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Choices {
    /// The passes to leave out, wherever they would run.
    pub without: Vec<PassName>,
    pub architecture: Architecture,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct PassName(&'static str);

impl PassName {
    pub fn of(pass: &Pass) -> Self {
        Self(pass.name)
    }
}

impl<'de> Deserialize<'de> for PassName {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let unknown = || serde::de::Error::custom(format!("there is no pass named `{name}`"));
        Pass::named(&name).map(Self::of).ok_or_else(unknown)
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
pub enum Architecture {
    #[serde(rename = "x86-64")]
    X86_64,
    AArch64,
    #[serde(rename = "RISC-V")]
    RiscV,
}

/// The one that toycc runs on. In a browser, where that is not known, the commonest.
impl Default for Architecture {
    fn default() -> Self {
        match std::env::consts::ARCH {
            "aarch64" => Self::AArch64,
            "riscv64" => Self::RiscV,
            _ => Self::X86_64,
        }
    }
}

impl Architecture {
    pub const ALL: [Self; 3] = [Self::X86_64, Self::AArch64, Self::RiscV];

    /// Always Linux, so that a lecture's listings are the same on every student's machine.
    pub fn target(self) -> Target {
        let triple: Triple = match self {
            Self::X86_64 => target_lexicon::triple!("x86_64-unknown-linux-gnu"),
            Self::AArch64 => target_lexicon::triple!("aarch64-unknown-linux-gnu"),
            Self::RiscV => target_lexicon::triple!("riscv64gc-unknown-linux-gnu"),
        };
        Target { triple, cpu: Cpu::Baseline }
    }
}
