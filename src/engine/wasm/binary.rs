//! Writes a module in the binary format, which is what a browser takes.
//!
//! A module is a list of *sections*. Nothing in them has a name, apart from what is imported and
//! exported. All else is known by its index.

use cranelift_entity::SecondaryMap;
use wasm_encoder::{
    BlockType, CodeSection, CustomSection, EntityType, ExportKind, ExportSection, FunctionSection,
    ImportSection, MemArg, MemArgTarget, MemoryType, TypeSection, ValType,
};

use super::code::{Code, Instruction, OWN_LOCALS, RUNTIME, WORD_BYTES, value_type};
use crate::engine::native::{DESCRIPTION_SYMBOL, ENTRY_SYMBOL};
use crate::ir::{Block, Number, Type};

/// Browsers have agreed to take no larger function than this.
const MOST_BYTES: usize = 7_654_321;

/// A program that is ready for a browser.
pub struct Module {
    pub bytes: Vec<u8>,
    /// The runtime needs this to run it. The last section of the module has a copy.
    pub description: Vec<u8>,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the program is too large for WebAssembly: \
     its code has {0} bytes, and a browser takes at most {MOST_BYTES}"
)]
pub struct TooLarge(usize);

pub fn encode(code: Code) -> Result<Module, TooLarge> {
    let body = encode_body(&code);
    if body.byte_len() > MOST_BYTES {
        return Err(TooLarge(body.byte_len()));
    }

    // Functions with the same parameters and result share a type.
    let mut types = TypeSection::new();
    let mut signatures = Vec::new();
    let mut type_index = |parameters: &[ValType], result: ValType| {
        let signature = (parameters.to_vec(), result);
        if let Some(index) = signatures.iter().position(|known| *known == signature) {
            return index as u32;
        }
        signatures.push(signature);
        types.ty().function(parameters.iter().copied(), [result]);
        types.len() - 1
    };

    let mut imports = ImportSection::new();
    let any_memory = MemoryType {
        minimum: 0,
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    imports.import(RUNTIME, "memory", any_memory);
    for import in &code.function.imports {
        let ty = EntityType::Function(type_index(&import.parameters, import.result));
        imports.import(RUNTIME, import.name, ty);
    }
    // Imported functions are numbered first.
    let main_index = code.function.imports.len() as u32;
    let main_type = type_index(&[ValType::I32], ValType::I32);

    let mut module = wasm_encoder::Module::new();
    module.section(&types);
    module.section(&imports);
    module.section(FunctionSection::new().function(main_type));
    module.section(ExportSection::new().export(ENTRY_SYMBOL, ExportKind::Func, main_index));
    module.section(CodeSection::new().function(&body));
    let data = code.description.as_slice().into();
    module.section(&CustomSection { name: DESCRIPTION_SYMBOL.into(), data });
    Ok(Module { bytes: module.finish(), description: code.description })
}

fn encode_body(code: &Code) -> wasm_encoder::Function {
    // The parameter is a local too, but is not declared with the others.
    let mut locals: Vec<ValType> = OWN_LOCALS[1..].iter().map(|&(_, ty)| ty).collect();
    for &var in &code.function.vars {
        locals.push(value_type(code.program.type_of(var)));
    }
    let mut body = wasm_encoder::Function::new_with_locals_types(locals);
    let sink = &mut body.instructions();

    // A branch names its scope by counting outwards, from 0 for the innermost.
    let mut depth = 0;
    let mut depth_of = SecondaryMap::<Block, u32>::new();
    for (instruction, _) in &code.function.body {
        match *instruction {
            Instruction::Block(block) | Instruction::Loop(block) => {
                depth += 1;
                depth_of[block] = depth;
            }
            Instruction::If => depth += 1,
            Instruction::End => depth -= 1,
            _ => {}
        }
        let outwards = |target: Block| depth - depth_of[target];
        match *instruction {
            Instruction::Simple { encode, .. } => {
                encode(sink);
                continue;
            }
            Instruction::Const(Number::Int(value)) => sink.i64_const(value),
            Instruction::Const(Number::Float(value)) => sink.f64_const(value.into()),
            Instruction::Const32(value) => sink.i32_const(value),
            Instruction::Get(local) => sink.local_get(local),
            Instruction::Set(local) => sink.local_set(local),
            Instruction::Load(Type::Int, slot) => sink.i64_load(offset(slot)),
            Instruction::Load(Type::Float, slot) => sink.f64_load(offset(slot)),
            Instruction::Store(Type::Int, slot) => sink.i64_store(offset(slot)),
            Instruction::Store(Type::Float, slot) => sink.f64_store(offset(slot)),
            Instruction::Call(import) => sink.call(import),
            Instruction::Block(_) => sink.block(BlockType::Empty),
            Instruction::Loop(_) => sink.loop_(BlockType::Empty),
            Instruction::If => sink.if_(BlockType::Empty),
            Instruction::Else => sink.else_(),
            Instruction::End => sink.end(),
            Instruction::Br(target) => sink.br(outwards(target)),
            Instruction::BrIf(target) => sink.br_if(outwards(target)),
            Instruction::BrTable(ref table, default) => {
                sink.br_table(table.iter().map(|&target| outwards(target)), outwards(default))
            }
        };
    }
    sink.end();
    body
}

fn offset(slot: usize) -> MemArg {
    let offset = (slot * WORD_BYTES) as u64;
    MemArg { offset, align: WORD_BYTES.ilog2(), target: MemArgTarget::Memory(0), ordering: None }
}
