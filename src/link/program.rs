//! A program's object, as the linker sees it: pieces that each need an address, and references between
//! them and to the runtime.
//!
//! Linking takes three calls. [`Program::read`] finds the pieces, [`Program::lay_out`] gives them
//! their addresses, and [`Program::relocate`] fills in the references.

use object::{
    Architecture, Object, ObjectSection, ObjectSymbol, Relocation, RelocationFlags, RelocationKind,
    RelocationTarget, SectionIndex, SectionKind, SymbolKind, elf,
};

use super::Error;
use crate::engine::native::{DESCRIPTION_SYMBOL, ENTRY_SYMBOL};

/// What a piece is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Code,
    Constants,
    /// Windows' table of functions, by which it walks the stack.
    FunctionTable,
    /// Tables that tell a debugger which line each instruction is from. A run does not need them.
    LineTables,
}

impl Role {
    /// Whether the program itself uses the piece as it runs.
    pub fn is_loaded(self) -> bool {
        matches!(self, Self::Code | Self::Constants)
    }
}

/// One section of the object.
pub struct Piece<'a> {
    index: SectionIndex,
    pub name: &'a str,
    pub role: Role,
    pub bytes: Vec<u8>,
    /// Its address must be a multiple of this.
    pub alignment: u64,
    /// This is 0 until the piece is laid out.
    pub address: u64,
}

/// A function or a table that the program defines.
pub struct Symbol<'a> {
    pub name: &'a str,
    /// An index into [`Program::pieces`].
    pub piece: usize,
    pub address: u64,
    pub size: u64,
}

/// A hole that has been filled, as `toycc emit link` shows it.
pub struct Patch<'a> {
    /// An index into [`Program::pieces`], and the hole's offset in that piece.
    pub piece: usize,
    pub offset: u64,
    pub symbol: &'a str,
    pub symbol_address: u64,
    pub addend: i64,
    pub distance: i64,
}

/// An object that is being linked.
pub struct Program<'a> {
    object: object::File<'a>,
    pub pieces: Vec<Piece<'a>>,
    pub patches: Vec<Patch<'a>>,
}

impl<'a> Program<'a> {
    /// Takes an object apart. Sections that an executable has no use for are left out.
    pub fn read(object: &'a [u8]) -> Result<Self, Error> {
        let object = object::File::parse(object)?;
        let mut pieces = Vec::new();
        for section in object.sections() {
            if section.size() == 0 {
                continue;
            }
            let name = section.name()?;
            let role = match section.kind() {
                _ if name.starts_with(".debug_") => Role::LineTables,
                _ if name == ".pdata" => Role::FunctionTable,
                SectionKind::Text => Role::Code,
                SectionKind::ReadOnlyData => Role::Constants,
                _ => continue,
            };
            let bytes = section.data()?.to_vec();
            let alignment = section.align().max(1);
            pieces.push(Piece { index: section.index(), name, role, bytes, alignment, address: 0 });
        }
        Ok(Self { object, pieces, patches: Vec::new() })
    }

    /// Whether it was compiled with `-g`.
    pub fn has_line_tables(&self) -> bool {
        self.pieces.iter().any(|piece| piece.role == Role::LineTables)
    }

    /// Gives the code and the constants their addresses, one after another. Returns where they end.
    pub fn lay_out(&mut self, start: u64) -> u64 {
        let mut end = start;
        for piece in &mut self.pieces {
            if piece.role.is_loaded() {
                piece.address = end.next_multiple_of(piece.alignment);
                end = piece.address + piece.bytes.len() as u64;
            }
        }
        end
    }

    /// The code and the constants, as they lie in memory from `start` on.
    pub fn loaded_bytes(&self, start: u64) -> Vec<u8> {
        let mut bytes = Vec::new();
        for piece in &self.pieces {
            if piece.role.is_loaded() {
                bytes.resize((piece.address - start) as usize, 0);
                bytes.extend(&piece.bytes);
            }
        }
        bytes
    }

    /// The functions and tables that the program defines.
    pub fn symbols(&self) -> Vec<Symbol<'a>> {
        let mut symbols = Vec::new();
        for symbol in self.object.symbols() {
            if matches!(symbol.kind(), SymbolKind::Text | SymbolKind::Data)
                && let Some(piece) = self.piece_of(&symbol)
                && let Ok(name) = symbol.name()
            {
                let address = self.pieces[piece].address + symbol.address();
                symbols.push(Symbol { name, piece, address, size: symbol.size() });
            }
        }
        symbols
    }

    /// The bytes to write in the image's directory, which is at the address `directory`. They are the
    /// distances from there to the program's code and to its description.
    pub fn directory_entries(&self, directory: u64) -> Result<Vec<u8>, Error> {
        let symbols = self.symbols();
        let mut bytes = Vec::new();
        for name in [ENTRY_SYMBOL, DESCRIPTION_SYMBOL] {
            let Some(symbol) = symbols.iter().find(|symbol| symbol.name == name) else {
                return Err(missing(name).into());
            };
            bytes.extend(symbol.address.wrapping_sub(directory).to_le_bytes());
        }
        Ok(bytes)
    }

    /// Fills in every reference, once each piece has its address. `base` is where the image starts, and
    /// `address_in_runtime` looks up one of the runtime's functions by its name.
    pub fn relocate(
        &mut self,
        base: u64,
        address_in_runtime: impl Fn(&str) -> Option<u64>,
    ) -> Result<(), Error> {
        for index in 0..self.pieces.len() {
            let section = self.object.section_by_index(self.pieces[index].index)?;
            for (offset, relocation) in section.relocations() {
                let RelocationTarget::Symbol(symbol) = relocation.target() else {
                    return Err("a relocation has no symbol".into());
                };
                let symbol = self.object.symbol_by_index(symbol)?;
                // In an object, a symbol's address counts from the start of its piece. One that is in
                // no piece is the runtime's, and its address in the object is 0.
                let symbol_base = match self.piece_of(&symbol) {
                    Some(piece) => self.pieces[piece].address,
                    None => address_in_runtime(symbol.name()?).ok_or(missing(symbol.name()?))?,
                };
                let symbol_address = symbol_base + symbol.address();
                let addend = relocation.addend();
                let target = symbol_address.wrapping_add_signed(addend);

                // The hole takes the distance to the target. For a call, that is from the hole itself.
                let piece = &mut self.pieces[index];
                let measured_from = match relocation.kind() {
                    RelocationKind::Absolute => 0,
                    RelocationKind::ImageOffset => base,
                    RelocationKind::SectionOffset => symbol_base,
                    _ => piece.address + offset,
                };
                let distance = target.wrapping_sub(measured_from) as i64;
                let hole = &mut piece.bytes[offset as usize..];
                fill(hole, distance, &relocation, self.object.architecture())?;
                let symbol = symbol.name()?;
                self.patches.push(Patch {
                    piece: index,
                    offset,
                    symbol,
                    symbol_address,
                    addend,
                    distance,
                });
            }
        }
        Ok(())
    }

    /// The index of the piece that defines `symbol`, if the program defines it.
    fn piece_of(&self, symbol: &object::Symbol) -> Option<usize> {
        let section = symbol.section_index()?;
        self.pieces.iter().position(|piece| piece.index == section)
    }
}

/// The message for a symbol that should have been there.
pub fn missing(symbol: &str) -> String {
    format!("there is no symbol `{symbol}`")
}

/// Puts `value` into the instruction or number that `hole` starts with. It is added to what is there,
/// since the other bits of an instruction must stay, and Windows keeps a part of the value in the hole.
fn fill(
    hole: &mut [u8],
    value: i64,
    relocation: &Relocation,
    architecture: Architecture,
) -> Result<(), Error> {
    let fits_in = |bits: u32| value.unsigned_abs() < 1 << (bits - 1);
    let flags = relocation.flags();
    let is_arm_call = architecture == Architecture::Aarch64
        && flags == RelocationFlags::Elf { r_type: elf::R_AARCH64_CALL26 };
    let is_riscv_call = architecture == Architecture::Riscv64
        && flags == RelocationFlags::Elf { r_type: elf::R_RISCV_CALL_PLT };

    if is_arm_call {
        if !fits_in(28) {
            return Err("the program is too large for its calls to reach the runtime".into());
        }
        // The low 26 bits of the call hold the distance, in instructions of four bytes.
        add_32(hole, (value >> 2) as u32 & 0x03ff_ffff);
    } else if is_riscv_call && fits_in(31) {
        // The call is two instructions. `auipc` takes the upper bits, which are rounded because
        // `jalr` takes the lower twelve as signed.
        add_32(hole, (value as u32).wrapping_add(0x800) & 0xffff_f000);
        add_32(&mut hole[4..], (value as u32) << 20);
    } else if relocation.size() == 32 && fits_in(32) {
        add_32(hole, value as u32);
    } else if relocation.size() == 64 {
        add_64(hole, value as u64);
    } else {
        return Err(format!("cannot apply the relocation {flags:?}").into());
    }
    Ok(())
}

fn add_32(hole: &mut [u8], value: u32) {
    let bytes = hole.first_chunk_mut().expect("a hole lies within its piece");
    *bytes = u32::from_le_bytes(*bytes).wrapping_add(value).to_le_bytes();
}

fn add_64(hole: &mut [u8], value: u64) {
    let bytes = hole.first_chunk_mut().expect("a hole lies within its piece");
    *bytes = u64::from_le_bytes(*bytes).wrapping_add(value).to_le_bytes();
}
