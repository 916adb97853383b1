//! What makes one Simpletron differ from another. The rest of the front end only reads this.

use std::fmt;
use std::str::FromStr;

use super::Address;
use crate::frontend::settings::Named;
use crate::ir::{Layout, Number, Type};

pub const MAX_CELLS: usize = 10_000;

/// A family of Simpletrons with one size of word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The textbook's: +1007, 100 cells
    Classic,
    /// +10007, 1000 cells
    Large,
    /// Utah Valley's BasicML: +010007, 250 cells
    Uvsim,
    /// +100007, 10000 cells
    Wide,
    /// Hexadecimal: +300A, 256 cells
    Hex,
}

impl Named for Model {
    const ALL: &[Self] = &[Self::Classic, Self::Large, Self::Uvsim, Self::Wide, Self::Hex];

    fn name(self) -> &'static str {
        match self {
            Self::Classic => "classic",
            Self::Large => "large",
            Self::Uvsim => "uvsim",
            Self::Wide => "wide",
            Self::Hex => "hex",
        }
    }

    fn about(self) -> &'static str {
        match self {
            Self::Classic => "The textbook's: +1007, 100 cells",
            Self::Large => "+10007, 1000 cells",
            Self::Uvsim => "Utah Valley's BasicML: +010007, 250 cells",
            Self::Wide => "+100007, 10000 cells",
            Self::Hex => "Hexadecimal: +300A, 256 cells",
        }
    }
}

impl Model {
    pub(crate) fn layout(self) -> Layout {
        let (radix, opcode_digits, address_digits) = match self {
            Self::Classic => (10, 2, 2),
            Self::Large => (10, 2, 3),
            Self::Uvsim => (10, 3, 3),
            Self::Wide => (10, 2, 4),
            Self::Hex => (16, 2, 2),
        };
        Layout { radix, opcode_digits, address_digits }
    }

    fn cells(self) -> usize {
        if self == Self::Uvsim { 250 } else { self.layout().addresses() as usize }
    }
}

/// Which Simpletron to use. The default takes the machine from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SmlOptions {
    /// If `None`, the first word decides.
    pub machine: Option<Model>,
    /// Another number of cells than the machine's own, up to 10000.
    pub memory: Option<u16>,
    /// Words are floats.
    pub float: bool,
    /// The course's own numbers for instructions.
    pub opcodes: Option<Opcodes>,
    /// Skip words whose opcode is 0, and halt at the end of memory.
    pub zero_is_nop: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operation {
    Read,
    Write,
    Load,
    Store,
    Add,
    Subtract,
    Divide,
    Multiply,
    Remainder,
    Exponent,
    Branch,
    BranchNeg,
    BranchZero,
    Halt,
    Debug,
    Newline,
    ReadString,
    WriteString,
    /// Opcode 0 under `--zero-is-nop`.
    Nop,
}

/// The numbers are digits, which the hexadecimal machine reads in its own radix.
const STANDARD: [(Operation, &str); 18] = [
    (Operation::Read, "10"),
    (Operation::Write, "11"),
    (Operation::Load, "20"),
    (Operation::Store, "21"),
    (Operation::Add, "30"),
    (Operation::Subtract, "31"),
    (Operation::Divide, "32"),
    (Operation::Multiply, "33"),
    (Operation::Remainder, "34"),
    (Operation::Exponent, "35"),
    (Operation::Branch, "40"),
    (Operation::BranchNeg, "41"),
    (Operation::BranchZero, "42"),
    (Operation::Halt, "43"),
    (Operation::Debug, "44"),
    (Operation::Newline, "50"),
    (Operation::ReadString, "51"),
    (Operation::WriteString, "52"),
];

impl Operation {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn is_branch(self) -> bool {
        matches!(self, Self::Branch | Self::BranchNeg | Self::BranchZero)
    }

    /// Whether its operand is an address, which must then lie in memory.
    pub fn takes_address(self) -> bool {
        !matches!(self, Self::Halt | Self::Debug | Self::Newline | Self::Nop)
    }

    pub fn uses_cell(self) -> bool {
        self.takes_address() && !self.is_branch()
    }

    pub fn writes_cell(self) -> bool {
        matches!(self, Self::Read | Self::Store | Self::ReadString)
    }

    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Branch | Self::Halt)
    }
}

/// A course's own numbering, parsed from text such as `divide=33,multiply=32`.
#[derive(Clone, Debug, Default)]
pub struct Opcodes(Vec<(Operation, String)>);

impl FromStr for Opcodes {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut opcodes = Self::default();
        for item in list.split(',') {
            let (name, digits) =
                item.split_once('=').ok_or(format!("`{item}` is not NAME=NUMBER"))?;
            let (name, digits) = (name.trim().to_lowercase(), digits.trim().to_uppercase());
            let Some(&(operation, _)) = STANDARD.iter().find(|(it, _)| it.name() == name) else {
                let names = STANDARD.map(|(operation, _)| operation.name()).join(", ");
                return Err(format!("there is no instruction `{name}`; the names are {names}"));
            };
            if !(1..=3).contains(&digits.len()) || !digits.chars().all(|c| c.is_ascii_hexdigit()) {
                return Err(format!("`{digits}` is not an opcode"));
            }
            let same_number =
                |other: &str| other.trim_start_matches('0') == digits.trim_start_matches('0');
            if let Some((other, _)) =
                opcodes.0.iter().find(|(it, number)| *it == operation || same_number(number))
            {
                return Err(format!(
                    "`{item}` clashes with the number given to `{}`",
                    other.name()
                ));
            }
            opcodes.0.push((operation, digits));
        }
        Ok(opcodes)
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub model: Model,
    pub layout: Layout,
    pub cells: usize,
    pub word_type: Type,
    pub zero_is_nop: bool,
    pub opcodes: Vec<(i64, Operation)>,
}

/// A word taken apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instruction {
    pub operation: Operation,
    pub operand: Address,
}

impl Machine {
    /// Fails if the options do not suit the model.
    pub fn new(model: Model, options: &SmlOptions) -> Result<Self, String> {
        let layout = model.layout();
        let number = |digits: &str| {
            let opcode = i64::from_str_radix(digits, layout.radix).ok();
            opcode.filter(|&it| it * layout.addresses() <= layout.largest_word()).ok_or(format!(
                "`--opcodes` gives {digits}, which is no opcode on the {} machine",
                model.name()
            ))
        };
        let mut opcodes: Vec<(i64, Operation)> = Vec::new();
        let own =
            options.opcodes.iter().flat_map(|it| &it.0).map(|(op, digits)| (*op, digits.as_str()));
        for (operation, digits) in own.chain(STANDARD) {
            let opcode = number(digits)?;
            if !opcodes.iter().any(|&(number, owner)| number == opcode || owner == operation) {
                opcodes.push((opcode, operation));
            }
        }
        if options.zero_is_nop {
            if opcodes.iter().any(|&(opcode, _)| opcode == 0) {
                return Err("`--opcodes` gives 0 a meaning, but `--zero-is-nop` skips it".into());
            }
            opcodes.push((0, Operation::Nop));
        }
        let cells = options.memory.map_or(model.cells(), usize::from);
        if !(1..=MAX_CELLS).contains(&cells) {
            return Err(format!("memory has from 1 to {MAX_CELLS} cells"));
        }
        let word_type = if options.float { Type::Float } else { Type::Int };
        Ok(Self { model, layout, cells, word_type, zero_is_nop: options.zero_is_nop, opcodes })
    }

    /// How many cells an instruction can name.
    pub fn addressable(&self) -> usize {
        self.cells.min(self.layout.addresses() as usize)
    }

    pub fn operation(&self, opcode: i64) -> Option<Operation> {
        self.opcodes.iter().find(|it| it.0 == opcode).map(|it| it.1)
    }

    pub fn decode(&self, word: Number) -> Option<Instruction> {
        let (word, addresses) = (word.whole().filter(|&word| word >= 0)?, self.layout.addresses());
        Some(Instruction {
            operation: self.operation(word / addresses)?,
            operand: (word % addresses) as Address,
        })
    }

    /// Like [`Machine::decode`], but `None` also for an address beyond memory.
    pub fn runnable(&self, word: Number) -> Option<Instruction> {
        self.decode(word).filter(|it| it.operand < self.cells || !it.operation.takes_address())
    }

    /// The word for `operation` with operand 0.
    pub fn first_word(&self, operation: Operation) -> i64 {
        self.opcodes.iter().find(|it| it.1 == operation).map_or(0, |it| it.0)
            * self.layout.addresses()
    }

    pub fn disassemble(&self, word: Number) -> Option<String> {
        let Instruction { operation, operand } = self.decode(word)?;
        Some(if operation.takes_address() || operation == Operation::Debug {
            format!("{} {}", operation.name(), self.layout.address(operand as u32))
        } else {
            operation.name()
        })
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let floats = if self.word_type == Type::Float { " of floats" } else { "" };
        write!(f, "the {} machine, with {} cells{floats}", self.model.name(), self.cells)
    }
}
