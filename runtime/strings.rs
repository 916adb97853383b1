//! Strings in memory: a row of *slots* that hold the length, then the ASCII codes.

use core::fmt::{self, Display};

use super::dump::Layout;
use super::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// A slot is half a word.
    Packed,
    /// A slot is a whole word.
    Unpacked,
}

impl Packing {
    fn slots_in_cell(self) -> usize {
        match self {
            Self::Packed => 2,
            Self::Unpacked => 1,
        }
    }

    /// How many values a slot can hold.
    fn slot_values(self, layout: Layout) -> usize {
        (layout.radix as usize).pow(layout.word_digits() / self.slots_in_cell() as u32)
    }

    /// How many cells the longest string takes.
    #[cfg(not(standalone))]
    pub fn most_cells(self, layout: Layout) -> usize {
        self.slot_values(layout) / self.slots_in_cell()
    }
}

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
            Self::Character(c) => {
                write!(f, "the character {c:?} does not fit in this machine's strings")
            }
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

#[derive(Clone, Copy)]
pub struct StringFormat {
    packing: Packing,
    /// How many values a slot can hold.
    values: usize,
    float_memory: bool,
}

impl StringFormat {
    /// With no word machine, a slot is a cell and holds a byte.
    pub fn new(packing: Packing, machine: Option<Layout>, float_memory: bool) -> Self {
        match machine {
            Some(layout) => Self { packing, values: packing.slot_values(layout), float_memory },
            None => Self { packing: Packing::Unpacked, values: 256, float_memory },
        }
    }

    /// Stores `text` at the start of `cells`, or changes nothing. Returns how many cells it took.
    pub fn store(self, text: &str, cells: &mut [u64]) -> Result<usize, StringError> {
        let (values, in_cell) = (self.values, self.packing.slots_in_cell());
        let only_capitals = values <= 'z' as usize;
        let code = |c: char| if only_capitals { c.to_ascii_uppercase() } else { c } as usize;
        if let Some(misfit) = text.chars().find(|&c| !c.is_ascii() || code(c) >= values) {
            return Err(StringError::Character(misfit));
        }
        if text.len() >= values {
            return Err(StringError::TooLong { length: text.len(), longest: values - 1 });
        }
        let cells = cells.get_mut(..text.len() / in_cell + 1).ok_or(StringError::PastMemory)?;
        let mut slots = [text.len()].into_iter().chain(text.chars().map(code));
        for cell in cells.iter_mut() {
            let word = (0..in_cell).fold(0, |word, _| word * values + slots.next().unwrap_or(0));
            *cell = if self.float_memory { (word as f64).to_bits() } else { word as u64 };
        }
        Ok(cells.len())
    }

    /// The characters of the string at the start of `cells`, once all of them are known to be sound.
    pub fn load(self, cells: &[u64]) -> Result<impl Iterator<Item = u8>, StringError> {
        let length = self.slot(cells, 0, usize::MAX)?;
        let codes = (1..=length).map(move |index| self.slot(cells, index, 128));
        codes.clone().try_for_each(|code| code.map(drop))?;
        Ok(codes.flatten().map(|code| code as u8))
    }

    /// What a slot holds, which must be less than `bound`.
    fn slot(self, cells: &[u64], index: usize, bound: usize) -> Result<usize, StringError> {
        let values = self.values;
        let offset = index / self.packing.slots_in_cell();
        let bits = *cells.get(offset).ok_or(StringError::PastMemory)?;
        let part = |word: usize| match self.packing {
            Packing::Packed if index.is_multiple_of(2) => word / values,
            Packing::Packed => word % values,
            Packing::Unpacked => word,
        };
        let word = Number::from_bits(bits, self.float_memory).whole();
        word.and_then(|word| usize::try_from(word).ok())
            .map(part)
            .filter(|&value| value < bound.min(values))
            .ok_or(StringError::NotAString { offset })
    }
}
