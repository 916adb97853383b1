//! Finds a function's instructions by following every path, since data lies among them.

use iced_x86::{Code, Decoder, DecoderOptions, Instruction, Mnemonic, OpKind};

use super::{Content, Piece, index_at};
use crate::engine::native::machine_code::MachineCode;
use crate::engine::native::notes::{Note, Role};

pub fn pieces(code: &MachineCode, is_in_hot_loop: impl Fn(Note) -> bool) -> Option<Vec<Piece>> {
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let mut pieces = Vec::new();
    let mut is_read = vec![false; code.bytes.len()];
    let mut pending = vec![0];
    let mut targets = Vec::new();
    while let Some(start) = pending.pop() {
        if std::mem::replace(is_read.get_mut(start as usize)?, true) {
            continue;
        }
        decoder.set_position(start as usize).ok()?;
        decoder.set_ip(start.into());
        let instruction = decoder.decode();
        let end = instruction.next_ip32();
        let content = content(code, &decoder, instruction)?;
        if let Content::Jump { target, .. } = content {
            pending.push(target);
            targets.push(target);
        }
        pieces.push(piece(start..end, content));
        if instruction.code() == Code::Jmp_rm64 {
            let cases = table_after(code, start, end)?;
            pending.extend(&cases);
            targets.extend(&cases);
            pieces.push(piece(end..end + 4 * cases.len() as u32, Content::Table(cases)));
        } else if !matches!(instruction.mnemonic(), Mnemonic::Jmp | Mnemonic::Ret | Mnemonic::Ud2) {
            pending.push(end);
        }
    }

    pieces.sort_unstable_by_key(|piece| piece.bytes.start);
    for target in targets {
        let index = index_at(&pieces, target);
        pieces[index].is_target = true;
    }
    attach_notes(&mut pieces, code, is_in_hot_loop);
    let overlaps = pieces.windows(2).any(|pair| pair[0].bytes.end > pair[1].bytes.start);
    if overlaps { None } else { Some(pieces) }
}

fn piece(bytes: std::ops::Range<u32>, content: Content) -> Piece {
    Piece {
        bytes,
        content,
        is_target: false,
        is_dropped: false,
        is_in_hot_loop: false,
        role: Role::Ordinary,
    }
}

fn content(code: &MachineCode, decoder: &Decoder, instruction: Instruction) -> Option<Content> {
    let bytes = instruction.ip32()..instruction.next_ip32();
    let next_relocation = code.relocations.partition_point(|it| it.offset < bytes.start);
    let is_relocated =
        code.relocations.get(next_relocation).is_some_and(|it| it.offset < bytes.end);
    if instruction.is_invalid() {
        None
    } else if is_relocated {
        Some(Content::Fixed(instruction))
    } else if instruction.op0_kind() == OpKind::NearBranch64 {
        let condition = match code.bytes[bytes.start as usize..] {
            [0xe9 | 0xeb, ..] => None,
            [opcode @ 0x70..=0x7f, ..] | [0x0f, opcode @ 0x80..=0x8f, ..] => Some(opcode & 0xf),
            _ => return None,
        };
        Some(Content::Jump { condition, target: instruction.near_branch_target() as u32 })
    } else if instruction.is_ip_rel_memory_operand() {
        let field = decoder.get_constant_offsets(&instruction).displacement_offset();
        let target = instruction.ip_rel_memory_address() as u32;
        Some(Content::Relative { instruction, field, target })
    } else {
        Some(Content::Fixed(instruction))
    }
}

/// A computed jump and its table are one instruction to Cranelift, so they end together.
/// Each entry is a distance from the table's start.
fn table_after(code: &MachineCode, jump: u32, table: u32) -> Option<Vec<u32>> {
    let end = code.stretch_at(jump)?.bytes.end;
    let (entries, rest) = code.bytes.get(table as usize..end as usize)?.as_chunks();
    if entries.is_empty() || !rest.is_empty() {
        return None;
    }
    Some(entries.iter().map(|&entry| table.wrapping_add(u32::from_le_bytes(entry))).collect())
}

/// Code with no note of its own is as hot as that before it.
fn attach_notes(pieces: &mut [Piece], code: &MachineCode, is_in_hot_loop: impl Fn(Note) -> bool) {
    let mut is_hot = false;
    for piece in pieces {
        let note = code.note_at(piece.bytes.start);
        if note.instruction.is_some() && note.role != Role::Exit {
            is_hot = is_in_hot_loop(note);
        }
        piece.role = note.role;
        piece.is_in_hot_loop = is_hot && note.role != Role::Exit;
    }
}
