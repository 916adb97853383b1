//! Chooses each jump's length and the padding before it, and so where every piece goes.

use iced_x86::Mnemonic;

use super::{Content, Piece, index_at};

pub const SHORT_JUMP: u32 = 2;
const BOUNDARY: u32 = 32;

#[derive(Clone, Copy)]
pub struct Placement {
    /// How many bytes that do nothing come just before `start`.
    pub padding: u32,
    pub start: u32,
    pub length: u32,
}

impl Placement {
    pub fn end(self) -> u32 {
        self.start + self.length
    }
}

/// Jumps start short, and grow when they turn out not to reach. None shrinks again, so this ends.
/// Those before the offset `pinned` keep their length.
pub fn place(pieces: &[Piece], pinned: u32) -> Vec<Placement> {
    let first_guess = |piece: &Piece| {
        let length = match piece.content {
            Content::Jump { .. } if piece.bytes.start >= pinned => SHORT_JUMP,
            _ if piece.is_dropped => 0,
            _ => piece.bytes.len() as u32,
        };
        Placement { padding: 0, start: 0, length }
    };
    let mut places: Vec<Placement> = pieces.iter().map(first_guess).collect();
    let kept_whole = runs_to_keep_whole(pieces);
    let jumps = pieces.iter().enumerate().filter_map(|(index, piece)| match piece.content {
        Content::Jump { condition, target } => Some((index, condition, index_at(pieces, target))),
        _ => None,
    });
    let mut short_jumps: Vec<_> =
        jumps.filter(|jump| places[jump.0].length == SHORT_JUMP).collect();
    loop {
        line_up(&mut places, &kept_whole);
        let distance =
            |from: usize, to: usize| i64::from(places[to].start) - i64::from(places[from].end());
        let too_far;
        (short_jumps, too_far) = short_jumps
            .into_iter()
            .partition::<Vec<_>, _>(|&(from, _, to)| i8::try_from(distance(from, to)).is_ok());
        if too_far.is_empty() {
            return places;
        }
        for (index, condition, _) in too_far {
            places[index].length = if condition.is_some() { 6 } else { 5 };
        }
    }
}

fn line_up(places: &mut [Placement], kept_whole: &[usize]) {
    let mut next = 0;
    for (index, &count) in kept_whole.iter().enumerate() {
        let length: u32 = places[index..index + count].iter().map(|place| place.length).sum();
        let room = BOUNDARY - next % BOUNDARY;
        let place = &mut places[index];
        place.padding = if length >= room { room } else { 0 };
        place.start = next + place.padding;
        next = place.end();
    }
}

/// For each piece, how many from there on must stop short of a boundary. Such a run is a jump in a
/// hot loop, and the comparison before it, as the processor takes those two for one instruction.
fn runs_to_keep_whole(pieces: &[Piece]) -> Vec<usize> {
    use Mnemonic::*;
    let mnemonic = |index: usize| pieces[index].instruction().map(|it| it.mnemonic());
    let mut runs = vec![0; pieces.len()];
    for (index, piece) in pieces.iter().enumerate().filter(|(_, piece)| piece.is_in_hot_loop) {
        let first = match piece.content {
            Content::Jump { condition: Some(_), .. } => (0..index)
                .rfind(|&before| !pieces[before].is_dropped)
                .filter(|&before| matches!(mnemonic(before), Some(Cmp | Test | Add | Sub | And)))
                .unwrap_or(index),
            Content::Jump { condition: None, .. } => index,
            _ if matches!(mnemonic(index), Some(Jmp | Call)) => index,
            _ => continue,
        };
        runs[first] = index + 1 - first;
    }
    runs
}
