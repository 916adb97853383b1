//! toycc's own linker, which makes a build instant and needs no C toolchain.
//!
//! The hard part of linking was done once, when toycc was built: the *image* is a whole executable
//! that lacks only a program. This adds the program's sections as one more segment, points its calls
//! at the runtime's functions, and tells the image where the program is.

use std::collections::HashMap;

use object::build::elf::{Builder, SectionData, SectionId};
use object::read::elf::ElfFile64;
use object::{
    Architecture, LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationFlags,
    RelocationKind, RelocationTarget, SectionIndex, SectionKind, SymbolKind, elf,
};

use crate::engine::native::{DESCRIPTION_SYMBOL, ENTRY_SYMBOL};

type Error = Box<dyn std::error::Error>;

/// The table in the image that leads to the program's entry and description.
const OFFSETS_SYMBOL: &str = "toycc_offsets";

pub fn place(object: &[u8], image: &[u8]) -> Result<Vec<u8>, Error> {
    let program = ElfFile64::<LittleEndian>::parse(object)?;
    let mut image = Builder::read64(image)?;
    let placed = add_sections(&mut image, &program)?;

    for symbol in
        program.symbols().filter(|it| it.is_definition() && it.kind() != SymbolKind::Label)
    {
        let Some(&section) = symbol.section_index().and_then(|index| placed.get(&index)) else {
            continue;
        };
        let address = image.sections.get(section).sh_addr + symbol.address();
        let added = image.symbols.add();
        (added.name, added.section) = (symbol.name_bytes()?.to_vec().into(), Some(section));
        (added.st_value, added.st_size) = (address, symbol.size());
        added.set_st_info(
            elf::STB_GLOBAL,
            if symbol.kind() == SymbolKind::Text { elf::STT_FUNC } else { elf::STT_OBJECT },
        );
    }
    for section in program.sections().filter(|section| placed.contains_key(&section.index())) {
        let id = placed[&section.index()];
        let mut bytes = section.data()?.to_vec();
        for (offset, relocation) in section.relocations() {
            let RelocationTarget::Symbol(index) = relocation.target() else {
                return Err("a relocation has no symbol".into());
            };
            let symbol = program.symbol_by_index(index)?;
            let target = match symbol.section_index().and_then(|index| placed.get(&index)) {
                Some(&home) => image.sections.get(home).sh_addr + symbol.address(),
                None => find(&image, symbol.name()?)?.1,
            };
            let place = image.sections.get(id).sh_addr + offset;
            let target = target.wrapping_add_signed(relocation.addend());
            relocate(
                &mut bytes[offset as usize..],
                &relocation,
                program.architecture(),
                target,
                place,
            )?;
        }
        image.sections.get_mut(id).data = SectionData::Data(bytes.into());
    }

    point_at_program(&mut image)?;
    let mut executable = Vec::new();
    image.write(&mut executable)?;
    Ok(executable)
}

/// Gives each of the program's sections a place, and as yet no contents.
fn add_sections(
    image: &mut Builder,
    program: &ElfFile64<LittleEndian>,
) -> Result<HashMap<SectionIndex, SectionId>, Error> {
    // The table of segments cannot grow where it is, so a note, which nothing needs, gives up its row.
    let note = image.segments.iter_mut().find(|segment| segment.p_type == elf::PT_NOTE);
    note.ok_or("the runtime's image has no note")?.delete = true;
    let segment = image.segments.add_load_segment(elf::PF_R | elf::PF_X, image.load_align);

    let mut placed = HashMap::new();
    for section in program.sections().filter(|section| section.size() > 0) {
        let name = section.name()?;
        let (name, flags) = match section.kind() {
            SectionKind::Text => (".toycc.text", elf::SHF_ALLOC | elf::SHF_EXECINSTR),
            SectionKind::ReadOnlyData => (".toycc.rodata", elf::SHF_ALLOC),
            _ if name.starts_with(".debug_") => (name, 0),
            _ => continue,
        };
        let added = image.sections.add();
        (added.name, added.sh_type, added.sh_flags) =
            (name.as_bytes().to_vec().into(), elf::SHT_PROGBITS, flags.into());
        (added.sh_size, added.sh_addralign) = (section.size(), section.align().max(1));
        if flags != 0 {
            segment.append_section(added);
        }
        placed.insert(section.index(), added.id());
    }
    Ok(placed)
}

fn find(image: &Builder, name: &str) -> Result<(SectionId, u64), Error> {
    let symbol = image.symbols.iter().find(|symbol| *symbol.name == *name.as_bytes());
    symbol
        .and_then(|it| Some((it.section?, it.st_value)))
        .ok_or_else(|| format!("there is no symbol `{name}`").into())
}

fn point_at_program(image: &mut Builder) -> Result<(), Error> {
    let (section, table) = find(image, OFFSETS_SYMBOL)?;
    let targets = [find(image, ENTRY_SYMBOL)?.1, find(image, DESCRIPTION_SYMBOL)?.1];
    let offsets = targets.map(|target| target.wrapping_sub(table).to_le_bytes());
    let section = image.sections.get_mut(section);
    let SectionData::Data(bytes) = &mut section.data else {
        return Err("the table of offsets has no bytes".into());
    };
    bytes.to_mut()[(table - section.sh_addr) as usize..][..16]
        .copy_from_slice(offsets.as_flattened());
    Ok(())
}

/// Makes the instruction or field at the start of `bytes`, whose address is `place`, refer to `target`.
/// Compiled code has only calls, and line tables only plain addresses.
fn relocate(
    bytes: &mut [u8],
    relocation: &object::Relocation,
    architecture: Architecture,
    target: u64,
    place: u64,
) -> Result<(), Error> {
    let distance = || i32::try_from(target.wrapping_sub(place) as i64);
    let mut set_bits = |word: usize, bits: u32| {
        let bytes = &mut bytes.as_chunks_mut::<4>().0[word];
        *bytes = (u32::from_le_bytes(*bytes) | bits).to_le_bytes();
    };
    match (architecture, relocation.flags()) {
        _ if relocation.kind() == RelocationKind::Absolute => {
            let size = usize::from(relocation.size() / 8);
            bytes[..size].copy_from_slice(&target.to_le_bytes()[..size]);
        }
        (
            Architecture::X86_64,
            RelocationFlags::Elf { r_type: elf::R_X86_64_PLT32 | elf::R_X86_64_PC32 },
        ) => set_bits(0, distance()? as u32),
        (Architecture::Aarch64, RelocationFlags::Elf { r_type: elf::R_AARCH64_CALL26 })
            if distance()?.abs() < 1 << 27 =>
        {
            set_bits(0, (distance()? >> 2) as u32 & 0x03ff_ffff);
        }
        // `auipc` takes the upper bits, rounded because `jalr` takes the lower twelve as signed.
        (Architecture::Riscv64, RelocationFlags::Elf { r_type: elf::R_RISCV_CALL_PLT }) => {
            set_bits(0, (distance()? as u32).wrapping_add(0x800) & 0xffff_f000);
            set_bits(1, (distance()? as u32) << 20);
        }
        (_, flags) => return Err(format!("cannot apply the relocation {flags:?}").into()),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use crate::engine::native::{Cpu, Target};
    use crate::{Dialect, Options, Source, parse};

    /// toycc only ever places a program into its own processor's image, so the other processors'
    /// calls are tried on an image made from the runtime's test double.
    #[test]
    #[ignore = "needs cross compilers and qemu-user"]
    fn places_programs_for_other_processors() {
        let source = Source::new("p.toy", " load 6\n mul 7\n print\n stop").unwrap();
        let program = parse(&source, &Dialect::default()).unwrap().lower(&Options::default());
        for processor in ["aarch64", "riscv64"] {
            let folder = tempfile::tempdir().unwrap();
            let (path, system) = (folder.path().join("image"), format!("{processor}-linux-gnu"));
            let flags =
                ["-DIMAGE", "tests/cli/runtime_double.c", "-pie", "-lm", "-Wl,--build-id", "-o"];
            assert!(
                Command::new(format!("{system}-gcc"))
                    .args(flags)
                    .arg(&path)
                    .status()
                    .unwrap()
                    .success()
            );

            let triple = Target::parse_triple(&format!("{processor}-unknown-linux-gnu")).unwrap();
            let object = program.object(&Target { triple, cpu: Cpu::Baseline }, None).unwrap();
            std::fs::write(&path, super::place(&object, &std::fs::read(&path).unwrap()).unwrap())
                .unwrap();
            let mut qemu = Command::new(format!("qemu-{processor}"));
            assert_eq!(
                qemu.args(["-L", &format!("/usr/{system}")]).arg(&path).output().unwrap().stdout,
                b"42\n"
            );
        }
    }
}
