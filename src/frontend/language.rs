//! The languages, and what people call them.

use super::named::Named;

/// A language that toycc reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// Kernighan's Toy, where `ifpos` jumps on zero too
    Toy,
    /// Toy, where `ifpos` jumps only above zero
    Toy2005,
    /// The Simpletron's machine language, and BasicML
    Sml,
    /// The three-address sandbox language
    Sandbox,
    /// toycc's own IR, as text or JSON
    Ir,
    /// SML with mnemonics and labels
    #[serde(rename = "sml-asm")]
    SmlAsm,
    /// Deitel's small BASIC
    Simple,
}

impl Language {
    /// What people call it.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Toy => "Toy",
            Self::Toy2005 => "Toy (2005)",
            Self::Sml => "SML",
            Self::SmlAsm => "SML assembly",
            Self::Simple => "Simple",
            Self::Sandbox => "Sandbox",
            Self::Ir => "toycc IR",
        }
    }

    /// The extension of its files, without the dot.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Toy | Self::Toy2005 => "toy",
            Self::Sml => "sml",
            Self::SmlAsm => "sasm",
            Self::Simple => "simple",
            Self::Sandbox => "sbx",
            Self::Ir => "ir",
        }
    }
}

impl Named for Language {
    const ALL: &[Self] =
        &[Self::Toy, Self::Toy2005, Self::Sml, Self::SmlAsm, Self::Simple, Self::Sandbox, Self::Ir];

    fn name(self) -> &'static str {
        match self {
            Self::Toy => "toy",
            Self::Toy2005 => "toy2005",
            Self::Sml => "sml",
            Self::SmlAsm => "sml-asm",
            Self::Simple => "simple",
            Self::Sandbox => "sandbox",
            Self::Ir => "ir",
        }
    }

    fn about(self) -> &'static str {
        match self {
            Self::Toy => "Kernighan's Toy, where `ifpos` jumps on zero too",
            Self::Toy2005 => "Toy, where `ifpos` jumps only above zero",
            Self::Sml => "The Simpletron's machine language, and BasicML",
            Self::SmlAsm => "SML with mnemonics and labels",
            Self::Simple => "Deitel's small BASIC",
            Self::Sandbox => "The three-address sandbox language",
            Self::Ir => "toycc's own IR, as text or JSON",
        }
    }
}
