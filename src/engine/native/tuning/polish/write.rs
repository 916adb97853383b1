//! Joins the pieces at their new places, and corrects every distance and offset.

use std::ops::Range;

use super::layout::{Placement, SHORT_JUMP};
use super::{Content, Piece, index_at};
use crate::engine::native::machine_code::MachineCode;

/// The widest constant is a vector of this many bytes, and must lie at a multiple of it.
const CONSTANTS_ALIGNMENT: u32 = 16;

/// Intel's recommended instructions of one to nine bytes that do nothing.
const NOPS: [&[u8]; 9] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0f, 0x1f, 0x00],
    &[0x0f, 0x1f, 0x40, 0x00],
    &[0x0f, 0x1f, 0x44, 0x00, 0x00],
    &[0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00],
    &[0x0f, 0x1f, 0x80, 0x00, 0x00, 0x00, 0x00],
    &[0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
    &[0x66, 0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
];

/// Turns offsets in Cranelift's code into those in the new.
struct Moves<'a> {
    pieces: &'a [Piece],
    places: &'a [Placement],
    /// Where the instructions end now.
    new_end: u32,
    /// Where the constants started, and where they start now.
    old_constants: u32,
    new_constants: u32,
}

impl<'a> Moves<'a> {
    fn new(code: &MachineCode, pieces: &'a [Piece], places: &'a [Placement]) -> Self {
        let old_end = pieces[pieces.len() - 1].bytes.end;
        let new_end = places[places.len() - 1].end();
        let constants = pieces.iter().filter_map(|piece| match piece.content {
            Content::Relative { target, .. } if target >= old_end => Some(target),
            _ => None,
        });
        let mut old_constants = code.bytes.len() as u32;
        let mut new_constants = new_end;
        if let Some(first) = constants.min() {
            old_constants = first;
            new_constants += first.wrapping_sub(new_end) % CONSTANTS_ALIGNMENT;
        }
        Self { pieces, places, new_end, old_constants, new_constants }
    }

    /// Moves the start of a piece, or a constant.
    fn address(&self, old: u32) -> u32 {
        match self.places.get(index_at(self.pieces, old)) {
            Some(place) => place.start,
            None => old - self.old_constants + self.new_constants,
        }
    }

    /// Moves an offset between two pieces. It becomes the padding there, which may be empty.
    fn padding(&self, old: u32) -> Range<u32> {
        match self.places.get(index_at(self.pieces, old)) {
            Some(next) => next.start - next.padding..next.start,
            None => self.new_end..self.new_end,
        }
    }

    /// Moves a byte inside an instruction. Gives `None` if nothing could reach that instruction.
    fn byte(&self, old: u32) -> Option<u32> {
        let index = index_at(self.pieces, old + 1) - 1;
        let bytes = &self.pieces[index].bytes;
        if !bytes.contains(&old) {
            return None;
        }
        Some(self.places[index].start + (old - bytes.start))
    }
}

pub fn join(mut code: MachineCode, pieces: &[Piece], places: &[Placement]) -> MachineCode {
    let moves = Moves::new(&code, pieces, places);
    let mut bytes = Vec::with_capacity(code.bytes.len());
    for (piece, &place) in pieces.iter().zip(places) {
        while bytes.len() < place.start as usize {
            bytes.extend(NOPS[(place.start as usize - bytes.len()).min(NOPS.len()) - 1]);
        }
        if !piece.is_dropped {
            let old = &code.bytes[piece.bytes.start as usize..piece.bytes.end as usize];
            write_piece(&mut bytes, &piece.content, old, place, &moves);
        }
    }
    bytes.resize(moves.new_constants as usize, 0);
    bytes.extend(&code.bytes[moves.old_constants as usize..]);

    code.bytes = bytes;
    for mut relocation in std::mem::take(&mut code.relocations) {
        if let Some(offset) = moves.byte(relocation.offset) {
            relocation.offset = offset;
            code.relocations.push(relocation);
        }
    }
    for start in &mut code.block_starts {
        *start = moves.padding(*start).start;
    }
    for stretch in &mut code.stretches {
        stretch.bytes =
            moves.padding(stretch.bytes.start).end..moves.padding(stretch.bytes.end).end;
    }
    code.stretches.retain(|stretch| !stretch.bytes.is_empty());
    code
}

fn write_piece(
    bytes: &mut Vec<u8>,
    content: &Content,
    old: &[u8],
    place: Placement,
    moves: &Moves,
) {
    let distance = |from: u32, target: u32| moves.address(target).wrapping_sub(from).to_le_bytes();
    match *content {
        Content::Fixed(_) => bytes.extend(old),
        Content::Relative { field, target, .. } => {
            bytes.extend(&old[..field]);
            bytes.extend(distance(place.end(), target));
            bytes.extend(&old[field + 4..]);
        }
        Content::Jump { condition, target } => {
            let distance = distance(place.end(), target);
            match (condition, place.length) {
                (None, SHORT_JUMP) => bytes.extend([0xeb, distance[0]]),
                (Some(code), SHORT_JUMP) => bytes.extend([0x70 | code, distance[0]]),
                (None, _) => bytes.extend([0xe9].into_iter().chain(distance)),
                (Some(code), _) => bytes.extend([0x0f, 0x80 | code].into_iter().chain(distance)),
            }
        }
        Content::Table(ref cases) => {
            bytes.extend(cases.iter().flat_map(|&case| distance(place.start, case)))
        }
    }
}
