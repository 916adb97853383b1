//! Adds a program to a Linux image, as one more segment or at the end of the one that holds its code.
//!
//! Linux's executables are in the ELF format, which describes a file twice. *Segments* tell the system
//! which bytes to load at which addresses. *Sections* name the parts for tools such as debuggers.
//!
//! All that the image loads stays where it is, byte for byte, so it may have sections of any kind.
//! After it come the program, and new tables of symbols and sections.

use object::elf::{self, FileHeader64, ProgramHeader64, SectionHeader64, Sym64};
use object::read::elf::{ElfFile64, FileHeader, ProgramHeader, SectionHeader};
use object::{LittleEndian, Object, ObjectSection, ObjectSymbol, U16, U32, U64, pod};

use super::Error;
use super::program::{Piece, Program, Role, missing};

type Image<'a> = ElfFile64<'a, LittleEndian>;
type Segment = ProgramHeader64<LittleEndian>;
const LE: LittleEndian = LittleEndian;

/// The table in the image that leads to the program.
const DIRECTORY_SYMBOL: &str = "toycc_offsets";
/// The program starts at a multiple of this. No piece of one asks for more.
const ALIGNMENT: u64 = 64;
/// The table of segments cannot grow where it is, so one of these, which nothing needs, gives up its row.
const SPARE_ROWS: [u32; 3] = [elf::PT_GNU_PROPERTY, elf::PT_GNU_EH_FRAME, elf::PT_NOTE];

/// Gives the bytes of an executable that is `image` with `object` linked into it, and the program as
/// it lies there.
pub fn place<'a>(object: &'a [u8], image: &[u8]) -> Result<(Vec<u8>, Program<'a>), Error> {
    let mut program = Program::read(object)?;
    let image = Image::parse(image)?;
    let segments = image.elf_program_headers();
    let mut file = loaded_part(&image)?.to_vec();

    // The program's address depends on its size, so it is laid out once just to measure it.
    let size = program.lay_out(0);
    let offset = offset_for_program(segments, file.len() as u64);
    let segment = new_segment(segments, offset, size);
    let start = segment.p_vaddr(LE);
    program.lay_out(start);
    program.relocate(0, |name| Some(image.symbol_by_name(name)?.address()))?;
    file.resize(offset as usize, 0);
    file.extend(program.loaded_bytes(start));

    // Next, the runtime and the system are told of the program.
    point_at_program(&mut file, &image, &program)?;
    renew_build_id(&mut file, &image, object);
    let mut header: FileHeader64<_> = *image.elf_header();
    let new_segments = with_segment(segments, segment)?;
    overwrite(&mut file, header.e_phoff(LE), pod::bytes_of_slice(&new_segments));

    // The rest is for debuggers and profilers.
    let mut sections = Sections::of(&image)?;
    sections.add_program(&program, start - offset)?;
    if program.has_line_tables() {
        // valgrind looks for lines only in the section of that name.
        sections.rename(&image, ".text", ".runtime.text")?;
    }
    header.e_shnum.set(LE, sections.all.len() as u16);
    header.e_shoff.set(LE, sections.append_to(&mut file));
    overwrite(&mut file, 0, pod::bytes_of(&header));
    if program.has_line_tables() {
        unname_runtimes_main(&mut file);
    }
    Ok((file, program))
}

/// The image's bytes, up to the end of its last segment.
fn loaded_part<'a>(image: &Image<'a>) -> Result<&'a [u8], Error> {
    let mut end = 0;
    for segment in image.elf_program_headers() {
        end = end.max(segment.p_offset(LE) + segment.p_filesz(LE));
    }
    Ok(image.data().get(..end as usize).ok_or("the runtime's image is cut short")?)
}

/// Takes the name away from the runtime's `main`. To a debugger the program is `main`, and gdb's
/// `start` would stop at whichever of the two ran first.
pub fn unname_runtimes_main(file: &mut [u8]) {
    if let Some(offset) = offset_of_symbol(file, "main") {
        // A symbol's row starts with the offset of its name, and at offset 0 is the empty name.
        overwrite(file, offset, &0_u32.to_le_bytes());
    }
}

/// Where in the file the symbol table has its row for `name`.
fn offset_of_symbol(file: &[u8], name: &str) -> Option<u64> {
    let executable = Image::parse(file).ok()?;
    let (table, _) = executable.section_by_name(".symtab")?.file_range()?;
    let row = executable.symbol_by_name(name)?.index().0;
    Some(table + (row * size_of::<Sym64<LittleEndian>>()) as u64)
}

fn overwrite(file: &mut [u8], offset: u64, bytes: &[u8]) {
    file[offset as usize..][..bytes.len()].copy_from_slice(bytes);
}

/// Where in the file the program goes, if the image's loaded bytes end at `end`.
///
/// Linux 4.17 to 5.3 refuse to load two segments that share a page. So the program either starts a new
/// page, or joins the image's code. Joining saves most of a page, which can be 64 KiB.
fn offset_for_program(segments: &[Segment], end: u64) -> u64 {
    let page = page_size(segments);
    let offset = end.next_multiple_of(ALIGNMENT);
    let ends_in_that_page = |load: &&Segment| (end_of(load) - 1) / page == offset / page;
    match loads(segments).find(ends_in_that_page) {
        Some(load) if !can_take_program(load) => offset.next_multiple_of(page),
        _ => offset,
    }
}

/// Whether it is code, at the address that equals its offset in the file.
fn can_take_program(load: &Segment) -> bool {
    load.p_flags(LE) == elf::PF_R | elf::PF_X && load.p_vaddr(LE) == load.p_offset(LE)
}

fn loads(segments: &[Segment]) -> impl Iterator<Item = &Segment> {
    segments.iter().filter(|segment| is_loaded(segment))
}

fn page_size(segments: &[Segment]) -> u64 {
    loads(segments).map(|load| load.p_align(LE)).fold(1, u64::max)
}

fn end_of(load: &Segment) -> u64 {
    load.p_vaddr(LE) + load.p_memsz(LE)
}

fn share_a_page(one: &Segment, other: &Segment, page: u64) -> bool {
    let starts_before_end =
        |a: &Segment, b: &Segment| a.p_vaddr(LE) / page < end_of(b).div_ceil(page);
    starts_before_end(one, other) && starts_before_end(other, one)
}

/// The segment for a program of `size` bytes, at `offset` in the file.
///
/// Profilers expect code at the address that equals its offset in the file, and the image leaves
/// room there. Failing that, the program goes after everything else.
fn new_segment(segments: &[Segment], offset: u64, size: u64) -> Segment {
    let page = page_size(segments);
    let best = code_segment(offset, offset, size, page);
    if loads(segments).all(|load| !share_a_page(load, &best, page) || can_take_program(load)) {
        return best;
    }
    let end_of_image = loads(segments).map(end_of).fold(0, u64::max);
    code_segment(offset, end_of_image.next_multiple_of(page) + offset % page, size, page)
}

fn code_segment(offset: u64, address: u64, size: u64, page: u64) -> Segment {
    Segment {
        p_type: U32::new(LE, elf::PT_LOAD),
        p_flags: U32::new(LE, elf::PF_R | elf::PF_X),
        p_offset: U64::new(LE, offset),
        p_vaddr: U64::new(LE, address),
        p_paddr: U64::new(LE, address),
        p_filesz: U64::new(LE, size),
        p_memsz: U64::new(LE, size),
        p_align: U64::new(LE, page),
    }
}

fn is_loaded(segment: &Segment) -> bool {
    segment.p_type(LE) == elf::PT_LOAD
}

/// The table of segments, with `new` joined to the one whose page it shares, or else in a spare row.
fn with_segment(segments: &[Segment], new: Segment) -> Result<Vec<Segment>, Error> {
    let mut table = segments.to_vec();
    let is_neighbour = |old: &Segment| is_loaded(old) && share_a_page(old, &new, new.p_align(LE));
    if let Some(code) = table.iter_mut().find(|old| is_neighbour(old)) {
        let size = end_of(&new) - code.p_vaddr(LE);
        code.p_filesz.set(LE, size);
        code.p_memsz.set(LE, size);
        return Ok(table);
    }

    let row_of = |kind: &u32| table.iter().position(|segment| segment.p_type(LE) == *kind);
    let spare = SPARE_ROWS.iter().find_map(row_of).ok_or("the runtime's image has no spare row")?;
    table.remove(spare);

    // Loaded segments must stay in the order of their addresses.
    let mut new_row = 0;
    for (row, segment) in table.iter().enumerate() {
        if is_loaded(segment) && segment.p_vaddr(LE) < new.p_vaddr(LE) {
            new_row = row + 1;
        }
    }
    table.insert(new_row, new);
    Ok(table)
}

/// Fills in the image's directory, so that the runtime can find the program.
fn point_at_program(file: &mut [u8], image: &Image, program: &Program) -> Result<(), Error> {
    let directory = image.symbol_by_name(DIRECTORY_SYMBOL).ok_or(missing(DIRECTORY_SYMBOL))?;
    let section_index = directory.section_index().ok_or(missing(DIRECTORY_SYMBOL))?;
    let section = image.section_by_index(section_index)?;
    let (section_offset, _) = section.file_range().ok_or("the runtime's directory has no bytes")?;
    let offset = section_offset + directory.address() - section.address();
    overwrite(file, offset, &program.directory_entries(directory.address())?);
    Ok(())
}

/// Profilers keep what they know of an executable under its build ID, so each program needs its own.
fn renew_build_id(file: &mut [u8], image: &Image, object: &[u8]) {
    let Some(note) = image.section_by_name(".note.gnu.build-id") else { return };
    let Some((note_offset, note_size)) = note.file_range() else { return };
    let Ok(Some(old_id)) = image.build_id() else { return };
    let mut digest = sha1_smol::Sha1::from(old_id);
    digest.update(object);
    let new_id = digest.digest().bytes();
    // The ID is the last thing in the note.
    let id_offset = note_offset + note_size - old_id.len() as u64;
    overwrite(file, id_offset, &new_id[..old_id.len().min(new_id.len())]);
}

/// The executable's sections, which only tools read.
struct Sections {
    all: Vec<Section>,
    /// These three are indices into `all`.
    symbols: usize,
    symbol_names: usize,
    section_names: usize,
}

struct Section {
    header: SectionHeader64<LittleEndian>,
    /// The contents of one that is not loaded, and so may move.
    unloaded: Option<Vec<u8>>,
}

impl Sections {
    fn of(image: &Image) -> Result<Self, Error> {
        let mut all = Vec::new();
        for &header in image.elf_section_table().iter() {
            let may_move = header.sh_flags(LE) & u64::from(elf::SHF_ALLOC) == 0
                && header.sh_type(LE) != elf::SHT_NULL;
            let unloaded =
                if may_move { Some(header.data(LE, image.data())?.to_vec()) } else { None };
            all.push(Section { header, unloaded });
        }
        let table = image.elf_symbol_table();
        let section_names = image.elf_header().shstrndx(LE, image.data())? as usize;
        Ok(Self {
            all,
            symbols: table.section().0,
            symbol_names: table.string_section().0,
            section_names,
        })
    }

    /// Adds the program's sections and symbols. `shift` is how far its addresses lie beyond its offsets
    /// in the file.
    fn add_program(&mut self, program: &Program, shift: u64) -> Result<(), Error> {
        let first = self.all.len();
        for piece in &program.pieces {
            let name = match piece.role {
                Role::Code if !program.has_line_tables() => ".toycc.text",
                Role::Constants => ".toycc.rodata",
                Role::Code | Role::LineTables | Role::FunctionTable => piece.name,
            };
            self.add_piece(piece, name, shift)?;
        }
        for symbol in program.symbols() {
            let is_code = program.pieces[symbol.piece].role == Role::Code;
            let mut row = Sym64 {
                st_name: self.add_name(self.symbol_names, symbol.name)?,
                st_shndx: U16::new(LE, (first + symbol.piece) as u16),
                st_value: U64::new(LE, symbol.address),
                st_size: U64::new(LE, symbol.size),
                ..Sym64::default()
            };
            row.set_st_info(elf::STB_GLOBAL, if is_code { elf::STT_FUNC } else { elf::STT_OBJECT });
            self.contents(self.symbols)?.extend(pod::bytes_of(&row));
        }
        Ok(())
    }

    fn add_piece(&mut self, piece: &Piece, name: &str, shift: u64) -> Result<(), Error> {
        let flags = match piece.role {
            Role::Code => elf::SHF_ALLOC | elf::SHF_EXECINSTR,
            Role::Constants => elf::SHF_ALLOC,
            Role::LineTables | Role::FunctionTable => 0,
        };
        let header = SectionHeader64 {
            sh_name: self.add_name(self.section_names, name)?,
            sh_type: U32::new(LE, elf::SHT_PROGBITS),
            sh_flags: U64::new(LE, flags.into()),
            sh_addr: U64::new(LE, piece.address),
            sh_offset: U64::new(LE, piece.address.saturating_sub(shift)),
            sh_size: U64::new(LE, piece.bytes.len() as u64),
            sh_link: U32::default(),
            sh_info: U32::default(),
            sh_addralign: U64::new(LE, piece.alignment),
            sh_entsize: U64::default(),
        };
        let unloaded = if piece.role.is_loaded() { None } else { Some(piece.bytes.clone()) };
        self.all.push(Section { header, unloaded });
        Ok(())
    }

    fn rename(&mut self, image: &Image, old: &str, new: &str) -> Result<(), Error> {
        if let Some(section) = image.section_by_name(old) {
            self.all[section.index().0].header.sh_name = self.add_name(self.section_names, new)?;
        }
        Ok(())
    }

    /// Adds `name` to a table of strings, and gives its offset there.
    fn add_name(&mut self, table: usize, name: &str) -> Result<U32<LittleEndian>, Error> {
        let names = self.contents(table)?;
        let offset = names.len() as u32;
        names.extend(name.bytes().chain([0]));
        Ok(U32::new(LE, offset))
    }

    fn contents(&mut self, table: usize) -> Result<&mut Vec<u8>, Error> {
        let contents = self.all.get_mut(table).and_then(|section| section.unloaded.as_mut());
        Ok(contents.ok_or("the runtime's image has been stripped")?)
    }

    /// Writes those that are not loaded, and then the table of them all. Gives the table's offset.
    fn append_to(mut self, file: &mut Vec<u8>) -> u64 {
        let mut append = |bytes: &[u8]| {
            let offset = file.len().next_multiple_of(size_of::<u64>());
            file.resize(offset, 0);
            file.extend(bytes);
            offset as u64
        };
        for Section { header, unloaded } in &mut self.all {
            if let Some(bytes) = unloaded {
                header.sh_offset.set(LE, append(bytes));
                header.sh_size.set(LE, bytes.len() as u64);
            }
        }
        let table: Vec<_> = self.all.iter().map(|section| section.header).collect();
        append(pod::bytes_of_slice(&table))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;
    use std::process::Command;

    use object::{Object, ObjectSection};

    use super::*;
    use crate::engine::native::{Cpu, Target};
    use crate::{Dialect, Options, Source, parse};

    fn own_image() -> Vec<u8> {
        crate::link::image_for(&Target::host(Cpu::Baseline)).unwrap().to_vec()
    }

    fn object_for(target: &Target) -> Vec<u8> {
        let source = Source::new("p.toy", " load 6\n mul 7\n print\n stop").unwrap();
        let program = parse(&source, &Dialect::default()).unwrap().lower(&Options::default());
        program.object(target, None).unwrap()
    }

    /// What the executable prints, when `launcher` is given its path.
    fn output_of(executable: &[u8], launcher: &[&str]) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        let (written, path) = (folder.path().join("written"), folder.path().join("p"));
        fs::write(&written, executable).unwrap();
        fs::set_permissions(&written, fs::Permissions::from_mode(0o755)).unwrap();
        // Another test's child may hold open what this process wrote, and it could then not be run.
        assert!(Command::new("cp").arg(&written).arg(&path).status().unwrap().success());
        Command::new("env").args(launcher).arg(path).output().unwrap().stdout
    }

    #[test]
    fn sections_of_unknown_kinds_are_kept() {
        const SHT_GNU_SFRAME: u32 = 0x6fff_fff4;
        let mut image = own_image();
        let parsed = Image::parse(&*image).unwrap();
        let kind_of = |name| {
            let row = parsed.section_by_name(name).unwrap().index().0;
            parsed.elf_header().e_shoff(LE)
                + (row * size_of::<SectionHeader64<LittleEndian>>() + 4) as u64
        };
        for offset in [".eh_frame", ".comment"].map(kind_of) {
            overwrite(&mut image, offset, &SHT_GNU_SFRAME.to_le_bytes());
        }
        let executable = place(&object_for(&Target::host(Cpu::Baseline)), &image).unwrap().0;
        assert_eq!(output_of(&executable, &[]), b"42\n");
        let count_in = |file: &[u8]| {
            let sections = *Image::parse(file).unwrap().elf_section_table();
            sections.iter().filter(|it| it.sh_type(LE) == SHT_GNU_SFRAME).count()
        };
        assert_eq!(count_in(&executable), count_in(&own_image()) + 2);
    }

    #[test]
    fn an_image_that_cannot_be_used_is_left_for_the_system_linker() {
        let target = Target::host(Cpu::Baseline);
        let (object, image) = (object_for(&target), own_image());
        assert!(place(&object, &image[..image.len() / 2]).is_err());
        let executable = crate::link::link_into(&object, &target, Some(&image[..image.len() / 2]));
        assert_eq!(output_of(&executable.unwrap(), &[]), b"42\n");
    }

    /// No release has an image for RISC-V, so one is made from the runtime's test double. It leaves no
    /// room, which tries the other place for a program too.
    #[test]
    #[ignore = "needs a cross compiler and qemu-user"]
    fn places_programs_for_riscv() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("image");
        let flags =
            ["-DIMAGE", "tests/cli/runtime_double.c", "-pie", "-lm", "-Wl,--build-id", "-o"];
        assert!(
            Command::new("riscv64-linux-gnu-gcc")
                .args(flags)
                .arg(&path)
                .status()
                .unwrap()
                .success()
        );
        let triple = Target::parse_triple("riscv64gc-unknown-linux-gnu").unwrap();
        let object = object_for(&Target { triple, cpu: Cpu::Baseline });
        let (executable, _) = place(&object, &fs::read(path).unwrap()).unwrap();
        assert_eq!(
            output_of(&executable, &["qemu-riscv64", "-L", "/usr/riscv64-linux-gnu"]),
            b"42\n"
        );
    }
}
