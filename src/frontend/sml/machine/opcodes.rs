//! Which number stands for which instruction.

use std::fmt;
use std::str::FromStr;

use super::Operation;

/// The textbook's numbers, with those of its exercises.
pub(super) const TEXTBOOK: &str = "read=10,write=11,load=20,store=21,\
    add=30,subtract=31,divide=32,multiply=33,remainder=34,exponent=35,\
    branch=40,branchneg=41,branchzero=42,halt=43,debug=44,newline=50,readstring=51,writestring=52";

pub(super) const INDEXED: &str = "read=10,write=11,load=20,loadi=21,setx=22,loadx=23,\
    store=25,storex=26,add=30,addx=31,subtract=32,subtractx=33,divide=34,dividex=35,\
    multiply=36,multiplyx=37,incx=38,decx=39,branch=40,branchneg=41,branchzero=42,swap=43,halt=45";

/// A course's own numbering, parsed from text such as `divide=33,multiply=32`.
#[derive(Clone, Debug, Default)]
pub struct Opcodes(Vec<Numbered>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Numbered {
    pub operation: Operation,
    /// They have no zeros in front. The hexadecimal machine reads them in its own radix.
    pub digits: String,
}

impl Numbered {
    fn clashes_with(&self, other: &Self) -> bool {
        self.operation == other.operation || self.digits == other.digits
    }
}

impl FromStr for Numbered {
    type Err = String;

    fn from_str(item: &str) -> Result<Self, String> {
        let (name, digits) = item.split_once('=').ok_or(format!("`{item}` is not NAME=NUMBER"))?;
        let name = name.trim();
        let digits = digits.trim().to_uppercase();
        let Some(operation) = Operation::named(name) else {
            let names = Operation::all().map(Operation::name).collect::<Vec<_>>().join(", ");
            return Err(format!("there is no instruction `{name}`; the names are {names}"));
        };
        if !(1..=3).contains(&digits.len()) || !digits.chars().all(|c| c.is_ascii_hexdigit()) {
            return Err(format!("`{digits}` is not an opcode"));
        }
        let first_kept = digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1);
        Ok(Self { operation, digits: digits[first_kept..].to_owned() })
    }
}

impl Opcodes {
    pub(super) fn built_in(list: &str) -> Self {
        list.parse().expect("a built-in numbering is well formed")
    }

    pub(crate) fn entries(&self) -> &[Numbered] {
        &self.0
    }

    /// These, and those of `weaker` whose names and numbers are still free.
    pub(crate) fn over(&self, weaker: &Self) -> Self {
        let is_free = |entry: &&Numbered| !self.0.iter().any(|own| own.clashes_with(entry));
        Self(self.0.iter().chain(weaker.0.iter().filter(is_free)).cloned().collect())
    }

    /// Both together, unless they clash.
    pub(crate) fn joined(&self, other: &Self) -> Option<Self> {
        let both = self.over(other);
        if both.includes(other) { Some(both) } else { None }
    }

    fn includes(&self, other: &Self) -> bool {
        other.0.iter().all(|entry| self.0.contains(entry))
    }
}

impl FromStr for Opcodes {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut entries = Vec::<Numbered>::new();
        for item in list.split(',') {
            let entry = item.parse()?;
            if let Some(earlier) = entries.iter().find(|earlier| earlier.clashes_with(&entry)) {
                let name = earlier.operation.name();
                return Err(format!("`{item}` clashes with the number given to `{name}`"));
            }
            entries.push(entry);
        }
        Ok(Self(entries))
    }
}

/// The text that parses back to it.
impl fmt::Display for Opcodes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let item = |entry: &Numbered| format!("{}={}", entry.operation.name(), entry.digits);
        f.write_str(&self.0.iter().map(item).collect::<Vec<_>>().join(","))
    }
}

/// Every name that can be given a number, with the textbook's number if it has one.
pub fn opcodes_help() -> String {
    let textbook = Opcodes::built_in(TEXTBOOK);
    let line = |operation: Operation| {
        let entry = textbook.0.iter().find(|entry| entry.operation == operation);
        let digits = entry.map_or("", |entry| &entry.digits);
        format!("\n{:13} {digits:2} {}", operation.name(), operation.about())
    };
    let lines: String = Operation::all().map(line).collect();
    format!("The names, and the numbers that they have in the textbook:{lines}")
}
