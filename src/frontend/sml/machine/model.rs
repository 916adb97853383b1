//! The families of Simpletrons that have names.

use super::opcodes::{INDEXED, Opcodes, TEXTBOOK};
use crate::frontend::Named;
use crate::ir::Layout;

/// A family of Simpletrons with one size of word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The textbook's: +1007, 100 cells
    Classic,
    /// +10007, 1000 cells
    Large,
    /// Utah Valley's BasicML: +010007, 250 cells
    Uvsim,
    /// +100007, 10000 cells
    Wide,
    /// Hexadecimal: +300A, 256 cells
    Hex,
    /// Like `Wide`, with an index register and a numbering of its own
    Indexed,
}

impl Named for Model {
    const ALL: &[Self] =
        &[Self::Classic, Self::Large, Self::Uvsim, Self::Wide, Self::Indexed, Self::Hex];

    fn name(self) -> &'static str {
        match self {
            Self::Classic => "classic",
            Self::Large => "large",
            Self::Uvsim => "uvsim",
            Self::Wide => "wide",
            Self::Indexed => "indexed",
            Self::Hex => "hex",
        }
    }

    fn about(self) -> &'static str {
        match self {
            Self::Classic => "The textbook's: +1007, 100 cells",
            Self::Large => "+10007, 1000 cells",
            Self::Uvsim => "Utah Valley's BasicML: +010007, 250 cells",
            Self::Wide => "+100007, 10000 cells",
            Self::Indexed => "Like wide, with an index register; store is 25 and halt 45",
            Self::Hex => "Hexadecimal: +300A, 256 cells",
        }
    }
}

impl Model {
    pub(crate) fn layout(self) -> Layout {
        let (radix, opcode_digits, address_digits) = match self {
            Self::Classic => (10, 2, 2),
            Self::Large => (10, 2, 3),
            Self::Uvsim => (10, 3, 3),
            Self::Wide | Self::Indexed => (10, 2, 4),
            Self::Hex => (16, 2, 2),
        };
        Layout { radix, opcode_digits, address_digits }
    }

    pub(super) fn opcodes(self) -> Opcodes {
        Opcodes::built_in(if self == Self::Indexed { INDEXED } else { TEXTBOOK })
    }

    pub(super) fn cells(self) -> usize {
        if self == Self::Uvsim { 250 } else { self.layout().addresses() as usize }
    }
}
