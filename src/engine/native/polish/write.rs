//! Joins the pieces at their new places, and corrects every distance and offset.

use super::layout::{Place, SHORT_JUMP};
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

/// From offsets in Cranelift's code to those in the new.
struct Moves<'a> {
    pieces: &'a [Piece],
    places: &'a [Place],
    /// Where the instructions end, and where the constants start: before, and now.
    end: [u32; 2],
    constants: [u32; 2],
}

impl<'a> Moves<'a> {
    fn new(code: &MachineCode, pieces: &'a [Piece], places: &'a [Place]) -> Self {
        let end = [pieces[pieces.len() - 1].bytes.end, places[places.len() - 1].end()];
        let addressed = pieces.iter().filter_map(|piece| match piece.content {
            Content::Relative { target, .. } if target >= end[0] => Some(target),
            _ => None,
        });
        let constants = addressed.min().map_or([code.bytes.len() as u32, end[1]], |first| {
            [first, end[1] + first.wrapping_sub(end[1]) % CONSTANTS_ALIGNMENT]
        });
        Self { pieces, places, end, constants }
    }

    /// For the start of a piece, or for a constant.
    fn address(&self, old: u32) -> u32 {
        match self.places.get(index_at(self.pieces, old)) {
            Some(place) => place.start,
            None => old - self.constants[0] + self.constants[1],
        }
    }

    /// For an offset between pieces: the new ones before and after any padding there.
    fn border(&self, old: u32) -> [u32; 2] {
        let next = self.places.get(index_at(self.pieces, old));
        next.map_or([self.end[1]; 2], |place| [place.start - place.padding, place.start])
    }

    /// For a byte inside an instruction. `None` if nothing could reach that.
    fn byte(&self, old: u32) -> Option<u32> {
        let index = index_at(self.pieces, old + 1) - 1;
        let bytes = &self.pieces[index].bytes;
        bytes.contains(&old).then(|| self.places[index].start + (old - bytes.start))
    }
}

pub fn join(mut code: MachineCode, pieces: &[Piece], places: &[Place]) -> MachineCode {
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
    bytes.resize(moves.constants[1] as usize, 0);
    bytes.extend(&code.bytes[moves.constants[0] as usize..]);

    code.bytes = bytes;
    code.relocations.retain_mut(|relocation| {
        moves.byte(relocation.offset).map(|offset| relocation.offset = offset).is_some()
    });
    code.block_starts.iter_mut().for_each(|start| *start = moves.border(*start)[0]);
    code.stretches.retain_mut(|stretch| {
        stretch.bytes = moves.border(stretch.bytes.start)[1]..moves.border(stretch.bytes.end)[1];
        !stretch.bytes.is_empty()
    });
    code
}

fn write_piece(bytes: &mut Vec<u8>, content: &Content, old: &[u8], place: Place, moves: &Moves) {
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
