//! Strings in a word machine's memory: two half-words a cell, the length first, then ASCII codes.

use core::fmt::{self, Display, Write};

use super::dump::Layout;
use super::input::Entry;
use super::number::Number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StringError {
    Character(char),
    TooLong {
        length: usize,
        longest: usize,
    },
    PastMemory,
    /// The cell this far from the string's start holds no length or character.
    NotAString {
        offset: usize,
    },
}

impl Display for StringError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Character(c) => write!(f, "the character {c:?} does not fit in half a word"),
            Self::TooLong { length, longest } => {
                write!(f, "the string has {length} characters, and the most that fit is {longest}")
            }
            Self::PastMemory => f.write_str("the string runs past the end of memory"),
            Self::NotAString { offset } => {
                write!(f, "word {} of the string holds no length or ASCII codes", offset + 1)
            }
        }
    }
}

/// How many values half a word can hold.
fn half_word(layout: Layout) -> usize {
    (layout.radix as usize).pow(layout.word_digits() / 2)
}

/// Stores `text` at the start of `cells`, or changes nothing. Returns how many cells it took.
pub fn store(
    text: &str,
    cells: &mut [u64],
    layout: Layout,
    float_memory: bool,
) -> Result<usize, StringError> {
    let half = half_word(layout);
    let code = |c: char| if half <= 'z' as usize { c.to_ascii_uppercase() } else { c } as usize;
    if let Some(misfit) = text.chars().find(|&c| !c.is_ascii() || code(c) >= half) {
        return Err(StringError::Character(misfit));
    }
    if text.len() >= half {
        return Err(StringError::TooLong { length: text.len(), longest: half - 1 });
    }
    let cells = cells.get_mut(..text.len() / 2 + 1).ok_or(StringError::PastMemory)?;
    let mut halves = [text.len()].into_iter().chain(text.chars().map(code));
    for cell in cells.iter_mut() {
        let word = halves.next().unwrap_or(0) * half + halves.next().unwrap_or(0);
        *cell = if float_memory { (word as f64).to_bits() } else { word as u64 };
    }
    Ok(cells.len())
}

/// Appends to `text` the string at the start of `cells`.
pub fn load(
    text: &mut Entry,
    cells: &[u64],
    layout: Layout,
    float_memory: bool,
) -> Result<(), StringError> {
    let half = half_word(layout);
    let half_at = |index: usize, bound: usize| {
        let offset = index / 2;
        let bits = *cells.get(offset).ok_or(StringError::PastMemory)?;
        let word = Number::from_bits(bits, float_memory).whole();
        word.and_then(|word| usize::try_from(word).ok())
            .map(|word| if index.is_multiple_of(2) { word / half } else { word % half })
            .filter(|&value| value < bound)
            .ok_or(StringError::NotAString { offset })
    };
    for index in 1..=half_at(0, half)? {
        let code = half_at(index, half.min(128))?;
        text.write_char(char::from(code as u8)).map_err(|_| StringError::PastMemory)?;
    }
    Ok(())
}
