//! What the runtime is told about a program: its frame, its source lines and its ways to stop.
//!
//! A description is a string of little-endian 32-bit fields with no pointers in it, so it needs no
//! relocation. It opens with the [`Field`]s. A table is the byte offset of a row count, which the
//! rows follow; a string is the offset of a length, which the bytes follow.

use super::dump::Layout;
use super::frame;
use super::strings::{Packing, StringFormat};

/// Changes whenever the description, the frame or a function in `abi` does, other than by a new flag.
pub const VERSION: u32 = 1;

/// The position of code that stores where it is in [`frame::POSITION`].
pub const LOCATED: u32 = u32::MAX;

pub fn located(position: u32, frame: &[u64]) -> u32 {
    if position == LOCATED { frame[frame::POSITION] as u32 } else { position }
}

/// The fields at the start of a description, in order.
#[derive(Clone, Copy)]
pub enum Field {
    Version,
    /// Of the whole description, in bytes.
    Size,
    FrameWords,
    /// The bits in [`flags`].
    Flags,
    LimitLow,
    LimitHigh,
    Cells,
    /// 0 for a program with no dump.
    Radix,
    OpcodeDigits,
    AddressDigits,
    /// A string.
    FileName,
    /// Rows of: frame index, low half, high half. The rest of the frame starts at 0.
    InitialWords,
    /// Rows of: position, line number, text. Sorted by position.
    Lines,
    /// Rows of: [`ExitKind`], position, the bits in [`exit_flags`], cause, cure, table of steps.
    Exits,
}

pub mod flags {
    pub const COUNTS_STEPS: u32 = 1;
    pub const DUMP_AFTER_HALT: u32 = 2;
    pub const SHOW_STATS: u32 = 4;
    pub const FLOAT_MEMORY: u32 = 8;
    pub const POSITIONS_ARE_ADDRESSES: u32 = 16;
    pub const UNPACKED_STRINGS: u32 = 32;
    /// The word after the last cell of memory is an index register.
    pub const INDEX_REGISTER: u32 = 64;
    /// The last word of the frame is the tally.
    pub const HAS_TALLY: u32 = 128;
}

pub mod exit_flags {
    pub const FLOAT_VALUE: u32 = 1;
    pub const FLOAT_ACCUMULATOR: u32 = 2;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitKind {
    Halt,
    /// The exit's steps were taken from the fuel, and that left it below zero.
    Limit,
    /// The exit's steps have run, but are still to be taken from the fuel.
    Fault,
    /// A runtime function asked for the run to end, and remembers why.
    Service,
}

/// One place where the program can stop. Its code returns the exit's index.
pub struct Exit<'a> {
    pub kind: ExitKind,
    pub position: u32,
    pub flags: u32,
    /// `{}` in it stands for [`frame::VALUE`].
    pub cause: &'a str,
    pub cure: &'a str,
    /// One position a row.
    pub steps: Table<'a, 1>,
}

pub struct Line<'a> {
    pub position: u32,
    pub number: u32,
    pub text: &'a str,
}

#[derive(Clone, Copy)]
pub struct Table<'a, const COLUMNS: usize>(&'a [[[u8; 4]; COLUMNS]]);

impl<const COLUMNS: usize> Table<'_, COLUMNS> {
    pub fn count(self) -> usize {
        self.0.len()
    }

    pub fn row(self, index: usize) -> [u32; COLUMNS] {
        self.0[index].map(u32::from_le_bytes)
    }
}

#[derive(Clone, Copy)]
pub struct Description<'a>(pub &'a [u8]);

impl<'a> Description<'a> {
    pub fn field(self, field: Field) -> u32 {
        self.number_at(field as u32 * 4)
    }

    pub fn has(self, flag: u32) -> bool {
        self.field(Field::Flags) & flag != 0
    }

    pub fn limit(self) -> i64 {
        i64::from(self.field(Field::LimitHigh)) << 32 | i64::from(self.field(Field::LimitLow))
    }

    pub fn file_name(self) -> &'a str {
        self.string(self.field(Field::FileName))
    }

    pub fn layout(self) -> Option<Layout> {
        let radix = self.field(Field::Radix);
        (radix != 0).then(|| Layout {
            radix,
            opcode_digits: self.field(Field::OpcodeDigits),
            address_digits: self.field(Field::AddressDigits),
        })
    }

    /// Where the program's memory lies in the frame.
    pub fn memory(self) -> core::ops::Range<usize> {
        frame::MEMORY..frame::MEMORY + self.field(Field::Cells) as usize
    }

    /// Where the *tally* lies in the frame. Closed forms can take more steps than any fuel pays for,
    /// so a run with no limit sets it to 1, and `afford` then adds its steps there, saturating.
    pub fn tally(self) -> Option<usize> {
        self.has(flags::HAS_TALLY).then(|| self.field(Field::FrameWords) as usize - 1)
    }

    /// Where the index register lies in the frame, if the machine has one.
    pub fn index_register(self) -> Option<usize> {
        self.has(flags::INDEX_REGISTER).then(|| self.memory().end)
    }

    pub fn string_format(self) -> StringFormat {
        let is_unpacked = self.has(flags::UNPACKED_STRINGS);
        let packing = if is_unpacked { Packing::Unpacked } else { Packing::Packed };
        let float_memory = self.has(flags::FLOAT_MEMORY);
        StringFormat::new(packing, self.layout(), float_memory)
    }

    /// Gives a frame of zeros its starting values.
    pub fn initialise(self, frame: &mut [u64]) {
        let words = self.table(self.field(Field::InitialWords));
        for [index, low, high] in (0..words.count()).map(|row| words.row(row)) {
            frame[index as usize] = u64::from(high) << 32 | u64::from(low);
        }
    }

    pub fn exit(self, index: u32) -> Exit<'a> {
        let exits = self.table(self.field(Field::Exits));
        let [kind, position, flags, cause, cure, steps] = exits.row(index as usize);
        let kinds = [ExitKind::Halt, ExitKind::Limit, ExitKind::Fault, ExitKind::Service];
        let (cause, cure) = (self.string(cause), self.string(cure));
        Exit { kind: kinds[kind as usize], position, flags, cause, cure, steps: self.table(steps) }
    }

    /// The source line at `position`. A cell that the file does not fill has none, and gets the
    /// nearest one before it.
    pub fn line(self, position: u32) -> Option<Line<'a>> {
        let lines = self.table::<3>(self.field(Field::Lines));
        let after = lines.0.partition_point(|row| u32::from_le_bytes(row[0]) <= position);
        let [position, number, text] =
            lines.0.get(after.saturating_sub(1))?.map(u32::from_le_bytes);
        Some(Line { position, number, text: self.string(text) })
    }

    fn number_at(self, offset: u32) -> u32 {
        u32::from_le_bytes(self.0[offset as usize..].as_chunks().0[0])
    }

    fn table<const COLUMNS: usize>(self, offset: u32) -> Table<'a, COLUMNS> {
        let fields = self.0[offset as usize + 4..].as_chunks::<4>().0;
        Table(&fields.as_chunks().0[..self.number_at(offset) as usize])
    }

    pub fn string(self, offset: u32) -> &'a str {
        let bytes = &self.0[offset as usize + 4..][..self.number_at(offset) as usize];
        core::str::from_utf8(bytes).unwrap_or_default()
    }
}
