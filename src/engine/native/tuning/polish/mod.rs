//! Three improvements to x86 code that Cranelift leaves undone.
//!
//! * `flags` drops a comparison whose answer is in the processor's flags already.
//! * `layout` gives a near jump its short form, of two bytes and not five or six.
//! * `layout` also moves each jump in a loop clear of the 32-byte boundaries. Intel's processors from
//!   Skylake to Comet Lake must decode a block afresh on every trip if a jump touches its end.
//!
//! `read` cuts a function into *pieces*, and `write` joins them again at their new places.

mod flags;
mod layout;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::ops::Range;

use iced_x86::Instruction;

use crate::engine::native::machine_code::MachineCode;
use crate::engine::native::notes::{Note, Role};

/// An instruction or a jump table. Offsets in it are those of Cranelift's code.
struct Piece {
    bytes: Range<u32>,
    content: Content,
    /// Some jump lands here.
    is_target: bool,
    is_dropped: bool,
    is_in_hot_loop: bool,
    role: Role,
}

enum Content {
    /// Its bytes mean the same anywhere, or the linker will fill them in.
    Fixed(Instruction),
    /// It addresses `target`, a constant or a table, by a distance that starts at its byte `field`.
    Relative {
        instruction: Instruction,
        field: usize,
        target: u32,
    },
    /// `condition` is the processor's code for it, unless the jump is always taken.
    Jump {
        condition: Option<u8>,
        target: u32,
    },
    Table(Vec<u32>),
}

impl Piece {
    fn instruction(&self) -> Option<&Instruction> {
        match &self.content {
            Content::Fixed(instruction) | Content::Relative { instruction, .. } => {
                Some(instruction)
            }
            Content::Jump { .. } | Content::Table(_) => None,
        }
    }
}

/// The index of the first piece at or after `offset`.
fn index_at(pieces: &[Piece], offset: u32) -> usize {
    pieces.partition_point(|piece| piece.bytes.start < offset)
}

/// Code of a shape that `read` does not expect stays as it is.
pub fn polish(code: MachineCode, is_in_hot_loop: impl Fn(Note) -> bool) -> MachineCode {
    let pieces = read::pieces(&code, is_in_hot_loop);
    debug_assert!(pieces.is_some(), "cannot read {:02x?}", code.bytes);
    let Some(mut pieces) = pieces else { return code };
    flags::drop_needless_comparisons(&mut pieces);
    // Windows' unwind tables hold offsets into the prologue, which is part of the first block.
    let pinned = code.block_starts.iter().copied().find(|&start| start > 0).unwrap_or(u32::MAX);
    let places = layout::place(&pieces, pinned);
    write::join(code, &pieces, &places)
}
