//! A word machine's registers and memory, in the layout of Deitel's textbook.

use core::fmt::{self, Display};

use super::number::Number;
use super::text::Text;

/// How a word is written: an opcode, then an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// 10 or 16.
    pub radix: u32,
    pub opcode_digits: u32,
    pub address_digits: u32,
}

impl Layout {
    pub fn word_digits(self) -> u32 {
        self.opcode_digits + self.address_digits
    }

    #[cfg(not(standalone))]
    pub fn largest_word(self) -> i64 {
        i64::from(self.radix).pow(self.word_digits()) - 1
    }

    /// The line that ends a program. A file that holds the lowest word needs it, or that word could be
    /// taken for its end.
    #[cfg(not(standalone))]
    pub fn sentinel(self) -> String {
        format!("-{}", "9".repeat(self.word_digits() as usize + 1))
    }

    /// How many addresses a word can hold. A word is `opcode * addresses + address`.
    pub fn addresses(self) -> i64 {
        i64::from(self.radix).pow(self.address_digits)
    }

    /// `value` in this radix, with zeros in front up to `width` digits.
    pub fn digits(self, value: u64, width: u32) -> impl Display {
        let width = width as usize;
        fmt::from_fn(move |f| match self.radix {
            16 => write!(f, "{value:0width$X}"),
            _ => write!(f, "{value:0width$}"),
        })
    }

    pub fn address(self, address: u32) -> impl Display {
        self.digits(address.into(), self.address_digits)
    }

    /// A word with its sign and all its digits, or a fraction as it would be printed.
    pub fn word(self, value: Number) -> impl Display {
        fmt::from_fn(move |f| {
            let sign = if value.as_float() < 0.0 { '-' } else { '+' };
            match value.whole() {
                Some(whole) => {
                    write!(f, "{sign}{}", self.digits(whole.unsigned_abs(), self.word_digits()))
                }
                None => write!(f, "{sign}{}", Number::Float(value.as_float().abs())),
            }
        })
    }
}

pub struct Dump<'a> {
    pub layout: Layout,
    pub accumulator: Number,
    /// The index register, if the machine has one.
    pub index: Option<Number>,
    /// The address of the instruction just run.
    pub counter: u32,
    pub instruction: Number,
    pub memory: &'a [u64],
    pub float_memory: bool,
}

/// A machine with more cells than this has its runs of empty rows folded.
const UNFOLDED_CELLS: usize = 100;

/// The length of `value` when displayed. Nothing in a dump is longer than the buffer.
fn width_of(value: impl Display) -> usize {
    Text::<48>::of(value).as_bytes().len()
}

fn right_aligned(f: &mut fmt::Formatter, value: impl Display, width: usize) -> fmt::Result {
    write!(f, "{:>width$}", Text::<48>::of(value).as_str())
}

impl Dump<'_> {
    fn cell(&self, bits: u64) -> Number {
        Number::from_bits(bits, self.float_memory)
    }

    fn write_registers(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let layout = self.layout;
        let size = (self.instruction.as_float() as i64).unsigned_abs();
        let addresses = layout.addresses() as u64;
        let registers: [(&str, &dyn Display); 6] = [
            ("accumulator", &layout.word(self.accumulator)),
            ("instructionCounter", &layout.address(self.counter)),
            ("instructionRegister", &layout.word(self.instruction)),
            ("operationCode", &layout.digits(size / addresses, layout.opcode_digits)),
            ("operand", &layout.digits(size % addresses, layout.address_digits)),
            ("indexRegister", &layout.word(self.index.unwrap_or(Number::Int(0)))),
        ];
        let registers = &registers[..registers.len() - usize::from(self.index.is_none())];
        let width = registers.iter().map(|(_, value)| width_of(value)).max().unwrap_or(0);
        for (name, value) in registers {
            write!(f, "{name:21}")?;
            right_aligned(f, value, width)?;
            writeln!(f)?;
        }
        Ok(())
    }

    fn write_memory(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let layout = self.layout;
        let columns = layout.radix as usize;
        let label = |address: usize| layout.digits(address as u64, 1);
        let word = |&bits: &u64| layout.word(self.cell(bits));
        let label_width = width_of(label(self.memory.len().saturating_sub(1))).max(2);
        let column_width = 1 + self.memory.iter().map(word).map(width_of).max().unwrap_or(0);

        right_aligned(f, "", label_width)?;
        for column in 0..columns.min(self.memory.len()) {
            right_aligned(f, label(column), column_width)?;
        }
        writeln!(f)?;

        let is_empty = |row: &&[u64]| row.iter().all(|&bits| self.cell(bits).as_float() == 0.0);
        let mut start = 0;
        while start < self.memory.len() {
            let rest = &self.memory[start..];
            let empty_cells: usize =
                rest.chunks(columns).take_while(is_empty).map(<[u64]>::len).sum();
            right_aligned(f, label(start), label_width)?;
            if self.memory.len() > UNFOLDED_CELLS && empty_cells > columns {
                start += empty_cells;
                write!(f, " ... all {} up to {}", word(&0), label(start - 1))?;
            } else {
                start += columns;
                let mut row = rest.iter().take(columns);
                row.try_for_each(|bits| right_aligned(f, word(bits), column_width))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Display for Dump<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "REGISTERS:")?;
        self.write_registers(f)?;
        writeln!(f, "\nMEMORY:")?;
        self.write_memory(f)
    }
}
