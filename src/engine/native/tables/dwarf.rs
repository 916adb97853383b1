//! DWARF line tables, so that a debugger shows the program's own source.

use std::path::Path;

use cranelift_module::FuncId;
use cranelift_object::ObjectProduct;
use gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Range, RangeList,
    RelocateWriter, Relocation, RelocationTarget, Sections,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian, constants};
use object::{BinaryFormat, RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};

use crate::engine::native::module::CompiledFunction;
use crate::engine::native::notes::{Note, Role};
use crate::engine::native::{BackendError, ENTRY_SYMBOL};

/// Asks for the tables by which a debugger finds the source line of each instruction.
#[derive(Clone, Copy)]
pub struct DebugInfo<'a> {
    /// The source's name is a path from this folder.
    pub folder: &'a Path,
    /// The IR is as the front end wrote it, with a `step` at the start of each instruction.
    pub is_unoptimised: bool,
}

#[derive(Default)]
pub struct LineTables(Vec<Function>);

struct Function {
    id: FuncId,
    name: String,
    size: u64,
    /// Where each stretch of code starts, and what it came from.
    rows: Vec<(u32, Note)>,
}

impl Function {
    /// Lists each offset at which a debugger can stop, with its line. Code between two of them
    /// counts as the first, and the prologue counts as the function's first line.
    fn line_starts(&self, debug: DebugInfo) -> Vec<(u32, u32)> {
        let mut starts = Vec::new();
        let mut last_line = None;
        for &(offset, note) in &self.rows {
            let is_stop = match note.role {
                Role::LineMark => true,
                Role::Ordinary | Role::Countdown => !debug.is_unoptimised,
                Role::Exit => false,
            };
            let Some(line) = note.line else { continue };
            if is_stop && last_line != Some(line) {
                if starts.is_empty() {
                    starts.push((0, line));
                }
                starts.push((offset, line));
                last_line = Some(line);
            }
        }
        starts
    }
}

impl LineTables {
    pub fn add(&mut self, function: &CompiledFunction) {
        let rows = function.code.stretches.iter().map(|it| (it.bytes.start, it.note)).collect();
        self.0.push(Function {
            id: function.id,
            name: function.name.to_owned(),
            size: function.code.bytes.len() as u64,
            rows,
        });
    }

    pub fn write(
        &self,
        product: &mut ObjectProduct,
        debug: DebugInfo,
        file: &str,
    ) -> Result<(), BackendError> {
        let mut sections = Sections::new(Section::default());
        self.unit(debug, &name_for_dwarf(file))
            .write(&mut sections)
            .map_err(BackendError::internal)?;

        let mut added = Vec::new();
        sections.for_each(|id, section| {
            if !section.bytes.slice().is_empty() {
                let index =
                    product.object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
                product.object.set_section_data(index, section.bytes.slice().to_vec(), 1);
                added.push((id, index, section.relocations.clone()));
            }
            Ok::<_, BackendError>(())
        })?;
        for (_, index, relocations) in &added {
            for relocation in relocations {
                let symbol = match relocation.target {
                    RelocationTarget::Symbol(function) => {
                        product.function_symbol(self.0[function].id)
                    }
                    RelocationTarget::Section(id) => {
                        let section = added
                            .iter()
                            .find(|it| it.0 == id)
                            .ok_or_else(|| BackendError::internal(id))?;
                        product.object.section_symbol(section.1)
                    }
                };
                // In ELF these sections have the address 0, but in COFF they have real ones.
                let is_offset = matches!(relocation.target, RelocationTarget::Section(_))
                    && product.object.format() == BinaryFormat::Coff;
                let flags = RelocationFlags::Generic {
                    kind: if is_offset {
                        RelocationKind::SectionOffset
                    } else {
                        RelocationKind::Absolute
                    },
                    encoding: RelocationEncoding::Generic,
                    size: relocation.size * 8,
                };
                let relocation = object::write::Relocation {
                    offset: relocation.offset as u64,
                    symbol,
                    addend: relocation.addend,
                    flags,
                };
                product
                    .object
                    .add_relocation(*index, relocation)
                    .map_err(BackendError::internal)?;
            }
        }
        Ok(())
    }

    fn unit(&self, debug: DebugInfo, file: &str) -> DwarfUnit {
        let encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };
        let folder = debug.folder.as_os_str().as_encoded_bytes();
        let string = |bytes: &[u8]| LineString::String(bytes.to_vec());
        let mut lines = LineProgram::new(
            encoding,
            LineEncoding::default(),
            string(folder),
            None,
            string(file.as_bytes()),
            None,
        );
        let file_id = lines.add_file(string(file.as_bytes()), lines.default_directory(), None);
        let mut dwarf = DwarfUnit::new(encoding);
        let root = dwarf.unit.root();
        let mut ranges = Vec::new();

        for (symbol, function) in self.0.iter().enumerate() {
            let start = Address::Symbol { symbol, addend: 0 };
            lines.begin_sequence(Some(start));
            for (offset, line) in function.line_starts(debug) {
                let row = lines.row();
                let is_after_prologue = offset > 0;
                row.file = file_id;
                row.line = line.into();
                row.address_offset = offset.into();
                row.is_statement = is_after_prologue;
                row.prologue_end = is_after_prologue;
                lines.generate_row();
            }
            lines.end_sequence(function.size);
            ranges.push(Range::StartLength { begin: start, length: function.size });

            let entry = dwarf.unit.add(root, constants::DW_TAG_subprogram);
            let entry = dwarf.unit.get_mut(entry);
            // A plain `list` or `start` goes to `main`. The linker takes that name from the
            // runtime's.
            let name = if function.name == ENTRY_SYMBOL { "main" } else { &function.name };
            entry.set(constants::DW_AT_name, AttributeValue::String(name.into()));
            entry.set(constants::DW_AT_low_pc, AttributeValue::Address(start));
            entry.set(constants::DW_AT_high_pc, AttributeValue::Udata(function.size));
            entry.set(constants::DW_AT_external, AttributeValue::Flag(true));
            let is_entry = AttributeValue::Flag(function.name == ENTRY_SYMBOL);
            entry.set(constants::DW_AT_main_subprogram, is_entry);
        }

        dwarf.unit.line_program = lines;
        let ranges = dwarf.unit.ranges.add(RangeList(ranges));
        let root = dwarf.unit.get_mut(root);
        root.set(
            constants::DW_AT_producer,
            AttributeValue::String(concat!("toycc ", env!("CARGO_PKG_VERSION")).into()),
        );
        // DWARF has no code for these languages, and with C's, gdb's own expressions work.
        root.set(constants::DW_AT_language, AttributeValue::Language(constants::DW_LANG_C99));
        root.set(constants::DW_AT_name, AttributeValue::String(file.into()));
        root.set(constants::DW_AT_comp_dir, AttributeValue::String(folder.to_vec()));
        root.set(constants::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
        root.set(constants::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
        dwarf
    }
}

/// IR text may call its source anything, but DWARF's strings end at a zero byte and its files have
/// names.
fn name_for_dwarf(file: &str) -> String {
    if file.is_empty() { "<unnamed>".into() } else { file.replace('\0', "\u{fffd}") }
}

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl Default for Section {
    fn default() -> Self {
        Self { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}
