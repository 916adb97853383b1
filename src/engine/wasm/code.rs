//! WebAssembly's instructions, as far as we use them, and the function that they make up.

use wasm_encoder::{InstructionSink, ValType};

use crate::ir::{Block, Number, Program, Type, Var};

/// A module imports all that it needs from under this name.
pub const RUNTIME: &str = "runtime";
/// The size of each slot in the frame.
pub const WORD_BYTES: usize = 8;

/// Every function starts with these locals. The first is its parameter, the address of the frame.
pub const OWN_LOCALS: [(&str, ValType); 4] = [
    ("frame", ValType::I32),
    ("fuel", ValType::I64),
    ("spare_int", ValType::I64),
    ("spare_float", ValType::F64),
];
pub const FRAME: u32 = 0;
pub const FUEL: u32 = 1;
/// These two hold a value for a moment, within one instruction of the IR.
pub const SPARE_INT: u32 = 2;
pub const SPARE_FLOAT: u32 = 3;

pub enum Instruction {
    /// One that takes all its operands from the stack, such as `i64.add`. [`op`] makes these.
    Simple {
        method: &'static str,
        encode: fn(&mut InstructionSink),
    },
    /// Pushes one of the IR's numbers, which have 64 bits.
    Const(Number),
    /// Pushes a 32-bit integer. Addresses, conditions and the numbers of exits have that type.
    Const32(i32),
    /// Pushes a local.
    Get(u32),
    /// Pops into a local.
    Set(u32),
    /// Pops an address, and pushes the word that lies so many slots after it.
    Load(Type, usize),
    /// Pops a value and an address, and stores the value so many slots after the address.
    Store(Type, usize),
    /// Calls the import with this index.
    Call(u32),

    /// Opens a *scope*. A branch to this one goes forward to its `End`, where that block of ours is.
    Block(Block),
    /// Opens a scope. A branch to this one goes back to its start, where that block of ours is.
    Loop(Block),
    /// Pops a condition, and opens a scope that is skipped if the condition is zero.
    If,
    Else,
    /// Closes the innermost scope.
    End,
    /// Branches to a scope. It must be one that is open.
    Br(Block),
    /// Pops a condition, and branches unless it is zero.
    BrIf(Block),
    /// Pops an index, and branches to that scope of the list, or else to the default.
    BrTable(Vec<Block>, Block),
}

/// Makes a simple instruction from the name of the encoder's method for it, as in `op!(i64_add)`.
macro_rules! op {
    ($method:ident) => {
        $crate::engine::wasm::code::Instruction::Simple {
            method: stringify!($method),
            encode: |sink| {
                sink.$method();
            },
        }
    };
}
pub(super) use op;

/// Where an instruction came from. Only a listing needs to know.
#[derive(Clone, Copy, Default)]
pub struct Note {
    /// A block of the IR, and an index among its instructions. The terminator comes last.
    pub source: Option<(Block, usize)>,
    /// It runs only at a fault, at the step limit, or when a service cannot go on.
    pub is_way_out: bool,
}

/// One of the runtime's functions, which `runtime/abi.rs` defines.
pub struct Import {
    pub name: &'static str,
    pub parameters: Vec<ValType>,
    pub result: ValType,
}

/// The program's one function. It takes the address of the frame, and returns the index of an exit.
#[derive(Default)]
pub struct Function {
    pub imports: Vec<Import>,
    /// The variables that have locals. Those follow [`OWN_LOCALS`], in this order.
    pub vars: Vec<Var>,
    pub body: Vec<(Instruction, Note)>,
}

/// A program that has been translated.
pub struct Code {
    /// The IR that the function speaks of. It may have more blocks than the program had at first.
    pub program: Program,
    pub function: Function,
    pub description: Vec<u8>,
}

pub fn value_type(ty: Type) -> ValType {
    match ty {
        Type::Int => ValType::I64,
        Type::Float => ValType::F64,
    }
}

/// The instruction that pushes a 64-bit integer.
pub fn int(value: i64) -> Instruction {
    Instruction::Const(Number::Int(value))
}
