//! A program's object, as the linker sees it: pieces that each need an address, and references between
//! them and to the runtime.

use object::{
    Architecture, Object, ObjectSection, ObjectSymbol, Relocation, RelocationFlags, RelocationKind,
    RelocationTarget, SectionIndex, SectionKind, SymbolKind, elf,
};

use super::Error;
use crate::engine::native::{DESCRIPTION_SYMBOL, ENTRY_SYMBOL};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Code,
    Constants,
    /// Windows' table of functions, by which it walks the stack.
    FunctionTable,
    /// For debuggers, and not needed to run.
    LineTables,
}

/// One section of the object.
pub struct Piece<'a> {
    index: SectionIndex,
    pub name: &'a str,
    pub role: Role,
    pub bytes: Vec<u8>,
    pub alignment: u64,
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

pub struct Program<'a> {
    object: object::File<'a>,
    pub pieces: Vec<Piece<'a>>,
}

impl<'a> Program<'a> {
    pub fn read(object: &'a [u8]) -> Result<Self, Error> {
        let object = object::File::parse(object)?;
        let mut pieces = Vec::new();
        for section in object.sections().filter(|section| section.size() > 0) {
            let name = section.name()?;
            let role = match section.kind() {
                _ if name.starts_with(".debug_") => Role::LineTables,
                _ if name == ".pdata" => Role::FunctionTable,
                SectionKind::Text => Role::Code,
                SectionKind::ReadOnlyData => Role::Constants,
                _ => continue,
            };
            let (bytes, alignment) = (section.data()?.to_vec(), section.align().max(1));
            pieces.push(Piece { index: section.index(), name, role, bytes, alignment, address: 0 });
        }
        Ok(Self { object, pieces })
    }

    pub fn has_line_tables(&self) -> bool {
        self.pieces.iter().any(|piece| piece.role == Role::LineTables)
    }

    /// Gives the code and the constants their addresses, one after another. Returns where they end.
    pub fn lay_out(&mut self, start: u64) -> u64 {
        let mut end = start;
        for piece in &mut self.pieces {
            if matches!(piece.role, Role::Code | Role::Constants) {
                piece.address = end.next_multiple_of(piece.alignment);
                end = piece.address + piece.bytes.len() as u64;
            }
        }
        end
    }

    /// The code and the constants, as they lie in memory from `start` on.
    pub fn loaded_bytes(&self, start: u64) -> Vec<u8> {
        let mut bytes = Vec::new();
        for piece in self.pieces.iter().filter(|it| matches!(it.role, Role::Code | Role::Constants))
        {
            bytes.resize((piece.address - start) as usize, 0);
            bytes.extend(&piece.bytes);
        }
        bytes
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol<'a>> {
        let is_named = |kind| matches!(kind, SymbolKind::Text | SymbolKind::Data);
        self.object.symbols().filter(move |symbol| is_named(symbol.kind())).filter_map(|symbol| {
            let piece = self.piece_at(symbol.section_index()?)?;
            let address = self.pieces[piece].address + symbol.address();
            Some(Symbol { name: symbol.name().ok()?, piece, address, size: symbol.size() })
        })
    }

    /// What tells the image where the program is, when it is written at the address `directory`.
    pub fn directions(&self, directory: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        for name in [ENTRY_SYMBOL, DESCRIPTION_SYMBOL] {
            let symbol = self.symbols().find(|it| it.name == name).ok_or_else(|| missing(name))?;
            bytes.extend(symbol.address.wrapping_sub(directory).to_le_bytes());
        }
        Ok(bytes)
    }

    /// Fills in every reference, once each piece has its address. `base` is where the image starts.
    pub fn relocate(
        &mut self,
        base: u64,
        runtime: impl Fn(&str) -> Option<u64>,
    ) -> Result<(), Error> {
        for index in 0..self.pieces.len() {
            for (offset, relocation) in
                self.object.section_by_index(self.pieces[index].index)?.relocations()
            {
                let RelocationTarget::Symbol(symbol) = relocation.target() else {
                    return Err("a relocation has no symbol".into());
                };
                let symbol = self.object.symbol_by_index(symbol)?;
                let home = match symbol.section_index().and_then(|it| self.piece_at(it)) {
                    Some(piece) => self.pieces[piece].address,
                    None => runtime(symbol.name()?).ok_or(missing(symbol.name()?))?,
                };
                let target = (home + symbol.address()).wrapping_add_signed(relocation.addend());
                let piece = &mut self.pieces[index];
                let origin = match relocation.kind() {
                    RelocationKind::Absolute => 0,
                    RelocationKind::ImageOffset => base,
                    RelocationKind::SectionOffset => home,
                    _ => piece.address + offset,
                };
                let (field, value) =
                    (&mut piece.bytes[offset as usize..], target.wrapping_sub(origin));
                fill(field, value as i64, &relocation, self.object.architecture())?;
            }
        }
        Ok(())
    }

    fn piece_at(&self, section: SectionIndex) -> Option<usize> {
        self.pieces.iter().position(|piece| piece.index == section)
    }
}

pub fn missing(symbol: &str) -> String {
    format!("there is no symbol `{symbol}`")
}

/// Puts `value` into the instruction or number that `bytes` start with.
fn fill(
    bytes: &mut [u8],
    value: i64,
    relocation: &Relocation,
    architecture: Architecture,
) -> Result<(), Error> {
    let fits = |bits: u32| value.unsigned_abs() < 1 << (bits - 1);
    // COFF keeps a part of the value in the field itself.
    let mut add = |word: usize, bits: u32| {
        let bytes = &mut bytes.as_chunks_mut::<4>().0[word];
        *bytes = u32::from_le_bytes(*bytes).wrapping_add(bits).to_le_bytes();
    };
    match (architecture, relocation.flags(), relocation.size()) {
        (Architecture::Aarch64, RelocationFlags::Elf { r_type: elf::R_AARCH64_CALL26 }, _) => {
            if !fits(28) {
                return Err("the program is too large for its calls to reach the runtime".into());
            }
            add(0, (value >> 2) as u32 & 0x03ff_ffff);
        }
        // `auipc` takes the upper bits, rounded because `jalr` takes the lower twelve as signed.
        (Architecture::Riscv64, RelocationFlags::Elf { r_type: elf::R_RISCV_CALL_PLT }, _)
            if fits(31) =>
        {
            add(0, (value as u32).wrapping_add(0x800) & 0xffff_f000);
            add(1, (value as u32) << 20);
        }
        (_, _, 32) if fits(32) => add(0, value as u32),
        (_, _, 64) => {
            let bytes = &mut bytes.as_chunks_mut::<8>().0[0];
            *bytes = i64::from_le_bytes(*bytes).wrapping_add(value).to_le_bytes();
        }
        (_, flags, _) => return Err(format!("cannot apply the relocation {flags:?}").into()),
    }
    Ok(())
}
