//! Shows Cranelift's IR and the machine code, with where each instruction came from. This serves
//! `toycc emit` and the web pages, and a first reading can skip it.

mod disassemble;

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::ir::ExternalName;
use cranelift_entity::PrimaryMap;
use cranelift_module::{FuncId, ModuleRelocTarget};
use target_lexicon::Architecture;

use super::machine_code::MachineCode;
use super::module::CompiledFunction;
use super::notes::{InstructionId, Note, Role};
use super::{BackendError, Target, Translation, object};
use crate::engine::{Settings, WAYS_OUT, quotation};
use crate::ir::print::Printer;
use crate::ir::{Block, Program};
use crate::source::{Listing, Row};
use disassemble::{Decoded, Jump};

/// As in a [`Row`]: `None` is the main line.
type Fold = Option<&'static str>;

/// The fold for what lies among the machine code and is not code.
const DATA: &str = "Constants and tables";

#[derive(Default)]
pub struct Listings {
    pub clif: Listing,
    /// A disassembly of the very bytes that go into an object.
    pub asm: Listing,
    /// How many of those bytes there are.
    pub bytes: usize,
    /// That object, and the calls in it that the linker has to fill in.
    pub object: Vec<u8>,
    pub calls: Vec<Call>,
}

pub struct Call {
    /// The function that makes the call, and the offset in it of the hole for the destination.
    pub function: String,
    pub hole: u32,
    pub line: Option<u32>,
}

pub fn listings(
    program: &Program,
    settings: Settings,
    translation: Translation,
    target: &Target,
) -> Result<Listings, BackendError> {
    let mut listings = Listings::default();
    let mut printer = None;
    let mut list = |function: &CompiledFunction| {
        let names = printer.get_or_insert_with(|| Names::of(function.program));
        write_clif(function, &mut Annotator::new(function, names, &mut listings.clif));
        write_asm(function, &mut Annotator::new(function, names, &mut listings.asm));
        listings.bytes += function.code.bytes.len();
        for relocation in &function.code.relocations {
            let hole = relocation.offset;
            let line = function.code.note_at(hole).line;
            listings.calls.push(Call { function: function.name.to_string(), hole, line });
        }
    };
    let object = object::object_watching(program, settings, translation, target, None, &mut list)?;
    Ok(Listings { object, ..listings })
}

/// The text of our IR, block by block, as it is quoted.
struct Names(PrimaryMap<Block, BlockText>);

struct BlockText {
    name: String,
    instructions: Vec<String>,
}

impl Names {
    fn of(program: &Program) -> Self {
        let printer = Printer::new(program);
        let mut blocks = PrimaryMap::new();
        for block in program.blocks.keys() {
            let name = quotation(&printer.blocks[block]);
            let instructions = printer.instructions(block).map(|text| quotation(&text)).collect();
            blocks.push(BlockText { name, instructions });
        }
        Self(blocks)
    }

    /// Names the block that `note` is about, if it is about one.
    fn label(&self, note: Note) -> Option<String> {
        let name = &self.0[note.instruction?.block].name;
        Some(if note.role == Role::Exit { format!("{name}.exit") } else { name.clone() })
    }
}

/// Adds rows to a listing, with the source line above them and the IR beside them where those
/// change.
struct Annotator<'a> {
    program: &'a Program,
    names: &'a Names,
    listing: &'a mut Listing,
    last: Note,
    /// The rows that are added next go into this fold.
    fold: Fold,
}

impl<'a> Annotator<'a> {
    fn new(function: &CompiledFunction<'a>, names: &'a Names, listing: &'a mut Listing) -> Self {
        Self { program: function.program, names, listing, last: Note::default(), fold: None }
    }

    fn push(&mut self, line: Option<u32>, text: String) {
        self.listing.rows.push(Row { text, line, fold: self.fold });
    }

    fn heading(&mut self, text: String) {
        self.push(None, text);
        self.last = Note::default();
    }

    fn instruction(&mut self, note: Note, text: &str) {
        if let Some(line) = note.line
            && note.line != self.last.line
        {
            let source = quotation(self.program.origin.text(line));
            self.push(note.line, format!("  ; {line}: {source}"));
        }
        let row = match note.instruction {
            Some(InstructionId { block, index }) if note.instruction != self.last.instruction => {
                format!("    {text:44} ; {}", self.names.0[block].instructions[index])
            }
            _ => format!("    {text}"),
        };
        self.push(note.line, row);
        self.last = note;
    }
}

/// Gives `None` for a note about no block, which cannot say.
fn fold_of(note: Note, program: &Program) -> Option<Fold> {
    let block = note.instruction?.block;
    Some(if note.role == Role::Exit { Some(WAYS_OUT) } else { program.blocks[block].aside })
}

fn function_name<'a>(function: &CompiledFunction<'a>, index: u32) -> Option<&'a str> {
    function.module.declarations().get_function_decl(FuncId::from_u32(index)).name.as_deref()
}

fn write_clif(function: &CompiledFunction, out: &mut Annotator) {
    let func = &function.context.func;
    out.heading(format!("function %{}{} {{", function.name, func.signature));
    for (reference, data) in &func.dfg.ext_funcs {
        let ExternalName::User(callee) = data.name else { continue };
        let name = function_name(function, func.params.user_named_funcs()[callee].index)
            .unwrap_or_default();
        out.heading(format!("    {reference} = %{name}{}", func.dfg.signatures[data.signature]));
    }
    for block in func.layout.blocks() {
        let note = |inst| function.notes.at(func.srcloc(inst));
        let parameters: Vec<_> = func
            .dfg
            .block_params(block)
            .iter()
            .map(|&it| format!("{it}: {}", func.dfg.value_type(it)))
            .collect();
        let parameters = if parameters.is_empty() {
            String::new()
        } else {
            format!("({})", parameters.join(", "))
        };
        let cold = if func.layout.is_cold(block) { " cold" } else { "" };
        let mut notes = func.layout.block_insts(block).map(note);
        out.fold = notes.find_map(|note| fold_of(note, function.program)).flatten();
        let label = func.layout.first_inst(block).and_then(|inst| out.names.label(note(inst)));
        out.heading(format!(
            "{block}{parameters}{cold}:{}",
            label.map_or(String::new(), |it| format!(" ; {it}"))
        ));
        for inst in func.layout.block_insts(block) {
            let text = func.dfg.display_inst(inst).to_string();
            out.instruction(note(inst), text.split("  ;").next().unwrap_or_default());
        }
    }
    out.fold = None;
    out.heading("}".into());
}

/// Jump tables lie between blocks, and constants after the last. Both are shown as data.
fn decode(code: &MachineCode, architecture: Architecture) -> Vec<Decoded> {
    let bytes = &code.bytes;
    let end_of_code = code.stretches.last().map_or(0, |last| last.bytes.end);
    let mut decoded: Vec<Decoded> = Vec::new();
    let mut offset = 0;
    let mut data_until = 0;
    while (offset as usize) < bytes.len() {
        let rest = &bytes[offset as usize..];
        let is_code = (data_until..end_of_code).contains(&offset);
        let instruction =
            if is_code { Decoded::instruction(architecture, rest, offset) } else { None };
        let item = instruction.unwrap_or_else(|| Decoded::data(rest, offset));
        offset += item.length;
        if item.jump == Some(Jump::Computed) {
            let next_block = code.block_starts.partition_point(|&start| start < offset);
            data_until = code.block_starts.get(next_block).copied().unwrap_or(end_of_code);
        }
        decoded.push(item);
    }
    decoded
}

fn with_last_operand(operands: &str, last: &str) -> String {
    match operands.rsplit_once(' ') {
        Some((others, _)) => format!("{others} {last}"),
        None => last.to_owned(),
    }
}

fn write_asm(function: &CompiledFunction, out: &mut Annotator) {
    let code = function.code;
    let decoded = decode(code, function.module.isa().triple().architecture);
    let note_at = |offset| code.note_at(offset);
    let target = |item: &Decoded| match item.jump {
        Some(Jump::To(offset)) => Some(offset),
        Some(Jump::Computed) | None => None,
    };
    let targets = decoded.iter().filter_map(target);
    let mut labels = BTreeMap::new();
    for offset in targets {
        let block = out.names.label(note_at(offset)).unwrap_or("at".into());
        labels.insert(offset, format!("{block}_{offset:x}"));
    }
    let calls = code.relocations.iter().filter_map(|call| match call.name {
        ModuleRelocTarget::User { index, .. } => {
            Some((call.offset, function_name(function, index)?))
        }
        _ => None,
    });
    let calls: BTreeMap<u32, &str> = calls.collect();

    out.heading(format!("{}:", function.name));
    let block_starts: BTreeSet<u32> = code.block_starts.iter().copied().collect();
    let mut block_fold = None;
    for (index, item) in decoded.iter().enumerate() {
        // Moves that the register allocator adds have no note, so they go with the code around
        // them.
        if block_starts.contains(&item.offset) {
            let onward = decoded[index + 1..].iter().map(|later| later.offset);
            let rest_of_block = onward.take_while(|offset| !block_starts.contains(offset));
            let mut notes = [item.offset].into_iter().chain(rest_of_block).map(note_at);
            let noted = notes.find_map(|note| fold_of(note, function.program));
            block_fold = noted.unwrap_or(block_fold);
        }
        out.fold = if item.mnemonic == "(data)" { Some(DATA) } else { block_fold };
        if let Some(label) = labels.get(&item.offset) {
            out.heading(format!("{label}:"));
        }
        let range = item.offset..item.offset + item.length;
        let operands = if let Some((_, &callee)) = calls.range(range.clone()).next() {
            callee.to_owned()
        } else if let Some(offset) = target(item) {
            with_last_operand(&item.operands, &labels[&offset])
        } else {
            item.operands.clone()
        };
        let bytes: String = code.bytes[range.start as usize..range.end as usize]
            .iter()
            .map(|it| format!("{it:02x}"))
            .collect();
        out.instruction(
            note_at(item.offset),
            format!("{:04x} {bytes:16} {:7} {operands}", item.offset, item.mnemonic).trim_end(),
        );
    }
}
