//! Adds a program to a Windows image, as one more section, and its line tables as a few more.
//!
//! Windows' executables are in the PE format: some headers, and then *sections*, each loaded on
//! pages of its own. Addresses in the headers count from the image's base, and are called
//! *relative* here.

use object::pe::{self, ImageDataDirectory, ImageNtHeaders64, ImageSectionHeader};
use object::read::pe::PeFile64;
use object::{LittleEndian as LE, Object, ObjectSection, U32, pod};

use super::Error;
use super::program::{Program, Role};
use crate::runtime::functions::Function;

/// The image's section that leads to the program, and lists the runtime's functions.
const DIRECTORY_SECTION: &str = ".toycc";
/// The size of the directory's first two words, which the linker fills in.
const ENTRIES_SIZE: usize = 16;

const CODE: u32 = pe::IMAGE_SCN_CNT_CODE | pe::IMAGE_SCN_MEM_EXECUTE | pe::IMAGE_SCN_MEM_READ;
const CONSTANTS: u32 = pe::IMAGE_SCN_CNT_INITIALIZED_DATA | pe::IMAGE_SCN_MEM_READ;

/// Gives the bytes of an executable that is `image` with `object` linked into it, and the program as
/// it lies there.
pub fn place<'a>(object: &'a [u8], image: &[u8]) -> Result<(Vec<u8>, Program<'a>), Error> {
    let mut program = Program::read(object)?;
    let image = PeFile64::parse(image)?;
    let mut executable = Executable::of(&image)?;
    let base = image.relative_address_base();
    let page = executable.page();

    // After the image come the program, a new table of functions, and then any line tables.
    let start = base + executable.end();
    let table_start = program.lay_out(start).next_multiple_of(page);
    let old_functions = executable.directories[pe::IMAGE_DIRECTORY_ENTRY_EXCEPTION]
        .data(image.data(), &image.section_table())?;
    let table_size = function_table(old_functions, &program).len();
    let mut end = table_start + table_size as u64;
    for piece in &mut program.pieces {
        if piece.role == Role::LineTables {
            piece.address = end.next_multiple_of(page);
            end = piece.address + piece.bytes.len() as u64;
        }
    }

    let directory = image.section_by_name(DIRECTORY_SECTION).ok_or("the image has no directory")?;
    let rows = directory.data()?.get(ENTRIES_SIZE..).ok_or("the image's directory is empty")?;
    program.relocate(base, |name| address_in(rows, name))?;
    let entries = program.directory_entries(directory.address())?;
    // The format numbers its sections from 1.
    executable.sections[directory.index().0 - 1].bytes[..ENTRIES_SIZE].copy_from_slice(&entries);

    executable.add(".program", CODE, program.loaded_bytes(start));
    executable.add(".unwind", CONSTANTS, function_table(old_functions, &program));
    executable.directories[pe::IMAGE_DIRECTORY_ENTRY_EXCEPTION] = ImageDataDirectory {
        virtual_address: U32::new(LE, (table_start - base) as u32),
        size: U32::new(LE, table_size as u32),
    };
    for piece in &program.pieces {
        if piece.role == Role::LineTables {
            let characteristics = CONSTANTS | pe::IMAGE_SCN_MEM_DISCARDABLE;
            executable.add(piece.name, characteristics, piece.bytes.clone());
        }
    }
    Ok((executable.write(), program))
}

/// An executable has one table of functions, in the order of their addresses. The program's are the
/// highest, so they follow the image's.
fn function_table(of_image: &[u8], program: &Program) -> Vec<u8> {
    let mut table = of_image.to_vec();
    for piece in &program.pieces {
        if piece.role == Role::FunctionTable {
            table.extend(&piece.bytes);
        }
    }
    table
}

/// Looks up one of the runtime's functions in the directory's rows, each a name and an address.
fn address_in(rows: &[u8], wanted: &str) -> Option<u64> {
    for row in rows.chunks_exact(Function::NAME_SIZE + size_of::<u64>()) {
        let (name, address) = row.split_last_chunk()?;
        if Function::name(name) == wanted {
            return Some(u64::from_le_bytes(*address));
        }
    }
    None
}

/// An executable taken apart, so that sections can be added.
struct Executable<'a> {
    /// The header and the message for DOS.
    stub: &'a [u8],
    headers: ImageNtHeaders64,
    directories: Vec<ImageDataDirectory>,
    sections: Vec<Section>,
    /// The names that are too long to fit in their section's header.
    long_names: Vec<u8>,
}

struct Section {
    header: ImageSectionHeader,
    bytes: Vec<u8>,
}

impl<'a> Executable<'a> {
    fn of(image: &PeFile64<'a>) -> Result<Self, Error> {
        let mut sections = Vec::new();
        for &header in image.section_table().iter() {
            sections.push(Section { header, bytes: header.pe_data(image.data())?.to_vec() });
        }
        let mut directories: Vec<_> = image.data_directories().iter().copied().collect();
        // The debug directory holds offsets into the file, which are about to change. Nothing needs it.
        let debug = directories.get_mut(pe::IMAGE_DIRECTORY_ENTRY_DEBUG);
        *debug.ok_or("the image has too few directories")? =
            ImageDataDirectory { virtual_address: U32::default(), size: U32::default() };
        let stub = &image.data()[..image.dos_header().nt_headers_offset() as usize];
        Ok(Self {
            stub,
            headers: *image.nt_headers(),
            directories,
            sections,
            long_names: Vec::new(),
        })
    }

    fn page(&self) -> u64 {
        self.headers.optional_header.section_alignment.get(LE).into()
    }

    /// The relative address of the first free page.
    fn end(&self) -> u64 {
        let mut end = 0;
        for Section { header, .. } in &self.sections {
            end = end.max(header.virtual_address.get(LE) + header.virtual_size.get(LE));
        }
        u64::from(end).next_multiple_of(self.page())
    }

    /// Adds a section on the first free page.
    fn add(&mut self, name: &str, characteristics: u32, bytes: Vec<u8>) {
        let mut header = ImageSectionHeader {
            virtual_address: U32::new(LE, self.end() as u32),
            virtual_size: U32::new(LE, bytes.len() as u32),
            characteristics: U32::new(LE, characteristics),
            ..ImageSectionHeader::default()
        };
        let mut short = name.to_owned();
        if name.len() > header.name.len() {
            // The table of long names opens with its own size.
            short = format!("/{}", size_of::<u32>() + self.long_names.len());
            self.long_names.extend(name.bytes().chain([0]));
        }
        header.name[..short.len()].copy_from_slice(short.as_bytes());
        self.sections.push(Section { header, bytes });
    }

    /// Puts the executable together again.
    fn write(mut self) -> Vec<u8> {
        let unit = self.headers.optional_header.file_alignment.get(LE) as usize;
        let size_of_headers = self.stub.len()
            + size_of::<ImageNtHeaders64>()
            + size_of_val(&*self.directories)
            + self.sections.len() * size_of::<ImageSectionHeader>();
        let mut file = vec![0; size_of_headers.next_multiple_of(unit)];
        let end = self.end();
        let optional = &mut self.headers.optional_header;
        optional.size_of_headers.set(LE, file.len() as u32);
        optional.size_of_image.set(LE, end as u32);
        // Only a device driver needs a checksum.
        optional.check_sum.set(LE, 0);

        for Section { header, bytes } in &mut self.sections {
            if bytes.is_empty() {
                continue;
            }
            bytes.resize(bytes.len().next_multiple_of(unit), 0);
            header.pointer_to_raw_data.set(LE, file.len() as u32);
            header.size_of_raw_data.set(LE, bytes.len() as u32);
            file.extend(&*bytes);
        }
        let general = &mut self.headers.file_header;
        general.number_of_sections.set(LE, self.sections.len() as u16);
        if !self.long_names.is_empty() {
            // The long names follow the table of symbols, which is empty.
            general.pointer_to_symbol_table.set(LE, file.len() as u32);
            file.extend(((size_of::<u32>() + self.long_names.len()) as u32).to_le_bytes());
            file.extend(&self.long_names);
        }

        let table: Vec<_> = self.sections.iter().map(|section| section.header).collect();
        let headers = [
            self.stub,
            pod::bytes_of(&self.headers),
            pod::bytes_of_slice(&self.directories),
            pod::bytes_of_slice(&table),
        ];
        file[..size_of_headers].copy_from_slice(&headers.concat());
        file
    }
}
